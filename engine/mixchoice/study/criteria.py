"""The criteria, and what each is called wherever people read of it."""

from typing import NamedTuple

from mixchoice.study.spec import Criterion


class CriterionNames(NamedTuple):
    """What to call a `design` that is best by the criterion, and the `measure` itself. A report cites `definition`.

    The measure of either I is that criterion divided by the region's volume, and so never goes by its name.
    """

    design: str
    measure: str
    definition: str


CRITERION_NAMES: dict[Criterion, CriterionNames] = {
    "I-centred": CriterionNames(
        "I-optimal",
        "Average variance, centred",
        "a centred I-criterion, the average variance of a product's predicted utility relative to the region's "
        "average product",
    ),
    "best": CriterionNames(
        "Homing in",
        "Variance near the best",
        "a weighted I-criterion, the posterior variance of a product's utility averaged over where the best product "
        "may be",
    ),
    "D": CriterionNames("D-optimal", "D", "the D-criterion, the generalised variance of the estimates"),
    "I": CriterionNames(
        "I-optimal (uncentred)",
        "Average variance, uncentred",
        "the I-criterion, the variance of predicted utility over the region",
    ),
}
