"""The terms of the utility, and the model expansion f."""

import difflib
import re
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.errors import FieldPath, InputError
from mixchoice.limits import MAX_PARAMETERS
from mixchoice.model.polynomials import Linear, Monomial, coordinates_of, effects_code, independent
from mixchoice.model.space import Space, space_of
from mixchoice.study.spec import Spec
from mixchoice.text import counted, listing

REFERENCE_TERM = "reference"
_MIXTURE_DEGREE = {"linear": 1, "quadratic": 2, "special_cubic": 3}


class Regressor(NamedTuple):
    """What terms are products of: a coded column, or the effects code of one `category` in such a column."""

    column: int
    symbol: str
    label: str
    category: int | None = None


class Term(NamedTuple):
    """A product of `regressors`, in which a square has its regressor twice. A named constant has none."""

    name: str
    label: str
    regressors: tuple[Regressor, ...] = ()

    @property
    def columns(self) -> tuple[int, ...]:
        return tuple(each.column for each in self.regressors)

    @property
    def monomial(self) -> Monomial:
        return tuple(Linear(each.column, each.category) for each in self.regressors)


class Terms:
    """The m identified terms of a specification's model. Raises `InputError`.

    The first `polynomial` of them describe a recipe. The others belong to `constants`, the alternatives that have no
    recipe, and are 0 for every product. `factors` holds the coded columns that each term multiplies.

    `names` go by position ("x1*z1") and `labels` by the user's names ("Mango × Temperature"). `full_names` and
    `full_labels` are the full Scheffé form, which also has the last free ingredient's linear term, at place q − 1,
    and any that are `aliased`: the rules make them sums of the others. `kept` has the identified terms' places in it,
    and `identify` (m, full) takes its coefficients to theirs. The first `linear` terms are the mixture's linear ones.
    """

    def __init__(self, spec: Spec) -> None:
        self.q, self.r = sum(not each.fixed for each in spec.ingredients), len(spec.process_variables)
        self.categories = tuple(len(each.categories or ()) for each in spec.process_variables)
        catalogue = _catalogue(spec)
        self._known = {_symbols(term.name): term.name for term in catalogue}
        dropped = {self.find(name, ("model", "drop", index)) for index, name in enumerate(spec.model.drop)}
        _check_dropped([term for term in catalogue if term.name in dropped], self.q)
        dropped.update(unseen_squares(spec))
        self.full = full = tuple(term for term in catalogue if term.name not in dropped)
        self.full_names, self.full_labels = tuple(term.name for term in full), tuple(term.label for term in full)
        self._space = space_of(spec) if _has_rules(spec) else None
        self.kept, self.identify = _identified(full, self.q, self._space)
        self.identified = tuple(full[place] for place in self.kept)
        self.aliased = tuple(term for place, term in enumerate(full) if place not in (*self.kept, self.q - 1))
        self.linear = sum(place < self.q for place in self.kept)
        self.names = tuple(term.name for term in self.identified)
        self.labels = tuple(term.label for term in self.identified)
        self.factors = tuple(term.columns for term in self.identified)
        self.constants = spec.constants
        self.m = len(self.identified)
        self.polynomial = self.m - len(self.constants)
        if self.m > MAX_PARAMETERS:
            raise InputError(
                f"The model has {self.m} parameters, and the limit is {MAX_PARAMETERS}. Choose a simpler model, "
                "drop some terms, or vary fewer things.",
                ("model",),
            )
        self._codes = [each for each in _regressors(spec) if each.category is not None]
        self._places = self._places_of_regressors()

    def find(self, text: str, field: FieldPath = ()) -> str:
        """The proper name of a term, dropped or not, however its factors are ordered and spaced."""
        if name := self._known.get(_symbols(text[:100])):
            return name
        close = difflib.get_close_matches(text[:100], self._known.values(), 4, 0)
        raise InputError(
            f'"{text}" is not a term of this model. Correct it, remove it, or choose a model that has it. '
            f"The nearest terms are {', '.join(close)}.",
            field,
        )

    @property
    def alias_note(self) -> str:
        """What to tell the user of the terms that were dropped by themselves, if any were."""
        if not self.aliased:
            return ""
        labels = [term.label for term in self.aliased]
        shown = labels if len(labels) <= 6 else [*labels[:5], counted(len(labels) - 5, "other term")]
        them = "it" if len(labels) == 1 else "them"
        return (
            f"The model leaves out {listing(shown)}, because no recipe within the rules could tell {them} from the "
            "other terms. Nothing is lost by that."
        )

    def in_full(self, coefficients: Floats) -> Floats:
        """Identified coefficients (m,) in full Scheffé form, with 0 for each of the other terms."""
        full = np.zeros(len(self.full))
        full[self.kept] = coefficients
        return full

    def expand(self, coded: Floats) -> Floats:
        """The model expansion f (..., m) of coded products (..., q + r)."""
        values = self._values(coded)
        expansion = values[..., self._places[0]]
        for places in self._places[1:]:
            expansion *= values[..., places]
        return expansion

    def gradient(self, coded: Floats, coefficients: Floats) -> Floats:
        """The gradient (..., q + r) of coefficients · f at coded products. It is 0 in a column of categories.

        `coefficients` is (m,) or (..., m).
        """
        values = self._values(coded)
        factors = [values[..., places] for places in self._places]
        selector = np.eye(values.shape[-1], self.q + self.r)
        gradient = np.zeros(coded.shape)
        for index, places in enumerate(self._places):
            partial = coefficients
            for factor in factors[:index] + factors[index + 1 :]:
                partial = partial * factor
            gradient += partial @ selector[places]
        return gradient * self._used(coded)

    def _used(self, coded: Floats) -> Floats:
        """1 for each entry of coded products that has a value, and 0 for a setting that is not used."""
        if self._space is None or not self._space.settings.has_unused:
            return np.ones(self.q + self.r)
        used = np.ones(coded.shape)
        used[..., self.q :] = self._space.settings.used(coded[..., self.q :])
        return used

    def _values(self, coded: Floats) -> Floats:
        """The coded columns, followed by the categories' effects codes, a column of ones and one of zeros.

        A setting that is not used is 0, and so has no effect.
        """
        width = self.q + self.r
        values = np.empty((*coded.shape[:-1], width + len(self._codes) + 2))
        values[..., :width], values[..., -2], values[..., -1] = coded, 1, 0
        for place, (column, _, _, category) in enumerate(self._codes, width):
            values[..., place] = effects_code(coded[..., column], self.categories[column - self.q], category or 0)
        if self._space is not None and self._space.settings.has_unused:
            values[..., :-2] *= self._used(coded)[..., [*range(width), *(code.column for code in self._codes)]]
        return values

    def _places_of_regressors(self) -> Ints:
        """Where in `_values` each term's regressors are (degree, m). Ones pad the shorter terms."""
        codes = {code: place for place, code in enumerate(self._codes, self.q + self.r)}
        ones, zeros = self.q + self.r + len(codes), self.q + self.r + len(codes) + 1
        rows = [[codes.get(each, each.column) for each in term.regressors] or [zeros] for term in self.identified]
        degree = max(map(len, rows))
        return np.array([row + [ones] * (degree - len(row)) for row in rows]).T


