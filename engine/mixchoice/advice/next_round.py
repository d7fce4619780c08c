"""The next round: the study that pursues an aim."""

from collections.abc import Iterable, Mapping, Sequence
from typing import get_args

from mixchoice.advice import head_to_head
from mixchoice.advice.prospects import Prospects, pairs_each
from mixchoice.design.adaptive.kitchen import Kitchen
from mixchoice.design.optimal.rules.requirements import check_on_steps
from mixchoice.design.planner import check_design, find_design
from mixchoice.errors import InputError
from mixchoice.inference.record.record import Record
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.standard import Contestant
from mixchoice.study.rounds import MAX_BATCHES, Aim, HeadToHead, Round
from mixchoice.study.study import Study
from mixchoice.study.value import Recipe
from mixchoice.tasting.schedule import with_schedule
from mixchoice.text import listing

Given = Recipe | str | Sequence[Recipe | str]
"""One or more recipes, or their names."""

_LEFT_TO_SEARCH = 2
"""A suggestion is served only if the kitchen can then still make so many new recipes."""


def next_round(
    study: Study,
    aim: Aim = "learn",
    *,
    respondents: int | None = None,
    sets_each: int | None = None,
    products: int | None = None,
    recipes: Given | None = None,
    contenders: Given | None = None,
    against: Given | None = None,
    batches: int | None = None,
    margin: float | None = None,
    findings: Findings | None = None,
) -> Study:
    """The study with one more round. A head-to-head comes with its design and schedule. Raises `InputError`.

    `respondents`, `sets_each` and `products` are for this round alone, which also serves the user's own `recipes`.
    The rest are for the aim "confirm", and whatever is not given follows the goal, or is proposed from the answers.
    Any `findings` of the study save working them out again.
    """
    if aim not in get_args(Aim):
        raise InputError(f'There is no aim called "{aim}". Choose {listing(get_args(Aim), "or")}.')
    record = findings.record if findings else Record.of(study)
    if not record.sources:
        raise InputError("The next round builds on choices, and the study has none. Type in or import some first.")
    if aim == "confirm":
        for key, value in (("products", products), ("recipes", recipes)):
            if value is not None:
                raise InputError(
                    f'A head-to-head serves its contenders alone. Leave out "{key}", or give "contenders".'
                )
        return _confirming(study, findings or Findings.of(record), respondents, contenders, against, batches, margin)
    options = {"contenders": contenders, "against": against, "batches": batches, "margin": margin}
    if given := [f'"{key}"' for key, value in options.items() if value is not None]:
        raise InputError(f'Only the aim "confirm" takes {listing(given)}. Change the aim, or leave that out.')
    sizes = {"respondents": respondents, "sets_each": sets_each, "products": products}
    own = _own_recipes(study, recipes) if recipes is not None else []
    planned = study.with_next_round(Round.from_dict({"aim": aim, **sizes, "recipes": own}))
    if own or any(sizes.values()):
        check_design(planned.spec)
    if aim == "narrow" and (study.goal is not None or record.week.ends_in_verdict):
        for recipe in suggestions(findings or Findings.of(record)):
            planned = _with_suggestion(planned, recipe)
    return planned


def suggestions(findings: Findings) -> list[Recipe]:
    """What a day that works towards a goal should serve if it has room, most wanted first."""
    return [findings.spec.recipe(findings.best)] if findings.meets_brief else []


def with_head_to_head(study: Study, contest: HeadToHead, tasters: int) -> Study:
    """The study with this head-to-head as its next round, ready to print. Raises `InputError`."""
    pairs = pairs_each(study.panel, len(contest.products), len(contest.opponents))
    keys = {"aim": "confirm", "confirm": contest, "respondents": tasters, "sets_each": pairs}
    study = study.with_next_round(Round.from_dict(keys))
    return with_schedule(study.with_design(find_design(study.spec)))


def _with_suggestion(planned: Study, recipe: Recipe) -> Study:
    """The study whose current round also serves this recipe, if the caps leave room to search beside it."""
    extended = planned.with_round_changed(recipes=(*planned.later_rounds[-1].recipes, recipe))
    try:
        days = Kitchen(extended.round_as_stated).days
    except InputError:
        return planned
    return extended if sum(day.size - len(day.fixed) for day in days) >= _LEFT_TO_SEARCH else planned


def _own_recipes(study: Study, given: Given) -> list[Recipe]:
    recipes = []
    for each in _contestants(study, given, head_to_head.named_contestants(study, study.kept), "your recipe"):
        assert each.real is not None
        if broken := study.broken_by(each.real):
            raise InputError(f"The recipe of {each.name} does not keep to {listing(broken)}. Change it, or that limit.")
        recipes.append(study.recipe(each.real))
        check_on_steps(study.description, recipes[-1], f"The recipe of {each.name}")
    return recipes


def _contestants(study: Study, given: Given, known: Sequence[Contestant], name: str) -> list[Contestant]:
    """A recipe that is not `known` gets this `name`, and among several also a number."""
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        return [head_to_head.contestant(given, known, study, name)]
    return [head_to_head.contestant(each, known, study, f"{name} {place}") for place, each in enumerate(given, 1)]


def _confirming(
    study: Study,
    findings: Findings,
    tasters: int | None,
    given: Given | None,
    against: Given | None,
    batches: int | None,
    margin: float | None,
) -> Study:
    if against is None:
        standards = head_to_head.proposed_standards(study, findings)
    else:
        standards = _contestants(study, against, head_to_head.possible_standards(study, findings), "the standard")
    if given is None:
        contenders = head_to_head.proposed_contenders(study, findings, standards)
    else:
        contenders = _contestants(study, given, head_to_head.possible_contenders(study, findings), "contender")
    if margin is None:
        margin = findings.assessment.margin
    if tasters is None and findings.has_goal:
        tasters = study.panel.respondents
    if batches is None:
        batches = head_to_head.proposed_batches(study.lab, max(len(contenders), 1), standards)
        batches = min(batches, tasters or MAX_BATCHES)
    contest = head_to_head.plan_contest(findings, contenders, standards, batches, margin)
    if tasters is None:
        tasters = Prospects.of(findings, contenders, standards).proposed_tasters(batches, margin)
    return with_head_to_head(study, contest, tasters)
