"""What a prior implies, in terms that anyone can judge."""

from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.posterior.basis import Basis
from mixchoice.model.climb import coded_ranges
from mixchoice.model.logit import probabilities
from mixchoice.model.model import Model, build_model
from mixchoice.recipe.best import Optimiser
from mixchoice.study.spec import Spec

FOREGONE = 0.9
"""A choice is foregone if at least this share of the tasters pick the same product."""

_PAIRS = 8000
_EXAMPLES = 12


@dataclass(frozen=True, eq=False)
class PriorSummary:
    """`favourite_shares` (pairs,) holds the better product's chance in random pairs, each under its own draw.

    `expected` (m,) is the prior's mean and `examples` (examples, m) are draws, all in the whitened basis. `best` is the
    real product (columns,) that the mean likes best, or None if the mean likes all the same.
    """

    model: Model
    expected: Floats
    examples: Floats
    best: Floats | None
    favourite_shares: Floats

    @property
    def typical_share(self) -> float:
        """The median share of tasters who pick the better of two products."""
        return float(np.median(self.favourite_shares))

    @property
    def foregone(self) -> float:
        """The fraction of the pairs whose outcome is foregone."""
        return float(np.mean(self.favourite_shares >= FOREGONE))

    @property
    def mostly_foregone(self) -> bool:
        return self.foregone > 0.5

    def peaks_at(self, real: Floats) -> bool:
        """Whether the expected best is this real product (columns,), to 2 % of each variable's range."""
        if self.best is None:
            return False
        space = self.model.space
        return bool((np.abs(space.encode(real) - space.encode(self.best)) <= 0.02 * coded_ranges(space)).all())

    def liking(self, real: Floats, example: int | None = None) -> Floats:
        """The expected utility (...) of real products (..., columns) against the average product, or an example's."""
        coefficients = self.expected if example is None else self.examples[example]
        return self.model.moments.whiten(self.model.expand_real(real)) @ coefficients


def summarise_prior(spec: Spec) -> PriorSummary:
    """The same specification always gives the same summary. Raises `InputError`."""
    # The lab's steps are asked for after the prior, and a fault in them is not the prior's.
    model = build_model(spec.replace(lab={}))
    prior, whiten = model.prior, model.moments.root
    rng = np.random.default_rng(0)
    expected = whiten @ prior.mean
    draws = expected + rng.standard_normal((_PAIRS, model.terms.m)) @ (whiten @ prior.root).T
    pairs = model.whitened(model.space.sample(2 * _PAIRS, rng)).reshape(_PAIRS, 2, -1)
    shares = probabilities(np.einsum("pam,pm->pa", pairs, draws)).max(axis=1)
    return PriorSummary(model, expected, draws[: 0 if prior.is_point else _EXAMPLES], _best(model, expected), shares)


def group_favourites(spec: Spec) -> list[Floats | None]:
    """The real product (columns,) that each group is expected to like best, if any. Raises `InputError`."""
    model = build_model(spec.replace(lab={}))
    return [_best(model, model.moments.root @ each.prior.mean) for each in model.groups]


def _best(model: Model, liking: Floats) -> Floats | None:
    return Optimiser(Basis(model)).best(liking) if np.linalg.norm(liking[: model.terms.polynomial]) > 1e-6 else None
