"""Priors from data: earlier choices, ratings, or another study's answers."""

from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.inference.classical.fit import effects_left_out, fit_choices, rating_coefficients
from mixchoice.inference.record.record import Record, without_constants
from mixchoice.model.model import Model, build_model
from mixchoice.model.prior import Normal
from mixchoice.model.terms import Terms
from mixchoice.study.observations import Choices, Imported, Ratings
from mixchoice.study.prior import Prior
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.study.value import Recipe
from mixchoice.text import listing


def prior_from_choices(spec: Spec, choices: Choices) -> tuple[Prior, str]:
    """The logit estimates and their covariance, and a note if the weak default had to help. Raises `InputError`."""
    fit = fit_choices(
        spec.replace(prior=None, tastes=None), choices.replace(products=_restated(spec, choices.products))
    )
    note = "These choices are too few or too one-sided to settle every effect, so the weak default fills the gaps."
    return as_own_prior(spec, fit.model, fit.whitened, fit.root), note if fit.notice else ""


def as_own_prior(spec: Spec, fitted: Model, mean: Floats, root: Floats) -> Prior:
    """Whitened estimates (m,) with a root of their covariance, less any constants that `spec` does not have."""
    own, size = Terms(spec), fitted.terms.polynomial
    rows = fitted.moments.inverse_root[
        [*range(size), *(size + fitted.terms.constants.index(name) for name in own.constants)]
    ]
    root = rows @ root
    return Normal(rows @ mean, root @ root.T).as_prior(own)


def prior_from_ratings(
    spec: Spec, ratings: Ratings, utility_per_point: float = 1.0, variance: float = 1.0
) -> tuple[Prior, str]:
    """Least squares estimates times `utility_per_point`, and a note on terms that they cannot estimate.

    Those terms get mean 0. Every term of the full Scheffé form gets `variance`, the paper's κ. Raises `InputError`.
    """
    if not utility_per_point:
        raise InputError(
            "With a liking of 0 for each rating point, the ratings would count for nothing. Use 1, or −1 if a low "
            "rating is a good one.",
            ("prior", "mean"),
        )
    if variance < 0:
        raise InputError("The doubt about the ratings (κ) is negative. Give 0 or more.", ("prior", "sd"))
    spec = without_constants(spec.replace(prior=None, tastes=None))
    model = build_model(spec)
    terms = model.terms
    estimate, estimable = rating_coefficients(spec, ratings.replace(products=_restated(spec, ratings.products)))
    # The level of the ratings means nothing in a choice, so the last ingredient's term may be put at 0.
    mean = terms.in_full(utility_per_point * estimate) + 0.0
    prior = Prior.from_dict({"terms": terms.full_names, "mean": mean.tolist(), "sd": [variance**0.5] * len(mean)})
    lost = effects_left_out(model, estimable)
    return prior, f"The ratings say nothing about {lost}, for which the prior expects 0." if lost else ""


def answers_of(study: Study, name: str) -> Imported:
    """All the choices that an earlier study's fit rests on, or else its ratings. Raises `InputError`.

    Coefficients change their meaning with the bounds and the model, so it is the answers that are carried over.
    """
    record = Record.of(study)
    if record.sources:
        return Imported.from_dict({"name": name, "choices": record.as_table(record.answers)})
    if record.ratings.ratings:
        return Imported.from_dict({"name": name, "ratings": record.ratings})
    raise InputError(f"{name} has no answers to learn from. Choose a study whose answers have been entered.")


def _restated(spec: Spec, products: tuple[Recipe, ...]) -> list[Recipe]:
    """The products in this study's columns: none of a new ingredient, and a new process variable at its middle."""
    columns = set(spec.columns)
    if unknown := sorted({name for recipe in products for name in recipe} - columns):
        raise InputError(
            f"The data have {listing(unknown)}, which this study does not. Use the same names, or other data.",
            ("prior",),
        )
    absent: Recipe = {each.name: 0.0 for each in spec.ingredients}
    absent |= {each.name: each.to_value((each.low + each.high) / 2) for each in spec.process_variables}
    restated = [absent | recipe for recipe in products]
    for each in spec.ingredients:
        if each.fixed and any(abs(float(recipe[each.name]) - each.lower) > 1e-3 for recipe in restated):
            raise InputError(
                f"This study fixes {each.name}, but the data have other amounts of it. Let it vary, or use other data.",
                ("prior",),
            )
    return restated
