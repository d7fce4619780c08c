"""The information in whole answer patterns, when each taster belongs to one of several classes throughout.

The classes are a study's groups (the latent class logit), or points that stand for a normal spread (the panel mixed
logit). Arrays begin (draws, sheets, ...), and everything is in the whitened basis. docs/search.md has the formulas.
"""

from functools import cache, cached_property
from itertools import product
from math import perm

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.earlier import Hands
from mixchoice.model.task import Task

_LARGEST_UTILITY = {4: 40, 8: 300}
"""By the bytes in a number, so that no odds overflow."""


def pattern_count(sheets: Hands) -> int:
    """In how many ways one sheet can be answered."""
    _, each, alternatives, _ = sheets.expansions.shape
    return perm(alternatives, sheets.task.picks(alternatives)) ** each


class Patterns:
    """Every answer pattern of each sheet, or if there are over `most`, that many at random.

    `classes` (draws, classes, m) have `shares` (classes,). A pattern has `picked` (..., patterns, sets · alternatives)
    from the subsets `left` (..., patterns, sets · subsets), and counts with `weights` (draws, sheets, patterns) in an
    expectation. `membership` (draws, sheets, classes, patterns) is the chance of each class, given the pattern.
    `chances` (draws, sheets, classes, sets, subsets, alternatives) are those of each pick.
    """

    def __init__(self, sheets: Hands, classes: Floats, shares: Floats, most: int, rng: np.random.Generator) -> None:
        count, each, size, m = sheets.expansions.shape
        self.sheets, self.classes, self.shares = sheets, classes, shares
        self.rows = sheets.expansions.reshape(count, -1, m)
        dtype = classes.dtype
        largest = _LARGEST_UTILITY[dtype.itemsize]
        utilities = (classes[:, None] @ self.rows.swapaxes(1, 2).astype(dtype)).clip(-largest, largest)
        subsets, shape = sheets.task.subsets(size).astype(dtype), utilities.shape[:3]
        odds = np.exp(utilities).reshape(-1, size)
        totals = odds @ subsets.T
        self.chances: Floats = (odds[:, None] * subsets / totals[..., None]).reshape(*shape, each, -1, size)
        enumerated = pattern_count(sheets) <= most
        if enumerated:
            self.picked, self.left = _all_patterns(sheets.task, each, size)
        else:
            own = np.take_along_axis(utilities, rng.choice(len(shares), (*shape[:2], most, 1), p=shares), axis=2)
            answers = sheets.task.simulate(own.reshape(*shape[:2], most, each, size), rng)
            self.picked, self.left = (part.reshape(*shape[:2], most, -1) for part in sheets.task.encode(answers, size))
        joint = utilities @ self.picked.swapaxes(-1, -2).astype(dtype)
        joint -= np.log(totals).reshape(*shape, -1) @ self.left.swapaxes(-1, -2).astype(dtype)
        top = joint.max(axis=2, keepdims=True)
        np.exp(np.subtract(joint, top, out=joint), out=joint)
        total = (shares.astype(dtype) @ joint)[:, :, None]
        joint *= shares.astype(dtype)[:, None]
        self.membership: Floats = np.divide(joint, total, out=joint)
        self.weights: Floats = (total * np.exp(top))[:, :, 0] if enumerated else np.full((*shape[:2], most), 1 / most)

    def mean_scores(self) -> Floats:
        """Each pattern's score (draws, sheets, patterns, m) for a shift that all classes share."""
        *shape, each, subsets, size = self.chances.shape
        expected = self.membership.swapaxes(2, 3) @ self.chances.reshape(*shape, -1)
        if subsets > 1:
            left = self.left.reshape(*self.left.shape[:-1], each, 1, subsets)
            expected = (left @ expected.reshape(*shape[:2], -1, each, subsets, size)).reshape(
                *shape[:2], -1, each * size
            )
        return (self.picked - expected) @ self.rows

    @cached_property
    def class_scores(self) -> Floats:
        """Each pattern's score (draws, sheets, classes, patterns, m) if its class were known."""
        means = (self.chances @ self.sheets.expansions[:, None]).reshape(
            *self.chances.shape[:3], -1, self.rows.shape[2]
        )
        return (self.picked @ self.rows)[..., None, :, :] - self.left[..., None, :, :] @ means

    def group_scores(self) -> Floats:
        """Each pattern's score (draws, sheets, patterns, parameters): each class's coefficients, then the shares."""
        by_class = (self.membership[..., None] * self.class_scores).swapaxes(2, 3)
        by_share = self.membership.swapaxes(2, 3)[..., :-1] - self.shares[:-1]
        return np.concatenate([by_class.reshape(*by_class.shape[:3], -1), by_share], axis=-1)

    def information(self, scores: Floats) -> Floats:
        """The expected outer product (draws, parameters, parameters) of the scores, over all copies of the sheets."""
        weighted = scores * np.sqrt(self.weights * self.sheets.copies[:, None])[..., None]
        weighted = weighted.reshape(len(scores), -1, scores.shape[-1])
        return weighted.swapaxes(1, 2) @ weighted


@cache
def _all_patterns(task: Task, each: int, size: int) -> tuple[Floats, Floats]:
    answers = np.array(list(product(task.answers(size), repeat=each)))
    picked, left = task.encode(answers, size)
    return picked.reshape(len(answers), -1), left.reshape(len(answers), -1)
