"""What to propose to someone who has given only their ingredients and process variables.

These are rules of thumb that always lead to a workable study. Simulation (panel_size.py) says how good it will be.
"""

from math import ceil, sqrt
from typing import Any

from mixchoice.limits import MAX_RESPONDENTS
from mixchoice.model.model import build_model
from mixchoice.model.prior_scale import liking_spread
from mixchoice.model.terms import all_terms
from mixchoice.study.panel import Panel
from mixchoice.study.spec import ModelChoice, Spec

COMFORTABLE_PARAMETERS = 40
COMPARISONS_PER_PARAMETER = 15
LEAST_RESPONDENTS = 40
LEAST_IN_A_ROUND = 16
SERVINGS_PER_RESPONDENT = 12

_MODELS_BY_DETAIL = (
    ("quadratic", "compromise"),
    ("quadratic", "additive_squares"),
    ("linear", "compromise"),
    ("linear", "additive_squares"),
)


def count_parameters(spec: Spec, model: ModelChoice) -> int:
    """How many parameters the model has before any term is dropped. It may be over the limit."""
    return len(all_terms(spec.model_copy(update={"model": model}))) - 1


def propose_model(spec: Spec) -> ModelChoice:
    """The most detailed of the usual models that an ordinary panel can estimate. Each can find a setting's peak."""
    models = [ModelChoice.from_dict({"mixture": mixture, "process": process}) for mixture, process in _MODELS_BY_DETAIL]
    return next((each for each in models if count_parameters(spec, each) <= COMFORTABLE_PARAMETERS), models[-1])


def propose_panel(parameters: int, rounds: int = 1, **given: Any) -> Panel:
    """A panel with the keys that are given, and the other counts to suit them and the model. Raises `InputError`.

    The tasters are shared among the `rounds`.
    """
    ranked = given.get("task") == "rank"
    alternatives = given.get("alternatives") or (3 if ranked else 2)
    sets_each = given.get("sets_each") or SERVINGS_PER_RESPONDENT // alternatives
    needed = (
        COMPARISONS_PER_PARAMETER
        * parameters
        / (sets_each * (alternatives - 1) * (alternatives**0.5 / 1.4 if ranked else 1))
    )
    round_number = min(max(10 * ceil(needed / 10), LEAST_RESPONDENTS), MAX_RESPONDENTS)
    each_round = max(2 * ceil(round_number / rounds / 2), LEAST_IN_A_ROUND)
    return Panel.from_dict({"respondents": each_round, **given, "sets_each": sets_each, "alternatives": alternatives})


def propose_spares(panel: Panel) -> int:
    """A few sheets more than the panel, for whoever else turns up."""
    return min(max(ceil(panel.respondents / 20), 2), 10)


def prior_breadth(spec: Spec) -> float:
    """How many times as much as the weak prior this one lets liking vary over the region, and at least 1.

    The more liking varies, the fewer pairs of products are close enough to teach anything, and the more products it
    takes to find such pairs.
    """
    return max(round(liking_spread(build_model(spec)), 1), 1)


def propose_mixture_cap(spec: Spec, least: int, products: int | None) -> int | None:
    """A cap on different mixtures, if it is below the `products`.

    It is a fifth above the `least` that works, times the prior's breadth.
    """
    cap = 2 * ceil(0.6 * least * prior_breadth(spec) + len(spec.required.products) / 2)
    return cap if spec.process_variables and not spec.lab.candidates and cap < (products or cap + 1) else None


def propose_product_cap(spec: Spec, least: int) -> int:
    """A cap on distinct products, beyond which more gain little.

    It is half as many again as the `least` that works, times the square root of the prior's breadth.
    """
    given = {tuple(recipe.items()) for field, _, recipe in spec.named_recipes() if field[0] == "required"}
    return 2 * ceil((1.5 * least * sqrt(prior_breadth(spec)) + len(given) / 2) / 2)
