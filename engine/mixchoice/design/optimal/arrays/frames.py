"""Coordinates in which each piece of the region is round, however thin it is."""

from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.model.region import Region


class Frames(NamedTuple):
    """In each frame, coordinates y (d,) stand for the mixture centre + y · basis, and keep normals · y ≤ offsets.

    `centres` is (frames, q), `bases` (frames, d, q) and their `inverses` (frames, q, d). The unit `normals` are
    (frames, walls, d), and `offsets` (frames, walls). A piece with fewer dimensions or walls is filled up with zeros.
    """

    centres: Floats
    bases: Floats
    inverses: Floats
    normals: Floats
    offsets: Floats

    @classmethod
    def of(cls, region: Region) -> Self:
        """A frame for each piece."""
        count = len(region.pieces)
        size = max(1, *(piece.dimension for piece in region.pieces))
        walls = max(1, *(len(piece.offsets) for piece in region.pieces))
        bases, inverses = np.zeros((count, size, region.q)), np.zeros((count, region.q, size))
        normals, offsets = np.zeros((count, walls, size)), np.ones((count, walls))
        for index, piece in enumerate(region.pieces):
            if not piece.dimension:
                continue
            corners = (piece.vertices - piece.centre) @ piece.directions.T
            _, spread, axes = np.linalg.svd(corners / np.sqrt(len(corners)), full_matrices=False)
            axes = axes @ piece.directions
            bases[index, : piece.dimension] = axes * spread[:, None]
            inverses[index, :, : piece.dimension] = axes.T / spread
            turned = piece.normals @ bases[index].T
            lengths = np.linalg.norm(turned, axis=1)
            normals[index, : len(turned)] = turned / lengths[:, None]
            offsets[index, : len(turned)] = (piece.offsets - piece.normals @ piece.centre) / lengths
        return cls(np.array([piece.centre for piece in region.pieces]), bases, inverses, normals, offsets)

    def taken(self, frames: Ints) -> Self:
        """Some of the frames, in this order and as often as they are named."""
        return type(self)(*(each[frames] for each in self))

    def coordinates(self, mixtures: Floats) -> Floats:
        """The coordinates (frames, d) of one mixture (frames, q) in each frame."""
        return np.asarray(np.einsum("nq,nqd->nd", mixtures - self.centres, self.inverses))

    def mixtures(self, coordinates: Floats) -> Floats:
        return np.asarray(self.centres + np.einsum("nd,ndq->nq", coordinates, self.bases))

    def pull_back(self, gradients: Floats) -> Floats:
        """Gradients by the mixtures (frames, q) as gradients by their coordinates (frames, d)."""
        return np.asarray(np.einsum("nq,ndq->nd", gradients, self.bases))
