"""Reading choices and rankings that were recorded elsewhere."""

from collections import Counter
from functools import partial

from mixchoice.errors import InputError
from mixchoice.limits import MAX_ALTERNATIVES, MAX_IMPORTED_ALTERNATIVES, MAX_TOTAL_SETS
from mixchoice.study.observations import OPT_OUT, Choices
from mixchoice.study.questions.table import cup_questions, saved_keys
from mixchoice.study.spec import Spec
from mixchoice.tables.reading.asking import TableQuestion
from mixchoice.tables.reading.headings import Column
from mixchoice.tables.reading.layout import layout_at
from mixchoice.tables.reading.numbers import is_zero, quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.by_name import named_shapes
from mixchoice.tables.shapes.catalogue import Catalogue, Known
from mixchoice.tables.shapes.choice_shapes import choice_shapes
from mixchoice.tables.shapes.columns import (
    ALTERNATIVE,
    BENCHMARK,
    BEST,
    CHOSEN,
    FREQUENCY,
    PLACE,
    RESPONDENT,
    SET,
    WORST,
    mark,
    own,
)
from mixchoice.tables.shapes.cup_replies import CupColumns
from mixchoice.tables.shapes.kind import TableKind
from mixchoice.tables.shapes.marks import Marks, ranks_of, weights_of
from mixchoice.tables.shapes.products import ProductReader, example_recipe, product_columns
from mixchoice.tables.shapes.scores import LIKING
from mixchoice.tables.shapes.sets import RowSet, gather_sets
from mixchoice.text import counted

_AVAILABLE = Column("available", False, ("avail", "av", "availability", "offered", "shown"))
_BEST_AND_WORST = ({"b", "w"}, {"best", "worst"}, {"most", "least"})
_NO_CHOICE = Column("no choice", False, ("opt out", "none", "no buy", "asc none"))


def choices_table(spec: Spec, known: Known | None = None) -> TableKind[Choices]:
    """A row for each alternative of each choice. A set with no answer is kept, as unanswered."""
    answers = [own(spec, each) for each in (CHOSEN, PLACE, BEST, WORST, _AVAILABLE, _NO_CHOICE, FREQUENCY)]
    answers += _cup_columns(spec).columns
    catalogue = Catalogue(spec, known or {})
    return TableKind(
        "choices",
        [RESPONDENT, SET, ALTERNATIVE, *product_columns(spec), own(spec, BENCHMARK), *answers],
        partial(_convert, spec),
        _summarise,
        shapes=[
            *choice_shapes(catalogue),
            *named_shapes(catalogue, [RESPONDENT, SET, ALTERNATIVE, *answers], own(spec, PLACE)),
        ],
        long_name="A row for each sample in each set",
        example=f"respondent, set, {', '.join(spec.columns)}, chosen\n1, 1, {example_recipe(spec)}, 1",
    )


def _cup_columns(spec: Spec) -> CupColumns:
    return CupColumns(cup_questions(spec.panel), spec.columns)


