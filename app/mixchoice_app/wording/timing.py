"""How long a search will take, no more precisely than it is known."""

from collections.abc import Mapping

from mixchoice.text import counted


def effort_times(seconds: Mapping[str, float | None]) -> dict[str, str]:
    """How long each effort would take, in words."""
    return {
        effort: "not for this study" if each is None else f"about {duration(each)}" for effort, each in seconds.items()
    }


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
