"""The paper's comparison of D- and I-optimal designs under priors of several variances κ."""

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from mixchoice.design.evaluation.comparison import i_criterion
from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.design.planner import find_design, score_design
from mixchoice.errors import InputError
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Criterion, Effort, Spec
from mixchoice.study.study import Study
from mixchoice.text import number

PAPER_KAPPAS = (0.5, 5, 10, 30)
MOST_KAPPAS = 6


class KappaDesign(NamedTuple):
    """The D- or the I-optimal design for one κ, with its scores under that κ."""

    kappa: float
    design: Design
    evaluation: Evaluation

    @property
    def is_d_optimal(self) -> bool:
        return self.design.spec.search.criterion == "D"

    @property
    def kind(self) -> str:
        return "D-optimal" if self.is_d_optimal else "I-optimal"

    @property
    def caption(self) -> str:
        return f"{self.kind}, κ = {number(self.kappa)}"


def with_kappa(spec: Spec, kappa: float) -> Spec:
    """The specification in which each term that its prior names has this variance. Raises `InputError`."""
    if spec.prior is None:
        raise InputError("κ is the variance of a prior's coefficients, and this study has none. Give it a prior first.")
    if not kappa > 0:
        raise InputError(f"κ cannot be {kappa:g}. Give variances above 0.")
    return spec.replace(belief=None, prior=spec.prior.replace(sd=[kappa**0.5] * len(spec.prior.terms), covariance=None))


def kappa_of(study: Study, design: Design) -> float | None:
    """The κ that the design was searched for, if nothing else sets its specification apart from the study's."""
    own, made_for = study.prior, design.spec.prior
    if own is None or made_for is None or design.origin == "imported" or design.round != study.round:
        return None
    if made_for.sd is None or (made_for.terms, made_for.mean) != (own.terms, own.mean) or np.ptp(made_for.sd) > 0:
        return None
    if study.round_as_stated.replace(prior=made_for).changes_from(design.spec.as_stated()):
        return None
    return _rounded(made_for.sd[0] ** 2) or None


def is_for_another_kappa(study: Study, design: Design) -> bool:
    """Whether it is kept for comparison, and so is not out of date. The current design is always held to the study."""
    return design is not study.design and bool(study.changes_since(design)) and kappa_of(study, design) is not None


def kept_designs(study: Study) -> dict[tuple[float, Criterion], Design]:
    """The study's latest D- and I-optimal design for each κ, in order of κ."""
    found = {}
    for design in study.designs:
        criterion = design.spec.search.criterion
        if criterion in ("D", i_criterion(study)) and (kappa := kappa_of(study, design)) is not None:
            found[kappa, criterion] = design
    return dict(sorted(found.items()))


def scored_kept_designs(study: Study, progress: Progress) -> list[KappaDesign]:
    """Those that the study holds, if they are for more than one κ. Raises `InputError` and `Cancelled`."""
    kept = kept_designs(study)
    if len({kappa for kappa, _ in kept}) < 2:
        return []
    scored = []
    for done, ((kappa, _), design) in enumerate(kept.items()):
        part = progress.part(done / len(kept), (done + 1) / len(kept))
        scored.append(KappaDesign(kappa, design, score_design(with_kappa(study.spec, kappa), design, progress=part)))
    return scored


def search_by_kappa(
    study: Study, kappas: Sequence[float], effort: Effort, executor: Executor, progress: Progress
) -> list[KappaDesign]:
    """A D- and an I-optimal design for each κ. Raises `InputError` and `Cancelled`.

    A design that the study holds stands in for a search with the same effort.
    """
    kappas = sorted(set(map(_rounded, kappas)))
    if not 1 <= len(kappas) <= MOST_KAPPAS:
        raise InputError(f"Give from 1 to {MOST_KAPPAS} values of κ, with semicolons between them.")
    criteria: tuple[Criterion, ...] = "D", i_criterion(study)
    specs = {
        (kappa, criterion): with_kappa(study.spec, kappa).replace(
            search=study.search.replace(criterion=criterion, effort=effort)
        )
        for kappa in kappas
        for criterion in criteria
    }
    kept, found = kept_designs(study), []
    for done, ((kappa, criterion), spec) in enumerate(specs.items()):
        design = kept.get((kappa, criterion))
        if design is None or design.origin != "search" or design.spec.search != spec.search:
            part = progress.part(done / len(specs), (done + 1) / len(specs))
            design = find_design(spec, executor=executor, progress=part)
            design = design.replace(name=f"{design.name}, κ = {number(kappa)}")
        progress.report((done + 1) / len(specs), "Scoring the design")
        found.append(KappaDesign(kappa, design, score_design(spec, design)))
    return found


def with_kept(study: Study, found: Sequence[KappaDesign]) -> Study:
    """The study with those of the designs that it lacks. Its current design stays so."""
    extended = study
    for design in (each.design for each in found):
        if not any((each.products, each.sets) == (design.products, design.sets) for each in extended.designs):
            extended = extended.with_design(design)
    return extended.replace(current_design=study.current_index) if study.designs and extended is not study else extended


def _rounded(kappa: float) -> float:
    """Squaring an sd does not quite give back the variance that was typed."""
    return float(f"{kappa:.6g}")
