"""The criterion of a design as it is dealt to tasters who differ, on one batch of draws, with its gradient.

Arrays begin (draws, sheets, ...), in the whitened basis. docs/search.md derives the gradients.
"""

from typing import Protocol

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.model import logit
from mixchoice.model.hands import Hands
from mixchoice.model.panel import Patterns

SEARCH_PATTERNS = 64
_SINGLE_PRECISION_CONDITION = 1e4
_ATTENUATION = 0.346
"""A logit whose utility has a normal error of variance v is close to one that is 1 / √(1 + 0.346 v) as steep."""


class Information(Protocol):
    """What some sheets tell. S is a matrix (draws, parameters, parameters), the criterion's sensitivity."""

    def total(self) -> Floats:
        """M (draws, parameters, parameters), over all copies."""

    def merits(self, sensitivity: Floats) -> Floats:
        """Σ_draws tr(S M) (sheets,) for one copy of each sheet."""

    def gradient(self, sensitivity: Floats) -> Floats:
        """The gradient of each sheet's merit by its expansions (sheets, sets each, alternatives, m)."""


class SpreadInformation:
    """An approximation for a spread Σ: a sheet gives (A⁻¹ + Σ)⁻¹, where A is its attenuated logit information."""

    def __init__(self, sheets: Hands, draws: Floats, spread: Floats) -> None:
        count, _, size, m = sheets.expansions.shape
        self._sheets, self._draws, self._spread = sheets, draws[:, 0], spread
        sets = sheets.expansions.reshape(-1, size, m)
        self._contrasts = logit.differences(sets)
        self._variances = np.square(self._contrasts @ spread).sum(axis=2).mean(axis=1)[:, None, None]
        self._steepness = 1 / np.sqrt(1 + _ATTENUATION * self._variances)
        self._leads = self._steepness * logit.leads(sets, self._draws)
        self._weights = sheets.task.weigh(self._leads)
        self._divisors = 1 + self._variances * (_ATTENUATION - self._weights.values)
        self._rows = self._contrasts.reshape(count, -1, m)
        self._effective = (self._weights.values / self._divisors).reshape(count, -1, len(draws)).transpose(2, 0, 1)
        loadings = self._rows @ spread
        weighted = self._effective[..., None] * loadings
        shrinkage = np.linalg.inv(np.eye(spread.shape[1]) + loadings.swapaxes(1, 2) @ weighted)
        # Each contrast less the part that is spent on finding out the taster's own liking.
        self._residuals = self._rows - loadings @ shrinkage @ (weighted.swapaxes(2, 3) @ self._rows)

    def total(self) -> Floats:
        weighted = (self._effective * self._sheets.copies[:, None])[..., None] * self._residuals
        m = self._rows.shape[2]
        return self._rows.reshape(-1, m).T @ weighted.reshape(len(weighted), -1, m)

    def merits(self, sensitivity: Floats) -> Floats:
        return np.asarray(np.einsum("dbp,dbpm,bpm->b", self._effective, self._turned(sensitivity), self._rows))

    def gradient(self, sensitivity: Floats) -> Floats:
        turned, size = self._turned(sensitivity), self._sheets.expansions.shape[2]
        weighted = self._effective[..., None] * self._residuals
        # With Q = (I + A Σ)⁻¹ = I − M Σ, a residual is Q d, and the merit changes by tr(Qᵀ S Q dA).
        by_row = turned - (turned @ self._rows.swapaxes(1, 2)) @ (weighted @ self._spread) @ self._spread.T
        by_contrast = 2 * np.einsum("dbp,dbpm->bpm", self._effective, by_row).reshape(self._contrasts.shape)
        by_effective = np.einsum("dbpm,dbpm->bpd", turned, self._residuals).reshape(self._divisors.shape)
        by_effective /= np.square(self._divisors)
        weights = self._weights.values
        by_lead = self._weights.gradient(by_effective / np.square(self._steepness))
        by_variance = (by_effective * weights * (weights - _ATTENUATION)).sum(axis=(1, 2), keepdims=True)
        by_variance -= (
            _ATTENUATION / 2 * np.square(self._steepness) * (by_lead * self._leads).sum((1, 2), keepdims=True)
        )
        by_contrast += 2 * by_variance / weights.shape[1] * (self._contrasts @ self._spread @ self._spread.T)
        gradient = logit.differences(np.eye(size)).T @ by_contrast
        by_relative = (self._steepness * by_lead) @ self._draws
        gradient[:, 1:] += by_relative
        gradient[:, 0] -= by_relative.sum(axis=1)
        return gradient.reshape(self._sheets.expansions.shape)

    def _turned(self, sensitivity: Floats) -> Floats:
        return (self._residuals.reshape(len(sensitivity), -1, sensitivity.shape[1]) @ sensitivity).reshape(
            self._residuals.shape
        )


