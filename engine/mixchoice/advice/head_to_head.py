"""Planning a head-to-head: who might take part, and in how many batches."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.head_to_head import check_kitchen
from mixchoice.errors import InputError
from mixchoice.recipe.certainty import as_good
from mixchoice.recipe.cost import Frontier, has_prices
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.standard import Contestant, rivals_of_goal
from mixchoice.study.brief import NamedRecipe
from mixchoice.study.lab import Lab
from mixchoice.study.rounds import MAX_CONTENDERS, HeadToHead
from mixchoice.study.study import Study
from mixchoice.study.value import Recipe, folded
from mixchoice.text import listing

_BATCHES = 3
_DISTINCT = 0.1
"""A rival differs from each other contestant by at least this share of some variable's range."""


def possible_contenders(study: Study, findings: Findings) -> list[Contestant]:
    """The best, any cheaper recipe that is nearly as good, a tasted rival, and the kept recipes that may be served."""
    found = _favourites(findings)

    def is_distinct(real: Floats) -> bool:
        others = np.array([findings.standard.real, *(each.real for each in found)])
        return bool((np.abs(others - real) > _DISTINCT * findings.spans + 1e-9).any(axis=1).all())

    if has_prices(findings.spec):
        frontier = Frontier.of(findings)
        if is_distinct(frontier.products[frontier.cheapest]):
            found.append(Contestant("the cheaper one", frontier.products[frontier.cheapest]))
    served = findings.tasted[findings.allowed.servable(findings.tasted)]
    rivals = filter(is_distinct, served[as_good(findings.posterior, findings.best, served)])
    if (rival := next(rivals, None)) is not None:
        found.append(Contestant("the rival", rival))
    return found + [each for each in named_contestants(study, study.kept) if not objection(findings, each)]


def possible_standards(study: Study, findings: Findings) -> list[Contestant]:
    """What a head-to-head could be against. The hardest of those that matter comes first."""
    benchmarks = sorted(
        (Contestant(each.name, None) for each in study.benchmarks),
        key=lambda each: findings.against[each.name].share if each.name in findings.against else 1,
    )
    standard = Contestant(*findings.standard)
    hardest = findings.against.get(benchmarks[0].name) if benchmarks else None
    is_harder = hardest and study.required.control and 0.5 < findings.lead.share < hardest.share
    first = [standard, *benchmarks] if study.reference or is_harder or not hardest else [*benchmarks, standard]
    named = [NamedRecipe(name=name, recipe=recipe) for name, recipe in study.named if name != standard.name]
    return first + named_contestants(study, [*named, *study.kept])


def proposed_standards(study: Study, findings: Findings) -> list[Contestant]:
    """Those against which a recipe is still unproven, or else those of the goal, or else the first possible one."""
    if findings.assessment.status == "unproven":
        return [each.rival for each in findings.assessment.unsettled]
    if study.goal is not None and study.goal.against:
        return rivals_of_goal(study.description)
    return possible_standards(study, findings)[:1]


def proposed_contenders(study: Study, findings: Findings, standards: Sequence[Contestant]) -> list[Contestant]:
    """Those that MixChoice found, unless they are a standard, or too many for the caps.

    Where the aim is a verdict on one recipe, that recipe gets all the cups.
    """
    favourite = _favourites(findings)[0]
    is_for_one = findings.has_goal or findings.assessment.status == "unproven"
    if is_for_one and not any(map(favourite.is_same, standards)):
        return [favourite]
    kept = {each.name for each in study.kept}
    proposed: list[Contestant] = []
    for each in possible_contenders(study, findings):
        if each.name in kept or any(map(each.is_same, standards)):
            continue
        with suppress(InputError):
            # The first is proposed in any case, so that a refusal names the cap that is in the way.
            if proposed:
                check_contestants(study, [*proposed, each], standards)
            proposed.append(each)
    return proposed


def check_contestants(study: Study, contenders: Sequence[Contestant], standards: Sequence[Contestant]) -> None:
    """Raises `InputError` unless the caps allow a head-to-head of these."""
    made = np.reshape([each.real for each in contenders if each.real is not None], (-1, len(study.columns)))
    check_kitchen(study, made, [each.real for each in standards])


