"""The planner of a round that confirms, which needs no search."""

from math import ceil

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.caps import caps_of
from mixchoice.design.interface import Planner, Supervision
from mixchoice.errors import InputError
from mixchoice.study.design import Design
from mixchoice.study.lab import Lab, share_evenly
from mixchoice.study.spec import Description, Spec
from mixchoice.text import counted


class HeadToHeadPlanner(Planner):
    def takes(self, spec: Spec) -> bool:
        return spec.confirm is not None

    def check(self, spec: Spec) -> None:
        contest, tasters = spec.confirm, spec.panel.respondents
        assert contest is not None
        if contest.benchmark is not None and contest.benchmark not in [each.name for each in spec.benchmarks]:
            raise InputError(
                f'The head-to-head is against "{contest.benchmark}", which is not a benchmark. Add it, or plan the '
                "round again.",
                ("confirm",),
            )
        if tasters < contest.batches:
            raise InputError(
                f"With {counted(tasters, 'taster')}, some of the {contest.batches} batches would go untasted. "
                "Use fewer batches, or more tasters.",
                ("panel", "respondents"),
            )
        standards = [contest.recipe] if contest.recipe else []
        check_kitchen(spec, spec.rows(contest.products), spec.rows(standards))

    def plan(self, spec: Spec, supervision: Supervision) -> Design:
        """Every taster gets each contender in a pair with the standard."""
        self.check(spec)
        contest, tasters = spec.confirm, spec.panel.respondents
        assert contest is not None
        pairs = np.array([spec.rows([each, contest.recipe or each]) for each in contest.products] * tasters)
        benchmarks = np.full((len(pairs), 2), -1)
        if contest.benchmark:
            benchmarks[:, 1] = [each.name for each in spec.benchmarks].index(contest.benchmark)
        cooking_of_taster = np.repeat(np.arange(contest.batches), share_evenly(tasters, contest.batches))
        cookings = cooking_of_taster.repeat(len(contest.products))
        design = Design.from_points(spec, pairs, "Head-to-head", "search", benchmarks, cookings=cookings)
        if contest.batches == 1:
            return design
        return design.replace(days=_days(spec.lab, contest.batches, len(design.products)))

    def method(self, design: Design) -> str:
        return "It was a head-to-head, in which every taster compared each contender with one standard."


def check_kitchen(spec: Description, contenders: Floats, standards: Floats) -> None:
    """Raises `InputError` unless the caps allow these real products (products, columns) to be tasted on one day.

    The `standards` are those that have to be made.
    """
    for cap in caps_of(spec):
        needed = len(contenders) if cap.counts == "sets" else cap.needed_for(spec, np.vstack([contenders, standards]))
        if needed > cap.most:
            cure = "Raise the cap, or choose fewer contenders." if len(contenders) > 1 else "Raise the cap."
            raise cap.too_low(f"for a head-to-head with {counted(len(contenders), 'contender')}", needed, cure)


def _days(lab: Lab, cookings: int, products: int) -> list[int]:
    """The day of each cooking. They are spread over the lab's days, or over more if the kitchen needs more."""
    cookings_a_day = cookings if lab.products_per_day is None else lab.products_per_day // products
    days = min(max(lab.days, ceil(cookings / cookings_a_day)), cookings)
    return [day for day, count in enumerate(share_evenly(cookings, days)) for _ in range(count)]
