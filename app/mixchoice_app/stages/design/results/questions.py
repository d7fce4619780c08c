"""All that the Design stage works out about a design, in the order in which it is wanted."""

from dataclasses import dataclass

from mixchoice.arrays import Floats
from mixchoice.evaluation.evaluate import Evaluation, evaluate
from mixchoice.planning.summary import expected_choices, foregone_sets, size_sentences
from mixchoice.planning.yardsticks import efficiency_on_steps, gain_over_random
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice_app.plots.design_data import DesignData
from mixchoice_app.stages.design.results.findings import Question
from mixchoice_app.stages.design.results.tables import Rows, chance_rows, product_rows, set_rows


@dataclass(frozen=True, eq=False)
class Contents:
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


def contents(spec: Spec, design: Design, _: Progress) -> Contents:
    data = DesignData(spec, design)
    return Contents(data, product_rows(data), set_rows(data), size_sentences(design))


def votes(spec: Spec, design: Design, _: Progress) -> Votes:
    data = DesignData(spec, design)
    chances = expected_choices(spec, data.products, data.sets)
    return Votes(chances, chance_rows(data, chances), foregone_sets(chances, data.uses))


def scores(spec: Spec, design: Design, progress: Progress) -> Evaluation:
    return evaluate(spec, design, progress=progress)


QUESTIONS: tuple[Question[object], ...] = (contents, votes, scores, gain_over_random, efficiency_on_steps)
