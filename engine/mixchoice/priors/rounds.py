"""From one round's answers to the next round's specification."""

import numpy as np

from mixchoice.analysis.classical.fit import Fit, fit_tally
from mixchoice.analysis.classical.tastes import group_names, how_tasters_differ
from mixchoice.analysis.data.pooled import Pool
from mixchoice.apportion import largest_remainder
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.priors.from_data import as_own_prior
from mixchoice.study.observations import Choices, Rounds
from mixchoice.study.panel import Panel
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.study.tastes import Group, Spread, Tastes


def carried_forward(study: Study) -> Study:
    """A copy whose prior and tastes are the fit of all its choices, and whose `earlier` holds those choices.

    All are worked out afresh from the original answers and the original prior, so planning twice changes nothing.
    Raises `InputError`.
    """
    given = [each for each in study.earlier.choices if not each.carried]
    pool = Pool.of(study)
    if not pool.sources:
        raise InputError("The next round builds on choices, and the study has none. Type in or import some first.")
    fit = fit_tally(build_model(pool.spec), pool.tally)
    earlier = study.earlier.replace(choices=given)
    # The last plan's copies came after the products that were given, and go.
    count = max((index + 1 for each in given for index in each.products if index < len(earlier.products)), default=0)
    shift = len(earlier.products) - count
    given = [each.replace(products=[index - shift * (index >= count) for index in each.products]) for each in given]
    earlier = Choices(
        products=earlier.products[:count], constants=earlier.constants if given else (), choices=tuple(given)
    )
    carried = pool.choices(pool.sources[any(each.answered for each in given) :], carried=True)
    rounds = study.rounds or Rounds(original_prior=study.prior)
    panel = usual_panel(study)
    spec = study.spec.replace(panel=panel, focus=None, confirm=None)
    return study.replace(
        prior=as_own_prior(spec, fit.model, fit.whitened, fit.root),
        belief=None,
        tastes=_tastes(spec, fit, pool),
        panel=panel,
        earlier=earlier.joined(carried),
        rounds=rounds.replace(panel=None),
        focus=None,
        confirm=None,
    )


def usual_panel(study: Study) -> Panel:
    """The study's panel, or the one that a head-to-head has taken the place of."""
    return Panel.from_dict(study.rounds.panel) if study.confirm and study.rounds and study.rounds.panel else study.panel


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
