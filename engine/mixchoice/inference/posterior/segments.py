"""Who likes it? Whether tastes differ by a fact about the tasters, and if so, what each segment likes best."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.inference.likelihood.interface import taste_departures
from mixchoice.inference.posterior.inference import Care, posterior_of_choices
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.inference.posterior.prior import LikingPrior
from mixchoice.inference.record.record import Record
from mixchoice.inference.record.tally import Tally
from mixchoice.model.logit import log_probabilities, probabilities
from mixchoice.model.model import Model
from mixchoice.study.panel import Fact

FEWEST_IN_A_SEGMENT = 10
_FALSE_ALARMS = 0.05
"""The chance that any fact is said to matter although none does."""
_SHUFFLES = 999
_CARE = Care(draws=1500, hills=128, stages=4, patterns=False)


class Segment(NamedTuple):
    """The `tasters` who ticked one option. It has a `posterior` if the fact matters and they are enough to judge."""

    option: str
    tasters: Ints
    posterior: Posterior | None


class Split(NamedTuple):
    """The segments of one fact. `differs` is None if fewer than two of them are large enough to compare."""

    fact: str
    differs: bool | None
    segments: list[Segment]


def splits_by(facts: Sequence[Fact], prior: LikingPrior, tally: Tally, posterior: Posterior) -> list[Split]:
    """`prior` and `posterior` are the tally's."""
    leanings, found = _leanings(prior.basis.model, tally, posterior) if facts else np.empty(0), []
    for fact in facts:
        ticked = np.array([dict(each.facts).get(fact.name, "") for each in tally.people])
        members = {option: np.flatnonzero(ticked == option) for option in fact.options}
        large: list[Ints] = [each for each in members.values() if len(each) >= FEWEST_IN_A_SEGMENT]
        differs = _p_value(tally, leanings, large) < _FALSE_ALARMS / len(facts) if len(large) > 1 else None
        segments = []
        for option, own in members.items():
            judged = differs and len(own) >= FEWEST_IN_A_SEGMENT
            own_posterior = posterior_of_choices(prior, tally.of_tasters(own), _CARE) if judged else None
            segments.append(Segment(option, own, own_posterior))
        found.append(Split(fact.name, differs, segments))
    return found


def memberships(record: Record, groups: Sequence[tuple[float, Posterior]]) -> Floats:
    """Each known taster's chance (tasters, groups) of being in each group, which comes with its share."""
    tally, joint = record.tally, []
    for share, posterior in groups:
        likings = posterior.basis.of(tally.products, record.fitted_spec.constants) @ posterior.mean
        chances = log_probabilities(np.where(tally.offered, likings[tally.sets], -1e4))
        joint.append(np.log(share) + np.bincount(tally.tasters, (tally.chosen * chances).sum(axis=1)))
    return probabilities(np.transpose(joint))[: tally.known]


def _leanings(model: Model, tally: Tally, posterior: Posterior) -> Floats:
    """How far (tasters, directions) each taster's picks lean, in each taste direction, from what all would pick."""
    chances = probabilities(np.where(tally.offered, posterior.tasted.mean(axis=0)[tally.sets], -np.inf))
    surprises = tally.chosen - chances * tally.chosen.sum(axis=1, keepdims=True)
    departures = taste_departures(model, tally.products, model.terms.constants)
    leanings = np.zeros((len(tally.copies), departures.shape[1]))
    np.add.at(leanings, tally.tasters, np.einsum("pa,pad->pd", surprises, departures[tally.sets]))
    return leanings


def _p_value(tally: Tally, leanings: Floats, segments: list[Ints]) -> float:
    """A permutation test of whether the segments lean differently. It holds however much tasters differ otherwise.

    Options are shuffled only among tasters of the same cooking, who share any fault of its batches.
    """
    tasters = np.concatenate(segments)
    labels = np.repeat(np.arange(len(segments)), list(map(len, segments)))
    cookings = tally.cookings_of_tasters()[tasters]
    order = np.argsort(cookings, kind="stable")
    labels, cookings, own = labels[order], cookings[order], leanings[tasters[order]]
    for cooking in np.unique(cookings):
        own[cookings == cooking] -= own[cookings == cooking].mean(axis=0)
    axes, sizes, _ = np.linalg.svd(own, full_matrices=False)
    whitened = axes[:, sizes > 1e-9]
    jitter = np.random.default_rng(0).random((_SHUFFLES, len(labels)))
    trials = np.vstack([labels, labels[np.argsort(cookings + jitter, axis=1)]])
    statistics = np.sum(
        [np.square((trials == label) @ whitened).sum(axis=1) / len(each) for label, each in enumerate(segments)], axis=0
    )
    return float((statistics >= statistics[0] - 1e-12).mean())
