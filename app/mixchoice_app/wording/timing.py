"""How long a search will take, no more precisely than it is known."""

from contextlib import suppress
from typing import get_args

from mixchoice.errors import InputError
from mixchoice.search.estimate import estimate_seconds
from mixchoice.search.feasibility import check
from mixchoice.study.spec import Effort, Spec
from mixchoice.text import counted


def effort_times(spec: Spec) -> dict[str, str]:
    """How long each effort would take, in words. This is slow."""
    times = {}
    for effort in get_args(Effort):
        trial = spec.replace(search=spec.search.replace(effort=effort))
        times[effort] = "not for this study"
        with suppress(InputError):
            if effort == "paper":
                check(trial)
            times[effort] = f"about {duration(estimate_seconds(trial))}"
    return times


def duration(seconds: float) -> str:
    """A rounded span of time, such as "45 seconds" or "6 minutes"."""
    if seconds < 10:
        return counted(max(1, round(seconds)), "second")
    if seconds < 92:
        return counted(5 * round(seconds / 5), "second")
    return counted(round(seconds / 60), "minute") if seconds < 5400 else counted(round(seconds / 3600), "hour")


def seconds_left(estimate: float, elapsed: float, fraction: float) -> float:
    """Starts from the estimate of the whole, and trusts the pace so far more as the search goes on."""
    trust = min(1.0, 3 * fraction)
    paced = elapsed / fraction if fraction > 0 else 0.0
    return (1 - fraction) * (trust * paced + (1 - trust) * estimate)
