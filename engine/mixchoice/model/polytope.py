"""The geometry of a simplex or a cube that is cut by half-spaces, normals · x ≤ offsets.

The first half-spaces are always its own: x ≥ 0 for the simplex, and x ≥ −1 and then x ≤ 1 for the cube.
"""

from functools import cache
from itertools import combinations_with_replacement, product
from math import factorial

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints

TOLERANCE = 1e-10


def cut_simplex(normals: Floats, offsets: Floats) -> tuple[Floats, Bools]:
    """The vertices (vertices, q), and the half-spaces that each lies on (vertices, half-spaces)."""
    q = normals.shape[1]
    return _cut(np.eye(q), ~np.eye(q, dtype=bool), normals[q:], offsets[q:])


def cut_cube(normals: Floats, offsets: Floats) -> tuple[Floats, Bools]:
    """The same for the cube."""
    size = normals.shape[1]
    corners = np.array(list(product((-1.0, 1.0), repeat=size))).reshape(2**size, size)
    return _cut(corners, np.hstack([corners < 0, corners > 0]), normals[2 * size :], offsets[2 * size :])


def span(points: Floats, thinnest: float = 10 * TOLERANCE) -> Floats:
    """Orthonormal directions (dimension, n) in which points (points, n) differ."""
    _, spreads, axes = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    return np.asarray(axes[spreads > thinnest])


def _cut(vertices: Floats, tight: Bools, normals: Floats, offsets: Floats) -> tuple[Floats, Bools]:
    """The double description method: each cut drops the vertices outside it, and adds one where it crosses an edge."""
    dimension = len(span(vertices))
    for normal, offset in zip(normals, offsets, strict=True):
        excess = vertices @ normal - offset
        inside, outside = excess < -TOLERANCE, excess > TOLERANCE
        if outside.all():
            return vertices[:0], tight[:0]
        inner, outer = edges_between(tight, np.flatnonzero(inside), np.flatnonzero(outside), dimension).T
        share = (excess[inner] / (excess[inner] - excess[outer]))[:, None]
        vertices = np.vstack([vertices[~outside], (1 - share) * vertices[inner] + share * vertices[outer]])
        on_cut = np.concatenate([excess[~outside] >= -TOLERANCE, np.ones(len(inner), bool)])
        tight = np.column_stack([np.vstack([tight[~outside], tight[inner] & tight[outer]]), on_cut])
        if not inside.any():
            dimension = len(span(vertices))
    return np.where(np.abs(vertices) < 1e-14, 0, vertices), tight


def edges_between(tight: Bools, these: Ints, those: Ints, dimension: int) -> Ints:
    """The edges (edges, 2) that join one of `these` vertices to one of `those`."""
    tight = tight[:, ~tight.all(axis=0)]
    incidence = tight.astype(np.float32)
    simple = tight.sum(axis=1) == dimension
    found = [np.empty((0, 2), int)]
    for block in np.array_split(these, len(these) * len(those) // 2**22 + 1):
        rows, columns = np.nonzero(incidence[block] @ incidence[those].T >= dimension - 1)
        pairs = np.column_stack([block[rows], those[columns]])
        pairs = pairs[pairs[:, 0] != pairs[:, 1]]
        # Where more faces meet than need to, two vertices can share enough of them and still not be neighbours.
        sure = simple[pairs].any(axis=1)
        found.append(pairs[sure])
        for doubtful in np.array_split(pairs[~sure], int((~sure).sum()) * len(tight) // 2**22 + 1):
            shared = incidence[doubtful[:, 0]] * incidence[doubtful[:, 1]]
            on_all = shared @ incidence.T == shared.sum(axis=1, keepdims=True)
            found.append(doubtful[on_all.sum(axis=1) == 2])
    return np.vstack(found)


def triangulate(tight: Bools, most: int) -> Ints | None:
    """Simplices (simplices, dimension + 1) of vertex indices that tile the polytope, or None if over `most`.

    Each face is the union of the cones from its first vertex over the facets that do not hold that vertex.
    """
    if len(tight) > most:
        return None
    walls = {sum(1 << int(vertex) for vertex in np.flatnonzero(column)) for column in tight.T}

    @cache
    def tile(face: int) -> list[tuple[int, ...]]:
        apex = face.bit_length() - 1
        if face == 1 << apex:
            return [(apex,)]
        parts = {face & wall for wall in walls} - {face, 0}
        simplices: list[tuple[int, ...]] = []
        for part in sorted(parts):
            if not part >> apex and not any(part != other and part & other == part for other in parts):
                simplices += [(apex, *simplex) for simplex in tile(part)]
                if len(simplices) > most:
                    raise OverflowError
        return simplices

    try:
        return np.array(tile((1 << len(tight)) - 1))
    except OverflowError:
        return None


def simplex_rule(q: int, order: int) -> tuple[Floats, Floats]:
    """Grundmann and Möller's nodes (nodes, q) and weights, exact for a simplex's mean up to degree 2·order + 1."""
    degree = 2 * order + 1
    nodes, weights = [], []
    for level in range(order + 1):
        denominator = degree + q - 1 - 2 * level
        weight = (-1) ** level * denominator**degree / (factorial(level) * factorial(degree + q - 1 - level))
        for picks in combinations_with_replacement(range(q), order - level):
            nodes.append((2 * np.bincount(np.array(picks, int), minlength=q) + 1) / denominator)
            weights.append(weight)
    return np.array(nodes), np.array(weights) / sum(weights)


def hit_and_run(
    normals: Floats, offsets: Floats, vertices: Floats, directions: Floats, count: int, rng: np.random.Generator
) -> Floats:
    """Uniform points (count, q) from many Gibbs chains at once. The polytope spans `directions` (dimension, q).

    The chains move along the principal axes of their own cloud, so a thin region mixes as fast as a round one.
    """
    chains = min(count, max(count // 8, 1024))
    q = vertices.shape[1]
    corners = vertices[rng.integers(len(vertices), size=(chains, 2 * q))]
    points = np.einsum("nk,nkq->nq", rng.dirichlet(np.ones(2 * q), chains), corners)

    def sweep(times: int) -> Floats:
        axes = np.linalg.svd((points - points.mean(axis=0)) @ directions.T, full_matrices=False)[2] @ directions
        slack = (offsets[:, None] - normals @ points.T).clip(min=1e-300)
        for _ in range(times):
            for axis in axes:
                approach = (normals @ axis)[:, None]
                nearness = approach / slack
                step = rng.uniform(1 / nearness.min(axis=0), 1 / nearness.max(axis=0))
                slack = (slack - approach * step).clip(min=1e-300)
                points[:] += step[:, None] * axis
        return points.copy()

    for _ in range(3):
        sweep(8)
    return np.vstack([sweep(3) for _ in range(-(-count // chains))])[:count]
