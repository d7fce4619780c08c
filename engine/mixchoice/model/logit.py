"""The multinomial logit model's probabilities and information, in forms that neither overflow nor cancel."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from mixchoice.arrays import Floats, Ints


@cache
def pairs(alternatives: int) -> tuple[Ints, Ints]:
    """The first and the second members of every pair a < b."""
    first, second = np.triu_indices(alternatives, 1)
    return first, second


def probabilities(utilities: Floats, axis: int = -1) -> Floats:
    """Choice probabilities, with the alternatives along `axis`."""
    odds = np.exp(utilities - utilities.max(axis=axis, keepdims=True))
    return odds / odds.sum(axis=axis, keepdims=True)


def log_probabilities(utilities: Floats, axis: int = -1) -> Floats:
    """Their logarithms, which stay finite however unlikely an alternative is."""
    below = utilities - utilities.max(axis=axis, keepdims=True)
    return np.asarray(below - np.log(np.exp(below).sum(axis=axis, keepdims=True)))


def leads(expansions: Floats, draws: Floats) -> Floats:
    """Utilities less each set's first (sets, alternatives − 1, draws), for expansions (sets, alternatives, m)."""
    sets, alternatives, m = expansions.shape
    relative = (expansions[:, 1:] - expansions[:, :1]).astype(draws.dtype, copy=False)
    return (relative.reshape(-1, m) @ draws.T).reshape(sets, alternatives - 1, len(draws))


def differences(expansions: Floats) -> Floats:
    """fₐ − f_b (sets, pairs, m) for every pair in each set of expansions (sets, alternatives, m)."""
    first, second = pairs(expansions.shape[-2])
    return expansions[..., first, :] - expansions[..., second, :]


def rank(groups: Iterable[Floats]) -> int:
    """How many parameters can be estimated from groups of whitened sets (sets, alternatives, m)."""
    contrasts = np.vstack([(sets[:, 1:] - sets[:, :1]).reshape(-1, sets.shape[-1]) for sets in groups])
    return int(np.linalg.matrix_rank(contrasts, rtol=1e-8))


def inverse_factor(information: Floats) -> Floats:
    """L⁻¹ (m, m, draws), where L Lᵀ = M (m, m, draws). For small m this is several times faster than LAPACK."""
    factor = np.zeros_like(information)
    for k in range(len(information)):
        row = np.einsum("ijr,jr->ir", factor[:k, :k], information[k, :k])
        factor[k, k] = 1 / np.sqrt(information[k, k] - np.einsum("ir,ir->r", row, row))
        row *= -factor[k, k]
        np.einsum("ir,ijr->jr", row, factor[:k, :k], out=factor[k, :k])
    return factor


def gram(factor: Floats) -> Floats:
    """M⁻¹ = L⁻ᵀ L⁻¹ (draws, m, m)."""
    by_draw = np.ascontiguousarray(factor.transpose(2, 0, 1))
    with np.errstate(all="ignore"):
        # Given one array twice, numpy calls a symmetric routine that is slower for small matrices.
        return by_draw.transpose(0, 2, 1) @ by_draw.copy()
