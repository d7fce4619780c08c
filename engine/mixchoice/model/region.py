"""The mixtures that a study allows."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.errors import FieldPath, InputError
from mixchoice.model import polytope
from mixchoice.model.conflicts import mixture_conflict, out_of_reach
from mixchoice.model.piece import Piece, pick
from mixchoice.model.presence import combinations_present, least_if_present, switching
from mixchoice.study.bounds import in_words, stated_bounds
from mixchoice.study.constraint import Constraint
from mixchoice.study.factors import Ingredient
from mixchoice.study.rules import Choose

_THINNEST = 1e-6


class Region:
    """A union of convex `pieces`, which weigh the same, in the pseudocomponents x of the q free ingredients.

    All have Σx = 1 and normals · x ≤ offsets. They differ in which optional ingredients are `present` (pieces,
    ingredients), so without any there is one piece. `free` (q,) indexes the ingredients that vary, and `switches` those
    on which the pieces differ. Raises `InputError` if the rules leave no room.
    """

    def __init__(
        self, ingredients: Sequence[Ingredient], constraints: Sequence[Constraint] = (), choices: Sequence[Choose] = ()
    ) -> None:
        self.lower = np.array([each.least for each in ingredients])
        self.scale = 1 - float(self.lower.sum())
        self.free: Ints = np.flatnonzero([not each.fixed for each in ingredients])
        self.q = len(self.free)
        self.switches = switching(ingredients, choices)
        self._choices, self._bounds = choices, stated_bounds(ingredients, constraints)
        self.normals, self.offsets = self._shared_walls()

        self._places = np.searchsorted(self.free, self.switches)
        self._least = least_if_present(ingredients, choices)[self.switches] / self.scale
        combinations = combinations_present(ingredients, choices)
        cuts = {index: self._cut(each[self.switches]) for index, each in enumerate(combinations)}
        cuts = {index: cut for index, cut in cuts.items() if len(cut[2])}
        if not cuts:
            raise mixture_conflict(ingredients, self._bounds, choices)
        self.present: Bools = combinations[list(cuts)]
        self.pieces = tuple(Piece(*cut, share=1 / len(cuts)) for cut in cuts.values())
        self.vertices: Floats = np.vstack([piece.vertices for piece in self.pieces])
        self.dimension = len(polytope.span(self.vertices, _THINNEST))
        self._check_dimension(ingredients)

    def _shared_walls(self) -> tuple[Floats, Floats]:
        """The simplex's own walls, and then each bound that takes something off it in every piece."""
        normals, offsets = list(-np.eye(self.q)), [0.0] * self.q
        for bound in self._bounds:
            # As Σx = 1, a constant can be taken off the normal. That leaves the part which lies in the simplex's plane.
            normal = bound.sign * self.scale * bound.weights[self.free]
            offset = bound.sign * (bound.limit - bound.weights @ self.lower) - normal.mean()
            normal = normal - normal.mean()
            size = max(np.abs(normal).max(), 1e-3 * self.scale * np.abs(bound.weights).max())
            if not bound.if_present and normal.max() - offset > polytope.TOLERANCE * size:
                normals.append(normal / size)
                offsets.append(offset / size)
        return np.array(normals), np.array(offsets)

    def _cut(self, present: Bools) -> tuple[Floats, Floats, Floats, Bools]:
        """The half-spaces and vertices of the piece in which these of the switches are present."""
        axes, raised = np.eye(self.q)[self._places], present & (self._least > 0)
        # The cuts that take whole corners off the simplex come first, since they leave fewer edges to cross.
        normals = np.vstack([self.normals[: self.q], axes[~present], -axes[raised], self.normals[self.q :]])
        offsets = np.concatenate([np.zeros(self.q + (~present).sum()), -self._least[raised], self.offsets[self.q :]])
        return normals, offsets, *polytope.cut_simplex(normals, offsets)

    @property
    def is_cut(self) -> bool:
        """Whether anything is taken off the simplex of pseudocomponents."""
        return len(self.offsets) > self.q or bool(len(self.switches))

    @property
    def is_solid(self) -> bool:
        """Whether it is one piece, with room in every direction."""
        return len(self.pieces) == 1 and self.dimension == self.q - 1

    @cached_property
    def vertex_pieces(self) -> Ints:
        """The piece (vertices,) that each vertex belongs to."""
        return np.repeat(np.arange(len(self.pieces)), [len(piece.vertices) for piece in self.pieces])

    @cached_property
    def edges(self) -> Ints:
        """Pairs of neighbouring vertices (edges, 2), each within one piece."""
        firsts = np.searchsorted(self.vertex_pieces, np.arange(len(self.pieces)))
        return np.vstack([first + piece.edges for first, piece in zip(firsts, self.pieces, strict=True)])

    @cached_property
    def true_vertices(self) -> Floats:
        """The vertices as true proportions (vertices, ingredients)."""
        return self.to_true(self.vertices).round(12) + 0.0

    @property
    def reach(self) -> Floats:
        """The least and the greatest true proportion that each ingredient can take (2, ingredients)."""
        return np.array([self.true_vertices.min(axis=0), self.true_vertices.max(axis=0)])

    @cached_property
    def piece_reach(self) -> Floats:
        """The same within each piece (pieces, 2, ingredients)."""
        return np.array([(each.min(axis=0), each.max(axis=0)) for each in self.piece_vertices])

    @property
    def piece_vertices(self) -> list[Floats]:
        """Each piece's vertices as true proportions (vertices, ingredients)."""
        return np.split(self.true_vertices, np.flatnonzero(np.diff(self.vertex_pieces)) + 1)

    def to_true(self, mixtures: Floats) -> Floats:
        """Pseudocomponents (..., q) as true proportions (..., ingredients)."""
        true = np.broadcast_to(self.lower, (*mixtures.shape[:-1], len(self.lower))).copy()
        true[..., self.free] += self.scale * mixtures
        return true

    def to_pseudo(self, true: Floats) -> Floats:
        """True proportions (..., ingredients) as pseudocomponents (..., q).

        Where a fixed ingredient is off its amount, the free ones are scaled to their usual total.
        """
        amounts, lower = true[..., self.free], self.lower[self.free]
        usual, totals = self.scale + lower.sum(), amounts.sum(axis=-1, keepdims=True)
        if (is_off := np.abs(totals - usual) > 1e-9).any():
            scaled = np.where(totals > 0, amounts * usual / totals.clip(min=1e-300), lower + self.scale / self.q)
            amounts = np.where(is_off, scaled, amounts)
        return np.asarray((amounts - lower) / self.scale)

    def contains(self, mixtures: Floats, tolerance: float = 1e-9) -> Bools:
        """Which pseudocomponent mixtures (..., q) are inside."""
        inside = (mixtures @ self.normals.T <= self.offsets + tolerance).all(axis=-1)
        if len(self.switches):
            inside &= self._misfits(mixtures, tolerance).min(axis=-1) == 0
        return np.asarray(inside)

    def piece_of(self, mixtures: Floats) -> Ints:
        """The piece (...) that each mixture (..., q) is in, or is nearest to. Where pieces meet, it is the largest."""
        if len(self.pieces) == 1:
            return np.zeros(mixtures.shape[:-1], int)
        sizes = np.array([piece.dimension for piece in self.pieces])
        return np.asarray((self._misfits(mixtures, 1e-9) - 1e-12 * sizes).argmin(axis=-1))

    def _misfits(self, mixtures: Floats, tolerance: float) -> Floats:
        """How far (..., pieces) mixtures are from having each piece's optional ingredients and no others."""
        amounts, present = mixtures[..., self._places], self.present[:, self.switches]
        short = (self._least - amounts - tolerance).clip(min=0) / self._switch_ranges
        surplus = (amounts - tolerance).clip(min=0) / self._switch_ranges
        return np.asarray(short @ present.T + surplus @ ~present.T)

    @cached_property
    def _switch_ranges(self) -> Floats:
        return np.asarray(self.vertices[:, self._places].max(axis=0).clip(min=_THINNEST))

    def pulled_in(self, mixtures: Floats, pieces: Ints | None = None) -> Floats:
        """For each mixture (mixtures, q), itself or one close by, in the given piece or else in the nearest."""
        found, own = mixtures.copy(), self.piece_of(mixtures) if pieces is None else pieces
        for index in np.unique(own):
            found[own == index] = self.pieces[index].pulled_in(mixtures[own == index])
        return found

    def edge_ends(self, count: int, rng: np.random.Generator) -> Floats:
        """Random pairs of vertices (2, count, q). Both are of one piece, so all between them is inside."""
        sizes = np.bincount(self.vertex_pieces)
        pieces = np.arange(count) % len(sizes)
        return self.vertices[(np.cumsum(sizes) - sizes)[pieces] + rng.integers(sizes[pieces], size=(2, count))]

    def unreachable(self) -> list[tuple[FieldPath, str]]:
        """Each stated bound that no recipe meets: its field, and a sentence on what can be reached and why."""
        notes = []
        for bound in self._bounds:
            reach = bound.sign * (bound.sign * self.true_vertices @ bound.weights).max()
            if not bound.if_present and abs(reach - bound.limit) > 1e-8 * np.abs(bound.weights).max():
                notes.append((bound.field, out_of_reach(bound, reach, self._bounds, self._choices)))
        return notes

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        """Mixtures (count, q) that are uniform within each piece, and as likely in one piece as in another."""
        return self.place(rng.random((count, self.q)))

    def place(self, cube: Floats) -> Floats:
        """Such mixtures (count, q) made from uniform points of the unit cube (count, q), and as evenly spread."""
        own, rest = pick(cube[:, 0], np.full(len(self.pieces), 1 / len(self.pieces)))
        cube, found = np.column_stack([rest, cube[:, 1:]]), np.empty(cube.shape)
        for index in np.unique(own):
            found[own == index] = self.pieces[index].place(cube[own == index])
        return found

    def quadrature(self, degree: int) -> tuple[Floats, Floats]:
        """Nodes (nodes, q) and weights for the mean, over the pieces, of each one's mean: see `Piece.quadrature`."""
        nodes, weights = zip(*(piece.quadrature(degree) for piece in self.pieces), strict=True)
        return np.vstack(nodes), np.concatenate(weights) / len(self.pieces)

    def _check_dimension(self, ingredients: Sequence[Ingredient]) -> None:
        """An exact rule or an absent ingredient takes away room on purpose. Bounds that happen to meet do not."""
        exact = [each.weights[self.free] / np.abs(each.weights).max() for each in self._bounds if each.exact]
        intended = self.q - np.linalg.matrix_rank(np.vstack([np.ones(self.q), *exact]), tol=1e-9)
        if self.dimension >= (1 if len(self.switches) else max(intended, 1)):
            return
        pinned = [
            bound
            for bound in self._bounds
            if np.abs(self.true_vertices @ bound.weights - bound.limit).max()
            < 4 * _THINNEST * np.abs(bound.weights).max()
            and not (bound.field[0] == "ingredients" and ingredients[int(bound.field[1])].fixed)
        ] or self._bounds
        raise InputError(
            f"With {in_words([*pinned, *self._choices])}, recipes have no room to vary in every direction, so the "
            "ingredients' effects cannot be told apart. Relax one of these, or fix an ingredient by giving it equal "
            "bounds.",
            pinned[-1].field if pinned else ("choose", 0),
        )
