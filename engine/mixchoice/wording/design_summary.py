"""A design in a few plain sentences."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from mixchoice.advice.costly_limit import CostlyLimit
from mixchoice.advice.proposals import propose_product_cap
from mixchoice.arrays import Floats, Ints
from mixchoice.design.evaluation.efficiency import extra_respondents
from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.design.optimal.feasibility import least_needed
from mixchoice.model import logit
from mixchoice.model.model import build_model
from mixchoice.model.prior import Normal
from mixchoice.recipe.prior_summary import FOREGONE
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.text import counted, listing, number, percent

_DRAWS = 1024
_SETS_AT_ONCE = 256
_NO_DIFFERENCE = 0.05
_LEVEL = 0.05
_MANY_PRODUCTS = 60
_COMBINATIONS = "combination of settings", "combinations of settings"
_USELESS_MARGIN = 40
_VERDICTS = (
    (6, "Very precise: even small differences in liking will show."),
    (12, "Precise enough to choose a recipe."),
    (20, "Enough to find the right area, but not to tell close recipes apart."),
    (np.inf, "Rough: only large differences in liking will show."),
)
"""Each holds up to this margin, in tasters of 100."""


class Workload(NamedTuple):
    """How many different products, mixtures and combinations of settings the lab must make."""

    products: int
    mixtures: int
    settings: int

    @classmethod
    def of(cls, design: Design) -> Self:
        parts = np.split(np.array(design.products), [len(design.spec.ingredients)], axis=1)
        return cls(len(design.products), *(len(set(map(tuple, part))) for part in parts))


def expected_choices(spec: Spec, design: Design, sets: Ints) -> Floats:
    """Each sample's chance (sets, alternatives) of being liked best in `sets` of the design's, over the prior."""
    model = build_model(spec)
    samples = model.alternatives(np.array(design.products), [each.name for each in design.spec.benchmarks])
    blocks = np.array_split(sets, len(sets) // _SETS_AT_ONCE + 1)
    chances = np.zeros(sets.shape)
    for share, prior in model.groups or [(1.0, model.prior)]:
        if model.spread is not None:
            prior = Normal(prior.mean, prior.covariance + model.spread.covariance)
        utilities = samples @ model.moments.root @ prior.draws(_DRAWS, 0).T
        chances += share * np.vstack([logit.probabilities(utilities[block], axis=1).mean(axis=2) for block in blocks])
    return chances


def has_favourites(spec: Spec) -> bool:
    """Whether the prior expects any product to do better than another."""
    model = build_model(spec)
    return bool(np.linalg.norm(model.moments.root @ model.prior.mean) > _LEVEL)


def cap_to_offer(spec: Spec, design: Design) -> int | None:
    """A cap on products, if the design has far more than a kitchen would make and the model needs."""
    if len(design.products) <= _MANY_PRODUCTS or spec.lab.max_products:
        return None
    cap = propose_product_cap(spec, least_needed(spec)["max_products"])
    return cap if 2 * cap <= len(design.products) else None


def foregone_sets(chances: Floats, uses: Ints) -> int:
    """How many sets, with their repeats `uses` (sets,), have a winner that the prior already knows."""
    return int(uses[chances.max(axis=1) >= FOREGONE].sum())


def size_sentences(design: Design) -> tuple[str, str]:
    """What there is to make, and to taste."""
    products, mixtures, settings = Workload.of(design)
    made = f"Make {counted(products, 'product')}"
    if (days := max(design.cooking_days) + 1) > 1:
        cooked = Counter(each.day for each in design.batches() if each.sample < products)
        made += f" over {days} days, at most {max(cooked.values())} a day"
    elif design.spec.process_variables and mixtures < products:
        kind = ("setting", "") if len(design.spec.process_variables) == 1 else _COMBINATIONS
        made += f", from {counted(mixtures, 'mixture')} at {counted(settings, *kind)}"
    if design.spec.benchmarks:
        served = design.servings[products:]
        if names := [each.name for each, count in zip(design.spec.benchmarks, served, strict=True) if count]:
            made += f". Also serve {listing(names)}, which you do not make"
    different = len(design.distinct_sets()[1])
    repeats = f" ({different:,} different)" if different < len(design.sets) else ""
    return f"{made}.", f"They are compared in {counted(len(design.sets), 'set')} of {len(design.sets[0])}{repeats}."


def precision_sentences(evaluation: Evaluation) -> tuple[str, str]:
    """A verdict, and its ground: the median centred variance as a 95 % interval for the share in an even contest."""
    utility = 1.96 * float(np.sqrt(np.median(evaluation.fds_centred)))
    margin = 50 * np.tanh(utility / 2)
    verdict = next(words for most, words in _VERDICTS if margin <= most)
    if margin > _USELESS_MARGIN:
        return verdict, "This panel cannot tell apart products that are close."
    return verdict, (
        "Suppose that a typical product turns out level with the average one. With 95 % confidence, the study should "
        f"then show that {50 - margin:.0f} to {50 + margin:.0f} of 100 tasters prefer it."
    )


def costly_limit_sentence(costly: CostlyLimit, respondents: int) -> str:
    """Which limit holds the design back, and how many tasters it would take to make up for it."""
    if costly.gain < 1 + _NO_DIFFERENCE:
        return f"Loosening {costly.loosening.limit} to what we would propose did hardly any better in a quick search."
    tasters = respondents + extra_respondents(1 / costly.gain, respondents)
    return (
        f"Of your limits, {costly.loosening.limit} costs most. With it loosened, your {counted(respondents, 'taster')} "
        f"would tell you about as much as {tasters:,} do with it."
    )


def homing_sentence(evaluation: Evaluation) -> str:
    """What a round by the `best` criterion is expected to teach."""
    assert evaluation.doubt_before is not None
    removed = 1 - evaluation.on_screen("best").value / evaluation.doubt_before
    return f"It should remove about {percent(removed, 0)} of the doubt about the recipes that may be the best."


def tastes_sentence(gain: float, respondents: int) -> str:
    """What `gain_from_tastes` is worth."""
    if gain < 1.02:
        return "This design gains little from how tasters differ: one for tasters who are alike does as well."
    return (
        f"Allowing for how tasters differ gains {percent(gain - 1, 0)}: a design for tasters who are alike, from a "
        f"quick search, would need {counted(extra_respondents(1 / gain, respondents), 'more taster')}."
    )


@dataclass(frozen=True)
class DesignSummary:
    """What is known of a design. Anything that is None is left unsaid.

    `gain` is the efficiency against a random design, and `on_steps` that against the same design off the grid.
    """

    spec: Spec
    design: Design
    gain: float | None = None
    on_steps: float | None = None
    foregone: int | None = None
    heavy_tailed: bool = False

    def merits(self) -> list[str]:
        """How good the design is."""
        return [each for each in (self._against_random(), self._cost_of_steps()) if each]

    def cautions(self) -> list[str]:
        """What to watch for."""
        cautions = []
        if self.design.origin == "stopped":
            cautions.append("The search was stopped early, so a full one may find a better design.")
        if pure := self._pure_ingredients():
            cautions.append(
                f"Some products are nothing but {listing(pure, 'or')}. If you would not serve that, set bounds."
            )
        if self.foregone:
            cautions.append(
                f"In {self.foregone:,} of the sets, your prior expects {percent(FOREGONE)} or more to pick the same "
                "product. Such a set teaches little, if the prior is right."
            )
        if self.heavy_tailed:
            cautions.append("A few extreme cases of the prior dominate the mean, so its figures are unsteady.")
        return cautions

    def _pure_ingredients(self) -> list[str]:
        """Those that are served on their own, if the study has no bound or rule at all: they may be forgotten."""
        ingredients = self.spec.ingredients
        if self.spec.mixture_rules or any((each.lower, each.upper) != (0, 1) for each in ingredients):
            return []
        most = np.max(self.design.products, axis=0)
        return [each.name for each, share in zip(ingredients, most, strict=False) if share == 1]

    def _against_random(self) -> str:
        if self.gain is None:
            return ""
        # With few products a design may tell less than this yardstick, which no kitchen could cook anyway.
        if self.gain < 1 + _NO_DIFFERENCE:
            return ""
        times = "over 100" if self.gain > 100 else number(self.gain, 1 if self.gain < 10 else 0)
        return f"Random recipes would need {times} times as many tasters to tell you as much."

    def _cost_of_steps(self) -> str:
        if self.on_steps is None:
            return ""
        if self.on_steps > 0.99:
            return "Keeping to the lab's steps costs very little efficiency."
        extra = counted(extra_respondents(self.on_steps, self.spec.panel.respondents), "taster")
        cost = percent(1 - self.on_steps, 0)
        return f"Keeping to the lab's steps costs at least {cost} in efficiency, which is worth {extra}."
