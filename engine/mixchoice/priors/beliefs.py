"""Priors from plain answers: "I know little" and "I have a hunch"."""

from math import log, sqrt

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.model import Model, build_model
from mixchoice.model.prior import Normal, weak_prior
from mixchoice.priors.hunch import complete_hunch, hill
from mixchoice.study.prior import Belief, Differences, Prior, Sureness
from mixchoice.study.spec import Spec

FAVOURITE_SHARES: dict[Differences, float] = {"slight": 0.6, "clear": 0.7, "striking": 0.85}
"""The share of tasters who pick the better of two typical products."""

HUNCH_SHARES: dict[Sureness, float] = {"guess": 0.25, "fairly_sure": 0.6, "very_sure": 0.9}
"""How much of the variance of liking over the region the hunch accounts for. The rest is doubt."""

_MEDIAN_GAP = 0.6745 * sqrt(2)
"""The median distance between two standard normal values."""


def follow_belief(spec: Spec) -> Spec:
    """The specification with its prior made from its belief, for its present region and model.

    One with no belief is returned as it is. A prior that did not come from the belief is kept, and the belief dropped.
    Raises `InputError`.
    """
    belief, old = spec.belief, spec.prior
    if belief is None:
        return spec
    if not belief.explains(old):
        return spec.replace(belief=None)
    new = belief_prior(spec, belief)
    # Another machine rounds differently, and that must not mark the study's designs as outdated.
    if old is not None and new is not None and _alike(old, new):
        return spec
    return spec.replace(prior=new, belief=new and belief.replace(made=new.digest))


def belief_prior(spec: Spec, belief: Belief) -> Prior | None:
    """The prior that the answers stand for, or None for the weak default. Raises `InputError`."""
    if belief.hunch is None and belief.differences == "unknown":
        return None
    model = build_model(spec.replace(prior=None))
    share = FAVOURITE_SHARES.get(belief.differences, FAVOURITE_SHARES["clear"])
    spread = log(share / (1 - share)) / _MEDIAN_GAP
    weak = weak_prior(model.moments)
    if belief.hunch is None:
        return Normal(weak.mean, weak.covariance * spread**2).as_prior(model.terms)

    peak = model.space.encode(spec.rows([complete_hunch(spec, belief.hunch)])[0])
    shape, slopes = hill(model, peak)
    known = HUNCH_SHARES[belief.sureness]
    # Half the doubt is about where the peak lies, since a slope shifts it. The other half is about all the rest.
    doubt = (slopes @ slopes.T / _variance(model, slopes) + weak.covariance / _variance(model, weak.root)) / 2
    return Prior.from_dict(
        {
            "terms": model.terms.names,
            "mean": (shape * spread * sqrt(known)).tolist(),
            "covariance": (doubt * spread**2 * (1 - known)).tolist(),
        }
    )


def _variance(model: Model, root: Floats) -> float:
    """The expected variance of liking over the region, for coefficients with mean 0 and covariance root rootᵀ."""
    return float(np.square(model.moments.root @ root).sum())


def _alike(first: Prior, second: Prior) -> bool:
    if first.terms != second.terms or (first.sd is None) != (second.sd is None):
        return False
    parts = ((first.mean, second.mean), (first.sd or first.covariance, second.sd or second.covariance))
    return all(np.abs(np.subtract(old or 0, new or 0)).max() <= 1e-7 * np.abs(old or 0).max() for old, new in parts)
