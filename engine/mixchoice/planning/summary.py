"""A design in a few plain sentences."""

from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.evaluation.efficiency import extra_respondents
from mixchoice.evaluation.evaluate import Evaluation
from mixchoice.model import logit
from mixchoice.model.model import build_model
from mixchoice.priors.summary import FOREGONE
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.text import counted, listing, number, percent

_DRAWS = 1024
_SETS_AT_ONCE = 256
_NO_DIFFERENCE = 0.05
_USELESS_MARGIN = 40


def expected_choices(spec: Spec, products: Floats, sets: Ints) -> Floats:
    """Each alternative's chance of being picked (sets, alternatives), averaged over the prior.

    `sets` (sets, alternatives) index the real `products` (products, columns).
    """
    model = build_model(spec)
    utilities = model.expand_real(products) @ model.prior.draws(_DRAWS, 0).T
    blocks = np.array_split(sets, len(sets) // _SETS_AT_ONCE + 1)
    return np.vstack([logit.probabilities(utilities[block], axis=1).mean(axis=2) for block in blocks])


def foregone_sets(chances: Floats, uses: Ints) -> int:
    """How many sets, with their repeats `uses` (sets,), have a winner that the prior already knows."""
    return int(uses[chances.max(axis=1) >= FOREGONE].sum())


def size_sentences(design: Design) -> tuple[str, str]:
    """What there is to make, and to taste."""
    products = np.array(design.products)
    mixtures, settings = (
        len(np.unique(part, axis=0)) for part in np.split(products, [len(design.spec.ingredients)], 1)
    )
    made = f"Make {counted(len(products), 'product')}"
    if design.spec.process_variables and mixtures < len(products):
        kind = "setting" if len(design.spec.process_variables) == 1 else "combination"
        made += f", from {counted(mixtures, 'recipe')} at {counted(settings, kind)}"
        made += " of settings" * (kind == "combination")
    different = len(design.distinct_sets()[1])
    repeats = f" ({different:,} different)" if different < len(design.sets) else ""
    return f"{made}.", f"They are compared in {counted(len(design.sets), 'set')} of {len(design.sets[0])}{repeats}."


def precision_sentence(evaluation: Evaluation) -> str:
    """The median centred variance as a 95 % interval for the share of tasters in an even contest."""
    utility = 1.96 * float(np.sqrt(np.median(evaluation.fds_centred)))
    margin = 50 * np.tanh(utility / 2)
    if margin > _USELESS_MARGIN:
        return "This panel can show large differences in liking, but cannot tell apart products that are close."
    return (
        "Suppose that a typical product turns out level with the average one. With 95 % confidence, the study should "
        f"then show that {50 - margin:.0f} to {50 + margin:.0f} of 100 tasters prefer it."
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
                f"{self.foregone:,} of the sets {'is' if self.foregone == 1 else 'are'} foregone: the prior expects "
                f"{percent(FOREGONE)} or more to pick the same product, which teaches little if it is right."
            )
        if self.heavy_tailed:
            cautions.append("A few extreme cases of the prior dominate the mean, so its figures are unsteady.")
        return cautions

    def _pure_ingredients(self) -> list[str]:
        """Those that are served on their own, if the study has no bound or rule at all: they may be forgotten."""
        ingredients = self.spec.ingredients
        if self.spec.constraints or any((each.lower, each.upper) != (0, 1) for each in ingredients):
            return []
        most = np.max(self.design.products, axis=0)
        return [each.name for each, share in zip(ingredients, most, strict=False) if share == 1]

    def _against_random(self) -> str:
        if self.gain is None:
            return ""
        if self.gain < 1 - _NO_DIFFERENCE:
            return f"It is worse than a random design of the same size: {percent(self.gain, 0)} as efficient."
        if self.gain < 1 + _NO_DIFFERENCE:
            return "It is about as good as a random design of the same size."
        times = "over 100" if self.gain > 100 else number(self.gain, 1 if self.gain < 10 else 0)
        return f"A random design of the same size would need {times} times the respondents to do as well."

    def _cost_of_steps(self) -> str:
        if self.on_steps is None:
            return ""
        if self.on_steps > 0.99:
            return "Keeping to the lab's steps costs very little efficiency."
        extra = counted(extra_respondents(self.on_steps, self.spec.panel.respondents), "respondent")
        cost = percent(1 - self.on_steps, 0)
        return f"Keeping to the lab's steps costs at least {cost} in efficiency, which is worth {extra}."
