"""Every figure that is reported for a design, from draws that no search has seen."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.earlier_sets import earlier_hands
from mixchoice.design.evaluation.fds import fds_points, prediction_variance
from mixchoice.design.evaluation.inverses import (
    MOST_DRAWS,
    Chunks,
    affordable,
    alike_inverses,
    panel_inverses,
    stratified,
)
from mixchoice.errors import InputError
from mixchoice.model import logit
from mixchoice.model.dealing import dealt_sets
from mixchoice.model.hands import Hands
from mixchoice.model.model import Model, build_model
from mixchoice.model.task import task_of
from mixchoice.model.tasters import Tasters
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Average, Criterion, Spec
from mixchoice.text import counted

_REPLICATES = 8
_REPORT_ENTROPY = 0x9E3779B97F4A7C15
"""A search's streams are children of its seed, and these are not, so no seed can give a search these draws."""
_TAIL_SHARE = 0.25
_DRAWS = (12, 65536), (24, 32768), (48, 16384)
"""Up to so many parameters, so many draws."""


@dataclass(frozen=True)
class CriterionValue:
    """A criterion's value, and its Monte Carlo standard error."""

    value: float
    error: float


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A design's criteria on the paper's scale. I divided by `volume` is the average prediction variance.

    `variance` is the prediction variance (...) of real products (..., columns), centred or not, and the FDS curves are
    sorted variances. `tail_shares` gives, for each criterion, the share of its mean that comes from the worst 1 % of
    the draws. Figures from the posterior's variance have `doubt_before`, the `best` criterion without the design.
    """

    terms: tuple[str, ...]
    figures: dict[tuple[Criterion, Average], CriterionValue]
    tail_shares: dict[Criterion, float]
    draws: int
    volume: float
    variance: Callable[[Floats, bool], Floats]
    fds: Floats
    fds_centred: Floats
    doubt_before: float | None = None

    @property
    def of_posterior(self) -> bool:
        return self.doubt_before is not None

    @property
    def criteria(self) -> tuple[Criterion, ...]:
        """Those that are worth showing, the most telling first."""
        return ("best", "I-centred") if self.of_posterior else ("I-centred", "D", "I")

    def figure(self, criterion: Criterion, average: Average = "mean") -> CriterionValue:
        return self.figures[criterion, average]

    def on_screen(self, criterion: Criterion, average: Average = "mean") -> CriterionValue:
        """The figure as the app shows it: D as it is, and I as the average prediction variance."""
        figure, scale = self.figure(criterion, average), 1 if criterion == "D" else self.volume
        return CriterionValue(figure.value / scale, figure.error / scale)

    def heavy_tailed(self, criterion: Criterion) -> bool:
        """Whether a few draws dominate the mean, so that the geometric mean is the steadier guide."""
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
    check_readable(spec, design)
    model = build_model(spec)
    moments, m = model.moments, model.terms.m
    panel = [design_hands(spec, model, design), *earlier_hands(spec, model)]
    _check_rank([sheets.apart()[0] for sheets in panel], m)
    count, chunks = _chunks(spec, model, panel, None if draws is None else _checked(draws, model))
    # Independent scramblings give an honest error. Given draws are taken to be independent of each other.
    replicates = min(_REPLICATES, count) if draws is None else count
    values, covariance = np.empty((3, 0)), np.zeros((m, m))
    for inverses, log_determinants in chunks:
        (progress or Progress()).report(values.shape[1] / count, "Scoring the design")
        centred = np.einsum("rii->ri", inverses) @ moments.weights
        plain = centred + inverses @ moments.whitened_mean @ moments.whitened_mean
        d_values = np.exp(-(log_determinants + moments.log_determinant) / m)
        values = np.hstack([values, [d_values, moments.volume * plain, moments.volume * centred]])
        covariance += inverses.sum(axis=0) / count
    figures: dict[tuple[Criterion, Average], CriterionValue] = {}
    tail_shares: dict[Criterion, float] = {}
    criteria: tuple[Criterion, ...] = ("D", "I", "I-centred")
    for criterion, row in zip(criteria, values, strict=True):
        figures[criterion, "mean"] = _mean(row, replicates)
        logarithm = _mean(np.log(row), replicates)
        figures[criterion, "geometric"] = CriterionValue(
            value := float(np.exp(logarithm.value)), value * logarithm.error
        )
        tail_shares[criterion] = float(np.sort(row)[len(row) - len(row) // 100 :].sum() / row.sum())
    variance = partial(prediction_variance, model, covariance)
    region = model.space.decode(fds_points(model))
    fds, fds_centred = np.sort(variance(region, False)), np.sort(variance(region, True))
    return Evaluation(model.terms.names, figures, tail_shares, count, moments.volume, variance, fds, fds_centred)


def check_readable(spec: Spec, design: Design) -> None:
    """Raises `InputError` unless the design's products mean the same under this specification."""
    if not spec.can_read(design.spec):
        raise InputError(
            "The design was made for other ingredients or process variables than the study now has. "
            "Search for a new design, or undo that change.",
            ("designs",),
        )