def _has_rules(spec: Spec) -> bool:
    """Bounds and ranges alone tell all terms apart, so that is known without working out the region."""
    optional = any(each.optional for each in spec.ingredients)
    return bool(spec.constraints or spec.forbidden or optional or any(v.only_with for v in spec.process_variables))


def _identified(full: tuple[Term, ...], q: int, space: Space | None) -> tuple[list[int], Floats]:
    """The places of the terms that are no sum of a constant and the terms before them, and the matrix `identify`."""
    polynomial = [term.monomial for term in full if term.regressors]
    # A model that is far too large is refused without more ado.
    if space is None or space.is_solid or len(polynomial) > 2 * MAX_PARAMETERS:
        identify = np.delete(np.eye(len(full)), q - 1, axis=0)
        identify[: q - 1, q - 1] = -1
        return [*range(q - 1), *range(q, len(full))], identify
    values = coordinates_of(space, polynomial).values
    kept = [place - 1 for place in independent(np.vstack([np.eye(1, values.shape[1]), values]))[1:]]
    others = np.setdiff1d(np.arange(len(polynomial)), kept)
    places = [*kept, *range(len(polynomial), len(full))]
    identify = np.eye(len(full))[places]
    lengths = np.linalg.norm(values[kept, 1:], axis=1, keepdims=True)
    sums = np.linalg.lstsq((values[kept, 1:] / lengths).T, values[others, 1:].T)[0]
    sums[np.abs(sums) < 1e-9 * np.linalg.norm(values[others], axis=1) + 1e-14] = 0
    identify[: len(kept), others] = sums / lengths
    return places, identify


