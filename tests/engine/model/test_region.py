from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.model.step_advice import proposed_setting_step, proposed_steps
from tests import plain
from tests.random_studies import random_study
from tests.studies import make_study, shared_study


def bounded(*ranges, **keys):
    ingredients = [
        {"name": name, "lower": low, "upper": up} for name, (low, up) in zip("ABCDEFGHIJKL", ranges, strict=False)
    ]
    return make_study(ingredients=ingredients, **keys)


EIGHT_NARROW = bounded(
    *[(0.30, 0.36), (0.20, 0.25), (0.15, 0.19), (0.10, 0.13), (0.07, 0.09), (0.04, 0.06), (0.01, 0.02), (0.001, 0.005)],
    constraints=[{"weights": {"A": 1, "B": 1}, "upper": 0.58}, {"weights": {"C": 1, "E": -2}, "lower": 0}],
)
EIGHT_ALIKE = bounded(*[(0.11 - index / 1000, 0.14 + index / 700) for index in range(8)])
THIN = bounded((0.001, 0.005), (0.3, 0.31), (0, 1), (0, 1), model={"mixture": "special_cubic"})


def rejection_sample(study, count=400_000):
    """Uniform true proportions: a box for all but the widest ingredient, which makes up the rest."""
    lower, upper = np.array([(each.lower, each.upper) for each in study.ingredients]).T
    widest = np.argmax(upper - lower)
    true = np.random.default_rng(0).uniform(lower, upper, (count, len(lower)))
    true[:, widest] += 1 - true.sum(axis=1)
    kept = ((true >= lower) & (true <= upper)).all(axis=1)
    for rule in study.constraints:
        total = true @ [rule.weights.get(name, 0) for name in study.columns]
        kept &= (total >= (-np.inf if rule.lower is None else rule.lower)) & (total <= (rule.upper or np.inf))
    return true[kept]


@pytest.mark.parametrize(("name", "count"), [("region-mclean-anderson", 8), ("region-piepel", 6), ("cocktail", 3)])
def test_published_regions_have_their_vertices(name, count):
    assert len(build_model(shared_study(name)).space.region.vertices) == count


@given(st.integers(0, 10**6))
def test_vertices_are_the_feasible_meetings_of_walls(seed):
    region = build_model(random_study(seed, cut=True)).space.region
    found = set()
    for walls in map(list, combinations(range(len(region.offsets)), region.q - 1)):
        system = np.vstack([region.normals[walls], np.ones(region.q)])
        if abs(np.linalg.det(system)) > 1e-9:
            point = np.linalg.solve(system, [*region.offsets[walls], 1])
            found |= {tuple(point.round(7) + 0.0)} if region.contains(point) else set()
    assert sorted(found) == sorted(map(tuple, region.vertices.round(7) + 0.0))


def test_an_octahedron_has_twelve_edges_though_four_walls_meet_at_each_vertex():
    region = build_model(bounded(*[(0, 0.5)] * 4)).space.region
    assert (len(region.vertices), len(region.edges)) == (6, 12)


@pytest.mark.parametrize(
    "study",
    [shared_study("region-mclean-anderson"), shared_study("region-piepel"), EIGHT_NARROW, EIGHT_ALIKE, THIN],
    ids=["McLean and Anderson", "Piepel", "eight narrow", "too many corners to tile", "thin"],
)
def test_moments_and_samples_agree_with_plain_monte_carlo(study):
    model = build_model(study)
    uniform = model.space.encode(rejection_sample(study))
    expansions = plain.expansion(model.terms.names, uniform, model.space.q)
    expected = model.space.volume * expansions.T @ expansions / len(expansions)
    np.testing.assert_allclose(model.moments.matrix, expected, rtol=0.04)
    # Whitening magnifies any error in the thin directions, which the matrix above cannot show.
    ours = model.space.sample(30_000, np.random.default_rng(1))
    assert model.space.region.contains(ours).all()
    for whitened in map(model.whitened, (uniform, ours)):
        np.testing.assert_allclose(whitened.T @ whitened / len(whitened), np.eye(model.terms.m), atol=0.07)


