"""Steps that suit a study, and what to say of steps that do not."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.model.mixture_grid import MixtureGrid, fits
from mixchoice.model.piece import Piece
from mixchoice.model.region import Region
from mixchoice.model.steps import Steps, is_multiple, round_steps
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.spec import Spec
from mixchoice.text import listing, percent

Judge = Callable[[MixtureGrid], bool]
"""Whether a grid is fine enough for the model."""

_MOST_REFINEMENTS = 60
_FINEST_STEP = 1e-9
_COARSEST_PROPOSAL = 0.01
STEPS_IN_A_RANGE = 8


def proposed_steps(region: Region, coarsest: Floats | None = None) -> Steps:
    """Round steps that cost little efficiency: one for all if that suits all, or else one for each, and a balance.

    None is above the ingredient's `coarsest`, which is what the prior and the brief allow.
    """
    least, most = region.reach[:, region.free]
    # The balance gives way to all the others, so it is the one with the most room, and of those the largest.
    balance = int(np.lexsort((-most, (least - most).round(9), np.isin(region.free, region.switches)))[0])
    steps: list[float | None] = [None] * len(region.lower)
    for place, index in enumerate(region.free):
        if place != balance:
            room = min(region.scale * _room(piece, place, balance) for piece in region.pieces)
            allowed = np.inf if coarsest is None else coarsest[index]
            steps[index] = next(round_steps(min(room / STEPS_IN_A_RANGE, _COARSEST_PROPOSAL, allowed)))
    first, *others = set(filter(None, steps))
    if not others and fits(region, first):
        return Steps((first,) * len(steps))
    return Steps(tuple(steps), int(region.free[balance]))


def _room(piece: Piece, place: int, balance: int) -> float:
    """How far one ingredient can take the balance's place before it has crossed the piece, in pseudocomponents."""
    if not piece.moving[place]:
        return np.inf
    approach = np.abs(piece.normals[:, place] - piece.normals[:, balance])
    return 1 / float((approach / np.ptp(piece.vertices @ piece.normals.T, axis=0)).max())


def proposed_setting_step(variable: ProcessVariable, coarsest: float = np.inf) -> float:
    """A round step for a process variable that costs little efficiency. The prior allows none above `coarsest`."""
    span = variable.high - variable.low
    options = list(round_steps(min(span / 6, coarsest)))[:4]
    # A step should reach the top of the range, and its middle too unless it is fine enough to come close.
    fitting = (step for step in options if is_multiple(span if span > 8 * step else span / 2, step))
    return next(fitting, options[1])


def too_coarse(spec: Spec, region: Region, judge: Judge) -> InputError:
    """The error for steps that the judge has turned down. It names steps that work."""
    steps = Steps.of(spec)
    if steps.balance is None:
        return _one_step_too_coarse(spec, region, steps, judge)
    names = [each.name for each in spec.ingredients]
    if spec.lab.balance is None and steps.each[steps.balance]:
        widest = names[int(np.ptp(region.reach, axis=0).argmax())]
        return InputError(
            "The ingredients' steps leave too few recipes that add up to exactly 100 %. "
            f"Let {widest} make up the balance.",
            ("lab", "balance"),
        )
    working = _refined(region, steps, judge)
    if working is None:
        return InputError("The steps leave too few recipes within the bounds. Leave them out.", ("ingredients",))
    changed = [index for index, step in enumerate(working.each) if step != steps.each[index]]

    def stated(these: Steps) -> str:
        return listing(f"{percent(these.each[index] or 0, 7)} for {names[index]}" for index in changed)

    found = "too few recipes for this model" if len(MixtureGrid(region, steps).pool) else "no recipe"
    within = "within the bounds"
    if _balance_is_the_cause(region, steps, changed):
        within = f"in which the balance, {names[steps.balance]}, stays within its own bounds"
    cure = f"A step of {stated(working)} works." if len(changed) == 1 else f"Steps of {stated(working)} work."
    return InputError(f"Steps of {stated(steps)} leave {found} {within}. {cure}", ("ingredients", changed[0], "step"))


def _one_step_too_coarse(spec: Spec, region: Region, steps: Steps, judge: Judge) -> InputError:
    grid = MixtureGrid(region, steps)
    finer = (each for each in round_steps(grid.step) if judge(MixtureGrid(region, Steps((each,) * len(steps.each)))))
    working = next(finer, None)
    cause = "too few recipes for this model within the bounds that add"
    if not len(grid.pool):
        cause = "no recipe within the bounds that adds"
    cure = f"A step of {percent(working)} works." if working else "Leave the step out."
    own = [index for index, each in enumerate(spec.ingredients) if each.step]
    field = ("ingredients", own[0], "step") if own else ("lab", "proportion_step")
    return InputError(f"Steps of {percent(grid.step)} leave {cause} up to exactly 100 %. {cure}", field)


def _balance_is_the_cause(region: Region, steps: Steps, changed: list[int]) -> bool:
    """Whether one of the steps to be changed is too large for the balance's range, rather than for its own."""
    widths = np.ptp(region.reach, axis=0)
    return any(widths[steps.balance] < widths[index] * (1 - 1e-9) for index in changed)


def _refined(region: Region, steps: Steps, judge: Judge) -> Steps | None:
    """Steps that work and differ little: the coarsest is refined until they do, and needless changes are undone."""
    widths = np.ptp(region.reach, axis=0)
    # A step has to fit into the ingredient's own range, and into the balance's, which gives way to it.
    rooms = np.minimum(widths, widths[steps.balance])
    weighed = [index for index, step in enumerate(steps.each) if step and index != steps.balance]
    working = steps
    for _ in range(_MOST_REFINEMENTS):
        coarseness = {index: (working.each[index] or 0) / rooms[index] for index in weighed}
        coarsest = max(coarseness, key=coarseness.__getitem__)
        step = working.each[coarsest] or 0
        finer = next(each for each in islice(round_steps(step), 2) if each < step)
        if finer < _FINEST_STEP:
            return None
        working = working.changed(coarsest, finer)
        if judge(MixtureGrid(region, working)):
            break
    else:
        return None
    for index in weighed:
        undone = working.changed(index, steps.each[index] or 0)
        if undone not in (working, steps) and judge(MixtureGrid(region, undone)):
            working = undone
    return working
