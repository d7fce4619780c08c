"""An active-set method for many points, each confined to its own polytope or to an interval."""

import numpy as np

from mixchoice.arrays import Floats

_ACTIVE = 1e-9


class ActiveSet:
    """A vector of points, each in its own {y : normals · y ≤ offsets}, followed by values in [−1, 1].

    The unit `normals` are (rows, walls, d), and the `offsets` (rows, walls).
    `update` finds the active constraints, which block descent from a position. `project` and `step` keep to them.
    """

    def __init__(self, normals: Floats, offsets: Floats) -> None:
        self._normals, self._offsets = normals, offsets
        self._shape = len(normals), normals.shape[2]
        self._split = len(normals) * normals.shape[2]

    def update(self, position: Floats, gradient: Floats) -> None:
        points, descent = self._points(position), -self._points(gradient)
        self._projectors: Floats = np.tile(np.eye(self._shape[1]), (self._shape[0], 1, 1))
        active = _apply(self._normals, points) >= self._offsets - _ACTIVE
        for _ in range(self._shape[1]):
            push = _apply(self._normals, descent) * active
            blocked = np.flatnonzero(push.max(axis=1, initial=0) > 1e-14)
            if not len(blocked):
                break
            walls = self._normals[blocked, push[blocked].argmax(axis=1)]
            self._projectors[blocked] = _deflate(self._projectors[blocked], walls)
            descent = _apply(self._projectors, descent)
        values = position[self._split :]
        self._free = (np.abs(values) < 1 - _ACTIVE) | (values * gradient[self._split :] > 0)

    def project(self, vector: Floats) -> Floats:
        along = _apply(self._projectors, self._points(vector))
        return np.concatenate([along.ravel(), vector[self._split :] * self._free])

    def step(self, position: Floats, step: Floats) -> Floats:
        """Take a step. A point that meets a constraint slides along it for the rest of the way."""
        points, rest = self._points(position).copy(), self._points(step)
        moving, projectors = np.arange(len(points)), self._projectors
        for _ in range(self._shape[1] + 1):
            normals = self._normals[moving]
            slack = np.maximum(self._offsets[moving] - _apply(normals, points[moving]), 1e-13)
            nearness = _apply(normals, rest) / slack
            share = 1 / np.maximum(nearness.max(axis=1, initial=0), 1)
            points[moving] += share[:, None] * rest
            stopped = np.flatnonzero(share < 1)
            if not len(stopped):
                break
            moving = moving[stopped]
            projectors = _deflate(projectors[stopped], normals[stopped, nearness[stopped].argmax(axis=1)])
            rest = _apply(projectors, rest[stopped] * (1 - share[stopped, None]))
        return np.concatenate([points.ravel(), (position + step)[self._split :].clip(-1, 1)])

    def _points(self, vector: Floats) -> Floats:
        return vector[: self._split].reshape(self._shape)


def _apply(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.einsum("nij,nj->ni", matrices, vectors))


def _deflate(projectors: Floats, normals: Floats) -> Floats:
    """Projectors (rows, d, d) that also take out the part along each row's normal (rows, d)."""
    along = _apply(projectors, normals)
    along /= np.sqrt(np.maximum(np.einsum("ni,ni->n", along, along), 1e-20))[:, None]
    return projectors - along[:, :, None] * along[:, None, :]
