"""Carrying what was said about one specification over to another with other ingredients, variables or terms.

Throughout, `names` maps the old name of each surviving ingredient and process variable to its new name.
"""

import re
from collections.abc import Mapping

import numpy as np

from mixchoice.errors import FieldPath, InputError
from mixchoice.model.model import build_model
from mixchoice.model.prior import independent_prior
from mixchoice.model.terms import Terms, all_terms
from mixchoice.study.prior import Belief, Prior
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe

Names = Mapping[str, str]
_SYMBOL = re.compile(r"([xz]\d+)(\^2)?")


def carry_drop(old: Spec, new: Spec, names: Names) -> tuple[str, ...]:
    """The old dropped terms that the new model has, under their new numbers."""
    if _same_terms(old, new, names):
        return old.model.drop
    renumbered = _renumber(old, new, names, old.model.drop)
    return tuple(name for name in renumbered if name is not None)


def carry_belief(old: Spec, names: Names) -> Belief | None:
    """The old belief. A hunch may be incomplete, so it only loses what was removed."""
    if old.belief is None or old.belief.hunch is None:
        return old.belief
    return old.belief.replace(hunch={names[name]: value for name, value in old.belief.hunch.items() if name in names})


def carry_prior(old: Spec, new: Spec, names: Names) -> Prior | None:
    """The old prior for the new terms: the same for those that survive, and the weak default for the others.

    A prior that came from a belief is not carried when the terms change, as the belief can make it again.
    """
    prior, terms = old.prior, Terms(new)
    if prior is None or (_same_terms(old, new, names) and set(old.model.drop) <= set(new.model.drop)):
        return prior
    if old.belief is not None and old.belief.explains(prior):
        return None
    # In full Scheffé form it does not matter which ingredient is last, so that one may go or another may follow it.
    last = f"x{max(index for index, each in enumerate(old.ingredients, 1) if not each.fixed)}"
    covariance = np.pad(np.array(prior.covariance) if prior.sd is None else np.diag(np.square(prior.sd)), (0, 1))
    mean = np.append(prior.mean, 0)
    places: dict[str | None, int] = {}
    for place, name in enumerate(_renumber(old, new, names, (*prior.terms, last))):
        places.setdefault(name, place)

    weak = independent_prior(terms, build_model(new).moments)
    assert weak.sd is not None
    kept = np.array([name in places for name in weak.terms])
    sources = [places[name] for name in weak.terms if name in places]
    new_mean, new_covariance = np.zeros(len(kept)), np.diag(np.square(weak.sd))
    new_mean[kept] = mean[sources]
    new_covariance[np.ix_(kept, kept)] = covariance[np.ix_(sources, sources)]
    # Only differences between linear terms mean anything, so a new ingredient starts level with the others.
    linear = np.arange(len(kept)) < terms.q
    if (linear & kept).any():
        new_mean[linear & ~kept] = new_mean[linear & kept].mean()
    spread = (
        {"covariance": new_covariance.tolist()}
        if prior.sd is None
        else {"sd": np.sqrt(np.diag(new_covariance)).tolist()}
    )
    return Prior.from_dict({"terms": weak.terms, "mean": new_mean.tolist(), **spread})


def carry_recipe(recipe: Recipe, new: Spec, names: Names, words: str, field: FieldPath) -> Recipe:
    """The same product in the new columns. Raises `InputError`, about `words`, if they cannot describe it."""
    carried: Recipe = dict.fromkeys((each.name for each in new.ingredients), 0.0)
    carried |= {names[name]: value for name, value in recipe.items() if name in names}
    if abs(sum(float(carried[each.name]) for each in new.ingredients) - 1) > 1e-6:
        raise InputError(
            f"{words} have an ingredient that was removed. Remove these sets, or keep the ingredient.", field
        )
    for variable in new.process_variables:
        if variable.name not in carried:
            raise InputError(
                f"{words} have no setting for {variable.name}. Remove them, and import them with it.", field
            )
    return carried


def _symbols(spec: Spec) -> dict[str, str]:
    """The symbol, such as "x2", of each name that has terms."""
    free = {each.name: f"x{index}" for index, each in enumerate(spec.ingredients, 1) if not each.fixed}
    return free | {each.name: f"z{index}" for index, each in enumerate(spec.process_variables, 1)}


def _same_terms(old: Spec, new: Spec, names: Names) -> bool:
    same_model = (old.model.mixture, old.model.process) == (new.model.mixture, new.model.process)
    return same_model and {names.get(name): symbol for name, symbol in _symbols(old).items()} == _symbols(new)


def _renumber(old: Spec, new: Spec, names: Names, terms: tuple[str, ...]) -> list[str | None]:
    """Each term's name in the new model, or None if it has no such term."""
    present = _symbols(new)
    symbols = {symbol: present.get(names.get(name, ""), "") for name, symbol in _symbols(old).items()}
    known = {tuple(sorted(_factors(name))): name for name in all_terms(new)}
    return [known.get(tuple(sorted(symbols.get(each, "") for each in _factors(term)))) for term in terms]


def _factors(term: str) -> list[str]:
    found = _SYMBOL.findall("".join(term.lower().split()))
    return [symbol for symbol, squared in found for _ in range(2 if squared else 1)]
