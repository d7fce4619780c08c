"""The public functions. Each does what the command of the same purpose does, and returns plain data."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from typing import Any

from pandas import DataFrame

from mixchoice.advice import next_round as rounds
from mixchoice.api import jobs, predicting, tables
from mixchoice.api.jobs import Source
from mixchoice.api.predicting import GivenRecipes
from mixchoice.api.study import Study, plain, without_views
from mixchoice.design.optimal.feasibility import advice
from mixchoice.design.planner import find_design
from mixchoice.editing import scripted
from mixchoice.files import PathLike
from mixchoice.inference.posterior.populations import TastesName
from mixchoice.model.space import space_of
from mixchoice.progress import Progress
from mixchoice.study import file
from mixchoice.study.rounds import Aim
from mixchoice.study.spec import Average, Criterion, Effort
from mixchoice.study.value import Recipe
from mixchoice.tables.reading.asking import Replies
from mixchoice.tasting.schedule import with_more_sheets, with_schedule
from mixchoice.wording.figures import fit_figures

__all__ = [
    "Study",
    "add_answers",
    "add_design",
    "add_respondents",
    "edit_study",
    "evaluate",
    "fit",
    "liking_draws",
    "load_study",
    "next_round",
    "predict",
    "record_as_made",
    "save_study",
    "table",
    "vertices",
]


def load_study(path: PathLike) -> Study:
    """The study in a file of this release or of any earlier one. Raises `InputError`."""
    return Study.of(file.load_study(path))


def edit_study(
    study: Study, *, rename: Mapping[str, str] | None = None, formerly: Recipe | None = None, **keys: Any
) -> Study:
    """The study after an edit, with its prior, recipes, designs and answers following. Raises `InputError`.

    Args:
        rename: Old name → new name, for anything that the study names. A name that is not here or in `keys` as it was
            is removed or new. Today's recipe's name says that a changed `reference` corrects what was tasted.
        formerly: What each added ingredient or process variable was in the answers so far.
        keys: Top-level keys to replace whole, under the new names. A changed unit converts what was tasted.
    """
    before, keys = without_views(plain(study), keys)
    edited = scripted.edit_study(before, rename or {}, formerly or {}, keys)
    _warn(scripted.edit_warnings(before, edited))
    return Study.of(edited)


def save_study(study: Study, path: PathLike) -> None:
    """Write a study file atomically, in place of any that is there. Raises `WriteError`, and then that one is whole."""
    file.save_study(plain(study), path)


def add_design(
    study: Study,
    *,
    criterion: Criterion | None = None,
    average: Average | None = None,
    effort: Effort | None = None,
    seed: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    on_progress: Callable[[float], object] | None = None,
) -> Study:
    """Search for a design, and return the study with it and its schedule added as the current one.

    The first four options default to the study's `search`. Starts run on `executor` if one is given, and otherwise in
    `workers` processes; neither changes the design. `on_progress` is given the fraction done. Ctrl-C keeps the best
    design so far, with a warning. Raises `InputError`, and `SearchError` if every worker fails.
    """
    given = {"criterion": criterion, "average": average, "effort": effort, "seed": seed}
    before = plain(study)
    spec = before.spec.replace(search=before.spec.search.overridden(given))
    _warn(advice(spec))

    def report(fraction: float, _text: str) -> None:
        if on_progress is not None:
            on_progress(fraction)

    design = find_design(spec, workers=workers, executor=executor, progress=Progress(report))
    current = before.design
    if (
        spec.confirm
        and current
        and current.spec == spec.as_stated()
        and not any(each.in_use for each in current.schedules)
    ):
        return study
    if design.origin == "stopped":
        _warn(["The search was stopped. The design is the best that it had found."])
    return Study.of(with_schedule(before.with_design(design)))


def evaluate(
    study: Study, *, design: "Source | None" = None, draws: "Source | None" = None, replies: Replies | None = None
) -> dict[str, Any]:
    """The criteria of the current design, or of the table `design`, as `mixchoice evaluate --json` gives them.

    They are averaged over draws from the prior that no search has seen, or over the table `draws`. Raises `InputError`.
    """
    _, evaluation, notes = jobs.score(plain(study), design, draws, Progress(), replies)
    _warn(notes)
    return evaluation.as_dict()


def fit(
    study: Study,
    *,
    answers: "Source | None" = None,
    choices: "Source | None" = None,
    ratings: "Source | None" = None,
    tastes: TastesName | None = None,
    groups: int | None = None,
    replies: Replies | None = None,
) -> dict[str, Any]:
    """The estimates and the best recipe, as `mixchoice fit --json` gives them. Raises `InputError`.

    Give one table, or none to fit the answers that the study holds. `tastes` names the model of the estimates.
    Where a table can be read in several ways, the error asks a question, which `replies` answers.
    """
    model = jobs.tastes_model(tastes, groups)
    findings, notes = jobs.analyse(plain(study), answers, choices, ratings, replies)
    _warn(notes)
    return fit_figures(findings, model, groups)


def predict(study: Study, recipes: GivenRecipes, *, against: Recipe | str | None = None) -> DataFrame:
    """What the study's answers predict, with a row for each recipe. Raises `InputError`.

    The columns are its `liking` against the average recipe, the `share` who would pick it over `against` with that
    share's 95 % interval from `low` to `high`, and each property.

    Args:
        recipes: A data frame or a list of dicts, in proportions from 0 to 1 and real settings.
        against: A recipe, or the name of a benchmark, the reference or a kept recipe. By default, that of `fit`'s lead.
    """
    notes: list[str] = []
    predictions = predicting.predictions(plain(study), recipes, against, notes)
    _warn(notes)
    return predictions


def liking_draws(study: Study, recipes: GivenRecipes) -> DataFrame:
    """Equally likely draws of `predict`'s liking: a row for each, and a column for each recipe. Raises `InputError`."""
    notes: list[str] = []
    draws = predicting.liking_draws(plain(study), recipes, notes)
    _warn(notes)
    return draws


