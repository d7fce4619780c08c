"""What the numbers in a column of choices mean: ticks, counts, points or ranks."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from statistics import quantiles

from mixchoice.errors import InputError
from mixchoice.study.answer_text import checked_ranks
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.sets import RowSet
from mixchoice.text import number

_NEARLY_ALL = 0.85
"""A pattern that this share of the sets show is the column's meaning, whatever a few odd sets hold."""

Marks = Mapping[int, float]
"""Each row's number. An empty cell is 0."""


def weights_of(table: Table, name: str, sets: Sequence[RowSet], marks: Marks) -> list[list[float]]:
    """Each set's weights. A set that one person answered has a total of 1. Raises `InputError`."""
    weights = [[marks[row] for row in each.rows] for each in sets]
    answered = [(each, own) for each, own in zip(sets, weights, strict=True) if any(own)]
    if not answered:
        return weights
    _check_meaning(table, name, answered)
    totals = [sum(own) for _, own in answered]
    ticks = sum(total < 1.001 for total in totals) >= 0.7 * len(totals)
    several_people = len({each.respondent for each in sets}) > 1
    usual = quantiles([*totals, totals[0]], n=10, method="inclusive")[7]
    scaled = []
    for each, own in answered:
        total, top, row = sum(own), max(own), each.rows[own.index(max(own))]
        one_person = several_people and bool(each.respondent)
        if top > 10 * max(usual, 1) or (one_person and ticks and top > 1):
            others = "0 and 1" if ticks else f"up to about {number(usual)} in a set"
            raise table.error(
                row, name, f"{number(top)} is far off the scale of this column, which has {others}. Correct it."
            )
        if one_person and set(own) == {0, 1} and total > 1:
            raise table.error(
                row,
                name,
                f"one person has {number(total)} picks in set {quoted(each.label)}. If these are different sets, give "
                "each its own number. For a tie, give each of them an equal share of 1.",
            )
        if one_person and abs(total - 1) > 0.02:
            scaled.append(row)
            own[:] = [weight / total for weight in own]
    if scaled:
        table.note(
            f"One person's set is one answer, so its points were turned into shares of 1: {table.describe(scaled)}."
        )
    elif max(totals) > 1.02:
        table.note(f'The column "{name}" is read as counts of people: {number(sum(totals), 1)} answers in all.')
    return weights


def ranks_of(table: Table, name: str, sets: Sequence[RowSet], marks: Marks) -> list[tuple[int, ...]]:
    """Each set's ranks, where 0 is unranked. Raises `InputError` for an impossible ranking."""
    ranks = []
    for each in sets:
        try:
            ranks.append(checked_ranks([marks[row] for row in each.rows]))
        except InputError as error:
            raise table.error(
                max(each.rows, key=marks.__getitem__),
                name,
                f"in set {quoted(each.label)}, {str(error)[0].lower()}{str(error)[1:]}",
            ) from None
    return ranks


def _check_meaning(table: Table, name: str, answered: list[tuple[RowSet, list[float]]]) -> None:
    def mostly(test: Callable[[list[float]], bool]) -> bool:
        count = sum(test(own) for _, own in answered)
        return count >= 2 and count >= min(_NEARLY_ALL * len(answered), max(len(answered) - 1, 3))

    for each, own in answered:
        if min(own) < 0:
            row = each.rows[own.index(min(own))]
            raise table.error(
                row, name, f"{number(min(own))} is negative. Give 1 for a pick and 0 otherwise, or a count."
            )
    first = answered[0][0].rows[0]
    varied = sum(max(own) > 1 and not max(own) % 1 for _, own in answered) >= max(2, len(answered) / 5)
    at_an_end = (mostly(partial(_only_at, end)) for end in (0, -1))
    if varied and len(answered) > 3 and (mostly(lambda own: len(set(own)) == 1) or any(at_an_end)):
        raise table.error(
            first,
            name,
            "this column seems to hold the number or code of the alternative that was picked. "
            "Put 1 on that alternative's row, and 0 on the others.",
        )
    if mostly(_like_ranks):
        raise table.error(
            first,
            name,
            'this column seems to hold ranks. If 1 is the best, head it "rank". Otherwise put 1 for the pick and 0 '
            "for the others.",
        )


def _only_at(end: int, weights: list[float]) -> bool:
    return weights[end] == sum(weights) <= len(weights)


def _like_ranks(weights: list[float]) -> bool:
    try:
        return max(checked_ranks(weights)) > 1 and min(filter(None, weights)) < 2
    except InputError:
        return False
