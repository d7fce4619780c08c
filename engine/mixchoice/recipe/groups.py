"""Groups of tasters who like different recipes: their names, sizes and favourites."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.inference.record.record import Record
from mixchoice.model.allowed import Allowed
from mixchoice.model.model import build_model
from mixchoice.recipe.best import Optimiser
from mixchoice.recipe.predictions import Share, share_over
from mixchoice.study.tastes import Tastes
from mixchoice.study.value import folded

_SAME_GROUP = 0.6
"""The least correlation over the region between what sets a found group apart, and what was expected to."""
_STARTS = 3


class TasteGroup(NamedTuple):
    """`size` is its share of the tasters. `prefers_own` of it would pick its `best` over the compromise."""

    name: str
    size: Share
    posterior: Posterior
    best: Floats
    prefers_own: Share


def taste_groups(
    record: Record, posterior: Posterior, optimiser: Optimiser, allowed: Allowed, compromise: Floats
) -> list[TasteGroup]:
    """The groups that the posterior shows, largest first, each with its favourite among the allowed recipes."""
    found = posterior.groups()
    groups = []
    for name, (sizes, own) in zip(group_names(record, found), found, strict=True):
        best = optimiser.best(own.mean, _STARTS, allowed)
        groups.append(TasteGroup(name, Share.of(sizes), own, best, share_over(own, best, compromise)))
    return groups


def group_names(record: Record, groups: Sequence[tuple[Floats, Posterior]]) -> list[str]:
    """Each group gets the name of an expected group that departs from the mean in the same way, or else a number."""
    if not groups:
        return []
    m = groups[0][1].basis.m
    shares = np.array([sizes.mean() for sizes, _ in groups])
    departures = _departures(np.array([own.mean[:m] for _, own in groups]), shares)
    cosines = departures @ _expected_departures(record, m).T
    names: dict[int, str] = {}
    while cosines.max(initial=0) > _SAME_GROUP:
        found, expected = np.unravel_index(cosines.argmax(), cosines.shape)
        names[int(found)] = record.expected_groups[expected].name
        cosines[found], cosines[:, expected] = 0, 0
    taken = set(map(folded, names.values()))
    numbered = (f"Group {number}" for number in count(1) if f"group {number}" not in taken)
    return [names.get(index) or next(numbered) for index in range(len(groups))]


def _expected_departures(record: Record, m: int) -> Floats:
    """Empty without expected groups, or if their priors do not fit the model: a name is no reason to refuse answers."""
    if record.expected_groups:
        with suppress(InputError):
            model = build_model(record.spec.model_copy(update={"tastes": Tastes(groups=record.expected_groups)}))
            means = np.array([model.moments.root @ each.prior.mean for each in model.groups])
            return _departures(means[:, :m], np.array([each.share for each in model.groups]))
    return np.empty((0, m))


def _departures(coefficients: Floats, shares: Floats) -> Floats:
    """The direction (groups, m) in which each group's liking differs from the mean."""
    gaps = coefficients - shares @ coefficients
    return np.asarray(gaps / np.linalg.norm(gaps, axis=1, keepdims=True).clip(min=1e-12))
