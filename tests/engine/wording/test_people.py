"""Scores and segments, against simulated tasters whose true likings are known."""

import numpy as np
import pytest

from mixchoice.inference.record.record import Record
from mixchoice.recipe.findings import Findings
from mixchoice.study.answers import current_sheets, with_answers
from mixchoice.wording.figures import fit_figures
from mixchoice.wording.people import disagreement
from tests.benchmarks.analysis import asking_more, scored
from tests.studies import shared_study
from tests.tasters import Truth


@pytest.fixture(scope="module")
def study():
    return asking_more(shared_study("iced-tea-designed"))


def test_scores_hold_the_truth_and_facts_that_do_not_matter_are_left_alone(study):
    best, middle, _, _, any_fact = np.mean([scored(study, "varied", seed) for seed in range(8)], axis=0)
    assert min(best, middle) >= 7 / 8
    assert any_fact <= 2 / 8


def test_scores_that_run_against_the_choices_are_pointed_out(study):
    answered = Truth(study.spec, "slope", 0).answer(study)
    schedule = answered.design.schedule
    turned = [
        each.replace(trays=[tray.replace(likings=[10 - score for score in tray.likings]) for tray in each.trays])
        if not each.spare
        else each
        for each in schedule.respondents
    ]
    upside_down = with_answers(answered, current_sheets(answered), schedule.replace(respondents=turned))
    assert not disagreement(Findings.of(Record.of(answered)))
    assert "scores and the choices disagree" in disagreement(Findings.of(Record.of(upside_down)))


def test_each_segment_gets_its_own_best_and_the_brief_can_aim_at_it(study):
    truth = Truth(study.spec, "groups", 0)
    answered = truth.answer(study)
    found = fit_figures(Findings.of(Record.of(answered)))["segments"]["Fact 2"]
    assert found["differs"]
    assert sum(each["tasters"] for each in found["options"].values()) == study.panel.respondents
    bests = study.spec.rows([each["best"] for each in found["options"].values()])
    aimed = Findings.of(Record.of(answered.replace(brief=[{"name": "Fact 2", "categories": ["a"]}]))).best
    groups = np.unique(truth.population, axis=0)
    likings = truth.likings(np.vstack([bests, aimed]), groups)
    assert likings[0].argmax() == likings[2].argmax() != likings[1].argmax()
