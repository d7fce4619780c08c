"""A specification turned into arrays."""

import threading
from collections import OrderedDict
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.errors import FieldPath, InputError
from mixchoice.model.grid import Grid
from mixchoice.model.mixture_grid import MixtureGrid
from mixchoice.model.moments import Moments
from mixchoice.model.polynomials import Linear, independent, linked_regressors, setting_values
from mixchoice.model.prior import Normal, identified_prior, identified_spread, weak_prior
from mixchoice.model.space import space_of
from mixchoice.model.step_advice import too_coarse
from mixchoice.model.terms import REFERENCE_TERM, Terms, unseen_squares
from mixchoice.study.design import Design
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.prior import Prior
from mixchoice.study.spec import Spec

_SAME_PRODUCT = 1e-7
_SAME_LIKING = 0.01
"""Two likings are the same if their difference has no larger an sd than this over the region."""


class GroupPrior(NamedTuple):
    """A group's share of the tasters, and the prior of its coefficients."""

    share: float
    prior: Normal


class Model:
    """The space, terms, moments, priors and grid of a specification. Get one from `build_model`.

    All but the terms and the space are made on first use, and may then raise `InputError`.
    """

    def __init__(self, spec: Spec) -> None:
        self._spec = spec
        self.terms = Terms(spec)
        self.space = space_of(spec)
        outside = spec.outside_reference
        self._reference = None if outside is None else self.space.encode(spec.rows([outside.recipe])[0])

    @cached_property
    def moments(self) -> Moments:
        return Moments(self.space, self.terms)

    @cached_property
    def prior(self) -> Normal:
        """The prior of the mean coefficients. With groups, it has the mean and covariance of all their priors mixed."""
        if not self.groups:
            return self._prior(self._spec.prior, ("prior",))
        mean = np.sum([share * prior.mean for share, prior in self.groups], axis=0)
        parts = [
            share * (prior.covariance + np.outer(prior.mean - mean, prior.mean - mean)) for share, prior in self.groups
        ]
        return Normal(mean, np.sum(parts, axis=0))

    @cached_property
    def spread(self) -> Normal | None:
        """How one taster's coefficients depart from the mean, if the study says that they do."""
        tastes = self._spec.tastes
        return None if tastes is None or tastes.spread is None else identified_spread(tastes.spread, self.terms)

    @cached_property
    def groups(self) -> tuple[GroupPrior, ...]:
        """The groups that the tasters fall into, if any. Their shares add up to exactly 1."""
        groups = self._spec.tastes and self._spec.tastes.groups
        if not groups:
            return ()
        priors = [self._prior(each.prior, ("tastes", "groups", index, "prior")) for index, each in enumerate(groups)]
        for first, second in combinations(range(len(groups)), 2):
            if np.linalg.norm(self.moments.root @ (priors[first].mean - priors[second].mean)) < _SAME_LIKING:
                raise InputError(
                    f"The groups {groups[first].name} and {groups[second].name} are expected to like the same, so no "
                    "design could aim to tell them apart. Give them different favourites, or make them one group.",
                    ("tastes", "groups", second),
                )
        total = sum(each.share for each in groups)
        return tuple(GroupPrior(each.share / total, prior) for each, prior in zip(groups, priors, strict=True))

    @cached_property
    def grid(self) -> Grid:
        grid = Grid(self._spec, self.space)
        if grid.mixtures.stepped and not self._fine_enough(grid.mixtures):
            raise too_coarse(self._spec, self.space.region, self._fine_enough)
        return grid

    def is_reference(self, coded: Floats) -> Bools:
        """Which coded products (..., q + r) are a reference that lies outside the region.

        It is cooked like any product, but the polynomial says nothing of it: its liking is a constant of its own.
        """
        if self._reference is None:
            return np.zeros(coded.shape[:-1], bool)
        return np.asarray((np.abs(coded - self._reference) < _SAME_PRODUCT).all(axis=-1))

    def expand(self, coded: Floats) -> Floats:
        """The model expansion f (..., m) of coded products (..., q + r)."""
        expansions = self.terms.expand(coded)
        if self._reference is not None:
            own = np.eye(self.terms.m)[self.terms.names.index(REFERENCE_TERM)]
            expansions[self.is_reference(coded)] = self.moments.mean + own
        return expansions

    def expand_real(self, real: Floats) -> Floats:
        """The model expansion f (..., m) of real products (..., columns)."""
        return self.expand(self.space.encode(real))

    def whitened(self, coded: Floats) -> Floats:
        """The whitened expansion (..., m) of coded products (..., q + r)."""
        return self.moments.whiten(self.expand(coded))

    def standard_coordinates(self, coded: Floats) -> Floats:
        """Linear coordinates (..., dimensions) of coded products, with mean 0 and unit covariance over the region.

        The mixture's come first. A number has one, and a variable with categories one fewer than it has of them, unless
        the rules take some away. `standard_variables` says which belong to which.
        """
        region, settings = self.space.settings, coded[..., self.space.q :]
        # Whitening is triangular and the linear terms come first, so those mix only with each other.
        parts = [self.moments.whiten(self.terms.expand(coded))[..., : self.terms.linear]]
        for column in np.flatnonzero(~region.linked):
            setting, count = settings[..., column], region.categories[column]
            if count:
                corners = np.sqrt(count) * np.linalg.qr(np.eye(count) - 1 / count)[0][:, :-1]
                parts.append(corners[np.rint((setting + 1) / 2 * (count - 1)).astype(int)])
            else:
                parts.append(np.sqrt(3) * setting[..., None])
        if region.linked.any():
            regressors, mean, whitening = self._linked
            parts.append((setting_values(region, settings, regressors) - mean) @ whitening)
        return np.concatenate(parts, axis=-1)

    @property
    def standard_variables(self) -> Ints:
        """The process variable that each standard coordinate after the mixture's stands for."""
        region = self.space.settings
        free = np.flatnonzero(~region.linked)
        linked = [each.column for each in self._linked[0]] if region.linked.any() else []
        return np.array([*np.repeat(free, np.maximum(region.categories[free] - 1, 1)), *linked], int)

    @cached_property
    def _linked(self) -> tuple[list[Linear], Floats, Floats]:
        """The linear regressors of the linked settings that vary independently, their mean, and what whitens them."""
        region = self.space.settings
        regressors, (nodes, weights) = linked_regressors(region), region.quadrature()
        values = setting_values(region, nodes, regressors)
        kept = [place - 1 for place in independent(np.vstack([np.ones(len(nodes)), values.T]))[1:]]
        mean = weights @ values[:, kept]
        centred = values[:, kept] - mean
        root = np.linalg.cholesky((centred.T * weights) @ centred)
        return [regressors[place] for place in kept], mean, np.linalg.inv(root).T

    @cached_property
    def slopes(self) -> Floats:
        """The whitened coefficients (m, dimensions) of a unit slope along each standard coordinate."""
        coded = self.space.sample(4000, np.random.default_rng(0))
        return self.nearest_polynomial(coded, self.standard_coordinates(coded))

    def nearest_polynomial(self, coded: Floats, likings: Floats) -> Floats:
        """The whitened coefficients (m, ...) that come nearest to likings (products, ...) at coded products."""
        return np.linalg.lstsq(np.column_stack([self.whitened(coded), np.ones(len(coded))]), likings)[0][:-1]

    def alternatives(self, real: Floats, constants: Sequence[str] = ()) -> Floats:
        """The whitened expansions (products + constants, m) of real products (products, columns) and constants."""
        places = [self.terms.polynomial + self.terms.constants.index(name) for name in constants]
        return np.vstack([self.moments.whiten(self.expand_real(real)), np.eye(self.terms.m)[places]])

    def offered(self, design: Design, sets: Ints) -> Floats:
        """The whitened expansions (..., alternatives, m) in sets of a design's samples, with any opt-out last."""
        benchmarks = [each.name for each in design.spec.benchmarks]
        if OPT_OUT not in self.terms.constants:
            return self.alternatives(np.array(design.products), benchmarks)[sets]
        with_opt_out = np.concatenate([sets, np.full((*sets.shape[:-1], 1), design.samples)], axis=-1)
        return self.alternatives(np.array(design.products), [*benchmarks, OPT_OUT])[with_opt_out]

    def _prior(self, prior: Prior | None, field: FieldPath) -> Normal:
        return weak_prior(self.moments) if prior is None else identified_prior(prior, self.terms, field)

    def _fine_enough(self, grid: MixtureGrid) -> bool:
        """Whether the grid's mixtures, with any settings, tell all the terms apart."""
        if not len(grid.pool):
            return False
        rng = np.random.default_rng(0)
        mixtures = np.tile(grid.pool, (-(-20 * self.terms.m // len(grid.pool)), 1))
        expansions = self.whitened(
            np.hstack([mixtures, self.space.settings.place(rng.random((len(mixtures), self.space.r)))])
        )
        return int(np.linalg.matrix_rank(expansions - expansions[0], rtol=1e-6)) == self.terms.polynomial


_PARTS = {
    "ingredients",
    "constraints",
    "choose",
    "process_variables",
    "forbidden",
    "reference",
    "model",
    "prior",
    "tastes",
}
_recent: OrderedDict[tuple[object, ...], Model] = OrderedDict()
_lock = threading.Lock()


def build_model(spec: Spec) -> Model:
    """The specification's model. The last few are remembered, as a large region is slow to work out.

    Raises `InputError` for a region that is empty or flat, or for terms that cannot be.
    """
    weighing = spec.lab.proportion_step, spec.lab.balance
    key = spec.model_dump_json(include=_PARTS), weighing, spec.constants, unseen_squares(spec)
    model = _recent.get(key) or Model(spec)
    with _lock:
        _recent[key] = model
        _recent.move_to_end(key)
        while len(_recent) > 8:
            _recent.popitem(last=False)
    return model
