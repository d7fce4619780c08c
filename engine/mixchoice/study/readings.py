"""Keeping the batches' readings in step with a study's measurements and their units."""

from collections.abc import Sequence

from mixchoice.study.brief import Measurement
from mixchoice.study.design import Design
from mixchoice.units import convert


def converted_reading(value: float, unit: str, wanted: str) -> float | None:
    """As `convert`, without the last digits that would keep a value from coming back as it was."""
    found = convert(value, unit, wanted)
    return found if found is None or found == value else float(f"{found:.12g}")


def with_readings_for(design: Design, old: Sequence[Measurement], new: Sequence[Measurement]) -> Design:
    """The design with its readings of the `old` measurements as readings of the `new`. Equal names are one thing.

    Readings that no measurement can take are set aside under their heading, such as "Hardness (g)". They come back
    with a measurement that has that heading, and so are never read in another unit.
    """
    if tuple(old) == tuple(new):
        return design
    was, now = ({each.name: each for each in measurements} for measurements in (old, new))
    by_heading = {each.heading: each.name for each in new}

    def restated(name: str, value: float) -> tuple[str, float]:
        if name not in was:
            return by_heading.get(name, name), value
        if name in now and (found := converted_reading(value, was[name].unit, now[name].unit)) is not None:
            return name, found
        return was[name].heading, value

    records = tuple(
        each.model_copy(update={"measured": dict(restated(*reading) for reading in each.measured.items())})
        if each.measured
        else each
        for each in design.as_made
    )
    return design.model_copy(update={"as_made": records})
