"""The record of all that was served and said. The result, the next plan, head-to-heads and exports read only this."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, Self

import numpy as np

from mixchoice.cache import cached_by_value
from mixchoice.inference.record.cups import AnswerSource, Cup, LeftOut, MadeBatch, TastedSet, with_said
from mixchoice.inference.record.fixed_amounts import CLEARLY_OFF, departures, with_varied_freed
from mixchoice.inference.record.gathering import EARLIER, Gatherer
from mixchoice.inference.record.tally import Tally
from mixchoice.model.allowed import Allowed
from mixchoice.study.answers import all_sheets
from mixchoice.study.brief import Limit
from mixchoice.study.calendar import Week
from mixchoice.study.history import History, history_of
from mixchoice.study.measured import measured_batches
from mixchoice.study.observations import Choices, Imported, Ratings
from mixchoice.study.questions.liking import Liking
from mixchoice.study.questions.question import CupQuestion
from mixchoice.study.spec import Benchmark, Spec
from mixchoice.study.study import Study
from mixchoice.study.tastes import Group
from mixchoice.study.value import Recipe
from mixchoice.text import counted, listing


class Omission(NamedTuple):
    """Some cups of one `source` that do not count, all for one `reason`.

    `answers` is how many choices or ratings are lost with them. A set that keeps two cups still counts for those.
    """

    source: AnswerSource
    reason: LeftOut
    cups: tuple[Cup, ...]
    answers: int

    @property
    def batches(self) -> list[MadeBatch]:
        return list(dict.fromkeys(cup.served for cup in self.cups if isinstance(cup.served, MadeBatch)))


@dataclass(frozen=True, eq=False)
class Record:
    """`cups` has a row for each cup that was served, whether or not it counts. All else here is read from those.

    `spec` is what they are read by. It has the prior from before any answers, so that none of them counts again in it.
    If the brief aims at a `segment`, only its tasters count. `expected_groups` lend their names to the groups that are
    found, and sway nothing. `week` says how far the study has come.
    """

    spec: Spec
    cups: tuple[Cup, ...]
    segment: tuple[Limit, ...] = ()
    expected_groups: tuple[Group, ...] = ()
    week: Week = field(default_factory=Week)

    @classmethod
    def of(cls, study: Study) -> Self:
        """Every round and every imported table."""
        history = History(designs=study.designs, imported=study.imported, formerly=study.formerly or {})
        return replace(cls.gathered(_with_measured_batches(study), history), week=Week.of(study))

    @classmethod
    def of_table(cls, spec: Spec, table: Imported) -> Self:
        """One table by itself, under this specification's prior."""
        return cls.gathered(spec.model_copy(update={"earlier": Choices()}), History(imported=(table,)))

    @classmethod
    def gathered(cls, spec: Spec, history: History) -> Self:
        """The specification's `earlier` sets, and all that the history holds."""
        gatherer = Gatherer(spec, history)
        cups = tuple(gatherer.cups())
        # A benchmark that the study has dropped still links the cups that it was compared with.
        names = (cup.served.name for cup in cups if isinstance(cup.served, Benchmark) and not cup.left_out)
        groups = (spec.tastes and spec.tastes.groups) or ()
        return cls(_for_reading(spec).with_constants(names), cups, gatherer.segment, groups)

    @cached_property
    def served_sets(self) -> tuple[TastedSet, ...]:
        """Every set as it was served, with all its cups. A rated cup is in no set."""
        compared = (cup for cup in self.cups if not cup.source.of_ratings)
        return tuple(TastedSet(tuple(cups)) for _, cups in groupby(compared, lambda cup: cup.set))

    @cached_property
    def sets(self) -> tuple[TastedSet, ...]:
        """The sets that still compare something, each with the cups that count. Some may have no answer."""
        return tuple(filter(None, map(_what_counts, self.served_sets)))

    @cached_property
    def answers(self) -> tuple[TastedSet, ...]:
        """Those of the `sets` that have an answer."""
        return tuple(each for each in self.sets if each.answered)

    @property
    def missing(self) -> int:
        """How many sets would count, if they had been answered."""
        return sum(not each.answered and _what_counts(each) is not None for each in self.served_sets)

    def cups_with(self, question: CupQuestion) -> list[Cup]:
        """The cups that count, and have a reply to this question."""
        return [cup for cup in self.cups if question in cup.said and not cup.left_out]

    @cached_property
    def sources(self) -> tuple[AnswerSource, ...]:
        """Where the `answers` come from."""
        return tuple(dict.fromkeys(each.source for each in self.answers))

    @cached_property
    def panels(self) -> tuple[AnswerSource, ...]:
        """Where the tasters of the `answers` come from. The same name in two of these means two people."""
        return tuple(dict.fromkeys(each.taster.source for each in self.answers))

    @cached_property
    def fitted_spec(self) -> Spec:
        """The specification whose model the `answers` are fitted by. It frees any fixed ingredient that has varied."""
        served = dict.fromkeys(cup.served for each in self.answers for cup in each.cups)
        return with_varied_freed(self.spec, self.spec.rows(_recipes(served)))

    @cached_property
    def rated_spec(self) -> Spec:
        """The same for the `ratings`."""
        return with_varied_freed(without_constants(self.spec), self.spec.rows(self.ratings.products))

    @cached_property
    def tally(self) -> Tally:
        return Tally.of(self.fitted_spec, self.answers, self.cups_with(Liking()))

    @cached_property
    def ratings(self) -> Ratings:
        """The ratings that count. Those whose tasters are not known share a level within their table."""
        rated = [cup for cup in self.cups if cup.source.of_ratings and not cup.left_out]
        numbers = {source: number for number, source in enumerate(dict.fromkeys(cup.source for cup in rated), 1)}
        tasters = tuple(f"r{numbers[cup.source]}_{cup.taster.name}" for cup in rated)
        ratings = Ratings(
            products=_recipes(cup.served for cup in rated),
            ratings=tuple(cup.rating for cup in rated if cup.rating is not None),
            respondents=tasters if any(cup.taster.name for cup in rated) else (),
        )
        return with_said(ratings, rated)

    def as_table(self, sets: Iterable[TastedSet]) -> Choices:
        """Some of the `sets` as one table of choices, in which the tasters of different panels stay apart."""
        sets = list(sets)
        served = dict.fromkeys(cup.served for each in sets for cup in each.cups)
        batches = [each for each in served if isinstance(each, MadeBatch)]
        benchmarks = [each for each in served if isinstance(each, Benchmark)]
        alternatives: list[MadeBatch | Benchmark] = [*batches, *benchmarks]
        places = {each: place for place, each in enumerate(alternatives)}
        panels = list(dict.fromkeys(each.taster.source for each in sets))
        choices = []
        for each in sets:
            panel, name, _ = each.taster
            choice = each.as_choice(places, f"r{panels.index(panel) + 1}_{name}" if name else None)
            choices.append(with_said(choice, each.cups))
        return Choices(
            products=_recipes(batches), constants=tuple(each.name for each in benchmarks), choices=tuple(choices)
        )

    @cached_property
    def tasted_before(self) -> Choices:
        """The sets whose information a further design adds to: the `answers`, and any earlier sets that have none.

        A design's model knows only the present amount of a fixed ingredient, so products with another are not here.
        """
        table = self.as_table(each for each in self.sets if each.answered or each.source is EARLIER)
        off = np.abs(departures(self.spec, self.spec.rows(table.products))).max(axis=1)
        return table.without(np.flatnonzero(off > CLEARLY_OFF).tolist())

    @cached_property
    def omissions(self) -> tuple[Omission, ...]:
        """All that was answered and does not count."""
        cups: dict[tuple[AnswerSource, LeftOut], list[Cup]] = {}
        lost: Counter[tuple[AnswerSource, LeftOut]] = Counter()
        for cup in self.cups:
            if cup.source.of_ratings and cup.left_out:
                cups.setdefault((cup.source, cup.left_out), []).append(cup)
                lost[cup.source, cup.left_out] += 1
        for served in filter(lambda each: each.answered, self.served_sets):
            keys = []
            for cup in served.cups:
                if cup.left_out:
                    keys.append((cup.source, cup.left_out))
                    cups.setdefault(keys[-1], []).append(cup)
            if keys and not ((rest := _what_counts(served)) and rest.answered):
                lost[keys[0]] += round(served.weight)
        return tuple(Omission(*key, tuple(own), lost[key]) for key, own in cups.items())

    @property
    def undescribed(self) -> list[str]:
        """In words, each source with cups that the study can no longer describe, and why not."""
        words = []
        for each in self.omissions:
            if each.reason is LeftOut.UNDESCRIBED:
                problems = listing(dict.fromkeys(batch.problem for batch in each.batches))
                words.append(f"{counted(len(each.cups), 'cup')} of {each.source.name} ({problems})")
        return words


