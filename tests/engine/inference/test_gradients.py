"""The derivatives that the posterior is built from, against finite differences."""

import numpy as np
import pytest

from mixchoice.inference.likelihood.choices import ChoiceLikelihood
from mixchoice.inference.likelihood.interface import Crowd, taste_departures, taste_directions
from mixchoice.inference.likelihood.ratings import RatingLikelihood
from mixchoice.inference.posterior.laplace import _Fitter
from mixchoice.inference.posterior.populations import Groups, OneWay, Population
from mixchoice.inference.posterior.prior import LikingPrior
from mixchoice.inference.record.record import Record
from mixchoice.model.model import build_model
from mixchoice.progress import Progress
from mixchoice.study.observations import OPT_OUT, Imported
from tests.studies import make_study

SPEC = make_study(
    benchmarks=[{"name": "Rival"}], panel={"respondents": 9, "sets_each": 4, "alternatives": 2, "opt_out": True}
).spec
PRODUCTS = np.random.default_rng(0).dirichlet(np.ones(3), 6)
STEP = 1e-5


def mixed_choices(rng):
    """Picks, rankings, ties and refusals in sets of several sizes, by known tasters and as counts."""
    choices = []
    for number in range(48):
        products = rng.choice(7, 2 + number % 2, replace=False).tolist()
        size, who = len(products), {"respondent": str(number // 5)}
        answers = [
            {"products": products, "chosen": rng.multinomial(1, np.full(size, 1 / size)).tolist(), **who},
            {
                "products": [*products, 7],
                "chosen": rng.multinomial(1, np.full(size + 1, 1 / (size + 1))).tolist(),
                **who,
            },
            {"products": products, "ranks": (rng.permutation(size) + 1).tolist(), **who},
            {"products": products, "chosen": [1 / size] * size, **who},
            {"products": products, "chosen": rng.integers(1, 5, size).tolist()},
        ]
        choices.append(answers[number % 5])
    table = {"products": list(map(SPEC.recipe, PRODUCTS)), "constants": ["Rival", OPT_OUT], "choices": choices}
    return Record.of_table(SPEC, Imported(name="Table", choices=table)).tally


@pytest.fixture(scope="module", params=["choices", "plain choices", "ratings", "ratings over days"])
def case(request):
    rng, model = np.random.default_rng(1), build_model(SPEC)
    tally = mixed_choices(rng)
    prior = LikingPrior(model, tally.products)
    if "choices" in request.param:
        return prior, ChoiceLikelihood(model, tally, plain="plain" in request.param)
    departures = taste_departures(model, tally.products, model.terms.constants)
    rated, values, tasters = rng.integers(7, size=72), rng.normal(5, 1.5, 72), np.arange(72) // 8
    sittings = np.arange(72) // 4 if "days" in request.param else None
    return prior, RatingLikelihood(departures, rated, values, tasters, 1.5, sittings)


def differences(function, point):
    steps = STEP * np.eye(len(point))
    return np.array([(function(point + step) - function(point - step)) / (2 * STEP) for step in steps])


@pytest.mark.parametrize("tastes", ["alike", "varied", "one way", "groups", "curved groups"])
def test_the_gradient_by_likings_tastes_and_habits(case, tastes):
    prior, likelihood = case
    fitter, directions = _Fitter(prior, likelihood, Progress()), taste_directions(prior.basis.model).shape[1]
    population = {
        "alike": Population(1, directions, 0),
        "varied": Population(1, directions, 0.6),
        "one way": OneWay(1, directions, 0.3),
        "groups": Groups(1, directions, 0.3, 3),
        "curved groups": Groups(1, fitter.departures.shape[1], 0.3, 2),
    }[tastes]
    point = np.random.default_rng(2).normal(0, 0.6, prior.axes.shape[1] + population.size + likelihood.habits)
    expected = differences(lambda each: fitter._log_likelihood(likelihood, population, each)[0], point)
    assert fitter._log_likelihood(likelihood, population, point)[1] == pytest.approx(expected, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize(("shares", "spread"), [([1.0], 0.0), ([1.0], 0.7), ([0.3, 0.7], 0.4)])
def test_the_information_of_attentive_tasters_is_minus_the_hessian(case, shares, spread):
    prior, likelihood = case[0], case[1].attentive()
    rng = np.random.default_rng(3)
    likings = rng.normal(0, 0.7, (len(prior.axes), len(shares)))
    crowd = Crowd(likings, np.array(shares), spread, np.full(likelihood.habits, 0.3))

    def gradient(shift):
        shifted = crowd._replace(likings=likings + (prior.axes @ shift)[:, None])
        return likelihood.score(shifted).by_likings.sum(axis=1) @ prior.axes

    expected = -differences(gradient, np.zeros(prior.axes.shape[1]))
    assert likelihood.information(crowd, prior.axes) == pytest.approx(expected, rel=1e-5, abs=1e-6)
