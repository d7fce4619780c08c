"""Simulated panels as curves, as a table and in words."""

from mixchoice.advice.panel_size import Power
from mixchoice.arrays import Floats
from mixchoice.text import counted, percent
from mixchoice_app.plots.figure import Axis
from mixchoice_app.plots.lines import LineFigure, ReferenceLine, Series

HEADINGS = ("Tasters", "Sets", "Gain reached", "If unlucky", "Error of liking", "If unlucky", "Margin of the lead")

_LUCKY, _UNLUCKY = 0.1, 0.9
_LEAST_FOR_GROUPS = 3


def gain_figure(power: Power, planned: int) -> LineFigure:
    mean, low, high = (100 * (1 - power.missed(quantile)) for quantile in (None, _UNLUCKY, _LUCKY))
    title = "How close the chosen recipe comes to the true best"
    return _figure(title, Axis("Share of the possible gain", unit=" %"), power, planned, mean, low, high)


def error_figure(power: Power, planned: int) -> LineFigure:
    median, low, high = (power.error(quantile) for quantile in (0.5, _LUCKY, _UNLUCKY))
    axis = Axis("Error of liking", limits=(0, 1.07 * min(high.max(), 2 * median.max()) or 1))
    return _figure("How far off the predicted liking is", axis, power, planned, median, low, high)


def power_rows(power: Power, sets_each: int) -> list[list[str]]:
    columns = (
        map(str, power.respondents),
        (str(size * sets_each) for size in power.respondents),
        (percent(1 - missed, 0) for missed in power.missed()),
        (percent(1 - missed, 0) for missed in power.missed(_UNLUCKY)),
        (f"{error:.2f}" for error in power.error()),
        (f"{error:.2f}" for error in power.error(_UNLUCKY)),
        (f"± {50 * width:.0f} in 100" for width in power.widths.mean(axis=0)),
    )
    return [list(row) for row in zip(*columns, strict=True)]


def verdict(power: Power, place: int) -> str:
    """What one of the sizes would give."""
    return (
        f"With {counted(power.respondents[place], 'taster')}, the recipe that you pick reaches on average "
        f"{percent(1 - power.missed()[place], 0)} of the gain from an average product to the true best. Predicted "
        f"liking is typically off by {power.error()[place]:.2f}, enough to mistake an even choice for "
        f"{(share := round(100 * power.mistaken_share()[place]))} : {100 - share}."
    )


def caveat(power: Power) -> str:
    """Whether the study's groups could be told apart, if it has any."""
    if power.groups_found is None or len(power.groups_found) < _LEAST_FOR_GROUPS:
        return ""
    rates = dict(zip(power.respondents, power.groups_found.mean(axis=0), strict=True))
    if enough := [size for size, rate in rates.items() if rate >= 0.8]:
        return f"With {counted(enough[0], 'taster')} or more, the groups are told apart at least four times in five."
    size = power.respondents[-1]
    return (
        f"Even with {counted(size, 'taster')}, only {percent(rates[size], 0)} of panels tell the groups apart. Give "
        "each taster more sets."
    )


def _figure(title: str, y: Axis, power: Power, planned: int, values: Floats, low: Floats, high: Floats) -> LineFigure:
    sizes = power.respondents
    series = Series(sizes, values, low=low, high=high, markers=True)
    return LineFigure(
        title, Axis("Tasters", log=True, ticks=sizes), y, [series], [ReferenceLine(planned, label="Planned")]
    )
