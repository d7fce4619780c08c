"""The likelihood of whole tasters' picks, when each taster belongs to one of several classes throughout."""

from typing import Any, NamedTuple

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.inference.record.tally import Tally
from mixchoice.model.logit import log_probabilities
from mixchoice.model.model import Model

_PICKS_AT_ONCE = 1500


class Derivatives(NamedTuple):
    """The log-likelihood, its gradient by the utilities (alternatives, classes), and each class's expected size.

    `information` (alternatives, alternatives) is minus the Hessian by a shift that all classes share. With many
    alternatives it is a sparse matrix.
    """

    value: float
    gradient: Floats
    sizes: Floats
    information: Any


class MixtureLikelihood:
    """For a tally over that many `alternatives`."""

    def __init__(self, tally: Tally, alternatives: int) -> None:
        starts = np.unique(np.searchsorted(tally.tasters, tally.tasters[::_PICKS_AT_ONCE]))
        self._blocks = [_Block(tally, rows, alternatives) for rows in np.split(np.arange(len(tally.sets)), starts[1:])]

    def at(self, utilities: Floats, shares: Floats, curvature: bool = False) -> Derivatives:
        """For utilities (alternatives, classes), and the classes' shares (classes,)."""
        parts = [block.at(utilities, np.log(shares), curvature) for block in self._blocks]
        return Derivatives(*(sum(each[1:], each[0]) for each in zip(*parts, strict=True)))


class _Block:
    """Some whole tasters. Arrays are (places, picks, ...), and each taster's own alternatives have `slots`."""

    def __init__(self, tally: Tally, rows: Ints, alternatives: int) -> None:
        from scipy.sparse import csr_array

        first = tally.tasters[rows[0]]
        self._sets, self._tasters, self._count = tally.sets[rows].T, tally.tasters[rows] - first, alternatives
        self._chosen, self._absent = (
            tally.chosen[rows].T[..., None],
            np.where(tally.offered[rows].T, 0, -1e4)[..., None],
        )
        self._totals, self._copies = self._chosen.sum(axis=0), tally.copies[first : tally.tasters[rows[-1]] + 1]
        self._starts = np.searchsorted(self._tasters, np.arange(len(self._copies)))
        pairs, cells = np.unique((self._tasters * alternatives + self._sets).ravel(), return_inverse=True)
        owners, members = np.divmod(pairs, alternatives)
        slots = np.arange(len(pairs)) - np.searchsorted(owners, owners)
        self._members = np.zeros((len(self._copies), slots.max() + 1), int)
        self._members[owners, slots] = members
        self._slots = slots[cells].reshape(self._sets.shape)
        places = (owners * self._members.shape[1] + slots)[cells]
        self._to_slots = csr_array(
            (np.ones(len(cells)), (places, np.arange(len(cells)))), (self._members.size, len(cells))
        )
        self._to_alternatives = csr_array(
            (np.ones(self._members.size), (self._members.ravel(), np.arange(self._members.size))),
            (alternatives, self._members.size),
        )

    def at(self, utilities: Floats, log_shares: Floats, curvature: bool) -> Derivatives:
        logarithms = log_probabilities(utilities[self._sets] + self._absent, axis=0)
        joint = np.add.reduceat((self._chosen * logarithms).sum(axis=0), self._starts) + log_shares
        by_class = log_probabilities(joint)
        membership, chances, classes = np.exp(by_class), np.exp(logarithms), len(log_shares)
        weights = membership * self._copies[:, None]
        scores = (self._to_slots @ (self._chosen - self._totals * chances).reshape(-1, classes)).reshape(
            len(joint), -1, classes
        )
        gradient = self._to_alternatives @ (scores * weights[:, None]).reshape(-1, classes)
        information = self._information(chances, membership, scores) if curvature else 0
        return Derivatives(float(self._copies @ (joint - by_class)[:, 0]), gradient, weights.sum(axis=0), information)

    def _information(self, chances: Floats, membership: Floats, scores: Floats) -> Any:
        """Louis's formula: the information if the classes were known, less the variance of their scores."""
        from scipy.sparse import coo_array

        count, width = self._members.shape
        weighted = chances * (self._totals * membership[self._tasters])
        within = -np.einsum("apk,bpk->abp", weighted, chances)
        within[np.diag_indices(len(chances))] += weighted.sum(axis=2)
        cells = (self._tasters * width + self._slots[:, None]) * width + self._slots
        known = np.bincount(cells.ravel(), within.ravel(), count * width**2).reshape(count, width, width)
        centred = (scores - scores @ membership[:, :, None]) * np.sqrt(membership)[:, None]
        own = (known - centred @ centred.swapaxes(1, 2)) * self._copies[:, None, None]
        rows, columns = np.broadcast_arrays(self._members[:, :, None], self._members[:, None])
        if self._count <= 300:
            return np.bincount((rows * self._count + columns).ravel(), own.ravel(), self._count**2).reshape(
                self._count, -1
            )
        return coo_array((own.ravel(), (rows.ravel(), columns.ravel())), (self._count,) * 2).tocsr()


def taste_directions(model: Model) -> Floats:
    """Whitened coefficients (m, dimensions) in which tasters differ: each slope, and each named constant.

    With standard normal weights, the slopes together give liking a variance of 1 over the region.
    """
    constants = np.eye(model.terms.m)[:, model.terms.polynomial :]
    return np.hstack([model.slopes / np.linalg.norm(model.slopes), constants])
