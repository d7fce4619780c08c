"""A bar for each tasted product, in shares or in scores."""

from collections.abc import Sequence

from mixchoice.recipe.findings import Findings
from mixchoice.recipe.standard import Contestant
from mixchoice.wording.bars import ProductBar
from mixchoice_app.plots.bars import Bar, BarFigure
from mixchoice_app.plots.figure import Axis


def shares_figure(findings: Findings, products: Sequence[ProductBar]) -> BarFigure:
    """How many would pick each product over the standard."""
    standard, assessment = Contestant(*findings.standard), findings.assessment
    bars = []
    for each in products:
        share, low, high = (100 * value for value in each.share)
        words = f"{min(max(round(share), 1), 99)} in 100"
        bars.append(Bar(each.label, share, low, high, _with_standing(words, each), each.is_favourite))
    mark = 50.0, "Liked equally"
    if findings.has_goal and any(part.rival.is_same(standard) for part in assessment.likings):
        mark = 100 * (0.5 - assessment.margin), "What the goal needs"
    return BarFigure(f"How many in 100 would pick it over {standard.name}", Axis("", (0, 100)), bars, mark)


def scores_figure(products: Sequence[ProductBar]) -> BarFigure:
    bars = []
    for each in products:
        if (score := each.score) is not None:
            words = _with_standing(f"{score.value:.1f}", each)
            bars.append(Bar(each.label, score.value, score.low, score.high, words, each.is_favourite))
    return BarFigure("The mean score out of 9", Axis("", (1, 9)), bars)


def _with_standing(words: str, product: ProductBar) -> str:
    """A product may lead and yet not be the favourite, and this says why."""
    return words if product.is_allowed else f"{words}, beyond your limits"
