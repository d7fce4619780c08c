"""The fast arithmetic against plain recomputation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mixchoice.design.optimal.arrays.layout import Layout
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion import objective as objective_module
from mixchoice.design.optimal.criterion.draws import Stream
from mixchoice.design.optimal.criterion.objective import Objective
from mixchoice.design.optimal.criterion.updates import Inverses
from mixchoice.design.optimal.local.exchange import Exchange
from mixchoice.design.optimal.local.parametrisation import Parametrisation
from mixchoice.design.optimal.local.polish import log_value_and_gradient, polish
from mixchoice.design.optimal.local.pruning import prune
from mixchoice.design.optimal.rules.starts import random_layout
from mixchoice.model.model import build_model
from tests import plain
from tests.random_studies import random_study
from tests.studies import make_study, shared_study

seeds = st.integers(0, 10**6)


def on_one_day(points, counts):
    return Layout(points, counts, np.zeros(len(counts), int))


class Case:
    def __init__(self, study, seed=0):
        self.study, self.model, self.problem = study, build_model(study), Problem(study.spec)
        self.rng = np.random.default_rng(seed)
        self.draws = self.model.prior.draws(8, 0)
        self.objective = Objective(self.problem, self.draws @ self.model.moments.root.T)
        self.layout = random_layout(self.problem, self.rng)

    def plain(self, layout):
        sets = self.model.terms.expand(np.repeat(layout.points, layout.counts, axis=0))
        return plain.criterion(
            self.study.search.criterion, self.study.search.average, sets, self.draws, self.model.moments
        )

    def inverses(self):
        return Inverses.of(self.objective, self.problem.offered(self.layout.points), self.layout.counts)


@pytest.mark.parametrize("alternatives", [2, 3, 4, 6])
@pytest.mark.parametrize("criterion", ["D", "I", "I-centred"])
@pytest.mark.parametrize("average", ["mean", "geometric"])
def test_updates_equal_a_full_recomputation(alternatives, criterion, average):
    case = Case(make_study(3, 1, alternatives=alternatives, search={"criterion": criterion, "average": average}))
    points, counts = case.layout.points, case.layout.counts
    candidates = random_layout(case.problem, case.rng).points[:3]
    expected = [
        case.plain(on_one_day(np.concatenate([[each], points[1:]]), np.append(2, counts[1:]))) for each in candidates
    ]
    without = case.inverses().plus(case.problem.offered(points[0]), -1)
    assert without.scores(case.problem.offered(candidates), 2) == pytest.approx(expected, rel=1e-5)
    assert without.plus(case.problem.offered(candidates[0]), 2).value == pytest.approx(expected[0], rel=1e-5)


@pytest.mark.parametrize(("alternatives", "sets"), [(2, 6), (3, 3), (4, 2)])
@pytest.mark.parametrize("criterion", ["D", "I-centred"])
def test_scores_hold_when_no_set_can_be_spared(alternatives, sets, criterion):
    study = make_study(3, 0, sets, 1, alternatives, model={"mixture": "special_cubic"}, search={"criterion": criterion})
    case = Case(study)
    case.layout = polish(case.objective, case.layout, case.problem.coarse, 30)
    case.objective.dtype = np.float64
    points = case.layout.points
    candidate = 0.9 * points[0] + 0.1 * case.problem.random_products(alternatives, case.rng)
    without = case.inverses().plus(case.problem.offered(points[0]), -1)
    assert not without.exact
    expected = case.plain(on_one_day(np.concatenate([[candidate], points[1:]]), case.layout.counts))
    assert without.scores(case.problem.offered(candidate[None]), 1)[0] == pytest.approx(expected, rel=1e-3)


@given(seeds, st.booleans())
def test_the_gradient_matches_finite_differences(seed, cut):
    case = Case(random_study(seed, cut=cut))
    points, counts = case.layout.points, case.rng.integers(1, 4, len(case.layout.counts))
    value, gradient = log_value_and_gradient(case.objective, on_one_day(points, counts))
    step = 1e-6 * (case.problem.random_products(points[..., 0].size, case.rng).reshape(points.shape) - points)
    ahead, behind = (np.log(case.plain(on_one_day(points + sign * step, counts))) for sign in (1, -1))
    assert value == pytest.approx((ahead + behind) / 2, abs=1e-3)
    assert (gradient * step).sum() == pytest.approx((ahead - behind) / 2, abs=2e-3 * np.abs(gradient * step).sum())


def test_blocks_and_single_precision_change_nothing(monkeypatch):
    case = Case(make_study(3, 1, 20, 3, 3))
    case.objective = Objective(case.problem, Stream(case.problem, 0).draws(256, case.rng))
    value, gradient = log_value_and_gradient(case.objective, case.layout)
    monkeypatch.setattr(objective_module, "_BLOCK", 2000)
    monkeypatch.setattr(objective_module, "_CHUNK", 1)
    case.objective.choose_precision(case.problem.offered(case.layout.points), case.layout.counts)
    assert case.objective.dtype is np.float32
    other_value, other_gradient = log_value_and_gradient(case.objective, case.layout)
    assert other_value == pytest.approx(value, abs=1e-5)
    np.testing.assert_allclose(other_gradient, gradient, atol=1e-4 * np.abs(gradient).max())


@pytest.mark.parametrize("power", [0, 0.4, 1])
def test_a_power_mean_and_its_gradient_match_the_plain_formula(power):
    case = Case(shared_study("cocktail"))
    points, counts, draws = case.layout.points, case.layout.counts, case.draws

    def plainly(moved):
        sets = case.model.terms.expand(np.repeat(moved, counts, axis=0))
        values = np.array([plain.criterion("I", "mean", sets, each[None], case.model.moments) for each in draws])
        return np.log(np.mean(values**power)) / power if power else np.log(values).mean()

    value, gradient = log_value_and_gradient(
        Objective(case.problem.with_power(power), case.objective.draws), case.layout
    )
    step = 1e-6 * (case.problem.random_products(points[..., 0].size, case.rng).reshape(points.shape) - points)
    ahead, behind = plainly(points + step), plainly(points - step)
    assert value == pytest.approx((ahead + behind) / 2, abs=1e-3)
    assert (gradient * step).sum() == pytest.approx((ahead - behind) / 2, rel=0.01)


@settings(max_examples=12)
@given(seeds, st.booleans(), st.booleans(), st.booleans())
def test_no_move_worsens_the_criterion_on_its_own_draws(seed, cut, steps, caps):
    case = Case(random_study(seed, cut=cut, steps=steps, caps=caps))
    exchange = Exchange(case.objective, case.layout, case.problem.coarse | steps, case.rng)
    values = [case.plain(case.layout)]
    for index in range(min(len(exchange.layout.counts), 8)):
        exchange.visit(index, 1)
        values.append(case.plain(exchange.layout))
        assert exchange.value == pytest.approx(values[-1], rel=1e-3)
    values.append(case.plain(polish(case.objective, exchange.layout, case.problem.coarse, 10)))
    assert (np.diff(np.log(values)) < 1e-5).all()
    assert values[-1] < values[0]


def test_a_stream_never_repeats_and_follows_the_prior():
    study = shared_study("fish-kappa-5")
    model, problem = build_model(study), Problem(study.spec)
    draws = Stream(problem, 0).draws(16384, np.random.default_rng(0)) @ model.moments.inverse_root.T
    assert len(np.unique(draws[:, 0])) == 16384
    np.testing.assert_allclose(draws.mean(axis=0), model.prior.mean, atol=0.01)
    np.testing.assert_allclose(np.cov(draws.T), model.prior.covariance, atol=0.1)


@pytest.mark.parametrize("lab", [{}, {"max_products": 12}])
def test_under_a_strong_prior_the_preconditioner_still_leads_downhill(lab):
    panel = {"respondents": 6, "sets_each": 2, "alternatives": 2}
    problem = Problem(shared_study("cocktail").replace(panel=panel, lab=lab))
    parametrisation = Parametrisation(problem, random_layout(problem, np.random.default_rng(0)), problem.coarse)
    matrix = np.array([parametrisation.precondition(unit) for unit in np.eye(len(parametrisation.position))])
    assert problem.stiffness > 1
    np.testing.assert_allclose(matrix, matrix.T)
    assert np.linalg.eigvalsh(matrix).min() > 0
    assert (np.count_nonzero(matrix) > len(matrix)) == (not lab)


@pytest.mark.parametrize("lab", [{"max_products": 14}, {"products_per_day": 8, "days": 2}])
def test_pruning_frees_one_place_and_keeps_every_rule(lab):
    study = make_study(3, 1, 20, 2, lab=lab, reference={"name": "Today", "recipe": {"A": 1, "B": 0, "C": 0, "Z1": 10}})
    case = Case(study)
    before, after = (
        case.problem.design(study.spec, layout, "Pruned", "search")
        for layout in (case.layout, prune(case.objective, case.layout, case.rng))
    )
    assert plain.broken_rules(study, after) == []
    assert len(after.batches()) < len(before.batches())
