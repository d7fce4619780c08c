from itertools import product

import numpy as np
import pytest
from scipy.optimize import minimize

from mixchoice.inference.posterior.basis import Basis
from mixchoice.model.allowed import Allowed
from mixchoice.model.model import build_model
from mixchoice.recipe.best import Optimiser
from mixchoice.recipe.certainty import UNNOTICEABLE, Area, area_around, as_good, bounds_met, settable
from mixchoice.recipe.predictions import shares
from mixchoice.recipe.profile import moved, paths
from tests.panels import TRUTH, expand, fit_counts, normal_posterior, random_products
from tests.studies import make_study

SPEC = make_study(q=3, r=1).spec
CUT = make_study(
    ingredients=[
        {"name": "A", "lower": 0.1, "upper": 0.52},
        {"name": "Salt", "lower": 0.05, "upper": 0.05},
        {"name": "B", "upper": 0.6},
        {"name": "C", "lower": 0.05},
        {"name": "D", "upper": 0.3},
    ],
    constraints=[{"weights": {"A": 1, "B": 2}, "upper": 1.12}],
    process_variables=[
        {"name": "Heat", "unit": "°C", "low": 10, "high": 31, "step": 4},
        {"name": "Time", "low": 0, "high": 9, "levels": [1, 2, 7]},
    ],
    lab={"proportion_step": 0.05},
).spec


def panel_fit(repeats, rng, real=None):
    real = random_products((150, 2), np.random.default_rng(0)) if real is None else real
    wins = rng.binomial(repeats, 1 / (1 + np.exp((expand(real[:, 1]) - expand(real[:, 0])) @ TRUTH)))
    return fit_counts(SPEC, real, np.column_stack([wins, repeats - wins]).astype(float))


def best_recipe(fit):
    return Optimiser(Basis(fit.model)).best(fit.whitened)


def lattice(parts):
    return np.array(
        [
            (a / parts, b / parts, 1 - (a + b) / parts, z)
            for a in range(parts + 1)
            for b in range(parts + 1 - a)
            for z in np.linspace(10, 30, 41)
        ]
    )


@pytest.fixture(scope="module")
def true_best():
    points = lattice(50)
    return points[(expand(points) @ TRUTH).argmax()]


def test_the_best_on_a_grid_is_the_best_of_every_grid_point():
    mixtures = [(a, 1, b, 19 - a - b - d, d) for a, b, d in product(range(2, 11), range(13), range(7))]
    mixtures = [np.array(each) / 20 for each in mixtures if each[3] >= 1 and each[0] + 2 * each[2] <= 22]
    points = np.array([[*each, heat, time] for each in mixtures for heat in range(10, 31, 4) for time in (1, 2, 7)])
    model = build_model(CUT)
    optimiser, expansions = Optimiser(Basis(model)), model.expand_real(points)
    for coefficients in np.random.default_rng(0).normal(size=(25, model.terms.m)) * np.sqrt(
        np.diag(model.prior.covariance)
    ):
        np.testing.assert_allclose(
            optimiser.best(model.moments.root @ coefficients), points[(expansions @ coefficients).argmax()], atol=1e-9
        )


def test_without_steps_it_beats_a_fine_lattice():
    optimiser, expansions = Optimiser(Basis(build_model(SPEC))), expand(lattice(30))
    for coefficients in TRUTH + 2 * np.random.default_rng(0).normal(size=(15, 9)):
        best = optimiser.best(build_model(SPEC).moments.root @ coefficients)
        assert best[:3].sum() == pytest.approx(1)
        assert best.min() >= 0
        assert expand(best) @ coefficients >= (expansions @ coefficients).max() - 1e-6


def test_a_large_panel_finds_the_true_best(true_best, monkeypatch):
    """Recipes that are worse by too little to notice would stay in the area however large the panel."""
    monkeypatch.setattr("mixchoice.recipe.certainty.UNNOTICEABLE", 0)
    fit = panel_fit(200, np.random.default_rng(1))
    best = best_recipe(fit)
    assert (np.abs(best - true_best) < [0.03, 0.03, 0.03, 0.5]).all()
    area = area_around(normal_posterior(fit), best, Allowed(SPEC))
    assert area.share < 0.01
    assert (area.low < true_best).all()
    assert (true_best < area.high).all()


def test_the_area_holds_the_true_best_and_matches_a_lattice(true_best):
    rng, optimiser = np.random.default_rng(2), Optimiser(Basis(build_model(SPEC)))
    fits = [panel_fit(3, rng) for _ in range(40)]
    assert (
        sum(as_good(normal_posterior(fit), optimiser.best(fit.whitened, 1), true_best[None])[0] for fit in fits) >= 38
    )

    fit, points = fits[0], lattice(60)
    best = best_recipe(fit)
    gaps = expand(best) - expand(points)
    inside = gaps @ fit.estimate <= UNNOTICEABLE + 1.96 * np.sqrt(((gaps @ fit.covariance) * gaps).sum(axis=1))
    area = area_around(normal_posterior(fit), best, Allowed(SPEC))
    assert area.share == pytest.approx(inside.mean(), abs=0.015)
    for ends, expected in ((area.low, points[inside].min(axis=0)), (area.high, points[inside].max(axis=0))):
        assert (np.abs(ends - expected) < [0.03, 0.03, 0.03, 0.8]).all()


