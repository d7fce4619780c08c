"""Which alternatives must keep the same mixture or setting for the caps to hold."""

from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.search.arrays.layout import keys
from mixchoice.search.arrays.problem import Problem


@dataclass(frozen=True, eq=False)
class Tie:
    """Groups of slots that share their value in `columns`. A slot is one alternative of one set.

    `slots` lists those that may move, `groups` gives each one's group, and `leaders` is one slot of each group.
    """

    columns: slice
    slots: Ints
    groups: Ints
    leaders: Ints


def tie(problem: Problem, slots: Floats, columns: slice) -> Tie:
    """The groups for a mixture or one setting among `slots` (slots, q + r). Those of required products cannot move."""
    width = slots.shape[1]
    wanted = set(range(width)[columns])
    covering = (cap.columns for cap in problem.caps if wanted <= set(range(width)[cap.columns]))
    narrowest = next(covering, None)
    labels = np.arange(len(slots)) if narrowest is None else keys(slots, narrowest)
    movable = np.arange(len(slots))
    if len(problem.required_products):
        pinned = np.isin(keys(slots), keys(problem.required_products))
        movable = np.flatnonzero(~np.isin(labels, labels[pinned]))
    _, first, groups = np.unique(labels[movable], return_index=True, return_inverse=True)
    return Tie(columns, movable, groups, movable[first])
