"""Which alternatives must keep the same mixture or setting for the caps to hold."""

from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Ints
from mixchoice.design.optimal.arrays.layout import Layout, dated, keys
from mixchoice.design.optimal.arrays.problem import Problem


@dataclass(frozen=True, eq=False)
class Tie:
    """Groups of slots that share their value in `columns`. A slot is one alternative of one set.

    `slots` lists those that may move, `groups` gives each one's group, and `leaders` is one slot of each group.
    """

    columns: slice
    slots: Ints
    groups: Ints
    leaders: Ints

    def members(self, group: int) -> Ints:
        """The slots of one group."""
        return self.slots[self.groups == group]


def tie(problem: Problem, layout: Layout, columns: slice) -> Tie:
    """The groups for a mixture or for one setting. Those of required products cannot move."""
    labels = _labels(problem, layout, columns)
    movable = np.arange(len(labels))
    if len(problem.required_products):
        pinned = np.isin(keys(layout.slots), keys(problem.required_products))
        movable = np.flatnonzero(~np.isin(labels, labels[pinned]))
    _, first, groups = np.unique(labels[movable], return_index=True, return_inverse=True)
    return Tie(columns, movable, groups, movable[first])


def _labels(problem: Problem, layout: Layout, columns: slice) -> Ints:
    """A number for each slot, which is equal among those that the narrowest cap on `columns` counts as one."""
    slots = layout.slots
    every_column = range(slots.shape[1])
    covering = (cap for cap in problem.caps if set(every_column[columns]) <= set(every_column[cap.columns]))
    narrowest = next(covering, None)
    if narrowest is not None and not narrowest.daily:
        return keys(slots, narrowest.columns)
    if problem.days_share_sets:
        return keys(slots)
    if narrowest is not None:
        return dated(keys(slots), np.repeat(layout.days, problem.alternatives))
    return np.arange(len(slots))
