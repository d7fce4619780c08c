from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mixchoice.inference.priors.beliefs import HUNCH_HOLDS, HUNCH_SHARES, follow_belief
from mixchoice.inference.priors.hunch import complete_hunch
from mixchoice.model.model import build_model
from mixchoice.model.prior import weak_prior
from mixchoice.study.file import parse_study, serialise_study
from mixchoice.study.study import Study
from mixchoice.study.tastes import Spread
from tests.studies import make_study, renamed, shared_study

THIN = [
    {"name": "A", "lower": 0.001, "upper": 0.005},
    {"name": "B", "lower": 0.2, "upper": 0.6},
    {"name": "Water", "lower": 0.1, "upper": 0.1},
    {"name": "C"},
    {"name": "D", "upper": 0.1},
]
SPECS = [
    make_study(2).spec,
    make_study(3, 2).spec,
    make_study(3, 1, model={"mixture": "special_cubic", "process": "extended"}).spec,
    make_study(r=1, ingredients=THIN).spec,
    shared_study("region-piepel").spec.replace(prior=None),
]


def believing(spec, **belief):
    return follow_belief(spec.replace(belief=belief))


def products(spec, count, seed=1):
    space = build_model(spec).space
    return space.decode(space.sample(count, np.random.default_rng(seed)))


def expected_liking(spec, real):
    model = build_model(spec)
    return model.expand_real(real) @ model.prior.mean


def variances(spec):
    """The variance of liking over the region that comes from the prior's mean, and from its doubt."""
    model = build_model(spec)
    expansions = model.expand_real(products(spec, 40_000))
    return (expansions @ model.prior.mean).var(), np.trace(np.cov(expansions.T) @ model.prior.covariance)


def test_no_answer_leaves_the_prior_absent():
    spec = believing(make_study().spec)
    assert (spec.prior, spec.belief) == (None, None)


@pytest.mark.parametrize("spec", SPECS[1:])
@pytest.mark.parametrize(("differences", "spread"), [("slight", 0.425), ("clear", 0.888), ("striking", 1.818)])
def test_knowing_little_scales_the_weak_default_to_the_stated_spread(spec, differences, spread):
    made = believing(spec, differences=differences)
    ratios = np.diag(made.prior.covariance) / np.diag(weak_prior(build_model(spec).moments).covariance)
    assert ratios == pytest.approx(ratios[0])
    assert np.sqrt(variances(made)) == pytest.approx([0, spread], rel=0.02)


@given(st.sampled_from(SPECS), st.integers(2, 10_000), st.booleans())
def test_the_expected_best_is_the_hunch(spec, seed, on_a_corner):
    guess = products(spec, 1, seed)[0]
    if on_a_corner:
        corners = build_model(spec).space.region.true_vertices
        guess[: corners.shape[1]] = corners[seed % len(corners)]
    made = believing(spec, hunch=spec.recipe(guess))
    rivals = products(spec, 500)
    rivals = np.vstack([rivals, guess + 0.01 * (rivals - guess)])
    assert (expected_liking(made, rivals) < expected_liking(made, guess)).all()


@pytest.mark.parametrize("sureness", HUNCH_SHARES)
def test_sureness_splits_the_variance_between_the_hunch_and_doubt(sureness):
    made = believing(SPECS[3], hunch={"A": 0.002, "Z1": 12}, sureness=sureness, differences="striking")
    share = HUNCH_HOLDS**2 * HUNCH_SHARES[sureness]
    assert variances(made) == pytest.approx(1.818**2 * np.array([share, 1 - share]), rel=0.04)


@pytest.mark.parametrize("mixture", ["linear", "quadratic"])
def test_a_hunch_does_not_depend_on_the_order_of_the_ingredients(mixture):
    outcomes = []
    recipes = [SPECS[3].recipe(row) for row in products(SPECS[3], 20)]
    for ingredients in (THIN, THIN[::-1]):
        spec = make_study(r=1, ingredients=ingredients, model={"mixture": mixture}).spec
        model = build_model(believing(spec, hunch={"A": 0.004, "B": 0.3, "D": 0.02, "Z1": 12}))
        contrasts = np.diff(model.expand_real(spec.rows(recipes)), axis=0)
        outcomes.append([contrasts @ model.prior.mean, np.diag(contrasts @ model.prior.covariance @ contrasts.T)])
    assert np.array(outcomes[0]) == pytest.approx(np.array(outcomes[1]), abs=1e-5)


