"""Dealing a design's sets to respondents."""

import heapq

import numpy as np

from mixchoice.arrays import Ints
from mixchoice.study.design import Design

_SWAP_BUDGET = 40_000_000
"""How many swaps are weighed in all, at most. It is a count, so that a seed gives the same result on any computer."""
_MAX_ROUNDS = 1_000
_SAME_SET = 10_000


def dealt_sets(design: Design, sets_each: int) -> Ints:
    """Each taster's samples (tasters, sets each, alternatives): by the design, by its schedule, or else dealt now."""
    if design.respondents is not None:
        return np.array(design.sets)[design.hands]
    if design.schedule is not None:
        return np.array(
            [[tray.products for tray in each.trays] for each in design.schedule.respondents if not each.spare]
        )
    marked = np.column_stack([design.set_cookings, np.sort(design.sets, axis=1)])
    rows, counts = np.unique(marked, axis=0, return_counts=True)
    sets = rows[:, 1:]
    return sets[deal_by_day(sets, counts, rows[:, 0], sets_each)]


def deal_by_day(sets: Ints, counts: Ints, days: Ints, sets_each: int) -> Ints:
    """Hands (tasters, sets each) of indices into `sets`, one day after another. A hand keeps to one of `days`."""
    by_day = [np.flatnonzero(days == day) for day in np.unique(days)]
    sets_each = min(sets_each, *map(len, by_day))
    return np.vstack([today[deal_all(sets[today], counts[today], sets_each)] for today in by_day])


def deal_all(sets: Ints, counts: Ints, sets_each: int) -> Ints:
    """The hands of as many tasters as the distinct sets need, always the same."""
    sets_each, rng = min(sets_each, len(counts)), np.random.default_rng(0)
    respondents = max(-(-int(counts.sum()) // sets_each), int(counts.max()))
    return deal(sets, fill(counts, respondents, sets_each, rng), sets_each, rng)


def fill(counts: Ints, respondents: int, sets_each: int, rng: np.random.Generator) -> Ints:
    """Raise the `counts` of distinct sets in proportion until they fill the panel, none beyond one a respondent."""
    filled = counts.tolist()
    queue = [((count + 0.5) / count, rng.random(), index) for index, count in enumerate(filled) if count < respondents]
    heapq.heapify(queue)
    for _ in range(respondents * sets_each - sum(filled)):
        _, tie, index = heapq.heappop(queue)
        filled[index] += 1
        if filled[index] < respondents:
            heapq.heappush(queue, ((filled[index] + 0.5) / int(counts[index]), tie, index))
    return np.array(filled)


def deal(sets: Ints, counts: Ints, sets_each: int, rng: np.random.Generator, share: float = 1.0) -> Ints:
    """Hands (respondents, sets each) of indices into `sets` (sets, alternatives), each used `counts` times.

    No hand has a set twice, and each repeats products as little as swaps between hands can achieve.
    `share` is the part of the whole panel, and so of the effort, that these respondents make up.
    """
    used = rng.permutation(np.flatnonzero(counts))
    # A set's copies go to successive respondents, and it has no more copies than there are respondents.
    hands = np.repeat(np.arange(len(used)), counts[used]).reshape(sets_each, -1).T.copy()
    if len(hands) > 1 and 1 < sets_each < len(used):
        rounds = min(_MAX_ROUNDS * share**0.5, _SWAP_BUDGET * share / (hands.size * sets_each))
        _vary(hands, sets[used], max(int(rounds), 10), rng)
    return used[hands]


def _vary(hands: Ints, sets: Ints, rounds: int, rng: np.random.Generator) -> None:
    """Pair the hands at random, make each pair's best swap if it does no harm, and repeat. Changes `hands`.

    The cost is the number of times that two sets in a hand share a product.
    """
    products = np.unique(sets, return_inverse=True)[1].reshape(sets.shape)
    holds = np.zeros((products.max() + 1, len(sets)), np.int8)
    holds[products, np.arange(len(sets))[:, None]] = 1
    shared = holds[products].sum(axis=1, dtype=np.int16)
    np.fill_diagonal(shared, _SAME_SET)
    count, size = hands.shape

    def inner(rows: Ints) -> Ints:
        return shared[rows[:, :, None], rows[:, None, :]].sum(axis=2) - _SAME_SET

    # No deal beats one that spreads every product's servings evenly over the respondents.
    each, extra = np.divmod(holds @ np.bincount(hands.ravel()), count)
    excess = inner(hands).sum() // 2 - (count * each * (each - 1) // 2 + extra * each).sum()
    for _ in range(rounds):
        if excess <= 0:
            return
        first, second = rng.permutation(count)[: count // 2 * 2].reshape(2, -1)
        ours, theirs = hands[first], hands[second]
        cross = shared[ours[:, :, None], theirs[:, None, :]].astype(int)
        change = (cross.sum(axis=2) - inner(ours))[:, :, None] + (cross.sum(axis=1) - inner(theirs))[:, None, :]
        change = np.where(cross == _SAME_SET, _SAME_SET, change - 2 * cross).reshape(len(first), -1)
        best = np.argmin(change + rng.random(change.shape, np.float32) / 2, axis=1)
        gains = change[np.arange(len(first)), best]
        pairs = np.flatnonzero(gains <= 0)
        give, take = np.divmod(best[pairs], size)
        hands[first[pairs], give], hands[second[pairs], take] = theirs[pairs, take], ours[pairs, give]
        excess += gains[pairs].sum()
