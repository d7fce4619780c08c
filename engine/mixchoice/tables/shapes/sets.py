"""Gathering a table's rows into choice sets."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass, field

from mixchoice.limits import MAX_ALTERNATIVES, MAX_RESPONDENTS, MAX_TOTAL_SETS
from mixchoice.tables.reading.labels import filled_down
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.columns import ALTERNATIVE, RESPONDENT, SET

_EVIDENCE_COLUMNS = 30


_Key = tuple[str, str, str]
"""The respondent, the set's label, and the cell of any further column that tells sets apart."""


@dataclass
class RowSet:
    """The rows of one choice set, by the label of their alternative."""

    respondent: str
    label: str
    by_alternative: dict[str, int] = field(default_factory=dict)

    @property
    def rows(self) -> list[int]:
        """In the order of their alternatives if those are numbered, or else as they stand."""
        labels = list(self.by_alternative)
        return [self.by_alternative[label] for label in (sorted(labels, key=int) if _numbered(labels) else labels)]


def gather_sets(
    table: Table, rows: Sequence[int], picked: Container[int] = (), most: int = MAX_ALTERNATIVES
) -> list[RowSet]:
    """The sets in these rows, in the order of their numbers within each respondent. Raises `InputError`.

    An empty set or respondent repeats the one above, as under a merged cell. `picked` are the rows that hold one
    person's pick, of which a set should have one.
    """
    keys: dict[int, _Key] = {}
    names: dict[str, str] = {}
    respondent_of, set_of = table.labels_down(RESPONDENT.name), table.labels_down(SET.name)
    for row in rows:
        respondent = respondent_of[row]
        if not (label := set_of[row]):
            raise table.error(row, SET.name, "the set's number is missing. Fill it in.")
        keys[row] = names.setdefault(respondent.casefold(), respondent), names.setdefault(label.casefold(), label), ""
    keys = _settled(table, keys, picked, most)
    respondents: dict[str, dict[tuple[str, str], RowSet]] = {}
    count = 0
    for row, (respondent, label, part) in keys.items():
        sets = respondents.setdefault(respondent, {})
        if (label, part) not in sets:
            sets[label, part] = RowSet(respondent, label)
            count += 1
            for name, size, limit in (
                (SET.name, count, MAX_TOTAL_SETS),
                (RESPONDENT.name, len(respondents), MAX_RESPONDENTS),
            ):
                if size > limit:
                    raise table.error(row, name, f"this is {name} {size:,}, and the limit is {limit:,}. Use fewer.")
        _add(table, sets[label, part], row, most)
    gathered = [
        each
        for sets in respondents.values()
        for each in (
            sorted(sets.values(), key=lambda each: int(each.label))
            if _numbered([label for label, _ in sets])
            else sets.values()
        )
    ]
    for each in gathered:
        if len(each.by_alternative) < 2:
            raise table.error(
                each.rows[0],
                SET.name,
                f"set {quoted(each.label)} has only this row. Give it a row for each alternative.",
            )
    return gathered


def _settled(table: Table, keys: dict[int, _Key], picked: Container[int], most: int) -> dict[int, _Key]:
    """The rows' keys, with a further column added to them if the sets only come out right with it."""
    faults, apart = _faults(table, keys, picked, most)
    if not faults and not apart:
        return keys
    layout = table.layout
    for place in layout.unused[:_EVIDENCE_COLUMNS]:
        parts = filled_down(layout.sheet.cell(row, place) for row in keys)
        trial = {row: (*key[:2], part) for (row, key), part in zip(keys.items(), parts, strict=True)}
        left, left_apart = _faults(table, trial, picked, most)
        if 5 * (left + len(left_apart)) < faults + len(apart) and 10 * left <= len(set(trial.values())):
            table.read_places.add(place)
            table.note(
                f"The sets' numbers start again for each {quoted(layout.heading(place))}, so that column tells them "
                "apart."
            )
            return trial
    if apart and (faults or not (picked or ALTERNATIVE.name in table)):
        raise table.error(
            apart[0],
            SET.name,
            f"set {quoted(keys[apart[0]][1])} is here again, apart from its other rows, and together they do not look "
            "like one set. If it is another set, give it a number of its own, or add a column for the respondent.",
        )
    return keys


def _faults(table: Table, keys: dict[int, _Key], picked: Container[int], most: int) -> tuple[int, list[int]]:
    """How many sets have an odd size, an alternative twice or several picks, and the rows where a set comes back."""
    sets: dict[_Key, list[int]] = {}
    apart, last = [], None
    for row, key in keys.items():
        if key != last and key in sets:
            apart.append(row)
        sets.setdefault(last := key, []).append(row)
    usual = Counter(map(len, sets.values())).most_common(1)[0][0]
    faults = 0
    for rows in sets.values():
        labels = [label for row in rows if (label := table.text(row, ALTERNATIVE.name))]
        odd = len(rows) != usual or not 2 <= usual <= most
        faults += odd or len(set(labels)) < len(labels) or sum(row in picked for row in rows) > 1
    return faults, apart


def _add(table: Table, choice_set: RowSet, row: int, most: int) -> None:
    rows = choice_set.by_alternative
    alternative = table.label(row, ALTERNATIVE.name).casefold() or str(len(rows) + 1)
    if alternative in rows:
        raise table.error(
            row,
            ALTERNATIVE.name,
            f"set {quoted(choice_set.label)} already has alternative {quoted(alternative)}, in "
            f"{table.describe([rows[alternative]])}. If this is another set, give it a number of its own.",
        )
    if len(rows) == most:
        raise table.error(
            row,
            SET.name,
            f"set {quoted(choice_set.label)} has more than the limit of {most} alternatives. "
            "Check the numbers of the sets.",
        )
    rows[alternative] = row


def _numbered(labels: list[str]) -> bool:
    return all(label.isdecimal() and len(label) < 16 for label in labels)
