"""The design of a round that confirms, which needs no search."""

from math import ceil

import numpy as np

from mixchoice.errors import InputError
from mixchoice.study.design import Design
from mixchoice.study.lab import Lab, share_evenly
from mixchoice.study.spec import Spec
from mixchoice.text import counted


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
    tasters = spec.panel.respondents
    if tasters < contest.batches:
        raise InputError(
            f"With {counted(tasters, 'taster')}, some of the {contest.batches} batches would go untasted. "
            "Use fewer batches, or more tasters.",
            ("panel", "respondents"),
        )
    pairs = np.array([spec.rows([each, contest.recipe or each]) for each in contest.products] * tasters)
    benchmarks = np.tile([-1, names.index(contest.benchmark) if contest.benchmark else -1], (len(pairs), 1))
    cookings = np.repeat(np.arange(contest.batches), share_evenly(tasters, contest.batches)).repeat(
        len(contest.products)
    )
    design = Design.from_points(spec, pairs, "Head-to-head", "search", benchmarks, cookings=cookings)
    return (
        design.replace(days=_days(spec.lab, contest.batches, len(design.products))) if contest.batches > 1 else design
    )


def _days(lab: Lab, cookings: int, products: int) -> list[int]:
    """The day of each cooking. They are spread over the lab's days, or over more if the kitchen needs more."""
    cookings_a_day = cookings if lab.products_per_day is None else max(lab.products_per_day // products, 1)
    days = min(max(lab.days, ceil(cookings / cookings_a_day)), cookings)
    return [day for day, count in enumerate(share_evenly(cookings, days)) for _ in range(count)]
