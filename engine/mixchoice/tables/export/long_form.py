"""A study's answers with a row for each alternative, as R and JMP fit them."""

import re
from collections.abc import Mapping, Sequence

from mixchoice.inference.record.cups import MadeBatch
from mixchoice.inference.record.record import Record
from mixchoice.model.model import build_model
from mixchoice.study.questions.question import CupQuestion, Reply
from mixchoice.study.questions.table import cup_questions, said_of_cups
from mixchoice.study.spec import Benchmark, Spec
from mixchoice.tables.reading.headings import Column
from mixchoice.tables.shapes.columns import BENCHMARK, PLACE, own
from mixchoice.tables.shapes.cup_replies import CupColumns
from mixchoice.tables.writing import Cell, OutputTable


def choice_rows(record: Record) -> OutputTable:
    """Every answered choice, in a table that also reads back as choices.

    `set` numbers the choices through the whole table, so it serves as the stratum. `position` is the tasting order,
    where that is known. A ranking has its places under `rank`, and its first place under `chosen` as well. The last
    columns hold the model's coded terms.
    """
    spec = record.spec
    ranked = any(each.ranked for each in record.answers)
    facts = [each.name for each in spec.panel.facts]
    more = _questions(spec, [cup.said for each in record.answers for cup in each.cups], facts)
    described = _described(record)
    rows: list[list[Cell]] = []
    for number, answer in enumerate(record.answers, 1):
        source, taster = answer.source, answer.taster
        who = taster.name or None
        if who and len(record.panels) > 1:
            # Respondent 1 of one round is not respondent 1 of the next.
            who = f"r{record.panels.index(taster.source) + 1}_{who}"
        ticked = [dict(taster.facts).get(name) for name in facts]
        for place, cup in enumerate(answer.cups, 1):
            product, terms = described[cup.served]
            said: list[Cell] = [cup.chosen]
            if ranked:
                said.append(cup.rank or None)
            said.append(place if source.run else None)
            said += [cup.said.get(question) for question in more]
            rows.append([who, number, place, *product, *said, *ticked, source.name, *terms])
    # An empty cell below a taster would be read back as theirs, so the answers of unknown tasters go first.
    rows.sort(key=lambda row: bool(row[0]))
    extra = [
        own(spec, column).name
        for column, used in ((BENCHMARK, spec.constants), (Column("chosen"), True), (PLACE, ranked))
        if used
    ]
    header = ("respondent", "set", "alternative", *spec.columns, *extra, "position")
    return OutputTable(
        "Choices",
        (*header, *more.values(), *_apart([*facts, "source", *_term_columns(record)], spec.columns)),
        rows,
    )


def _questions(spec: Spec, said: Sequence[Mapping[CupQuestion, Reply]], facts: list[str]) -> dict[CupQuestion, str]:
    """The heading of each question that has replies among these cups."""
    answered = {question for replies in said for question in replies}
    # Scores and attributes that the study has stopped asking for still come along, after the others.
    questions = [each for each in cup_questions(spec.panel) if each in answered]
    questions += sorted(answered - set(questions), key=lambda each: each.name)
    return CupColumns(questions, [*spec.columns, *facts]).names


def _described(record: Record) -> dict[MadeBatch | Benchmark, tuple[list[Cell], list[float]]]:
    """For all that was served: its cells under the study's columns and under "benchmark", and its coded terms."""
    spec, model = record.spec, build_model(record.spec)
    described: dict[MadeBatch | Benchmark, tuple[list[Cell], list[float]]] = {}
    for served in dict.fromkeys(cup.served for each in record.answers for cup in each.cups):
        cells: list[Cell]
        if isinstance(served, Benchmark):
            cells = [*[None] * len(spec.columns), served.name]
            whitened = model.alternatives(spec.rows([]), [served.name])
        else:
            assert served.counts_as is not None
            cells = [*(served.counts_as[name] for name in spec.columns), *([None] if spec.constants else [])]
            whitened = model.alternatives(spec.rows([served.counts_as]))
        described[served] = cells, (whitened[0] @ model.moments.root + model.moments.mean).round(12).tolist()
    return described


def rating_rows(record: Record) -> OutputTable:
    """Every rating, with the model's coded terms."""
    spec = record.spec
    products = spec.rows(record.ratings.products)
    coded = build_model(spec).expand_real(products).tolist()
    said = said_of_cups(record.ratings)
    more = _questions(spec, said, [])
    rows: list[list[Cell]] = [
        [*spec.recipe(real).values(), rating, *map(replies.get, more), *terms]
        for real, rating, replies, terms in zip(products, record.ratings.ratings, said, coded, strict=True)
    ]
    header = (*spec.columns, "rating", *more.values(), *_apart(_term_columns(record), spec.columns))
    if not (tasters := record.ratings.respondents):
        return OutputTable("Ratings", header, rows)
    return OutputTable(
        "Ratings", ("respondent", *header), [[who, *row] for who, row in zip(tasters, rows, strict=True)]
    )


def _term_columns(record: Record) -> list[str]:
    """Names that R takes as they are: x1*z1 becomes term_x1_z1, and z1^2 becomes term_z1_sq."""
    return [
        "term_" + re.sub(r"[*[]", "_", name).replace("]", "").replace("^2", "_sq")
        for name in build_model(record.spec).terms.names
    ]


def _apart(names: list[str], taken: tuple[str, ...]) -> list[str]:
    folded = {name.casefold() for name in taken}
    return [f"mixchoice_{name}" if name.casefold() in folded else name for name in names]
