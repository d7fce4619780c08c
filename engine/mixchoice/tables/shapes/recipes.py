"""Reading the list of the products that exist."""

from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.kind import TableKind
from mixchoice.tables.shapes.products import ProductReader, product_columns
from mixchoice.text import counted


def candidates_table(spec: Spec) -> TableKind[tuple[Recipe, ...]]:
    """A row for each product that exists."""

    def convert(table: Table) -> tuple[Recipe, ...]:
        reader = ProductReader(table, spec, inside=True)
        for row in table.rows():
            reader.read(row)
        return tuple(map(spec.recipe, reader.finish()))

    return TableKind(
        "products", product_columns(spec), convert, lambda recipes: counted(len(recipes), "different product")
    )
