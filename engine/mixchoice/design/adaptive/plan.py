"""From a specification to a round that homes in on the best."""

from collections.abc import Callable, Sequence

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.design.adaptive.aim import Aim
from mixchoice.design.adaptive.current_belief import CurrentBelief
from mixchoice.design.adaptive.kitchen import Kitchen
from mixchoice.design.adaptive.products import Menu, ProductSearch
from mixchoice.design.adaptive.repertoire import Repertoire
from mixchoice.design.adaptive.sets import choose_sets
from mixchoice.design.optimal.local.stage import one_thread
from mixchoice.design.trace import TracePoint
from mixchoice.errors import InputError
from mixchoice.progress import Cancelled, Progress
from mixchoice.study.criteria import CRITERION_NAMES
from mixchoice.study.design import Design, Origin
from mixchoice.study.spec import Effort, Spec
from mixchoice.text import counted

STARTS: dict[Effort, int] = {"quick": 3, "standard": 12, "thorough": 60, "paper": 12}
_FIRST_SECONDS = 0.5
_SECONDS_PER_PRODUCT = 0.004
"""What each start takes for each product that it cooks."""


def check_round(spec: Spec) -> None:
    """Raises `InputError` if the caps, the steps or the panel allow no round."""
    Kitchen(spec)
    _check_enough(spec, len(Repertoire(spec).products) + bool(spec.outside_reference))


def planning_seconds(spec: Spec) -> float:
    """About how long `plan_round` takes. Raises `InputError`."""
    products = sum(day.size for day in Kitchen(spec).days)
    return _FIRST_SECONDS + _SECONDS_PER_PRODUCT * products * STARTS[spec.search.effort]


def plan_round(
    spec: Spec, progress: Progress | None = None, on_point: Callable[[TracePoint], None] | None = None
) -> Design:
    """The round that leaves least doubt about where the best may be. Raises `InputError` if the caps allow none.

    If `progress` is cancelled, or on Ctrl-C, the best so far is returned with the origin "stopped".
    """
    progress = progress or Progress()
    check_round(spec)
    kitchen = Kitchen(spec)
    rng = np.random.default_rng(spec.search.seed)
    with one_thread():
        repertoire = Repertoire(spec)
        aim = Aim(CurrentBelief.of(spec), repertoire.products)
        search = ProductSearch(spec, kitchen, repertoire, aim)
        menus = [next(search.start(rng))]
        origin: Origin = "search"
        starts = STARTS[spec.search.effort]
        try:
            for start in range(starts):
                for sweep, menu in enumerate(search.start(rng)):
                    menus.append(menu)
                    fraction = (start + sweep / (sweep + 1)) / starts
                    if on_point is not None:
                        leads = menu.value <= min(each.value for each in menus)
                        on_point(
                            TracePoint(start, fraction, menu.value, products=np.vstack(menu.days) if leads else None)
                        )
                    progress.report(fraction, "Choosing the products")
        except (Cancelled, KeyboardInterrupt):
            origin = "stopped"
        best = best_menu(spec, menus)
        sets = choose_sets(spec, aim, kitchen.days, best.days, rng)
    return as_design(spec, best.days, sets, origin)


def best_menu(spec: Spec, menus: Sequence[Menu]) -> Menu:
    """The one with the lowest criterion, of those that can fill a set on every day. Raises `InputError`."""
    _check_enough(spec, max(menu.fewest for menu in menus))
    workable = [menu for menu in menus if menu.fewest >= _fill_a_set(spec)]
    return min(workable, key=lambda menu: menu.value)


def _fill_a_set(spec: Spec) -> int:
    return max(spec.panel.alternatives - len(spec.benchmarks), 1)


def _check_enough(spec: Spec, products: int) -> None:
    if products < _fill_a_set(spec):
        raise InputError(
            f"The steps, caps and existing products allow only {counted(products, 'product')}, which cannot fill a set "
            f"of {spec.panel.alternatives}. Allow more, or use fewer alternatives in a set.",
            ("panel", "alternatives"),
        )


def as_design(spec: Spec, menu: Sequence[Floats], sets: Sequence[Ints], origin: Origin = "search") -> Design:
    """The design in which each day's `sets` index its products, and after them the benchmarks."""
    blanks = np.full((len(spec.benchmarks), len(spec.columns)), np.nan)
    points = np.vstack([np.vstack([products, blanks])[own] for products, own in zip(menu, sets, strict=True)])
    benchmarks = np.vstack([own - len(products) for products, own in zip(menu, sets, strict=True)])
    cookings = np.repeat(np.arange(len(sets)), [len(own) for own in sets])
    respondents = _dealt(spec, sets)
    design = Design.from_points(spec, points, CRITERION_NAMES["best"].design, origin, benchmarks, respondents, cookings)
    return design.replace(name=f"{design.name}, {counted(len(design.products), 'product')}")


def _dealt(spec: Spec, sets: Sequence[Ints]) -> Ints | None:
    """Who gets each set, if some must get one twice. Otherwise the schedule deals them."""
    tasters = [len(own) // spec.panel.sets_each for own in sets]
    copies = [np.unique(own, axis=0, return_counts=True)[1].max() for own in sets]
    if all(most <= count for most, count in zip(copies, tasters, strict=True)):
        return None
    firsts = np.cumsum([0, *tasters[:-1]])
    return np.concatenate(
        [first + np.arange(len(own)) % count for first, count, own in zip(firsts, tasters, sets, strict=True)]
    )
