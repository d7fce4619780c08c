"""The criteria, and what each is called wherever people read of it."""

from typing import NamedTuple

from mixchoice.study.spec import Criterion


class CriterionNames(NamedTuple):
    """What to call a `design` that is best by the criterion, and the `measure` itself."""

    design: str
    measure: str


CRITERION_NAMES: dict[Criterion, CriterionNames] = {
    "I-centred": CriterionNames("I-optimal", "Predictions (I-centred)"),
    "D": CriterionNames("D-optimal", "Effects (D)"),
    "I": CriterionNames("I-optimal (uncentred)", "Predictions (the paper's I)"),
}
