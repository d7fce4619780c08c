"""What a cap on the number of products, mixtures or settings costs."""

from dataclasses import dataclass
from typing import Literal

from mixchoice.design.evaluation.efficiency import efficiency, extra_respondents
from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.design.optimal.feasibility import least_needed
from mixchoice.design.planner import find_design, score_design
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec

CapKey = Literal["max_products", "max_mixtures", "max_settings"]

_ROUND_CAPS = (2, 3, 4, 6, 8, 12, 16, 20, 30, 40, 60, 80, 120, 160, 240, 320, 480)
_CAPS_TRIED = 5


@dataclass(frozen=True, eq=False)
class Capped:
    """The best design found under a cap. None is no cap."""

    cap: int | None
    design: Design
    evaluation: Evaluation

    def efficiency(self, reference: "Capped") -> float:
        return efficiency(self.evaluation, reference.evaluation, self.design.spec.search)

    def extra_respondents(self, reference: "Capped") -> int:
        return extra_respondents(self.efficiency(reference), self.design.spec.panel.respondents)


def with_cap(spec: Spec, cap: int | None, key: CapKey = "max_products") -> Spec:
    return spec.replace(lab=spec.lab.replace(**{key: cap}))


def suggest_caps(spec: Spec, key: CapKey = "max_products") -> list[int]:
    """A few round caps from the least that works, and the study's own. Raises `InputError`."""
    least = least_needed(with_cap(spec, None, key))[key]
    most = spec.panel.total_sets * spec.panel.alternatives
    if key != "max_products":
        most = spec.lab.max_products or most
    caps = [cap for cap in _ROUND_CAPS if least <= cap < most][:_CAPS_TRIED] or [least]
    return sorted({*caps, max(getattr(spec.lab, key) or caps[0], least)})


def search_capped(
    spec: Spec,
    cap: int | None,
    progress: Progress | None = None,
    workers: int | None = None,
    key: CapKey = "max_products",
) -> Capped:
    """Search with this cap in place of the study's own. Every other limit holds.

    Raises `InputError`, and `Cancelled` if it is stopped: half a search would not be a fair point on the curve.
    """
    capped = with_cap(spec, cap, key)
    progress = progress or Progress()
    design = find_design(capped, workers=workers, progress=progress.part(0, 0.95))
    return Capped(cap, design, score_design(capped, design, progress=progress.part(0.95, 1)))
