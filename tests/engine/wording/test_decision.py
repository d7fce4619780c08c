from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from mixchoice.advice.next_round import next_round
from mixchoice.advice.week import week_plan
from mixchoice.errors import InputError
from mixchoice.inference.record.record import Record
from mixchoice.model.allowed import Allowed
from mixchoice.recipe.assessment import Assessor
from mixchoice.recipe.contests import Contest
from mixchoice.recipe.findings import Findings
from mixchoice.study.calendar import Week, day_words
from mixchoice.study.file import load_study, save_study
from mixchoice.study.observations import Imported, Ratings
from mixchoice.wording.bars import product_bars
from mixchoice.wording.decision import Decision
from mixchoice.wording.figures import fit_figures
from tests.studies import DATA, edited, make_study
from tests.tasters import Truth
from tests.weeks import disagreements, next_day, planned

TODAY = {"A": 0.2, "B": 0.3, "C": 0.5}


@cache
def case(name):
    study = load_study(DATA / "cases" / "week" / f"{name}.mixchoice")
    return study, Findings.of(Record.of(study))


def soup(**keys):
    return make_study(
        respondents=24,
        ingredients=[{"name": "A", "cost": 1}, {"name": "B", "cost": 2}, {"name": "C", "cost": 4}],
        reference={"name": "Today", "recipe": TODAY},
        benchmarks=[{"name": "Leader"}],
        brief=[{"name": "cost", "upper": 0.9, "relative": True}],
        goal={"against": ["Today", "Leader"], "margin": 0.1},
        lab={"products_per_day": 6, "rounds": 3, "proportion_step": 0.05},
        search={"criterion": "best", "effort": "quick"},
    ).replace(**keys)


@pytest.fixture(scope="module")
def week():
    """The study and its findings on each evening."""
    study, evenings = planned(soup()), []
    truth = Truth(study.spec, "bell", 0)
    for day in range(3):
        study = truth.answer(next_day(*evenings[-1]) if day else study)
        evenings.append((study, Findings.of(Record.of(study))))
    return evenings


def test_a_week_searches_cooks_the_favourite_and_keeps_its_last_day_for_a_verdict(week):
    (_, first), (second_day, second), (last_day, last) = week
    steps = [Decision.of(each).next_step.lead for each in (first, second)]
    assert steps == ["Next: plan day 2 of 3.", "Next: plan day 3 of 3, which decides."]
    assert np.isclose(second_day.design.products, first.best).all(axis=1).any()
    assert last.assessment.status != "searching"
    assert last.assessment.real == pytest.approx(second.best)
    assert day_words(last_day) == "Day 3 of 3"
    assert not [each for _, findings in week for each in disagreements(findings, Decision.of(findings))]


def test_the_last_day_uses_every_cup_against_both_rivals(week, tmp_path):
    study, findings = week[-1]
    design = study.design
    sheets = [each for each in design.schedule.respondents if not each.spare]
    assert [len(each.trays) for each in sheets] == [3] * 24
    leader = len(design.products)
    served = Counter((each.cooking, leader in tray.products) for each in sheets for tray in each.trays)
    assert list(served.values()) == [12] * 6
    counts = [(each["against"], each["wins"] + each["losses"]) for each in fit_figures(findings)["confirm"]]
    assert counts == [("Today", 36), ("Leader", 36)]
    save_study(study, tmp_path / "week.mixchoice")
    assert load_study(tmp_path / "week.mixchoice") == study
    assert edited(study, {"Leader": "Brand"}).confirm.also_against[0].benchmark == "Brand"


def test_a_day_serves_the_users_own_recipe_until_an_edit_rules_it_out(week):
    study, findings = week[0]
    mine = {"A": 0.85, "B": 0.1, "C": 0.05}
    study = next_round(study.keeping("Mine", mine), "narrow", recipes=["Mine"], findings=findings)
    assert mine in map(study.recipe, planned(study).design.products)
    tighter = edited(study, ingredients=[study.ingredients[0].replace(upper=0.8), *study.ingredients[1:]])
    assert mine not in tighter.spec.required.products
    with pytest.raises(InputError, match="does not keep to"):
        next_round(tighter, "narrow", recipes=[mine])


