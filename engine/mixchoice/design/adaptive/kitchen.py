"""What each day of a round must serve, and how much more it may."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.design.caps import Cap, caps_of
from mixchoice.design.optimal.rules.requirements import check_days, check_required
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.study.design import PRODUCT_DECIMALS
from mixchoice.study.lab import share_evenly
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe
from mixchoice.text import counted

_LEAST_CUPS = 4
"""A product that would be served in fewer cups than this is not worth cooking."""
MOST_PRODUCTS = 64
"""More products in one day teach next to nothing more, whatever the caps allow."""
_TO_SERVE_ALL = "to fill the sets and serve all that must be served"


@dataclass(frozen=True, eq=False)
class Day:
    """`size` products are cooked, which start with the `fixed` real ones (fixed, columns), and those with any control.

    `required_sets` (sets, alternatives) index the fixed products. There are `sets` in all, of which `most_sets` may
    differ.
    """

    tasters: int
    sets: int
    most_sets: int
    size: int
    fixed: Floats
    required_sets: Ints


class Kitchen:
    """The `days` of a round, and the `caps` on all their products together. Raises `InputError` if none can be met."""

    def __init__(self, spec: Spec) -> None:
        check_required(spec)
        self._spec = spec
        self.caps = [cap for cap in caps_of(spec) if cap.counts != "sets" and not cap.daily]
        check_days(spec)
        tasters = share_evenly(spec.panel.respondents, spec.lab.days)
        self._daily = _distinct(rounded(spec.rows(_daily_recipes(spec))))
        fixed, sets = self._share_must_haves()
        self._check_caps(fixed)
        self.days = [self._day(*each) for each in zip(tasters, fixed, sets, strict=True)]

    def values_in_use(self, cap: Cap, products: Floats) -> Floats:
        """The different values (values, columns) that real products have in a cap's columns.

        A reference outside the region uses up none of the settings that new products may have.
        """
        outside = self._spec.outside_reference
        if outside is not None and cap.counts == "settings":
            products = products[~matches(products, rounded(self._spec.rows([outside.recipe])))]
        return np.unique(products[:, self.columns(cap)], axis=0)

    def columns(self, cap: Cap) -> slice:
        """The columns of real products that a cap counts."""
        return cap.columns(len(self._spec.ingredients))

    def _share_must_haves(self) -> tuple[list[Floats], list[list[Floats]]]:
        """Each day's fixed products and must-have sets. Each must-have goes to the day that it leaves least full."""
        spec = self._spec
        fixed = [self._daily for _ in range(spec.lab.days)]
        sets: list[list[Floats]] = [[] for _ in fixed]
        for recipes in (*spec.required.sets, *([each] for each in spec.required.products)):
            rows = rounded(spec.rows(recipes))
            if len(rows) == 1 and matches(rows, np.vstack(fixed))[0]:
                continue
            joined = [_distinct(np.vstack([own, rows])) for own in fixed]
            day = min(range(len(fixed)), key=lambda day: (len(joined[day]), len(sets[day])))
            fixed[day] = joined[day]
            if len(rows) > 1:
                sets[day].append(rows)
        return fixed, sets

    def _check_caps(self, fixed: list[Floats]) -> None:
        spec = self._spec
        fill_a_set = max(spec.panel.alternatives - len(spec.benchmarks), len(self._daily) + 1)
        for cap in caps_of(spec):
            if cap.counts == "sets":
                continue
            least = max(map(len, fixed)) if cap.daily else len(self.values_in_use(cap, np.vstack(fixed)))
            if cap.counts == "products" or not spec.process_variables:
                least = max(least, fill_a_set)
            if cap.most < least:
                raise cap.too_low(_TO_SERVE_ALL, least)

    def _day(self, tasters: int, fixed: Floats, required: list[Floats]) -> Day:
        spec, panel = self._spec, self._spec.panel
        sets = tasters * panel.sets_each
        benchmarks = len(spec.benchmarks)
        indices = [[int(matches(fixed, row[None]).argmax()) for row in rows] for rows in required]
        required_sets = np.array(indices, int).reshape(-1, panel.alternatives)
        # Each set links at most this many more samples to those that have been compared so far.
        links = panel.alternatives - 1
        unserved = len(fixed) + benchmarks - len(np.unique(required_sets))
        least_sets = len(required_sets) + ceil(unserved / links)
        if sets < least_sets:
            least = spec.lab.days * ceil(least_sets / panel.sets_each)
            raise InputError(
                "The panel tastes too few sets to serve every must-have and benchmark. "
                f"Use at least {counted(least, 'taster')}, or give each more sets.",
                ("panel", "respondents"),
            )
        most_sets = sets
        if cap := next((each for each in caps_of(spec) if each.counts == "sets"), None):
            least = spec.lab.days * max(least_sets, panel.sets_each)
            if cap.most < least:
                raise cap.too_low(_TO_SERVE_ALL, least)
            most_sets = min(sets, cap.most // spec.lab.days)
        linked = (most_sets - len(required_sets)) * links + max(len(np.unique(required_sets)), 1)
        cups = sets * (links if spec.required.control else panel.alternatives)
        worthwhile = max(cups // _LEAST_CUPS, panel.alternatives + 1)
        size = min(wanted_products(spec), min(linked, worthwhile) - benchmarks, MOST_PRODUCTS)
        size = max(size, len(fixed), panel.alternatives - benchmarks, 1)
        return Day(tasters, sets, most_sets, size, fixed, required_sets)


def wanted_products(spec: Spec) -> int:
    """As many products a day as the lab can cook. If it does not say: two for each dimension, two
    more, and the given.
    """
    lab, daily = spec.lab, len(_daily_recipes(spec))
    if lab.products_per_day is not None:
        return lab.products_per_day
    if lab.max_products is not None:
        return max(daily + ceil((lab.max_products - daily) / lab.days), spec.panel.alternatives + 1)
    dimensions = build_model(spec).slopes.shape[1]
    return max(2 * dimensions + 2, spec.panel.alternatives + 3) + daily + len(spec.required.products)


def rounded(real: Floats) -> Floats:
    """Real products that are equal wherever a design takes them to be the same."""
    return real.round(PRODUCT_DECIMALS) + 0.0


def matches(rows: Floats, others: Floats) -> Bools:
    """Which of the rows (rows, columns) are among the others (others, columns)."""
    return np.asarray((rows[:, None] == others).all(axis=2).any(axis=1))


def _distinct(rows: Floats) -> Floats:
    return rows[np.sort(np.unique(rows, axis=0, return_index=True)[1])]


def _daily_recipes(spec: Spec) -> list[Recipe]:
    reference = spec.reference.recipe if spec.reference else None
    return [each for each in (spec.required.control, reference) if each is not None]
