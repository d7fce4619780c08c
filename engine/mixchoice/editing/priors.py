"""Carrying what was said about one specification over to another with other ingredients, variables, bounds or terms.

The old one has already followed any renaming, so whatever has the same name in both is the same thing.
"""

import re
from collections.abc import Mapping

import numpy as np

from mixchoice.editing.recode import category_sources, counterparts_of, in_new_coding, recode
from mixchoice.model.model import build_model
from mixchoice.model.prior import independent_prior
from mixchoice.model.terms import Terms, all_terms
from mixchoice.study.prior import Belief, Prior
from mixchoice.study.spec import Spec
from mixchoice.study.tastes import Group, Spread, Tastes
from mixchoice.study.value import Recipe, folded

_SYMBOL = re.compile(r"([xzb]\d+|reference|opt_out)(\[\d+\])?(\^2)?")


def carry_drop(old: Spec, new: Spec) -> tuple[str, ...]:
    """The old model's dropped terms that the new model still has, under their new numbers."""
    if _same_terms(old, new):
        return old.model.drop
    renumbered = _renumber(old, new, old.model.drop)
    return tuple(name for name in renumbered if name is not None)


def carry_belief(old: Spec, new: Spec) -> Belief | None:
    """The old belief. A hunch may be incomplete, so it only loses what was removed."""
    if old.belief is None or old.belief.hunch is None:
        return old.belief
    return old.belief.replace(hunch=_surviving(old.belief.hunch, new))


def carry_prior(old: Spec, new: Spec) -> Prior | None:
    """The old prior, with the same meaning under the new bounds and ranges. New terms get a weak default.

    A prior that came from a belief is kept only for the same model and region, as the belief can make it again.
    """
    if old.prior is None or _same_model(old, new):
        return old.prior
    if old.belief is not None and old.belief.explains(old.prior):
        return None
    return _restate(old.prior, old, new, independent_prior(Terms(new), build_model(new).moments))


def carry_tastes(old: Spec, new: Spec) -> Tastes | None:
    """The old spread or groups, carried as a prior is. Tasters are taken to agree about a new term."""
    if old.tastes is None:
        return None
    if old.tastes.spread is not None:
        return Tastes(spread=_carry_spread(old.tastes.spread, old, new))
    return Tastes(groups=tuple(_carry_group(each, old, new) for each in old.tastes.groups or ()))


def _carry_group(group: Group, old: Spec, new: Spec) -> Group:
    own = old.model_copy(update={"prior": group.prior, "belief": group.belief})
    return group.replace(prior=carry_prior(own, new), belief=carry_belief(own, new))


def _carry_spread(spread: Spread, old: Spec, new: Spec) -> Spread:
    if _same_model(old, new):
        return spread
    if spread.disagreement is not None:
        return Spread.to_be_made(spread.disagreement)
    old_terms = Terms(old)
    listed = [old_terms.find(text) for text in spread.terms]
    unlisted = [name for name in old_terms.full_names if name not in listed]
    whole = Prior.from_dict(
        {
            "terms": [*listed, *unlisted],
            "mean": [0.0] * (len(listed) + len(unlisted)),
            "sd": spread.sd and [*spread.sd, *(0.0 for _ in unlisted)],
            "covariance": spread.covariance and np.pad(spread.covariance, (0, len(unlisted))).tolist(),
        }
    )
    terms = Terms(new).full_names
    carried = _restate(whole, old, new, Prior(terms=terms, mean=(0.0,) * len(terms), sd=(0.0,) * len(terms)))
    return Spread(terms=carried.terms, sd=carried.sd, covariance=carried.covariance)


