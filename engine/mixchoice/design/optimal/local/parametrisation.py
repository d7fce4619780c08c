"""Coordinates in which a design can be moved smoothly without breaking a cap."""

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.design.optimal.arrays.layout import Layout
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.local.active_set import ActiveSet
from mixchoice.design.optimal.rules.ties import tie


class Parametrisation:
    """A layout as one vector, with a coordinate for each tied group. The region is made round, however thin it is."""

    def __init__(self, problem: Problem, layout: Layout, frozen: Bools) -> None:
        self._start, region = layout, problem.region
        slots = layout.points.reshape(-1, problem.q + problem.r)
        self._centre = region.vertices.mean(axis=0)
        _, spread, axes = np.linalg.svd(region.vertices - self._centre, full_matrices=False)
        self._basis = (spread / np.sqrt(len(region.vertices)))[:-1, None] * axes[:-1]
        self._basis -= self._basis.mean(axis=1, keepdims=True)

        mixture, *settings = (tie(problem, layout, part.columns) for part in problem.parts)
        rows = 0 if frozen[0] else len(mixture.leaders)
        self._split = rows * (problem.q - 1)
        parts = [((slots[mixture.leaders[:rows], : problem.q] - self._centre) @ np.linalg.pinv(self._basis)).ravel()]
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
        self._cells, self._owners, self._rows = np.concatenate(cells), np.concatenate(owners), rows
        self.position = np.concatenate(parts)

        servings = np.bincount(self._owners, np.repeat(layout.counts, slots.size // len(layout.counts))[self._cells])
        by_mixture = np.repeat(servings[: rows * problem.q : problem.q], problem.q - 1)
        self._mobility = 1 / np.concatenate([by_mixture, servings[rows * problem.q :]])
        # Only with nothing tied or pinned do the coordinates run set by set, as `precondition` needs.
        is_free = not (problem.caps or problem.days_share_sets or len(problem.required_products))
        self._together = 0 if not is_free else 4 * (problem.stiffness - 1)
        normals = region.normals @ self._basis.T
        lengths = np.linalg.norm(normals, axis=1)
        self.active_set = ActiveSet(
            normals / lengths[:, None], (region.offsets - region.normals @ self._centre) / lengths, rows
        )

    def layout(self, position: Floats) -> Layout:
        mixtures = self._centre + position[: self._split].reshape(self._rows, len(self._basis)) @ self._basis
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
                step[: self._split].reshape(-1, size, len(self._basis)),
                step[self._split :].reshape(-1, size),
            ):
                sets += self._together * sets.mean(axis=1, keepdims=True)
        return step

    def squares(self, vector: Floats) -> Floats:
        """Each coordinate squared, or for a mixture the mean square of its coordinates."""
        squares = np.square(vector)
        by_mixture = squares[: self._split].reshape(self._rows, len(self._basis))
        by_mixture[:] = by_mixture.mean(axis=1, keepdims=True)
        return squares

    def pull_back(self, gradient: Floats) -> Floats:
        """A gradient by the layout's points as one by the position."""
        summed = np.bincount(self._owners, gradient.reshape(-1)[self._cells])
        size = self._rows * len(self._centre)
        by_mixture = summed[:size].reshape(self._rows, len(self._centre)) @ self._basis.T
        return np.concatenate([by_mixture.ravel(), summed[size:]])
