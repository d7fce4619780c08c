"""How one recipe stands against the goal. Every verdict, the advice and the next step are read from this."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.model.allowed import Allowed
from mixchoice.recipe.confirming import Outcome, judged_in_turn
from mixchoice.recipe.contests import Contest
from mixchoice.recipe.predictions import Share, share_draws_over
from mixchoice.recipe.standard import Contestant, rivals_of_goal, standard_of
from mixchoice.study.spec import Spec
from mixchoice.study.value import folded

Status = Literal["searching", "confirmed", "unproven", "rejected"]
State = Literal["met", "open", "missed"]

LIKELY, UNLIKELY = 0.8, 0.2
_BEST_FIRST: tuple[Status, ...] = "confirmed", "unproven", "rejected"
_EVEN_CHANCE = 0.5


class LimitPart(NamedTuple):
    """One limit of the brief, on the thing with this `name`. It is open while it rests on an unsure measurement."""

    name: str
    words: str
    state: State


class LikingPart(NamedTuple):
    """Enough tasters must pick the recipe over the `rival`. Only a head-to-head's `outcome` settles that.

    `share` and `probability` are by all the answers.
    """

    rival: Contestant
    share: Share
    probability: float
    outcome: Outcome | None

    @property
    def state(self) -> State:
        if self.outcome is None:
            return "open"
        if self.outcome.lost or self.outcome.unwanted:
            return "missed"
        return "met" if self.outcome.confirmed else "open"


@dataclass(frozen=True, eq=False)
class Assessment:
    """Of one `real` product (columns,). `probability` is that, by all the answers, it meets every part of the goal.

    `outcomes` has its latest against each standard that it has met, whether or not the goal names that.
    `out_of_bounds` are the bounds and rules, in words, that it breaks. Its share against each rival must be above one
    half less the `margin`.
    """

    real: Floats
    out_of_bounds: list[str]
    limits: list[LimitPart]
    margin: float
    likings: list[LikingPart]
    outcomes: list[Outcome]
    probability: float

    @property
    def broken(self) -> list[str]:
        """Every bound, rule and limit, in words, that rules the recipe out."""
        return [*self.out_of_bounds, *(each.words for each in self.limits if each.state == "missed")]

    @property
    def by_tasting(self) -> Status:
        """The status if no limit were broken."""
        if not self.outcomes:
            return "searching"
        states = {each.state for each in self.likings}
        if "missed" in states:
            return "rejected"
        return "confirmed" if states == {"met"} else "unproven"

    @property
    def status(self) -> Status:
        return "rejected" if self.outcomes and self.broken else self.by_tasting

    @property
    def is_unlikely(self) -> bool:
        """Whether the tasters have all but ruled it out, so that another recipe is the better hope."""
        return self.by_tasting == "rejected" or (self.status == "unproven" and self.probability < UNLIKELY)

    @property
    def unsettled(self) -> list[LikingPart]:
        """What a further head-to-head would have to show."""
        return [each for each in self.likings if each.state == "open"]


class Assessor:
    """Holds any recipe against the goal. Without one, a recipe has to pass its own latest head-to-head."""

    def __init__(self, spec: Spec, posterior: Posterior, allowed: Allowed, contests: list[list[Contest]]) -> None:
        self._spec, self._posterior, self._allowed, self.contests = spec, posterior, allowed, contests
        if spec.goal is not None:
            contests = [[replace(each, margin=spec.goal.margin) for each in own] for own in contests]
        self.head_to_heads = judged_in_turn(contests)

    def of(self, real: Floats) -> Assessment:
        """The assessment of a real product (columns,)."""
        outcomes = self._outcomes(real)
        limits, out_of_bounds = self._limits(real), self._allowed.beyond_region(real)
        margin = 0.0
        if self._spec.goal is not None:
            margin = self._spec.goal.margin
        elif outcomes:
            margin = outcomes[-1].contest.margin
        likings = []
        meets_all = np.ones(len(self._posterior.coefficients), bool)
        for rival in self._rivals(outcomes):
            shares = share_draws_over(self._posterior, real[None], rival.product)[0]
            meets = shares > 0.5 - margin + 1e-9
            outcome = self.outcome(real, rival)
            likings.append(LikingPart(rival, Share.of(shares), float(meets.mean()), outcome))
            meets_all &= meets
        found = Assessment(real, out_of_bounds, limits, margin, likings, outcomes, float(meets_all.mean()))
        return replace(found, probability=0.0) if found.broken else found

    def of_tasted(self, latest_round: int) -> Assessment | None:
        """The recipe that head-to-heads have put forward, if any.

        A confirmed one stays so. Any other is put aside once a later round has gone on searching.
        """
        contenders = [each.contest for own in self.head_to_heads for each in own if each.contest.recipe]
        candidates = []
        for contest in contenders:
            assert contest.recipe is not None
            found = self.of(self._spec.rows([contest.recipe])[0])
            if found.status == "confirmed" or contest.round >= latest_round:
                ranks = _BEST_FIRST.index(found.status), _BEST_FIRST.index(found.by_tasting)
                candidates.append(((*ranks, -contest.round, -float(self._posterior.liking(found.real))), found))
        return min(candidates, key=lambda each: each[0])[1] if candidates else None

    def outcome(self, real: Floats, rival: Contestant) -> Outcome | None:
        """What head-to-heads have shown of a real product (columns,) against this rival, if they have met."""
        return next((each for each in self._outcomes(real) if self._is_against(each.contest, rival)), None)

    def _outcomes(self, real: Floats) -> list[Outcome]:
        latest: list[Outcome] = []
        for outcome in (each for own in self.head_to_heads for each in own):
            recipe = outcome.contest.recipe
            if recipe is not None and np.allclose(self._spec.rows([recipe])[0], real):
                latest = [*(each for each in latest if each.contest not in outcome.earlier), outcome]
        return latest

    def _rivals(self, outcomes: Sequence[Outcome]) -> list[Contestant]:
        if not outcomes or (self._spec.goal is not None and self._spec.goal.against):
            return rivals_of_goal(self._spec)
        rivals = []
        for contest in (each.contest for each in outcomes):
            if not contest.cooked:
                rivals.append(Contestant(contest.standard, None))
            elif contest.standard_recipe is not None and not contest.standard_replaced:
                rivals.append(Contestant(contest.standard, self._spec.rows([contest.standard_recipe])[0]))
        if any(each.contest.standard_replaced for each in outcomes) or not rivals:
            standard = Contestant(*standard_of(self._spec))
            rivals = [standard, *(each for each in rivals if not each.is_same(standard))]
        return rivals

    def _is_against(self, contest: Contest, rival: Contestant) -> bool:
        if not contest.cooked:
            return rival.is_same(Contestant(contest.standard, None))
        recipe = contest.standard_recipe
        return recipe is not None and rival.is_same(Contestant(contest.standard, self._spec.rows([recipe])[0]))

    def _limits(self, real: Floats) -> list[LimitPart]:
        allowed = self._allowed
        unsure = missed = allowed.beyond_brief(real)
        if not all(each.exact for each in allowed.conditions):
            missed = Allowed(self._spec, _EVEN_CHANCE).beyond_brief(real)
        names = {folded(name): name for name in self._spec.limit_names}
        parts = []
        for limit, condition in zip(allowed.limits, allowed.conditions, strict=True):
            state: State = "met"
            if condition.words in unsure:
                state = "missed" if condition.words in missed else "open"
            parts.append(LimitPart(names[folded(limit.name)], condition.words, state))
        for limit in allowed.waiting:
            parts.append(LimitPart(names[folded(limit.name)], f"the limit on {limit.name}", "open"))
        return parts
