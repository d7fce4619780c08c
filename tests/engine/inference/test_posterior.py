"""The posterior against plain importance sampling from its prior, and what it says of the tasters."""

import numpy as np
import pytest
from scipy.special import expit, softmax

from mixchoice.inference.evidence import Evidence
from mixchoice.inference.likelihood.choices import ChoiceLikelihood
from mixchoice.inference.likelihood.interface import Crowd, taste_departures
from mixchoice.inference.likelihood.ratings import RatingLikelihood
from mixchoice.inference.posterior.hills import stock_of_hills
from mixchoice.inference.posterior.inference import infer
from mixchoice.inference.posterior.prior import HEIGHT_SD, LikingPrior
from mixchoice.inference.record.record import Record
from mixchoice.model.model import build_model
from mixchoice.progress import Progress
from mixchoice.study.answers import current_sheets, with_sheet
from mixchoice.study.observations import Imported
from mixchoice.wording.omissions import left_out
from tests.studies import make_study, shared_study
from tests.tasters import Truth

SPEC = make_study(2).spec
PRODUCTS = np.array([[0.1, 0.9], [0.45, 0.55], [0.8, 0.2]])
UNTASTED = np.array([[0.6, 0.4]])
RECIPES = list(map(SPEC.recipe, PRODUCTS))


@pytest.fixture(scope="module")
def prior():
    return LikingPrior(build_model(SPEC), PRODUCTS)


@pytest.fixture(scope="module")
def prior_draws(prior):
    """Likings (draws, 4) of the three recipes and an untasted one, and those (draws, 3) of the three batches."""
    rng, model, count = np.random.default_rng(0), prior.basis.model, 150_000
    real = np.vstack([PRODUCTS, UNTASTED])
    kinds = rng.choice(len(prior.sds), count, p=softmax(prior.grid.log_weights))
    hills = stock_of_hills(model).at(model.standard_coordinates(model.space.encode(real))).T
    heights = prior.grid.hill[kinds] * (1 + HEIGHT_SD * rng.standard_normal(count))
    sources = prior.sds[kinds].astype(np.float32) * rng.standard_normal((count, prior.sds.shape[1]), np.float32)
    likings = heights[:, None] * rng.choice(hills, count) + sources @ (prior.basis.of(real) @ prior.to_basis).T
    return likings, likings[:, :3] + sources[:, -3:]


def assert_agrees(posterior, likings, log_likelihoods):
    weights = softmax(log_likelihoods)
    expected = likings[:, 1:] - likings[:, :1]
    mean = weights @ expected
    sd = np.sqrt(weights @ np.square(expected - mean))
    found = posterior.draws(np.vstack([PRODUCTS, UNTASTED]))
    found = found[:, 1:] - found[:, :1]
    assert 1 / np.square(weights).sum() > 1000
    assert (np.abs(found.mean(axis=0) - mean) < 0.15 * sd).all()
    assert found.std(axis=0) == pytest.approx(sd, rel=0.1)


def test_the_posterior_of_choices(prior, prior_draws):
    counts = {(0, 1): (9, 21), (1, 2): (17, 13), (0, 2): (11, 19)}
    choices = [{"products": pair, "chosen": chosen} for pair, chosen in counts.items()]
    tally = Record.of_table(SPEC, Imported(name="Table", choices={"products": RECIPES, "choices": choices})).tally
    likings, batches = prior_draws
    log_likelihoods = sum(
        won * np.log(expit(batches[:, a] - batches[:, b])) + lost * np.log(expit(batches[:, b] - batches[:, a]))
        for (a, b), (won, lost) in counts.items()
    )
    assert_agrees(infer(prior, ChoiceLikelihood(prior.basis.model, tally)), likings, log_likelihoods)


def test_the_posterior_of_ratings(prior, prior_draws):
    ratings = np.array([5.0, 6.2, 5.8]) + 1.3 * np.random.default_rng(1).standard_normal((15, 3))
    departures = taste_departures(prior.basis.model, PRODUCTS, ())
    likelihood = RatingLikelihood(departures, np.tile([0, 1, 2], 15), ratings.ravel(), np.zeros(45, int), 1.0)
    likings, batches = prior_draws
    noise = np.sqrt(ratings.var(axis=0, ddof=1).mean())
    residuals = ratings.mean(axis=0) - likelihood.unit * batches
    log_likelihoods = -15 * 3 * residuals.var(axis=1) / (2 * noise**2)
    assert_agrees(infer(prior, likelihood), likings, log_likelihoods)


def test_no_preference_follows_davidsons_model():
    answers = [(1, 0)] * 5 + [(0, 1)] * 2 + [(0.5, 0.5)] * 3
    choices = [{"products": (0, 1), "chosen": each} for each in answers]
    tally = Record.of_table(SPEC, Imported(name="Table", choices={"products": RECIPES[:2], "choices": choices})).tally
    score = ChoiceLikelihood(build_model(SPEC), tally).score(
        Crowd(np.array([[0.8], [0.0]]), np.ones(1), 0.0, np.zeros(1))
    )
    chances = softmax([0.8, 0, 0.4 - 1])
    assert score.value == pytest.approx(np.log(chances) @ [5, 2, 3])


def evidence_of(study):
    return Evidence.of(Record.of(study), False, Progress())


def test_tasters_who_tick_the_first_box_are_named_and_are_no_group():
    study = shared_study("iced-tea-designed")
    named, careless, groups = set(), set(), 0
    for seed in range(5):
        truth = Truth(study.spec, "first box", seed)
        evidence = evidence_of(truth.answer(study))
        groups += evidence.posterior.tastes == "groups"
        named |= {(seed, int(each.respondent)) for each in evidence.careless}
        careless |= {(seed, number) for number in truth.careless if number <= study.panel.respondents}
    assert groups == 0
    assert len(named & careless) > 0.6 * len(careless)
    assert len(named - careless) < 0.2 * len(named)


def test_a_sheet_that_is_left_out_keeps_its_answers_and_does_not_count():
    study = shared_study("iced-tea-designed")
    study = Truth(study.spec, "alike", 0).answer(study)
    without = with_sheet(study, current_sheets(study), 2, left_out=True)
    assert without.design.schedule.respondents[2].trays == study.design.schedule.respondents[2].trays
    assert evidence_of(without).fit.count == evidence_of(study).fit.count - study.panel.sets_each
    assert left_out(Record.of(without))[0].endswith("answers on sheet 3 of round 1.")
