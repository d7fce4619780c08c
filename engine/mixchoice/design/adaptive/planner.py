"""The planner that homes in on the best, from the posterior."""

from mixchoice.arrays import Floats
from mixchoice.design.adaptive.plan import check_round, plan_round, planning_seconds
from mixchoice.design.adaptive.scoring import evaluate_on_posterior
from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.design.interface import Planner, Supervision
from mixchoice.progress import Progress
from mixchoice.study.criteria import CRITERION_NAMES
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec


class AdaptivePlanner(Planner):
    def takes(self, spec: Spec) -> bool:
        return spec.search.criterion == "best"

    def check(self, spec: Spec) -> None:
        check_round(spec)

    def plan(self, spec: Spec, supervision: Supervision) -> Design:
        return plan_round(spec, supervision.progress, supervision.on_point)

    def method(self, design: Design) -> str:
        search = design.spec.search
        return (
            f"The design was chosen to minimise {CRITERION_NAMES[search.criterion].definition}, given all earlier "
            f"answers. It was found by exchange from random starts in MixChoice {design.version} "
            f"(effort {search.effort}, seed {search.seed})."
        )

    def seconds(self, spec: Spec) -> float:
        return planning_seconds(spec)

    def score(self, spec: Spec, design: Design, draws: Floats | None, progress: Progress | None) -> Evaluation:
        """A few products leave the paper's criteria infinite, so the figures come from the posterior's variance."""
        if draws is None:
            return evaluate_on_posterior(spec, design, progress)
        return super().score(spec, design, draws, progress)
