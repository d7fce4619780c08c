"""What a taster is asked to do with a set: pick the best, or rank them all.

Both are a run of logit picks, each among the alternatives that are left (the rank-ordered logit). Picking is a run of
one. docs/search.md derives the pair weights and their gradient.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.model import logit
from mixchoice.study.spec import Spec

_BLOCK = 2**22
"""About how many numbers an intermediate array may hold."""


@dataclass(frozen=True)
class Task:
    """An answer names the best alternative, or if `ranked` all but the worst, in order: its `picks` (..., picks)."""

    ranked: bool

    def picks(self, alternatives: int) -> int:
        return alternatives - 1 if self.ranked else 1

    def subsets(self, alternatives: int) -> Floats:
        """Which alternatives each subset that can be left at some pick holds (subsets, alternatives)."""
        return np.vstack([step.members for step in _steps(alternatives, self.picks(alternatives), np.dtype(float))])

    def answers(self, alternatives: int) -> Ints:
        """Every possible answer (answers, picks)."""
        return np.array(list(permutations(range(alternatives), self.picks(alternatives))))

    def simulate(self, utilities: Floats, rng: np.random.Generator) -> Ints:
        """An answer (..., picks) to each set of utilities (..., alternatives), by adding Gumbel noise.

        Places are counted pair by pair, which is several times as fast as sorting so many short rows.
        """
        *shape, size = utilities.shape
        noise = np.log(rng.standard_exponential((size, *shape), np.float32) + np.float32(1e-30))
        felt, places = np.moveaxis(utilities, -1, 0) - noise, np.zeros((size, *shape), np.int8)
        for first, second in combinations(range(size), 2):
            beaten = felt[first] < felt[second]
            places[first] += beaten
            places[second] += ~beaten
        answers = np.zeros((self.picks(size), *shape), np.int8)
        for place, alternative in product(range(len(answers)), range(1, size)):
            answers[place] += (places[alternative] == place) * np.int8(alternative)
        return np.moveaxis(answers, 0, -1).astype(int)

    def encode(self, answers: Ints, alternatives: int) -> tuple[Floats, Floats]:
        """Which alternatives (..., alternatives) each answer picks, and from which of the `subsets` (..., subsets).

        Its log-likelihood is the sum of the utilities picked, less the log of the sum of the odds in those subsets.
        """
        picked = np.eye(alternatives)[answers]
        bits = 2.0 ** np.arange(alternatives)
        left = (1 - picked.cumsum(axis=-2) + picked) @ bits
        return picked.sum(axis=-2), (left[..., None] == self.subsets(alternatives) @ bits).sum(axis=-2, dtype=float)

    def weigh(self, leads: Floats) -> "PairWeights":
        """The pair weights, from the utilities less each set's first (sets, alternatives − 1, draws)."""
        return PairWeights(leads, self.picks(leads.shape[1] + 1))

    def pair_weights(self, expansions: Floats, draws: Floats) -> Floats:
        """The weights (sets, pairs, draws) for expansions (sets, alternatives, m) and draws (draws, m)."""
        return self.weigh(logit.leads(expansions, draws)).values

    def information(self, expansions: Floats, draws: Floats, counts: Floats | Ints | None = None) -> Floats:
        """The expected information Σ_sets count · Σ_{a<b} w_ab (fₐ − f_b)(fₐ − f_b)ᵀ for each draw (draws, m, m).

        `expansions` is (sets, alternatives, m), `draws` is (draws, m) and `counts` is (sets,).
        """
        sets, alternatives, m = expansions.shape
        total = np.zeros((len(draws), m * m))
        size = max(1, _BLOCK // (alternatives**2 * max(m * m, len(draws))))
        for start in range(0, sets, size):
            block = expansions[start : start + size]
            weights = self.pair_weights(block, draws)
            if counts is not None:
                weights *= counts[start : start + size, None, None]
            contrasts = logit.differences(block).reshape(-1, m)
            outer = (contrasts[:, :, None] * contrasts[:, None, :]).reshape(-1, m * m)
            total += weights.reshape(len(outer), -1).T @ outer
        return total.reshape(-1, m, m)


PICK, RANK = Task(ranked=False), Task(ranked=True)


def task_of(spec: Spec) -> Task:
    return RANK if spec.panel.task == "rank" else PICK


class PairWeights:
    """w_ab = Σ_S P(S is what is left at some pick) · p_a|S · p_b|S, as `values` (sets, pairs, draws).

    The arithmetic keeps the precision of `leads`. Two alternatives have a closed form, which is three times as fast.
    """

    def __init__(self, leads: Floats, picks: int) -> None:
        self._leads = leads
        if leads.shape[1] == 1:
            odds = np.exp(leads.clip(-_widest_gap(leads), _widest_gap(leads)))
            self._first_chance = 1 / (1 + odds)
            self.values: Floats = odds * np.square(self._first_chance)
            return
        self._steps = _steps(leads.shape[1] + 1, picks, leads.dtype)
        self._odds = odds = _odds(leads, picks)
        self._totals = [step.members @ odds for step in self._steps]
        self._rates = [1 / self._totals[0]]
        for step, totals in zip(self._steps[1:], self._totals[1:], strict=True):
            reach = np.einsum("snkr,snkr->snr", self._rates[-1][:, step.parents], odds[:, step.gone])
            self._rates.append(reach / totals)
        first, second = logit.pairs(odds.shape[1])
        self._products = odds[:, first] * odds[:, second]
        shares = [rates / totals for rates, totals in zip(self._rates, self._totals, strict=True)]
        holders = np.vstack([step.pairs for step in self._steps]).T
        self.values = self._products * (shares[0] if picks == 1 else holders @ np.concatenate(shares, axis=1))

    def gradient(self, by_weight: Floats) -> Floats:
        """The gradient of Σ by_weight · values by the leads (sets, alternatives − 1, draws)."""
        if self._leads.shape[1] == 1:
            return np.asarray(by_weight * self.values * (2 * self._first_chance - 1))
        odds, products = self._odds, by_weight * self._products
        by_odds, later = np.zeros_like(odds), None
        for step, totals, rates in zip(self._steps[::-1], self._totals[::-1], self._rates[::-1], strict=True):
            to_come = now = step.pairs @ products / np.square(totals)
            if later is not None:
                after = later[:, step.children]
                to_come = now + np.einsum("snkr,snkr->snr", after, odds[:, step.held]) / totals
                by_odds += step.holders @ (after * rates[:, :, None]).reshape(len(odds), -1, odds.shape[2])
            by_odds -= step.members.T @ (rates * (to_come + now))
            later = to_come
        return np.asarray(_ends(odds.shape[1], odds.dtype) @ (by_weight * self.values) + (odds * by_odds)[:, 1:])


class _Step(NamedTuple):
    """The subsets that can be left at one pick.

    `members` (subsets, alternatives) and `pairs` (subsets, pairs) mark what each holds. Each comes from `parents` of
    the step before by the pick of `gone`, and becomes `children` of the next by the pick of `held`. `holders`
    (alternatives, held.size) adds up by alternative.
    """

    members: Floats
    pairs: Floats
    parents: Ints
    gone: Ints
    children: Ints
    held: Ints
    holders: Floats


@cache
def _steps(alternatives: int, picks: int, dtype: np.dtype[np.floating]) -> list[_Step]:
    everyone, identity = range(alternatives), np.eye(alternatives, dtype=dtype)
    by_size = [list(combinations(everyone, size)) for size in range(alternatives + 1)]
    place = {frozenset(subset): index for subsets in by_size for index, subset in enumerate(subsets)}
    first, second = logit.pairs(alternatives)
    steps = []
    for subsets in by_size[: alternatives - picks : -1]:
        held, gone = np.array(subsets), np.array([[a for a in everyone if a not in each] for each in subsets], int)
        parents, children = (
            np.array(
                [[place[frozenset(each) ^ {a}] for a in row] for each, row in zip(subsets, rows, strict=True)], int
            )
            for rows in (gone.tolist(), held.tolist())
        )
        members = identity[held].sum(axis=1)
        pairs = members[:, first] * members[:, second]
        steps.append(_Step(members, pairs, parents, gone, children, held, identity[:, held.ravel()]))
    return steps


@cache
def _ends(alternatives: int, dtype: np.dtype[np.floating]) -> Floats:
    """Which pairs (alternatives − 1, pairs) hold each alternative after the first."""
    identity, (first, second) = np.eye(alternatives, dtype=dtype)[1:], logit.pairs(alternatives)
    return np.asarray(identity[:, first] + identity[:, second])


def _widest_gap(utilities: Floats) -> int:
    """The largest difference of utilities at which the square of the odds stays well clear of underflow."""
    return 32 if utilities.dtype == np.float32 else 300


def _odds(leads: Floats, picks: int) -> Floats:
    """exp(u − max u) (sets, alternatives, draws). Gaps so wide that the order is foregone are narrowed."""
    top, widest = np.maximum(leads.max(axis=1, keepdims=True), 0), _widest_gap(leads)
    utilities = np.concatenate([-top, leads - top], axis=1)
    if picks > 1 and utilities.min() < -widest:
        # A common floor would make the hopeless alternatives look equal, and a ranking of them informative.
        sets, draws = np.nonzero(utilities.min(axis=1) < -widest)
        wide = utilities[sets, :, draws]
        gaps = np.diff(np.sort(-wide, axis=1), prepend=0).clip(max=widest / leads.shape[1])
        utilities[sets, :, draws] = -np.take_along_axis(gaps.cumsum(axis=1), (-wide).argsort().argsort(), axis=1)
    return np.asarray(np.exp(np.maximum(utilities, -widest, out=utilities), out=utilities))