def _restate(prior: Prior, old: Spec, new: Spec, default: Prior) -> Prior:
    """The prior in the new coding and numbering. `default` has the mean 0 and the sd of each of the new terms."""
    recoded = in_new_coding(old, new)
    prior = recode(prior, old, recoded, category_sources(old, new))
    if _same_terms(recoded, new) and set(Terms(new).full_names) <= set(Terms(recoded).full_names):
        return prior
    # In full Scheffé form it does not matter which ingredient is last, so that one may go or another may follow it.
    last = f"x{max(index for index, each in enumerate(old.ingredients, 1) if not each.fixed)}"
    covariance = np.pad(np.array(prior.covariance) if prior.sd is None else np.diag(np.square(prior.sd)), (0, 1))
    mean = np.append(prior.mean, 0)
    places: dict[str | None, int] = {}
    for place, name in enumerate(_renumber(recoded, new, (*prior.terms, last))):
        places.setdefault(name, place)

    assert default.sd is not None
    kept = np.array([name in places for name in default.terms])
    sources = [places[name] for name in default.terms if name in places]
    new_mean, new_covariance = np.zeros(len(kept)), np.diag(np.square(default.sd))
    new_mean[kept] = mean[sources]
    new_covariance[np.ix_(kept, kept)] = covariance[np.ix_(sources, sources)]
    # Only differences between linear terms mean anything, so a new ingredient starts level with the others.
    linear = np.arange(len(kept)) < Terms(new).q
    if (linear & kept).any():
        new_mean[linear & ~kept] = new_mean[linear & kept].mean()
    doubt = (
        {"covariance": new_covariance.tolist()}
        if prior.sd is None
        else {"sd": np.sqrt(np.diag(new_covariance)).tolist()}
    )
    return Prior.from_dict({"terms": default.terms, "mean": new_mean.tolist(), **doubt})


def _surviving(recipe: Recipe, new: Spec) -> Recipe:
    """The values that still mean something."""
    categories = {each.name: each.categories for each in new.process_variables}

    def survives(name: str, value: float | str) -> bool:
        listed = categories.get(name)
        return folded(str(value)) in map(folded, listed) if listed else not isinstance(value, str)

    return {name: value for name, value in recipe.items() if name in new.columns and survives(name, value)}


def _symbols(spec: Spec) -> dict[str, str]:
    """The symbol, such as "x2", of each ingredient and process variable that has terms."""
    free = {each.name: f"x{index}" for index, each in enumerate(spec.ingredients, 1) if not each.fixed}
    return free | {each.name: f"z{index}" for index, each in enumerate(spec.process_variables, 1)}


def _new_symbols(old: Spec, new: Spec) -> dict[str, str]:
    """Old symbol → new symbol, for the factors and constants that survive."""
    present, counterparts = _symbols(new), counterparts_of(old, new)
    found = {
        symbol: present[name]
        for name, symbol in _symbols(old).items()
        if name in present and (symbol.startswith("x") or name in counterparts)
    }
    before, after = ([each.name for each in spec.benchmarks] for spec in (old, new))
    for name in set(before) & set(after):
        found[f"b{before.index(name) + 1}"] = f"b{after.index(name) + 1}"
    return found | {"reference": "reference", "opt_out": "opt_out"}


def _same_terms(old: Spec, new: Spec) -> bool:
    """Whether every term keeps its name."""
    terms = tuple(all_terms(old))
    return terms == tuple(all_terms(new)) == tuple(_renumber(old, new, terms))


def _same_model(old: Spec, new: Spec) -> bool:
    """Whether the terms and the region are the same, whatever they are called."""
    if not _same_terms(old, new) or Terms(old).names != Terms(new).names:
        return False
    reordered = any(order != sorted(order) for order in category_sources(old, new).values())
    return not reordered and _region(old) == _region(new)


def _region(spec: Spec) -> list[object]:
    """All that shapes the region."""
    return [
        [(each.lower, each.upper, each.optional) for each in spec.ingredients],
        [(each.low, each.high, each.only_with) for each in spec.process_variables],
        [(spec.column_weights(rule).tolist(), rule.lower, rule.upper) for rule in spec.constraints],
        spec.choose,
        spec.forbidden,
    ]


def _renumber(old: Spec, new: Spec, terms: tuple[str, ...]) -> list[str | None]:
    """Each term's name in the new model, or None if it has no such term."""
    known = {_factors(name): name for name in all_terms(new)}
    symbols = _new_symbols(old, new)
    return [known.get(_factors(term, symbols)) for term in terms]


def _factors(term: str, symbols: Mapping[str, str] | None = None) -> tuple[str, ...]:
    """What a term is the product of, sorted, with the symbols replaced if `symbols` is given."""
    found = []
    for symbol, category, squared in _SYMBOL.findall("".join(term.lower().split())):
        factor = (symbol if symbols is None else symbols.get(symbol, "")) + category
        found += [factor, factor] if squared else [factor]
    return tuple(sorted(found))
