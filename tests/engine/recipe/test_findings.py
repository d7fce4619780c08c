"""The one analysis, judged by the truth."""

import warnings

import numpy as np
import pandas as pd
import pytest

import mixchoice
from mixchoice.inference.evidence import Evidence
from mixchoice.inference.record.record import Record
from mixchoice.progress import Progress
from mixchoice.recipe.certainty import as_good
from mixchoice.recipe.findings import Findings
from mixchoice.study.file import load_study
from mixchoice.study.observations import Imported
from mixchoice.tasting.schedule import with_schedule
from mixchoice.wording import verdict
from mixchoice.wording.decision import Decision
from tests.benchmarks.analysis import judged
from tests.panels import TRUTH, answered, expand, tasted_study
from tests.shapes import SHAPES
from tests.studies import DATA, make_study, reference_design, shared_study
from tests.tasters import KINDS, Truth

CASES = DATA / "cases" / "analysis"
PURE_A, HALF, PURE_B = {"A": 1, "B": 0}, {"A": 0.5, "B": 0.5}, {"A": 0, "B": 1}


def a_beats_b(required):
    spec = make_study(2, model={"mixture": "linear"}, required=required).spec
    mixtures = [{"A": share, "B": 1 - share} for share in (1, 0, 0.75, 0.5, 0.25)]
    picks = [{"products": [0, other], "chosen": [won, 100 - won]} for other, won in enumerate((80, 59, 67, 74), 1)]
    choices = {"products": mixtures, "choices": picks}
    return Findings.of(Record.of_table(spec, Imported.from_dict({"name": "pilot", "choices": choices})))


def test_the_lead_is_over_the_control_by_name():
    findings = a_beats_b({"control": PURE_B, "control_name": "Today's", "products": [HALF]})
    assert findings.lead.low < 0.75 < 0.8 < findings.lead.high
    assert "would pick it over Today's" in Decision.of(findings).verdicts[0].text


@pytest.mark.parametrize(
    ("required", "words"),
    [({"products": [HALF, PURE_B]}, "over your first must-have"), ({"products": [PURE_A]}, "It is your must-have")],
)
def test_a_must_have_stands_in_for_the_control(required, words):
    assert words in Decision.of(a_beats_b(required)).verdicts[0].text


def test_the_interval_holds_the_truth_and_random_answers_give_no_winner():
    study = shared_study("iced-tea-designed")

    def outcome(kind, seed):
        truth = Truth(study.spec, kind, seed)
        return judged(truth, truth.answer(study))

    outcomes = [outcome(kind, seed) for kind in (*KINDS, *SHAPES) for seed in range(1000, 1003)]
    holds, best_included, _, regret, _ = np.mean(outcomes, axis=0)
    assert min(holds, best_included) >= 0.9
    assert regret <= 0.2
    assert not any(outcome("random", seed)[-1] for seed in range(1000, 1008))


def test_a_narrow_ingredient_counts_as_much_as_a_wide_one():
    figures = mixchoice.fit(load_study(CASES / "ketchup.mixchoice"), answers=CASES / "ketchup-answers.csv")
    assert figures["best"]["Salt"] == pytest.approx(0.021, abs=0.003)


def test_a_product_that_was_never_picked_is_ruled_out():
    findings = Findings.of(Record.of(load_study(CASES / "never-picked.mixchoice")))
    sugar = findings.spec.columns.index("Sugar")
    pure = [each for each in findings.products if each.real[sugar] == 1]
    assert (sum(each.served for each in pure), sum(each.picked for each in pure)) == (65, 0)
    assert not as_good(findings.posterior, findings.best, np.array([each.real for each in pure])).any()
    assert findings.area.high[sugar] < 0.8


def test_a_bad_batch_is_usually_pointed_out_and_a_sound_one_seldom():
    study, spoilt, sound = shared_study("iced-tea-designed"), [], []
    for seed in range(12):
        truth = Truth(study.spec, "alike", seed)
        likings = truth.mean_liking(np.array(study.design.products))
        burnt = likings.argsort()[-3]
        likings[burnt] -= 4
        evidence = Evidence.of(Record.of(answered(study, seed, lambda _, own=likings: own)), False, Progress())
        flagged = {each.label for each in evidence.products if each.surprise < 0}
        spoilt.append(f"P{burnt + 1}" in flagged)
        sound.append(bool(flagged - {f"P{burnt + 1}"}))
    assert np.mean(spoilt) >= 0.5
    assert np.mean(sound) <= 0.25


def test_a_few_answers_name_no_recipe():
    assert "too few answers" in verdict.too_few(Findings.of(Record.of(tasted_study(respondents=3))))


def test_a_best_beyond_what_was_tasted_is_called_a_guess():
    study = tasted_study()
    study = study.replace(process_variables=[{"name": "Z1", "low": 10, "high": 45}])
    study = answered(study, utility=lambda real: expand(real)[:, :5] @ TRUTH[:5] + real[:, 3] / 5)
    assert "Z1 lies outside the range that was tasted" in verdict.reach_notes(Findings.of(Record.of(study)))[0]


def test_categories_benchmarks_and_the_opt_out_are_reported_by_name():
    study = shared_study("yoghurt-sweeteners")
    study = with_schedule(study.with_design(reference_design(study, "yoghurt-sweeteners-random")))
    truth = Truth(study.spec, "alike", 1)
    findings = Findings.of(Record.of(truth.answer(study)))
    (name,) = (each.name for each in study.benchmarks)
    _, first, last = (each.text for each in Decision.of(findings).verdicts)
    assert f"would pick it over {name}" in first
    assert "rather than nothing" in last
    share = findings.against[name]
    assert share.low < truth.share(findings.best, np.full_like(findings.best, np.nan)) < share.high
    variable = next(each for each in study.process_variables if each.categories)
    assert f"For {variable.name}, " in verdict.sureness(findings)
    assert variable.name not in " ".join(findings.bounds)


@pytest.mark.parametrize("tired", [False, True])
def test_later_ranks_that_are_random_are_pointed_out(tired):
    study, rng = make_study(model={"mixture": "linear"}), np.random.default_rng(0)
    recipes = rng.dirichlet([0.5] * 3, 12).round(6)
    recipes[:, 2] = (1 - recipes[:, :2].sum(axis=1)).clip(0)
    rows = []
    for number in range(1, 151):
        served = recipes[rng.permutation(12)[:4]]
        order = np.argsort(-served @ [5, 2, 0] - rng.gumbel(size=4))
        order[1:] = rng.permutation(order[1:]) if tired else order[1:]
        rows += [[number, *served[cup], rank] for rank, cup in enumerate(order, 1)]
    with warnings.catch_warnings(record=True, action="always") as caught:
        mixchoice.fit(study, choices=pd.DataFrame(rows, columns=["set", "A", "B", "C", "rank"]))
    assert any("later places" in str(each.message) for each in caught) == tired


def test_the_opt_out_is_no_third_cup():
    study = shared_study("iced-tea-designed")
    design = study.design.replace(spec=study.design.spec.replace(panel=study.panel.replace(opt_out=True)))
    study = study.replace(panel=design.spec.panel).with_current(design)
    answered = Truth(study.spec, "alike", 0).answer(study)
    answers = [tray.answer for each in answered.design.schedule.respondents for tray in each.trays]
    observed = Findings.of(Record.of(answered)).evidence.positions.observed
    assert "opt-out" in answers
    assert (len(observed), observed.sum()) == (2, sum(each not in (None, "opt-out") for each in answers))
