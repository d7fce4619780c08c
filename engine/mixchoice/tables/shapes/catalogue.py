"""The recipes behind products' names: on another sheet of the file, or in the study."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.study.value import Recipe
from mixchoice.tables.reading.asking import Interview, TableQuestion, Unanswered
from mixchoice.tables.reading.headings import Column, fold
from mixchoice.tables.reading.labels import as_label, is_summary
from mixchoice.tables.reading.layout import HEADER_COLUMNS, NO_HEADER, TableLayout
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.sheet import Numeral
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.columns import BENCHMARK, PRODUCT, RESPONDENT, own
from mixchoice.tables.shapes.products import ProductReader, constant_named, product_columns
from mixchoice.tables.shapes.recipe_sheet import find_recipes

Known = Mapping[str, Recipe | str]
"""The study's own samples, by every name that they have. A benchmark has its name in place of a recipe."""

Cells = dict[str, str]


def known_products(study: Study) -> Known:
    """Those that the user has named, and the current design's as they were made, by label, title and blinding code.

    A code that stands for several products is known only together with a sheet's number.
    """
    design = study.design
    if design is None or not study.can_read(design.spec):
        return dict(study.spec.named)
    samples: list[Recipe | str] = [*map(design.spec.recipe, design.tasted_products)]
    samples += [each.name for each in design.spec.benchmarks]
    meanings: dict[str, set[int]] = {}
    for number, each in enumerate(design.schedule.respondents if design.schedule else (), 1):
        for tray in each.trays:
            for code, sample in zip(tray.codes, tray.products, strict=True):
                for key in (code, _on_sheet(str(number), code)):
                    meanings.setdefault(key, set()).add(sample)
    known = {code: samples[min(own)] for code, own in meanings.items() if len(own) == 1} | dict(study.spec.named)
    for label, title, recipe in zip(design.labels, design.titles, samples, strict=True):
        known[label] = known[title] = recipe
    return known


def _on_sheet(sheet: str, code: str) -> str:
    return f"{code} on sheet {sheet}"


