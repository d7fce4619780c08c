"""The statistician's fits for tasters who differ: the panel mixed logit and the latent class logit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.classical.fit import Fit
from mixchoice.inference.classical.latent_classes import MixtureLikelihood
from mixchoice.inference.likelihood.interface import taste_directions
from mixchoice.inference.record.tally import Tally
from mixchoice.limits import MAX_GROUPS
from mixchoice.model.logit import probabilities
from mixchoice.model.prior import normal_points
from mixchoice.progress import Progress

_SAMPLE = 300
"""Starts are tried on this many tasters, and only the best is finished on all."""
_FULL_SPREAD = 6
_ALMOST_FLAT = 1e-3
"""A prior this weak changes no maximum that exists, and keeps a group that always agrees finite."""


@dataclass(frozen=True, eq=False)
class TastesFit:
    """Each group's `shares` (groups,) and whitened `coefficients` (groups, m), largest first, or a spread.

    `spread` (m, dimensions) is a root of the tasters' covariance about the one group's mean. `roots` (groups, m, any)
    are square roots of the coefficients' covariances, and `mean_root` (m, any) that of their mean over the groups,
    where they were asked for.
    """

    shares: Floats
    coefficients: Floats
    spread: Floats | None
    log_likelihood: float
    bic: float
    roots: Floats | None = None
    mean_root: Floats | None = None


class _Form(NamedTuple):
    """How parameters make classes: their coefficients (classes, m) are `linear` (classes, m, parameters) times them.

    With `free_shares`, the logits of all classes but the last follow the parameters.
    """

    linear: Floats
    free_shares: bool


class TastesFitter:
    """Fits to one tally. A `ridge` of 0 is maximum likelihood, and otherwise the precision of each whitened term."""

    def __init__(self, fit: Fit, tally: Tally, ridge: float = 0.0, progress: Progress | None = None) -> None:
        self._model, self._start, self._ridge = fit.model, fit.whitened, ridge or _ALMOST_FLAT
        self._values = fit.model.alternatives(tally.products, fit.model.terms.constants)
        self._people, self._progress = max(tally.known, 2), progress or Progress()
        self._all = self._some = MixtureLikelihood(tally, len(self._values))
        if len(tally.copies) > 2 * _SAMPLE:
            sample = np.sort(np.random.default_rng(0).permutation(max(tally.known, _SAMPLE))[:_SAMPLE])
            self._some = MixtureLikelihood(tally.of_tasters(sample), len(self._values))
        self.directions = taste_directions(fit.model)

    def groups(self, count: int, starts: int = 20, slopes_only: bool = False, errors: bool = False) -> TastesFit:
        """The latent class logit. With `slopes_only`, the groups differ in their ideal recipes and in nothing else."""
        m, rng = self._model.terms.m, np.random.default_rng(count)
        own = self.directions if slopes_only else np.eye(m)
        linear = np.zeros((count, m, m + (count - 1) * own.shape[1]))
        linear[:, :, :m] = np.eye(m)
        linear[1:, :, m:] = np.kron(np.eye(count - 1), own).reshape(count - 1, m, linear.shape[2] - m)
        guesses = []
        for _ in range(starts if count > 1 else 1):
            apart = 1.5 * rng.standard_normal((count, self.directions.shape[1])) @ self.directions.T
            wanted = self._start + apart - apart.mean(axis=0) + 0.3 * rng.standard_normal((count, m))
            guesses.append(
                np.append(np.linalg.lstsq(linear.reshape(count * m, -1), wanted.ravel())[0], np.zeros(count - 1))
            )
        parameters, value, root = self._maximise(_Form(linear, True), guesses, errors)
        size = linear.shape[2]
        shares = probabilities(np.append(parameters[size:], 0))
        order = np.argsort(-shares, kind="stable")
        coefficients = linear @ parameters[:size]
        found = TastesFit(shares[order], coefficients[order], None, value, self._bic(value, parameters))
        if root is None:
            return found
        roots = linear @ root[:size]
        # The shares are estimates too. Raising a group's logit moves the mean towards that group.
        by_logits = shares[:-1] * (coefficients[:-1] - shares @ coefficients).T
        return replace(found, roots=roots[order], mean_root=np.tensordot(shares, roots, 1) + by_logits @ root[size:])

    def varied(
        self, form: Literal["even", "one way", "full"] = "full", points: int = 512, errors: bool = False
    ) -> TastesFit:
        """The panel mixed logit, with the same spread in every direction, all of it in one, or any covariance."""
        m, directions = self._model.terms.m, self.directions
        if form == "full" and self._model.spread is not None:
            axes, sizes, _ = np.linalg.svd(np.hstack([directions, self._model.moments.root @ self._model.spread.root]))
            directions = axes[:, : np.count_nonzero(sizes > 1e-6)] / 2
        size = directions.shape[1]
        if form == "even" or (form == "full" and size > _FULL_SPREAD):
            directions = self.directions
            factors = np.eye(directions.shape[1])[None]
        elif form == "one way":
            factors = np.eye(size)[:, :, None]
        else:
            factors = np.eye(size * size).reshape(-1, size, size)[np.tri(size, dtype=bool).ravel()]
        nodes = normal_points(points, factors.shape[2])
        linear = np.concatenate([np.tile(np.eye(m), (points, 1, 1)), (directions @ factors @ nodes.T).T], axis=2)
        rng = np.random.default_rng(0)
        first = np.einsum("fii->f", factors) if form != "one way" else np.ones(size)
        guesses = [
            np.append(self._start, each)
            for each in (first.clip(max=1), *rng.standard_normal((0 if form == "even" else 2, len(factors))))
        ]
        parameters, value, root = self._maximise(_Form(linear, False), guesses, errors)
        spread = directions @ np.tensordot(parameters[m:], factors, 1)
        return TastesFit(
            np.ones(1),
            parameters[None, :m],
            spread,
            value,
            self._bic(value, parameters),
            None if root is None else root[None, :m],
            None if root is None else root[:m],
        )

    def best_groups(self, fit: Callable[[int], TastesFit]) -> TastesFit:
        """The fit with the number of groups, from 1, after which BIC rises."""
        best = fit(1)
        for count in range(2, MAX_GROUPS + 1):
            if (more := fit(count)).bic >= best.bic:
                break
            best = more
        return best

    def _bic(self, value: float, parameters: Floats) -> float:
        return float(len(parameters) * np.log(self._people) - 2 * value)

    def _maximise(self, form: _Form, guesses: list[Floats], errors: bool) -> tuple[Floats, float, Floats | None]:
        """The parameters, the log-likelihood, and if asked a root of their covariance."""
        from scipy.optimize import minimize

        classes, _, size = form.linear.shape

        def loss(parameters: Floats, mixture: MixtureLikelihood, ridge: float) -> tuple[float, Floats]:
            self._progress.report(0, "Checking whether tasters differ")
            coefficients = form.linear @ parameters[:size]
            shares = probabilities(
                np.append(parameters[size:], np.zeros(1 if form.free_shares else classes)).clip(-30, 30)
            )
            found = mixture.at(self._values @ coefficients.T, shares)
            penalty = ridge * coefficients / (1 if form.free_shares else classes)
            gradient = np.tensordot(found.gradient.T @ self._values - penalty, form.linear, 2)
            by_share = (found.sizes - shares * found.sizes.sum())[: len(parameters) - size]
            return float((penalty * coefficients).sum() / 2 - found.value), -np.append(gradient, by_share)

        def descend(start: Floats, mixture: MixtureLikelihood, tolerance: float) -> Any:
            return minimize(
                loss,
                start,
                (mixture, self._ridge),
                "L-BFGS-B",
                jac=True,
                options={"ftol": tolerance, "maxiter": 500, "maxcor": 30},
            )

        start = min(
            (descend(each, self._some, 1e-7 if errors else 1e-4) for each in guesses), key=lambda each: each.fun
        ).x
        best = descend(start, self._all, 1e-12 if errors else 1e-6).x
        value, slope = loss(best, self._all, 0)
        if not errors:
            return best, -value, None
        hessian = np.array([loss(best + step, self._all, 0)[1] - slope for step in 1e-5 * np.eye(len(best))]) / 1e-5
        values, vectors = np.linalg.eigh((hessian + hessian.T) / 2)
        return best, -value, vectors / np.sqrt(np.abs(values).clip(min=self._ridge))
