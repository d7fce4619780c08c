"""A specification turned into arrays."""

import threading
from collections import OrderedDict
from functools import cached_property

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.model.grid import Grid, MixtureGrid, round_steps
from mixchoice.model.moments import Moments
from mixchoice.model.prior import Normal, identified_prior
from mixchoice.model.space import Space
from mixchoice.model.terms import Terms
from mixchoice.study.spec import Spec
from mixchoice.text import percent


class Model:
    """The space, terms, moments, prior and grid of a specification. Get one from `build_model`.

    The last three are made on first use, and may then raise `InputError`.
    """

    def __init__(self, spec: Spec) -> None:
        self._spec = spec
        self.terms = Terms(spec)
        self.space = Space(spec)

    @cached_property
    def moments(self) -> Moments:
        return Moments(self.space, self.terms)

    @cached_property
    def prior(self) -> Normal:
        return identified_prior(self._spec.prior, self.terms)

    @cached_property
    def grid(self) -> Grid:
        grid = Grid(self._spec, self.space)
        if grid.mixtures.stepped and not self._fine_enough(grid.mixtures):
            step = grid.mixtures.step
            finer = (each for each in round_steps(step) if self._fine_enough(MixtureGrid(self.space.region, each)))
            working = next(finer, None)
            cause = "too few recipes for this model" if len(grid.mixtures.pool) else "no recipe"
            raise InputError(
                f"Steps of {percent(step)} leave {cause} within the bounds that add{'s' * (cause == 'no recipe')} up "
                f"to exactly 100 %. {f'A step of {percent(working)} works.' if working else 'Leave the step out.'}",
                ("lab", "proportion_step"),
            )
        return grid

    def expand_real(self, real: Floats) -> Floats:
        """The model expansion f (..., m) of real products (..., columns)."""
        return self.terms.expand(self.space.encode(real))

    def whitened(self, coded: Floats) -> Floats:
        """The whitened expansion (..., m) of coded products (..., q + r)."""
        return self.moments.whiten(self.terms.expand(coded))

    def _fine_enough(self, grid: MixtureGrid) -> bool:
        """Whether the grid's mixtures, with any settings, tell all the terms apart."""
        if not len(grid.pool):
            return False
        rng = np.random.default_rng(0)
        mixtures = np.tile(grid.pool, (-(-20 * self.terms.m // len(grid.pool)), 1))
        expansions = self.whitened(np.hstack([mixtures, rng.uniform(-1, 1, (len(mixtures), self.space.r))]))
        return int(np.linalg.matrix_rank(expansions - expansions[0], rtol=1e-6)) == self.terms.m


_PARTS = {"ingredients", "constraints", "process_variables", "model", "prior"}
_recent: OrderedDict[tuple[str, float | None], Model] = OrderedDict()
_lock = threading.Lock()


def build_model(spec: Spec) -> Model:
    """The specification's model. The last few are remembered, as a large region is slow to work out.

    Raises `InputError` for a region that is empty or flat, or for terms that cannot be.
    """
    key = spec.model_dump_json(include=_PARTS), spec.lab.proportion_step
    model = _recent.get(key) or Model(spec)
    with _lock:
        _recent[key] = model
        _recent.move_to_end(key)
        while len(_recent) > 8:
            _recent.popitem(last=False)
    return model
