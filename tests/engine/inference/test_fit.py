import numpy as np
import pytest
import statsmodels.api as sm
from scipy.optimize import linprog, minimize
from scipy.special import logsumexp
from statsmodels.discrete.conditional_models import ConditionalLogit

from mixchoice.errors import InputError
from mixchoice.inference.classical.fit import fit_choices, fit_ratings, rating_coefficients
from mixchoice.study.observations import Choices, Ratings
from tests.panels import TERMS, TRUTH, as_choices, expand, fit_counts, pick, random_products
from tests.studies import make_study

SPEC = make_study(q=3, r=1).spec


def simulate(sets, alternatives, seed=0):
    rng = np.random.default_rng(seed)
    real = random_products((sets, alternatives), rng)
    return real, pick(expand(real) @ TRUTH, rng)


def poisson_fit(sets, chosen):
    """A multinomial logit is a Poisson regression with a constant for each set, for any weights."""
    features = expand(np.vstack(sets))
    constants = np.eye(len(sets))[np.repeat(np.arange(len(sets)), [len(each) for each in sets])]
    weights = np.concatenate(chosen)
    result = sm.GLM(weights, np.hstack([features, constants]), sm.families.Poisson()).fit(tol=1e-13)
    shares = result.mu / (constants @ (weights @ constants))
    return result.params[:9], result.cov_params()[:9, :9], weights @ np.log(shares)


def test_pairs_agree_with_a_binary_logit():
    real, chosen = simulate(300, 2)
    fit = fit_choices(SPEC, as_choices(SPEC, real, chosen))
    expected = sm.Logit(chosen[:, 0], expand(real[:, 0]) - expand(real[:, 1])).fit(disp=0)
    assert (fit.method, fit.notice, fit.terms) == ("maximum likelihood", "", TERMS)
    np.testing.assert_allclose(fit.estimate, expected.params, rtol=1e-7)
    np.testing.assert_allclose(fit.se, expected.bse, rtol=1e-6)
    assert fit.log_likelihood == pytest.approx(expected.llf, rel=1e-10)
    assert fit.null_log_likelihood == pytest.approx(-300 * np.log(2))


def test_triples_agree_with_a_conditional_logit():
    real, chosen = simulate(90, 3)
    fit = fit_choices(SPEC, as_choices(SPEC, real, chosen))
    model = ConditionalLogit(chosen.ravel(), expand(real).reshape(-1, 9), groups=np.repeat(np.arange(90), 3))
    expected = model.fit(method="newton", disp=0)
    np.testing.assert_allclose(fit.estimate, expected.params, rtol=1e-5)
    np.testing.assert_allclose(fit.se, expected.bse, rtol=1e-4)
    assert fit.log_likelihood == pytest.approx(expected.llf, rel=1e-9)


@pytest.mark.parametrize("kind", ["counts", "weights", "ties"])
def test_any_weights_in_sets_of_differing_size(kind):
    rng = np.random.default_rng(1)
    sets = [random_products((size,), rng) for size in rng.integers(2, 5, 70)]
    chosen = [pick(expand(each) @ TRUTH, rng) for each in sets]
    if kind == "counts":
        chosen = [pick(np.tile(expand(each) @ TRUTH, (12, 1)), rng).sum(axis=0) for each in sets]
    elif kind == "weights":
        chosen = [each * rng.uniform(0.2, 3) for each in chosen]
    else:
        chosen[::4] = [np.full(len(each), 1 / len(each)) for each in chosen[::4]]
    fit = fit_choices(SPEC, as_choices(SPEC, sets, chosen))
    estimate, covariance, log_likelihood = poisson_fit(sets, chosen)
    np.testing.assert_allclose(fit.estimate, estimate, rtol=1e-6)
    np.testing.assert_allclose(fit.covariance, covariance, rtol=1e-5, atol=1e-9)
    assert fit.log_likelihood == pytest.approx(log_likelihood, rel=1e-9)


def test_intervals_cover_95_percent():
    rng = np.random.default_rng(2)
    real = random_products((150, 2), rng)
    first = 1 / (1 + np.exp((expand(real[:, 1]) - expand(real[:, 0])) @ TRUTH))
    covered = []
    for _ in range(200):
        wins = rng.binomial(10, first)
        fit = fit_counts(SPEC, real, np.column_stack([wins, 10.0 - wins]))
        covered.append(np.abs(fit.estimate - TRUTH) < fit.critical_value * fit.se)
    assert np.mean(covered) == pytest.approx(0.95, abs=0.02)
    assert np.mean(covered, axis=0).min() > 0.9


def test_separation_is_found_exactly_when_a_linear_programme_finds_it():
    verdicts = []
    for seed in range(60):
        real, chosen = simulate(22, 2, seed)
        gaps = (expand(real[:, 0]) - expand(real[:, 1])) * (chosen[:, :1] - chosen[:, 1:])
        separated = -linprog(-gaps.sum(axis=0), A_ub=-gaps, b_ub=np.zeros(22), bounds=(-1, 1)).fun > 1e-7
        fit = fit_counts(SPEC, real, chosen)
        assert (fit.method == "posterior mode") == ("separation" in fit.notice) == separated
        assert np.isfinite(fit.covariance).all()
        verdicts.append(separated)
    assert 10 < sum(verdicts) < 50


