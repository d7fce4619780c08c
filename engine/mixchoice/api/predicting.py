"""Predictions for recipes that a script gives."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from pandas import DataFrame, Index, RangeIndex, Series, isna

from mixchoice.advice.head_to_head import contestant, possible_standards
from mixchoice.api import jobs
from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.inference.posterior.basis import Sample
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.predictions import share_draws_over, summarised
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.study.value import Recipe
from mixchoice.text import counted, listing, number

GivenRecipes: TypeAlias = DataFrame | Iterable[Mapping[str, Any]]

_ROUNDING = 0.002
"""Ingredients that add up to 1 within this were rounded, and are scaled to add up exactly."""
_AT_ONCE = 16


def predictions(study: Study, recipes: GivenRecipes, against: Recipe | str | None, notes: list[str]) -> DataFrame:
    """Raises `InputError`."""
    findings, real, labels = _analysed(study, recipes, notes)
    posterior, rival = findings.posterior, _rival(study, findings, against, notes)
    blocks = np.array_split(real, math.ceil(len(real) / _AT_ONCE))
    shares = summarised(np.vstack([share_draws_over(posterior, block, rival) for block in blocks]))
    ours = {"liking": posterior.liking(real), "share": shares.value, "low": shares.low, "high": shares.high}
    properties = {
        each.name: each.at(real).value if each.known else np.full(len(real), np.nan)
        for each in findings.allowed.properties
    }
    notes += [each.note for each in findings.allowed.properties if not each.known and each.note not in notes]
    columns = {f"mixchoice_{name}" if name in properties else name: values for name, values in ours.items()}
    return DataFrame(columns | properties, index=labels)


def liking_draws(study: Study, recipes: GivenRecipes, notes: list[str]) -> DataFrame:
    """Raises `InputError`."""
    findings, real, labels = _analysed(study, recipes, notes)
    return DataFrame(findings.posterior.unit * findings.posterior.draws(real), columns=labels)


def _analysed(study: Study, recipes: GivenRecipes, notes: list[str]) -> tuple[Findings, Floats, Index]:
    """The findings, the real products (recipes, columns) and their labels. Bad recipes fail before the analysis."""
    spec = study.description
    given, labels = _listed(spec, recipes)
    real = np.array([_row(spec, recipe, f"Recipe {place}") for place, recipe in enumerate(given, 1)])
    findings, warnings = jobs.analyse(study, None, None, None)
    notes += [*warnings, *_extrapolations(findings, real, "recipe")]
    return findings, real, labels


def _listed(spec: Spec, recipes: GivenRecipes) -> tuple[list[object], Index]:
    """A data frame may have other columns too, and keeps its index."""
    given: list[object]
    if isinstance(recipes, DataFrame):
        frame = recipes.reset_index([name for name in recipes.index.names if name in spec.columns])
        if twice := [name for name in frame.columns[frame.columns.duplicated()] if name in spec.columns]:
            raise InputError(f"The recipes have two columns called {twice[0]}. Remove one.")
        own = [name for name in spec.columns if name in frame.columns]
        given, labels = [dict(zip(own, row, strict=True)) for row in frame[own].to_numpy(object)], recipes.index
    elif isinstance(recipes, Iterable) and not isinstance(recipes, str | bytes | Mapping | Series):
        given = list(recipes)
        labels = RangeIndex(len(given))
    else:
        raise InputError(
            f"The recipes cannot be read from a value of type {type(recipes).__name__}. "
            "Give a data frame, or a list with a dict for each recipe."
        )
    if not given:
        raise InputError("There are no recipes to predict. Give at least one.")
    return given, labels


def _row(spec: Spec, recipe: object, words: str) -> Floats:
    """One recipe as a real product (columns,). `words` name it in a message."""
    if not isinstance(recipe, Mapping | Series):
        raise InputError(f"{words} is not a dict. Give its amounts and settings by name: {listing(spec.columns)}.")
    values = {name: value for name, value in recipe.items() if not np.all(isna(value))}
    if unknown := [f'"{name}"' for name in values if name not in spec.columns]:
        raise InputError(f"{words} has {listing(unknown)}, which the study does not. Use {listing(spec.columns)}.")
    conditional = {each.name: None for each in spec.process_variables if each.only_with}
    _refuse_missing(words, [name for name in spec.columns if name not in values and name not in conditional])
    categorical = [each.name for each in spec.process_variables if each.categories]
    for name, value in values.items():
        is_number = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
        if not is_number and not (name in categorical and isinstance(value, str)):
            wanted = "the name of a category" if name in categorical else "a number"
            raise InputError(f"{words} has {value!r} for {name}. Give {wanted}.")
    try:
        row: Floats = spec.rows([{str(name): value for name, value in (conditional | values).items()}])[0]
    except InputError as error:
        raise InputError(f"{words}: {error}") from None
    used = spec.factors.used(row)
    _refuse_missing(
        words, [name for name, needed in zip(spec.columns, used, strict=True) if needed and name not in values]
    )
    if idle := [name for name, needed in zip(spec.columns, used, strict=True) if name in values and not needed]:
        raise InputError(f"{words} has a value for {listing(idle)}, which it does not use. Give None instead.")
    mixture = row[spec.factors.mixture]
    if mixture.min() < -1e-9:
        raise InputError(f"{words} has a negative amount of {spec.columns[mixture.argmin()]}. Give 0 or more.")
    if abs(mixture.sum() - 1) > _ROUNDING:
        raise InputError(
            f"The ingredients of {words[0].lower()}{words[1:]} add up to {number(mixture.sum(), 4)}. "
            "Give proportions that add up to 1, such as 0.25 for 25 %."
        )
    mixture /= mixture.sum()
    return row


def _refuse_missing(words: str, missing: list[str]) -> None:
    if missing:
        raise InputError(
            f"{words} has no value for {listing(missing)}. Give every ingredient and setting that it uses."
        )


def _extrapolations(findings: Findings, real: Floats, noun: str) -> list[str]:
    outside = real[~findings.allowed.in_region(real)]
    if not len(outside):
        return []
    broken = listing(findings.allowed.beyond_region(outside[0])) or "the study's region"
    return [f"The prediction for {counted(len(outside), noun)} is an extrapolation. The first is beyond {broken}."]


def _rival(study: Study, findings: Findings, against: Recipe | str | None, notes: list[str]) -> Sample:
    if against is None:
        return findings.standard.real
    if not isinstance(against, str):
        if not isinstance(against, Mapping | Series):
            raise InputError('"against" is one recipe or one name. Give a dict or a name, and predict once for each.')
        real = _row(study.description, against, 'The recipe in "against"')
        notes += _extrapolations(findings, real[None], "rival")
        return real
    named = contestant(against, possible_standards(study, findings), study, against)
    if named.real is None and named.name not in findings.against:
        raise InputError(f"No answer is about {named.name}, so nothing can be set against it. Choose a recipe.")
    return named.product
