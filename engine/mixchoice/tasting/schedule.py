"""From a design to a schedule: who tastes what, in which order and under which codes."""

import zlib
from collections import Counter
from numbers import Integral

import numpy as np

from mixchoice.arrays import Ints
from mixchoice.errors import InputError
from mixchoice.model.dealing import deal, fill
from mixchoice.progress import Progress
from mixchoice.study.answers import open_days
from mixchoice.study.design import Design
from mixchoice.study.kit import MAX_SPARES, Serving
from mixchoice.study.lab import share_evenly
from mixchoice.study.numbering import numbered
from mixchoice.study.schedule import Schedule
from mixchoice.study.study import Study
from mixchoice.tasting.absence import least_needed_last
from mixchoice.tasting.asking import with_questions_placed
from mixchoice.tasting.balance import serving_order, tasting_order
from mixchoice.tasting.codes import codes_by_product, codes_by_serving, enough_codes
from mixchoice.tasting.seating import Kinds, Seating, seating
from mixchoice.tasting.sittings import split_into_sittings
from mixchoice.tasting.spares import with_spares


def with_schedule(study: Study, progress: Progress | None = None) -> Study:
    """The study with a schedule for its current design, made by the kit's settings. Raises `InputError`.

    A schedule that already follows them stays. One that is replaced is kept if it was printed or has answers.
    """
    design = study.need_design()
    if design.schedule and schedule_is_current(study):
        missing = study.kit.serving.spares - design.schedule.serving.spares
        if missing <= 0:
            return with_questions_placed(study)
        _check_room(design.schedule, missing)
        days = open_days(design.schedule) or [design.schedule.day_count - 1]
        return _with_last(study, with_spares(design.schedule, missing, days).replace(serving=study.kit.serving))
    kept = [each for each in design.schedules if each.in_use]
    made = _make(study, len(kept), progress or Progress())
    return with_questions_placed(study.with_current(design.replace(schedules=(*kept, made))))


def schedule_is_current(study: Study) -> bool:
    """Whether the current design has a schedule that follows the study's panel and the kit's settings."""
    schedule = study.need_design().schedule
    if schedule is None or schedule.serving.replace(spares=0) != study.kit.serving.replace(spares=0):
        return False
    if not schedule.in_use and schedule.serving != study.kit.serving:
        return False
    seats = seating(study)
    tasters = Counter(each.cooking for each in schedule.respondents if not each.spare)
    return tasters == dict(enumerate(seats.tasters)) and len(schedule.respondents[0].trays) == seats.sets_each


def with_more_sheets(study: Study, count: int, day: int | None = None) -> Study:
    """The study with `count` further spare sheets after the last. No printed code changes. Raises `InputError`.

    They are for one `day`, counted from 0. The default is the first that lacks answers, or else the last.
    """
    schedule = study.need_design().schedules[-1]
    _check_room(schedule, count)
    if day is None:
        day = next(iter(open_days(schedule)), schedule.day_count - 1)
    schedule.check_day(day)
    return _with_last(study, with_spares(schedule, count, [day]))


def with_printed(study: Study) -> Study:
    """The study with its schedule marked as printed, so that it is never dropped and its products' numbers stay."""
    printed = _with_last(study, study.need_design().schedules[-1].replace(printed=True))
    return printed.replace(designs=numbered(printed.designs))


def with_restored(study: Study, index: int) -> Study:
    """The study with one of its design's kept schedules back in use, along with the settings that it was made by."""
    design = study.need_design()
    others = [each for place, each in enumerate(design.schedules) if place != index and each.in_use]
    restored = design.schedules[index]
    study = study.replace(kit=study.kit.replace(serving=restored.serving))
    return study.with_current(design.replace(schedules=(*others, restored)))


def _with_last(study: Study, schedule: Schedule) -> Study:
    """The study with this in place of the schedule in use."""
    design = study.need_design()
    return with_questions_placed(study.with_current(design.replace(schedules=(*design.schedules[:-1], schedule))))


def _check_room(schedule: Schedule, count: int) -> None:
    room = MAX_SPARES - (len(schedule.respondents) - schedule.panel_size)
    if isinstance(count, bool) or not isinstance(count, Integral) or not 1 <= count <= room:
        raise InputError(
            f"{count} sheets cannot be added. Give a whole number from 1 to {room}, or plan another round."
        )


