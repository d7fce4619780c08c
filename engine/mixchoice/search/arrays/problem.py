"""All that a worker needs to know about a study, as arrays."""

from copy import copy
from dataclasses import dataclass
from math import comb

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.errors import FieldPath
from mixchoice.limits import MAX_DISTINCT_SETS
from mixchoice.model import logit
from mixchoice.model.earlier import Hands, earlier_hands
from mixchoice.model.model import build_model
from mixchoice.model.task import task_of
from mixchoice.model.tasters import Tasters
from mixchoice.search.arrays.layout import Layout, keys
from mixchoice.search.arrays.measure import measure_of
from mixchoice.search.arrays.parts import Candidates, ProductPart
from mixchoice.study.design import Design, Origin
from mixchoice.study.spec import Spec

_COARSE_COUNT = 8
_COARSE_UTILITY = 0.5
_GENTLE_UTILITY = 4.0
_FIRST_BENCHMARK = 1000
_MOST_EARLIER_SHEETS = 200
_JUDGE_POINTS = 256
"""The points that stand for a spread when designs are compared: their error is much the same for all."""


@dataclass(frozen=True)
class ColumnCap:
    """At most `most` distinct values of the coded `columns`. `field` is where the study says so."""

    columns: slice
    most: int
    field: FieldPath


