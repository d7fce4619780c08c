"""The analysis of just-about-right answers, against plain recomputation and simulated tasters."""

from functools import cache

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from mixchoice.design.planner import find_design
from mixchoice.inference.attributes import regression
from mixchoice.inference.attributes.model import attribute_models
from mixchoice.inference.attributes.penalties import penalties
from mixchoice.inference.record.record import Record
from mixchoice.recipe.attributes import comments_by_product, ticks_by_product
from mixchoice.recipe.findings import Findings
from mixchoice.study.questions.attribute import AttributeQuestion
from mixchoice.tasting.schedule import with_schedule
from mixchoice.wording.attributes import attribute_sentences
from mixchoice.wording.figures import fit_figures
from tests.asking import asking_study, filled_in, rated_buns
from tests.discerning import Discerning, burger

JUICINESS = AttributeQuestion("Juiciness")


def test_the_regression_is_the_average_of_exact_normal_posteriors():
    rng = np.random.default_rng(0)
    features, recipes, tasters = rng.standard_normal((7, 3)), np.arange(42) % 7, rng.permutation(42) % 10
    points = 0.3 + 0.4 * features[recipes, 1] + rng.normal(0, 0.5, 10)[tasters] + rng.normal(0, 0.7, 42)
    answers = regression.Answers(points, recipes, tasters)
    of_tasters, of_noise = regression._variances(answers)
    noise = of_tasters * (tasters[:, None] == tasters) + of_noise * np.eye(42)
    design = np.column_stack([np.ones(42), features[recipes], np.eye(7)[recipes]])
    weights, means = [], []
    for recipe_sd, chance in regression._RECIPE_SDS.items():
        for sds, log_chance in zip(*regression._guesses(np.arange(3)), strict=True):
            prior = np.diag([*sds, *[recipe_sd] * 7]) ** 2
            covariance = design @ prior @ design.T + noise
            weights.append(chance * np.exp(log_chance) * multivariate_normal(cov=covariance).pdf(points))
            means.append(prior @ design.T @ np.linalg.solve(covariance, points))
    draws = regression.regress(answers, features, np.arange(3))
    found = np.column_stack([draws.level, draws.slopes, draws.departures]).mean(axis=0)
    assert found == pytest.approx(np.average(means, axis=0, weights=weights), abs=0.025)


@cache
def large_day():
    study = burger(respondents=96)
    study = study.replace(lab=study.lab.replace(products_per_day=24))
    return with_schedule(study.with_design(find_design(study.spec)))


def test_named_drivers_are_the_true_ones_and_expected_shares_are_those_ticked():
    named, errors = [], []
    for seed in range(3):
        truth = Discerning(large_day().spec, "relevant", seed)
        ticked = truth.replies(truth.region[seed], truth.population)
        for index, model in enumerate(attribute_models(Record.of(truth.answer(large_day()))).values()):
            strongest = np.argsort(-np.abs(truth.weights[index]))[:2]
            named += [each.column in strongest for each in model.drivers]
            errors.append(model.shares(truth.region[seed])[3:].sum() - np.mean(ticked[:, index] > 3))
    assert len(named) >= 12
    assert np.mean(named) >= 0.8
    assert np.abs(errors).mean() < 0.06


@pytest.mark.parametrize("asked", ["relevant", "inert"])
def test_attributes_have_a_say_in_the_best_only_if_the_choices_bear_them_out(asked):
    findings = Findings.of(Record.of(Discerning(large_day().spec, asked, 0).answer(large_day())))
    assert findings.posterior.guided == (asked == "relevant")
    assert all(bool(each["drivers"]) == (asked == "relevant") for each in fit_figures(findings)["attributes"].values())


@cache
def buns():
    return Findings.of(Record.of(rated_buns()))


def sentences(oil, flour="white", heat=200):
    return attribute_sentences(
        buns(), buns().spec.rows([{"Dough": 1 - oil, "Oil": oil, "Flour": flour, "Heat": heat}])[0]
    )


def test_the_sentences_say_what_is_wrong_and_what_would_mend_it():
    assert sentences(0.03)["Juiciness"].startswith("Too dry for ")
    assert " in 10. More Oil would mend that. Those who say so score a cup " in sentences(0.03)["Juiciness"]
    assert "Less Oil would mend that." in sentences(0.19)["Juiciness"]
    assert "White as Flour would mend that." in sentences(0.1, "rye")["Sourness"]
    assert "A lower Heat would help, but your limits do not allow it." in sentences(0.1, heat=180)["Colour"]
    assert sentences(0.1)["Saltiness"].endswith("Nothing that you varied has been seen to move it.")


def test_the_penalty_is_the_plain_drop_in_the_mean_rating():
    table = rated_buns().imported[0].ratings
    ratings, replies = np.array(table.ratings), np.array(table.attributes["Juiciness"])
    too_little, too_much = penalties(buns().record, JUICINESS)
    assert too_little.drop == pytest.approx(ratings[replies == 3].mean() - ratings[replies < 3].mean())
    assert too_much.drop == pytest.approx(ratings[replies == 3].mean() - ratings[replies > 3].mean())


def test_without_scores_the_penalty_is_in_sets_won():
    study = filled_in(asking_study(respondents=24, liking=False))
    trays = [tray for each in study.design.schedule.respondents for tray in each.trays]
    won = [tray.answer == tray.codes[tray.asked] for tray in trays if max(tray.attributes["Juiciness"]) < 3]
    too_little, _ = penalties(Record.of(study), JUICINESS)
    assert (too_little.off, too_little.in_points) == (pytest.approx(np.mean(won)), False)


def test_ticks_and_comments_stand_under_their_products():
    study = filled_in(asking_study(respondents=12))
    findings = Findings.of(Record.of(study))
    replies, comments = {}, {}
    for tray in (tray for each in study.design.schedule.respondents for tray in each.trays):
        label = study.design.labels[tray.products[tray.asked]]
        replies.setdefault(label, []).append(max(tray.attributes["Juiciness"]))
        if tray.comments:
            comments.setdefault(label, []).append(tray.comments[tray.asked])
    assert comments_by_product(findings) == comments
    too_dry = {label: own[JUICINESS].too_little for label, own in ticks_by_product(findings).items()}
    assert too_dry == pytest.approx({label: np.mean(np.array(own) < 3) for label, own in replies.items()})


def test_a_study_without_attributes_has_no_figures_for_them():
    study = rated_buns()
    assert "attributes" not in fit_figures(
        Findings.of(Record.of(study.replace(panel=study.panel.replace(attributes=()))))
    )
