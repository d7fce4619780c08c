"""How each tasted recipe stands, in plain shares and scores, for a chart with a bar for each."""

from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.record.cups import MadeBatch
from mixchoice.inference.record.fixed_amounts import CLEARLY_OFF, departures
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.predictions import Share, share_draws_over
from mixchoice.recipe.standard import Contestant
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.spec import Spec
from mixchoice.text import capitalised
from mixchoice.wording.people import MeanScore, score_of


class ProductBar(NamedTuple):
    """The `share` who would pick a recipe over the standard, and its mean `score` if the tasters gave any.

    A benchmark has no `real` product. `is_favourite` marks the recipe that the verdicts are about. A recipe
    `is_allowed` unless it breaks a bound, a rule or a limit.
    """

    label: str
    real: Floats | None
    share: Share
    score: MeanScore | None
    is_favourite: bool
    is_allowed: bool


def product_bars(findings: Findings) -> list[ProductBar]:
    """One for each recipe that was tasted, each benchmark, and the favourite, cooked or not. Best first."""
    labels = _labels(findings)
    favourite = Contestant("The favourite (not yet cooked)", findings.assessment.real)
    products = [Contestant(findings.standard.name, findings.standard.real)]
    for each in [*labels, favourite]:
        if not any(map(each.is_same, products)):
            products.append(each)
    products += [Contestant(name, None) for name in findings.against if name not in (OPT_OUT, findings.standard.name)]
    bars = []
    for each in products:
        if each.real is None:
            shares = 1 - share_draws_over(findings.posterior, findings.standard.real[None], each.product)[0]
        else:
            shares = share_draws_over(findings.posterior, each.real[None], findings.standard.real)[0]
        score = score_of(findings, each.product) if findings.evidence.scores else None
        is_allowed = each.real is None or not findings.assessor.of(_with_fixed_amounts(findings.spec, each.real)).broken
        bars.append(
            ProductBar(capitalised(each.name), each.real, Share.of(shares), score, each.is_same(favourite), is_allowed)
        )
    return sorted(bars, key=lambda each: -each.share.share)


def _with_fixed_amounts(spec: Spec, real: Floats) -> Floats:
    """One misweighed ingredient slightly shifts the shares of the fixed ones too. This puts those back."""
    shares, settings = np.split(real, [len(spec.ingredients)])
    stated = np.array([each.lower for each in spec.ingredients])
    off = np.abs(departures(spec, real[None])[0])
    shifted = (off > 0) & (off < CLEARLY_OFF)
    others = shares * (1 - stated[shifted].sum()) / shares[~shifted].sum()
    return np.concatenate([np.where(shifted, stated, others), settings])


def _labels(findings: Findings) -> list[Contestant]:
    """Each tasted product under its name on paper, such as "P7", or else under its name in the analysis."""
    batches = {cup.served: cup.source.design for cup in findings.record.cups}
    titles = {}
    for batch, design in batches.items():
        if design is not None and isinstance(batch, MadeBatch) and batch.product is not None and batch.to_plan:
            titles[batch.title] = design.titles[batch.product]
    tasted = [each for each in findings.products if each.real is not None]
    return [Contestant(titles.get(each.label, each.label), each.real) for each in tasted]
