"""How many tasters a design is served to, and on which days."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Ints
from mixchoice.errors import InputError
from mixchoice.limits import MAX_RESPONDENTS, MAX_TOTAL_SETS
from mixchoice.study.design import Design
from mixchoice.study.lab import share_evenly
from mixchoice.study.panel import Panel
from mixchoice.study.study import Study
from mixchoice.tasting.codes import CODES, enough_codes
from mixchoice.text import counted


class Kinds(NamedTuple):
    """A design's different sets. The same samples from another cooking are another kind.

    Each kind has its sorted `sets` (kinds, alternatives), its planned cooking and the count of its copies.
    `of_set` (sets,) is the kind of each set that the design writes out.
    """

    sets: Ints
    cookings: Ints
    counts: Ints
    of_set: Ints

    @classmethod
    def of(cls, design: Design) -> Self:
        rows = np.column_stack([design.set_cookings, np.sort(design.sets, axis=1)])
        keys, of_set, counts = np.unique(rows, axis=0, return_inverse=True, return_counts=True)
        return cls(keys[:, 1:], keys[:, 0], counts, of_set.ravel())


@dataclass(frozen=True)
class Seating:
    """The panel that a design is served to: each cooking's number of `tasters`, and its day.

    `notes` say where that departs from what the study asks for.
    """

    tasters: tuple[int, ...]
    days: tuple[int, ...]
    sets_each: int
    notes: tuple[str, ...]

    @property
    def respondents(self) -> int:
        return sum(self.tasters)


def seating(study: Study) -> Seating:
    """How the current design is shared out. An imported or outdated one need not match the panel.

    A design that was not planned by day is spread over the lab's days, each with a cooking of its own.
    """
    design = study.need_design()
    spec = study.spec_for(design)
    tasters, sets_each = _tasters(design, spec.panel)
    respondents, days = sum(tasters), design.cooking_days
    _check_size(spec.panel, len(design.sets), respondents, sets_each)
    if design.cookings is None:
        days = tuple(range(min(spec.lab.days, respondents)))
        tasters = share_evenly(respondents, len(days))
    notes = _departures(design, spec.panel, respondents, sets_each)
    each = study.kit.serving.codes_per_product
    if each and not enough_codes(np.array(design.sets), each):
        notes.append(
            f"The {len(CODES)} usable codes cannot give each of these products {each} of its own, "
            "so each cup gets a code instead."
        )
    return Seating(tuple(tasters), days, sets_each, tuple(notes))


def _tasters(design: Design, panel: Panel) -> tuple[list[int], int]:
    """How many tasters each planned cooking serves, and how many sets each of them gets. Nobody gets a set twice."""
    kinds = Kinds.of(design)
    counts = [kinds.counts[kinds.cookings == cooking] for cooking in range(len(design.cooking_days))]
    sets_each = min(panel.sets_each, *map(len, counts)) if design.respondents is None else design.hands.shape[1]
    tasters = [max(-(-int(each.sum()) // sets_each), _most_copies(design, each)) for each in counts]
    for _ in range(panel.respondents - sum(tasters)):
        tasters[tasters.index(min(tasters))] += 1
    return tasters, sets_each


def _most_copies(design: Design, counts: Ints) -> int:
    """How many tasters the commonest set needs. A design that names its tasters has seen to that already."""
    return int(counts.max()) if design.respondents is None else 0


def _departures(design: Design, panel: Panel, respondents: int, sets_each: int) -> list[str]:
    total, most = len(design.sets), int(Kinds.of(design).counts.max())
    notes = []
    if design.respondents is not None and sets_each != panel.sets_each:
        notes.append(
            f"The design gives each taster {counted(sets_each, 'set')}, and not the panel's {panel.sets_each}."
        )
    elif sets_each < panel.sets_each:
        where = "The design" if design.cookings is None else "One of the design's days"
        notes.append(
            f"{where} has only {counted(sets_each, 'different set')}, so each taster gets {sets_each} "
            f"instead of {panel.sets_each}."
        )
    if respondents > panel.respondents:
        cause = f"uses one set {most:,} times" if respondents == most else f"has {counted(total, 'set')}"
        notes.append(
            f"The design {cause}, so it needs {respondents:,} tasters instead of {panel.respondents:,}. "
            "For a smaller panel, search for a design of that size."
        )
    if respondents * sets_each > total:
        notes.append(
            f"The design has {counted(total, 'set')} and the panel tastes {respondents * sets_each:,}, "
            "so sets are repeated as evenly as possible."
        )
    return notes


def _check_size(panel: Panel, total: int, respondents: int, sets_each: int) -> None:
    if respondents > MAX_RESPONDENTS or respondents * sets_each > MAX_TOTAL_SETS:
        raise InputError(
            f"Serving the design's {counted(total, 'set')} at {panel.sets_each} each, with no set twice, takes "
            f"{respondents:,} tasters and {respondents * sets_each:,} trays. The limits are {MAX_RESPONDENTS:,} "
            f"and {MAX_TOTAL_SETS:,}. Change the number of sets for each taster, or use a smaller design.",
            ("panel", "sets_each"),
        )