def contestant(given: Recipe | str, known: Sequence[Contestant], study: Study, name: str) -> Contestant:
    """One of the `known` by its name or its recipe, or else a new one with this `name`. Raises `InputError`."""
    if isinstance(given, str):
        for each in known:
            if folded(each.name) == folded(given):
                return each
        if not known:
            raise InputError(f'No kept recipe is called "{given}". Give the recipe itself.')
        names = listing((f'"{each.name}"' for each in known), "or")
        raise InputError(f'Nothing that could take part is called "{given}". Give a recipe, or choose {names}.')
    if not isinstance(given, Mapping):
        raise InputError(f"{given!r} is neither a recipe nor a name. Give a dict of amounts and settings, or a name.")
    checked = study.description.replace(aim="confirm", confirm={"products": [given], "recipe": given}).confirm
    assert checked is not None
    new = Contestant(name, study.rows(checked.products)[0])
    return next((each for each in known if each.is_same(new)), new)


def proposed_batches(lab: Lab, contenders: int, standards: Sequence[Contestant]) -> int:
    """Three, or as many as the kitchen's days allow."""
    if lab.products_per_day is None:
        return _BATCHES
    cookings_a_day = lab.products_per_day // (contenders + sum(each.real is not None for each in standards))
    return min(max(lab.days * cookings_a_day, 1), _BATCHES)


def plan_contest(
    findings: Findings, contenders: Sequence[Contestant], standards: Sequence[Contestant], batches: int, margin: float
) -> HeadToHead:
    """Raises `InputError` unless these contenders may be served, and all the contestants differ."""
    if not standards:
        raise InputError("The head-to-head is against nothing. Choose at least one recipe or benchmark.")
    if not contenders:
        names = listing(each.name for each in standards)
        raise InputError(f"There is nothing to set against {names}. Choose a contender that differs from it.")
    if len(contenders) > MAX_CONTENDERS:
        raise InputError(f"A head-to-head takes at most {MAX_CONTENDERS} contenders. Choose fewer.")
    for each in contenders:
        if reason := objection(findings, each):
            raise InputError(reason)
    everybody = [*standards, *contenders]
    for index, each in enumerate(everybody):
        if twin := next(filter(each.is_same, everybody[:index]), None):
            raise InputError(f"The recipes of {each.name} and {twin.name} are the same. Choose only one of them.")
    spec = findings.spec
    opponents: list[dict[str, object]] = []
    for each in standards:
        if each.real is None:
            opponents.append({"benchmark": each.name})
        else:
            opponents.append({"recipe": spec.recipe(each.real), "against_name": each.name})
    return HeadToHead.from_dict(
        {
            "products": [spec.recipe(each.real) for each in contenders if each.real is not None],
            "names": [each.name for each in contenders],
            "batches": batches,
            "margin": margin,
            **opponents[0],
            "also_against": opponents[1:],
        }
    )


def _favourites(findings: Findings) -> list[Contestant]:
    """The best, after any other recipe whose head-to-head is still unsettled."""
    tasted = findings.assessment
    if tasted.status == "unproven" and not np.allclose(tasted.real, findings.best):
        return [Contestant("the favourite", tasted.real), Contestant("the new one", findings.best)]
    return [Contestant("the favourite", findings.best)]


def named_contestants(study: Study, recipes: Sequence[NamedRecipe]) -> list[Contestant]:
    return [Contestant(each.name, study.rows([each.recipe])[0]) for each in recipes]


def objection(findings: Findings, contender: Contestant) -> str:
    """Why it may not be served, with the cure, or else nothing."""
    allowed, real = findings.allowed, contender.real
    if real is None:
        return f"{contender.name} has no recipe, so it cannot be a contender. Set the contenders against it instead."
    if allowed.servable(real[None])[0]:
        return ""
    if broken := allowed.beyond_region(real) + allowed.beyond_brief(real):
        return f"The recipe of {contender.name} does not keep to {listing(broken)}. Change the recipe, or that limit."
    return f"The recipe of {contender.name} is not among the existing products. Add it to them, or choose another."
