"""Sharing sets out among days or sittings, so that each has little to cook."""

from collections.abc import Sequence

import numpy as np

from mixchoice.arrays import Ints


def split_into_sittings(sets: Ints, counts: Ints, sizes: Sequence[int]) -> list[Ints]:
    """Each sitting's counts of the distinct `sets` (sets, alternatives), chosen so that it needs few products.

    `sizes` are the sittings' numbers of tasters.
    """
    waiting = sum(sizes)
    sets_each = int(counts.sum()) // waiting
    left = counts.copy()
    sittings = []
    for seats in sizes:
        waiting -= seats
        # What the later respondents cannot take, at one copy each, has to be served now.
        taken = np.maximum(left - waiting, 0)
        made = np.zeros(sets.max() + 1, bool)
        made[sets[taken > 0]] = True
        while room := seats * sets_each - int(taken.sum()):
            copies = np.minimum(np.minimum(left, seats) - taken, room)
            candidates = np.flatnonzero(copies)
            new_products = (~made[sets[candidates]]).sum(axis=1)
            best = candidates[np.argmax(copies[candidates] / (new_products + 1e-6))]
            taken[best] += copies[best]
            made[sets[best]] = True
        left -= taken
        sittings.append(taken)
    return sittings
