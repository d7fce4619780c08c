"""Every figure that is reported for a design, from draws that no search has seen."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.evaluation.fds import fds_curves
from mixchoice.model import logit
from mixchoice.model.earlier import earlier_sets
from mixchoice.model.model import Model, build_model
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Average, Criterion, Spec
from mixchoice.text import counted

_REPLICATES = 8
_REPORT_ENTROPY = 0x9E3779B97F4A7C15
"""A search's streams are children of its seed, and these are not, so no seed can give a search these draws."""
_TAIL_SHARE = 0.25
_LARGEST_CONDITION = 1e10


@dataclass(frozen=True)
class Score:
    """A criterion's value, and its Monte Carlo standard error."""

    value: float
    error: float


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A design's criteria on the paper's scale. I divided by `volume` is the average prediction variance.

    `covariance` (m, m) is the mean of M⁻¹ in the whitened basis, and the FDS curves are sorted variances.
    `tail_shares` gives, for each criterion, the share of its mean that comes from the worst 1 % of the draws.
    """

    terms: tuple[str, ...]
    figures: dict[tuple[Criterion, Average], Score]
    tail_shares: dict[Criterion, float]
    draws: int
    volume: float
    covariance: Floats
    fds: Floats
    fds_centred: Floats

    def figure(self, criterion: Criterion, average: Average = "mean") -> Score:
        return self.figures[criterion, average]

    def on_screen(self, criterion: Criterion, average: Average = "mean") -> Score:
        """The figure as the app shows it: D as it is, and I as the average prediction variance."""
        figure, scale = self.figure(criterion, average), 1 if criterion == "D" else self.volume
        return Score(figure.value / scale, figure.error / scale)

    def heavy_tailed(self, criterion: Criterion) -> bool:
        """Whether a few draws dominate the mean, so that the geometric average is the steadier guide."""
        return self.tail_shares[criterion] > _TAIL_SHARE

    def as_dict(self) -> dict[str, object]:
        """The figures under the keys of `mixchoice evaluate --json`."""
        named = {
            criterion.replace("-", "_") + ("_geometric" if average == "geometric" else ""): figure
            for (criterion, average), figure in self.figures.items()
        }
        return {
            "terms": list(self.terms),
            **{name: figure.value for name, figure in named.items()},
            "fds_median": float(np.median(self.fds)),
            "fds_median_centred": float(np.median(self.fds_centred)),
            "draws": self.draws,
            "monte_carlo_error": {name: figure.error for name, figure in named.items()},
            "heavy_tailed": [criterion for criterion in self.tail_shares if self.heavy_tailed(criterion)],
        }


def evaluate(spec: Spec, design: Design, draws: Floats | None = None, progress: Progress | None = None) -> Evaluation:
    """Score a design under a specification's model and prior, counting in the sets of earlier rounds.

    `draws` (draws, m) replaces the fixed draws from the prior. Raises `InputError` if the design is singular.
    """
    if design.spec.columns != spec.columns:
        raise InputError(
            "The design was made for other ingredients or process variables than the study now has. "
            "Search for a new design, or undo that change.",
            ("designs",),
        )
    model = build_model(spec)
    moments, m = model.moments, model.terms.m
    members, counts = design.distinct_sets()
    expansions = moments.whiten(model.expand_real(np.array(design.products)))
    sets = [(expansions[members], counts.astype(float)), *earlier_sets(spec, model)]
    _check_rank(sets, m)
    # Independent scramblings give an honest error. Given draws are taken to be independent of each other.
    replicates = _REPLICATES if draws is None else len(draws)
    draws = _report_draws(model) if draws is None else _checked(draws, m)

    values = np.empty((3, len(draws)))
    covariance = np.zeros((m, m))
    for chunk, inverses, log_determinants in _inverses(sets, draws @ moments.root.T, progress or Progress()):
        centred = np.einsum("rii->r", inverses)
        plain = centred + inverses @ moments.whitened_mean @ moments.whitened_mean
        d_values = np.exp(-(log_determinants + moments.log_determinant) / m)
        values[:, chunk] = d_values, moments.volume * plain, moments.volume * centred
        covariance += inverses.sum(axis=0) / len(draws)

    figures: dict[tuple[Criterion, Average], Score] = {}
    tail_shares: dict[Criterion, float] = {}
    criteria: tuple[Criterion, ...] = ("D", "I", "I-centred")
    for criterion, row in zip(criteria, values, strict=True):
        figures[criterion, "mean"] = _mean(row, replicates)
        logarithm = _mean(np.log(row), replicates)
        figures[criterion, "geometric"] = Score(value := float(np.exp(logarithm.value)), value * logarithm.error)
        tail_shares[criterion] = float(np.sort(row)[len(row) - len(row) // 100 :].sum() / row.sum())
    return Evaluation(
        model.terms.names, figures, tail_shares, len(draws), moments.volume, covariance, *fds_curves(model, covariance)
    )


def _report_draws(model: Model) -> Floats:
    """Fewer draws for more parameters, whose criteria vary less from draw to draw and cost far more."""
    m = model.terms.m
    count = 65536 if m <= 12 else 32768 if m <= 24 else 16384 if m <= 48 else 4096
    if model.prior.is_point:
        return model.prior.mean[None]
    seeds = (np.random.SeedSequence([_REPORT_ENTROPY, index]) for index in range(_REPLICATES))
    return np.vstack([model.prior.draws(count // _REPLICATES, seed) for seed in seeds])


def _checked(draws: Floats, m: int) -> Floats:
    draws = np.asarray(draws, float)
    if draws.ndim != 2 or draws.shape[1] != m or not len(draws) or not np.isfinite(draws).all():
        raise InputError(f"The draws must be one or more rows of {m} numbers, one for each term. Correct them.")
    return draws


def _check_rank(sets: list[tuple[Floats, Floats]], m: int) -> None:
    if (rank := logit.rank(each for each, _ in sets)) < m:
        raise InputError(
            f"The design is singular: it can estimate only {rank} of the model's {counted(m, 'parameter')}. "
            "Add sets with other recipes and settings, or choose a simpler model.",
            ("designs",),
        )


def _inverses(
    sets: list[tuple[Floats, Floats]], draws: Floats, progress: Progress
) -> Iterator[tuple[slice, Floats, Floats]]:
    """Chunks of the draws, each with M⁻¹ (draws, m, m) and log det M (draws,)."""
    m = draws.shape[1]
    size = int(np.clip(2**20 // m**2, 512, 2048))
    for start in range(0, len(draws), size):
        progress.report(start / len(draws), "Scoring the design")
        chunk = slice(start, start + size)
        information = np.sum([logit.information(each, draws[chunk], counts) for each, counts in sets], axis=0)
        with np.errstate(all="ignore"):
            factor = logit.inverse_factor(np.ascontiguousarray(information.transpose(1, 2, 0)))
            inverses, log_determinants = logit.gram(factor), -2 * np.log(np.einsum("iir->ri", factor)).sum(axis=1)
            traces = np.einsum("rii->r", inverses)
            shaky = ~((traces * np.einsum("rii->r", information) < _LARGEST_CONDITION) & (traces < 1e100))
        if shaky.any():
            inverses[shaky], log_determinants[shaky] = _careful_inverses(sets, draws[chunk][shaky])
        yield chunk, inverses, log_determinants


def _careful_inverses(sets: list[tuple[Floats, Floats]], draws: Floats) -> tuple[Floats, Floats]:
    """The same where some choices are so one-sided that forming M would round their information away.

    A QR factorisation of the weighted contrasts, largest first, keeps it. Weights are held above 10⁻¹⁰⁰, so that a
    hopeless design gets a huge figure rather than none.
    """
    m = draws.shape[1]
    contrasts = np.vstack([logit.differences(each).reshape(-1, m) for each, _ in sets])
    triangles = []
    for part in np.array_split(draws, min(len(draws), len(draws) * contrasts.size // 2**23 + 1)):
        weights = np.vstack(
            [(logit.pair_weights(each, part) * n[:, None, None]).reshape(-1, len(part)) for each, n in sets]
        )
        scales = np.sqrt(np.maximum(weights.T, 1e-100))
        order = np.argsort(-scales * np.linalg.norm(contrasts, axis=1), axis=1)
        triangles.append(np.linalg.qr(np.take_along_axis(scales, order, 1)[:, :, None] * contrasts[order], mode="r"))
    triangle = np.concatenate(triangles)
    pivots = np.einsum("rii->ri", triangle)
    pivots[np.abs(pivots) < 1e-60] = 1e-60
    roots = np.linalg.inv(triangle).clip(-1e100, 1e100)
    return roots @ roots.transpose(0, 2, 1), 2 * np.log(np.abs(pivots)).sum(axis=1)


def _mean(values: Floats, replicates: int) -> Score:
    if len(values) == 1:
        return Score(float(values[0]), 0.0)
    means = values.reshape(replicates, -1).mean(axis=1)
    scale = np.abs(means).max() or 1.0
    return Score(float(means.mean()), float(scale * (means / scale).std(ddof=1) / np.sqrt(replicates)))
