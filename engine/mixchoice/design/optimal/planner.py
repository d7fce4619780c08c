"""The planner of D- and I-optimal designs."""

from math import ceil

from mixchoice.design.interface import Planner, Supervision
from mixchoice.design.optimal.estimate import estimate_seconds
from mixchoice.design.optimal.feasibility import check, least_needed
from mixchoice.design.optimal.run import search
from mixchoice.design.round_prior import informed
from mixchoice.model.model import build_model
from mixchoice.study.criteria import CRITERION_NAMES
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec


class OptimalPlanner(Planner):
    fits_whole_model = True

    def takes(self, spec: Spec) -> bool:
        return spec.search.criterion in ("D", "I", "I-centred")

    def check(self, spec: Spec) -> None:
        check(informed(spec))

    def plan(self, spec: Spec, supervision: Supervision) -> Design:
        return search(
            informed(spec),
            workers=supervision.workers,
            executor=supervision.executor,
            progress=supervision.progress,
            on_point=supervision.on_point,
        )

    def method(self, design: Design) -> str:
        spec, settings = design.spec, design.spec.search
        steps, draws = "coordinate exchange and gradient descent", "scrambled Sobol"
        if settings.effort == "paper":
            steps, draws = "coordinate exchange", "128 Halton"
        if build_model(spec).prior.is_point:
            averaged = "at fixed values of the parameters (a locally optimal design)"
        else:
            mean = "geometric mean" if settings.average == "geometric" else "mean"
            averaged = f"taking the {mean} over {draws} draws from a normal prior"
        stopped = ", stopped early" if design.origin == "stopped" else ""
        sentences = [
            "Following Becerra and Goos (2023), the design was chosen to minimise "
            f"{CRITERION_NAMES[settings.criterion].definition}, {averaged}.",
            f"It was found by {steps} from random starts in MixChoice {design.version} "
            f"(effort {settings.effort}, seed {settings.seed}{stopped}).",
        ]
        if spec.tastes:
            sentences.append("Each taster's sets were optimised together.")
        if spec.earlier.choices or spec.round > 1:
            sentences.append("The information from sets tasted in earlier rounds was included.")
        return " ".join(sentences)

    def seconds(self, spec: Spec) -> float:
        return estimate_seconds(informed(spec))

    def fewest_tasters(self, spec: Spec) -> int:
        return max(ceil(least_needed(spec)["total_sets"] / spec.panel.sets_each), spec.lab.days)
