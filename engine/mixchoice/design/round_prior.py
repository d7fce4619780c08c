"""From the earlier rounds' answers to the prior and the tastes that a round by D or I is designed for."""

import numpy as np

from mixchoice.apportion import largest_remainder
from mixchoice.cache import cached_by_value
from mixchoice.inference.posterior.inference import posterior_of_spec
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.inference.priors.beliefs import follow_belief
from mixchoice.inference.priors.from_data import as_own_prior
from mixchoice.inference.record.gathering import EARLIER
from mixchoice.inference.record.record import record_before
from mixchoice.recipe.groups import group_names
from mixchoice.study.prior import Prior
from mixchoice.study.spec import Spec
from mixchoice.study.tastes import Group, Spread, Tastes

_REGION_POINTS = 2000
_NEGLIGIBLE = 0.02
"""Each direction of a spread slows the search, so those with less than this share of the largest variance go."""


@cached_by_value
def informed(spec: Spec) -> Spec:
    """The specification as D and I need it, for a search or a score. Raises `InputError`.

    A prior is made from any belief that lacks one. In a later round, the prior and the tastes are then those of the
    posterior after the earlier answers.
    """
    if spec.before_answers is not None:
        return spec
    stated = follow_belief(spec)
    if all(each is EARLIER for each in record_before(spec).sources):
        return spec if stated == spec else spec.expecting(stated.prior, stated.tastes, stated.belief)
    posterior = posterior_of_spec(stated)
    return spec.expecting(_as_prior(spec, posterior), _tastes(stated, posterior))


def _as_prior(spec: Spec, posterior: Posterior) -> Prior:
    """The normal prior of the polynomial that comes nearest to each draw."""
    basis, model = posterior.basis, posterior.basis.model
    coded = model.space.sample(_REGION_POINTS, np.random.default_rng(0))
    to_polynomial = model.nearest_polynomial(coded, basis.at(coded))
    to_polynomial[:, : basis.m] = np.eye(basis.m)
    return as_own_prior(spec, model, to_polynomial @ posterior.mean, to_polynomial @ posterior.root)


def _tastes(spec: Spec, posterior: Posterior) -> Tastes | None:
    """Groups that the answers do not bear out are dropped. A spread that they do not show is kept."""
    if posterior.tastes == "alike":
        return spec.tastes if spec.tastes and spec.tastes.spread else None
    found = posterior.groups()
    # With fewer sets than this, one taster's answers cannot show their group.
    if not found or spec.panel.sets_each < 2 * len(found) - 1:
        return Tastes(spread=_spread(spec, posterior))
    shares = np.array([sizes.mean() for sizes, _ in found])
    percentages = 1 + largest_remainder(shares * (100 - len(found)), 100 - len(found))
    names = group_names(record_before(spec), found)
    return Tastes(
        groups=tuple(
            Group(name=name, share=float(percentage / 100), prior=_as_prior(spec, own))
            for name, percentage, (_, own) in zip(names, percentages, found, strict=True)
        )
    )


def _spread(spec: Spec, posterior: Posterior) -> Spread:
    model = posterior.basis.model
    sizes, axes = np.linalg.eigh(posterior.taste_covariance())
    root = (axes * np.sqrt(sizes.clip(min=0)))[:, sizes > _NEGLIGIBLE * sizes[-1]]
    spread = as_own_prior(spec, model, np.zeros(len(root)), root)
    return Spread(terms=spread.terms, covariance=spread.covariance)
