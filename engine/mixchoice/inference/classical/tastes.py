"""The statistician's fits for tasters who differ: the panel mixed logit and the latent class logit."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.classical.fit import Fit
from mixchoice.inference.likelihood.choices import ChoiceLikelihood
from mixchoice.inference.likelihood.interface import Crowd, spread_points, taste_directions
from mixchoice.inference.record.tally import Tally
from mixchoice.limits import MAX_GROUPS
from mixchoice.model.logit import probabilities

_SAMPLE = 300
"""Starts are tried on this many tasters, and only the best is finished on all."""
_STARTS = 20
_FULL_SPREAD = 6
"""In more directions than this, the spread is taken to be the same in each."""
_ALMOST_FLAT = 1e-3
"""A prior this weak changes no maximum that exists, and keeps a group that always agrees finite."""


@dataclass(frozen=True, eq=False)
class TastesFit:
    """Each group's `shares` (groups,) and whitened `coefficients` (groups, m), largest first, or a spread.

    `spread` (m, dimensions) is a root of the tasters' covariance about the one group's mean. `roots` (groups, m, any)
    are square roots of the coefficients' covariances, and `mean_root` (m, any) that of their mean over the groups.
    """

    shares: Floats
    coefficients: Floats
    spread: Floats | None
    log_likelihood: float
    bic: float
    roots: Floats
    mean_root: Floats


class _Form(NamedTuple):
    """How parameters make classes: their coefficients (classes, m) are `linear` (classes, m, parameters) times them.

    With `free_shares`, the logits of all classes but the last follow the parameters.
    """

    linear: Floats
    free_shares: bool


class TastesFitter:
    """Fits to one tally by maximum likelihood, starting from its plain `fit`."""

    def __init__(self, fit: Fit, tally: Tally) -> None:
        self._model, self._start = fit.model, fit.whitened
        self._values = fit.model.alternatives(tally.products, fit.model.terms.constants)
        self._people = max(tally.known, 2)
        self._all = self._some = ChoiceLikelihood(fit.model, tally, plain=True)
        if len(tally.copies) > 2 * _SAMPLE:
            sample = np.sort(np.random.default_rng(0).permutation(max(tally.known, _SAMPLE))[:_SAMPLE])
            self._some = ChoiceLikelihood(fit.model, tally.of_tasters(sample), plain=True)
        self.directions = taste_directions(fit.model)

    def groups(self, count: int) -> TastesFit:
        """The latent class logit. Its parameters are the first group's coefficients, then each other's departure."""
        m, rng = self._model.terms.m, np.random.default_rng(count)
        linear = np.eye(count * m).reshape(count, m, -1)
        linear[:, :, :m] = np.eye(m)
        guesses = []
        for _ in range(_STARTS if count > 1 else 1):
            apart = 1.5 * rng.standard_normal((count, self.directions.shape[1])) @ self.directions.T
            wanted = self._start + apart - apart.mean(axis=0) + 0.3 * rng.standard_normal((count, m))
            guesses.append(np.concatenate([wanted[0], (wanted[1:] - wanted[0]).ravel(), np.zeros(count - 1)]))
        parameters, value, root = self._maximise(_Form(linear, free_shares=True), guesses)
        size = count * m
        shares = probabilities(np.append(parameters[size:], 0))
        order = np.argsort(-shares, kind="stable")
        coefficients, roots = linear @ parameters[:size], linear @ root[:size]
        # The shares are estimates too. Raising a group's logit moves the mean towards that group.
        by_logits = shares[:-1] * (coefficients[:-1] - shares @ coefficients).T
        return TastesFit(
            shares=shares[order],
            coefficients=coefficients[order],
            spread=None,
            log_likelihood=value,
            bic=self._bic(value, parameters),
            roots=roots[order],
            mean_root=np.tensordot(shares, roots, 1) + by_logits @ root[size:],
        )

    def varied(self, points: int) -> TastesFit:
        """The panel mixed logit, integrated over so many points. Each point is a class of tasters."""
        m, directions = self._model.terms.m, self.directions
        if self._model.spread is not None:
            axes, sizes, _ = np.linalg.svd(np.hstack([directions, self._model.moments.root @ self._model.spread.root]))
            directions = axes[:, : np.count_nonzero(sizes > 1e-6)] / 2
        size = directions.shape[1]
        if size > _FULL_SPREAD:
            directions = self.directions
            factors = np.eye(directions.shape[1])[None]
        else:
            factors = np.eye(size * size).reshape(-1, size, size)[np.tri(size, dtype=bool).ravel()]
        nodes = spread_points(factors.shape[2], points)
        linear = np.concatenate([np.tile(np.eye(m), (nodes.shape[1], 1, 1)), (directions @ factors @ nodes).T], axis=2)
        even = np.einsum("fii->f", factors).clip(max=1)
        at_random = np.random.default_rng(0).standard_normal((2, len(factors)))
        guesses = [np.append(self._start, each) for each in (even, *at_random)]
        parameters, value, root = self._maximise(_Form(linear, free_shares=False), guesses)
        return TastesFit(
            shares=np.ones(1),
            coefficients=parameters[None, :m],
            spread=directions @ np.tensordot(parameters[m:], factors, 1),
            log_likelihood=value,
            bic=self._bic(value, parameters),
            roots=root[None, :m],
            mean_root=root[:m],
        )

    def best_groups(self) -> TastesFit:
        """The fit with the number of groups, from 1, after which BIC rises."""
        best = self.groups(1)
        for count in range(2, MAX_GROUPS + 1):
            if (more := self.groups(count)).bic >= best.bic:
                break
            best = more
        return best

    def _bic(self, value: float, parameters: Floats) -> float:
        return float(len(parameters) * np.log(self._people) - 2 * value)

    def _maximise(self, form: _Form, guesses: list[Floats]) -> tuple[Floats, float, Floats]:
        """The parameters, the log-likelihood, and a root of their covariance."""
        from scipy.optimize import minimize

        classes, _, size = form.linear.shape

        def loss(parameters: Floats, mixture: ChoiceLikelihood, ridge: float) -> tuple[float, Floats]:
            coefficients = form.linear @ parameters[:size]
            shares = probabilities(
                np.append(parameters[size:], np.zeros(1 if form.free_shares else classes)).clip(-30, 30)
            )
            found = mixture.score(Crowd(self._values @ coefficients.T, shares))
            penalty = ridge * coefficients / (1 if form.free_shares else classes)
            gradient = np.tensordot(found.by_likings.T @ self._values - penalty, form.linear, 2)
            by_share = (found.sizes - shares * found.sizes.sum())[: len(parameters) - size]
            return float((penalty * coefficients).sum() / 2 - found.value), -np.append(gradient, by_share)

        def descend(start: Floats, mixture: ChoiceLikelihood, tolerance: float) -> Any:
            return minimize(
                loss,
                start,
                (mixture, _ALMOST_FLAT),
                "L-BFGS-B",
                jac=True,
                options={"ftol": tolerance, "maxiter": 500, "maxcor": 30},
            )

        start = min((descend(each, self._some, 1e-7) for each in guesses), key=lambda each: each.fun).x
        best = descend(start, self._all, 1e-12).x
        value, slope = loss(best, self._all, 0)
        hessian = np.array([loss(best + step, self._all, 0)[1] - slope for step in 1e-5 * np.eye(len(best))]) / 1e-5
        values, vectors = np.linalg.eigh((hessian + hessian.T) / 2)
        return best, -value, vectors / np.sqrt(np.abs(values).clip(min=_ALMOST_FLAT))
