"""Planning a head-to-head: who might take part, in how many batches, and the chance of a verdict."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.head_to_head import check_kitchen
from mixchoice.errors import InputError
from mixchoice.recipe.certainty import as_good
from mixchoice.recipe.confirming import effective_counts, passes
from mixchoice.recipe.cost import Frontier, has_prices
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.predictions import share_draws_over, win_rate
from mixchoice.study.brief import NamedRecipe
from mixchoice.study.lab import Lab, share_evenly
from mixchoice.study.rounds import MAX_CONTENDERS, HeadToHead
from mixchoice.study.study import Study
from mixchoice.study.value import Recipe, folded
from mixchoice.text import listing

USUAL_MARGIN = 0.1
"""For the goal "no worse than": at least 40 in 100 would pick the contender."""
GOOD_CHANCE = 0.8
_BATCHES = 3
_LEAD_THAT_LASTS = 0.86
"""A contender was picked for looking good. In simulation, its true lead is this share of the estimated one."""
_PANELS = (*range(24, 60, 6), *range(60, 201, 15))
_DISTINCT = 0.1
"""A rival differs from each other contestant by at least this share of some variable's range."""


class Contestant(NamedTuple):
    """A real product (columns,) with its name. A benchmark has none."""

    name: str
    real: Floats | None


def possible_contenders(study: Study, findings: Findings) -> list[Contestant]:
    """The best, any cheaper recipe that is nearly as good, a tasted rival, and the kept recipes that may be served."""
    found = [Contestant("the favourite", findings.best)]

    def is_distinct(real: Floats) -> bool:
        others = np.array([findings.standard.real, *(each.real for each in found)])
        return bool((np.abs(others - real) > _DISTINCT * findings.spans + 1e-9).any(axis=1).all())

    if has_prices(findings.spec):
        frontier = Frontier.of(findings)
        if is_distinct(frontier.products[frontier.cheapest]):
            found.append(Contestant("the cheaper one", frontier.products[frontier.cheapest]))
    tasted = findings.tasted[findings.allowed.servable(findings.tasted)]
    rivals = filter(is_distinct, tasted[as_good(findings.posterior, findings.best, tasted)])
    if (rival := next(rivals, None)) is not None:
        found.append(Contestant("the rival", rival))
    return found + [each for each in _named(study, study.kept) if not _objection(findings, each)]


def possible_standards(study: Study, findings: Findings) -> list[Contestant]:
    """What a head-to-head could be against. The one to propose comes first."""
    benchmarks = sorted(
        (Contestant(each.name, None) for each in study.benchmarks),
        key=lambda each: findings.against[each.name].share if each.name in findings.against else 1,
    )
    standard = Contestant(*findings.standard)
    hardest = findings.against.get(benchmarks[0].name) if benchmarks else None
    is_harder = hardest and study.required.control and 0.5 < findings.lead.share < hardest.share
    first = [standard, *benchmarks] if study.reference or is_harder or not hardest else [*benchmarks, standard]
    named = [NamedRecipe(name=name, recipe=recipe) for name, recipe in study.named if name != standard.name]
    return first + _named(study, [*named, *study.kept])


def proposed_contenders(study: Study, findings: Findings, standard: Contestant) -> list[Contestant]:
    """Those that MixChoice found, unless they are the standard itself, or too many for the caps."""
    kept = {each.name for each in study.kept}
    proposed: list[Contestant] = []
    for each in possible_contenders(study, findings):
        if each.name in kept or _same(each, standard):
            continue
        with suppress(InputError):
            # The first is proposed in any case, so that a refusal names the cap that is in the way.
            if proposed:
                check_contestants(study, [*proposed, each], standard)
            proposed.append(each)
    return proposed


def check_contestants(study: Study, contenders: Sequence[Contestant], standard: Contestant) -> None:
    """Raises `InputError` unless the caps allow a head-to-head of these."""

    def made(contestants: Sequence[Contestant]) -> Floats:
        return np.reshape([each.real for each in contestants if each.real is not None], (-1, len(study.columns)))

    check_kitchen(study, made(contenders), made([standard]))


def contestant(given: Recipe | str, known: Sequence[Contestant], study: Study, name: str) -> Contestant:
    """One of the `known` by its name or its recipe, or else a new one with this `name`. Raises `InputError`."""
    if isinstance(given, str):
        for each in known:
            if folded(each.name) == folded(given):
                return each
        names = listing((f'"{each.name}"' for each in known), "or")
        raise InputError(f'Nothing that could take part is called "{given}". Give a recipe, or choose {names}.')
    if not isinstance(given, Mapping):
        raise InputError(f"{given!r} is neither a recipe nor a name. Give a dict of amounts and settings, or a name.")
    checked = study.description.replace(aim="confirm", confirm={"products": [given], "recipe": given}).confirm
    assert checked is not None
    new = Contestant(name, study.rows(checked.products)[0])
    return next((each for each in known if _same(each, new)), new)


def proposed_batches(lab: Lab, contenders: int, standard: Contestant) -> int:
    """Three, or as many as the kitchen's days allow."""
    if lab.products_per_day is None:
        return _BATCHES
    cookings_a_day = lab.products_per_day // (contenders + (standard.real is not None))
    return min(max(lab.days * cookings_a_day, 1), _BATCHES)


