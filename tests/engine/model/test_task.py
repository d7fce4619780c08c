"""The tasks against the enumeration of every answer."""

import numpy as np
import pytest

from mixchoice.model.task import PICK, RANK
from tests import plain

CASES = pytest.mark.parametrize(("task", "size"), [(task, size) for task in (PICK, RANK) for size in (2, 3, 4, 6)])


@CASES
def test_information_is_the_expected_square_of_the_score(task, size):
    rng = np.random.default_rng(size)
    expansions, theta = rng.normal(size=(size, 5)), rng.normal(size=5)
    answers = task.answers(size)
    (picked, left), odds = task.encode(answers, size), task.subsets(size) * np.exp(expansions @ theta)
    logarithms = picked @ expansions @ theta - left @ np.log(odds.sum(axis=1))
    scores = picked - left @ (odds / odds.sum(axis=1, keepdims=True))
    np.testing.assert_allclose(np.exp(logarithms), [plain.chance(expansions @ theta, each) for each in answers])
    expected = (scores @ expansions).T * np.exp(logarithms) @ (scores @ expansions)
    np.testing.assert_allclose(task.information(expansions[None], theta[None], np.array([3]))[0], 3 * expected)


@CASES
def test_the_weights_gradient_matches_finite_differences(task, size):
    rng = np.random.default_rng(size)
    leads, step = 2 * rng.normal(size=(2, 3, size - 1, 4))
    weights = task.weigh(leads)
    by_weight = rng.normal(size=weights.values.shape)
    change = (task.weigh(leads + 1e-6 * step).values - task.weigh(leads - 1e-6 * step).values) / 2e-6
    expected = (by_weight * change).sum(axis=1)
    np.testing.assert_allclose((weights.gradient(by_weight) * step).sum(axis=1), expected, atol=1e-7)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_ranking_learns_from_two_close_products_far_below_the_rest(dtype):
    weights = RANK.weigh(np.array([[[-900], [-901], [-2000]]], dtype)).values[0, :, 0]
    np.testing.assert_allclose(weights, [0, 0, 0, np.e / (1 + np.e) ** 2, 0, 0], atol=1e-4)


@pytest.mark.parametrize("task", [PICK, RANK])
def test_simulated_answers_follow_the_likelihood(task):
    utilities = np.array([0.0, 1.0, -0.5])
    answers, counts = np.unique(
        task.simulate(np.tile(utilities, (20000, 1)), np.random.default_rng(0)), axis=0, return_counts=True
    )
    odds = np.exp(utilities)[answers]
    chances = (odds / (np.exp(utilities).sum() - odds.cumsum(axis=1) + odds)).prod(axis=1)
    np.testing.assert_allclose(counts / 20000, chances, atol=0.01)