def _convert(spec: Spec, table: Table) -> Choices:
    reader, rows = ProductReader(table, spec, inside=False), _offered(spec, table)
    chosen, rank, best, worst = (own(spec, each).name for each in (CHOSEN, PLACE, BEST, WORST))
    if not any(name in table for name in (chosen, rank, best)):
        raise InputError(
            'No column is headed "chosen", "best" or "rank". Add one, or match the columns by hand in the app.',
            ("columns", chosen),
        )
    if chosen not in table:
        chosen = best
    marks = _marks(table, rows, chosen)
    places = {row: mark(table, row, rank) for row in rows}
    last = {row for row in rows if worst in table and mark(table, row, worst)}
    if set(marks.values()) <= {-1, 0, 1} and 3 * MAX_ALTERNATIVES * list(marks.values()).count(-1) > len(rows):
        last = {row for row in rows if marks[row] < 0}
    ticks = set(marks.values()) <= {-1, 0, 1}
    if table.remarks.is_reversed(chosen):
        if not ticks or last:
            raise InputError(f'"{chosen}" can be read as the worst only if it holds ticks. Turn its values round.')
        last, marks = {row for row in rows if marks[row]}, dict.fromkeys(rows, 0.0)
    picked = {row for row in rows if places[row] == 1 or (ticks and marks[row] == 1)}
    sets = gather_sets(table, rows, picked, MAX_IMPORTED_ALTERNATIVES)
    if table.remarks.is_reversed(rank):
        places = _turned_round(table, rank, sets, places)
    if last:
        places = _best_and_worst(table, chosen, sets, marks, last)
    ranks = ranks_of(table, rank, sets, places)
    picks = [each for each, own_ranks in zip(sets, ranks, strict=True) if not any(own_ranks)]
    weights = iter(weights_of(table, chosen, picks, marks))
    constants = {row: name for row in rows if (name := _constant(spec, table, reader, row))}
    indices = {row: reader.read(row) for row in rows if row not in constants}
    names = list(dict.fromkeys(constants.values()))
    indices |= {row: len(reader.products) + names.index(name) for row, name in constants.items()}
    frequency = own(spec, FREQUENCY).name
    # Beside ranks, a column of counts cannot be the picks.
    counts_people = frequency not in table and rank in table and not ticks and _are_counts(sets, marks)
    counted_in = chosen if counts_people else frequency
    choices: list[dict[str, object]] = []
    unanswered, more = [], _cup_columns(spec)
    for each, own_ranks in zip(sets, ranks, strict=True):
        answer = {"ranks": own_ranks} if any(own_ranks) else {"chosen": given if any(given := next(weights)) else ()}
        if not any(answer.values()):
            unanswered.append(each.rows[0])
        if max(own_ranks) > 1 and (opt_out := [row for row in each.rows if constants.get(row) == OPT_OUT]):
            raise table.error(
                opt_out[0], rank, '"None of these" has no place in a ranking. Give the pick under "chosen" instead.'
            )
        said = saved_keys([more.said(table, row) for row in each.rows])
        choice = {"products": [indices[row] for row in each.rows], **answer, **said}
        people = _people(table, each, counted_in if any(own_ranks) else frequency)
        if len(choices) + people > MAX_TOTAL_SETS:
            raise table.error(
                each.rows[0], None, f"the answers so far are over the limit of {MAX_TOTAL_SETS:,}. Use fewer."
            )
        choices += [{**choice, "respondent": (people == 1 and each.respondent) or None}] * people
    if counted_in in table:
        table.note(f'The column "{counted_in}" is read as how many people gave each answer: {len(choices):,} in all.')
    if rank in table and layout_at(table.layout.sheet, table.layout.header, [LIKING]).places:
        table.note(
            f'"{rank}" is read as the order of preference. If it is the serving order, import the table as ratings.'
        )
    _note_oddities(table, sets, unanswered, OPT_OUT in names and OPT_OUT not in spec.constants)
    return Choices.from_dict(
        {"products": [spec.recipe(row) for row in reader.finish()], "constants": names, "choices": choices}
    )


def _marks(table: Table, rows: list[int], name: str) -> dict[int, float]:
    """The picks. Where they are words or letters for the best and the worst, those are 1 and −1."""
    words = {row: table.text(row, name).casefold() for row in rows if not table.missing(row, name)}
    if set(words.values()) in _BEST_AND_WORST:
        return {row: 0.0 if row not in words else 1.0 if words[row][0] in "bm" else -1.0 for row in rows}
    return {row: mark(table, row, name) for row in rows}


def _turned_round(table: Table, name: str, sets: list[RowSet], ranks: Marks) -> dict[int, float]:
    """Ranks in which 1 is the worst, as ranks in which it is the best."""
    turned = dict(ranks)
    for each in sets:
        given = [ranks[row] for row in each.rows if ranks[row]]
        for row in each.rows if given else ():
            if not ranks[row]:
                raise table.error(row, name, "where 1 is the worst, every sample of a set needs its rank. Fill it in.")
            turned[row] = 1 + sum(other > ranks[row] for other in given)
    table.note("The ranks were turned round, so that 1 is the best.")
    return turned


def _are_counts(sets: list[RowSet], marks: Marks) -> bool:
    """Whether each set has one whole number. Shares of a tied first place are not that."""
    if any(each % 1 for each in marks.values()):
        return False
    return all(len({marks[row] for row in each.rows} - {0}) <= 1 for each in sets)