class Problem:
    """A specification in coded units and the whitened basis. It can be pickled.

    `caps` run from the narrowest columns to the widest. `coarse` (q + r,) marks the columns whose steps are too large
    to round to afterwards: the search stays on their grid throughout.

    A benchmark has no recipe, so it is held as a point outside the region, with every column at 1000 or more. It is
    one of the `required_products`, which never move, and each cap has a further place for it.
    """

    def __init__(self, spec: Spec) -> None:
        model = build_model(spec)
        self.terms, self.moments, self.grid = model.terms, model.moments, model.grid
        self.space, self.region = model.space, model.space.region
        self.q, self.r, self.m = self.terms.q, self.terms.r, self.terms.m
        self.criterion, self.average = spec.search.criterion, spec.search.average
        self.measure = measure_of(self.criterion, self.moments)
        self.task, self.opt_out = task_of(spec), spec.panel.opt_out
        self.tasters = Tasters(model, _JUDGE_POINTS) if spec.tastes else None
        self.alternatives, self.total_sets = spec.panel.alternatives, spec.panel.total_sets
        self.respondents = spec.panel.respondents
        self.max_sets = min(spec.lab.max_sets or MAX_DISTINCT_SETS, MAX_DISTINCT_SETS)
        self.caps = _caps(spec, self.q)

        self.benchmarks = np.add.outer(_FIRST_BENCHMARK + np.arange(len(spec.benchmarks)), np.zeros(self.q + self.r))
        self.candidates = model.space.encode(spec.rows(spec.lab.candidates))
        required = spec.required
        self.has_control = required.control is not None
        listed = [*([required.control] if required.control else []), *required.products]
        self.required_sets = np.array([model.space.encode(spec.rows(each)) for each in required.sets]).reshape(
            -1, self.alternatives, self.q + self.r
        )
        products = np.vstack([model.space.encode(spec.rows(listed)), *self.required_sets, self.benchmarks])
        self.required_products = products[np.sort(np.unique(keys(products), return_index=True)[1])]
        self.least_uses = np.ones(len(self.required_products), int)
        self.earlier = [_thinned(sheets) if spec.tastes else sheets for sheets in earlier_hands(spec, model)]

        self.prior_mean, self.prior_root = self.moments.root @ model.prior.mean, self.moments.root @ model.prior.root
        self.utility_sd = float(np.hypot(np.linalg.norm(self.prior_mean), np.linalg.norm(self.prior_root)))
        self.coarse = self._coarse_columns()

    def whitened(self, coded: Floats) -> Floats:
        """The whitened expansions (..., m) of products and benchmarks."""
        expansions = self.moments.whiten(self.terms.expand(coded))
        if len(self.benchmarks):
            numbers = self.benchmark_numbers(coded)
            expansions[numbers >= 0] = np.eye(self.m)[self.terms.polynomial + numbers[numbers >= 0]]
        return expansions

    def offered(self, sets: Floats) -> Floats:
        """The whitened expansions (..., alternatives, m) of what sets offer, with any opt-out last."""
        expansions = self.whitened(sets)
        if not self.opt_out:
            return expansions
        opt_out = np.broadcast_to(np.eye(self.m)[-1], (*sets.shape[:-2], 1, self.m))
        return np.concatenate([expansions, opt_out], axis=-2)

    def benchmark_numbers(self, coded: Floats) -> Ints:
        """Which benchmark (...) each point is. A product has a negative number."""
        return np.rint(coded[..., 0] - _FIRST_BENCHMARK).astype(int)

    def averaged(self, values: Floats) -> Floats:
        """The study's average over the last axis, which holds the draws. Anything undefined counts as infinite."""
        shares = np.full(values.shape[-1], 1 / values.shape[-1])
        with np.errstate(all="ignore"):
            mean = np.exp(np.log(values) @ shares) if self.average == "geometric" else values @ shares
        return np.where(mean > 0, mean, np.inf)

    def random_products(self, count: int, rng: np.random.Generator) -> Floats:
        """Coded products (count, q + r) on the grid, from all over the region."""
        if len(self.candidates):
            return rng.choice(self.candidates, count)
        settings = [grid.sample(count, rng) for grid in self.grid.settings]
        return np.column_stack([rng.choice(self.grid.mixtures.pool, count), *settings])

    def can_estimate(self, layout: Layout) -> bool:
        """Whether the layout, with the earlier rounds, tells all the terms apart."""
        sets = [self.offered(layout.points), *(sheets.apart()[0] for sheets in self.earlier)]
        return logit.rank(sets) == self.m

    def design(self, spec: Spec, layout: Layout, name: str, origin: Origin) -> Design:
        """A layout as a design in real units, with its sets in order and their repeats written out."""
        points = np.repeat(layout.points, layout.counts, axis=0)
        design = Design.from_points(spec, self.grid.real(points), name, origin, self.benchmark_numbers(points))
        return design.replace(sets=sorted(map(sorted, design.sets)))

    def points(self, design: Design) -> Floats:
        """A design's sets (sets, alternatives, q + r), with any control first."""
        points = np.vstack([self.space.encode(np.array(design.products)), self.benchmarks])[np.array(design.sets)]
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
    ) -> "Problem":
        """A copy with other caps, or with another panel of `total_sets` and `sets_each`."""
        other = copy(self)
        other.caps = self.caps if caps is None else caps
        other.max_sets = max_sets or self.max_sets
        if total_sets and sets_each:
            other.total_sets, other.respondents = total_sets, -(-total_sets // sets_each)
        return other

    def cap_on(self, columns: slice) -> int | None:
        return next((cap.most for cap in self.caps if cap.columns == columns), None)

    @property
    def typical_sets(self) -> int:
        """About how many different sets a good design has. With few products, it repeats the best of them."""
        sets = min(self.total_sets, self.max_sets)
        if products := self.cap_on(slice(None)) or (
            len(self.candidates) and len(self.candidates) + len(self.required_products)
        ):
            enough = max(8 * self.m, 2 * products, self.total_sets // self.respondents) + len(self.required_sets)
            return min(sets, comb(products, self.alternatives), enough)
        return sets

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


def _caps(spec: Spec, q: int) -> tuple[ColumnCap, ...]:
    stated: list[tuple[slice, int | None, FieldPath]] = [
        (slice(q + index, q + index + 1), each.max_levels, ("process_variables", index, "max_levels"))
        for index, each in enumerate(spec.process_variables)
    ]
    if spec.process_variables:
        stated.append((slice(q, None), spec.lab.max_settings, ("lab", "max_settings")))
    stated.append((slice(0, q), spec.lab.max_mixtures, ("lab", "max_mixtures")))
    stated.append((slice(None), spec.lab.max_products, ("lab", "max_products")))
    extra = len(spec.benchmarks)
    return tuple(ColumnCap(columns, most + extra, field) for columns, most, field in stated if most is not None)