@pytest.mark.parametrize("name", ["region-piepel", "region-mclean-anderson"])
def test_a_model_without_curves_favours_the_corner_and_the_end_nearest_to_the_hunch(name):
    spec = shared_study(name).spec.replace(
        prior=None,
        process_variables=[{"name": "Z", "low": 10, "high": 30}],
        model={"mixture": "linear", "process": "additive"},
    )
    corners = build_model(spec).space.region.true_vertices
    candidates = np.array([[*corner, setting] for corner, setting in product(corners, (10, 30))])
    for corner in corners:
        made = believing(spec, hunch=spec.recipe([*(0.98 * corner + 0.02 * corners.mean(axis=0)), 17]))
        assert candidates[expected_liking(made, candidates).argmax()] == pytest.approx([*corner, 10])


def test_a_linear_model_treats_equally_near_corners_alike():
    spec = make_study(3, model={"mixture": "linear"}).spec
    first, second, third = expected_liking(believing(spec, hunch={"C": 0.1}), np.eye(3))
    assert first == pytest.approx(second)
    assert first > third
    assert believing(spec, hunch={"A": 1 / 3}).prior.mean == pytest.approx([0, 0], abs=1e-9)


@pytest.mark.parametrize(
    ("hunch", "whole"),
    [
        ({"A": 0.5}, [0.5, 0.25, 0.25, 20]),
        ({"A": 0.3, "B": 0.3, "C": 0.2, "Gone": 0.2, "Z1": 11}, [0.375, 0.375, 0.25, 11]),
        ({"A": 0, "B": 0, "C": 0}, [1 / 3, 1 / 3, 1 / 3, 20]),
    ],
)
def test_a_partial_hunch_is_completed(hunch, whole):
    assert list(complete_hunch(make_study(3, 1).spec, hunch).values()) == pytest.approx(whole)


def test_a_saved_hunch_is_left_alone_until_the_region_or_the_model_changes():
    study = make_study()
    study = Study.described(believing(study.spec, hunch={"A": 0.5, "B": 0.3}))
    spec = parse_study(serialise_study(study)).spec
    assert follow_belief(spec) is spec
    ingredients = [{"name": "B", "lower": 0.2}, {"name": "A"}, {"name": "C"}, {"name": "New"}]
    moved = follow_belief(renamed(spec.replace(ingredients=ingredients, prior=None), {"A": "Apple"}))
    assert moved.belief.hunch == {"Apple": 0.5, "B": 0.3}
    assert expected_liking(moved, products(moved, 2000)).max() < expected_liking(moved, np.array([0.3, 0.5, 0.1, 0.1]))


def test_a_prior_edited_by_hand_outranks_the_belief():
    spec = believing(make_study().spec, differences="slight")
    edited = spec.prior.replace(mean=[1] * 5)
    followed = follow_belief(spec.replace(prior=edited))
    assert (followed.prior, followed.belief) == (edited, None)


def test_a_hunch_favours_the_category_that_it_names_and_otherwise_none():
    spec = make_study(process_variables=[{"name": "S", "categories": list("pqr")}]).spec
    rows = spec.rows([{"A": 0.5, "B": 0.25, "C": 0.25, "S": name} for name in "pqr"])
    first, second, third = expected_liking(believing(spec, hunch={"A": 0.5, "S": "r"}), rows)
    assert first == pytest.approx(second)
    assert third > first
    assert np.ptp(expected_liking(believing(spec, hunch={"A": 0.5}), rows)) < 1e-9


def test_disagreement_becomes_a_spread_of_that_size():
    model = build_model(follow_belief(SPECS[3].replace(tastes={"spread": Spread.to_be_made("a_lot")})))
    expansions = model.expand_real(products(SPECS[3], 40_000))
    assert np.trace(np.cov(expansions.T) @ model.spread.covariance) == pytest.approx(1.2**2, rel=0.03)
