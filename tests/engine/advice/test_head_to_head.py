import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import expit
from scipy.stats import beta, binom, norm

from mixchoice.advice.next_round import next_round
from mixchoice.advice.prospects import Prospects
from mixchoice.errors import InputError
from mixchoice.inference.record.record import Record
from mixchoice.recipe.confirming import judged
from mixchoice.recipe.contests import Contest
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.standard import Contestant
from mixchoice.recipe.true_share import TrueShare, design_effect
from mixchoice.study.panel import Panel
from mixchoice.wording.contests import contest_counts
from mixchoice.wording.decision import Decision
from tests.studies import edited, shared_study
from tests.tasters import Truth
from tests.weeks import confirmed_share


def contest(*batches, **keys):
    return Contest("the favourite", None, "Today", batches, **keys)


@pytest.fixture(scope="module")
def tasted():
    study = shared_study("iced-tea-designed")
    study = study.replace(required={"products": [study.recipe(study.design.products[0])], "product_names": ["Old"]})
    truth = Truth(study.spec, "alike", 0)
    return truth, truth.answer(study)


def test_one_batch_gets_the_beta_interval_and_speaks_of_itself():
    (outcome,) = judged([contest((40, 20))])
    assert (outcome.low, outcome.high) == pytest.approx(beta(41, 21).interval(0.95), abs=0.002)
    assert "one batch of each" in contest_counts(outcome)


def test_the_grid_agrees_with_integration():
    counts = [(16, 8), (13, 11), (23, 1)]
    errors = np.linspace(-7, 7, 701)
    weights = 0.88 * norm.pdf(errors, scale=0.28) + 0.12 * norm.pdf(errors, scale=2)

    def density(share):
        chances = expit(np.log(share / (1 - share)) + errors)
        return np.prod([binom.pmf(wins, wins + losses, chances) @ weights for wins, losses in counts])

    found = TrueShare(*np.array(counts, float).T, cooked=True).below(0.5)
    assert found == pytest.approx(quad(density, 0, 0.5)[0] / quad(density, 0, 1)[0], rel=0.02)


def test_tasters_who_repeat_themselves_count_nearly_once():
    picks, batches = np.full(60, 3), np.arange(60) % 3
    assert 2.7 < design_effect(3 * (np.arange(60) % 2), picks, batches) <= 3
    assert design_effect(np.arange(60) % 2, picks // 3, batches) == 1


@pytest.mark.parametrize(
    ("share", "batch_sd", "fault", "least", "most"),
    [(0.61, 0.15, 0, 0.7, 1), (0.4, 0.3, 0, 0, 0.05), (0.4, 0.15, 1.25, 0, 0.1), (0.4, 0.15, 2.5, 0, 0.1)],
)
def test_24_tasters_of_six_cups_confirm_a_good_recipe_and_seldom_one_at_the_margin(share, batch_sd, fault, least, most):
    assert least <= confirmed_share(share, batch_sd, fault, panels=4000) <= most


def test_the_stated_chance_for_a_known_share_is_what_happens():
    prospects = Prospects.if_share(
        0.58, Panel(respondents=24, sets_each=3, alternatives=2), [Contestant("Today", np.zeros(3))]
    )
    assert prospects.chance(24, 3, 0.1) == pytest.approx(confirmed_share(0.58, 0.2, 0, panels=2000), abs=0.05)


def test_several_contenders_share_the_risk():
    barely, clearly, level = contest((38, 22)), contest((50, 10)), contest((30, 30))
    assert [each.confirmed for each in judged([barely])] == [True]
    assert [each.confirmed for each in judged([barely, level])] == [False, False]
    assert [each.confirmed for each in judged([barely, clearly])] == [True, True]
    assert "by luck" in contest_counts(judged([barely, level])[0])


@pytest.mark.parametrize(("batch_sd", "most"), [(0.15, 0.05), (0.3, 0.1)])
def test_equal_recipes_with_uneven_batches_are_seldom_confirmed(batch_sd, most):
    rng = np.random.default_rng(0)
    batches = rng.normal(0, batch_sd, (1000, 3, 3))
    wins = rng.binomial(50, expit(batches[:, 1:] - batches[:, :1]))
    panels = ([contest(*zip(own, 50 - own, strict=True)) for own in panel] for panel in wins)
    assert np.mean([any(each.confirmed for each in judged(panel)) for panel in panels]) <= most


def test_an_even_result_shows_that_a_recipe_is_no_worse():
    even = [(52, 48)] * 3
    assert not judged([contest(*even)])[0].confirmed
    assert judged([contest(*even, margin=0.1)])[0].confirmed


def test_the_confirmed_recipe_is_the_one_to_launch_and_its_counts_are_by_batch(tasted):
    truth, study = tasted
    confirmed = truth.answer(next_round(study, "confirm", respondents=90))
    findings, design = Findings.of(Record.of(confirmed)), confirmed.design
    outcome = findings.assessment.outcomes[0]
    index = design.products.index(tuple(findings.best))
    by_batch = [
        [
            tray.answer == tray.codes[tray.products.index(index)]
            for e in sheets
            for tray in e.trays
            if index in tray.products
        ]
        for sheets in ([e for e in design.schedule.respondents if e.cooking == c and not e.spare] for c in range(3))
    ]
    assert outcome.contest.batches == tuple((sum(each), len(each) - sum(each)) for each in by_batch)
    assert Decision.of(findings).verdicts[0].lead == "Confirmed."

    name = "Steeping time"
    in_seconds = edited(confirmed, process_variables=[confirmed.process_variables[0].in_unit("s")])
    after = Findings.of(Record.of(in_seconds))
    assert after.assessment.status == "confirmed"
    assert after.spec.recipe(after.best)[name] == pytest.approx(60 * findings.spec.recipe(findings.best)[name])


def test_the_user_chooses_the_contestants_and_the_kitchen_sets_the_days(tasted):
    _, study = tasted
    first, second, third = map(study.recipe, study.design.products[3:6])
    study = study.keeping("Mild", first).replace(lab=study.lab.replace(products_per_day=6))
    planned = next_round(study, "confirm", respondents=30, contenders=["mild", second], against=third)
    assert (planned.confirm.products, planned.confirm.recipe) == ((first, second), third)
    assert (planned.confirm.contender_names[0], planned.design.cooking_days) == ("Mild", (0, 0))
    assert next_round(study, "confirm", contenders=[first], against="old", batches=4).design.cooking_days == (
        0,
        0,
        1,
        1,
    )
    with pytest.raises(InputError, match='called "Hot"'):
        next_round(study, "confirm", against="Hot")
    with pytest.raises(InputError, match="are the same"):
        next_round(study, "confirm", contenders=[first], against="Mild")


def test_the_chance_of_a_verdict_rises_with_the_panel_and_a_slight_lead_gets_other_advice(tasted):
    findings = Findings.of(Record.of(tasted[1]))
    best = Contestant("the favourite", findings.best)
    clear = Prospects.of(findings, [best], [Contestant(*findings.standard)])
    assert clear.chance(3, 3) < clear.chance(12, 3) < clear.chance(150, 3)
    slight = Prospects.of(findings, [best], [Contestant("its twin", findings.best + np.array([0.01, -0.01, 0, 0]))])
    assert slight.chance(150, 3) < 0.1
    assert '"No worse than"' in slight.advice(200, 3)
