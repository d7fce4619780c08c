"""From the earlier rounds' answers to the prior and the tastes that a round is designed for."""

import numpy as np

from mixchoice.analysis.classical.fit import Fit, fit_tally
from mixchoice.analysis.classical.tastes import group_names, how_tasters_differ
from mixchoice.analysis.data.pooled import Pool
from mixchoice.apportion import largest_remainder
from mixchoice.model.model import build_model
from mixchoice.priors.beliefs import follow_belief
from mixchoice.priors.from_data import as_own_prior
from mixchoice.remembering import remembered
from mixchoice.study.spec import Spec
from mixchoice.study.tastes import Group, Spread, Tastes


@remembered
def informed(spec: Spec) -> Spec:
    """The specification as D and I need it, for a search or a score. Raises `InputError`.

    A prior is made from any belief that lacks one. In a later round, the prior and the tastes are then those that the
    earlier answers give.
    """
    if spec.before_answers is not None:
        return spec
    stated = follow_belief(spec) if spec.prior is None else spec
    if not any(each.carried for each in spec.earlier.choices):
        return spec if stated is spec else spec.expecting(stated.prior, stated.tastes, stated.belief)
    pool = Pool.of_earlier(stated)
    fit = fit_tally(build_model(pool.spec), pool.tally)
    return spec.expecting(as_own_prior(spec, fit.model, fit.whitened, fit.root), _tastes(stated, fit, pool))


def _tastes(spec: Spec, fit: Fit, pool: Pool) -> Tastes | None:
    """Groups that the answers do not bear out are dropped. A spread that they do not show is kept."""
    found = how_tasters_differ(fit, pool.tally, errors=True)
    if found is None or found.name == "alike" or found.roots is None:
        return spec.tastes if spec.tastes and spec.tastes.spread else None
    if found.spread is not None:
        spread = as_own_prior(spec, fit.model, np.zeros_like(fit.whitened), found.spread)
        return Tastes(spread=Spread(terms=spread.terms, covariance=spread.covariance))
    names = group_names(pool, found)
    percentages = 1 + largest_remainder(found.shares * (100 - len(found.shares)), 100 - len(found.shares))
    groups = [
        Group(name=name, share=float(percentage / 100), prior=as_own_prior(spec, fit.model, mean, root))
        for name, percentage, mean, root in zip(names, percentages, found.coefficients, found.roots, strict=True)
    ]
    return Tastes(groups=tuple(groups)) if spec.panel.sets_each >= 2 * len(groups) - 1 else None
