"""Coordinates in which a design can be moved smoothly without breaking a cap."""

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.design.optimal.arrays.layout import Layout
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.local.active_set import ActiveSet
from mixchoice.design.optimal.rules.ties import tie


class Parametrisation:
    """A layout as one vector, with coordinates for each tied group. A mixture stays in the piece that it is in."""

    def __init__(self, problem: Problem, layout: Layout, frozen: Bools) -> None:
        self._start, slots = layout, layout.slots
        mixture, *settings = (tie(problem, layout, part.columns) for part in problem.parts)
        rows = 0 if frozen[0] else len(mixture.leaders)
        mixtures = slots[mixture.leaders[:rows], : problem.q]
        self._frames = problem.frames.taken(problem.region.piece_of(mixtures))
        self._size = self._frames.bases.shape[1]
        self._split = rows * self._size
        parts = [self._frames.coordinates(mixtures).ravel()]
        # Each cell of the layout that may move, and the coordinate that it follows.
        cells, owners, used = [np.empty(0, int)], [np.empty(0, int)], rows * problem.q
        if rows:
            cells.append((mixture.slots[:, None] * slots.shape[1] + np.arange(problem.q)).ravel())
            owners.append((mixture.groups[:, None] * problem.q + np.arange(problem.q)).ravel())
        for each in settings:
            if not frozen[each.columns.start]:
                parts.append(slots[each.leaders, each.columns.start])
                cells.append(each.slots * slots.shape[1] + each.columns.start)
                owners.append(used + each.groups)
                used += len(each.leaders)
        self._cells, self._owners = np.concatenate(cells), np.concatenate(owners)
        self.position = np.concatenate(parts)

        servings = np.bincount(self._owners, np.repeat(layout.counts, slots.size // len(layout.counts))[self._cells])
        by_mixture = np.repeat(servings[: rows * problem.q : problem.q], self._size)
        self._mobility = 1 / np.concatenate([by_mixture, servings[rows * problem.q :]])
        # Only with nothing tied or pinned do the coordinates run set by set, as `precondition` needs.
        is_free = not (problem.caps or problem.days_share_sets or len(problem.required_products))
        self._together = 0 if not is_free else 4 * (problem.stiffness - 1)
        self.active_set = ActiveSet(self._frames.normals, self._frames.offsets)

    def layout(self, position: Floats) -> Layout:
        mixtures = self._frames.mixtures(self._by_mixture(position))
        points = self._start.points.copy()
        points.reshape(-1)[self._cells] = np.concatenate([mixtures.ravel(), position[self._split :]])[self._owners]
        return self._start.moved(points)

    def precondition(self, gradient: Floats) -> Floats:
        """A guess at the inverse Hessian, up to a factor, times a gradient.

        Under a strong prior, a set's products can go far together but little apart, or the choice becomes foregone.
        """
        step = gradient * self._mobility
        if self._together:
            size = self._start.points.shape[1]
            for sets in (
                step[: self._split].reshape(-1, size, self._size),
                step[self._split :].reshape(-1, size),
            ):
                sets += self._together * sets.mean(axis=1, keepdims=True)
        return step

    def squares(self, vector: Floats) -> Floats:
        """Each coordinate squared, or for a mixture the mean square of its coordinates."""
        squares = np.square(vector)
        by_mixture = self._by_mixture(squares)
        by_mixture[:] = by_mixture.mean(axis=1, keepdims=True)
        return squares

    def pull_back(self, gradient: Floats) -> Floats:
        """A gradient by the layout's points as one by the position."""
        summed = np.bincount(self._owners, gradient.reshape(-1)[self._cells]).astype(float, copy=False)
        size = self._frames.centres.size
        by_mixture = self._frames.pull_back(summed[:size].reshape(self._frames.centres.shape))
        return np.concatenate([by_mixture.ravel(), summed[size:]])

    def _by_mixture(self, vector: Floats) -> Floats:
        """A view (mixtures, d) of the coordinates that belong to mixtures."""
        return vector[: self._split].reshape(-1, self._size)
