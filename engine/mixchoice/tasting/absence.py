"""Ordering respondents so that the design suffers least if the last few stay away."""

from collections.abc import Callable

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.model.logit import differences
from mixchoice.model.model import build_model
from mixchoice.model.task import Task, task_of
from mixchoice.study.design import Design

_LAST_FEW = 20
_CANDIDATES = 48


def least_needed_last(
    design: Design, sets: Ints, counts: Ints, blocks: list[Ints], rng: np.random.Generator
) -> list[Ints]:
    """Each block of hands (respondents, sets each), such as a day's, reordered.

    They index `sets`, which the whole panel tastes `counts` times. A block's last is the one whose loss costs least
    of log det M, averaged over the prior. The one before it costs least once that one has gone, and so on.
    """
    model, task = build_model(design.spec), task_of(design.spec)
    m = len(model.prior.mean)
    count = 1 if model.prior.is_point else int(np.clip(60_000 // m**2, 8, 128))
    draws: Floats = (model.prior.mean + rng.standard_normal((count, m)) @ model.prior.root.T) @ model.moments.root.T
    expansions = model.offered(design, sets)
    expansions, draws = _whitened(expansions - expansions[:, :1], draws)
    if not draws.size:
        return blocks
    total = task.information(expansions, draws, counts.astype(float))
    # A small ridge keeps the comparison meaningful when a loss makes M singular, or a draw decides every choice.
    ridge = 1e-9 * np.trace(total, axis1=1, axis2=2) + 1e-100
    total += ridge[:, None, None] * np.eye(draws.shape[1])
    worth = _leverages(task, expansions, draws, total)
    return [_reordered(hands, worth, total, lambda hand: task.information(expansions[hand], draws)) for hands in blocks]


def _reordered(hands: Ints, worth: Floats, total: Floats, information: Callable[[Ints], Floats]) -> Ints:
    candidates = np.argsort(worth[hands].sum(axis=1), kind="stable")[:_CANDIDATES]
    own = np.array([information(hands[each]) for each in candidates])
    waiting, last = list(range(len(candidates))), []
    for _ in range(min(_LAST_FEW, len(candidates) - 1)):
        remaining = [np.linalg.slogdet(total - own[each]).logabsdet.mean() for each in waiting]
        leaver = waiting.pop(int(np.argmax(np.round(remaining, 6))))
        total = total - own[leaver]
        last.append(candidates[leaver])
    first = np.setdiff1d(np.arange(len(hands)), last)
    return hands[np.concatenate([first, last[::-1]]).astype(int)]


def _whitened(expansions: Floats, draws: Floats) -> tuple[Floats, Floats]:
    """The same utilities in an orthonormal basis of what the design can estimate, however thin the region."""
    _, scales, axes = np.linalg.svd(expansions.reshape(-1, expansions.shape[-1]), full_matrices=False)
    kept = scales > 1e-12 * scales[0]
    return expansions @ (axes[kept].T / scales[kept]), draws @ (axes[kept].T * scales[kept])


def _leverages(task: Task, expansions: Floats, draws: Floats, total: Floats) -> Floats:
    """tr(M⁻¹ M_set) for each set (sets,), summed over the draws: to first order, what one tasting of it is worth."""
    contrasts, weights = differences(expansions), task.pair_weights(expansions, draws)
    worth = np.zeros(len(expansions))
    for draw, inverse in enumerate(np.linalg.inv(total)):
        worth += (weights[:, :, draw] * (contrasts @ inverse * contrasts).sum(axis=2)).sum(axis=1)
    return worth
