from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import mixchoice
from mixchoice.advice.next_round import next_round
from mixchoice.design.round_prior import informed
from mixchoice.errors import InputError
from mixchoice.inference.classical.fit import fit_record
from mixchoice.inference.classical.position import check_positions
from mixchoice.inference.record.overlap import with_import
from mixchoice.inference.record.record import Record, has_data, record_before
from mixchoice.recipe.certainty import Area
from mixchoice.recipe.findings import Findings
from mixchoice.study.answers import AnswerCounts, current_sheets, next_missing, with_answer
from mixchoice.study.file import parse_study, serialise_study
from mixchoice.study.observations import Imported
from mixchoice.tables.export.long_form import choice_rows
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.writing import csv_bytes
from mixchoice.tasting.schedule import schedule_is_current
from mixchoice.wording import verdict
from mixchoice.wording.decision import Decision
from tests.kits import scheduled
from tests.panels import TERMS, answered, as_choices, expand, random_products, tasted_study, with_sheets
from tests.studies import edited, make_study
from tests.tasters import Truth


@pytest.fixture(scope="module")
def study():
    return tasted_study()


def fit_study(study):
    return fit_record(Record.of(study))


def answers_before(spec):
    return sum(each.weight for each in record_before(spec).answers)


def trays(design):
    return [tray for respondent in design.schedule.respondents for tray in respondent.trays]


def pairs(*designs):
    """Whether the first cup was picked, and its terms less the second's."""
    first = [tray.answer == tray.codes[0] for design in designs for tray in trays(design)]
    real = np.array([[each.products[index] for index in tray.products] for each in designs for tray in trays(each)])
    return np.array(first, float), expand(real[:, 0]) - expand(real[:, 1])


def other_choices(spec):
    rng = np.random.default_rng(5)
    return as_choices(spec, random_products((12, 3), rng), rng.multinomial(2, [1 / 3] * 3, 12).astype(float))


def test_missing_answers_are_left_out_and_no_preference_is_half_each(study):
    sheets = current_sheets(study)
    edited = with_answer(with_answer(study, sheets, 0, 0, None), sheets, 0, 1, "none")
    first, gaps = pairs(study.design)
    first[1] = 0.5
    findings = Findings.of(Record.of(edited))
    expected = sm.GLM(first[1:], gaps[1:], sm.families.Binomial()).fit()
    np.testing.assert_allclose(findings.fit.estimate, expected.params, rtol=1e-6)
    assert verdict.basis(findings).startswith("Based on 159 answers from 40 tasters. No preference: 1. Missing: 1.")
    assert parse_study(serialise_study(edited)) == edited


def test_an_unused_spare_sheet_is_not_missing():
    schedule = with_sheets(make_study(r=1, respondents=2, sets_each=2)).design.schedule
    schedule = schedule.replace(respondents=[schedule.respondents[0], schedule.respondents[1].replace(spare=True)])
    assert AnswerCounts.of(schedule.respondents) == AnswerCounts(missing=2)
    assert next_missing(schedule, 0, 1) == (0, 0)


@pytest.mark.parametrize(("bonus", "biased"), [(0, False), (1.2, True)])
def test_position_bias_is_the_score_test_for_a_constant(study, bonus, biased):
    study = answered(study, first_cup_bonus=bonus)
    first, gaps = pairs(study.design)
    expected = sm.GLM(first, gaps, sm.families.Binomial()).fit(tol=1e-12).score_test(exog_extra=np.ones((160, 1)))
    findings = Findings.of(Record.of(study))
    check = findings.evidence.positions
    assert (check.statistic, check.p_value) == pytest.approx((expected[0][0], expected[1][0]), rel=1e-5)
    assert check.observed[0] == first.sum()
    assert any("first cup" in each for each in verdict.warnings(findings)) == biased


def test_a_spare_who_answers_is_still_a_spare():
    study = scheduled(kit={"serving": {"spares": 1}})
    answered = with_answer(study, current_sheets(study), 10, 0, "none")
    assert answered.design.schedule.respondents[10].spare
    assert schedule_is_current(answered)


def test_triples_have_two_degrees_of_freedom_for_position():
    record = Record.of(tasted_study(alternatives=3))
    assert check_positions(record, fit_record(record)).df == 2


