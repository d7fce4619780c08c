"""The planner of a round that confirms, which needs no search."""

from collections.abc import Sequence
from math import ceil

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.design.caps import caps_of
from mixchoice.design.interface import Planner, Supervision
from mixchoice.errors import InputError
from mixchoice.study.design import Design
from mixchoice.study.lab import Lab, share_evenly
from mixchoice.study.rounds import Opponent
from mixchoice.study.spec import Description, Spec
from mixchoice.text import counted


class HeadToHeadPlanner(Planner):
    def takes(self, spec: Spec) -> bool:
        return spec.confirm is not None

    def check(self, spec: Spec) -> None:
        contest, tasters = spec.confirm, spec.panel.respondents
        assert contest is not None
        for each in contest.opponents:
            if each.benchmark not in (None, *spec.without_recipe):
                raise InputError(
                    f'The head-to-head is against "{each.benchmark}", which is not a benchmark. Add it, or plan the '
                    "round again.",
                    ("confirm",),
                )
        if tasters < contest.batches:
            raise InputError(
                f"With {counted(tasters, 'taster')}, some of the {contest.batches} batches would go untasted. "
                "Use fewer batches, or more tasters.",
                ("panel", "respondents"),
            )
        check_kitchen(spec, spec.rows(contest.products), [_row(spec, each) for each in contest.opponents])

    def plan(self, spec: Spec, supervision: Supervision) -> Design:
        """Each taster's pairs all come from one cooking, and each is of a contender and an opponent."""
        self.check(spec)
        contest, panel = spec.confirm, spec.panel
        assert contest is not None
        cookings, picks = deal_pairs(
            panel.respondents, panel.sets_each, contest.batches, len(contest.products), len(contest.opponents)
        )
        tasters, contenders, opponents = np.repeat(np.argwhere(picks), picks[picks > 0], axis=0).T
        pairs = spec.rows(contest.products)[contenders, None].repeat(2, axis=1)
        benchmarks = np.full((len(pairs), 2), -1)
        for index, each in enumerate(contest.opponents):
            if each.benchmark is None:
                pairs[opponents == index, 1] = _row(spec, each)
            else:
                benchmarks[opponents == index, 1] = spec.without_recipe.index(each.benchmark)
        design = Design.from_points(spec, pairs, "Head-to-head", "search", benchmarks, tasters, cookings[tasters])
        if contest.batches == 1:
            return design
        return design.replace(days=_days(spec.lab, contest.batches, len(design.products)))

    def method(self, design: Design) -> str:
        return "It was a head-to-head, in which every pair set a contender against a standard."


def deal_pairs(tasters: int, pairs_each: int, batches: int, contenders: int, opponents: int) -> tuple[Ints, Ints]:
    """Each taster's cooking (tasters,), and how often they get each pair (tasters, contenders, opponents).

    The pairs take turns, so that each comes as often as any other for every taster and in every cooking.
    """
    cookings = np.repeat(np.arange(batches), share_evenly(tasters, batches))
    turns = np.arange(tasters * pairs_each)
    picks = np.zeros((tasters, contenders, opponents), int)
    np.add.at(picks, (turns // pairs_each, turns % contenders, turns // contenders % opponents), 1)
    return cookings, picks


def check_kitchen(spec: Description, contenders: Floats, opponents: Sequence[Floats | None]) -> None:
    """Raises `InputError` unless the caps allow these real products (products, columns) to be tasted on one day.

    Each of the `opponents` is a real product (columns,), or None for a benchmark.
    """
    made = np.vstack([contenders, *(each for each in opponents if each is not None)])
    for cap in caps_of(spec):
        needed = len(contenders) * len(opponents) if cap.counts == "sets" else cap.needed_for(spec, made)
        if needed > cap.most:
            cure = "Raise the cap, or choose fewer contenders." if len(contenders) > 1 else "Raise the cap."
            raise cap.too_low(f"for a head-to-head with {counted(len(contenders), 'contender')}", needed, cure)


def _row(spec: Spec, opponent: Opponent) -> Floats | None:
    return None if opponent.recipe is None else spec.rows([opponent.recipe])[0]


def _days(lab: Lab, cookings: int, products: int) -> list[int]:
    """The day of each cooking. They are spread over the lab's days, or over more if the kitchen needs more."""
    cookings_a_day = cookings if lab.products_per_day is None else lab.products_per_day // products
    days = min(max(lab.days, ceil(cookings / cookings_a_day)), cookings)
    return [day for day, count in enumerate(share_evenly(cookings, days)) for _ in range(count)]