class GroupInformation:
    """The latent class logit's information. Where patterns are sampled, it and its gradient are unbiased."""

    def __init__(self, sheets: Hands, draws: Floats, shares: Floats, rng: np.random.Generator) -> None:
        self._patterns = Patterns(sheets, draws, shares, SEARCH_PATTERNS, rng)
        self._scores = self._patterns.group_scores()

    def total(self) -> Floats:
        return self._patterns.information(self._scores)

    def merits(self, sensitivity: Floats) -> Floats:
        forms = np.einsum("dbip,dbip->dbp", self._turned(sensitivity), self._scores)
        return np.asarray((self._patterns.weights * forms).sum(axis=(0, 2), dtype=float))

    def gradient(self, sensitivity: Floats) -> Floats:
        """The chain rule runs back from the scores, through the memberships and the chances, to the utilities."""
        patterns = self._patterns
        expansions, chances, membership = patterns.expansions, patterns.chances, patterns.membership
        by_score, by_share = patterns.split(self._turned(sensitivity))
        scores, share_scores = patterns.split(self._scores)
        by_log_membership = np.einsum("dbgmp,dbgmp->dbgp", by_score, scores)
        forms = by_log_membership.sum(axis=2) + (by_share * share_scores).sum(axis=2)
        by_log_membership[:, :, :-1] += by_share * membership[:, :, :-1]
        by_likelihood = 2 * by_log_membership + membership * (forms - 2 * by_log_membership.sum(axis=2))[:, :, None]
        by_likelihood *= patterns.weights[:, :, None]
        by_score *= (2 * patterns.weights[:, :, None] * membership)[:, :, :, None]
        by_mean = -(by_score @ patterns.left[..., None, :, :]).swapaxes(3, 4).reshape(*chances.shape[:-1], -1)
        by_chance = by_mean @ expansions.swapaxes(2, 3)[:, None]
        by_chance -= (by_chance * chances).sum(axis=-1, keepdims=True)
        by_chance -= (by_likelihood @ patterns.left).reshape(*chances.shape[:-1], 1)
        by_utility = by_likelihood @ patterns.picked
        by_utility += (by_chance * chances).sum(axis=-2).reshape(by_utility.shape)
        by_row = by_score.sum(axis=2) @ patterns.picked + patterns.classes.swapaxes(1, 2)[:, None] @ by_utility
        gradient = by_row.sum(axis=0).swapaxes(1, 2).reshape(expansions.shape)
        return gradient + (chances.swapaxes(-1, -2) @ by_mean).sum(axis=(0, 2))

    def _turned(self, sensitivity: Floats) -> Floats:
        return sensitivity.astype(self._scores.dtype)[:, None] @ self._scores


class PanelObjective:
    """The criterion on draws (draws, groups, m), when sets are dealt as `hands` (sheets, sets each) with `copies`."""

    def __init__(self, problem: Problem, draws: Floats, hands: Ints, copies: Ints, seed: int) -> None:
        assert problem.tasters is not None
        self.problem, self._tasters, self._draws, self._hands, self._copies = (
            problem,
            problem.tasters,
            draws,
            hands,
            copies,
        )
        self._seed = seed
        self.dtype: type[np.floating] = np.float64
        self._earlier = sum(self._information(sheets).total() for sheets in problem.earlier)

    def choose_precision(self, expansions: Floats, counts: Ints) -> None:
        """Groups are worked out in single precision, which is quicker, if the information is well conditioned."""
        self.dtype = np.float64
        if self._tasters.spread is not None:
            return
        if np.linalg.cond(self.of(expansions[self._hands]).total() + self._earlier).max() < _SINGLE_PRECISION_CONDITION:
            self.dtype = np.float32

    def of(self, dealt: Floats) -> Information:
        """The information of sheets with these expansions (sheets, sets each, alternatives, m)."""
        return self._information(Hands(dealt, self._copies.astype(float), self.problem.task))

    def log_value(self, information: Information) -> tuple[float, Floats]:
        """The criterion's logarithm, and its sensitivity S: it falls by Σ_draws tr(S dM)."""
        values, sensitivity = panel_criterion(self.problem, information.total() + self._earlier)
        value = float(self.problem.averaged(values))
        scale = (values / value) ** self.problem.power / values
        return float(np.log(value)), sensitivity * scale[:, None, None] / len(values)

    def log_value_and_gradient(self, expansions: Floats, counts: Ints) -> tuple[float, Floats]:
        information = self.of(expansions[self._hands])
        value, sensitivity = self.log_value(information)
        gradient = np.zeros_like(expansions)
        np.add.at(gradient, self._hands, -self._copies[:, None, None, None] * information.gradient(sensitivity))
        return value, gradient

    def _information(self, sheets: Hands) -> Information:
        if self._tasters.spread is not None:
            return SpreadInformation(sheets, self._draws, self._tasters.spread)
        draws = self._draws.astype(self.dtype)
        return GroupInformation(sheets, draws, self._tasters.shares, np.random.default_rng(self._seed))


def panel_criterion(problem: Problem, information: Floats) -> tuple[Floats, Floats]:
    """The criterion (draws,) of M (draws, parameters, parameters), and its derivative by −M."""
    assert problem.tasters is not None
    shares = problem.tasters.shares
    inverses, pooled, log_determinants = problem.tasters.covariances(information)
    rows = inverses[:, : len(shares) * problem.m]
    values, by_block = problem.measure.of_groups(shares, rows[:, :, : rows.shape[1]], pooled, log_determinants)
    return values, rows.swapaxes(1, 2) @ by_block @ rows