def test_a_bound_out_of_reach_is_explained():
    (field, note), *others = build_model(bounded((0, 0.6), (0.3, 1), (0.25, 1))).space.region.unreachable()
    assert (field, others) == (("ingredients", 0, "upper"), [])
    assert note.startswith("A can reach only 45 %, because")
    assert "B at least 30 % and C at least 25 %" in note


def test_an_empty_region_names_only_the_bounds_that_conflict():
    with pytest.raises(InputError) as caught:
        build_model(bounded((0, 0.9), (0.4, 1), (0, 0.8), constraints=[{"weights": {"A": 1, "B": -2}, "lower": 0}]))
    assert "with B at least 40 % and at least 2 times as much A as B. Reduce the ratio of A to B" in str(caught.value)
    with pytest.raises(InputError, match=r"with C fixed at 50 % and A \+ B at least 70 %. Reduce .* past 50 %"):
        build_model(bounded((0, 1), (0, 1), (0.5, 0.5), constraints=[{"weights": {"A": 1, "B": 1}, "lower": 0.7}]))


@pytest.mark.parametrize(
    ("ranges", "constraints", "words"),
    [
        ([(0, 0.3), (0, 0.3), (0, 0.4)], [], "A at most 30 %, B at most 30 % and C at most 40 %"),
        (
            [(0, 1)] * 3,
            [{"weights": {"A": 1, "B": 1}, "upper": 0.5}, {"weights": {"C": 1}, "upper": 0.5}],
            "A \\+ B at most 50 % and C at most 50 %",
        ),
    ],
)
def test_a_flat_region_is_refused_by_name(ranges, constraints, words):
    with pytest.raises(InputError, match=words):
        build_model(bounded(*ranges, constraints=constraints))


@pytest.mark.parametrize(
    ("ranges", "step", "working"),
    [
        ([(0, 1)] * 3, 1, 0.5),
        ([(0, 1)] * 3, 0.03, 0.02),
        ([(0.001, 0.005), (0, 1), (0, 1)], 0.01, 0.002),
        ([(0.005, 0.005), (0, 1), (0, 1)], 0.01, 0.005),
    ],
)
def test_a_step_too_coarse_names_one_that_works(ranges, step, working):
    def grid(step):
        return build_model(bounded(*ranges, lab={"proportion_step": step})).grid

    with pytest.raises(InputError, match="A step of") as caught:
        grid(step)
    named = float(str(caught.value).split("A step of ")[1].split()[0]) / 100
    assert named <= working
    assert len(grid(named).mixtures.pool) >= 6


def test_suggested_steps_follow_the_ranges():
    def proposed(study):
        steps = proposed_steps(build_model(study).space.region)
        return steps.each, steps.balance

    assert proposed(shared_study("cocktail")) == ((0.01, 0.01, 0.01), None)
    assert proposed(shared_study("sauce")) == ((None, 0.01, 0.01, 0.005, 0.0001), 0)
    assert min(filter(None, proposed(THIN)[0])) == 0.0005
    ranges = [{"name": str(low), "low": low, "high": high} for low, high in ((150, 180), (1, 5), (0, 7), (-20, 25))]
    assert list(map(proposed_setting_step, make_study(process_variables=ranges).process_variables)) == [5, 0.5, 0.5, 5]


@given(st.integers(0, 10**6), st.booleans())
def test_snapping_stays_close_and_inside(seed, steps):
    model = build_model(random_study(seed, cut=True, steps=steps))
    region, grid = model.space.region, model.grid.mixtures
    mixtures = np.vstack([region.vertices, region.sample(50, np.random.default_rng(0))])
    snapped = grid.snap(mixtures)
    parts = region.to_true(snapped) / grid.step
    assert region.contains(snapped).all()
    np.testing.assert_allclose(parts, parts.round(), atol=1e-6)
    assert np.median(np.abs(snapped - mixtures)) <= grid.spacing
