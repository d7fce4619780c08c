"""Do tasters differ? The panel mixed logit and the latent class logit, and the choice among them by BIC."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count as numbers
from typing import Any, Literal, NamedTuple

import numpy as np

from mixchoice.analysis.classical.fit import Fit
from mixchoice.analysis.classical.latent_classes import MixtureLikelihood, taste_directions
from mixchoice.analysis.data.pooled import Pool
from mixchoice.analysis.data.tally import Tally
from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.limits import MAX_GROUPS
from mixchoice.model.logit import probabilities
from mixchoice.model.model import build_model
from mixchoice.model.prior import normal_points
from mixchoice.progress import Progress
from mixchoice.study.tastes import Tastes
from mixchoice.study.value import folded

TastesName = Literal["alike", "varied", "groups"]

_SAMPLE = 300
"""Starts are tried on this many tasters, and only the best is finished on all."""
_FULL_SPREAD = 6
_GROUPS_MARGIN = 2
"""By how much groups must win on BIC. Less is not worth a mention (Kass and Raftery)."""
_SAME_GROUP = 0.6
"""The least correlation over the region between what sets a fitted group apart, and what was expected to."""
_ALMOST_FLAT = 1e-3
"""A prior this weak changes no maximum that exists, and keeps a group that always agrees finite."""


@dataclass(frozen=True, eq=False)
class TastesFit:
    """Each group's `shares` (groups,) and whitened `coefficients` (groups, m), largest first, or a spread.

    `spread` (m, dimensions) is a root of the tasters' covariance about the one group's mean. `roots` (groups, m, any)
    are square roots of the coefficients' covariances, where they were asked for.
    """

    shares: Floats
    coefficients: Floats
    spread: Floats | None
    log_likelihood: float
    bic: float
    roots: Floats | None = None

    @property
    def name(self) -> TastesName:
        return "varied" if self.spread is not None else "groups" if len(self.shares) > 1 else "alike"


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
        roots = None if root is None else (linear @ root[:size])[order]
        return TastesFit(
            shares[order], (linear @ parameters[:size])[order], None, value, self._bic(value, parameters), roots
        )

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


def group_names(pool: Pool, found: TastesFit) -> list[str]:
    """Each fitted group gets the name of an expected group that departs from the mean in the same way, or a number."""
    names: dict[int, str] = {}
    cosines = _departures(found.coefficients, found.shares) @ _expected_departures(pool, found.coefficients.shape[1]).T
    while cosines.max(initial=0) > _SAME_GROUP:
        fitted, expected = np.unravel_index(cosines.argmax(), cosines.shape)
        names[int(fitted)] = pool.expected_groups[expected].name
        cosines[fitted], cosines[:, expected] = 0, 0
    taken = set(map(folded, names.values()))
    numbered = (name for number in numbers(1) if folded(name := f"Group {number}") not in taken)
    return [names.get(index) or next(numbered) for index in range(len(found.shares))]


def _expected_departures(pool: Pool, m: int) -> Floats:
    """Empty without expected groups, or if their priors do not fit the model: a name is no reason to refuse answers."""
    if pool.expected_groups:
        with suppress(InputError):
            model = build_model(pool.spec.model_copy(update={"tastes": Tastes(groups=pool.expected_groups)}))
            means = np.array([model.moments.root @ each.prior.mean for each in model.groups])
            return _departures(means, np.array([each.share for each in model.groups]))
    return np.empty((0, m))


def _departures(coefficients: Floats, shares: Floats) -> Floats:
    """The direction (groups, m) in which each group's liking differs from the mean."""
    gaps = coefficients - shares @ coefficients
    return np.asarray(gaps / np.linalg.norm(gaps, axis=1, keepdims=True).clip(min=1e-12))


def how_tasters_differ(
    fit: Fit, tally: Tally, errors: bool = False, progress: Progress | None = None
) -> TastesFit | None:
    """The account of the tasters that has the best BIC, or None without enough tasters who answered several sets.

    A weak prior keeps small groups sensible. Groups must beat every form of a spread, so a panel that merely varies is
    not split.
    """
    if tally.known < 10 or (tally.tasters < tally.known).sum() < 2 * tally.known:
        return None
    fitter = TastesFitter(fit, tally, 0.25, progress)
    fits: list[Callable[..., TastesFit]] = [
        partial(fitter.groups, 1),
        partial(fitter.varied, "even", 64),
        partial(fitter.groups, 2, 4, True),
    ]
    found = [each() for each in fits]
    if min(found, key=lambda each: each.bic) is not found[0]:
        more: list[Callable[..., TastesFit]] = [
            partial(fitter.varied, "one way", 32),
            partial(fitter.groups, 2, 4),
            partial(fitter.groups, 3, 4, True),
        ]
        if tally.known >= 100:
            more += [
                partial(fitter.varied, "full", 64),
                partial(fitter.groups, 3, 4),
                partial(fitter.groups, 4, 4, True),
            ]
        fits, found = fits + more, found + [each() for each in more]
    best = min(range(len(found)), key=lambda index: found[index].bic + (found[index].name == "groups") * _GROUPS_MARGIN)
    return fits[best](errors=True) if errors else found[best]
