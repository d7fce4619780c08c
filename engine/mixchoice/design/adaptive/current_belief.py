"""What is believed about liking before a round, as draws."""

from typing import Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.likelihood.interface import taste_departures
from mixchoice.inference.posterior.inference import posterior_of_spec
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.inference.priors.beliefs import follow_belief
from mixchoice.study.spec import Spec

_DRAWS = 1000


class CurrentBelief:
    """Some of a posterior's draws, in random order, with all that a plan needs of them.

    `constants` (constants, draws) are the likings of the specification's benchmarks, and then of any opt-out.
    """

    def __init__(self, spec: Spec, posterior: Posterior) -> None:
        self._spec, self._basis, self.batch_sd = spec, posterior.basis, posterior.batch_sd
        rng = np.random.default_rng(0)
        chosen = rng.permutation(len(posterior.coefficients))[:_DRAWS]
        self._coefficients = posterior.coefficients[chosen].T
        self._spreads = posterior.spreads[chosen]
        self.constants = self.of_constants(spec.without_recipe)

    @classmethod
    def of(cls, spec: Spec) -> Self:
        """After the specification's earlier answers, or else by its prior. Raises `InputError`."""
        return cls(spec, posterior_of_spec(follow_belief(spec.with_stated_prior())))

    def likings(self, real: Floats) -> Floats:
        """Draws (products, draws) for real products (products, columns). Single precision halves the work on them."""
        return np.asarray(self._basis.of(real) @ self._coefficients, np.float32)

    def of_constants(self, names: tuple[str, ...]) -> Floats:
        """Draws (constants, draws) for named constants."""
        return self._basis.of(self._spec.rows([]), names) @ self._coefficients

    def rivals(self) -> Floats:
        """Draws (rivals, draws) for what the best is told against: the benchmarks, the reference and the control."""
        spec = self._spec
        recipes = [spec.reference.recipe] if spec.reference else []
        recipes += [spec.required.control] if spec.required.control else []
        return np.vstack([self.constants[: len(spec.benchmarks)], self.likings(spec.rows(recipes))])

    def departures(self, real: Floats, count: int) -> Floats:
        """How one taster departs from each of the first `count` draws (products + constants, count)."""
        steps = taste_departures(self._basis.model, real, self._spec.without_recipe)
        tasters = np.random.default_rng(0).standard_normal((steps.shape[1], count))
        return steps @ tasters * self._spreads[:count]
