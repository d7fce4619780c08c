import numpy as np
import pytest
from scipy.special import expit

from mixchoice.errors import InputError
from mixchoice.inference.priors.from_data import answers_of, prior_from_choices, prior_from_ratings
from mixchoice.model.model import build_model
from mixchoice.recipe.prior_summary import summarise_prior
from mixchoice.study.observations import Choices, Ratings
from tests.studies import make_study, shared_study


def scheffe(mixtures):
    a, b, c = mixtures.T
    return np.column_stack([a, b, c, a * b, a * c, b * c])


def paired_choices(spec, count=300):
    rng = np.random.default_rng(0)
    mixtures = rng.dirichlet(np.ones(3), 2 * count)
    contrasts = scheffe(mixtures[::2]) - scheffe(mixtures[1::2])
    first = rng.random(count) < expit(contrasts @ [2, 1, 0, 4, -3, 0])
    choices = [{"products": [2 * n, 2 * n + 1], "chosen": [float(won), float(not won)]} for n, won in enumerate(first)]
    table = Choices.from_dict({"products": [spec.recipe(row) for row in mixtures], "choices": choices})
    return table, np.delete(contrasts, 2, axis=1), first


def test_choices_give_the_logit_estimates_and_their_covariance():
    spec = make_study().spec
    choices, contrasts, first = paired_choices(spec)
    prior, note = prior_from_choices(spec, choices)
    chances = expit(contrasts @ prior.mean)
    assert (first - chances) @ contrasts == pytest.approx(0, abs=1e-6)
    assert np.linalg.inv(prior.covariance) == pytest.approx((contrasts.T * chances * (1 - chances)) @ contrasts)
    assert not note


def test_a_few_choices_lean_on_the_weak_default_and_not_on_the_prior_that_they_replace():
    spec = make_study().spec
    choices = paired_choices(spec, 3)[0]
    prior, note = prior_from_choices(spec, choices)
    assert "weak default" in note
    assert prior_from_choices(spec.replace(prior=prior), choices)[0] == prior


def test_ratings_are_scaled_and_get_kappa_in_full_form():
    rng = np.random.default_rng(0)
    mixtures, scores = rng.dirichlet(np.ones(3), 30), rng.normal(5, 1, 30)
    spec = make_study(3, 1, model={"process": "additive"}).spec
    ratings = Ratings(products=[spec.recipe([*row, 10]) for row in mixtures], ratings=scores.tolist())
    prior, note = prior_from_ratings(spec, ratings, utility_per_point=0.5, variance=5)
    full = 0.5 * np.linalg.lstsq(scheffe(mixtures), scores)[0]
    normal = build_model(spec.replace(prior=prior)).prior
    assert normal.mean == pytest.approx([*(full[:2] - full[2]), *full[3:], 0])
    assert normal.covariance[:3, :3] == pytest.approx(np.array([[10, 5, 0], [5, 10, 0], [0, 0, 5]]))
    assert "Z1" in note
    for wrong, cure in (({"utility_per_point": 0}, "Use 1"), ({"variance": -1}, "Give 0 or more")):
        with pytest.raises(InputError, match=cure):
            prior_from_ratings(spec, ratings, **wrong)


def test_an_earlier_study_implies_the_same_liking_under_other_bounds_and_another_order():
    earlier = make_study()
    choices = paired_choices(earlier.spec)[0]
    data = answers_of(earlier.replace(imported=[{"name": "Panel", "choices": choices}]), "Last year")
    later = make_study(ingredients=[{"name": "C", "lower": 0.2}, {"name": "A", "lower": 0.1}, {"name": "B"}]).spec
    likings = []
    for spec, table in ((earlier.spec, choices), (later, data.choices)):
        model = build_model(spec.replace(prior=prior_from_choices(spec, table)[0]))
        likings.append(np.diff(model.expand_real(spec.rows(choices.products[:10])) @ model.prior.mean))
    assert likings[0] == pytest.approx(likings[1], abs=1e-5)


def test_a_process_variable_that_the_data_lack_keeps_its_doubt():
    prior, note = prior_from_choices(make_study(3, 1).spec, paired_choices(make_study().spec)[0])
    assert (prior.terms[-1], prior.mean[-1], prior.covariance[-1][-1]) == (
        "z1^2",
        pytest.approx(0),
        pytest.approx(15 / 16),
    )
    assert note


def test_data_that_do_not_fit_the_study_are_refused():
    choices = paired_choices(make_study().spec, 5)[0]
    with pytest.raises(InputError, match="have C, which this study does not"):
        prior_from_choices(make_study(2).spec, choices)
    fixed = make_study(ingredients=[{"name": "A"}, {"name": "B"}, {"name": "C", "lower": 0.2, "upper": 0.2}])
    with pytest.raises(InputError, match="fixes C"):
        prior_from_choices(fixed.spec, choices)
    with pytest.raises(InputError, match="Empty has no answers"):
        answers_of(make_study(), "Empty")


@pytest.mark.parametrize("slope", [1, 5, 20])
def test_one_sidedness_matches_the_closed_form_for_a_straight_line(slope):
    """The gap between two uniform points exceeds d with chance (1 − d)²."""
    prior = {"terms": ["x1"], "mean": [slope], "sd": [0]}
    summary = summarise_prior(make_study(2, model={"mixture": "linear"}, prior=prior).spec)
    assert summary.typical_share == pytest.approx(expit(slope * (1 - 0.5**0.5)), abs=0.01)
    assert summary.foregone == pytest.approx(max(1 - np.log(9) / slope, 0) ** 2, abs=0.02)
    assert summary.mostly_foregone == (slope == 20)
    assert summary.best == pytest.approx([1, 0])
    assert summary.liking(np.eye(2)) == pytest.approx([slope / 2, -slope / 2])


def test_doubt_alone_can_make_choices_foregone():
    summary = summarise_prior(shared_study("seven-lights").spec)
    assert summary.best is None
    assert summary.mostly_foregone
    assert not summarise_prior(make_study(7, 1).spec).mostly_foregone