def all_terms(spec: Spec) -> dict[str, str]:
    """Name → label of every term in full Scheffé form, whatever is dropped and however many there are."""
    return {term.name: term.label for term in _catalogue(spec)}


def unseen_squares(spec: Spec) -> tuple[str, ...]:
    """The squares that a model leaves out by itself, because their variables are tasted at only two settings."""
    given = {index for choice in spec.earlier.choices if not choice.carried for index in choice.products}
    earlier = [recipe for index, recipe in enumerate(spec.earlier.products) if index in given]
    squares = []
    for index, each in enumerate(spec.process_variables, 1):
        own = each.settings or (() if each.step is None else (each.low, each.low + each.step))
        tasted = {recipe[each.name] for recipe in earlier}
        if each.has_two_settings and (not tasted or len(tasted.union(own)) <= 2):
            squares.append(f"z{index}^2")
    return tuple(squares)


def _check_dropped(dropped: list[Term], q: int) -> None:
    for term in dropped:
        if not term.regressors:
            raise InputError(
                f"The term {term.name} cannot be dropped. Keep it, or take {term.label} out of the study.",
                ("model", "drop"),
            )
        if len(term.columns) == 1 and term.columns[0] < q:
            raise InputError(
                f"The linear mixture term {term.name} cannot be dropped. Keep it, or fix that ingredient at one value.",
                ("model", "drop"),
            )


def _regressors(spec: Spec) -> list[Regressor]:
    free = [(f"x{index}", each.name) for index, each in enumerate(spec.ingredients, 1) if not each.fixed]
    regressors = [Regressor(column, *names) for column, names in enumerate(free)]
    for index, each in enumerate(spec.process_variables):
        column, symbol = len(free) + index, f"z{index + 1}"
        if each.categories:
            regressors += [
                Regressor(column, f"{symbol}[{category + 1}]", f"{each.name} [{name}]", category)
                for category, name in enumerate(each.categories[:-1])
            ]
        else:
            regressors.append(Regressor(column, symbol, each.name))
    return regressors


def _catalogue(spec: Spec) -> list[Term]:
    regressors, q = _regressors(spec), sum(not each.fixed for each in spec.ingredients)
    products = _full_model(regressors[:q], regressors[q:], _MIXTURE_DEGREE[spec.model.mixture], spec.model.process)
    benchmarks = [Term(f"b{index}", each.name) for index, each in enumerate(spec.benchmarks, 1)]
    reference = [Term(REFERENCE_TERM, outside.name)] if (outside := spec.outside_reference) else []
    opt_out = [Term("opt_out", "None of these")] if spec.panel.opt_out else []
    return [*map(_term, products), *benchmarks, *reference, *opt_out]


def _term(regressors: tuple[Regressor, ...]) -> Term:
    first = regressors[0]
    if regressors == (first, first):
        return Term(f"{first.symbol}^2", f"{first.label}²", regressors)
    return Term("*".join(each.symbol for each in regressors), " × ".join(each.label for each in regressors), regressors)


def _symbols(text: str) -> tuple[str, ...]:
    return tuple(sorted(re.sub(r"(\w+)\^2", r"\1*\1", "".join(text.lower().split())).split("*")))


def _full_model(
    ingredients: list[Regressor], settings: list[Regressor], degree: int, process: str
) -> list[tuple[Regressor, ...]]:
    mixture = [term for size in range(1, degree + 1) for term in combinations(ingredients, size)]
    mains: list[tuple[Regressor, ...]] = [(each,) for each in settings]
    pairs: list[tuple[Regressor, ...]] = [
        pair for pair in combinations(settings, 2) if pair[0].column != pair[1].column
    ]
    squares: list[tuple[Regressor, ...]] = [(each, each) for each in settings if each.category is None]
    if process in ("additive", "additive_squares"):
        return mixture + mains + pairs + (squares if process == "additive_squares" else [])
    if process == "compromise":
        return mixture + [(linear, main) for main in settings for linear in ingredients] + pairs + squares
    crossed = [blend + setting for setting in mains + pairs for blend in mixture if len(blend) <= 2]
    return mixture + crossed + (squares if process == "extended" else [])