def test_the_next_round_starts_from_the_fit_and_the_tasted_sets(study):
    study = with_answer(study, current_sheets(study), 3, 2, None)
    fit, planned = fit_study(study), next_round(study)
    spec = informed(planned.spec)
    assert planned.prior is None
    assert (np.abs(spec.prior.mean - fit.estimate) < 1.5 * fit.se).all()
    assert (np.sqrt(np.diag(spec.prior.covariance)) < 1.4 * fit.se).all()
    assert answers_before(spec) == 159
    assert next_round(planned) == planned
    assert parse_study(serialise_study(planned)) == planned


def test_no_answer_counts_twice_over_rounds(study):
    second = answered(with_sheets(next_round(next_round(study)), seed=1), seed=1)
    expected = sm.Logit(*pairs(*second.designs)).fit(disp=0)
    back = second.replace(current_design=0)
    for each in (second, back, next_round(second), next_round(back)):
        np.testing.assert_allclose(fit_study(each).se, expected.bse, rtol=1e-6)
    third = next_round(back)
    assert answers_before(third.spec) == 320
    assert [answers_before(third.spec_for(design)) for design in third.designs] == [0, 160]


@pytest.mark.parametrize("prior", [None, {"terms": TERMS, "mean": [1] * 9, "sd": [2] * 9}])
def test_a_fit_that_needs_a_prior_gets_the_original(prior):
    study = tasted_study(respondents=2, prior=prior)
    before, after = fit_study(study), fit_study(next_round(next_round(study)))
    assert before.method == "posterior mode"
    np.testing.assert_allclose(after.covariance, before.covariance)


def test_earlier_answers_from_elsewhere_count_once(study):
    study = study.replace(earlier=other_choices(study.spec))
    planned = next_round(next_round(study))
    assert fit_study(study).count == fit_study(planned).count == 184
    assert answers_before(planned.spec) == 184


def test_imports_are_pooled_follow_a_renaming_and_are_never_taken_twice(study):
    table = Imported(name="Pilot", choices=other_choices(study.spec))
    study = with_import(study, table)
    assert fit_study(edited(study, {"A": "Apple"})).count == 184
    exported = choices_table(study.spec).parse(csv_bytes(choice_rows(Record.of(study))))
    for again in (table, Imported(name="Export", choices=exported)):
        with pytest.raises(InputError, match="count twice"):
            with_import(study, again)


@pytest.mark.parametrize("task", ["pick", "rank"])
def test_an_export_is_known_again_after_batches_were_corrected(task):
    study = with_sheets(make_study(r=1, panel={"respondents": 30, "sets_each": 4, "alternatives": 3, "task": task}))
    states = [Truth(study.spec, "alike", 0).answer(study)]
    for row in ({"product": ["P2"], "Z1": [11]}, {"product": [f"P{each}" for each in range(3, 30)], "left_out": 1}):
        states.append(mixchoice.record_as_made(states[-1], pd.DataFrame(row)))
    for state in states:
        exported = choices_table(study.spec).parse(csv_bytes(choice_rows(Record.of(state))))
        with pytest.raises(InputError, match="count twice"):
            with_import(states[-1], Imported(name="Export", choices=exported))


def test_the_long_form_gives_the_same_fit_elsewhere(study):
    table = choice_rows(Record.of(study))
    columns = dict(zip(table.header, zip(*table.rows, strict=True), strict=True))
    terms = np.column_stack([values for name, values in columns.items() if name.startswith("term_")])
    expected = sm.Logit(np.array(columns["chosen"][::2]), terms[::2] - terms[1::2]).fit(disp=0)
    assert len(set(columns["set"])) == 160
    np.testing.assert_allclose(fit_study(study).estimate, expected.params, rtol=1e-7)


def test_answers_about_other_products_are_left_out_by_name(study):
    changed = edited(study, process_variables=[])
    assert has_data(changed)
    assert Record.of(changed).undescribed == ["320 cups of Design 1 (Z1 varied then, and is no longer in the study)"]
    with pytest.raises(InputError, match="other ingredients"):
        fit_study(changed)


def test_one_rule_says_whether_another_round_is_worthwhile(study):
    findings = Findings.of(Record.of(study))
    near = np.array([0.05, 0.05, 0.05, 1])
    low, high = findings.best - near, findings.best + near
    low[3], high[3] = 10, 30
    sure = replace(findings, area=Area(0.001, low, high), shortfall=0.01)
    assert "differ most in Z1" in verdict.sureness(sure)
    for each, aim in ((sure, "confirm"), (replace(sure, shortfall=0.3), "narrow")):
        assert each.next_aim == aim
        assert ("another round is worthwhile" in Decision.of(each).next_step.text.lower()) == (aim == "narrow")
