"""The products that a round is chosen from."""

from functools import lru_cache

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.design.adaptive.kitchen import rounded
from mixchoice.model.allowed import Allowed
from mixchoice.model.model import Model, build_model
from mixchoice.recipe.best import outer_settings
from mixchoice.study.spec import Spec

_SIZE = 2000
_OUTER_SHARE = 0.4
"""The best often lies on a bound, where a uniform sample has no products."""
_OUTWARD = 1.5
_EVEN_CHANCE = 0.5
"""A recipe is worth tasting if it is as likely as not to keep a limit on a measurement."""
_FEWEST = 60
_BLENDINGS = 3
_FIRMNESS = 1e6


class Repertoire:
    """Different real `products` (products, columns) that may be served: the existing ones, or some on the lab's grid.

    They keep to the brief. If too few do, they are those that come nearest.
    """

    def __init__(self, spec: Spec, size: int = _SIZE) -> None:
        self._model, self._allowed = build_model(spec), Allowed(spec, _EVEN_CHANCE)
        if self._allowed.has_list:
            listed = np.unique(rounded(self._allowed.existing), axis=0)
            self.products = self._within_brief(listed, spec.panel.alternatives + 1)
            return
        self.products = self._within_brief(_on_grid(self._model, size), _FEWEST)
        rng = np.random.default_rng(0)
        for _ in range(_BLENDINGS if self._allowed.conditions else 0):
            if len(self.products) < size / 2:
                more = np.vstack([self.products, self._blends(size, rng)])
                self.products = self._within_brief(np.unique(more, axis=0), _FEWEST)

    def admits(self, real: Floats) -> Bools:
        """Which other products (products, columns) on the grid do as well by the brief as the repertoire's."""
        return self._allowed.in_region(real) & (self._shortfall(real) <= self._most_shortfall)

    def _shortfall(self, real: Floats) -> Floats:
        """A limit on a measurement gives way first, since the prediction behind it may be wrong."""
        exact = self._allowed.under(each for each in self._allowed.conditions if each.exact)
        return self._allowed.shortfall(real) + _FIRMNESS * exact.shortfall(real)

    def _within_brief(self, real: Floats, fewest: int) -> Floats:
        shortfalls = self._shortfall(real)
        self._most_shortfall = np.sort(shortfalls)[:fewest].max(initial=0)
        return np.asarray(real[shortfalls <= self._most_shortfall])

    def _blends(self, count: int, rng: np.random.Generator) -> Floats:
        """More products (count, columns) on lines through two of the repertoire's, to fill in a narrow brief."""
        space = self._model.space
        first, second = rng.choice(space.encode(self.products), (2, count))
        coded = first + rng.uniform(-1, 1, (count, 1)) * (second - first)
        # Each stays in the piece of its first end. The nearest piece would mostly have the ingredients of both.
        coded[:, : space.q] = space.region.pulled_in(coded[:, : space.q], space.region.piece_of(first[:, : space.q]))
        return _weighable(self._model, coded)


@lru_cache(maxsize=4)
def _on_grid(model: Model, size: int) -> Floats:
    space, rng = model.space, np.random.default_rng(0)
    coded = space.sample(size, rng)
    outer = round(_OUTER_SHARE * size)
    mixtures, region = coded[:outer, : space.q], space.region
    pieces = region.piece_of(mixtures)
    centres = np.array([piece.centre for piece in region.pieces])[pieces]
    mixtures = region.pulled_in(centres + _OUTWARD * (mixtures - centres), pieces)
    coded[:outer] = np.hstack([mixtures, outer_settings(space, outer, rng)])
    return rng.permutation(np.unique(_weighable(model, coded), axis=0))


def _weighable(model: Model, coded: Floats) -> Floats:
    return rounded(model.grid.real(model.grid.snap(coded)))
