"""What counts, and as what, in studies that release 1.1.0 saved and then read wrongly."""

import numpy as np
import pandas as pd
import pytest

import mixchoice
from mixchoice.advice.next_round import next_round
from mixchoice.api import jobs
from mixchoice.inference.posterior.inference import posterior_of_spec
from mixchoice.inference.record.record import Record, record_before
from mixchoice.recipe.findings import Findings
from mixchoice.study.file import load_study
from mixchoice.wording import verdict
from mixchoice.wording.contests import contest_counts
from mixchoice.wording.decision import Decision
from tests.studies import DATA, edited

CASES = DATA / "cases" / "record"


def case(name):
    return load_study(CASES / f"{name}.mixchoice")


def findings_of(study):
    return Findings.of(Record.of(study))


def test_a_batch_with_more_of_a_fixed_ingredient_shuts_out_nothing():
    study = case("salted")
    second = study.design.spec.recipe(study.design.products[1])
    made = pd.DataFrame([{"product": "P2", **second, "Salt": 0.013, "Base": second["Base"] - 0.003}])
    findings = findings_of(jobs.as_made(study, made, []))
    assert findings.fit.count == 96
    assert not findings.record.omissions
    assert [each.real[3] for each in findings.products if each.label == "P2"] == pytest.approx([0.013])


def test_todays_recipe_may_have_another_amount_of_a_fixed_ingredient():
    findings = findings_of(case("salty-reference"))
    assert findings.fit.count == 96
    assert (findings.best[3], findings.standard.real[3]) == pytest.approx((0.01, 0.02))


def test_todays_recipe_that_always_won_is_ahead_however_near_the_region_it_lies():
    findings = findings_of(case("reference-near-fixed"))
    assert Decision.of(findings).verdicts[0].lead == "Behind."
    assert findings.lead.share < 0.2


def test_old_ratings_in_which_a_fixed_ingredient_varied_count_as_what_they_were():
    findings, _ = jobs.analyse(case("old-data-now-fixed"), None, None, CASES / "old-data.csv")
    assert findings.best[:2] == pytest.approx([0.53, 0.2], abs=0.015)
    assert not any(each.surprise for each in findings.products)


def test_an_ingredient_can_be_fixed_after_screening():
    findings = findings_of(case("fix-after-round-one"))
    assert findings.best == pytest.approx([0.3, 0.2, 0.5], abs=0.015)
    assert "Carrot varied among the batches" in verdict.basis(findings)


def test_the_plan_and_the_result_rest_on_the_same_answers():
    study = case("tasted")
    record = Record.of(study)
    study = study.replace(earlier=record.as_table(record.answers), brief=[{"name": "Age", "categories": ["young"]}])
    findings, planned = findings_of(study), next_round(study, "narrow").spec
    young = sum(
        len(each.trays) for each in study.design.schedule.respondents if (each.facts or {}).get("Age") == "young"
    )
    assert len(record_before(planned).answers) == findings.fit.count == young
    assert f"Left out: {2 * 96 - young} answers from tasters" in verdict.basis(findings)
    tasted = findings.tasted
    assert posterior_of_spec(planned).liking(tasted) == pytest.approx(findings.posterior.liking(tasted))


def test_the_kind_of_answer_that_a_result_does_not_use_is_counted():
    study = case("tasted")
    products = [study.design.spec.recipe(each) for each in study.design.products]
    ratings = {"products": products * 4, "ratings": [each % 7 + 1 for each in range(32)]}
    record = Record.of(study.replace(imported=[{"name": "Last year", "ratings": ratings}]))
    assert "Not in this result: 32 ratings" in verdict.basis(Findings.of(record))
    assert "Not in this result: 96 choices" in verdict.basis(Findings.of(record, prefer_ratings=True))


def test_a_study_of_seventeen_dimensions_has_a_result():
    findings = findings_of(case("seventeen"))
    assert findings.best[:12].sum() == pytest.approx(1)
    assert findings.lead.low < findings.lead.share < findings.lead.high


def test_tasters_whom_the_brief_does_not_aim_at_confirm_nothing():
    (outcome,) = findings_of(case("confirmed-by-others")).outcomes
    assert (outcome.contest.wins, outcome.contest.losses, outcome.confirmed) == (8, 12, False)
    assert "40 answers from tasters whom the brief does not aim at" in contest_counts(outcome)


def test_batches_that_were_another_recipe_confirm_nothing():
    (outcome,) = findings_of(case("confirmed-misweighed")).outcomes
    assert (outcome.contest.wins, outcome.contest.losses, outcome.confirmed) == (10, 10, False)
    assert "40 answers about batches that were not made to the recipe" in contest_counts(outcome)


def test_a_verdict_names_the_standard_that_was_served():
    study = case("confirmed")
    (outcome,) = findings_of(study).outcomes
    assert (outcome.confirmed, outcome.contest.standard) == (True, "Today")
    reference = study.reference.replace(recipe={"Base": 0.75, "Cream": 0.15, "Sugar": 0.1})
    (outcome,) = findings_of(edited(study, reference=reference)).outcomes
    assert "over the former recipe of Today" in contest_counts(outcome)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_contenders_keep_to_the_steps_after_a_good_batch_was_misweighed():
    study = mixchoice.load_study(CASES / "tasted.mixchoice")
    best = findings_of(case("tasted")).products[0]
    base, cream, sugar = best.real
    made = {"product": best.label, "Base": base - 0.0032150538, "Cream": cream + 0.0032150538, "Sugar": sugar}
    study = mixchoice.next_round(mixchoice.record_as_made(study, pd.DataFrame([made])), "confirm")
    steps = study.design.spec.rows(study.confirm.products) / study.lab.proportion_step
    assert steps == pytest.approx(np.round(steps))
