"""What to propose to someone who has given only their ingredients and process variables.

These are rules of thumb that always lead to a workable study. Simulation (diagnostics) says how good it will be.
"""

from math import ceil

from mixchoice.limits import MAX_RESPONDENTS
from mixchoice.model.grid import SettingGrid
from mixchoice.model.terms import all_terms
from mixchoice.study.spec import ModelChoice, Panel, Spec

COMFORTABLE_PARAMETERS = 40
COMPARISONS_PER_PARAMETER = 15
LEAST_RESPONDENTS = 40
SERVINGS_PER_RESPONDENT = 12

_MODELS_BY_DETAIL = (
    ("quadratic", "compromise"),
    ("quadratic", "additive"),
    ("linear", "compromise"),
    ("linear", "additive"),
)


def count_parameters(spec: Spec, model: ModelChoice) -> int:
    """How many parameters the model has before any term is dropped. It may be over the limit."""
    return len(all_terms(spec.model_copy(update={"model": model}))) - 1


def propose_model(spec: Spec) -> ModelChoice:
    """The most detailed of the usual models that a panel of ordinary size can estimate."""
    models = [ModelChoice.from_dict({"mixture": mixture, "process": process}) for mixture, process in _MODELS_BY_DETAIL]
    return next((each for each in models if count_parameters(spec, each) <= COMFORTABLE_PARAMETERS), models[-1])


def propose_drop(spec: Spec) -> tuple[str, ...]:
    """The model's squared terms of variables with only two settings, which no design could estimate."""
    squares = [
        f"z{index}^2"
        for index, each in enumerate(spec.process_variables, 1)
        if 2 in (each.max_levels, SettingGrid(each).count)
    ]
    return tuple(name for name in all_terms(spec) if name in squares)


def propose_panel(
    parameters: int, respondents: int | None = None, sets_each: int | None = None, alternatives: int | None = None
) -> Panel:
    """A panel with the counts that are given, and the others to suit them and the model. Raises `InputError`."""
    alternatives = alternatives or 2
    sets_each = sets_each or SERVINGS_PER_RESPONDENT // alternatives
    needed = COMPARISONS_PER_PARAMETER * parameters / (sets_each * (alternatives - 1))
    round_number = min(max(10 * ceil(needed / 10), LEAST_RESPONDENTS), MAX_RESPONDENTS)
    return Panel.from_dict(
        {"respondents": respondents or round_number, "sets_each": sets_each, "alternatives": alternatives}
    )


def propose_product_cap(spec: Spec, least: int) -> int:
    """A cap on distinct products, half as many again as the `least` that works. Beyond that, more gain little."""
    given = {tuple(recipe.items()) for field, _, recipe in spec.named_recipes() if field[0] == "required"}
    return 2 * ceil((1.5 * least + len(given) / 2) / 2)
