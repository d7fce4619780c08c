"""M⁻¹ and log det M for each draw, in the whitened basis: for tasters who are alike, and for those who differ."""

from collections.abc import Iterator

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model import logit
from mixchoice.model.hands import Hands
from mixchoice.model.panel import pattern_count
from mixchoice.model.tasters import Tasters

_LARGEST_CONDITION = 1e10
_WORK = 5e8
"""How many numbers the scoring of a design for tasters who differ may handle: a few seconds' worth."""
_MOST_ENUMERATED, _SAMPLED = 4096, 64
_LEAST_DRAWS, MOST_DRAWS = 32, 4096
_FLATTER = 0.7
"""Averaged over tasters who differ, choices look like those of one taster whose coefficients are about this share."""

Chunks = Iterator[tuple[Floats, Floats]]
"""For one chunk of the draws after another, M⁻¹ (draws, m, m) and log det M (draws,)."""


def alike_inverses(panel: list[Hands], draws: Floats) -> Chunks:
    size = int(np.clip(2**20 // draws.shape[1] ** 2, 512, 2048))
    for chunk in np.split(draws, range(size, len(draws), size)):
        information = np.sum([sheets.information(chunk) for sheets in panel], axis=0)
        with np.errstate(all="ignore"):
            factor = logit.inverse_factor(np.ascontiguousarray(information.transpose(1, 2, 0)))
            inverses, log_determinants = logit.gram(factor), -2 * np.log(np.einsum("iir->ri", factor)).sum(axis=1)
            traces = np.einsum("rii->r", inverses)
            shaky = ~((traces * np.einsum("rii->r", information) < _LARGEST_CONDITION) & (traces < 1e100))
        if shaky.any():
            inverses[shaky], log_determinants[shaky] = _careful_inverses(panel, chunk[shaky])
        yield inverses, log_determinants


def affordable(tasters: Tasters, panel: list[Hands]) -> tuple[int, int]:
    """How many draws to take, a power of two, and the most answer patterns for each sheet."""
    for most in (_MOST_ENUMERATED, _SAMPLED):
        count = _WORK / sum(tasters.work(sheets, most) for sheets in panel)
        if all(pattern_count(sheets) <= most for sheets in panel) and (count >= 4 * _LEAST_DRAWS or tasters.is_point):
            break
    return (8 if tasters.is_point else 2 ** int(np.log2(np.clip(count, _LEAST_DRAWS, MOST_DRAWS)))), most


def stratified(draws: Floats, panel: list[Hands], count: int, replicates: int) -> Floats:
    """`count` of many draws (draws, 1, m) that stand for them all, where a spread makes each costly to score.

    The plain logit's variance is cheap, and rises and falls with the true one. So the draws are put in strata by it,
    and each stratum gives the draw that is nearest its mean. Every replicate gets strata from the whole range.
    """
    chunks = alike_inverses(panel, _FLATTER * draws[:, 0])
    variances = np.concatenate([np.einsum("rii->r", inverses) for inverses, _ in chunks])
    strata = np.array_split(np.argsort(variances), count)
    chosen = np.array([each[np.abs(variances[each] - variances[each].mean()).argmin()] for each in strata])
    rows = chosen.reshape(-1, replicates)
    rows[1::2] = rows[1::2, ::-1]
    return draws[rows.T.ravel()]


def panel_inverses(tasters: Tasters, panel: list[Hands], draws: Floats, most: int) -> Chunks:
    """With groups, these are the means over the groups. `draws` is (draws, groups, m)."""
    rng = np.random.default_rng(0)
    for chunk in np.array_split(draws, min(len(draws), 32)):
        yield tasters.covariances(np.sum([tasters.information(each, chunk, most, rng) for each in panel], axis=0))[1:]


def _careful_inverses(panel: list[Hands], draws: Floats) -> tuple[Floats, Floats]:
    """The same where some choices are so one-sided that forming M would round their information away.

    A QR factorisation of the weighted contrasts, largest first, keeps it. Weights are held above 10⁻¹⁰⁰, so that a
    hopeless design gets a huge figure rather than none.
    """
    sets = [(sheets.task, *sheets.apart()) for sheets in panel]
    contrasts = np.vstack([logit.differences(each).reshape(-1, draws.shape[1]) for _, each, _ in sets])
    triangles = []
    for part in np.array_split(draws, min(len(draws), len(draws) * contrasts.size // 2**23 + 1)):
        weights = np.vstack(
            [(task.pair_weights(each, part) * n[:, None, None]).reshape(-1, len(part)) for task, each, n in sets]
        )
        scales = np.sqrt(np.maximum(weights.T, 1e-100))
        order = np.argsort(-scales * np.linalg.norm(contrasts, axis=1), axis=1)
        triangles.append(np.linalg.qr(np.take_along_axis(scales, order, 1)[:, :, None] * contrasts[order], mode="r"))
    triangle = np.concatenate(triangles)
    pivots = np.einsum("rii->ri", triangle)
    pivots[np.abs(pivots) < 1e-60] = 1e-60
    roots = np.linalg.inv(triangle).clip(-1e100, 1e100)
    return roots @ roots.transpose(0, 2, 1), 2 * np.log(np.abs(pivots)).sum(axis=1)
