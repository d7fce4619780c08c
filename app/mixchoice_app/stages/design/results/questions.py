"""All that the Design stage works out about a design, in the order in which it is wanted."""

from dataclasses import dataclass
from typing import Literal

from mixchoice.advice.baselines import efficiency_on_steps, gain_from_tastes, gain_over_random
from mixchoice.advice.costly_limit import CostlyLimit, costliest_limit, loosenings
from mixchoice.arrays import Floats
from mixchoice.design.adaptive.scoring import evaluate_on_posterior
from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.design.planner import score_design
from mixchoice.errors import InputError
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.wording.design_summary import (
    cap_to_offer,
    expected_choices,
    foregone_sets,
    has_favourites,
    size_sentences,
)
from mixchoice_app.core.search_workers import search_workers
from mixchoice_app.plots.design_data import DesignData
from mixchoice_app.stages.design.results.facts import Question
from mixchoice_app.stages.design.results.tables import Rows, chance_rows, product_rows, set_rows


@dataclass(frozen=True, eq=False)
class DesignContents:
    data: DesignData
    products: Rows
    sets: Rows
    sentences: tuple[str, str]


@dataclass(frozen=True, eq=False)
class Votes:
    """`chances` is (distinct sets, alternatives)."""

    chances: Floats
    rows: Rows
    foregone: int
    has_favourites: bool


def contents(spec: Spec, design: Design, _: Progress) -> DesignContents:
    data = DesignData(spec, design)
    return DesignContents(data, product_rows(data), set_rows(data), size_sentences(design))


def votes(spec: Spec, design: Design, _: Progress) -> Votes:
    data = DesignData(spec, design)
    chances = expected_choices(spec, design, data.sets)
    return Votes(chances, chance_rows(data, chances), foregone_sets(chances, data.uses), has_favourites(spec))


def scores(spec: Spec, design: Design, progress: Progress) -> Evaluation:
    if design.spec.confirm is not None:
        raise InputError("A head-to-head has no precision to show: its verdict rests on the tasters' counts alone.")
    return score_design(spec, design, progress=progress)


def posterior_scores(spec: Spec, design: Design, progress: Progress) -> Evaluation:
    if design.spec.confirm is not None:
        return scores(spec, design, progress)
    return evaluate_on_posterior(spec, design, progress)


def cap(spec: Spec, design: Design, _: Progress) -> int:
    """The cap on products to offer, or 0."""
    return cap_to_offer(spec, design) or 0


def tight_limits(spec: Spec, design: Design, _: Progress) -> list[str]:
    """The limits whose cost is worth finding out."""
    return [each.limit for each in loosenings(spec, design)]


def costly_limit(spec: Spec, design: Design, progress: Progress) -> CostlyLimit | Literal[False]:
    """Of the `tight_limits`, the one that costs most, or False if none could be loosened."""
    with search_workers(progress) as workers:
        return costliest_limit(spec, design, progress, workers) or False


QUESTIONS: tuple[Question[object], ...] = (
    contents,
    votes,
    cap,
    tight_limits,
    scores,
    posterior_scores,
    gain_from_tastes,
    gain_over_random,
    efficiency_on_steps,
    costly_limit,
)
