"""Kinds of recipe: the jump in liking where an ingredient comes in, and pairs that were never tasted together."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.assumptions import JOINT_JUMP, OVERLAP_MEAN, OVERLAP_SD
from mixchoice.model.model import Model

_MOST_JOINT_JUMPS = 15
_FEWEST_APART = 3
"""Two ingredients were kept apart, and did not just happen to miss each other, if each was in this many recipes."""
_A_TRACE = 0.02
"""An ingredient counts as absent up to this share of its most."""


class Jumps:
    """A step of 1 where each ingredient with a least amount comes in, and a smaller one for each pair of them.

    The first pinch of chilli can do more than all the rest. Each of the `size` functions has mean 0 over the region.
    """

    def __init__(self, model: Model) -> None:
        self._region = region = model.space.region
        least = region.piece_reach[:, 0].min(axis=0, where=region.present, initial=1)
        self._jumping = np.array([index for index in region.switches if 0 < least[index] < 1], int)
        self._thresholds = least[self._jumping] / 2
        present = region.present[:, self._jumping]
        self._shares = present.mean(axis=0)
        self._pairs = np.array(list(combinations(range(len(self._jumping)), 2)), int).reshape(-1, 2)
        if len(self._pairs) > _MOST_JOINT_JUMPS:
            self._pairs = self._pairs[:0]
        self._means = self._steps(present - self._shares).mean(axis=0)
        self.size = len(self._means)

    def at(self, coded: Floats) -> Floats:
        """The functions' values (..., size) at coded products (..., q + r)."""
        amounts = self._region.to_true(coded[..., : self._region.q])[..., self._jumping]
        return self._steps((amounts > self._thresholds) - self._shares) - self._means

    def _steps(self, centred: Floats) -> Floats:
        return np.concatenate([centred, JOINT_JUMP * centred[..., self._pairs].prod(axis=-1)], axis=-1)


class UntastedPairs:
    """The `pairs` (size, 2) of ingredients that the region lets meet, but that the tasted products kept apart.

    A hill would add up what each does alone. If they do one job, as sugar and honey do, that is far too hopeful, and no
    answer can show it. So each pair has a function of its own, the product of its amounts, which is 0 where they do not
    meet.
    """

    def __init__(self, model: Model, tasted: Floats) -> None:
        self._model, region = model, model.space.region
        self._sample = model.space.sample(500, np.random.default_rng(0))
        amounts, traces = region.to_true(self._sample[:, : region.q]), _A_TRACE * region.reach[1]
        possible = (amounts > traces).astype(int)
        present = (np.unique(tasted[:, : len(traces)], axis=0) > traces).astype(int)
        often = present.sum(axis=0) >= _FEWEST_APART
        apart = (present.T @ present == 0) & (possible.T @ possible > 0) & np.outer(often, often)
        self.pairs = np.argwhere(np.triu(apart))
        self._sds = amounts.std(axis=0)[self.pairs].prod(axis=1)
        self.size = len(self.pairs)

    def at(self, coded: Floats) -> Floats:
        """The functions' values (..., size) at coded products (..., q + r)."""
        region = self._model.space.region
        return np.asarray(region.to_true(coded[..., : region.q])[..., self.pairs].prod(axis=-1) / self._sds)

    def draws(self, likings: Callable[[Floats], Floats], rng: np.random.Generator) -> Floats:
        """Their coefficients (draws, size), to suit draws (draws, products) of the `likings` of coded products."""
        dimensions = self._model.slopes.shape[1]
        # A round hill with an sd of 1 falls by about 1 / √(2d) times the square of each of its d standard coordinates.
        curvatures = likings(self._sample).std(axis=1, keepdims=True) / np.sqrt(2 * dimensions)
        return np.asarray(-2 * curvatures * rng.normal(OVERLAP_MEAN, OVERLAP_SD, (len(curvatures), self.size)))
