"""Batches with another amount of an ingredient that the study fixes.

If it took several amounts in several recipes, the analysis frees it. Otherwise such a batch has a liking of its own,
near that of the recipe with the fixed amount.
"""

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.study.constraint import Constraint
from mixchoice.study.properties import rule_weights
from mixchoice.study.spec import Spec

CLEARLY_OFF = 0.1
"""A departure that ordinary weighing does not explain."""
_FEWEST_RECIPES = 3
_FEWEST_AMOUNTS = 3
"""It takes this many to show the slope and the curve that an ingredient adds to the model."""
_A_PINCH = 1e-3


def departures(spec: Spec, real: Floats) -> Floats:
    """How far (products, ingredients) real products are off in each fixed ingredient. It is 0 for the free ones.

    A departure of 1 is as large as the amount itself, or as the widest range that the study tries, whichever is less.
    Today's recipe has none, since the model gives it a liking of its own wherever it lies.
    """
    fixed = np.array([each.fixed for each in spec.ingredients])
    amounts, stated = real[:, : len(fixed)], np.array([each.upper for each in spec.ingredients])
    widest = max(each.upper - each.least for each in spec.ingredients)
    found = fixed * (amounts - stated) / np.minimum((amounts + stated) / 2 + _A_PINCH, widest)
    if spec.reference is not None:
        found[np.isclose(real, spec.rows([spec.reference.recipe]), rtol=0, atol=1e-8).all(axis=1)] = 0
    return np.asarray(found.round(6))


def with_varied_freed(spec: Spec, real: Floats) -> Spec:
    """The specification whose model suits these tasted products (products, columns). It is `spec` if that does.

    Otherwise its region holds both the study's region and the products.
    """
    real = np.unique(real, axis=0)
    freed = [_has_varied(column) for column in departures(spec, real).T]
    if not any(freed):
        return spec
    ingredients = []
    for each, amounts, is_freed in zip(spec.ingredients, real.T, freed, strict=False):
        if is_freed or not each.fixed:
            lower = each.lower if each.optional else min(each.lower, float(amounts.min()))
            each = each.replace(lower=lower, upper=max(each.upper, float(amounts.max())), step=None)
        ingredients.append(each)
    rules = [*(rule for rule in spec.mixture_rules.values() if _holds(spec, rule, real)), *spec.setting_rules.values()]
    # Terms are named by the free ingredients' places, so nothing that names them carries over.
    untied = {"model": spec.model.replace(drop=()), "prior": None, "belief": None, "tastes": None}
    wider = spec.model_copy(update={"ingredients": tuple(ingredients), "constraints": tuple(rules), **untied})
    try:
        build_model(wider)
    except InputError:
        # The model is as large as it may be, so each such batch keeps a liking of its own.
        return spec
    return wider


def _has_varied(off: Floats) -> bool:
    """For one ingredient's departures in distinct recipes (recipes,)."""
    amounts = np.unique(np.round(off / CLEARLY_OFF))
    return bool((np.abs(off) > CLEARLY_OFF).sum() >= _FEWEST_RECIPES and len(amounts) >= _FEWEST_AMOUNTS)


def _holds(spec: Spec, rule: Constraint, real: Floats) -> bool:
    weights = rule_weights(rule, spec.ingredients)
    totals, slack = real[:, : len(weights)] @ weights, 1e-6 * np.abs(weights).max()
    is_below = rule.lower is not None and totals.min() < rule.lower - slack
    is_above = rule.upper is not None and totals.max() > rule.upper + slack
    return not (is_below or is_above)
