"""Tasters who come back on every day, and are known by their numbers."""

from collections.abc import Iterable

from mixchoice.study.design import Design


def known_facts(designs: Iterable[Design]) -> dict[int, dict[str, str]]:
    """Each returning taster's facts by their number, from whichever sheets have them. A later sheet corrects."""
    known: dict[int, dict[str, str]] = {}
    for design in designs:
        for schedule in design.schedules:
            for number, sheet in zip(schedule.numbers, schedule.respondents, strict=True):
                if sheet.facts:
                    known[number] = known.get(number, {}) | sheet.facts
    return known
