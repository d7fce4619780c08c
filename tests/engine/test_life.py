"""Over a study's whole life, each answer points at the recipes that were tasted, and counts once."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import mixchoice
from mixchoice.analysis.data.overlap import with_import
from mixchoice.analysis.data.pooled import Pool
from mixchoice.errors import InputError, WouldLose
from mixchoice.keeping import save_keeping
from mixchoice.study.answers import current_sheets, with_absent, with_answer
from mixchoice.study.file import load_study, parse_study, serialise_study
from mixchoice.study.observations import Imported
from mixchoice.tables.export.long_form import choice_rows
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.writing import csv_bytes
from mixchoice.tasting.schedule import with_printed, with_schedule
from tests.kits import designed, scheduled
from tests.panels import answered
from tests.studies import make_study

NUMBERS = st.integers(0, 10_000)


class Life(RuleBasedStateMachine):
    """`made` has each batch as (three proportions, seconds), and `picks` each tray's winner and loser."""

    @initialize()
    def begin(self):
        time = {"name": "Time", "unit": "s", "low": 60, "high": 180}
        self.study = make_study(
            respondents=3, process_variables=[time], model={"mixture": "linear", "process": "additive"}
        )
        self.made, self.picks, self.burnt, self.codes, self.renames = {}, {}, set(), {}, 0
        self.design(0)
        self.answer(0, 5)

    @property
    def seconds(self):
        return 60 if self.study.process_variables[0].unit == "min" else 1

    @rule(seed=NUMBERS)
    def design(self, seed):
        self.study = with_schedule(designed(self.study, 6, 9, seed=seed))
        for index, row in enumerate(self.study.design.products):
            self.made[self.study.current_index, index] = np.array(row) * [1, 1, 1, self.seconds]

    @rule()
    def print_sheets(self):
        self.study = with_printed(self.study)
        for person, each in enumerate(self.study.design.schedule.respondents):
            self.codes[self.study.current_index, person] = [tray.codes for tray in each.trays]

    @rule(seed=NUMBERS, count=st.integers(1, 5))
    def answer(self, seed, count):
        rng, index = np.random.default_rng(seed), self.study.current_index
        for _ in range(count):
            sheets = self.study.design.schedule.respondents
            person, line, cup = (int(each) for each in rng.integers([len(sheets), 3, 2]))
            tray = sheets[person].trays[line]
            self.study = with_answer(self.study, current_sheets(self.study), person, line, tray.codes[cup])
            self.picks[index, person, line] = (index, tray.products[cup]), (index, tray.products[1 - cup])

    @rule(product=st.integers(0, 4), burnt=st.booleans())
    def mishap(self, product, burnt):
        design, batch = self.study.design, (self.study.current_index, product)
        row = {"left_out": "yes"} if burnt else dict(zip(design.spec.columns, (0.2, 0.3, 0.5), strict=False))
        self.study = mixchoice.record_as_made(self.study, pd.DataFrame([{"product": f"P{product + 1}", **row}]))
        if burnt:
            self.burnt.add(batch)
        else:
            self.made[batch][:3] = 0.2, 0.3, 0.5

    @rule()
    def more_come_and_one_does_not(self):
        self.study = mixchoice.add_respondents(self.study, 1)
        self.study = with_absent(self.study, current_sheets(self.study), 1, True)

    @rule(swap=st.booleans())
    def rename(self, swap):
        first, second = self.study.columns[:2]
        self.renames += 1
        names = {first: second, second: first} if swap else {first: f"Name {self.renames}"}
        self.study = self.study.with_spec(self.study.spec.renamed(names), names)

    @rule()
    def change_the_unit(self):
        self.study = self.study.with_spec(self.study.spec.in_unit("Time", "s" if self.seconds == 60 else "min"))

    @precondition(lambda self: self.counted)
    @rule()
    def next_round(self):
        self.study = mixchoice.next_round(self.study, "learn")

    @precondition(lambda self: len(self.counted) > 3)
    @rule()
    def import_an_export(self):
        table = choices_table(self.study.spec).parse(csv_bytes(choice_rows(Pool.of(self.study))))
        with pytest.raises(InputError, match="twice"):
            with_import(self.study, Imported(name="Export", choices=table))

    @rule()
    def save_and_reopen(self):
        self.study = parse_study(serialise_study(self.study))

    @property
    def counted(self):
        return [pair for pair in self.picks.values() if self.burnt.isdisjoint(pair)]

    @invariant()
    def each_answer_counts_once_for_what_was_tasted(self):
        found = Counter()
        for table in (each.choices for each in Pool.of(self.study).sources):
            rows = self.study.rows(table.products) * [1, 1, 1, self.seconds]
            for choice in (each for each in table.choices if each.answered):
                found[tuple(rows[list(choice.products)][np.argsort(choice.chosen)[::-1]].round(5).flat)] += 1
        assert found == Counter(tuple(np.round([self.made[each] for each in pair], 5).flat) for pair in self.counted)

    @invariant()
    def printed_codes_stay(self):
        for (index, person), codes in self.codes.items():
            assert [tray.codes for tray in self.study.designs[index].schedule.respondents[person].trays] == codes


TestLife = Life.TestCase
TestLife.settings = settings(max_examples=25, stateful_step_count=14)


def test_a_file_that_holds_more_is_never_replaced(tmp_path):
    blank, path = scheduled(), tmp_path / "study.mixchoice"
    tasted = answered(with_printed(blank), utility=lambda real: real[:, 0])
    save_keeping(blank, path)
    save_keeping(tasted, path)
    with pytest.raises(WouldLose, match="30 answers and the codes of 10 printed sheets"):
        save_keeping(blank, path)
    assert load_study(path) == tasted
    path.write_bytes(b"\0 no study")
    with pytest.raises(WouldLose, match="cannot read"):
        save_keeping(tasted, path)
