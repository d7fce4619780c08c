"""Bringing together two copies of a study, into which different people have typed answers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from mixchoice.errors import InputError
from mixchoice.study.design import Design
from mixchoice.study.schedule import Respondent, Schedule, Tray
from mixchoice.study.study import Study
from mixchoice.text import counted

_Entry = TypeVar("_Entry")
_MOST_LISTED = 15


class Disagreement(NamedTuple):
    place: str
    ours: str
    theirs: str


@dataclass
class Merge:
    """`study` has all that either copy has on the sheets that they share. `added` counts what only theirs had."""

    study: Study
    added: int = 0
    disagreements: list[Disagreement] = field(default_factory=list)

    def disagreement_lines(self) -> list[str]:
        lines = [f"{place}: {ours} here, and {theirs} there" for place, ours, theirs in self.disagreements]
        more = len(lines) - _MOST_LISTED
        return [*lines[:_MOST_LISTED], f"and {counted(more, 'other')}"] if more > 0 else lines


def merge(ours: Study, theirs: Study, prefer_theirs: bool = False) -> Merge:
    """Our study, with their answers, scores, facts and batches as made. Raises `InputError` if no sheets are shared."""
    merger, designs, shared = _Merger(Merge(ours), prefer_theirs), [], False
    for design in ours.designs:
        for other in theirs.designs:
            if other.products == design.products and any(_same_sheets(design, other)):
                design, shared = merger.design(design, other), True
        designs.append(design)
    if not shared:
        raise InputError(
            "The other study has none of this study's sheets. Choose a copy that was saved after they were printed."
        )
    merger.found.study = ours.replace(designs=designs)
    return merger.found


def _same_sheets(ours: Design, theirs: Design) -> Iterator[tuple[int, Schedule]]:
    """Their schedules that are one of ours, each with that one's index. Either may have had sheets added."""
    for index, own in enumerate(ours.schedules):
        for other in theirs.schedules:
            pairs = zip(own.respondents, other.respondents, strict=False)
            if all(_cups(one) == _cups(another) for one, another in pairs):
                yield index, other


def _cups(sheet: Respondent) -> list[object]:
    return [(tray.products, tray.codes) for tray in sheet.trays]


@dataclass
class _Merger:
    found: Merge
    prefer_theirs: bool

    def design(self, ours: Design, theirs: Design) -> Design:
        schedules = list(ours.schedules)
        for index, other in _same_sheets(ours, theirs):
            schedules[index] = self._schedule(schedules[index], other)
        records = {(each.product, each.cooking): each for each in ours.as_made}
        for record in theirs.as_made:
            key, place = (record.product, record.cooking), f"{ours.titles[record.product]} as made"
            words = "one record", "another"
            records[key] = self._either(place, records.get(key), record, words) or record
        return ours.replace(schedules=schedules, as_made=list(records.values()))

    def _schedule(self, ours: Schedule, theirs: Schedule) -> Schedule:
        pairs = enumerate(zip(ours.respondents, theirs.respondents, strict=False), 1)
        sheets = [self._sheet(f"Taster {number} ({ours.mark})", *pair) for number, pair in pairs]
        further = theirs.respondents[len(sheets) :]
        self.found.added += sum(tray.answer is not None for each in further for tray in each.trays)
        return ours.replace(
            respondents=[*sheets, *ours.respondents[len(sheets) :], *further],
            printed=ours.printed or theirs.printed,
            letters=ours.letters or theirs.letters,
        )

    def _sheet(self, name: str, ours: Respondent, theirs: Respondent) -> Respondent:
        if ours == theirs:
            return ours
        pairs = enumerate(zip(ours.trays, theirs.trays, strict=True), 1)
        trays = [self._tray(f"{name}, set {number}", *pair) for number, pair in pairs]
        facts = dict(ours.facts or {})
        for fact, option in (theirs.facts or {}).items():
            facts[fact] = self._either(f"{name}, {fact}", facts.get(fact), option) or option
        # Whoever types one half of the sheets may mark the other half absent.
        absent = any(each.absent and each.trays == tuple(trays) for each in (ours, theirs))
        return ours.replace(trays=trays, facts=facts or None, absent=absent, left_out=ours.left_out or theirs.left_out)

    def _tray(self, place: str, ours: Tray, theirs: Tray) -> Tray:
        answer = self._either(place, ours.answer, theirs.answer)
        return ours.replace(answer=answer, likings=self._either(f"{place}, liking", ours.likings, theirs.likings))

    def _either(
        self, place: str, ours: _Entry | None, theirs: _Entry | None, words: tuple[str, str] | None = None
    ) -> _Entry | None:
        if theirs is None or theirs == ours:
            return ours
        if ours is None:
            self.found.added += 1
            return theirs
        self.found.disagreements.append(Disagreement(place, *(words or (str(ours), str(theirs)))))
        return theirs if self.prefer_theirs else ours
