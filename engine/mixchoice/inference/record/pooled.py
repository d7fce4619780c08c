"""All of a study's answers, from every round and import, each counted once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self, TypeVar

from mixchoice.inference.record.contest import Contest, contests_of
from mixchoice.inference.record.tally import Tally
from mixchoice.study.answers import AnswerCounts, PrintRun, all_sheets
from mixchoice.study.brief import Limit
from mixchoice.study.design import Batch, Design
from mixchoice.study.measured import measured_batches
from mixchoice.study.observations import Choices, Imported, Ratings
from mixchoice.study.restate import Unreadable, of_lost_categories, restated_table, units_of
from mixchoice.study.schedule import Respondent, Schedule
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.study.tasted import aimed_segment, cooked_batches, tasted_choices
from mixchoice.study.tastes import Group
from mixchoice.study.value import Recipe
from mixchoice.text import listing

_EARLIER = "Earlier rounds"
_Table = TypeVar("_Table", Choices, Ratings)


class ChoiceSource(NamedTuple):
    """One table of choices. If it is of the study's own sheets, `run` says which."""

    name: str
    choices: Choices
    run: PrintRun | None = None

    @property
    def served(self) -> bool:
        """Whether each choice is known to list its products in the order in which they were tasted."""
        return self.run is not None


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
    head_to_heads: tuple[tuple[Contest, ...], ...] = ()
    expected_groups: tuple[Group, ...] = ()
    """They lend their names to the groups that are found, and sway nothing."""
    mishaps: tuple[str, ...] = ()
    """In words, the batches and sheets that did not go as planned."""
    segment: tuple[Limit, ...] = ()
    """If the brief aims at a segment, only its tasters' answers are here."""

    @classmethod
    def of(cls, study: Study) -> Self:
        spec, left_out = original_spec(study), list[str]()

        def restate(name: str, table: _Table, units: Mapping[str, str]) -> tuple[_Table, dict[int, Recipe]]:
            """What the present study can describe of the table, and those products by their former places."""
            try:
                rest = restated_table(spec, table, units, study.formerly or {})
            except Unreadable as reason:
                left_out.append(f"{name} ({reason})")
                return type(table)(), {}
            if lost := of_lost_categories(spec, table.products):
                left_out.append(f"{name} (only its products with {listing(sorted(set(lost.values())), 'or')})")
            places = (place for place in range(len(table.products)) if place not in lost)
            return rest, dict(zip(places, rest.products, strict=True))

        sources, rated = [ChoiceSource(_EARLIER, spec.earlier)], []
        titles, contests, respondents = list[tuple[str, Recipe]](), list[tuple[Contest, ...]](), list[Respondent]()
        mishaps: list[str] = []
        tastes, segment = study.description.tastes, aimed_segment(spec, study.designs)
        runs = [each for each in all_sheets(study) if each.of(study).has_answers]
        for run in runs:
            design, schedule = study.designs[run.design], run.of(study)
            choices, made = restate(run.name(study), tasted_choices(design, schedule, segment), units_of(design.spec))
            sources.append(ChoiceSource(run.name(study), choices, run))
            batches = cooked_batches(design, schedule)
            names = _batch_titles(design, batches, len({study.designs[each.design].round for each in runs}) > 1)
            mishaps += _mishaps(design, schedule, batches, names)
            titles += [(names[place], recipe) for place, recipe in made.items()]
            contests.append(contests_of(design, schedule, _contenders(design, batches, made)))
            respondents += schedule.respondents if choices.choices else ()
        if segment:
            # Nothing is known of the tasters behind other tables.
            del sources[0]
        for each in () if segment else study.imported:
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
            tuple(filter(None, contests)),
            (tastes and tastes.groups) or (),
            tuple(mishaps),
            segment,
        )

    @classmethod
    def of_earlier(cls, spec: Spec) -> Self:
        """What is known when a round is planned: the specification's earlier sets, from other rounds or elsewhere."""
        reading = _for_reading(spec).with_constants(spec.earlier.constants)
        sources = (ChoiceSource(_EARLIER, spec.earlier),)
        groups = (spec.tastes and spec.tastes.groups) or ()
        return cls(reading, sources, Ratings(), AnswerCounts(), (), expected_groups=groups)

    @classmethod
    def alone(cls, spec: Spec, table: Imported) -> Self:
        """One table by itself, under this specification's prior."""
        sources = () if table.choices is None else (ChoiceSource(table.name, table.choices),)
        spec = spec.with_constants(table.choices.constants if table.choices else ())
        return cls(spec, sources, table.ratings or Ratings(), AnswerCounts(), ())

    @cached_property
    def tally(self) -> Tally:
        return Tally.of(self.spec, (each.choices for each in self.sources))

    def choices(self, sources: Sequence[ChoiceSource]) -> Choices:
        """These sources' answers as one table, in which their tasters stay apart."""
        return Choices().joined(*(each.choices.answers_of(number) for number, each in enumerate(sources, 1)))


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
        or any(each.answered for each in study.earlier.choices)
    )


def original_spec(study: Study) -> Spec:
    """The specification by which the study's answers are read: its description, with every measured batch."""
    spec = _for_reading(study.description)
    return spec.model_copy(update={"measured": measured_batches(spec, study.designs, study.formerly or {})})


def _for_reading(spec: Spec) -> Spec:
    """What aims a design, or says that groups exist, has no part in reading the answers."""
    tastes = spec.tastes if spec.tastes and spec.tastes.spread else None
    return spec.model_copy(update={"tastes": tastes, "aim": "learn", "focus": None, "confirm": None})


def _contenders(design: Design, batches: Sequence[Batch], made: Mapping[int, Recipe]) -> dict[int, Recipe]:
    """The recipe that each product stands for: that of a batch which went as planned, or else of the last one."""
    astray = {place for place in made if design.made(batches[place].sample, batches[place].cooking).recipe}
    return {batches[place].sample: made[place] for place in sorted(made, key=lambda place: place not in astray)}


def _batch_titles(design: Design, batches: Sequence[Batch], several_rounds: bool) -> list[str]:
    """Such as "P3", or "Round 2 P3, batch 2" where there are several of each."""
    prefix, titles = f"Round {design.round} " if several_rounds else "", design.titles
    repeated = {each.sample for each in batches if each.number > 1}
    return [
        prefix + titles[each.sample] + (f", batch {each.number}" if each.sample in repeated else "") for each in batches
    ]


def _mishaps(design: Design, schedule: Schedule, batches: Sequence[Batch], titles: Sequence[str]) -> list[str]:
    records = {title: design.made(each.sample, each.cooking) for title, each in zip(titles, batches, strict=True)}
    kinds = {
        "Left out, as the batch went wrong": [title for title, made in records.items() if made.left_out],
        "Counted as they were really made": [
            title for title, made in records.items() if made.recipe and not made.left_out
        ],
        f"Sheets left out of {design.name}": [
            str(n) for n, each in enumerate(schedule.respondents, 1) if each.left_out
        ],
    }
    return [f"{words}: {listing(names)}." for words, names in kinds.items() if names]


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
