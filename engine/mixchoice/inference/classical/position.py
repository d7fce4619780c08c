"""Checks on how tasters answered: whether they favour a place on the tray, and whether they tire within a ranking."""

from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.classical.fit import Fit
from mixchoice.inference.classical.logit import fit_logit
from mixchoice.inference.record.record import Record
from mixchoice.inference.record.tally import Tally
from mixchoice.model.logit import probabilities
from mixchoice.study.observations import OPT_OUT

_BLOCK = 2000


@dataclass(frozen=True)
class PositionCheck:
    """How often each position was picked (positions,), how often the fit expects that, and a test of the difference.

    `statistic` is the score test for adding a constant for each position to the model: χ² on `df` degrees of freedom.
    """

    observed: Floats
    expected: Floats
    statistic: float
    df: int
    p_value: float

    @property
    def biased(self) -> bool:
        return self.p_value < 0.05

    @property
    def favoured(self) -> int:
        """The position, from 0, that was picked furthest beyond expectation."""
        return int((self.observed - self.expected).argmax())


def check_positions(record: Record, fit: Fit) -> PositionCheck | None:
    """The check on the answers of the study's own sheets, whose order is known. None if they cannot show a bias."""
    from scipy.special import chdtrc

    groups = []
    for source in filter(lambda each: each.run, record.sources):
        table = record.as_table(each for each in record.answers if each.source is source)
        features = fit.model.alternatives(record.spec.rows(table.products), table.constants)
        # "None of these" is not a cup, and has no place in the tasting order.
        not_cups = [index for index, name in enumerate(table.constants, len(table.products)) if name == OPT_OUT]
        among_cups = filter(None, (each.without(not_cups) for each in table.choices))
        firsts = [each.picks()[0] for each in among_cups if each.answered]
        # A set that has lost a product no longer shows where the others stood.
        size = max((len(each.offered) for each in firsts), default=0)
        answered = [each for each in firsts if len(each.offered) == size]
        for start in range(0, len(answered), _BLOCK):
            block = answered[start : start + _BLOCK]
            groups.append((features, np.array([e.offered for e in block]), np.array([e.chosen for e in block])))
    if not groups:
        return None

    size = max(sets.shape[1] for _, sets, _ in groups)
    observed, expected = np.zeros(size), np.zeros(size)
    information, shared = np.zeros((size, size)), np.zeros((size, len(fit.whitened)))
    for features, sets, chosen in groups:
        places = sets.shape[1]
        chances = probabilities((features @ fit.whitened)[sets])
        counts = chosen.sum(axis=1, keepdims=True) * chances
        observed[:places] += chosen.sum(axis=0)
        expected[:places] += counts.sum(axis=0)
        information[:places, :places] += np.diag(counts.sum(axis=0)) - counts.T @ chances
        shared[:places] += np.einsum("sj,sjm->jm", counts, features[sets] - chances[:, None] @ features[sets])
    # What the model's own terms could soak up says nothing about position.
    soaked = shared @ fit.root
    values, vectors = np.linalg.eigh(information - soaked @ soaked.T)
    usable = values > 1e-8 * max(np.trace(information), 1)
    if not usable.any():
        return None
    statistic = float((np.square((observed - expected) @ vectors)[usable] / values[usable]).sum())
    df = int(usable.sum())
    return PositionCheck(observed, expected, statistic, df, float(chdtrc(df, statistic)))


def later_ranks_are_noisy(fit: Fit, tally: Tally) -> bool:
    """Whether rankings' later picks follow the fitted likings under half as steeply as the first, beyond chance."""
    if not tally.later.any():
        return False
    utilities, slopes = fit.model.alternatives(tally.products, fit.model.terms.constants) @ fit.whitened, []
    for picks in (~tally.later, tally.later):
        sets, chosen, offered = tally.by_set(picks)
        slopes.append(fit_logit(utilities[sets][..., None], chosen, np.ones(1), np.eye(1), offered))
    first, later = (each.estimate.item() for each in slopes)
    return bool(later < first / 2 and first - later > 2.5 * np.linalg.norm([each.root.item() for each in slopes]))
