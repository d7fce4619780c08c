"""Ratings with a row for each taster: the name of each sample that they were served, and then their answers on it."""

from collections.abc import Iterator
from functools import partial

from mixchoice.errors import InputError
from mixchoice.tables.reading.headings import fold
from mixchoice.tables.reading.labels import is_missing
from mixchoice.tables.reading.layout import HEADER_COLUMNS, TableLayout
from mixchoice.tables.reading.remarks import Remark
from mixchoice.tables.reading.table import Table
from mixchoice.tables.reading.vocabulary import words_in
from mixchoice.tables.shapes.catalogue import Catalogue
from mixchoice.tables.shapes.columns import RESPONDENT
from mixchoice.tables.shapes.kind import LongRow, Shape
from mixchoice.tables.shapes.one_question import by_question, questions_to_read
from mixchoice.tables.shapes.scores import RATING


def serving_order_shape(catalogue: Catalogue) -> Shape:
    return Shape(
        "Samples in serving order",
        [RESPONDENT],
        partial(_from_tasters, catalogue),
        "respondent, sample 1, liking 1, sample 2, liking 2\n1, P4, 6, P1, 7",
        lambda layout: bool(_samples_of_answers(catalogue, layout)),
    )


def _samples_of_answers(catalogue: Catalogue, layout: TableLayout) -> dict[int, int]:
    """For each column of answers, the column that names its sample. Every sample is followed by the same questions."""
    spare = layout.unused[:HEADER_COLUMNS]
    samples = catalogue.places_of_names(layout, spare)
    if len(samples) < 2:
        return {}
    width = samples[1] - samples[0]
    found = {place: sample for sample in samples for place in range(sample + 1, sample + width)}
    questions = {(place - sample, *words_in(fold(layout.heading(place)))) for place, sample in found.items()}
    return found if len(questions) == width - 1 and set(found) <= set(spare) else {}


def _from_tasters(catalogue: Catalogue, table: Table) -> Iterator[LongRow]:
    layout, lookup = table.layout, catalogue.open(table)
    if not (samples := _samples_of_answers(catalogue, layout)):
        raise InputError("This shape needs several columns of products' names, each followed by the same questions.")
    headings = {place: (str(sample), fold(layout.heading(place))) for place, sample in samples.items()}
    questions = by_question(headings)
    wanted = questions_to_read(table, list(dict.fromkeys(questions.values())))
    places = [place for place in samples if questions[place] in wanted]
    table.read_places.update(samples, samples.values())
    for place in places:
        table.remarks.add(RATING.name, Remark(headings[place][1], layout.header, place))
    for row in table.rows():
        for place in places:
            if not is_missing(text := layout.sheet.cell(row, place)):
                cells = {RESPONDENT.name: str(row)} | table.cells(row) | {RATING.name: text}
                yield LongRow(cells | lookup.at(row, samples[place]), row, place)
