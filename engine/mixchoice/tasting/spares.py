"""More sheets for a schedule that may be on paper already."""

import zlib
from collections import Counter
from collections.abc import Sequence

import numpy as np

from mixchoice.study.lab import share_evenly
from mixchoice.study.schedule import Respondent, Schedule, Tray
from mixchoice.tasting.codes import further_codes


def with_spares(schedule: Schedule, count: int, days: Sequence[int]) -> Schedule:
    """The schedule with `count` further spare sheets after the last, shared evenly among those days.

    Each repeats the sets of one of its day's tasters, backwards, so it needs no product that the day does not cook.
    """
    rng = np.random.default_rng(zlib.crc32(f"{schedule.mark} {len(schedule.respondents)}".encode()))
    shares = zip(days, share_evenly(count, len(days)), strict=True)
    models = [model for day, share in shares for model in _models(schedule, day, share)]
    products = np.array([[tray.products[::-1] for tray in model.trays[::-1]] for model in models])
    added = []
    for model, codes in zip(models, further_codes(schedule, products, rng), strict=True):
        trays = (
            Tray(set=tray.set, products=tray.products[::-1], codes=own)
            for tray, own in zip(model.trays[::-1], codes, strict=True)
        )
        added.append(Respondent(trays=tuple(trays), spare=True, cooking=model.cooking, day=model.day))
    return schedule.replace(respondents=(*schedule.respondents, *added), letters=schedule.mark)


def _models(schedule: Schedule, day: int, count: int) -> list[Respondent]:
    """The day's tasters whose sets the new sheets repeat."""
    everybody = [schedule.respondents[index] for index in schedule.of_day(day)]
    # Those who stayed away leave the gaps that are most worth filling. After them, a day's cookings take turns.
    seen: Counter[int] = Counter()
    turns = []
    for each in (each for each in everybody if not each.spare):
        turns.append((not each.absent, seen[each.cooking], each))
        seen[each.cooking] += 1
    panel = [each for *_, each in sorted(turns, key=lambda turn: turn[:2])]
    first = 0 if panel[0].absent else len(everybody) - len(panel)
    return [panel[(first + index) % len(panel)] for index in range(count)]
