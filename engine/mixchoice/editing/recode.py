"""Restating a prior for other bounds, ranges and categories, so that it says the same about every real recipe."""

from collections.abc import Mapping

import numpy as np

from mixchoice.model.model import build_model
from mixchoice.model.prior import Normal, identified_prior
from mixchoice.model.terms import Terms, all_terms
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.prior import Prior
from mixchoice.study.spec import Spec


def recode(prior: Prior, old: Spec, recoded: Spec, sources: Mapping[str, list[int]]) -> Prior:
    """The prior of `old` in the coding of `recoded`. It is exact unless dropped terms would be needed for that."""
    before, after = build_model(old), build_model(recoded)
    coded = after.space.sample(20 * after.terms.m + 200, np.random.default_rng(0))
    real = after.space.decode(coded)
    for name, indices in sources.items():
        column = recoded.columns.index(name)
        real[:, column] = np.array(indices)[real[:, column].round().astype(int)]
    features = np.column_stack([after.whitened(coded), np.ones(len(coded))])
    solution = np.linalg.lstsq(features, before.expand_real(real))[0]
    transform = after.moments.inverse_root @ solution[:-1]
    # A constant is a liking against the region's average product, and that product has changed.
    constants = np.eye(before.terms.m)[
        [before.terms.names.index(name) for name in after.terms.names[after.terms.polynomial :]]
    ]
    transform[after.terms.polynomial :] = constants + before.moments.mean - solution[-1]
    if before.terms.names == after.terms.names and np.allclose(transform, np.eye(len(transform)), atol=1e-6):
        return prior
    normal = identified_prior(prior, before.terms)
    root = transform @ normal.root
    return Normal(transform @ normal.mean, root @ root.T).as_prior(after.terms)


def in_new_coding(old: Spec, new: Spec) -> Spec:
    """The old factors and terms, with the new bounds, ranges and categories."""
    bounds = {each.name: each for each in new.ingredients}
    same_mixture = {each.name: each.fixed for each in old.ingredients} == {
        each.name: each.fixed for each in new.ingredients
    }
    ingredients = []
    for each in old.ingredients:
        now = bounds.get(each.name)
        if each.fixed:
            ingredients.append(each)
        elif now is not None and same_mixture and _fixed_share(old) == _fixed_share(new):
            ingredients.append(now)
        else:
            # An ingredient that goes, or is now fixed, leaves the face of the simplex on which its term is 0.
            ingredients.append(each.replace(lower=now.lower if now else 0, upper=1))
    if sum(each.lower for each in ingredients) >= 1 - 1e-6:
        ingredients = list(old.ingredients)
    rules = new.constraints if same_mixture and _fixed_share(old) == _fixed_share(new) else ()
    counterparts = counterparts_of(old, new)
    variables = [_bare(counterparts.get(each.name, each)) for each in old.process_variables]
    recoded = Spec.from_dict(
        {
            "ingredients": ingredients,
            "constraints": rules,
            "process_variables": variables,
            "benchmarks": old.benchmarks,
            "model": old.model.replace(drop=()),
            "panel": old.panel,
        }
    )
    kept = Terms(old).full_names
    return recoded.replace(model=old.model.replace(drop=[name for name in all_terms(recoded) if name not in kept]))


def _fixed_share(spec: Spec) -> float:
    return sum(each.lower for each in spec.ingredients if each.fixed)


def _bare(variable: ProcessVariable) -> ProcessVariable:
    return variable.replace(step=None, levels=None, max_levels=None)


def counterparts_of(old: Spec, new: Spec) -> dict[str, ProcessVariable]:
    """By name, each new process variable that the old terms can speak of: not one with a new category."""
    variables, found = {each.name: each for each in new.process_variables}, {}
    for each in old.process_variables:
        now = variables.get(each.name)
        if now is None or bool(each.categories) != bool(now.categories):
            continue
        if set(now.categories or ()) <= set(each.categories or ()):
            found[each.name] = now
    return found


def category_sources(old: Spec, new: Spec) -> dict[str, list[int]]:
    """For each surviving variable with categories, by name, the old index of each of its new categories."""
    counterparts, found = counterparts_of(old, new), {}
    for each in old.process_variables:
        if each.categories and each.name in counterparts:
            categories = counterparts[each.name].categories or ()
            found[each.name] = [each.categories.index(name) for name in categories]
    return found