def _make(study: Study, predecessors: int, progress: Progress) -> Schedule:
    design, serving, seats = study.need_design(), study.kit.serving, seating(study)
    # All that shapes the schedule enters the seed, so that the answers on one schedule's paper do not fit another.
    shape = (design.products, design.sets, seats.respondents, seats.sets_each, dict(serving), predecessors)
    days = repr(seats.days) if len(seats.days) > 1 else ""
    rng = np.random.default_rng(zlib.crc32((repr(shape) + days).encode()))
    kinds = Kinds.of(design)

    progress.report(0.0, "Dealing the sets")
    dealt = _deal(design, kinds, seats, serving, rng)
    progress.report(0.3, "Ordering the tasters")
    if design.respondents is None:
        counts = np.bincount(np.concatenate([block.ravel() for blocks in dealt for block in blocks]))
        ordered = least_needed_last(design, kinds.sets, counts, [blocks[-1] for blocks in dealt], rng)
        dealt = [[*blocks[:-1], last] for blocks, last in zip(dealt, ordered, strict=True)]
    spare_counts = share_evenly(serving.spares, len(dealt))
    spares = [blocks[-1][np.arange(count) % len(blocks[-1])] for blocks, count in zip(dealt, spare_counts, strict=True)]
    hands = np.concatenate([*(block for blocks in dealt for block in blocks), *spares])
    cookings = np.repeat(np.tile(np.arange(len(dealt)), 2), [*seats.tasters, *spare_counts])

    progress.report(0.4, "Balancing the order")
    served, products = _balanced(kinds.sets, hands, cookings, seats.respondents, rng)

    progress.report(0.6, "Drawing the codes")
    if serving.codes_per_product and enough_codes(kinds.sets, serving.codes_per_product):
        codes = codes_by_product(products, serving.codes_per_product, rng)
    else:
        codes = codes_by_serving(products, rng)

    progress.report(0.8, "Laying out the trays")
    numbers = _design_sets(kinds, served.ravel()).reshape(len(hands), -1)
    rows = zip(numbers.tolist(), products.tolist(), codes, strict=True)
    respondents = [
        {
            "trays": [dict(zip(("set", "products", "codes"), tray, strict=True)) for tray in zip(*row, strict=True)],
            "spare": index >= seats.respondents,
            "cooking": cooking,
            "day": seats.days[cooking],
        }
        for index, (row, cooking) in enumerate(zip(rows, cookings.tolist(), strict=True))
    ]
    return Schedule.from_dict({"respondents": respondents, "serving": serving})


def _deal(design: Design, kinds: Kinds, seats: Seating, serving: Serving, rng: np.random.Generator) -> list[list[Ints]]:
    """Each cooking's hands (tasters, sets each) of kinds, in a block for each sitting if products are to be few."""
    if design.respondents is not None:
        return [[hands] for hands in _designed_hands(design, kinds, seats)]
    dealt = []
    for tasters, counts in zip(seats.tasters, _counts(design, kinds, seats, rng), strict=True):
        booths = serving.booths if serving.few_products and serving.booths else tasters
        sizes = [min(booths, waiting) for waiting in range(tasters, 0, -booths)]
        share = 1 / (len(sizes) * len(seats.tasters))
        sittings = split_into_sittings(kinds.sets, counts, sizes)
        dealt.append([deal(kinds.sets, each, seats.sets_each, rng, share) for each in sittings])
    return dealt


def _designed_hands(design: Design, kinds: Kinds, seats: Seating) -> list[Ints]:
    """Each cooking's hands in a design that names its tasters. A larger panel repeats them."""
    hands = kinds.of_set[design.hands]
    if design.cookings is None:
        return np.split(np.resize(hands, (seats.respondents, seats.sets_each)), np.cumsum(seats.tasters)[:-1])
    cookings = kinds.cookings[hands[:, 0]]
    return [
        np.resize(hands[cookings == cooking], (tasters, seats.sets_each))
        for cooking, tasters in enumerate(seats.tasters)
    ]


def _counts(design: Design, kinds: Kinds, seats: Seating, rng: np.random.Generator) -> list[Ints]:
    """How often each cooking serves each kind. Where the design leaves that open, each needs few products."""
    if design.cookings is None:
        filled = fill(kinds.counts, seats.respondents, seats.sets_each, rng)
        return split_into_sittings(kinds.sets, filled, seats.tasters)
    counts = np.zeros((len(seats.tasters), len(kinds.counts)), int)
    for cooking, tasters in enumerate(seats.tasters):
        own = kinds.cookings == cooking
        counts[cooking, own] = fill(kinds.counts[own], tasters, seats.sets_each, rng)
    return list(counts)


def _balanced(sets: Ints, hands: Ints, cookings: Ints, panel: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """The hands in serving order, and their samples (respondents, sets each, alternatives) in tasting order.

    Each cooking is balanced by itself. `cookings` has each respondent's, and the spares follow the first `panel`.
    """
    served, products = np.empty_like(hands), sets[hands]
    for cooking in np.unique(cookings):
        rows = np.flatnonzero(cookings == cooking)
        served[rows] = np.take_along_axis(hands[rows], serving_order(hands[rows], rng), axis=1)
        trays = served[rows].ravel()
        order = tasting_order(trays, sets[trays], int((rows < panel).sum()) * hands.shape[1], rng)
        products[rows] = np.take_along_axis(sets[trays], order, axis=1).reshape(len(rows), hands.shape[1], -1)
    return served, products


def _design_sets(kinds: Kinds, served: Ints) -> Ints:
    """For each serving of a kind, which of the design's written-out copies it is. Copies take turns."""
    copies = np.argsort(kinds.of_set, kind="stable")
    order = np.argsort(served, kind="stable")
    kind = served[order]
    turn = np.arange(len(served)) - np.searchsorted(kind, kind)
    numbers = np.empty_like(served)
    numbers[order] = copies[(np.cumsum(kinds.counts) - kinds.counts)[kind] + turn % kinds.counts[kind]]
    return numbers
