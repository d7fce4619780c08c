"""What the answers say about liking, allowing for all that a real tasting does. docs/method-analysis.md has the model.

The mean liking of a tasted product is a polynomial, plus a smooth Gaussian process, plus the noise of its batch. Each
taster adds a random slope. The four sizes are not known, so the result is averaged over a grid of them by their Laplace
evidence.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from mixchoice.analysis.posterior.basis import Basis
from mixchoice.apportion import largest_remainder
from mixchoice.arrays import Floats
from mixchoice.model.logit import probabilities
from mixchoice.model.model import Model
from mixchoice.model.prior import weak_prior
from mixchoice.progress import Progress

_DOMES = (0.0, 0.8)
"""The expected liking is flat, or falls away from the middle by this many of the polynomial's sds."""
_POLYNOMIAL_SDS = {0.05: 0.2, 0.35: 0.16, 0.65: 0.2, 1.1: 0.2, 1.9: 0.14, 3.3: 0.1}
_PROCESS_SDS = {0.05: 0.6, 0.25: 0.3, 0.7: 0.08, 2.0: 0.02}
_BATCH_SDS = {0.05: 0.55, 0.22: 0.35, 0.5: 0.1}
TASTER_SDS = {0.0: 0.25, 0.4: 0.25, 0.8: 0.25, 1.3: 0.15, 2.0: 0.1}
"""Each size that is tried, with its prior probability."""
_CONSTANT_SD = 2.0
_MOST_BATCHES = 150
"""With more products than this, each is served so seldom that its batch is only more noise in each answer."""
_HOPELESS = 7
_DRAWS = 4000


class Quadratic(NamedTuple):
    """A log-likelihood of the reduced likings near `centre`: its `value`, `gradient` and `information` there."""

    centre: Floats
    value: float
    gradient: Floats
    information: Floats


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draws of the `basis`'s `coefficients` (draws, size), and of the tasters' `spreads` (draws,).

    `mean` (size,) and `root` (size, size) are their mean and a square root of their covariance. `tasted`
    (draws, alternatives) is the liking of what was served, batch and all. `surprises` (alternatives,) is how many
    standard errors each did better than the others foretell. Likings are in logits, and one is `unit` rating points.
    """

    basis: Basis
    mean: Floats
    root: Floats
    coefficients: Floats
    spreads: Floats
    tasted: Floats
    surprises: Floats
    unit: float = 1.0

    def liking(self, real: Floats) -> Floats:
        """The expected liking (...) of real products (..., columns), against the region's average product."""
        return self.unit * self.basis.at(self.basis.model.space.encode(real)) @ self.mean

    def margin(self, contrasts: Floats) -> Floats:
        """Half the 95 % interval (...) of `contrasts @ mean`, for any sums of the basis's values (..., size)."""
        return 1.96 * np.linalg.norm(contrasts @ self.root, axis=-1)