def plan_contest(
    findings: Findings, contenders: Sequence[Contestant], standard: Contestant, batches: int, margin: float
) -> HeadToHead:
    """Raises `InputError` unless these contenders may be served, and all the contestants differ."""
    if not contenders:
        raise InputError(f"There is nothing to set against {standard.name}. Choose a contender that differs from it.")
    if len(contenders) > MAX_CONTENDERS:
        raise InputError(f"A head-to-head takes at most {MAX_CONTENDERS} contenders. Choose fewer.")
    for index, each in enumerate(contenders):
        if objection := _objection(findings, each):
            raise InputError(objection)
        if twin := next((other for other in (standard, *contenders[:index]) if _same(each, other)), None):
            raise InputError(f"The recipes of {each.name} and {twin.name} are the same. Choose only one of them.")
    spec = findings.spec
    against = (
        {"benchmark": standard.name}
        if standard.real is None
        else {"recipe": spec.recipe(standard.real), "against_name": standard.name}
    )
    return HeadToHead.from_dict(
        {
            "products": [spec.recipe(each.real) for each in contenders if each.real is not None],
            "names": [each.name for each in contenders],
            "batches": batches,
            "margin": margin,
            **against,
        }
    )


class Prospects:
    """How a head-to-head of these contestants may turn out, by everything that the answers so far leave possible."""

    def __init__(self, findings: Findings, contenders: Sequence[Contestant], standard: Contestant) -> None:
        posterior = findings.posterior
        self._batch_sd, self._cooked = posterior.batch_sd, standard.real is not None
        rival = standard.name if standard.real is None else standard.real
        shares = share_draws_over(posterior, np.array([each.real for each in contenders]), rival).clip(1e-6, 1 - 1e-6)
        log_odds = np.log(shares / (1 - shares)).T
        self._log_odds = np.minimum(log_odds, _LEAD_THAT_LASTS * log_odds)
        tally = findings.record.tally
        firsts = ~tally.later
        undecided = tally.weights[tally.tied].sum() + tally.weights[(tally.sets == tally.opt_out) & tally.offered].sum()
        self._decided = 1 - undecided / tally.weights[firsts].sum()

    def chance(self, tasters: int, batches: int, margin: float = 0.0) -> float:
        """The chance that at least one contender is confirmed."""
        rng = np.random.default_rng(0)
        draws, contenders = self._log_odds.shape
        sizes = np.array(share_evenly(tasters, min(batches, tasters)))[:, None, None]
        noise = rng.standard_normal((len(sizes), draws, contenders))
        noise -= self._cooked * rng.standard_normal((len(sizes), draws, 1))
        decided = rng.binomial(sizes, self._decided, noise.shape)
        wins = rng.binomial(decided, win_rate(self._log_odds + self._batch_sd * noise)).sum(axis=0)
        counts = effective_counts(wins, decided.sum(axis=0) - wins, len(sizes), self._batch_sd, self._cooked)
        return float(passes(*counts, margin).any(axis=1).mean())

    def tasters_needed(self, batches: int, margin: float = 0.0) -> int | None:
        """The smallest panel with a good chance, or None if none that a lab could find has one."""
        return next((size for size in _PANELS if self.chance(size, batches, margin) >= GOOD_CHANCE), None)

    def proposed_tasters(self, batches: int, margin: float = 0.0) -> int:
        return self.tasters_needed(batches, margin) or _PANELS[-1]

    def advice(self, tasters: int, batches: int, margin: float = 0.0) -> str:
        """The chance for this panel in words, and what to do if it is poor."""
        chance = self.chance(tasters, batches, margin)
        percentage = min(max(5 * round(20 * chance), 5), 95)
        words = f"With {tasters:,} tasters, the chance that a contender is confirmed is about {percentage} %."
        if chance >= GOOD_CHANCE:
            return words
        if needed := self.tasters_needed(batches, margin):
            return f"{words} It takes about {max(needed, tasters + 1)} for four chances in five."
        if not margin and self.chance(tasters, batches, USUAL_MARGIN) > chance + 0.15:
            cure = 'Narrow in first, or choose "No worse than" if that is enough for a launch.'
        else:
            cure = "Narrow in first: that may find a recipe with a clearer lead."
        return f"{words} The lead is too slight or too unsure for even {_PANELS[-1]} to make it likely. {cure}"


def _named(study: Study, recipes: Sequence[NamedRecipe]) -> list[Contestant]:
    return [Contestant(each.name, study.rows([each.recipe])[0]) for each in recipes]


def _same(first: Contestant, second: Contestant) -> bool:
    return first.real is not None and second.real is not None and np.allclose(first.real, second.real)


def _objection(findings: Findings, contender: Contestant) -> str:
    """Why it may not be served, with the cure, or else nothing."""
    allowed, real = findings.allowed, contender.real
    if real is None:
        return f"{contender.name} has no recipe, so it cannot be a contender. Set the contenders against it instead."
    if allowed.servable(real[None])[0]:
        return ""
    if broken := allowed.beyond_region(real) + allowed.beyond_brief(real):
        return f"The recipe of {contender.name} does not keep to {listing(broken)}. Change the recipe, or that limit."
    return f"The recipe of {contender.name} is not among the existing products. Add it to them, or choose another."
