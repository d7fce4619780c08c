"""How long a search would take with each effort."""

from contextlib import suppress
from typing import get_args

from mixchoice.design.planner import check_design, design_seconds
from mixchoice.errors import InputError
from mixchoice.study.spec import Effort, Spec


def effort_seconds(spec: Spec) -> dict[str, float | None]:
    """The seconds for each effort, or None for one that cannot serve this study. This is slow."""
    seconds: dict[str, float | None] = dict.fromkeys(get_args(Effort))
    for effort in seconds:
        trial = spec.replace(search=spec.search.replace(effort=effort))
        with suppress(InputError):
            if effort == "paper":
                check_design(trial)
            seconds[effort] = design_seconds(trial)
    return seconds
