"""How long a search would take with each effort."""

from contextlib import suppress
from typing import get_args

from mixchoice.errors import InputError
from mixchoice.search.estimate import estimate_seconds
from mixchoice.search.feasibility import check
from mixchoice.study.spec import Effort, Spec


def effort_seconds(spec: Spec) -> dict[str, float | None]:
    """The seconds for each effort, or None for one that cannot serve this study. This is slow."""
    seconds: dict[str, float | None] = dict.fromkeys(get_args(Effort))
    for effort in seconds:
        trial = spec.replace(search=spec.search.replace(effort=effort))
        with suppress(InputError):
            if effort == "paper":
                check(trial)
            seconds[effort] = estimate_seconds(trial)
    return seconds
