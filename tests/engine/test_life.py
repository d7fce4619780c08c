"""Over a study's whole life, each answer points at the recipes that were tasted, and counts once."""

import warnings
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import mixchoice
from mixchoice.api.overwriting import save_without_loss
from mixchoice.api.study import plain
from mixchoice.errors import InputError, WouldLose
from mixchoice.inference.record.overlap import with_import
from mixchoice.inference.record.record import Record
from mixchoice.study.answers import current_sheets, with_answer, with_sheet
from mixchoice.study.design import Design
from mixchoice.study.file import load_study, parse_study, serialise_study
from mixchoice.study.observations import Imported
from mixchoice.study.rounds import Round
from mixchoice.study.study import Study
from mixchoice.tables.export.long_form import choice_rows
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.writing import csv_bytes
from mixchoice.tasting.schedule import with_printed, with_schedule
from tests.designs import sampled_design
from tests.kits import scheduled
from tests.panels import answered
from tests.studies import make_study

NUMBERS = st.integers(0, 10_000)


class Life(RuleBasedStateMachine):
    """`made` has each batch by its original names, in seconds. `answers` has each tray's samples, best first.

    The study has categories and a benchmark, and either rankings or the opt-out. Its tasters may differ.
    """

    @initialize(ranked=st.booleans(), varied=st.booleans())
    def begin(self, ranked, varied):
        study = make_study(
            process_variables=[
                {"name": "Time", "unit": "s", "low": 60, "high": 180},
                {"name": "Syrup", "categories": ["maple", "honey", "agave"]},
            ],
            model={"mixture": "linear", "process": "additive"},
            benchmarks=[{"name": "Shop"}],
            panel={"respondents": 4, "sets_each": 3, "alternatives": 2 + ranked}
            | ({"task": "rank"} if ranked else {"opt_out": True}),
            tastes={"spread": {"terms": ["x1"], "sd": [1]}} if varied else None,
        )
        self.study, self.usual_panel = mixchoice.Study.of(study), study.panel
        self.made, self.answers, self.burnt, self.codes, self.renames = {}, {}, set(), {}, 0
        self.originals = {name: name for name in (*study.columns, "maple", "honey", "agave", "Shop")}
        self.design(0)
        self.answer(0, 8)

    def change(self, function, *arguments, **options):
        self.study = mixchoice.Study.of(function(plain(self.study), *arguments, **options))

    def edit(self, **keys):
        with warnings.catch_warnings(action="error"):
            self.study = mixchoice.edit_study(self.study, **keys)

    def as_at_first(self, recipe):
        """A recipe under the original names, in seconds, and without what was added since."""
        first = {self.originals[name]: self.originals.get(value, value) for name, value in recipe.items() if value}
        first["Time"] *= 60 if self.study.process_variables[0].unit == "min" else 1
        return first

    @rule(seed=NUMBERS)
    def design(self, seed):
        spec, rng = plain(self.study).spec, np.random.default_rng(seed)
        points = sampled_design(spec, 6, seed).points
        benchmarks = np.full(points.shape[:2], -1)
        benchmarks[rng.random(len(points)) < 0.3, 0] = 0
        design = Design.from_points(spec, points, "Random", "imported", benchmarks)
        self.change(
            lambda study: with_schedule(
                study.with_design(design.replace(respondents=[each // 3 for each in range(len(points))]))
            )
        )
        for index, row in enumerate(self.study.design.products):
            self.made[self.study.current_index, index] = self.as_at_first(spec.recipe(row))

    @rule()
    def print_sheets(self):
        self.change(with_printed)
        for person, each in enumerate(self.study.design.schedule.respondents):
            self.codes[self.study.current_index, person] = [tray.codes for tray in each.trays]

    @rule(seed=NUMBERS, count=st.integers(1, 5))
    def answer(self, seed, count):
        rng, index, design = np.random.default_rng(seed), self.study.current_index, self.study.design
        for _ in range(count):
            person, line = (int(each) for each in rng.integers([len(design.schedule.respondents), 3]))
            tray = design.schedule.respondents[person].trays[line]
            order = rng.permutation(len(tray.codes))
            answer = " ".join(tray.codes[cup] for cup in order) if len(order) > 2 else tray.codes[order[0]]
            self.change(with_answer, current_sheets(self.study), person, line, answer)
            samples = (tray.products[cup] for cup in order)
            self.answers[index, person, line] = [(index, e) if e < len(design.products) else "Shop" for e in samples]

    @rule(product=st.integers(0, 3))
    def burn(self, product):
        row = {"product": self.study.design.labels[product], "left_out": "yes"}
        self.study = mixchoice.record_as_made(self.study, pd.DataFrame([row]))
        self.burnt.add((self.study.current_index, product))

    @rule(product=st.integers(0, 3))
    def overcook(self, product):
        time = self.study.process_variables[0]
        row = {"product": self.study.design.labels[product], time.name: 2.5 if time.unit == "min" else 150}
        self.study = mixchoice.record_as_made(self.study, pd.DataFrame([row]))
        self.made[self.study.current_index, product]["Time"] = 150

    @rule()
    def more_come_and_one_does_not(self):
        self.study = mixchoice.add_respondents(self.study, 1)
        self.change(with_sheet, current_sheets(self.study), 1, absent=True)

    @rule(which=st.integers(0, 3))
    def rename(self, which):
        self.renames += 1
        first, second = self.study.columns[:2]
        others = first, self.study.process_variables[1].categories[0], self.study.benchmarks[0].name
        names = {others[which]: f"Name {self.renames}"} if which < 3 else {first: second, second: first}
        self.edit(rename=names)
        self.originals = {names.get(name, name): original for name, original in self.originals.items()}

    @rule()
    def change_the_unit(self):
        time, syrup = self.study.process_variables
        self.edit(process_variables=[time.in_unit("s" if time.unit == "min" else "min"), syrup])

    @rule()
    def reorder_the_categories(self):
        time, syrup = self.study.process_variables
        self.edit(process_variables=[time, syrup.replace(categories=syrup.categories[::-1])])

    @rule(upper=st.sampled_from([0.6, 1]))
    def move_a_bound(self, upper):
        first, *others = self.study.ingredients
        self.edit(ingredients=[first.replace(upper=upper), *others])

    @precondition(lambda self: "Salt" not in self.originals)
    @rule()
    def add_an_ingredient(self):
        self.edit(ingredients=[*self.study.ingredients, {"name": "Salt", "upper": 0.1}], formerly={"Salt": 0})
        self.originals["Salt"] = "Salt"

    @precondition(lambda self: len(self.counted) > 3)
    @rule(aim=st.sampled_from(["learn", "narrow"]), respondents=st.sampled_from([None, 5]))
    def next_round(self, aim, respondents):
        self.change(Study.with_next_round, Round(aim=aim, respondents=respondents))

    @precondition(lambda self: len(self.counted) > 3)
    @rule()
    def import_an_export(self):
        table = choices_table(self.study.spec).parse(csv_bytes(choice_rows(Record.of(self.study))))
        with pytest.raises(InputError, match="twice"):
            with_import(plain(self.study), Imported(name="Export", choices=table))

    @rule()
    def save_and_reopen(self):
        self.change(lambda study: parse_study(serialise_study(study)))

    @property
    def counted(self):
        """What is left of each answer without the burnt batches. A pick of one says nothing of the rest."""
        ranked = self.usual_panel.task == "rank"
        left = [
            [e for e in samples if e not in self.burnt]
            for samples in self.answers.values()
            if ranked or samples[0] not in self.burnt
        ]
        return [samples for samples in left if len(samples) > ranked]

    @invariant()
    def each_answer_counts_once_for_what_was_tasted(self):
        def key(sample):
            return (
                sample
                if isinstance(sample, str)
                else frozenset((k, v if isinstance(v, str) else round(v, 5)) for k, v in sample.items())
            )

        found = Counter()
        record = Record.of(self.study)
        for table in [record.as_table(record.answers)]:
            samples = [*map(self.as_at_first, table.products), *map(self.originals.get, table.constants)]
            for choice in (each for each in table.choices if each.answered):
                order = np.argsort(choice.ranks or np.negative(choice.chosen), kind="stable")
                found[tuple(key(e) for place in order if (e := samples[choice.products[place]]))] += 1
        assert found == Counter(tuple(key(self.made.get(each, each)) for each in own) for own in self.counted)

    @invariant()
    def printed_codes_and_the_usual_panel_stay(self):
        assert plain(self.study).panel == self.usual_panel
        for (index, person), codes in self.codes.items():
            assert [tray.codes for tray in self.study.designs[index].schedule.respondents[person].trays] == codes


TestLife = Life.TestCase
TestLife.settings = settings(max_examples=30, stateful_step_count=16, report_multiple_bugs=False)


def test_a_file_that_holds_more_is_never_replaced(tmp_path):
    blank, path = scheduled(), tmp_path / "study.mixchoice"
    tasted = answered(with_printed(blank), utility=lambda real: real[:, 0])
    save_without_loss(blank, path)
    save_without_loss(tasted, path)
    with pytest.raises(WouldLose, match="30 answers and the codes of 10 printed sheets"):
        save_without_loss(blank, path)
    assert load_study(path) == tasted
    path.write_bytes(b"\0 no study")
    with pytest.raises(WouldLose, match="cannot read"):
        save_without_loss(tasted, path)
