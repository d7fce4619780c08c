import numpy as np
import pytest
from scipy.special import expit

from mixchoice.advice.panel_size import panel_sizes, simulate_panels, trial_design
from mixchoice.advice.simulated_panel import Cooking, Market, SimulatedPanel
from mixchoice.design.planner import find_design
from mixchoice.progress import Cancelled, Progress
from mixchoice.study.design import Design
from tests.designs import random_design, sampled_design
from tests.studies import make_study

ENDS = np.eye(2)


@pytest.fixture
def line():
    """Pure A against pure B."""
    spec = make_study(2, sets_each=1, model={"mixture": "linear"}).spec
    return spec, Design.from_points(spec, ENDS[None], "Ends", "imported")


def test_simulated_picks_follow_the_true_liking_with_the_noise_of_tasters_and_batches(line):
    market, rng = Market(line[0].replace(tastes={"spread": {"terms": ["x1"], "sd": [1.0]}})), np.random.default_rng(0)
    truth = market.mean_liking(rng)
    lead = np.subtract(*market.prior.basis.of(ENDS) @ truth)
    counts = []
    for _ in range(400):
        panel = SimulatedPanel(market, truth, rng)
        panel.taste(Cooking(ENDS, np.tile([0, 1], (200, 1, 1))))
        counts.append(panel.tally().chosen[:, 0].sum())
    shares = expit(lead + rng.normal(0, 0.15 * 2**0.5, (4000, 1)) + rng.standard_normal(500)).mean(axis=1)
    expected = rng.binomial(200, shares)
    assert np.mean(counts) == pytest.approx(expected.mean(), abs=3)
    assert np.std(counts) == pytest.approx(expected.std(), rel=0.15)


def test_differences_are_mild_and_a_stated_prior_moves_them_only_part_of_the_way(line):
    def size(spec):
        market, rng = Market(spec), np.random.default_rng(0)
        values = market.prior.basis.of(np.linspace(*ENDS, 101))
        return np.median([(values @ market.mean_liking(rng)).std() for _ in range(200)])

    striking = line[0].replace(prior={"terms": ["x1"], "mean": [2 * 12**0.5], "sd": [0]})
    assert (size(line[0]), size(striking)) == pytest.approx((0.7, (0.7 * 2) ** 0.5), rel=0.12)


def test_more_tasters_reach_more_of_the_gain():
    spec = make_study(sets_each=4).spec
    power = simulate_panels(spec, sampled_design(spec, 12), [6, 300], panels=12)
    assert 1 > power.missed()[0] > 2 * power.missed()[1] > 0
    assert power.widths[:, 0].mean() > power.widths[:, 1].mean()


def test_later_rounds_are_planned_and_tasted_too():
    spec = make_study(sets_each=6, lab={"products_per_day": 5}, search={"criterion": "best", "effort": "quick"}).spec
    design = find_design(spec)
    once, thrice = (
        simulate_panels(spec.replace(lab=spec.lab.replace(rounds=rounds)), design, [30], panels=12) for rounds in (1, 3)
    )
    assert thrice.shortfalls.mean() < once.shortfalls.mean()
    assert thrice.error() < once.error()


def test_earlier_rounds_count(line):
    spec, design = line
    products = [{"A": 1, "B": 0}, {"A": 0, "B": 1}, {"A": 0.5, "B": 0.5}]
    earlier = {"products": products, "choices": [{"products": [0, 1, 2], "chosen": [800, 600, 600]}]}
    alone, pooled = (simulate_panels(each, design, [5], panels=10) for each in (spec, spec.replace(earlier=earlier)))
    assert pooled.error() < alone.error() * 0.75


def test_stopping_keeps_the_panels_so_far_and_a_seed_repeats_them(line):
    progress = Progress()
    stopped = simulate_panels(
        *line, [20, 40], seed=3, progress=progress, on_update=lambda power: power.panels == 4 and progress.cancel()
    )
    assert np.array_equal(stopped.errors, simulate_panels(*line, [20, 40], panels=4, seed=3).errors)
    assert not np.array_equal(stopped.errors, simulate_panels(*line, [20, 40], panels=4, seed=4).errors)
    with pytest.raises(Cancelled):
        simulate_panels(*line, [20], progress=progress)


def test_sizes_stay_between_what_the_model_needs_and_what_a_study_may_have():
    assert panel_sizes(make_study(respondents=40).spec) == (20, 40, 60, 100, 200)
    assert panel_sizes(make_study(respondents=1, sets_each=1).spec)[0] == 5
    assert panel_sizes(make_study(2, respondents=900, sets_each=100, lab={"max_products": 6}).spec)[-1] == 1000


@pytest.mark.parametrize(("respondents", "sets"), [(1, 5), (30, 30), (1500, 200)])
def test_the_trial_design_is_large_enough_for_the_model_and_small_enough_to_be_quick(monkeypatch, respondents, sets):
    monkeypatch.setattr("mixchoice.advice.panel_size.find_design", lambda spec, progress: random_design(spec, 0))
    design = trial_design(make_study(respondents=respondents, sets_each=1, search={"effort": "thorough"}).spec)
    assert (len(design.sets), design.spec.search.effort) == (sets, "quick")


def test_groups_show_in_a_large_panel_and_not_in_a_tiny_one():
    groups = [
        {"name": name, "share": 0.5, "prior": {"terms": ["x1", "x2"], "mean": mean, "sd": [0, 0]}}
        for name, mean in (("Sweet", [5, 0]), ("Sharp", [-5, 0]))
    ]
    spec = make_study(sets_each=6, model={"mixture": "linear"}, tastes={"groups": groups}).spec
    power = simulate_panels(spec, sampled_design(spec, 12), [5, 150], panels=40)
    tiny, large = power.groups_found.mean(axis=0)
    assert (len(power.groups_found), tiny) == (10, 0)
    assert large >= 0.7
