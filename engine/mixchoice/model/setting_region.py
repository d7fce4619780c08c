"""The process settings that a study allows."""

from collections.abc import Sequence
from itertools import product
from math import prod

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.errors import InputError
from mixchoice.limits import MAX_COMBINATIONS
from mixchoice.model import polytope
from mixchoice.model.conflicts import bound_conflict, culprits
from mixchoice.model.piece import Piece, pick
from mixchoice.study.bounds import setting_bounds
from mixchoice.study.constraint import Constraint
from mixchoice.study.factors import Categories, Factors, ProcessVariable, categories_text
from mixchoice.text import listing


class SettingRegion:
    """Settings of the r process variables, coded to run from −1 to 1. Raises `InputError` if the rules leave none.

    A variable that no rule names is free to take any of its values. The others are `linked` (r,). Of those, the ones
    with `categories` (r,) take one of the allowed `combinations` (combinations, r), which weigh the same. Each
    combination uses some of the linked `numbers` (r,), and that picks one of the convex `pieces` in which they lie.
    A piece has a coordinate for each of those numbers, and holds the ones that are not used at their `idle` (r,) value.
    """

    def __init__(
        self, variables: Sequence[ProcessVariable], constraints: Sequence[Constraint], forbidden: Sequence[Categories]
    ) -> None:
        self.r, self._factors = len(variables), Factors.of((), variables)
        self.low, self.high = np.array([each.low for each in variables]), np.array([each.high for each in variables])
        self.categories: Ints = np.array([len(each.categories or ()) for each in variables], int)
        self.idle = self.encode(np.array([each.idle for each in variables]))
        self._bounds = setting_bounds(variables, constraints)
        self._rules = [each for each in self._bounds if each.field[0] == "constraints"]
        self.has_unused = any(each.only_with for each in variables)

        named = {name for each in forbidden for name in each}
        named |= {name for each in variables if each.only_with for name in (each.name, *each.only_with)}
        self.linked: Bools = np.array([each.name in named for each in variables], bool)
        for rule in self._rules:
            self.linked |= rule.weights != 0
        self.numbers: Bools = self.linked & (self.categories == 0)
        self._named: Bools = self.linked & (self.categories > 0)

        self.combinations = self._combinations(forbidden)
        uses, self._pieces_of = np.unique(self.used(self.combinations), axis=0, return_inverse=True)
        self.pieces = tuple(map(self._piece, uses))

    def encode(self, real: Floats) -> Floats:
        """Settings (..., r) in their own units as coded ones."""
        return np.asarray(2 * (real - self.low) / (self.high - self.low) - 1)

    def decode(self, coded: Floats) -> Floats:
        """Coded settings (..., r) in their own units."""
        return np.asarray(self.low + (coded + 1) / 2 * (self.high - self.low))

    def used(self, settings: Floats) -> Bools:
        """Which entries of coded settings (..., r) have a value."""
        return self._factors.used(self.decode(settings))

    def with_idle(self, settings: Floats) -> Floats:
        """Coded settings (..., r) with those that are not used at their idle values."""
        return np.where(self.used(settings), settings, self.idle) if self.has_unused else settings

    def contains(self, settings: Floats, tolerance: float = 1e-9) -> Bools:
        """Which coded settings (..., r) keep to the ranges and rules. What an unused one holds does not matter."""
        settings = self.with_idle(settings)
        inside = np.asarray((np.abs(settings) <= 1 + tolerance).all(axis=-1))
        if not self.linked.any():
            return inside
        changes = self._changes(settings)
        own = self._pieces_of[changes.argmin(axis=-1)]
        in_piece = np.zeros(inside.shape, bool)
        for index, piece in enumerate(self.pieces):
            in_piece |= (own == index) & piece.contains(settings[..., self.numbers], tolerance)
        return np.asarray(inside & in_piece & (changes.min(axis=-1) == 0))

    def piece_of(self, settings: Floats) -> Ints:
        """The piece (...) that goes with the categories of coded settings (..., r), or the nearest that are allowed."""
        if len(self.pieces) == 1:
            return np.zeros(settings.shape[:-1], int)
        return np.asarray(self._pieces_of[self._changes(self.with_idle(settings)).argmin(axis=-1)])

    def pulled_in(self, settings: Floats) -> Floats:
        """For each row of coded settings (rows, r), itself if it is allowed, or else one close by that is."""
        found = self.with_idle(settings.clip(-1, 1))
        if not self.linked.any():
            return found
        nearest = self._changes(found).argmin(axis=-1)
        found = self.with_idle(np.where(self._named, self.combinations[nearest], settings.clip(-1, 1)))
        for index, piece in enumerate(self.pieces):
            own = np.ix_(self._pieces_of[nearest] == index, self.numbers)
            found[own] = piece.pulled_in(found[own])
        return found

    def place(self, cube: Floats) -> Floats:
        """Uniform coded settings (count, r) made from uniform points of the unit cube (count, r)."""
        last = np.maximum(self.categories - 1, 1)
        found = 2 * np.where(self.categories > 0, np.floor(cube * self.categories).clip(max=last) / last, cube) - 1
        if not self.linked.any():
            return found
        uniforms = np.hstack([cube[:, self._named], cube[:, self.numbers]])
        picked = pick(uniforms[:, 0], np.full(len(self.combinations), 1 / len(self.combinations)))[0]
        found = np.where(self._named, self.combinations[picked], found)
        for index, piece in enumerate(self.pieces):
            own = np.ix_(self._pieces_of[picked] == index, self.numbers)
            found[own] = piece.place(cube[own])
        return found

    def quadrature(self) -> tuple[Floats, Floats]:
        """Nodes (nodes, r) and weights for the mean of a product of two quadratics in the linked variables."""
        rules = [piece.quadrature(2) for piece in self.pieces]
        nodes, weights = [], []
        for combination, index in zip(self.combinations, self._pieces_of, strict=True):
            rows = np.tile(combination, (len(rules[index][0]), 1))
            rows[:, self.numbers] = rules[index][0]
            nodes.append(rows)
            weights.append(rules[index][1] / len(self.combinations))
        return np.vstack(nodes), np.concatenate(weights)

    def _changes(self, settings: Floats) -> Ints:
        """In how many categories (..., combinations) coded settings (..., r) differ from each allowed combination."""
        indices, allowed = (np.rint(self.decode(each))[..., self._named] for each in (settings, self.combinations))
        return np.asarray((indices[..., None, :] != allowed).sum(axis=-1))

    def _combinations(self, forbidden: Sequence[Categories]) -> Floats:
        counts = np.where(self._named, self.categories, 1)
        every = np.array(list(product(*map(range, counts))), float).reshape(prod(counts), self.r)
        every = self._factors.with_idle(np.where(self._named, every, self.decode(self.idle)))
        every = np.unique(every, axis=0) if self.has_unused else every

        def allowed(entries: Sequence[Categories]) -> Floats:
            ruled_out = np.zeros(len(every), bool)
            for entry in entries:
                ruled_out |= self._factors.matches(every, entry)
            return every[~ruled_out]

        found = allowed(forbidden)
        if not len(found):
            guilty = culprits(forbidden, lambda entries: len(allowed(entries)) > 0)
            raise InputError(
                f"No recipe is left once these are all forbidden: {'; '.join(map(categories_text, guilty))}. "
                "Allow one of them.",
                ("forbidden", forbidden.index(guilty[-1])),
            )
        if len(found) > MAX_COMBINATIONS:
            names = [each.name for column, each in self._factors.variables.items() if self._named[column]]
            raise InputError(
                f"The rules link {listing(names)} in {len(found):,} combinations, and the limit is {MAX_COMBINATIONS}. "
                "Remove some categories, or take one of these variables out of the rules.",
                ("process_variables",),
            )
        return self.encode(found)

    def _piece(self, used: Bools) -> Piece:
        """The cube of the linked numbers, cut by the rules whose settings are all `used` (r,)."""
        axes, middle, half = np.eye(self.numbers.sum()), (self.low + self.high) / 2, (self.high - self.low) / 2
        idle, unused = self.idle[self.numbers], ~used[self.numbers]
        normals = [*-axes, *axes, *-axes[unused], *axes[unused]]
        offsets = [*np.ones(2 * len(axes)), *-idle[unused], *idle[unused]]
        binding = [rule for rule in self._rules if used[rule.weights != 0].all()]
        for rule in binding:
            normal = rule.sign * (half * rule.weights)[self.numbers]
            normals.append(normal / np.abs(normal).max())
            offsets.append(rule.sign * (rule.limit - rule.weights @ middle) / np.abs(normal).max())
        walls = np.array(normals).reshape(len(offsets), len(axes)), np.array(offsets)
        vertices, tight = polytope.cut_cube(*walls)
        if not len(vertices):
            raise bound_conflict([each for each in self._bounds if each not in self._rules] + binding)
        return Piece(*walls, vertices, tight, share=1 / len(self.combinations))