def test_one_unanimous_effect_is_separation_too():
    real, _ = simulate(80, 2)
    real[..., 3] = np.where(real[..., 3] < 20, 10, 30)
    real[:5, 0, 3] = 20
    chosen = np.full((80, 2), 0.5)
    chosen[:5] = 1, 0
    assert "separation" in fit_counts(SPEC, real, chosen).notice


def test_separated_choices_give_the_posterior_mode():
    spec = SPEC.replace(prior={"terms": TERMS, "mean": [0.5] * 9, "sd": [3] * 9})
    real, _ = simulate(60, 3)
    features = expand(real)
    chosen = np.eye(3)[(features @ TRUTH).argmax(axis=1)]
    fit = fit_choices(spec, as_choices(spec, real, chosen))

    def log_likelihood(beta):
        return (chosen * (features @ beta)).sum() - logsumexp(features @ beta, axis=1).sum()

    mode = minimize(lambda beta: np.square(beta - 0.5).sum() / 18 - log_likelihood(beta), np.zeros(9), tol=1e-9).x
    np.testing.assert_allclose(fit.estimate, mode, atol=1e-3)
    assert fit.log_likelihood == pytest.approx(log_likelihood(fit.estimate))
    assert (fit.se < 3).all()


def test_a_term_with_no_doubt_is_still_estimated():
    spec = SPEC.replace(prior={"terms": TERMS, "mean": [0] * 9, "sd": [0] * 9})
    real, chosen = simulate(5, 2)
    fit = fit_choices(spec, as_choices(spec, real, chosen))
    assert "too few or too alike" in fit.notice
    assert fit.estimate.any()
    assert (fit.se > 0.1).all()


def test_a_thin_region_keeps_its_digits():
    """The same choices, with the simplex shrunk a thousandfold in one direction, predict the same."""
    wide = make_study(q=3).spec
    thin = make_study(ingredients=[{"name": "A", "upper": 0.001}, {"name": "B"}, {"name": "C"}]).spec
    real, chosen = simulate(200, 2)
    real = real[..., :3]
    squeezed = np.stack([real[..., 0] / 1000, real[..., 1], 1 - real[..., 0] / 1000 - real[..., 1]], axis=-1)
    fits = [fit_counts(spec, each, chosen) for spec, each in ((wide, real), (thin, squeezed))]
    gaps = [
        fit.features(each[:, 0]) - fit.features(each[:, 1]) for fit, each in zip(fits, (real, squeezed), strict=True)
    ]
    np.testing.assert_allclose(gaps[0] @ fits[0].whitened, gaps[1] @ fits[1].whitened, atol=1e-6)
    errors = [np.linalg.norm(gap @ fit.root, axis=1) for gap, fit in zip(gaps, fits, strict=True)]
    np.testing.assert_allclose(*errors, atol=1e-6)


def test_no_answers_are_refused():
    with pytest.raises(InputError, match="no answers"):
        fit_choices(SPEC, Choices())


def rate(real, seed=0):
    ratings = 5 + expand(real) @ TRUTH + np.random.default_rng(seed).normal(0, 0.3, len(real))
    return Ratings(products=[SPEC.recipe(row) for row in real], ratings=ratings.tolist())


def test_ratings_agree_with_least_squares_in_full_scheffe_form():
    real = random_products((50,), np.random.default_rng(3))
    ratings = rate(real)
    fit = fit_ratings(SPEC, ratings)
    expected = sm.OLS(np.array(ratings.ratings), np.insert(expand(real), 2, real[:, 2], axis=1)).fit()
    contrasts = np.delete(np.eye(10), 2, axis=0)
    contrasts[:2, 2] = -1
    test = expected.t_test(contrasts)
    np.testing.assert_allclose(fit.estimate, test.effect, rtol=1e-9)
    np.testing.assert_allclose(fit.covariance, expected.cov_params(contrasts), rtol=1e-7)
    np.testing.assert_allclose(fit.estimate + fit.critical_value * fit.se, test.conf_int()[:, 1], rtol=1e-8)


def test_two_levels_cannot_estimate_a_square():
    real = random_products((50,), np.random.default_rng(3))
    real[:, 3] = np.where(real[:, 3] < 20, 10, 30)
    fit = fit_ratings(SPEC, rate(real))
    dropped = fit_ratings(SPEC.replace(model={"drop": ["z1^2"]}), rate(real))
    assert fit.unestimated == ("z1^2",)
    assert "Z1²" in fit.notice
    np.testing.assert_allclose(fit.estimate, [*dropped.estimate, 0])
    np.testing.assert_allclose(fit.se, [*dropped.se, 0])


def test_ratings_with_none_to_spare_give_coefficients_but_no_errors():
    spec = make_study(q=3, model={"mixture": "linear"}).spec
    ratings = Ratings(products=[spec.recipe(row) for row in np.eye(3)], ratings=(7, 4, 5))
    np.testing.assert_allclose(rating_coefficients(spec, ratings)[0], [2, -1])
    with pytest.raises(InputError, match="passes exactly"):
        fit_ratings(spec, ratings)
