import numpy as np
import pytest

from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from tests.studies import DATA, make_study, shared_study


def test_the_fish_prior_is_transformed_as_in_the_paper():
    prior = build_model(shared_study("fish-kappa-5")).prior
    np.testing.assert_allclose(prior.mean[:6], [0.861, -0.929, -0.974, -0.834, 0.356, 0.376])
    expected = 5 * np.eye(20)
    expected[:2, :2] = [[10, 5], [5, 10]]
    np.testing.assert_allclose(prior.covariance, expected, atol=1e-8)


def test_terms_match_by_name_and_dropped_ones_are_deleted():
    prior = {"terms": ["x2*x1", "x2", "x1"], "mean": [7, 1, 4], "covariance": [[9, 0, 1], [0, 1, 0.5], [1, 0.5, 2]]}
    kept = build_model(make_study(2, prior=prior)).prior
    np.testing.assert_allclose(kept.mean, [3, 7])
    np.testing.assert_allclose(kept.covariance, [[2, 1], [1, 9]])
    dropped = build_model(make_study(2, prior=prior, model={"drop": ["x1*x2"]})).prior
    assert (dropped.mean.tolist(), dropped.covariance.tolist()) == ([3], [[2]])


def test_halton_draws_are_those_of_the_reference():
    expected = np.loadtxt(DATA / "reference" / "cocktail-draws.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(build_model(shared_study("cocktail")).prior.halton_draws(128), expected, atol=1e-7)


def test_draws_have_the_priors_moments_even_for_tiny_and_zero_sds():
    prior = {"terms": ["x1", "x2", "x3", "x1*x2", "x1*x3", "x2*x3"], "mean": [1] * 6, "sd": [10, 10, 10, 0.01, 0, 1]}
    draws = build_model(make_study(prior=prior)).prior.draws(4096, 0)
    np.testing.assert_allclose(draws.std(axis=0), [200**0.5, 200**0.5, 0.01, 0, 1], rtol=0.01)
    np.testing.assert_allclose(np.corrcoef(draws[:, :2].T)[0, 1], 0.5, atol=0.01)


def test_the_default_prior_treats_all_ingredients_alike():
    model = build_model(make_study(4))
    contrasts = model.expand_real(np.eye(4)) - model.expand_real(np.full(4, 0.25))
    variances = np.diag(contrasts @ model.prior.covariance @ contrasts.T)
    np.testing.assert_allclose(variances, variances[0])


def test_the_default_prior_counts_a_narrow_ingredient_as_much_as_a_wide_one():
    bounds = [{"name": "Salt", "lower": 0.015, "upper": 0.03}, {"name": "Flour", "lower": 0.4, "upper": 0.6}]
    model = build_model(make_study(ingredients=[*bounds, {"name": "Water"}]))
    ends = model.expand_real(
        np.array([[[0.015, 0.5, 0.485], [0.03, 0.5, 0.47]], [[0.0225, 0.4, 0.5775], [0.0225, 0.6, 0.3775]]])
    )
    contrasts = ends[:, 0] - ends[:, 1]
    salt, flour = np.diag(contrasts @ model.prior.covariance @ contrasts.T)
    assert salt == pytest.approx(flour, rel=0.01)


@pytest.mark.parametrize(
    ("terms", "words"),
    [(["x1", "x1*x7"], "not a term"), (["x1", "X1"], "x1 twice"), (["x1", "x2"], "nothing for x1\\*x2")],
)
def test_a_prior_that_does_not_match_the_model_is_refused(terms, words):
    with pytest.raises(InputError, match=words) as caught:
        _ = build_model(make_study(2, prior={"terms": terms, "mean": [0, 0], "sd": [1, 1]})).prior
    assert caught.value.field[0] == "prior"
