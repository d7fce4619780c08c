"""Everything that a study's answers say, in numbers. The folder `wording` puts it into words."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.classical.fit import Fit
from mixchoice.inference.evidence import Evidence, TastedProduct
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.inference.record.record import Record, without_constants
from mixchoice.model.allowed import Allowed
from mixchoice.model.model import Model
from mixchoice.progress import Progress
from mixchoice.recipe.assessment import Assessment, Assessor
from mixchoice.recipe.best import Optimiser
from mixchoice.recipe.certainty import Area, area_around, as_good, bounds_met, expected_shortfall
from mixchoice.recipe.confirming import Outcome, judged_in_turn
from mixchoice.recipe.contests import head_to_heads
from mixchoice.recipe.groups import TasteGroup, taste_groups
from mixchoice.recipe.predictions import Share, share_over
from mixchoice.recipe.standard import Standard, standard_of
from mixchoice.study.calendar import Week
from mixchoice.study.rounds import Aim
from mixchoice.study.spec import Benchmark, Spec

_ANSWERS_PER_TERM = 3
_FEWEST_ANSWERS = 12
_WIDE_OPEN = 0.6
"""If this share of the recipes may be as good as the best, there is nowhere to narrow in on."""
_WORTH_A_ROUND = 0.2
"""The expected shortfall, in logits, from which another round pays. The true best would then win 55 : 45."""


@dataclass(frozen=True, eq=False)
class Findings:
    """`best` is the real product (columns,) that is named: the best of those that are `allowed`.

    `assessment` is of the recipe that the verdicts are about: that of a head-to-head, or else the best. The one that
    the lab has tried is also the best, unless it is rejected or another is clearly better.
    `lead` is over the `standard`, and `against` has the same for each benchmark and for the opt-out.
    `bounds` are the limits that the best lies on, in words. `shortfall` is how much better the true best is expected
    to be, in logits.
    """

    record: Record
    spec: Spec
    evidence: Evidence
    optimiser: Optimiser
    allowed: Allowed
    best: Floats
    assessor: Assessor
    assessment: Assessment
    area: Area
    shortfall: float
    bounds: list[str]
    standard: Standard
    lead: Share
    against: dict[str, Share]
    groups: list[TasteGroup]

    @classmethod
    def of(
        cls,
        record: Record,
        prefer_ratings: bool = False,
        progress: Progress | None = None,
        known: Evidence | None = None,
    ) -> Self:
        """Analyse the record, unless its evidence is `known` already. Raises `InputError`."""
        progress = progress or Progress()
        evidence = known or Evidence.of(record, prefer_ratings, progress.part(0, 0.6))
        progress.report(0.6, "Finding the best recipe")
        spec = without_constants(record.spec) if evidence.fit.of_ratings else record.spec
        return cls._among(Allowed(spec), record, spec, evidence, Optimiser(evidence.posterior.basis))

    @classmethod
    def _among(cls, allowed: Allowed, record: Record, spec: Spec, evidence: Evidence, optimiser: Optimiser) -> Self:
        posterior = evidence.posterior
        assessor = Assessor(spec, posterior, allowed, head_to_heads(record))
        rounds = [each.design.round for each in record.sources if each.design is not None]
        tasted = assessor.of_tasted(max(rounds, default=0))
        best = optimiser.best(posterior.mean, allowed=allowed)
        if tasted is not None and tasted.status != "rejected":
            real = tasted.real[None]
            if allowed.servable(real)[0] and as_good(posterior, best, real)[0]:
                best = tasted.real
        standard = standard_of(spec)
        return cls(
            record=record,
            spec=spec,
            evidence=evidence,
            optimiser=optimiser,
            allowed=allowed,
            best=best,
            assessor=assessor,
            assessment=tasted or assessor.of(best),
            area=area_around(posterior, best, allowed),
            shortfall=expected_shortfall(posterior, best, allowed),
            bounds=bounds_met(spec, best),
            standard=standard,
            lead=share_over(posterior, best, standard.real),
            against={name: share_over(posterior, best, Benchmark(name=name)) for name in evidence.constants},
            groups=taste_groups(record, posterior, optimiser, allowed, best),
        )

    def anywhere(self) -> Self:
        """The findings if any recipe could be made, and not only those on the list of existing products."""
        if not self.allowed.has_list:
            return self
        return self._among(self.allowed.anywhere(), self.record, self.spec, self.evidence, self.optimiser)

    @property
    def outcomes(self) -> list[Outcome]:
        """Those of all the head-to-heads, oldest first, each by the margin that it was planned with."""
        return [each for own in judged_in_turn(self.assessor.contests) for each in own]

    @property
    def week(self) -> Week:
        return self.record.week

    @property
    def has_goal(self) -> bool:
        """Whether the study is for a launch, so that its verdicts begin with that."""
        return self.spec.goal is not None or self.week.ends_in_verdict

    @property
    def fit(self) -> Fit:
        """The plain fit, for the statistician. All else comes from the `posterior`."""
        return self.evidence.fit

    @property
    def posterior(self) -> Posterior:
        return self.evidence.posterior

    @property
    def model(self) -> Model:
        """That of the study's own region. The `fit` may have a wider one."""
        return self.posterior.basis.model

    @property
    def products(self) -> list[TastedProduct]:
        return self.evidence.products

    @property
    def meets_brief(self) -> bool:
        """If no recipe meets the brief, `best` is the one that comes nearest."""
        return not self.allowed.beyond_brief(self.best)

    @property
    def is_settled(self) -> bool:
        """Whether more searching is unlikely to find a clearly better recipe."""
        return not self.too_few and self.shortfall <= _WORTH_A_ROUND

    @property
    def next_aim(self) -> Aim:
        """What a further round should do. Both the result's wording and the recommendation follow this one rule."""
        if self.assessment.status != "searching":
            return "narrow" if self.assessment.is_unlikely else "confirm"
        if self.week.ends_in_verdict and not self.too_few:
            return "confirm" if self.week.rounds_left <= 1 else "narrow"
        if self.too_few:
            return "narrow" if self.spec.search.criterion == "best" else "learn"
        if self.is_settled:
            return "confirm"
        # A day of a few products cannot fit the whole model, so such a study goes on as it began.
        return "learn" if self.area.share >= _WIDE_OPEN and self.spec.search.criterion != "best" else "narrow"

    @property
    def scale(self) -> str:
        """The name of the axis on which liking is drawn."""
        return "Rating above average" if self.fit.of_ratings else "Liking (average recipe = 0)"

    @property
    def spans(self) -> Floats:
        """How far each column can vary (columns,)."""
        space = self.model.space
        return np.concatenate([np.ptp(space.region.reach, axis=0), space.high - space.low])

    @property
    def tasted(self) -> Floats:
        """The real products (batches, columns) that were tasted, best first."""
        return np.array([each.real for each in self.products if each.real is not None])

    @property
    def answers_needed(self) -> int:
        """Fewer answers than this cannot name a recipe."""
        terms = self.fit.model.terms.m
        if self.fit.of_ratings:
            return terms + 4
        picks_per_answer = self.record.tally.weights.sum() / self.fit.count
        return max(round(_ANSWERS_PER_TERM * terms / picks_per_answer), _FEWEST_ANSWERS)

    @property
    def too_few(self) -> bool:
        """A day that was planned as one of several has as many answers as it was meant to have."""
        is_by_days = self.week.total > 1 or self.spec.search.criterion == "best"
        return self.fit.count < self.answers_needed and not (is_by_days and self.week.done)