def design_hands(spec: Spec, model: Model, design: Design) -> Hands:
    """The design's different sheets. Where tasters are alike, each set is a sheet by itself."""
    hands = dealt_sets(design, spec.panel.sets_each) if spec.tastes else np.array(design.sets)[:, None]
    distinct, copies = np.unique(np.sort(hands, axis=2), axis=0, return_counts=True)
    return Hands(model.offered(design, distinct), copies.astype(float), task_of(spec))


def _chunks(spec: Spec, model: Model, panel: list[Hands], given: Floats | None) -> tuple[int, Chunks]:
    """The number of draws, and their inverses."""
    whiten = model.moments.root.T
    seeds = [np.random.SeedSequence([_REPORT_ENTROPY, each]) for each in range(_REPLICATES)]
    if spec.tastes is None:
        # More parameters get fewer draws: their criteria vary less from draw to draw, and cost far more.
        count = next((count for most, count in _DRAWS if model.terms.m <= most), 4096) // _REPLICATES
        count //= 4 if panel[0].task.ranked and panel[0].expansions.shape[2] > 4 else 1
        seeds = seeds[:1] if model.prior.is_point else seeds
        draws = np.vstack([model.prior.draws(count, seed) for seed in seeds]) if given is None else given
        return len(draws), alike_inverses(panel, draws @ whiten)
    tasters = Tasters(model)
    count, most = affordable(tasters, panel)
    if given is not None:
        draws = (given @ whiten)[:, None]
    elif tasters.spread is None or tasters.is_point:
        draws = np.vstack([tasters.draws(count // _REPLICATES, seed) for seed in seeds])
    else:
        many = np.vstack([tasters.draws(MOST_DRAWS // _REPLICATES, seed) for seed in seeds])
        draws = stratified(many, panel, count, _REPLICATES)
    return len(draws), panel_inverses(tasters, panel, draws, most)


def _checked(draws: Floats, model: Model) -> Floats:
    draws, m = np.asarray(draws, float), model.terms.m
    if model.groups:
        raise InputError(
            "Each group has a prior of its own, so one table of draws cannot stand for them. Leave it out."
        )
    if draws.ndim != 2 or draws.shape[1] != m or not len(draws) or not np.isfinite(draws).all():
        raise InputError(f"The draws must be one or more rows of {m} numbers, one for each term. Correct them.")
    return draws


def _check_rank(sets: list[Floats], m: int) -> None:
    if (rank := logit.rank(sets)) < m:
        raise InputError(
            f"The design is singular: it can estimate only {rank} of the model's {counted(m, 'parameter')}. "
            "Add sets with other recipes and settings, or choose a simpler model.",
            ("designs",),
        )


def _mean(values: Floats, replicates: int) -> CriterionValue:
    if len(values) == 1:
        return CriterionValue(float(values[0]), 0.0)
    means = values.reshape(replicates, -1).mean(axis=1)
    scale = np.abs(means).max() or 1.0
    return CriterionValue(float(means.mean()), float(scale * (means / scale).std(ddof=1) / np.sqrt(replicates)))
