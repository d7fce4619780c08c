"""All that a worker needs to know about a study, as arrays."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from math import comb

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.design.caps import caps_of
from mixchoice.design.earlier_sets import earlier_hands
from mixchoice.design.optimal.arrays.benchmarks import Benchmarks
from mixchoice.design.optimal.arrays.frames import Frames
from mixchoice.design.optimal.arrays.layout import WHOLE, Layout, first_of_each, keys
from mixchoice.design.optimal.arrays.measure import measure_of
from mixchoice.design.optimal.arrays.parts import Candidates, ProductPart
from mixchoice.errors import FieldPath
from mixchoice.limits import MAX_DISTINCT_SETS
from mixchoice.model import logit
from mixchoice.model.hands import Hands
from mixchoice.model.model import Model, build_model
from mixchoice.model.task import task_of
from mixchoice.model.tasters import Tasters
from mixchoice.study.design import Design, Origin
from mixchoice.study.lab import share_evenly
from mixchoice.study.spec import Spec

_COARSE_COUNT = 8
"""A grid with fewer values than this is coarse."""
_COARSE_UTILITY = 0.5
"""So is that of a setting, if one step changes the utility by this many logits."""
_GENTLE_UTILITY = 4.0
"""A prior is gentle if the utility has no larger an sd than this over the region."""
_SETS_PER_PARAMETER = 8
_SAME = 1e-8
_MOST_EARLIER_SHEETS = 200
_JUDGE_POINTS = 256
"""The points that stand for a spread when designs are compared: their error is much the same for all."""


@dataclass(frozen=True)
class ColumnCap:
    """At most `most` distinct values of the coded `columns`, in all or if `daily` on each day.

    `field` is where the study says so. Its own figure is lower by the `spare` places that benchmarks take up.
    """

    columns: slice
    most: int
    field: FieldPath
    spare: int = 0
    daily: bool = False


class Problem:
    """A specification in coded units and the whitened basis. It can be pickled.

    `caps` run from the narrowest columns to the widest. `coarse` (q + r,) marks the columns whose steps are too large
    to round to afterwards: the search stays on their grid throughout. So it does with the settings that rules have
    `linked` (q + r,), since those cannot be rounded one at a time.

    The `required_products` never move. They include the `benchmarks`, and the `daily_products` that every day serves.
    """

    def __init__(self, spec: Spec) -> None:
        model = build_model(spec)
        self.terms, self.moments, self.grid = model.terms, model.moments, model.grid
        self.space, self.region = model.space, model.space.region
        self.q, self.r, self.m = self.terms.q, self.terms.r, self.terms.m
        self.criterion = spec.search.criterion
        self.power = 1.0 if spec.search.average == "mean" else 0.0
        self.measure = measure_of(self.criterion, self.moments)
        self.task, self.opt_out = task_of(spec), spec.panel.opt_out
        self.tasters = Tasters(model, _JUDGE_POINTS) if spec.tastes else None
        self.alternatives, self.total_sets = spec.panel.alternatives, spec.panel.total_sets
        self.respondents, self.days = spec.panel.respondents, spec.lab.days
        self.max_sets = min(spec.lab.max_sets or MAX_DISTINCT_SETS, MAX_DISTINCT_SETS)
        self.candidates = model.space.encode(spec.rows(spec.lab.candidates))
        self._hold_reference(spec, model)
        self.caps = _in_coded_columns(spec, self.q, len(self.benchmarks))

        required = spec.required
        self.has_control = required.control is not None
        listed = [*([required.control] if required.control else []), *required.products]
        sets = [model.space.encode(spec.rows(each)) for each in required.sets]
        self.required_sets = np.array(sets).reshape(-1, self.alternatives, self.q + self.r)
        products = np.vstack(
            [model.space.encode(spec.rows(listed)), *self.required_sets, self.daily_products, self.benchmarks.points]
        )
        self.required_products = products[np.sort(first_of_each(keys(products)))]
        self.earlier = [_thinned(sheets) if spec.tastes else sheets for sheets in earlier_hands(spec, model)]

        self.prior_mean, self.prior_root = self.moments.root @ model.prior.mean, self.moments.root @ model.prior.root
        self.utility_sd = float(np.hypot(np.linalg.norm(self.prior_mean), np.linalg.norm(self.prior_root)))
        self.linked: Bools = np.concatenate([np.zeros(self.q, bool), self.space.settings.linked])
        self.coarse: Bools = self._coarse_columns() | self.linked

    def _hold_reference(self, spec: Spec, model: Model) -> None:
        """Set the benchmarks and the daily products, which both depend on where any reference lies."""
        self._reference = real = spec.rows([spec.reference.recipe] if spec.reference else [])
        self.daily_products = coded = model.space.encode(real)
        names = [each.name for each in spec.benchmarks]
        expansions = model.alternatives(real[:0], names)
        is_odd = spec.outside_reference is not None or (
            len(real) > 0 and not len(self.candidates) and not np.allclose(self.grid.snap(coded), coded, 0, _SAME)
        )
        if is_odd:
            expansions = np.vstack([expansions, model.alternatives(real)])
        self.benchmarks = Benchmarks(expansions, self.q + self.r)
        if is_odd:
            self.daily_products = self.benchmarks.points[-1:]

    def whitened(self, coded: Floats) -> Floats:
        """The whitened expansions (..., m) of products and benchmarks."""
        expansions = self.moments.whiten(self.terms.expand(coded))
        self.benchmarks.put_into(expansions, coded)
        return expansions

    def offered(self, sets: Floats) -> Floats:
        """The whitened expansions (..., alternatives, m) of what sets offer, with any opt-out last."""
        expansions = self.whitened(sets)
        if not self.opt_out:
            return expansions
        opt_out = np.broadcast_to(np.eye(self.m)[-1], (*sets.shape[:-2], 1, self.m))
        return np.concatenate([expansions, opt_out], axis=-2)

    def averaged(self, values: Floats) -> Floats:
        """The power mean over the last axis, which holds the draws. Anything undefined counts as infinite."""
        shares = np.full(values.shape[-1], 1 / values.shape[-1])
        with np.errstate(all="ignore"):
            if self.power == 0:
                mean = np.exp(np.log(values) @ shares)
            elif self.power == 1:
                mean = values @ shares
            else:
                mean = (values**self.power @ shares) ** (1 / self.power)
        return np.where(mean > 0, mean, np.inf)

    def random_products(self, count: int, rng: np.random.Generator) -> Floats:
        """Coded products (count, q + r) on the grid, from all over the region."""
        if len(self.candidates):
            return rng.choice(self.candidates, count)
        return self.grid.sample(count, rng)

    def admits(self, products: Floats) -> Bools:
        """Which products (..., q + r) keep the rules that link settings, which a change to one of them may break.

        An unused setting must be at its idle value, so that equal products are equal arrays.
        """
        if len(self.candidates) or not self.linked.any():
            return np.ones(products.shape[:-1], bool)
        region, settings = self.space.settings, products[..., self.q :]
        is_idle = (np.abs(region.with_idle(settings) - settings) < _SAME).all(axis=-1)
        return np.asarray((region.contains(settings) & is_idle) | self.benchmarks.among(products))

    @cached_property
    def frames(self) -> Frames:
        return Frames.of(self.region)

    def can_estimate(self, layout: Layout) -> bool:
        """Whether the layout, with the earlier rounds, tells all the terms apart."""
        sets = [self.offered(layout.points), *(sheets.apart()[0] for sheets in self.earlier)]
        return logit.rank(sets) == self.m

    def design(self, spec: Spec, layout: Layout, name: str, origin: Origin, tasters: Ints | None = None) -> Design:
        """A layout as a design in real units, with its repeats written out.

        `tasters` (sets,) says who gets each set. If that does not matter, the sets are put in order.
        """
        points, days = np.repeat(layout.points, layout.counts, axis=0), np.repeat(layout.days, layout.counts)
        real, numbers = self.grid.real(points), self.benchmarks.numbers(points)
        is_reference = np.isin(keys(points), keys(self.daily_products))
        if is_reference.any():
            real[is_reference], numbers[is_reference] = self._reference, -1
        design = Design.from_points(spec, real, name, origin, numbers, tasters, days)
        if tasters is not None:
            return design
        in_order = sorted(zip(days.tolist(), map(sorted, design.sets), strict=True))
        cookings = design.cookings and [day for day, _ in in_order]
        return design.replace(sets=[members for _, members in in_order], cookings=cookings)

    def points(self, design: Design) -> Floats:
        """A design's sets (sets, alternatives, q + r), with any control first."""
        products = self.space.encode(np.array(design.products))
        if design.reference is not None and len(self.daily_products):
            products[design.reference] = self.daily_products[0]
        points = np.vstack([products, self.benchmarks.points])[np.array(design.sets)]
        if not self.has_control:
            return points
        control_first = np.argsort(keys(points) != keys(self.required_products[0]), axis=1, kind="stable")
        return np.take_along_axis(points, control_first[:, :, None], axis=1)

    def limited(
        self,
        *,
        caps: tuple[ColumnCap, ...] | None = None,
        max_sets: int | None = None,
        total_sets: int | None = None,
        sets_each: int | None = None,
        days: int | None = None,
    ) -> "Problem":
        """A copy with other caps or days, or with another panel of `total_sets` and `sets_each`."""
        other = copy(self)
        other.caps = self.caps if caps is None else caps
        other.max_sets = max_sets or self.max_sets
        other.days = days or self.days
        if total_sets and sets_each:
            other.total_sets, other.respondents = total_sets, -(-total_sets // sets_each)
        return other

    def with_power(self, power: float) -> "Problem":
        """A copy that averages over the draws by another power mean: 0 is the geometric mean, and 1 the plain one."""
        other = copy(self)
        other.power = power
        return other

    def cap_on(self, columns: slice) -> int | None:
        """The cap on these columns over the whole design, if there is one."""
        return next((cap.most for cap in self.caps if cap.columns == columns and not cap.daily), None)

    @property
    def daily_cap(self) -> int | None:
        return next((cap.most for cap in self.caps if cap.daily), None)

    @property
    def most_products(self) -> int | None:
        """How many different products and benchmarks the caps allow in all, if they limit that."""
        over_the_days = self.daily_cap and self.daily_cap * self.days
        return min(filter(None, [self.cap_on(WHOLE), over_the_days]), default=None)

    @property
    def sets_each(self) -> int:
        return self.total_sets // self.respondents

    @property
    def tasters_by_day(self) -> Ints:
        return np.array(share_evenly(self.respondents, self.days))

    @property
    def sets_by_day(self) -> Ints:
        sets = self.tasters_by_day * self.sets_each
        sets[0] += self.total_sets - sets.sum()
        return sets

    @property
    def days_share_sets(self) -> bool:
        """Whether a cap on sets may need a set to stay the same on all the days that serve it."""
        return self.days > 1 and self.max_sets < self.total_sets

    @property
    def typical_sets(self) -> int:
        """About how many different sets a good design has. With few products, it repeats the best of them."""
        sets = min(self.total_sets, self.max_sets)
        existing = len(self.candidates) and len(self.candidates) + len(self.required_products)
        products = self.most_products or existing
        if not products:
            return sets
        enough = max(_SETS_PER_PARAMETER * self.m, 2 * products, self.days * self.sets_each) + len(self.required_sets)
        return min(sets, comb(products, self.alternatives), enough)

    @property
    def stiffness(self) -> float:
        """1 for a gentle prior, and up to 3 for one so strong that gradient steps need that many times as long."""
        return float(np.clip(self.utility_sd / _GENTLE_UTILITY, 1, 3))

    @property
    def parts(self) -> list[ProductPart]:
        if len(self.candidates):
            return [ProductPart(slice(0, self.q + self.r), Candidates(self.candidates))]
        settings = (
            ProductPart(slice(column, column + 1), grid) for column, grid in enumerate(self.grid.settings, self.q)
        )
        return [ProductPart(slice(0, self.q), self.grid.mixtures), *settings]

    @property
    def stepped(self) -> bool:
        """Whether the study restricts any value to steps, levels, categories or existing products."""
        return self.grid.stepped or bool(len(self.candidates))

    def _coarse_columns(self) -> Bools:
        """A grid is coarse if it has few values, or if one step of a setting sways a choice."""
        if len(self.candidates):
            return np.ones(self.q + self.r, bool)
        mixtures = self.grid.mixtures
        coarse = [mixtures.stepped and mixtures.fewest_steps < _COARSE_COUNT - 1.5] * self.q
        points = self.random_products(64, np.random.default_rng(0))
        for column, grid in enumerate(self.grid.settings, self.q):
            stepped = points + 2 / (grid.count - 1) * np.eye(self.q + self.r)[column]
            change = self.whitened(stepped) - self.whitened(points)
            sway = np.sqrt(
                np.mean(np.square(change @ self.prior_mean) + np.square(change @ self.prior_root).sum(axis=1))
            )
            coarse.append(grid.categorical or (grid.stepped and (grid.count < _COARSE_COUNT or sway > _COARSE_UTILITY)))
        return np.array(coarse)


def _thinned(sheets: Hands) -> Hands:
    """Evenly spaced sheets that stand for a great many."""
    stride = -(-len(sheets.copies) // _MOST_EARLIER_SHEETS)
    copies = sheets.copies[::stride]
    return Hands(sheets.expansions[::stride], copies * sheets.copies.sum() / copies.sum(), sheets.task)


def _in_coded_columns(spec: Spec, q: int, held_as_benchmarks: int) -> tuple[ColumnCap, ...]:
    """The caps on products and their parts. The search counts benchmarks as products, so each cap gets places for them.

    A reference that is held as a benchmark is cooked all the same, so only the caps on settings spare it a place.
    """
    coded = []
    for cap in caps_of(spec):
        spare = held_as_benchmarks if cap.counts == "settings" else len(spec.benchmarks)
        if cap.counts != "sets":
            coded.append(ColumnCap(cap.columns(q), cap.most + spare, cap.field, spare, cap.daily))
    return tuple(coded)