@pytest.mark.parametrize("seed", range(4))
def test_the_ranges_reach_as_far_as_a_plain_optimiser_does_among_many_variables(seed):
    spec = make_study(q=5, r=2).spec
    model, rng = build_model(spec), np.random.default_rng(seed)

    def anywhere(*shape):
        return np.concatenate([rng.dirichlet([0.3] * 5, shape), rng.uniform(0, 40, (*shape, 2)).clip(10, 30)], axis=-1)

    pairs = anywhere(1500, 2)
    # A gentle peak inside the region, so that many recipes may be as good as the best.
    liking = -np.sum(((pairs - [0.2, 0.2, 0.2, 0.2, 0.2, 20, 20]) / [1, 1, 1, 1, 1, 20, 20]) ** 2, axis=-1)
    liking += rng.gumbel(size=(1500, 2))
    fit = fit_counts(spec, pairs, np.eye(2)[liking.argmax(axis=1)])
    best = best_recipe(fit)
    spans, area = np.array([1] * 5 + [20] * 2), area_around(normal_posterior(fit), best, Allowed(spec))

    def room(scaled):
        gap = model.expand_real(best) - model.expand_real(scaled * spans)
        return UNNOTICEABLE + 1.96 * np.sqrt(gap @ fit.covariance @ gap) - gap @ fit.estimate

    rules = [{"type": "ineq", "fun": room}, {"type": "eq", "fun": lambda scaled: scaled[:5].sum() - 1}]
    bounds = [(0, 1)] * 5 + [(0.5, 1.5)] * 2
    ends = [
        minimize(aim.dot, (0.9 * best + 0.1 * anywhere()) / spans, bounds=bounds, constraints=rules).x
        for aim in (*np.eye(7), *-np.eye(7))
    ]
    widths = np.ptp([each for each in ends if room(each) > -1e-5], axis=0)
    assert widths.max() > 0.2
    assert ((area.high - area.low) / spans > widths - 0.02).all()


def test_ranges_keep_to_steps_and_levels():
    low, high = [0.12, 0.05, 0.3, 0.05, 0, 13, 0.5], [0.449, 0.05, 0.31, 0.2, 0.04, 25, 6.9]
    np.testing.assert_allclose(
        settable(CUT, Area(0.1, np.array(low), np.array(high))),
        [[0.15, 0.05, 0.3, 0.05, 0, 14, 1], [0.4, 0.05, 0.3, 0.2, 0, 22, 2]],
        atol=1e-12,
    )


def test_bounds_are_named_even_where_the_grid_stops_short_of_them():
    assert bounds_met(CUT, np.array([0.5, 0.05, 0.3, 0.15, 0, 30, 2])) == [
        "A at most 52 %",
        "A + 2 × B at most 1.12",
        "Heat at most 30 °C",
    ]
    assert bounds_met(CUT, np.array([0.3, 0.05, 0.2, 0.25, 0.2, 18, 2])) == []


def test_shares_and_their_intervals_match_draws_from_the_fit():
    fit = panel_fit(20, np.random.default_rng(3))
    recipes = np.array([[0.3, 0.3, 0.4, 20], [0.5, 0.2, 0.3, 25], [0.1, 0.6, 0.3, 15]])
    odds = np.exp(
        np.random.default_rng(0).multivariate_normal(fit.estimate, fit.covariance, 20_000) @ expand(recipes).T
    )
    low, middle, high = np.quantile(odds / odds.sum(axis=1, keepdims=True), [0.025, 0.5, 0.975], axis=0)
    found = shares(normal_posterior(fit), recipes)
    np.testing.assert_allclose([found.low, found.value, found.high], [low, middle, high], atol=0.004)


def test_curves_span_each_range_and_stay_inside_even_from_a_corner():
    model = build_model(CUT)
    region = model.space.region
    for vertex in region.true_vertices:
        found = paths(model, np.array([*vertex, 18, 2]))
        assert [curve.column for curve in found] == [0, 2, 3, 4, 5, 6]
        for curve in found[:4]:
            mixtures = curve.products[:, :5]
            assert region.contains(region.to_pseudo(mixtures), 1e-8).all()
            np.testing.assert_allclose(mixtures.sum(axis=1), 1)
            np.testing.assert_allclose(mixtures[[0, -1], curve.column], region.reach[:, curve.column], atol=1e-8)


def test_along_a_curve_the_other_ingredients_keep_their_ratio():
    curve = paths(build_model(SPEC), np.array([0.4, 0.2, 0.4, 20]))[0]
    np.testing.assert_allclose(2 * curve.products[:, 1], curve.products[:, 2], atol=1e-8)


def test_an_ingredient_on_its_bound_stays_there_while_the_others_keep_their_ratio():
    spec = make_study(ingredients=[{"name": "A"}, {"name": "B", "upper": 0.3}, {"name": "C"}, {"name": "D"}]).spec
    changed = moved(build_model(spec), np.array([0.1, 0.3, 0.2, 0.4]), 0, 0.0)
    np.testing.assert_allclose(changed, [0, 0.3, 0.7 / 3, 1.4 / 3], atol=1e-8)
