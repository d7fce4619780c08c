"""Penalty analysis: how much worse a cup fares with those who find too little or too much in it."""

from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.inference.attributes.model import taster_numbers
from mixchoice.inference.record.cups import Cup
from mixchoice.inference.record.record import Record
from mixchoice.study.cup_answers import JUST_RIGHT
from mixchoice.study.questions.attribute import AttributeQuestion
from mixchoice.study.questions.liking import Liking

_FEWEST_CUPS = 8


class Penalty(NamedTuple):
    """The mean of the cups that were `off` on one side, and of those that were `just_right`.

    They are `in_points` of a score or rating, or else the share of their sets that the cups won. `margin` is half the
    95 % interval of the difference.
    """

    off: float
    just_right: float
    margin: float
    in_points: bool

    @property
    def drop(self) -> float:
        return self.just_right - self.off


def penalties(record: Record, question: AttributeQuestion) -> tuple[Penalty | None, Penalty | None]:
    """Those of too little and of too much, over all products. A side with too few cups has none."""
    cups, outcomes, in_points = _outcomes(record, question)
    sides = np.sign(np.array([cup.said[question] for cup in cups], int) - JUST_RIGHT)
    tasters = taster_numbers(cups)

    def penalty(side: int) -> Penalty | None:
        off, right = sides == side, sides == 0
        if min(off.sum(), right.sum()) < _FEWEST_CUPS:
            return None
        errors = _errors(outcomes, right, tasters) - _errors(outcomes, off, tasters)
        margin = 1.96 * float(np.linalg.norm(errors))
        return Penalty(float(outcomes[off].mean()), float(outcomes[right].mean()), margin, in_points)

    return penalty(-1), penalty(1)


def _outcomes(record: Record, question: AttributeQuestion) -> tuple[list[Cup], Floats, bool]:
    """The cups with a score, a rating or a choice, whichever most have; those outcomes; and whether they are points."""
    cups = record.cups_with(question)
    scored = [(cup, float(cup.said[Liking()])) for cup in cups if Liking() in cup.said]
    rated = [(cup, cup.rating) for cup in cups if cup.rating is not None]
    compared = []
    for answer in record.answers:
        compared += [(cup, cup.chosen / answer.weight) for cup in answer.cups if question in cup.said]
    # A score tells more than a choice does, so a few that were left blank do not turn the scales.
    found = max(scored, rated, key=len)
    in_points = 2 * len(found) > len(compared)
    if not in_points:
        found = compared
    return [cup for cup, _ in found], np.array([outcome for _, outcome in found]), in_points


def _errors(outcomes: Floats, among: Bools, tasters: Ints) -> Floats:
    """Each taster's part (tasters,) in the error of the mean of some outcomes. One taster's answers go together."""
    return np.bincount(tasters, among * (outcomes - outcomes[among].mean())) / among.sum()