def _people(table: Table, choice_set: RowSet, name: str) -> int:
    """How many people gave a set's answer. The count stands on all its rows, or on one."""
    counts = {table.whole(row, name): row for row in choice_set.rows if not table.missing(row, name)}
    if len(counts) > 1 or min(counts, default=0) < 0:
        raise table.error(
            max(counts.values()),
            name,
            f"set {quoted(choice_set.label)} needs one count of people, of 0 or more. Correct it.",
        )
    if name in table and not counts:
        question = TableQuestion(
            "A blank count of people",
            {"0": "Nobody", "1": "One person"},
            "the count of people is blank. How many gave this answer?",
            "Fill it in.",
        )
        return int(table.ask(question, choice_set.rows[0], name))
    return next(iter(counts), 1)


def _offered(spec: Spec, table: Table) -> list[int]:
    name, rows = own(spec, _AVAILABLE).name, list(table.rows())
    if name not in table:
        return rows
    absent = [row for row in rows if not table.missing(row, name) and not mark(table, row, name)]
    for row in absent:
        for answer in (own(spec, each).name for each in (CHOSEN, PLACE)):
            if mark(table, row, answer):
                raise table.error(row, answer, "this sample is marked as not offered, and has an answer. Correct one.")
    if absent:
        table.note(f"Left out of their sets, as they were not offered: {table.describe(absent)}.")
    if len(absent) == len(rows):
        raise table.error(rows[0], name, "no sample was offered. Put 1 here for those that were.")
    return sorted(set(rows) - set(absent))


def _best_and_worst(table: Table, name: str, sets: list[RowSet], best: Marks, worst: set[int]) -> dict[int, float]:
    """Places for the rows: those between the best and the worst tie."""
    places: dict[int, float] = {}
    for each in sets:
        top, bottom = [row for row in each.rows if best[row] > 0], [row for row in each.rows if row in worst]
        if len(top) > 1 or len(bottom) > 1 or (top and top == bottom):
            raise table.error(
                each.rows[0],
                name,
                f"set {quoted(each.label)} needs one best sample and another as its worst. Correct it.",
            )
        between = (2.0 if top else 1.0) if bottom else 0.0
        places |= {row: 1.0 if row in top else 0.0 if row in bottom else between for row in each.rows}
    return places


def _constant(spec: Spec, table: Table, reader: ProductReader, row: int) -> str | None:
    """Other programs write the opt-out as a row of zeros, or flag it in a column."""
    flag = _NO_CHOICE.name in table and mark(table, row, _NO_CHOICE.name)
    nothing = all(is_zero(table.text(row, each.name) or "0") for each in spec.ingredients)
    zeros = nothing and (flag or any(table.text(row, each.name) for each in spec.ingredients[:2]))
    return reader.constant(row) or (OPT_OUT if zeros and not reader.has_remainder else None)


def _note_oddities(table: Table, sets: list[RowSet], unanswered: list[int], new_opt_out: bool) -> None:
    usual = Counter(len(each.by_alternative) for each in sets).most_common(1)[0][0]
    if odd := [each.rows[0] for each in sets if len(each.by_alternative) != usual]:
        table.note(
            f"Most sets have {usual} samples, but not those that start at {table.describe(odd)}. They are read as "
            "they are."
        )
    if unanswered:
        table.note(f"Nothing is chosen in the sets that start at {table.describe(unanswered)}. They count as missing.")
    if new_opt_out:
        table.note('Rows with no recipe are read as "None of these".')


def _summarise(choices: Choices) -> str:
    answered = [each for each in choices.choices if each.answered]
    tasters = len({each.respondent for each in choices.choices} - {None})
    noun = (
        "ranking"
        if any(each.ranks for each in answered)
        else "pair"
        if all(len(each.products) == 2 for each in answered)
        else "set"
    )
    parts = [counted(tasters, "taster")] if tasters else []
    parts += [
        counted(len(answered), noun),
        f"{len(choices.choices) - len(answered):,} missing",
        counted(len(choices.products), "product"),
    ]
    return ", ".join(parts)
