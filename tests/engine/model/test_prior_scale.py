import numpy as np
import pytest

from mixchoice.model.model import build_model
from mixchoice.model.prior_scale import coarsest_steps, liking_spread
from tests import plain
from tests.studies import make_study, shared_study


def test_the_weak_prior_has_a_spread_of_one_whatever_else_is_served():
    assert liking_spread(build_model(make_study(4, 1, benchmarks=[{"name": "Rival"}]).spec)) == pytest.approx(1)


def test_the_spread_is_the_root_mean_square_of_centred_liking():
    spec, rng = shared_study("cocktail").spec, np.random.default_rng(0)
    products = np.column_stack([rng.dirichlet(np.ones(3), 4000), rng.uniform(-1, 1, 4000)])
    likings = plain.expansion(spec.prior.terms, products, 3) @ rng.normal(spec.prior.mean, spec.prior.sd, (2000, 9)).T
    assert liking_spread(build_model(spec)) == pytest.approx(np.sqrt(likings.var(axis=0).mean()), rel=0.04)


def test_the_coarsest_step_moves_a_known_liking_by_one_logit():
    spec = make_study(
        ingredients=[{"name": "A", "lower": 0.5}, {"name": "B"}],
        process_variables=[{"name": "Oven", "low": 100, "high": 200}],
        model={"mixture": "linear", "process": "additive"},
        prior={"terms": ["x1", "z1"], "mean": [3, 10], "sd": [4, 0]},
    ).spec
    # A's whole range of 0.5 is worth √(3² + 4²) logits, and the oven's 100 degrees are worth 20.
    assert coarsest_steps(build_model(spec)) == pytest.approx([0.1, 0.1, 5])
