"""How precisely a design predicts: its FDS curve, and its map of prediction variance."""

from collections.abc import Sequence

import numpy as np

from mixchoice.advice.designs_by_kappa import KappaDesign
from mixchoice.arrays import Floats
from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.text import number
from mixchoice_app.plots.figure import Axis, KeyEntry
from mixchoice_app.plots.lines import LineFigure, ReferenceLine, Series
from mixchoice_app.plots.slices import Surface
from mixchoice_app.plots.ticks import figure_text

_FRACTIONS = np.linspace(0, 1, 201)
_SHARE_AXIS = Axis("Fraction of design space (%)", (0, 100), ticks=(0, 25, 50, 75, 100))
_HOW_TO_READ = "Lower and flatter is better."
_FRESH_DRAWS = "The paper's curves look lower, as they are on the draws that it searched on."
_LOG_FROM_RATIO = 4
"""A logarithmic scale is used once the curves' medians differ by this factor, or a curve's top by its cube."""


def variance_label(centred: bool) -> str:
    return "Prediction variance, centred" if centred else "Prediction variance"


def _curve(evaluation: Evaluation, centred: bool) -> Floats:
    return np.quantile(evaluation.fds_centred if centred else evaluation.fds, _FRACTIONS)


def fds_figure(designs: Sequence[tuple[str, Evaluation]], centred: bool) -> LineFigure:
    """The named designs' curves, overlaid, each with its median marked."""
    curves = [_curve(each, centred) for _, each in designs]
    medians = [float(curve[len(curve) // 2]) for curve in curves]
    top = max(curve[-1] for curve in curves)
    log = max(medians) > _LOG_FROM_RATIO * min(medians) or top > _LOG_FROM_RATIO**3 * min(medians)
    # The paper's variance falls to zero at one corner, which would stretch a logarithmic scale without end.
    limits = (min(curve[2] for curve in curves) / 1.2, 1.2 * top) if log else (0, 1.04 * top)
    series = [
        Series(100 * _FRACTIONS, curve, name if len(designs) > 1 else "", dashed=index % 2 == 1)
        for index, ((name, _), curve) in enumerate(zip(designs, curves, strict=True))
    ]
    figure = LineFigure(
        "Fraction of design space (FDS)",
        _SHARE_AXIS,
        Axis(variance_label(centred), limits, log),
        series,
        [ReferenceLine(50, median, colour=index) for index, median in enumerate(medians)],
        hint=_HOW_TO_READ if centred else f"{_HOW_TO_READ} {_FRESH_DRAWS}",
    )
    figure.key = [
        KeyEntry(
            f"{each.name}, median {figure_text(median)}" if each.name else f"Median {figure_text(median)}",
            index,
            "dashed" if each.dashed else "line",
        )
        for index, (each, median) in enumerate(zip(series, medians, strict=True))
    ]
    return figure


def kappa_figure(designs: Sequence[KappaDesign], centred: bool) -> LineFigure:
    """A colour for each κ, with the D-optimal design dashed."""
    kappas = sorted({each.kappa for each in designs})
    series = [
        Series(
            100 * _FRACTIONS,
            _curve(each.evaluation, centred),
            each.caption,
            dashed=each.is_d_optimal,
            colour=kappas.index(each.kappa),
        )
        for each in designs
    ]
    limits = min(each.y[2] for each in series) / 1.2, 1.2 * max(each.y[-1] for each in series)
    variance = Axis(variance_label(centred), limits, log=True)
    figure = LineFigure("Fraction of design space (FDS), by κ", _SHARE_AXIS, variance, series, hint=_HOW_TO_READ)
    kinds = {each.kind: each.is_d_optimal for each in designs}
    figure.key = [
        *(KeyEntry(f"κ = {number(kappa)}", colour) for colour, kappa in enumerate(kappas)),
        *(KeyEntry(kind, None, "dashed" if dashed else "line") for kind, dashed in kinds.items()),
    ]
    return figure


def variance_surface(evaluation: Evaluation, centred: bool) -> Surface:
    variance = evaluation.variance
    return Surface(
        "Map of prediction variance", variance_label(centred), lambda real: variance(real, centred), log=True
    )