class LikingPrior:
    """The grid of priors for some tasted products and the model's constants.

    Their likings are `values` (alternatives, parameters) times the basis's coefficients and the batches' noise. Answers
    can show no more than the reduced likings, which are those in the orthonormal `axes` (alternatives, rank).
    """

    def __init__(self, basis: Basis, products: Floats) -> None:
        model, self.basis = basis.model, basis
        size, smooth = model.terms.polynomial, basis.of(products, model.terms.constants)
        batches = np.eye(len(smooth))[:, : len(products) if len(products) <= _MOST_BATCHES else 0]
        # In these parameters the priors have no correlations.
        self.mixing = np.eye(basis.size + batches.shape[1])
        self.mixing[:size, :size] = (model.moments.root @ weak_prior(model.moments).root)[:size, :size]
        self.values = np.hstack([smooth, batches])
        axes, sizes, _ = np.linalg.svd(self.values, full_matrices=False)
        self.axes = axes[:, sizes > 1e-7 * sizes[0]]
        self.reduced = self.axes.T @ self.values @ self.mixing
        parts = np.repeat(np.arange(4), [size, basis.m - size, basis.size - basis.m, batches.shape[1]])
        batch_sds = _BATCH_SDS if batches.size else {0.0: 1.0}
        grid = np.array(list(product(_POLYNOMIAL_SDS, [_CONSTANT_SD], _PROCESS_SDS, batch_sds, _DOMES)))
        self.log_weights = np.log(
            [
                _POLYNOMIAL_SDS[polynomial] * _PROCESS_SDS[process] * batch_sds[batch]
                for polynomial, _, process, batch, _ in grid
            ]
        )
        self.variances = np.square(grid[:, parts])
        self.means = np.outer(
            grid[:, 0] * grid[:, 4], np.linalg.solve(self.mixing, np.pad(_dome(model), (0, len(parts) - basis.m)))
        )
        self.even_batches = grid[:, 3] == grid[:, 3].min()
        kernels = np.array([(self.reduced * (parts == part)) @ self.reduced.T for part in range(4)])
        self.covariances = np.tensordot(np.square(grid[:: len(_DOMES), :4]), kernels, 1)

    def update(self, likelihood: Quadratic) -> tuple[Floats, Floats]:
        """For every prior, the log evidence (grid,) and the likelihood's gradient (grid, rank) at the mode."""
        gaps = self.means @ self.reduced.T - likelihood.centre
        slopes = likelihood.gradient - gaps @ likelihood.information
        # Priors that differ in their mean alone share these matrices.
        matrices = np.eye(gaps.shape[1]) + likelihood.information @ self.covariances
        solved = np.linalg.solve(matrices, slopes.reshape(len(matrices), len(_DOMES), -1).swapaxes(1, 2))
        shifts = (self.covariances @ solved).swapaxes(1, 2).reshape(slopes.shape)
        at_mean = likelihood.value + (gaps * (likelihood.gradient + slopes)).sum(axis=1) / 2
        occam = np.repeat(np.linalg.slogdet(matrices).logabsdet, len(_DOMES))
        return at_mean + ((slopes * shifts).sum(axis=1) - occam) / 2 + self.log_weights, solved.swapaxes(1, 2).reshape(
            slopes.shape
        )

    def covariance(self, index: int) -> Floats:
        """One prior's covariance (rank, rank) of the reduced likings."""
        return np.asarray(self.covariances[index // len(_DOMES)])

    def precision(self, index: int, likelihood: Quadratic) -> Floats:
        """(K + H⁻¹)⁻¹ (rank, rank), for one prior's covariance K and the likelihood's information H."""
        information = likelihood.information
        return np.linalg.solve(np.eye(len(information)) + information @ self.covariance(index), information)


def _dome(model: Model) -> Floats:
    """Whitened coefficients (m,) of a liking that falls away from the middle, with spread 1 if the model curves."""
    coded = model.space.sample(2000, np.random.default_rng(0))
    squares = np.square(model.standard_coordinates(coded)).sum(axis=1)
    return -model.nearest_polynomial(coded, squares) / max(squares.std(), 1e-3)


Likelihoods = Callable[[float, int, Floats], Quadratic]
"""Given the tasters' sd, one prior of the grid and a guess, the likelihood near the posterior's mode."""


def average_over(
    prior: LikingPrior,
    likelihoods: Likelihoods,
    sds: Mapping[float, float],
    unit: float = 1.0,
    progress: Progress | None = None,
) -> Posterior:
    """The posterior, averaged over the grid and over these sds of the tasters."""
    found = list(_over_spreads(prior, likelihoods, sds, progress or Progress()))
    evidence = np.array([each[2] for each in found])
    weights, rng = probabilities(evidence.ravel()).reshape(evidence.shape), np.random.default_rng(0)
    counts = largest_remainder(_DRAWS / 2 * weights.ravel(), _DRAWS // 2).astype(int).reshape(weights.shape)
    draws, spreads = [], []
    for row, (sd, likelihood, _, slopes) in enumerate(found):
        values, vectors = np.linalg.eigh(likelihood.information)
        noise_root = vectors * np.sqrt(values.clip(min=0))
        for index in np.flatnonzero(counts[row]).tolist():
            # Matheron's rule: a draw from the prior, moved as the answers would move it, is one from the posterior.
            count, variances = counts[row, index], prior.variances[index]
            own = rng.standard_normal((count, len(variances))) * np.sqrt(variances)
            pull = likelihood.information @ prior.reduced @ own.T + noise_root @ rng.standard_normal(
                (len(values), count)
            )
            matrix = np.eye(len(values)) + likelihood.information @ prior.covariance(index)
            own -= np.linalg.solve(matrix, pull).T @ prior.reduced * variances
            mode = prior.means[index] + slopes[index] @ prior.reduced * variances
            draws += [mode + own, mode - own]
            spreads += [sd] * (2 * count)
    parameters = np.vstack(draws) @ prior.mixing.T
    coefficients = parameters[:, : prior.basis.size]
    mean = coefficients.mean(axis=0)
    root = np.asarray(np.linalg.qr(coefficients - mean, mode="r")).T / np.sqrt(len(coefficients))
    row, index = divmod(int(np.where(prior.even_batches, evidence, -np.inf).argmax()), evidence.shape[1])
    variances = np.einsum("ar,ar->a", prior.axes @ prior.precision(int(index), found[row][1]), prior.axes)
    surprises = prior.axes @ found[row][3][index] / np.sqrt(variances.clip(min=1e-9))
    tasted = parameters[:: 1 + len(prior.values) // 500] @ prior.values.T
    return Posterior(prior.basis, mean, root, coefficients, np.array(spreads), tasted, surprises, unit)


def _over_spreads(
    prior: LikingPrior, likelihoods: Likelihoods, sds: Mapping[float, float], progress: Progress
) -> Iterator[tuple[float, Quadratic, Floats, Floats]]:
    """Each sd with its likelihood, evidence and gradients. The likelihood is expanded at the best prior's mode."""
    guess: Floats = np.zeros(prior.axes.shape[1])
    index, best = len(prior.means) // 2, -np.inf
    for step, (sd, probability) in enumerate(sds.items()):
        progress.report(step / len(sds), "Fitting the model")
        for _ in range(2 if step == 0 else 1):
            likelihood = likelihoods(sd, index, guess)
            evidence, slopes = prior.update(likelihood)
            guess, index = likelihood.centre, int(evidence.argmax())
        yield sd, likelihood, evidence + np.log(probability), slopes
        if evidence.max() < (best := max(best, evidence.max())) - _HOPELESS:
            return
