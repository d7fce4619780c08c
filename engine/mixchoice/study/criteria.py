"""The criteria, and what each is called wherever people read of it."""

from typing import NamedTuple

from mixchoice.study.spec import Criterion


class CriterionNames(NamedTuple):
    """What to call a `design` that is best by the criterion, and the `measure` itself. A report cites `definition`."""

    design: str
    measure: str
    definition: str


CRITERION_NAMES: dict[Criterion, CriterionNames] = {
    "I-centred": CriterionNames(
        "I-optimal",
        "Predictions (I-centred)",
        "a centred I-criterion, the average variance of a product's predicted utility relative to the region's "
        "average product",
    ),
    "best": CriterionNames(
        "Homing in",
        "Predictions near the best",
        "a weighted I-criterion, the posterior variance of a product's utility averaged over where the best product "
        "may be",
    ),
    "D": CriterionNames("D-optimal", "Effects (D)", "the D-criterion, the generalised variance of the estimates"),
    "I": CriterionNames(
        "I-optimal (uncentred)",
        "Predictions (the paper's I)",
        "the I-criterion, the variance of predicted utility over the region",
    ),
}