@cached_by_value
def record_before(spec: Spec) -> Record:
    """What is known when the specification's round is planned: its earlier sets, and the rounds before it."""
    return Record.gathered(spec, history_of(spec))


def has_data(study: Study) -> bool:
    """Whether there is anything to fit."""
    return (
        bool(study.imported)
        or any(each.of(study).has_answers for each in all_sheets(study))
        or any(each.answered for each in study.earlier.choices)
    )


def reading_spec(study: Study) -> Spec:
    """The specification by which the study's answers are read: its description, with every measured batch."""
    return _for_reading(_with_measured_batches(study))


def without_constants(spec: Spec) -> Spec:
    """The specification for ratings, which are of recipes alone."""
    if not spec.constants:
        return spec
    reference = None if spec.outside_reference else spec.reference
    brief = spec.brief if reference else tuple(map(Allowed(spec).absolute, spec.brief))
    goal = spec.goal and spec.goal.replace(against=[name for name in spec.goal.against if name not in spec.constants])
    panel = spec.panel.replace(opt_out=False)
    return spec.replace(
        reference=reference, benchmarks=(), brief=brief, goal=goal, panel=panel, prior=None, tastes=None
    )


def _with_measured_batches(study: Study) -> Spec:
    spec = study.description
    return spec.model_copy(update={"measured": measured_batches(spec, study.designs, study.formerly or {})})


def _for_reading(spec: Spec) -> Spec:
    """What aims a design, or says that groups exist, has no part in reading the answers."""
    tastes = spec.tastes if spec.tastes and spec.tastes.spread else None
    return spec.model_copy(update={"tastes": tastes, "aim": "learn", "focus": None, "confirm": None})


def _what_counts(served: TastedSet) -> TastedSet | None:
    """The set without its cups that are left out, if that still compares two."""
    kept = [cup for cup in served.cups if not cup.left_out]
    return served.among(kept) if len(kept) > 1 else None


def _recipes(served: Iterable[MadeBatch | Benchmark]) -> tuple[Recipe, ...]:
    return tuple(each.counts_as for each in served if isinstance(each, MadeBatch) and each.counts_as is not None)
