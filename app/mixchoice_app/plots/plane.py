"""A flat slice of the region, in which three ingredients vary while the others are held."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Self

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.model.piece import Piece
from mixchoice.model.polytope import cut_simplex
from mixchoice.model.region import Region
from mixchoice_app.plots.diagram import convex_hull

_LEAST_ROOM = 1e-7


@dataclass(frozen=True, eq=False)
class Plane:
    """It lies within one `piece`, and has these `vertices` (corners, ingredients) in true proportions.

    The first two `shown` ingredients fix a point in it. The third gives way, together with any that are `following` an
    exact rule. `responses` (2, ingredients) is how all change as each of the first two gains.
    """

    region: Region
    piece: Piece
    shown: list[int]
    following: list[int]
    vertices: Floats
    responses: Floats

    @classmethod
    def through(cls, region: Region, shown: Sequence[int], held: Floats) -> Self | None:
        """The slice with the other amounts of a real product (columns,), or None if it has no area."""
        places = np.searchsorted(region.free, shown).tolist()
        mixture = (held[: len(region.lower)] - region.lower)[region.free] / region.scale
        with_shown = mixture.copy()
        with_shown[places] = region.vertices[:, places].max(axis=0)
        piece = region.pieces[int(region.piece_of(with_shown))]
        if not piece.moving[places].all():
            return None
        others = [place for place in np.argsort(mixture).tolist() if piece.moving[place] and place not in places]
        for count in range(int(piece.moving.sum()) - piece.dimension):
            for following in combinations(others, count):
                corners = _corners(piece, mixture, places, list(following))
                if corners is not None:
                    return cls._cut(region, piece, list(shown), region.free[list(following)].tolist(), corners)
        return None

    @classmethod
    def _cut(cls, region: Region, piece: Piece, shown: list[int], following: list[int], corners: Floats) -> Self | None:
        normals = np.vstack([-np.eye(3), piece.normals @ corners.T])
        mixtures = cut_simplex(normals, np.concatenate([np.zeros(3), piece.offsets]))[0] @ corners
        if len(mixtures) < 3 or np.linalg.svd(mixtures - mixtures[0], compute_uv=False)[1] < _LEAST_ROOM:
            return None
        responses = np.zeros((2, len(region.lower)))
        responses[:, region.free] = corners[:2] - corners[2]
        return cls(region, piece, shown, following, region.to_true(mixtures), responses)

    @property
    def varying(self) -> list[int]:
        return [*self.shown, *self.following]

    @property
    def area(self) -> float:
        x, y = convex_hull(self.vertices[:, self.shown[:2]]).T
        # Rounded, so that among equal slices the first is taken.
        return float(f"{abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2:.6g}")

    def mixtures(self, first_two: Floats) -> Floats:
        """True proportions (points, ingredients) with these amounts (points, 2) of the first two that are shown."""
        return np.asarray(self.vertices[0] + (first_two - self.vertices[0, self.shown[:2]]) @ self.responses)

    def holds(self, real: Floats, tolerance: float = 1e-9) -> Bools:
        """Which real products (products, columns) have a mixture in the slice's piece."""
        return self.piece.contains(self.region.to_pseudo(real[:, : len(self.region.lower)]), tolerance)


def _corners(piece: Piece, mixture: Floats, places: list[int], following: list[int]) -> Floats | None:
    """The mixtures (3, q) in the piece's span whose first two pseudocomponents shown are (1, 0), (0, 1) and (0, 0).

    Only the third and those `following` may change to keep them there. It is None if they cannot.
    """
    corners, giving_way = np.tile(mixture, (3, 1)), [places[2], *following]
    corners[:, places[:2]] = np.eye(3, 2)
    gaps = piece.equalities @ (piece.centre - corners).T
    corners[:, giving_way] += np.linalg.lstsq(piece.equalities[:, giving_way], gaps, rcond=1e-9)[0].T
    return corners if np.abs((corners - piece.centre) @ piece.equalities.T).max() < _LEAST_ROOM else None
