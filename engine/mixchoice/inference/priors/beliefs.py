"""Priors from plain answers: "I know little" and "I have a hunch"."""

from math import log, sqrt
from typing import TypeVar

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.assumptions import DISAGREEMENT_SDS
from mixchoice.inference.priors.hunch import hill
from mixchoice.model.model import Model, build_model
from mixchoice.model.prior import weak_prior
from mixchoice.study.prior import Belief, Differences, Prior, Sureness
from mixchoice.study.spec import Spec
from mixchoice.study.tastes import Disagreement, Group, Spread, Tastes

_Holder = TypeVar("_Holder", Spec, Group)

FAVOURITE_SHARES: dict[Differences, float] = {"slight": 0.6, "clear": 0.7, "striking": 0.85}
"""The share of tasters who pick the better of two typical products."""

HUNCH_SHARES: dict[Sureness, float] = {"guess": 0.25, "fairly_sure": 0.6, "very_sure": 0.9}
"""How much of the variance of liking over the region the hunch accounts for. The rest is doubt."""

HUNCH_HOLDS = 0.7
"""The chance that a hunch is of any use, however sure its owner is. Otherwise as little is known as without it."""


_MEDIAN_GAP = 0.6745 * sqrt(2)
"""The median distance between two standard normal values."""


def follow_belief(spec: Spec) -> Spec:
    """The specification with any prior or spread that it lacks made from its plain answers. Raises `InputError`.

    A prior that did not come from the belief is kept, and the belief dropped.
    """
    tastes = spec.tastes
    if tastes and tastes.groups:
        tastes = Tastes(groups=tuple(_followed(each, spec) for each in tastes.groups))
    elif tastes and tastes.spread and tastes.spread.disagreement and not tastes.spread.terms:
        tastes = Tastes(spread=_spread(spec, tastes.spread.disagreement))
    followed = _followed(spec, spec)
    return followed if tastes == spec.tastes else followed.replace(tastes=tastes)


def _followed(holder: _Holder, spec: Spec) -> _Holder:
    belief = holder.belief
    if belief is None:
        return holder
    if holder.prior is not None:
        return holder if belief.explains(holder.prior) else holder.replace(belief=None)
    prior = belief_prior(spec, belief)
    return holder.replace(prior=prior, belief=prior and belief.replace(made=prior.digest))


def belief_prior(spec: Spec, belief: Belief) -> Prior | None:
    """The prior that the answers stand for, or None for the weak default. Raises `InputError`."""
    if belief.says_nothing:
        return None
    model = build_model(spec.replace(prior=None, tastes=None))
    size, share = model.terms.polynomial, FAVOURITE_SHARES.get(belief.differences, FAVOURITE_SHARES["clear"])
    spread = log(share / (1 - share)) / _MEDIAN_GAP
    mean: Floats = np.zeros(size)
    doubt = weak_prior(model.moments).covariance[:size, :size]
    if belief.hunch is not None:
        known = HUNCH_SHARES[belief.sureness]
        hunch = sqrt(known) * _unwhitened(model, hill(spec, model, belief.hunch)[:, None])[:size, 0]
        # Half the doubt is about where the peak lies, since a slope shifts it. The other half is about all the rest.
        if_it_holds = (1 - known) * (_random_slopes(model)[:size, :size] + doubt) / 2
        # The mean and the covariance of the blend of both cases.
        mean = HUNCH_HOLDS * hunch
        between = HUNCH_HOLDS * (1 - HUNCH_HOLDS) * np.outer(hunch, hunch)
        doubt = HUNCH_HOLDS * if_it_holds + (1 - HUNCH_HOLDS) * doubt + between
    return Prior.from_dict(
        {
            "terms": model.terms.names[:size],
            "mean": (spread * mean).tolist(),
            "covariance": (spread**2 * doubt).tolist(),
        }
    )


def _spread(spec: Spec, disagreement: Disagreement) -> Spread:
    """Each taster has an ideal recipe of their own, which shows as a slope, and their own liking of each constant."""
    model = build_model(spec.replace(prior=None, tastes=None))
    constants = np.diag(np.arange(model.terms.m) >= model.terms.polynomial)
    covariance = DISAGREEMENT_SDS[disagreement] ** 2 * (_random_slopes(model) + constants)
    return Spread(terms=model.terms.names, covariance=covariance.tolist(), disagreement=disagreement)


def _random_slopes(model: Model) -> Floats:
    """The covariance (m, m) of a slope in a random direction, whose liking has variance 1 over the region."""
    root = _unwhitened(model, model.slopes / np.linalg.norm(model.slopes))
    return root @ root.T


def _unwhitened(model: Model, whitened: Floats) -> Floats:
    """Coefficients (m, columns), without the rounding dust on terms that play no part."""
    coefficients = model.moments.inverse_root @ whitened
    coefficients[np.abs(coefficients) * np.linalg.norm(model.moments.root, axis=0)[:, None] < 1e-11] = 0
    return coefficients
