"""The design of a round that confirms, which needs no search."""

import numpy as np

from mixchoice.errors import InputError
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec


def head_to_head(spec: Spec) -> Design:
    """Every taster gets each contender in a pair with the standard. Raises `InputError`."""
    contest, names = spec.confirm, [each.name for each in spec.benchmarks]
    assert contest is not None
    if contest.benchmark is not None and contest.benchmark not in names:
        raise InputError(
            f'The head-to-head is against "{contest.benchmark}", which is not a benchmark. Add it, or plan the round '
            "again.",
            ("confirm",),
        )
    pairs = np.array([spec.rows([each, contest.recipe or each]) for each in contest.products] * spec.panel.respondents)
    benchmarks = np.tile([-1, names.index(contest.benchmark) if contest.benchmark else -1], (len(pairs), 1))
    return Design.from_points(spec, pairs, "Head-to-head", "search", benchmarks)
