"""The mixed logit and the latent class logit, against likelihoods that are written out here."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import log_expit, logsumexp

import mixchoice
from mixchoice.inference.record.record import Record
from mixchoice.recipe.findings import Findings
from mixchoice.study.observations import Imported
from mixchoice.wording import verdict
from tests.studies import make_study

PEOPLE, SETS = 150, 10


def panel(q, coefficients, rng):
    """A study with these tasters' (people, q − 1) answers, and each answer's winner less its loser."""
    study = make_study(q, model={"mixture": "linear"})
    products = np.vstack([np.eye(q), rng.dirichlet(np.ones(q), 5).round(6)])
    products[:, -1] = 1 - products[:, :-1].sum(axis=1)
    pairs = rng.random((PEOPLE, SETS, len(products))).argsort(axis=2)[..., :2]
    utilities = np.einsum("psam,pm->psa", products[pairs][..., :-1], coefficients) + rng.gumbel(size=pairs.shape)
    pairs = np.take_along_axis(pairs, (-utilities).argsort(axis=2), axis=2)
    choices = [
        {"products": pair, "chosen": [1, 0], "respondent": str(person)}
        for person, own in enumerate(pairs.tolist())
        for pair in own
    ]
    table = {"products": [study.recipe(row) for row in products], "choices": choices}
    study = study.replace(imported=[Imported.from_dict({"name": "Panel", "choices": table})])
    return study, (products[pairs[..., 0]] - products[pairs[..., 1]])[..., :-1]


def test_the_mixed_logit_agrees_with_quadrature():
    rng = np.random.default_rng(0)
    study, gaps = panel(2, rng.normal(1, 2, (PEOPLE, 1)), rng)
    nodes, weights = np.polynomial.hermite_e.hermegauss(61)

    def loss(parameters):
        own = log_expit(gaps * (parameters[0] + parameters[1] * nodes)).sum(axis=1)
        return -logsumexp(own, b=weights / weights.sum(), axis=1).sum()

    expected, found = minimize(loss, [0, 1]), mixchoice.fit(study, tastes="varied")
    assert found["log_likelihood"] == pytest.approx(-expected.fun, abs=0.1)
    assert found["estimate"][0] == pytest.approx(expected.x[0], abs=0.02)
    assert found["spread"][0][0] == pytest.approx(expected.x[1] ** 2, rel=0.03)
    assert found["se"][0] == pytest.approx(np.sqrt(expected.hess_inv[0, 0]), rel=0.1)


def test_the_latent_class_logit_agrees_with_a_plain_optimiser():
    rng, truth = np.random.default_rng(1), np.array([[3.0, -1], [-2, 2.5]])
    study, gaps = panel(3, truth[(rng.random(PEOPLE) < 0.35).astype(int)], rng)

    def loss(parameters):
        own = log_expit(gaps @ parameters[:4].reshape(2, 2).T).sum(axis=1)
        return -logsumexp(own + log_expit(parameters[4] * np.array([1, -1])), axis=1).sum()

    expected, found = minimize(loss, [*truth.ravel(), 0.5]), mixchoice.fit(study, tastes="groups")
    assert found["log_likelihood"] == pytest.approx(-expected.fun, abs=1e-3)
    np.testing.assert_allclose([each["estimate"] for each in found["groups"]], expected.x[:4].reshape(2, 2), atol=0.01)
    assert found["groups"][0]["share"] == pytest.approx(np.exp(log_expit(expected.x[4])), abs=1e-3)
    assert [max(each["best"], key=each["best"].get) for each in found["groups"]] == ["A", "B"]
    assert "fall into 2 groups" in verdict.tastes(Findings.of(Record.of(study)))


def test_a_panel_that_is_alike_is_not_split():
    study, _ = panel(3, np.tile([2.0, -1], (PEOPLE, 1)), np.random.default_rng(2))
    assert len(mixchoice.fit(study, tastes="groups")["groups"]) == 1
    assert "no clear sign" in verdict.tastes(Findings.of(Record.of(study)))
