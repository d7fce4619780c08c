"""Whether the brief has turned against a planned round's products."""

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.study.brief import Limit
from mixchoice.study.design import Design
from mixchoice.study.properties import totals
from mixchoice.study.spec import Spec
from mixchoice.study.value import folded

_TOLERANCE = 1e-9
_SAME = 1e-8


def breaks_new_limit(design: Design, spec: Spec) -> bool:
    """Whether a round that was planned within the brief, and is still untasted, has a product that `spec` rules out.

    It does not count if the planner knew that it broke that limit, as it may when hardly any recipe keeps the brief.
    A design by D or I covers the whole region whatever the brief says.
    """
    then = design.spec
    is_within_brief = then.confirm is not None or then.search.criterion == "best"
    if not is_within_brief or design.has_answers or design.origin == "imported" or then.columns != spec.columns:
        return False
    products = _chosen_products(design)
    for limit in spec.brief:
        broken = _beyond(limit, spec, products)
        if limit in then.brief:
            broken &= ~_beyond(limit, then, products)
        if broken.any():
            return True
    return False


def _chosen_products(design: Design) -> Floats:
    """The design's products (products, columns), apart from those that are served whatever the brief says."""
    spec = design.spec
    if spec.confirm is not None:
        return spec.rows(spec.confirm.products)
    given = spec.rows([recipe for field, _, recipe in spec.named_recipes() if field[0] in ("reference", "required")])
    products = np.array(design.products)
    is_given = (np.abs(products[:, None] - given) < _SAME).all(axis=2).any(axis=1)
    return np.asarray(products[~is_given])


def _beyond(limit: Limit, spec: Spec, products: Floats) -> Bools:
    """Which real products surely break a limit. One on a measurement rests on a prediction, so none surely does."""
    values = _values(limit, spec, products)
    if values is None:
        return np.zeros(len(products), bool)
    if limit.categories:
        variable = next(each for each in spec.process_variables if folded(each.name) == folded(limit.name))
        return ~np.isnan(values) & ~np.isin(values, [variable.to_setting(each) for each in limit.categories])
    if limit.relative and spec.reference is not None:
        today = _values(limit, spec, spec.rows([spec.reference.recipe]))
        assert today is not None
        limit = limit.times(float(today[0]))
    lower = -np.inf if limit.lower is None else limit.lower
    upper = np.inf if limit.upper is None else limit.upper
    return (values < lower - _TOLERANCE) | (values > upper + _TOLERANCE)


def _values(limit: Limit, spec: Spec, products: Floats) -> Floats | None:
    """What each real product has of the limited column, content or cost. A setting that it does not use is NaN."""
    columns = list(map(folded, spec.columns))
    if folded(limit.name) in columns:
        return np.where(spec.factors.used(products), products, np.nan)[:, columns.index(folded(limit.name))]
    for total in totals(spec.ingredients):
        if folded(total.name) == folded(limit.name):
            return np.asarray(products[:, spec.factors.mixture] @ total.weights)
    return None
