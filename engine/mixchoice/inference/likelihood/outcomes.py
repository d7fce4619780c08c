"""A tally as counts of outcomes. Tasters meet the same sets again and again, so each is worked out only once."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.inference.record.tally import Tally
from mixchoice.model.logit import log_probabilities

_NOT_OFFERED = -1e4
"""The utility of an empty place. It is finite, so that no count of 0 meets an infinity."""
_TASTERS_AT_ONCE = 250


class _Batch(NamedTuple):
    """Some tasters, each with a slot for every alternative that they met: `met` (tasters, slots).

    `taken` (tasters, slots) is how much of each they picked. `offered` is a sparse (tasters · slots, cells) matrix
    that turns the outcomes' chances into how much of each they were expected to pick.
    """

    tasters: slice
    met: Ints
    taken: Floats
    offered: Any


class OutcomeCounts:
    """A menu is a distinct set, and a cell is one outcome of one menu. Cells are laid out as (outcomes, menus).

    With `ties`, "no preference" is one more outcome. By Davidson's model, its utility is the mean of the samples' plus
    a constant. Otherwise it counts as an equal share of a pick for each sample.

    `utilities` (cells, alternatives) and `counts` (tasters, cells) are sparse matrices.
    """

    def __init__(self, tally: Tally, alternatives: int, ties: bool) -> None:
        from scipy.sparse import csr_array

        self.ties = ties and bool(tally.tied.any())
        marked = np.where(tally.offered, tally.sets, -1)
        order = np.argsort(marked, axis=1, kind="stable")
        chosen = np.take_along_axis(tally.chosen, order, axis=1)
        keys = np.column_stack([np.take_along_axis(marked, order, axis=1), tally.may_tie & self.ties])
        distinct, menu_of_pick = _distinct_rows(keys)
        members, may_tie = distinct[:, :-1].T, distinct[:, -1] > 0
        offered = members >= 0

        places, menus = np.nonzero(offered)
        cells = places * len(distinct) + menus
        columns = members[offered]
        weights = np.ones(len(cells))
        if self.ties:
            samples = offered & (members != tally.opt_out)
            menus = np.nonzero(samples)[1]
            cells = np.append(cells, members.size + menus)
            columns = np.append(columns, members[samples])
            weights = np.append(weights, 1 / samples.sum(axis=0)[menus])
            chosen = np.column_stack([chosen * ~tally.tied[:, None], tally.tied])
            offered = np.vstack([offered, may_tie])
        self.shape = offered.shape
        self.utilities = csr_array((weights, (cells, columns)), (offered.size, alternatives))
        self._floor = np.where(offered, 0, _NOT_OFFERED)[..., None]

        picks, outcomes = np.nonzero(chosen)
        picked_cells = outcomes * len(distinct) + menu_of_pick[picks]
        self.counts = csr_array(
            (chosen[picks, outcomes], (tally.tasters[picks], picked_cells)), (len(tally.copies), offered.size)
        )
        self._by_cell, self._by_alternative = self.counts.T.tocsr(), self.utilities.T.tocsr()

    def log_chances(self, likings: Floats, tie: float) -> Floats:
        """ln p (outcomes, menus, classes), for likings (alternatives, classes) and the constant of a tie."""
        utilities = (self.utilities @ likings).reshape(*self.shape, -1) + self._floor
        if self.ties:
            utilities[-1] += tie
        return log_probabilities(utilities, axis=0)

    def observed(self, weights: Floats) -> Floats:
        """How often each outcome came up (outcomes, menus, classes), given the tasters' weights (tasters, classes)."""
        return np.asarray(self._by_cell @ weights).reshape(*self.shape, -1)

    def by_alternative(self, by_cell: Floats) -> Floats:
        """A derivative by the outcomes' utilities (outcomes, menus, classes), as one by the alternatives' likings."""
        return np.asarray(self._by_alternative @ by_cell.reshape(-1, by_cell.shape[-1]))

    def information_within(self, chances: Floats, weights: Floats, axes: Floats) -> Floats:
        """The information (rank, rank) along `axes` that there would be if every taster's class were known."""
        expected = self.observed(weights).sum(axis=0) * chances
        covariances = -np.einsum("amc,bmc->mab", expected, chances)
        diagonal = np.arange(len(chances))
        covariances[:, diagonal, diagonal] += expected.sum(axis=2).T
        features = (self.utilities @ axes).reshape(*self.shape, -1).swapaxes(0, 1)
        return np.tensordot(features, covariances @ features, ([0, 1], [0, 1]))

    def score_variance(self, chances: Floats, membership: Floats, copies: Floats, axes: Floats) -> Floats:
        """The variance (rank, rank) of the scores over each taster's possible classes, summed over the tasters.

        Where a row of `membership` (tasters, classes) adds up to less than 1, the rest has a score of 0.
        """
        classes = membership.shape[1]
        total = np.zeros((axes.shape[1], axes.shape[1]))
        for batch in self._batches:
            own = membership[batch.tasters, None]
            expected = (batch.offered @ chances.reshape(-1, classes)).reshape(*batch.met.shape, classes)
            scores = batch.taken[..., None] - expected
            means = (scores * own).sum(axis=2, keepdims=True)
            variances = (scores * own) @ scores.swapaxes(1, 2) - means * means.swapaxes(1, 2)
            features = axes[batch.met]
            total += np.tensordot(features, copies[batch.tasters, None, None] * variances @ features, ([0, 1], [0, 1]))
        return total

    @cached_property
    def _batches(self) -> list[_Batch]:
        starts = range(0, self.counts.shape[0], _TASTERS_AT_ONCE)
        return [self._batch(slice(start, start + _TASTERS_AT_ONCE)) for start in starts]

    def _batch(self, tasters: slice) -> _Batch:
        from scipy.sparse import csr_array

        outcomes, menus = self.shape
        alternatives = self.utilities.shape[1]
        counts = self.counts[tasters].tocoo()
        # Whoever picked one cell of a menu could have picked any, and each cell involves one or more alternatives.
        cells = (counts.col % menus + menus * np.arange(outcomes)[:, None]).ravel()
        involved = self.utilities[cells].tocoo()
        cells = cells[involved.row]
        picks = involved.row % counts.nnz
        amounts = counts.data[picks] * involved.data

        pairs, pair_of = np.unique(counts.row[picks].astype(int) * alternatives + involved.col, return_inverse=True)
        owners, members = np.divmod(pairs, alternatives)
        slots = np.arange(len(pairs)) - np.searchsorted(owners, owners)
        met = np.zeros((counts.shape[0], slots.max() + 1), int)
        met[owners, slots] = members
        rows = (owners * met.shape[1] + slots)[pair_of]
        taken = np.bincount(rows, amounts * (cells == counts.col[picks]), met.size).astype(float).reshape(met.shape)
        return _Batch(tasters, met, taken, csr_array((amounts, (rows, cells)), (met.size, outcomes * menus)))


def _distinct_rows(rows: Ints) -> tuple[Ints, Ints]:
    """The distinct rows, and each row's place among them. This is several times faster than `np.unique` by axis."""
    order = np.lexsort(rows.T)
    ordered = rows[order]
    new = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
    places = np.empty(len(rows), int)
    places[order] = np.cumsum(new) - 1
    return ordered[new], places
