import numpy as np
import pytest
from scipy.special import expit

from mixchoice.analysis.posterior.likelihoods import posterior_of_choices
from mixchoice.model.model import build_model
from mixchoice.planning.power import panel_sizes, simulate_panels, trial_design
from mixchoice.planning.tasting import Tasting
from mixchoice.progress import Cancelled, Progress
from mixchoice.study.design import Design
from tests.designs import random_design, sampled_design
from tests.studies import make_study

SLOPE = 0.2


@pytest.fixture
def line():
    """Pure A against pure B, where everything has a closed form."""
    prior = {"terms": ["x1"], "mean": [SLOPE], "sd": [0]}
    spec = make_study(2, sets_each=1, model={"mixture": "linear"}, prior=prior).spec
    return spec, Design.from_points(spec, np.eye(2)[None], "Ends", "imported")


def picks_of_a(tally):
    return tally.chosen[tally.products[tally.sets, 0] == 1].sum()


def test_simulated_picks_are_binomial(line):
    """The tolerances are three Monte Carlo standard errors."""
    tasting, rng = Tasting(*line), np.random.default_rng(0)
    counts = [picks_of_a(tasting.simulate(100, rng)[1]) for _ in range(1000)]
    assert np.mean(counts) == pytest.approx(100 * expit(SLOPE), abs=0.5)
    assert np.var(counts) == pytest.approx(100 * expit(SLOPE) * expit(-SLOPE), rel=0.14)


def test_truths_come_from_the_prior(line):
    spec, design = line
    spec = spec.replace(prior=spec.prior.replace(sd=[3]))
    tasting, rng = Tasting(spec, design), np.random.default_rng(0)
    ends = build_model(spec).alternatives(np.eye(2), ())
    slopes = [(ends[0] - ends[1]) @ tasting.simulate(1, rng)[0] for _ in range(1000)]
    assert (np.mean(slopes), np.std(slopes)) == pytest.approx((SLOPE, 3), abs=0.3)


def test_a_panel_falls_short_just_when_most_of_it_picks_the_worse_end(line, monkeypatch):
    counts = []

    def analyse(prior, tally):
        counts.append(picks_of_a(tally))
        return posterior_of_choices(prior, tally)

    monkeypatch.setattr("mixchoice.planning.power.posterior_of_choices", analyse)
    sizes = np.array([21, 201])
    power = simulate_panels(*line, sizes.tolist(), panels=12)
    misled = np.reshape(counts, (12, 2)) < sizes / 2
    assert 0 < misled.mean() < 0.5
    assert power.shortfalls == pytest.approx(SLOPE * misled, abs=1e-6)
    assert power.gains == pytest.approx(SLOPE / 2)
    # The worst recipe is twice as far from the best as the average one is.
    assert power.missed() == pytest.approx(2 * misled.mean(axis=0), abs=1e-4)
    # The best is an end, and its lead is over the middle. Batches and curves only add to the binomial's doubt.
    se = 1 / np.sqrt(sizes * expit(SLOPE) * expit(-SLOPE))
    assert power.widths[:, 0].mean() > power.widths[:, 1].mean()
    assert (power.widths.mean(axis=0) > 2 * 1.96 * se / 2 / 4).all()


def test_earlier_rounds_count(line):
    spec, design = line
    products = [{"A": 1, "B": 0}, {"A": 0, "B": 1}, {"A": 0.5, "B": 0.5}]
    earlier = {"products": products, "choices": [{"products": [0, 1, 2], "chosen": [800, 600, 600]}]}
    alone, pooled = (simulate_panels(each, design, [5], panels=10) for each in (spec, spec.replace(earlier=earlier)))
    assert pooled.error() < alone.error() / 2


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
    assert panel_sizes(make_study(respondents=40).spec) == (20, 30, 40, 60, 80, 120, 200, 320)
    assert panel_sizes(make_study(respondents=1, sets_each=1).spec)[0] == 5
    assert panel_sizes(make_study(2, respondents=900, sets_each=100, lab={"max_products": 6}).spec)[-1] == 1000


@pytest.mark.parametrize(("respondents", "sets"), [(1, 5), (30, 30), (1500, 200)])
def test_the_trial_design_is_large_enough_for_the_model_and_small_enough_to_be_quick(monkeypatch, respondents, sets):
    monkeypatch.setattr("mixchoice.planning.power.search", lambda spec, progress: random_design(spec, 0))
    design = trial_design(make_study(respondents=respondents, sets_each=1, search={"effort": "thorough"}).spec)
    assert (len(design.sets), design.spec.search.effort) == (sets, "quick")


def test_groups_show_in_a_large_panel_and_not_in_a_tiny_one():
    groups = [
        {"name": name, "share": 0.5, "prior": {"terms": ["x1", "x2"], "mean": mean, "sd": [0, 0]}}
        for name, mean in (("Sweet", [5, 0]), ("Sharp", [-5, 0]))
    ]
    spec = make_study(sets_each=6, model={"mixture": "linear"}, tastes={"groups": groups}).spec
    power = simulate_panels(spec, sampled_design(spec, 12), [5, 150], panels=8)
    assert power.groups_found.tolist() == [[False, True]] * 2