def add_answers(study: Study, table: "Source | Study", *, replies: Replies | None = None) -> Study:
    """The study with a table's answers on its current sheets. A blank keeps any answer. Raises `InputError`.

    In place of a table, give another copy of the study, or its file. Where the two disagree, this one's answer stays.
    """
    notes: list[str] = []
    if isinstance(table, str | os.PathLike) and str(table).lower().endswith(".mixchoice"):
        table = load_study(table)
    if isinstance(table, Study):
        answered = jobs.merged(plain(study), plain(table), notes)
    else:
        answered = jobs.answered(plain(study), table, notes, replies)
    _warn(notes)
    return Study.of(answered)


def add_respondents(study: Study, count: int) -> Study:
    """The study with `count` more sheets after the last. No code changes. Raises `InputError`."""
    return Study.of(with_more_sheets(jobs.scheduled(plain(study)), count))


def record_as_made(study: Study, table: Source, *, replies: Replies | None = None) -> Study:
    """The study with some products of its current design as they were really made, or left out. Raises `InputError`."""
    notes: list[str] = []
    recorded = jobs.as_made(plain(study), table, notes, replies)
    _warn(notes)
    return Study.of(recorded)


def next_round(
    study: Study,
    aim: Aim = "learn",
    *,
    respondents: int | None = None,
    products: int | None = None,
    contenders: Sequence[Recipe | str] | None = None,
    against: Recipe | str | Sequence[Recipe | str] | None = None,
    batches: int | None = None,
    margin: float | None = None,
    recipes: Sequence[Recipe | str] | None = None,
) -> Study:
    """The study ready for `add_design`, with its answers carried forward. Raises `InputError`.

    Args:
        aim: To "learn" more everywhere, to "narrow" in on the best, or to "confirm" it, which needs no search.
        respondents: The tasters in this round alone. With no goal, a head-to-head gets enough for a likely verdict.
        products: The most different products in this round alone.
        recipes: Recipes of your own for this round to serve, or names of kept ones.
        contenders: Up to three recipes to confirm, or names of kept ones. The default is the best, and without a goal
            also its rivals.
        against: The recipe that they must beat, or the name of a benchmark, the reference or a kept recipe. It may
            be a list of those. The default is what the goal names.
        batches: How many times each recipe is cooked for a head-to-head. The default is three, if the kitchen can.
        margin: Makes the goal "no worse than": 0.1 asks a contender to show a share of at least 0.4. The default is
            the goal's.
    """
    planned = rounds.next_round(
        plain(study),
        aim,
        respondents=respondents,
        products=products,
        recipes=recipes,
        contenders=contenders,
        against=against,
        batches=batches,
        margin=margin,
    )
    return Study.of(planned)


def table(study: Study, name: tables.TableName) -> DataFrame:
    """One of the study's tables, with the columns of its CSV file. Raises `InputError`.

    "choices" holds the answers of every round, and the others are about the current design.
    """
    notes: list[str] = []
    found = tables.named_table(plain(study), name, notes)
    _warn(notes)
    return DataFrame(found.rows, columns=list(found.header))


def vertices(study: Study) -> DataFrame:
    """The corners of the allowed mixtures: a row of true proportions for each. Raises `InputError`."""
    corners = space_of(plain(study)).region.true_vertices
    return DataFrame(corners, columns=[each.name for each in study.ingredients])


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)