@dataclass(frozen=True)
class Catalogue:
    """Finds the cells that a product's name stands for in the long form. A sheet of recipes outranks the study."""

    spec: Spec
    known: Known

    @property
    def column(self) -> Column:
        """The products' column. Among several, it is the one whose names the study knows."""
        column = own(self.spec, PRODUCT)
        aliases = (*column.aliases, "code", "blinding code", "blind code", "cup code")
        return replace(column, aliases=aliases, holds=lambda text, _: fold(text) in self._of_the_study)

    def names(self, layout: TableLayout) -> set[str]:
        """The names, folded, that have a meaning in this file."""
        if (recipes := self._plain_recipes(layout)) is None:
            return set(self._of_the_study)
        place = recipes.places[self.column.name]
        cells = (recipes.sheet.cell(row, place) for row in range(recipes.header + 1, len(recipes.sheet.rows)))
        return {*self._constants, *(fold(as_label(cell)) for cell in cells if not is_summary(cell))} - {""}

    def places_of_names(self, layout: TableLayout, places: Sequence[int]) -> list[int]:
        """Those of the columns that mostly hold products' names. Small numbers may be anything, and do not count."""
        names = {name for name in self.names(layout) if not name.isdecimal() or len(name) > 2}
        found = []
        for place in places:
            cells = [fold(as_label(cell)) for cell in layout.sample(place) if cell]
            if 2 * sum(cell in names for cell in cells) > len(cells):
                found.append(place)
        return found

    def with_names(self, layout: TableLayout) -> TableLayout:
        """The layout, with the products' column if one under an unknown heading holds their names."""
        if self.column.name in layout.places or layout.header == NO_HEADER:
            return layout
        names, recipes = self.names(layout), self._plain_recipes(layout)
        heading = fold(recipes.heading(recipes.places[self.column.name])) if recipes else None
        found = []
        for place in layout.unused[:HEADER_COLUMNS]:
            cells = [fold(as_label(cell)) for cell in layout.sample(place) if cell]
            # Small numbers may be anything, unless the recipes have the same heading.
            is_key = fold(layout.heading(place)) == heading
            if 2 * sum(cell in names and (is_key or not cell.isdecimal() or len(cell) > 2) for cell in cells) > len(
                cells
            ):
                found.append(place)
        return replace(layout, places={**layout.places, self.column.name: found[0]}) if len(found) == 1 else layout

    def open(self, table: Table) -> "Lookup":
        """Raises `InputError` for a fault in the sheet of recipes."""
        if (layout := find_recipes(self.spec, table.layout, table.interview)) is None:
            table.note("The products' recipes are taken from the study.")
            table.taken_from_study = product_columns(self.spec)
            titles = [name for name in self.known if not name[:1].isdecimal()] or list(self.known)
            return Lookup(self.spec, table, self._of_the_study, "in the study", [*titles, *self.spec.without_recipe])
        recipes = Table(layout, [own(self.spec, PRODUCT), *product_columns(self.spec)], table.interview, table.note)
        for note in layout.sheet.notes:
            if note not in table.layout.sheet.notes:
                table.note(note)
        recipes.check()
        table.read_sheets.add(layout.sheet.name)
        titles = [*(recipes.label(row, self.column.name) for row in recipes.rows()), *self.spec.without_recipe]
        cells = self._constants | self._read(recipes)
        return Lookup(self.spec, table, cells, f"on the sheet {quoted(layout.sheet.name)}", titles)

    def _plain_recipes(self, layout: TableLayout) -> TableLayout | None:
        """The sheet of recipes, if there is one and nothing has to be asked about it."""
        with suppress(Unanswered):
            return find_recipes(self.spec, layout, Interview(layout.replies))
        return None

    @cached_property
    def _constants(self) -> dict[str, Cells]:
        return {fold(name): self._cells(name) for name in self.spec.without_recipe}

    @cached_property
    def _of_the_study(self) -> dict[str, Cells]:
        return {fold(name): self._cells(sample) for name, sample in self.known.items()} | self._constants

    def _cells(self, sample: Recipe | str) -> Cells:
        if isinstance(sample, str):
            return {own(self.spec, BENCHMARK).name: sample}
        given = {key: value for key, value in sample.items() if value is not None}
        return {key: value if isinstance(value, str) else Numeral(f"{value:.12f}") for key, value in given.items()}

    def _read(self, recipes: Table) -> dict[str, Cells]:
        reader, name = ProductReader(recipes, self.spec, inside=False), self.column.name
        indices: dict[str, int] = {}
        for row in recipes.rows():
            label = fold(recipes.label(row, name))
            if label in self._constants:
                continue
            index = reader.read(row)
            if indices.setdefault(label, index) != index:
                raise recipes.error(
                    row, name, f"{quoted(recipes.text(row, name))} has another recipe above. Give each its own name."
                )
        rows = reader.finish()
        return {label: self._cells(self.spec.recipe(rows[index])) for label, index in indices.items()}


@dataclass(frozen=True)
class Lookup:
    """The names that one table may use. `where` says where they come from."""

    spec: Spec
    table: Table
    cells: Mapping[str, Cells]
    where: str
    titles: Sequence[str]

    def at(self, row: int, place: int) -> Cells:
        """What the name in a cell of the table stands for. Raises `InputError`."""
        table = self.table
        text = table.layout.sheet.cell(row, place)
        on_sheet = _on_sheet(table.label(row, RESPONDENT.name), as_label(text))
        for name in (text, as_label(text), on_sheet):
            if cells := self.cells.get(fold(name)):
                return cells
        if constant_named(self.spec, text):
            return {own(self.spec, BENCHMARK).name: text}
        if not text:
            raise table.error(row, table.name_of(place), "the product's name is missing. Fill it in.", place)
        question = TableQuestion(
            f"The product {quoted(text)}",
            self.options,
            f"{quoted(text)} has no recipe {self.where}. Which product is it?",
            "Correct the name, or give its recipe on a sheet of recipes.",
        )
        if not self.options:
            raise table.error(
                row, table.name_of(place), f"{quoted(text)} has no recipe {self.where}. {question.cure}", place
            )
        return self.cells[table.ask(question, row, table.name_of(place), place)]

    @cached_property
    def options(self) -> dict[str, str]:
        """The names to choose from: each as a key of `cells`, and as it is written."""
        return {fold(title): title for title in self.titles if title}
