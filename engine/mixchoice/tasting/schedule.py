"""From a design to a schedule: who tastes what, in which order and under which codes."""

import zlib
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from mixchoice.arrays import Ints
from mixchoice.errors import InputError
from mixchoice.limits import MAX_RESPONDENTS, MAX_TOTAL_SETS
from mixchoice.model.dealing import deal, fill, split_into_sittings
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.kit import MAX_SPARES, Serving
from mixchoice.study.panel import Panel
from mixchoice.study.schedule import Respondent, Schedule, Tray
from mixchoice.study.study import Study
from mixchoice.tasting.absence import least_needed_last
from mixchoice.tasting.balance import serving_order, tasting_order
from mixchoice.tasting.codes import CODES, codes_by_product, codes_by_serving, enough_codes, further_codes
from mixchoice.text import counted


@dataclass(frozen=True)
class Seating:
    """The panel that a design is served to, and `notes` on where that departs from what the study asks for."""

    respondents: int
    sets_each: int
    notes: tuple[str, ...]


def with_schedule(study: Study, progress: Progress | None = None) -> Study:
    """The study with a schedule for its current design, made by the kit's settings. Raises `InputError`.

    A schedule that already follows them stays. One that is replaced is kept if it was printed or has answers.
    """
    design = study.need_design()
    if design.schedule and schedule_is_current(study):
        missing = study.kit.serving.spares - design.schedule.serving.spares
        return with_more_sheets(study, missing) if missing > 0 else study
    kept = [each for each in design.schedules if each.in_use]
    return study.with_current(design.replace(schedules=(*kept, _make(study, len(kept), progress or Progress()))))


def schedule_is_current(study: Study) -> bool:
    """Whether the current design has a schedule that follows the study's panel and the kit's settings."""
    schedule = study.need_design().schedule
    if schedule is None or schedule.serving.replace(spares=0) != study.kit.serving.replace(spares=0):
        return False
    if not schedule.in_use and schedule.serving != study.kit.serving:
        return False
    seats = seating(study)
    return (schedule.panel_size, len(schedule.respondents[0].trays)) == (seats.respondents, seats.sets_each)


def with_more_sheets(study: Study, count: int) -> Study:
    """The study with `count` further spare sheets after the last. No printed code changes. Raises `InputError`."""
    design = study.need_design()
    *earlier, schedule = design.schedules
    spares = len(schedule.respondents) - schedule.panel_size
    if isinstance(count, bool) or not isinstance(count, Integral) or not 1 <= count <= MAX_SPARES - spares:
        raise InputError(
            f"{count} sheets cannot be added. Give a whole number from 1 to {MAX_SPARES - spares}, or plan another "
            "round."
        )
    rng = np.random.default_rng(zlib.crc32(f"{schedule.mark} {len(schedule.respondents)}".encode()))
    # Those who stayed away leave the gaps that are most worth filling.
    panel = sorted(schedule.respondents[: schedule.panel_size], key=lambda each: not each.absent)
    first = 0 if panel[0].absent else spares
    models = [panel[(first + index) % len(panel)].trays for index in range(count)]
    hands = [[(tray.set, tray.products[::-1]) for tray in trays[::-1]] for trays in models]
    products = np.array([[served for _, served in hand] for hand in hands])
    codes = further_codes(schedule, products, rng)
    added = [
        Respondent(
            trays=tuple(
                Tray(set=number, products=served, codes=own) for (number, served), own in zip(hand, row, strict=True)
            ),
            spare=True,
        )
        for hand, row in zip(hands, codes, strict=True)
    ]
    serving = schedule.serving.replace(spares=spares + count)
    longer = schedule.replace(respondents=(*schedule.respondents, *added), serving=serving, letters=schedule.mark)
    kit = study.kit.replace(serving=study.kit.serving.replace(spares=serving.spares))
    return study.replace(kit=kit).with_current(design.replace(schedules=(*earlier, longer)))


def with_printed(study: Study) -> Study:
    """The study with its schedule marked as printed, so that it is never dropped."""
    design = study.need_design()
    *earlier, schedule = design.schedules
    return study.with_current(design.replace(schedules=(*earlier, schedule.replace(printed=True))))


def with_restored(study: Study, index: int) -> Study:
    """The study with one of its design's kept schedules back in use, along with the settings that it was made by."""
    design = study.need_design()
    others = [each for place, each in enumerate(design.schedules) if place != index and each.in_use]
    restored = design.schedules[index]
    study = study.replace(kit=study.kit.replace(serving=restored.serving))
    return study.with_current(design.replace(schedules=(*others, restored)))


