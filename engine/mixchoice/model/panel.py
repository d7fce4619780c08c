"""The information in whole answer patterns, when each taster belongs to one of several classes throughout.

The classes are a study's groups (the latent class logit), or points that stand for a normal spread (the panel mixed
logit). Arrays begin (draws, sheets, ...), and everything is in the whitened basis. docs/search.md has the formulas.
"""

from functools import cache
from itertools import product
from math import perm

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.hands import Hands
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
        dtype = classes.dtype
        self.classes, self._copies, self._shares = classes, sheets.copies.astype(dtype), shares.astype(dtype)
        self.expansions = sheets.expansions.astype(dtype)
        self._rows = self.expansions.reshape(count, -1, m).swapaxes(1, 2)
        largest = _LARGEST_UTILITY[dtype.itemsize]
        utilities = (classes[:, None] @ self._rows).clip(-largest, largest)
        subsets, shape = sheets.task.subsets(size).astype(dtype), utilities.shape[:3]
        odds = np.exp(utilities).reshape(-1, size)
        totals = odds @ subsets.T
        self.chances: Floats = (odds[:, None] * subsets / totals[..., None]).reshape(*shape, each, -1, size)
        enumerated = pattern_count(sheets) <= most
        if enumerated:
            picked, left = _all_patterns(sheets.task, each, size)
        else:
            picked, left = _sampled_patterns(sheets.task, utilities.reshape(*shape, each, size), shares, most, rng)
        self.picked, self.left = picked.astype(dtype, copy=False), left.astype(dtype, copy=False)
        joint = utilities @ self.picked.swapaxes(-1, -2)
        joint -= np.log(totals).reshape(*shape, -1) @ self.left.swapaxes(-1, -2)
        top = joint.max(axis=2, keepdims=True)
        np.exp(np.subtract(joint, top, out=joint), out=joint)
        total = (self._shares @ joint)[:, :, None]
        joint *= self._shares[:, None]
        self.membership: Floats = np.divide(joint, total, out=joint)
        self.weights: Floats = (
            (total * np.exp(top))[:, :, 0] if enumerated else np.full((*shape[:2], most), 1 / most, dtype)
        )

    def mean_scores(self) -> Floats:
        """Each pattern's score (draws, sheets, m, patterns) for a shift that all classes share, in double precision."""
        *shape, each, subsets, size = self.chances.shape
        expected = self.membership.swapaxes(2, 3) @ self.chances.reshape(*shape, -1)
        if subsets > 1:
            left = self.left.reshape(*self.left.shape[:-1], each, 1, subsets)
            expected = (left @ expected.reshape(*shape[:2], -1, each, subsets, size)).reshape(
                *shape[:2], -1, each * size
            )
        return self._rows.astype(float) @ (self.picked - expected).swapaxes(2, 3)

    def group_scores(self) -> Floats:
        """Each pattern's score (draws, sheets, parameters, patterns): each class's coefficients, then the shares."""
        draws, sheets, classes, patterns = self.membership.shape
        m = self._rows.shape[1]
        scores = np.empty((draws, sheets, classes * (m + 1) - 1, patterns), self.membership.dtype)
        by_class, by_share = self.split(scores)
        means = (self.chances @ self.expansions[:, None]).reshape(draws, sheets, classes, -1, m)
        if_known = means.swapaxes(3, 4) @ self.left.swapaxes(-1, -2)[..., None, :, :]
        np.subtract((self._rows @ self.picked.swapaxes(-1, -2))[..., None, :, :], if_known, out=if_known)
        np.multiply(if_known, self.membership[:, :, :, None], out=by_class)
        by_share[:] = self.membership[:, :, :-1] - self._shares[:-1, None]
        return scores

    def split(self, scores: Floats) -> tuple[Floats, Floats]:
        """Views of group scores: (draws, sheets, classes, m, patterns), and (draws, sheets, classes − 1, patterns)."""
        classes, m = self.classes.shape[1:]
        return scores[:, :, : classes * m].reshape(*scores.shape[:2], classes, m, -1), scores[:, :, classes * m :]

    def information(self, scores: Floats) -> Floats:
        """The expected outer product (draws, parameters, parameters) of the scores, over all copies of the sheets."""
        weighted = scores * (self.weights * self._copies[:, None])[:, :, None]
        return np.asarray((weighted @ scores.swapaxes(2, 3)).sum(axis=1, dtype=float))


@cache
def _all_patterns(task: Task, each: int, size: int) -> tuple[Floats, Floats]:
    answers = np.array(list(product(task.answers(size), repeat=each)))
    picked, left = task.encode(answers, size)
    return picked.reshape(len(answers), -1), left.reshape(len(answers), -1)


def _sampled_patterns(
    task: Task, utilities: Floats, shares: Floats, count: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The answers of `count` random tasters to each sheet. `utilities` is (draws, sheets, classes, sets, size)."""
    draws, sheets, classes, each, size = utilities.shape
    own = rng.choice(classes, (draws * sheets, count), p=shares) + classes * np.arange(draws * sheets)[:, None]
    answers = task.simulate(utilities.reshape(-1, each, size).take(own, axis=0), rng)
    rows = np.ravel_multi_index(tuple(np.moveaxis(answers, -1, 0)), (size,) * task.picks(size))
    picked, left = (table.take(rows, axis=0).reshape(draws, sheets, count, -1) for table in _encodings(task, size))
    return picked, left


@cache
def _encodings(task: Task, size: int) -> tuple[Floats, Floats]:
    """`Task.encode` as tables to look up, with a row for every run of picks, possible or not."""
    picked, left = task.encode(np.array(list(product(range(size), repeat=task.picks(size)))), size)
    return picked.astype(np.float32), left.astype(np.float32)
