"""The paper's comparison of D- and I-optimal designs under priors of several variances κ."""

from collections.abc import Sequence
from typing import NamedTuple

from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.design.optimal.racing.effort import default_workers
from mixchoice.design.optimal.racing.processes import WorkerPool
from mixchoice.design.planner import find_design, score_design
from mixchoice.errors import InputError
from mixchoice.progress import Progress
from mixchoice.study.spec import Criterion, Spec

PAPER_KAPPAS = (0.5, 5, 10, 30)
MOST_KAPPAS = 6


class Rivals(NamedTuple):
    """The scores of the D- and the I-optimal design for one κ, both under that κ."""

    kappa: float
    d_optimal: Evaluation
    i_optimal: Evaluation


def with_kappa(spec: Spec, kappa: float) -> Spec:
    """The specification in which each term that its prior names has this variance. Raises `InputError`."""
    if spec.prior is None:
        raise InputError("κ is the variance of a prior's coefficients, and this study has none. Give it a prior first.")
    if not kappa > 0:
        raise InputError(f"κ cannot be {kappa:g}. Give variances above 0.")
    return spec.replace(belief=None, prior=spec.prior.replace(sd=[kappa**0.5] * len(spec.prior.terms), covariance=None))


def rivals_by_kappa(spec: Spec, kappas: Sequence[float], form_of_i: Criterion, progress: Progress) -> list[Rivals]:
    """Two quick searches for each κ. Raises `InputError` and `Cancelled`."""
    if not 1 <= len(kappas) <= MOST_KAPPAS:
        raise InputError(f"Give from 1 to {MOST_KAPPAS} values of κ, with semicolons between them.")
    goals = [spec.search.replace(criterion=criterion, effort="quick") for criterion in ("D", form_of_i)]
    specs = [with_kappa(spec, kappa).replace(search=goal) for kappa in kappas for goal in goals]
    scores = []
    with WorkerPool(default_workers()) as pool:
        for done, each in enumerate(specs):
            design = find_design(
                each, executor=pool, progress=progress.part(done / len(specs), (done + 1) / len(specs))
            )
            progress.report((done + 1) / len(specs), "Scoring the design")
            scores.append(score_design(each, design))
    return [Rivals(*each) for each in zip(kappas, scores[::2], scores[1::2], strict=True)]
