"""A convex piece of a region, and how to sample it and average over it."""

from functools import cached_property
from math import ceil, comb

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.model import polytope

_MOST_NODES = 2**17
_SAMPLED_NODES = 2**16
_PROJECTIONS = 8


class Piece:
    """A polytope in n coordinates: the points in the span of its `vertices` (vertices, n) with normals · x ≤ offsets.

    An exact rule or an absent ingredient takes one from its `dimension`. `directions` (dimension, n) are orthonormal,
    and span the moves that stay in it. Of the half-spaces that it was cut by, it keeps those that such a move can meet.
    `tight` says which of them all each vertex lies on, and `share` is the piece's weight in its region.
    """

    def __init__(self, normals: Floats, offsets: Floats, vertices: Floats, tight: Bools, share: float = 1.0) -> None:
        self.vertices, self._tight, self._share = vertices, tight, share
        self.widths: Floats = np.ptp(vertices, axis=0)
        self.moving: Bools = self.widths > polytope.TOLERANCE
        self.centre: Floats = np.where(self.moving, vertices.mean(axis=0), vertices[0])
        self.directions = polytope.span(vertices) * self.moving
        self.dimension = len(self.directions)
        crossed = np.ptp(vertices @ normals.T, axis=0) > polytope.TOLERANCE
        self.normals, self.offsets = normals[crossed], offsets[crossed]

    @cached_property
    def edges(self) -> Ints:
        """Pairs of neighbouring vertices (edges, 2)."""
        everyone = np.arange(len(self.vertices))
        edges = polytope.edges_between(self._tight, everyone, everyone, self.dimension)
        return edges[edges[:, 0] < edges[:, 1]]

    @cached_property
    def equalities(self) -> Floats:
        """Orthonormal rows (n − dimension, n), along which every point of the piece lies as far as its centre."""
        complement = np.eye(len(self.centre)) - self.directions.T @ self.directions
        return np.asarray(np.linalg.svd(complement)[2][: len(complement) - self.dimension])

    def within_walls(self, points: Floats, tolerance: float = 1e-9) -> Bools:
        """Which points (..., n) of the piece's span are inside it."""
        return np.asarray((points @ self.normals.T <= self.offsets + tolerance).all(axis=-1))

    def contains(self, points: Floats, tolerance: float = 1e-9) -> Bools:
        """Which points (..., n) are inside."""
        in_span = (np.abs((points - self.centre) @ self.equalities.T) <= tolerance).all(axis=-1)
        return np.asarray(in_span & self.within_walls(points, tolerance))

    def pulled_in(self, points: Floats) -> Floats:
        """For each point (points, n), itself if it is inside, or else one close by that is.

        Distance is in shares of each coordinate's range, so that a trace does not give way as much as a bulk.
        """
        outside = ~self.contains(points)
        if not outside.any():
            return points
        found = points.copy()
        found[outside] = self._projected(points[outside]) if self.dimension else self.centre
        return found

    def _projected(self, points: Floats) -> Floats:
        scales = np.where(self.moving, self.widths, 1)
        axes = np.linalg.qr((self.directions / scales).T)[0].T * self.moving
        places = ((points - self.centre) / scales) @ axes.T
        normals = self.normals @ (axes * scales).T
        lengths = np.linalg.norm(normals, axis=1)
        normals, room = normals / lengths[:, None], (self.offsets - self.normals @ self.centre) / lengths
        for _ in range(_PROJECTIONS * self.dimension):
            excess = places @ normals.T - room
            if excess.max() < polytope.TOLERANCE:
                break
            places -= excess.max(axis=1, keepdims=True).clip(min=0) * normals[excess.argmax(axis=1)]
        # Projections near a sharp corner only approach it. The last of the way is towards the centre.
        places /= (places @ normals.T / room).max(axis=1, keepdims=True).clip(min=1)
        return np.asarray(self.centre + places @ (axes * scales))

    def place(self, cube: Floats) -> Floats:
        """Uniform points (count, n) made from uniform points of a unit cube (count, ≥ dimension), and as evenly spread.

        A piece with too many corners to tile gives points of a fixed uniform sample instead.
        """
        if not self.dimension:
            return np.tile(self.centre, (len(cube), 1))
        if self._tiling is None:
            return self._cloud[(cube[:, 0] * len(self._cloud)).astype(int)]
        corners, shares = self._tiling
        tiles, rest = pick(cube[:, 0], shares)
        uniforms = np.column_stack([cube[:, 1:], rest])[:, : self.dimension]
        left = np.cumprod(uniforms ** (1 / np.arange(self.dimension, 0, -1)), axis=1)
        return np.einsum("nk,nkq->nq", -np.diff(left, prepend=1, append=0), corners[tiles])

    def quadrature(self, degree: int) -> tuple[Floats, Floats]:
        """Nodes (nodes, n) and weights for the piece's mean of a product of two polynomials of `degree` (up to 3).

        The rule is exact, unless the piece has too many corners to tile. Then it is a fixed uniform sample.
        """
        if not self.dimension:
            return self.centre[None], np.ones(1)
        if self._tiling is None:
            return self._cloud, np.full(len(self._cloud), 1 / len(self._cloud))
        corners, shares = self._tiling
        nodes, weights = polytope.simplex_rule(self.dimension + 1, degree)
        return (nodes @ corners).reshape(-1, len(self.centre)), np.outer(shares, weights).ravel()

    @cached_property
    def _cloud(self) -> Floats:
        count, rng = ceil(self._share * _SAMPLED_NODES), np.random.default_rng(len(self.vertices))
        return polytope.hit_and_run(self.normals, self.offsets, self.vertices, self.directions, count, rng)

    @cached_property
    def _tiling(self) -> tuple[Floats, Floats] | None:
        """Simplices (simplices, dimension + 1, n) that tile the piece, and each one's share of its volume."""
        most = int(self._share * _MOST_NODES) // comb(self.dimension + 4, 3)
        simplices = polytope.triangulate(self._tight, most)
        if simplices is None:
            return None
        corners = self.vertices[simplices]
        volumes = np.abs(np.linalg.det((corners[:, 1:] - corners[:, :1]) @ self.directions.T))
        return corners, volumes / volumes.sum()


def pick(uniform: Floats, shares: Floats) -> tuple[Ints, Floats]:
    """For each uniform number, one of some options with these `shares`, and another uniform number that is left."""
    ends = np.cumsum(shares)
    picked = np.searchsorted(ends[:-1], uniform)
    return picked, (1 - (ends[picked] - uniform) / shares[picked]).clip(0, 1 - 1e-12)
