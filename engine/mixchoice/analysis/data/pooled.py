"""All of a study's answers, from every round and import, each counted once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self, TypeVar

from mixchoice.analysis.data.contest import Contest, contests_of
from mixchoice.analysis.data.tally import Tally
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.study.answers import AnswerCounts, all_sheets
from mixchoice.study.measured import measured_batches
from mixchoice.study.observations import Choices, Imported, Ratings
from mixchoice.study.restate import Unreadable, of_lost_categories, restated, units_of
from mixchoice.study.schedule import Respondent
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.study.tasted import cooked_batches, tasted_choices
from mixchoice.study.tastes import Group
from mixchoice.study.value import Recipe
from mixchoice.text import listing

_EARLIER = "Earlier rounds"
_Table = TypeVar("_Table", Choices, Ratings)


class ChoiceSource(NamedTuple):
    """One table of choices. `served` says that each lists its products in the order in which they were tasted."""

    name: str
    choices: Choices
    served: bool = False


@dataclass(frozen=True)
class Pool:
    """The data behind a fit. `spec` has the prior from before any answers, so that none of them counts again in it.

    `counts` covers the tasting sheets. `left_out` names the data that the present study cannot describe, each with
    the reason. `titles` are the labels of the tasted products, with their real rows.
    """

    spec: Spec
    sources: tuple[ChoiceSource, ...]
    ratings: Ratings
    counts: AnswerCounts
    left_out: tuple[str, ...]
    titles: tuple[tuple[str, Recipe], ...] = ()
    contests: tuple[Contest, ...] = ()
    expected_groups: tuple[Group, ...] = ()
    """They lend their names to the groups that are found, and sway nothing."""

    @classmethod
    def of(cls, study: Study) -> Self:
        spec, left_out = original_spec(study), list[str]()

        def restate(name: str, table: _Table, units: Mapping[str, str]) -> tuple[_Table, dict[int, Recipe]]:
            """What the present study can describe of the table, and those products by their former places."""
            lost = of_lost_categories(spec, table.products)
            rest = table.without(lost)
            try:
                products = restated(spec, rest.products, units, study.formerly or {})
            except Unreadable as reason:
                left_out.append(f"{name} ({reason})")
                return type(table)(), {}
            if lost:
                left_out.append(f"{name} (only its products with {listing(sorted(set(lost.values())), 'or')})")
            places = (place for place in range(len(table.products)) if place not in lost)
            return rest.model_copy(update={"products": products}), dict(zip(places, products, strict=True))

        earlier = study.earlier.replace(choices=[each for each in study.earlier.choices if not each.carried])
        sources, rated = [ChoiceSource(_EARLIER, earlier)], []
        titles, contests, respondents = list[tuple[str, Recipe]](), list[Contest](), list[Respondent]()
        runs = [each for each in all_sheets(study) if each.of(study).has_answers]
        rounds = sorted({each.design for each in runs})
        for run in runs:
            design, schedule = study.designs[run.design], run.of(study)
            choices, made = restate(run.name(study), tasted_choices(design, schedule), units_of(design.spec))
            sources.append(ChoiceSource(run.name(study), choices, served=True))
            prefix = f"Round {rounds.index(run.design) + 1} " if len(rounds) > 1 else ""
            names, batches = design.titles, cooked_batches(design, schedule)
            titles += [(prefix + names[batches[place].sample], recipe) for place, recipe in made.items()]
            contests += contests_of(design, schedule, {batches[place].sample: made[place] for place in made})
            respondents += schedule.respondents if choices.choices else ()
        for each in study.imported:
            if each.choices:
                sources.append(ChoiceSource(each.name, restate(each.name, each.choices, each.units)[0]))
            elif each.ratings and (ratings := restate(each.name, each.ratings, each.units)[0]).ratings:
                rated.append(ratings)
        sources = [each for each in sources if any(choice.answered for choice in each.choices.choices)]
        return cls(
            spec.with_constants(name for each in sources for name in each.choices.constants),
            tuple(sources),
            _joined(rated),
            AnswerCounts.of(respondents),
            tuple(left_out),
            tuple(titles),
            tuple(contests),
            (study.tastes and study.tastes.groups) or (),
        )

    @classmethod
    def alone(cls, spec: Spec, table: Imported) -> Self:
        """One table by itself, under this specification's prior."""
        sources = () if table.choices is None else (ChoiceSource(table.name, table.choices),)
        spec = spec.with_constants(table.choices.constants if table.choices else ())
        return cls(spec, sources, table.ratings or Ratings(), AnswerCounts(), ())

    @cached_property
    def tally(self) -> Tally:
        return Tally.of(self.spec, (each.choices for each in self.sources))

    def choices(self, sources: Sequence[ChoiceSource], carried: bool = False) -> Choices:
        """These sources' answers as one table, in which their tasters stay apart."""
        tables = []
        for number, table in enumerate((each.choices for each in sources), 1):
            choices = tuple(
                each.model_copy(
                    update={"respondent": each.respondent and f"r{number}_{each.respondent}", "carried": carried}
                )
                for each in table.choices
                if each.answered
            )
            tables.append(table.model_copy(update={"choices": choices}))
        return Choices().joined(*tables)


def without_constants(spec: Spec) -> Spec:
    """The specification for ratings, which are of recipes alone."""
    if not spec.constants:
        return spec
    return spec.replace(reference=None, benchmarks=(), panel=spec.panel.replace(opt_out=False), prior=None, tastes=None)


def has_data(study: Study) -> bool:
    """Whether there is anything to fit."""
    return (
        bool(study.imported)
        or any(each.of(study).has_answers for each in all_sheets(study))
        or any(each.answered and not each.carried for each in study.earlier.choices)
    )


def original_spec(study: Study) -> Spec:
    """The study's specification with the prior that it had before any fit replaced it."""
    # What narrows a design, or says that groups exist, has no part in reading the answers.
    tastes = study.tastes if study.tastes and study.tastes.spread else None
    spec = study.spec.model_copy(update={"tastes": tastes, "focus": None, "confirm": None})
    measured = measured_batches(spec, study.designs, study.formerly or {})
    spec = spec.model_copy(update={"measured": (*study.measured, *measured)})
    if study.rounds is None:
        return spec
    spec = spec.replace(prior=study.rounds.original_prior, belief=None)
    try:
        _ = build_model(spec).prior
    except InputError:
        # The model has been given other terms since, and that prior has nothing to say about them.
        return spec.replace(prior=None)
    return spec


def _joined(tables: list[Ratings]) -> Ratings:
    """Ratings whose tasters are not known share a level within their table."""
    tasters = [
        f"r{number}_{who}"
        for number, table in enumerate(tables, 1)
        for who in table.respondents or [""] * len(table.ratings)
    ]
    return Ratings(
        products=tuple(recipe for table in tables for recipe in table.products),
        ratings=tuple(rating for table in tables for rating in table.ratings),
        respondents=tuple(tasters) if any(table.respondents for table in tables) else (),
    )