def seating(study: Study) -> Seating:
    """How the current design is shared out. An imported or outdated one need not match the panel."""
    design = study.need_design()
    panel = study.spec_for(design).panel
    counts = design.distinct_sets()[1]
    total, most = len(design.sets), int(counts.max())
    sets_each = min(panel.sets_each, len(counts))
    respondents = max(panel.respondents, -(-total // sets_each), most)
    if design.respondents is not None:
        respondents, sets_each = max(panel.respondents, len(design.hands)), design.hands.shape[1]
    _check_size(panel, total, respondents, sets_each)
    notes = []
    if design.respondents is not None and sets_each != panel.sets_each:
        notes.append(
            f"The design gives each taster {counted(sets_each, 'set')}, and not the panel's {panel.sets_each}."
        )
    elif sets_each < panel.sets_each:
        notes.append(
            f"The design has only {counted(sets_each, 'different set')}, so each taster gets {sets_each} "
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
    each = study.kit.serving.codes_per_product
    if each and not enough_codes(np.array(design.sets), each):
        notes.append(
            f"The {len(CODES)} usable codes cannot give each of these products {each} of its own, "
            "so each cup gets a code instead."
        )
    return Seating(respondents, sets_each, tuple(notes))


def _check_size(panel: Panel, total: int, respondents: int, sets_each: int) -> None:
    if respondents > MAX_RESPONDENTS or respondents * sets_each > MAX_TOTAL_SETS:
        raise InputError(
            f"Serving the design's {counted(total, 'set')} at {panel.sets_each} each, with no set twice, takes "
            f"{respondents:,} tasters and {respondents * sets_each:,} trays. The limits are {MAX_RESPONDENTS:,} "
            f"and {MAX_TOTAL_SETS:,}. Change the number of sets for each taster, or use a smaller design.",
            ("panel", "sets_each"),
        )


def _make(study: Study, predecessors: int, progress: Progress) -> Schedule:
    design, serving, seats = study.need_design(), study.kit.serving, seating(study)
    # All that shapes the schedule enters the seed, so that the answers on one schedule's paper do not fit another.
    shape = (design.products, design.sets, seats.respondents, seats.sets_each, dict(serving), predecessors)
    rng = np.random.default_rng(zlib.crc32(repr(shape).encode()))
    sets, counts = design.distinct_sets()

    progress.report(0.0, "Dealing the sets")
    if design.respondents is None:
        counts = fill(counts, seats.respondents, seats.sets_each, rng)
        blocks = _deal(sets, counts, seats, serving, rng)
    else:
        kinds = np.unique(np.sort(design.sets, axis=1), axis=0, return_inverse=True)[1].ravel()
        blocks = [np.resize(kinds[design.hands], (seats.respondents, seats.sets_each))]
    progress.report(0.3, "Ordering the tasters")
    if design.respondents is None:
        blocks[-1] = least_needed_last(design, sets, counts, blocks[-1], rng)
    spares = blocks[-1][np.arange(serving.spares) % len(blocks[-1])]
    hands = np.concatenate([*blocks, spares])

    progress.report(0.4, "Balancing the order")
    served = np.take_along_axis(hands, serving_order(hands, rng), axis=1).ravel()
    order = tasting_order(served, sets[served], seats.respondents * seats.sets_each, rng)
    products = np.take_along_axis(sets[served], order, axis=1).reshape(*hands.shape, -1)

    progress.report(0.6, "Drawing the codes")
    if serving.codes_per_product and enough_codes(sets, serving.codes_per_product):
        codes = codes_by_product(products, serving.codes_per_product, rng)
    else:
        codes = codes_by_serving(products, rng)

    progress.report(0.8, "Laying out the trays")
    numbers = _design_sets(design, served).reshape(len(hands), -1)
    rows = zip(numbers.tolist(), products.tolist(), codes, strict=True)
    respondents = [
        {
            "trays": [dict(zip(("set", "products", "codes"), tray, strict=True)) for tray in zip(*row, strict=True)],
            "spare": index >= seats.respondents,
        }
        for index, row in enumerate(rows)
    ]
    return Schedule.from_dict({"respondents": respondents, "serving": serving})


def _deal(sets: Ints, counts: Ints, seats: Seating, serving: Serving, rng: np.random.Generator) -> list[Ints]:
    """Hands for the whole panel as one block, or a block for each sitting if its products are to be few."""
    if not (serving.few_products and serving.booths):
        return [deal(sets, counts, seats.sets_each, rng)]
    sittings = split_into_sittings(sets, counts, seats.respondents, serving.booths)
    return [deal(sets, each, seats.sets_each, rng, 1 / len(sittings)) for each in sittings]


def _design_sets(design: Design, served: Ints) -> Ints:
    """For each serving of a distinct set, which of the design's written-out copies it is. Copies take turns."""
    _, kinds, counts = np.unique(np.sort(design.sets, axis=1), axis=0, return_inverse=True, return_counts=True)
    copies = np.argsort(kinds.ravel(), kind="stable")
    order = np.argsort(served, kind="stable")
    kind = served[order]
    turn = np.arange(len(served)) - np.searchsorted(kind, kind)
    numbers = np.empty_like(served)
    numbers[order] = copies[(np.cumsum(counts) - counts)[kind] + turn % counts[kind]]
    return numbers