def test_no_two_sentences_disagree_whatever_the_last_day_and_a_later_edit_bring(week):
    findings, rng, statuses = week[1][1], np.random.default_rng(0), Counter()
    recipe, cost = findings.spec.recipe(findings.best), findings.best @ [1, 2, 4]
    for _ in range(40):
        brief = [{"name": "cost", "upper": cost + rng.choice([-0.01, 0.01], p=[0.15, 0.85])}]
        spec = findings.spec.replace(brief=brief, goal=findings.spec.goal.replace(margin=rng.choice([0, 0.1])))
        contests = []
        for rival, standard in [("Today", TODAY), ("Leader", None)][: rng.choice([1, 2], p=[0.2, 0.8])]:
            wins = rng.binomial(12, rng.uniform(0.2, 1), 3)
            counts = tuple(zip(wins, 12 - wins, strict=True))
            contests.append(Contest("P1", recipe, rival, counts, standard, 3, 24, cooked=standard is not None))
        allowed, record = Allowed(spec), replace(findings.record, week=Week(3, 3, 0, True))
        assessor = Assessor(spec, findings.posterior, allowed, [contests])
        changes = {"assessor": assessor, "assessment": assessor.of_tasted(3), "allowed": allowed}
        friday = replace(findings, spec=spec, record=record, **changes)
        statuses[friday.assessment.status] += 1
        assert not disagreements(friday, Decision.of(friday))
    assert min(statuses[each] for each in ("confirmed", "unproven", "rejected")) >= 4


def test_a_planned_day_is_never_too_few_answers():
    _, findings = case("day1-answered")
    decision, bars = Decision.of(findings), product_bars(findings)
    assert findings.fit.count < findings.answers_needed
    assert (decision.title, decision.next_step.lead) == ("The favourite so far", "Next: plan day 2 of 4.")
    assert len(bars) == 8 + 2
    assert (bars[0].is_favourite, bars[0].share.share) == (True, pytest.approx(findings.lead.share, abs=0.01))
    assert {each.label: each.share.share for each in bars}["Today's recipe"] == pytest.approx(0.5)


def test_an_unproven_recipe_stays_the_subject_and_one_more_day_adds_to_its_counts():
    study, findings = case("day4-typical")
    (tasted,) = study.confirm.products
    decision = fit_figures(findings)["decision"]
    assert (decision["recipe"], decision["status"]) == (pytest.approx(tasted), "unproven")
    assert "one more day of 24 tasters" in Decision.of(findings).next_step.text
    again = next_round(study, "confirm", findings=findings)
    assert (again.confirm.products, again.confirm.margin) == ((pytest.approx(tasted),), 0.1)
    again = Truth(again.spec, "random", 0).answer(again)
    (outcome,) = Findings.of(Record.of(again), known=findings.evidence).assessment.outcomes
    assert (outcome.total.answers, len(outcome.total.batches)) == (24 + 72, 6)


def test_a_corrected_price_says_what_it_does_to_the_confirmed_recipe():
    before, after = (fit_figures(case(name)[1])["decision"] for name in ("day4-final", "day4-price-corrected"))
    assert (before["status"], after["status"], after["probability"]) == ("confirmed", "rejected", 0)
    assert after["recipe"] == before["recipe"]
    headline = Decision.of(case("day4-price-corrected")[1]).headline
    assert "passed the head-to-head, but now breaks cost at most 1.85" in headline.text


def test_the_week_says_beforehand_what_it_can_deliver():
    search, last, chances = week_plan(soup().description)
    assert search.startswith("Days 1 to 2 search")
    assert last.startswith("Day 3 sets the favourite against Today and Leader, with 3 pairs for each of 24 tasters")
    assert "70 in 100" in chances
    assert not week_plan(soup(goal=None, lab={"rounds": 2}).description)


def test_ratings_are_held_against_the_part_of_the_goal_that_they_can_speak_of():
    rng = np.random.default_rng(0)
    rows = rng.dirichlet([1, 1, 1], 30)
    ratings = Ratings(products=list(map(soup().recipe, rows)), ratings=(5 + 3 * rows[:, 2] + rng.normal(0, 0.3, 30)))
    findings = Findings.of(Record.of(soup(imported=[Imported(name="Old", ratings=ratings)])))
    assert [each.rival.name for each in findings.assessment.likings] == ["Today"]
    assert findings.best @ [1, 2, 4] == pytest.approx(0.9 * 2.8, abs=0.1)
    assert Decision.of(findings).parts[0].lead == "Met: cost at most 90 % of today's."
