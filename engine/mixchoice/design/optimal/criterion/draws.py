"""The streams of prior draws that a search uses."""

from collections.abc import Iterator

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.objective import Objective
from mixchoice.model.prior import Seed, sobol_normals

_BLOCK = 4096


class Stream:
    """An endless supply of draws: one block of scrambled Sobol normals, turned by a new random rotation each time.

    A rotated standard normal is still one, and still evenly spread. So a worker can make millions of draws from a block
    that is small enough to send with every task.
    """

    def __init__(self, problem: Problem, seed: Seed) -> None:
        self._problem = problem
        self._is_point = not problem.prior_root.any()
        self._block = np.zeros((1, problem.m)) if self._is_point else sobol_normals(_BLOCK, problem.m, seed)

    def group_draws(self, count: int, rng: np.random.Generator) -> Floats:
        """New draws (count, groups, m) for tasters who differ. Each group has a rotation of its own."""
        tasters = self._problem.tasters
        assert tasters is not None
        rotations = _rotations(len(tasters.shares), self._problem.m, rng)
        blocks = [rng.permutation(np.resize(self._block, (count, self._problem.m))) @ each for each in rotations]
        return tasters.from_normals(np.hstack(blocks))

    def objectives(self, problem: Problem, count: int, rng: np.random.Generator) -> Iterator[Objective]:
        """The criterion on `count` new draws, time after time. `count` is a power of two."""
        while True:
            draws = self.draws(max(count, _BLOCK), rng)
            for start in range(0, len(draws), count):
                yield Objective(problem, draws[start : start + count])

    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        """New whitened draws (count, m). A point prior gives its mean alone."""
        problem = self._problem
        rotations = _rotations(1 if self._is_point else -(-count // _BLOCK), problem.m, rng)
        return (
            problem.prior_mean
            + (self._block[:count] @ (rotations @ problem.prior_root.T)).reshape(-1, problem.m)[:count]
        )


def _rotations(count: int, m: int, rng: np.random.Generator) -> Floats:
    """Uniformly random orthogonal matrices (count, m, m)."""
    rotations, triangles = np.linalg.qr(rng.standard_normal((count, m, m)))
    return np.asarray(rotations * np.sign(np.einsum("nii->ni", triangles))[:, None])
