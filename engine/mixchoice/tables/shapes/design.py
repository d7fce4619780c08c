"""Reading a design made by hand or by another program."""

from collections import Counter
from functools import partial

import numpy as np

from mixchoice.arrays import Ints
from mixchoice.errors import InputError
from mixchoice.study.design import Design
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.spec import Spec
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.columns import ALTERNATIVE, BENCHMARK, RESPONDENT, SET, own
from mixchoice.tables.shapes.kind import TableKind
from mixchoice.tables.shapes.products import ProductReader, product_columns
from mixchoice.tables.shapes.sets import RowSet, gather_sets
from mixchoice.text import counted


def design_table(spec: Spec, name: str = "Imported design") -> TableKind[Design]:
    """A row for each alternative of each set. The design gets the given `name`, and has no schedule."""
    columns = [RESPONDENT, SET, ALTERNATIVE, *product_columns(spec), own(spec, BENCHMARK)]
    return TableKind("design", columns, partial(_convert, spec, name), _summarise)


def _convert(spec: Spec, name: str, table: Table) -> Design:
    sets = gather_sets(table, list(table.rows()))
    size = Counter(len(each.by_alternative) for each in sets).most_common(1)[0][0]
    reader = ProductReader(table, spec, inside=True)
    indices, benchmarks, names = [], [], [each.name for each in spec.benchmarks]
    for each in sets:
        rows = each.rows
        if len(rows) != size:
            raise table.error(
                rows[-1],
                SET.name,
                f"set {quoted(each.label)} has {len(rows)} alternatives, where others have {size}. "
                "Give all sets the same number.",
            )
        constants = [reader.constant(row) for row in rows]
        if OPT_OUT in constants:
            raise table.error(
                rows[constants.index(OPT_OUT)],
                None,
                '"None of these" needs no row in a design. Switch it on for the panel instead.',
            )
        benchmarks.append([names.index(each) if each else -1 for each in constants])
        indices.append([0 if constant else reader.read(row) for row, constant in zip(rows, constants, strict=True)])
    if not reader.products:
        raise InputError("The design has benchmarks alone. Add the products that they are compared with.")
    return Design.from_points(
        spec, reader.finish()[indices], name, "imported", np.array(benchmarks), _tasters(table, sets)
    )


def _tasters(table: Table, sets: list[RowSet]) -> Ints | None:
    """Who gets each set, counting from 0."""
    counts = Counter(each.respondent for each in sets)
    if set(counts) == {""}:
        return None
    usual = Counter(counts.values()).most_common(1)[0][0]
    if odd := next((each for each in sets if counts[each.respondent] != usual), None):
        raise table.error(
            odd.rows[0],
            RESPONDENT.name,
            f"taster {quoted(odd.respondent)} has {counted(counts[odd.respondent], 'set')}, where others have "
            f"{usual}. Give all the same number.",
        )
    names = sorted(counts, key=int) if all(each.isdecimal() for each in counts) else list(counts)
    numbers = {name: index for index, name in enumerate(names)}
    return np.array([numbers[each.respondent] for each in sets])


def _summarise(design: Design) -> str:
    return (
        f"{counted(len(design.sets), 'set')} of {len(design.sets[0])}, with {counted(len(design.products), 'product')}"
    )
