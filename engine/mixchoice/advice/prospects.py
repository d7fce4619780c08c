"""The chance that a head-to-head confirms a contender, found by running its own test on simulated panels."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.head_to_head import deal_pairs
from mixchoice.inference.assumptions import USUAL_BATCH_SD, USUAL_SPREAD
from mixchoice.recipe.confirming import effective_counts
from mixchoice.recipe.contests import Contest
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.predictions import share_draws_over, win_rate
from mixchoice.recipe.standard import Contestant
from mixchoice.recipe.true_share import TrueShare, design_effect, passes
from mixchoice.study.panel import Panel

USUAL_MARGIN = 0.1
"""For the goal "no worse than": at least 40 in 100 would pick the contender."""
GOOD_CHANCE = 0.8
_PANELS = (*range(24, 60, 6), *range(60, 201, 15))
_DRAWS = 1000
_LOGISTIC_VARIANCE = (15 * np.pi / 16) ** 2 / 3
"""That of the normal curve which is nearest to the logistic one."""


class Pairing(NamedTuple):
    """A contender and a standard: draws (draws,) of the true `shares`, and the sd of one taster's lead, in logits.

    The standard is `cooked` unless it is a benchmark. `earlier` are their contests so far, whose counts carry on.
    """

    shares: Floats
    spread: float
    cooked: bool
    earlier: tuple[Contest, ...] = ()


class Prospects:
    """`pairings` has a row for each contender and a column for each standard, and `decided` of the answers pick one."""

    def __init__(self, pairings: list[list[Pairing]], panel: Panel, batch_sd: float, decided: float = 1.0) -> None:
        self._pairings, self._batch_sd, self._decided = pairings, batch_sd, decided
        self._pairs_each = pairs_each(panel, len(pairings), len(pairings[0]))
        self._needed: dict[tuple[int, float], int | None] = {}

    @classmethod
    def of(cls, findings: Findings, contenders: Sequence[Contestant], standards: Sequence[Contestant]) -> Self:
        """By everything that the answers so far leave possible."""
        tally = findings.record.tally
        undecided = tally.weights[tally.tied].sum() + tally.weights[(tally.sets == tally.opt_out) & tally.offered].sum()
        decided = 1 - undecided / tally.weights[~tally.later].sum()
        pairings = [[_pairing(findings, each, standard) for standard in standards] for each in contenders]
        return cls(pairings, findings.spec.panel, findings.posterior.batch_sd, decided)

    @classmethod
    def if_share(cls, share: float, panel: Panel, standards: Sequence[Contestant]) -> Self:
        """For one contender that truly has this share against each standard, with usual tasters and batches."""
        pairings = [Pairing(np.full(_DRAWS, share), USUAL_SPREAD, each.real is not None) for each in standards]
        return cls([pairings], panel, USUAL_BATCH_SD)

    def chance(self, tasters: int, batches: int, margin: float = 0.0) -> float:
        """The chance that at least one contender is confirmed against all the standards."""
        rng, batches = np.random.default_rng(0), min(batches, tasters)
        contenders, standards = len(self._pairings), len(self._pairings[0])
        cookings, picks = deal_pairs(tasters, self._pairs_each, batches, contenders, standards)
        members = np.eye(batches)[cookings]
        errors = self._batch_sd * rng.standard_normal((contenders + standards, _DRAWS, batches))
        risks = np.empty((_DRAWS, standards, contenders))
        for contender, standard in np.ndindex(contenders, standards):
            shares, spread, cooked, earlier = self._pairings[contender][standard]
            # Tasters who differ pull a share towards one half, so their mean lead is more than its log odds.
            mean_leads = np.log(shares / (1 - shares)) * np.sqrt(1 + spread**2 / _LOGISTIC_VARIANCE)
            leads = mean_leads[:, None] + errors[contender] - cooked * errors[contenders + standard]
            leads = leads[:, cookings] + spread * rng.standard_normal((_DRAWS, tasters))
            decided = rng.binomial(picks[:, contender, standard], self._decided, leads.shape)
            wins = rng.binomial(decided, win_rate(leads))
            counts = np.stack([wins, decided - wins]) @ members / design_effect(wins, decided, cookings)[:, None]
            so_far = np.array(effective_counts(earlier))[:, None].repeat(_DRAWS, axis=1)
            all_wins, all_losses = np.concatenate([so_far, counts], axis=-1)
            posterior = TrueShare(all_wins, all_losses, cooked)
            risks[:, standard, contender] = posterior.below(0.5 - margin)
        return float(np.any(np.all(passes(risks), axis=1), axis=1).mean())

    def tasters_needed(self, batches: int, margin: float = 0.0) -> int | None:
        """The smallest panel with a good chance, or None if none that a lab could find has one."""
        if (batches, margin) not in self._needed:
            place = bisect_left(_PANELS, True, key=lambda size: self.chance(size, batches, margin) >= GOOD_CHANCE)
            self._needed[batches, margin] = _PANELS[place] if place < len(_PANELS) else None
        return self._needed[batches, margin]

    def proposed_tasters(self, batches: int, margin: float = 0.0) -> int:
        return self.tasters_needed(batches, margin) or _PANELS[-1]

    def advice(self, tasters: int, batches: int, margin: float = 0.0) -> str:
        """The chance for this panel in words, and what to do if it is poor."""
        chance = self.chance(tasters, batches, margin)
        words = f"With {tasters:,} tasters, the chance that a contender is confirmed is {roughly(chance)}."
        if chance >= GOOD_CHANCE:
            return words
        if needed := self.tasters_needed(batches, margin):
            return f"{words} It takes about {max(needed, tasters + 1)} for four chances in five."
        words += f" The lead is too slight or too unsure for even {_PANELS[-1]} to give four chances in five."
        if not margin and self.chance(tasters, batches, USUAL_MARGIN) > chance + 0.15:
            return f'{words} Choose "No worse than" if that is enough for a launch.'
        return words


def pairs_each(panel: Panel, contenders: int, standards: int) -> int:
    """As many pairs as a taster's usual cups allow, but enough for them to meet every contestant."""
    return max(panel.sets_each * panel.alternatives // 2, contenders, standards)


def roughly(chance: float) -> str:
    """A chance in words that claim no more precision than it has, such as "about 65 %"."""
    if chance < 0.05:
        return "under 5 %"
    if chance > 0.95:
        return "over 95 %"
    return f"about {5 * round(20 * chance)} %"


def _pairing(findings: Findings, contender: Contestant, standard: Contestant) -> Pairing:
    posterior, real = findings.posterior, contender.real
    assert real is not None
    shares = share_draws_over(posterior, real[None], standard.product)[0].clip(1e-6, 1 - 1e-6)
    basis = posterior.basis
    if standard.real is None:
        own, other = basis.of(real[None], [standard.name])
    else:
        own, other = basis.of(np.array([real, standard.real]))
    contrast = (own - other)[: basis.m]
    outcome = findings.assessor.outcome(real, standard)
    return Pairing(
        shares=shares[np.arange(_DRAWS) * len(shares) // _DRAWS],
        spread=float(np.sqrt(contrast @ posterior.taste_covariance() @ contrast)),
        cooked=standard.real is not None,
        earlier=outcome.days if outcome else (),
    )
