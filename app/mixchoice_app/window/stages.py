"""Where a study stands on its path, and what to do next."""

from collections.abc import Sequence
from enum import IntEnum
from typing import Literal, NamedTuple

from mixchoice.inference.record.record import has_data
from mixchoice.study.answers import AnswerCounts
from mixchoice.study.calendar import is_round_over
from mixchoice.study.study import Study
from mixchoice.text import counted


class Stage(IntEnum):
    DESCRIBE = 0
    DESIGN = 1
    PRINT = 2
    ANSWERS = 3
    BEST_RECIPE = 4

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize()


class Standing(NamedTuple):
    state: Literal["open", "done", "outdated"]
    words: str


class Step(NamedTuple):
    """`is_due` if this is the thing to do now, and not if the present stage has work left."""

    stage: Stage
    words: str
    is_due: bool


_SEARCHING = Standing("open", "Searching…")
_ACTIONS = {
    Stage.DESIGN: "find the design",
    Stage.PRINT: "print the kit",
    Stage.ANSWERS: "enter the answers",
    Stage.BEST_RECIPE: "see the best recipe",
}


def standings(study: Study, searching: bool = False) -> list[Standing]:
    """One for each stage."""
    design = study.design
    schedule = design.schedule if design else None
    outdated = design is not None and bool(study.changes_since(design)) and not is_round_over(study)
    respondents = schedule.respondents if schedule else ()
    answers = AnswerCounts.of(respondents)

    if searching:
        found = _SEARCHING
    elif design is None:
        found = Standing("open", "None yet")
    elif outdated:
        found = Standing("outdated", "Out of date")
    else:
        found = Standing("done", counted(len(design.products), "product"))

    if schedule is None or not schedule.in_use:
        printed = Standing("open", "Not printed")
    elif outdated:
        earlier = design is not None and study.is_of_earlier_round(design)
        printed = Standing("outdated", "For the last round" if earlier else "Before your edits")
    else:
        printed = Standing("done", counted(len(respondents), "sheet"))

    answered = Standing("open", "None yet")
    if answers.answered:
        answered = Standing("open" if answers.missing else "done", f"{answers.answered:,} of {answers.total:,}")
    alike = tuple(
        each
        for each in study.designs
        if {*each.spec.columns, *(study.formerly or ())} >= set(study.columns) >= set(each.spec.columns)
    )
    if has_data(study.model_copy(update={"designs": alike, "current_design": None})):
        best = Standing("open", "Ready to see")
    else:
        best = Standing("outdated", "Before your edits") if has_data(study) else Standing("open", "Needs answers")
    return [Standing("done", counted(len(study.ingredients), "ingredient")), found, printed, answered, best]


def first_open(standings: Sequence[Standing]) -> Stage:
    """The first stage that has work left."""
    return next(stage for stage in Stage if standings[stage].state != "done")


def next_step(standings: Sequence[Standing], current: Stage, round_is_over: bool = False) -> Step | None:
    """What the button at the end of the stage bar offers, if anything. A round that is over leads only to the next."""
    design = standings[Stage.DESIGN]
    if design == _SEARCHING and current != Stage.DESIGN:
        return Step(Stage.DESIGN, "Back to the search", False)
    if current > Stage.DESIGN and design.state == "open":
        return Step(Stage.DESIGN, f"First: {_ACTIONS[Stage.DESIGN]}", True)
    if current == Stage.BEST_RECIPE or (current == Stage.DESIGN and design.state == "open"):
        return None
    if round_is_over and current < Stage.ANSWERS:
        return Step(Stage.BEST_RECIPE, f"Next: {_ACTIONS[Stage.BEST_RECIPE]}", True)
    following = Stage(current + 1)
    action = _ACTIONS[following]
    if following == Stage.DESIGN and design.state != "open":
        action = "see the design" if design.state == "done" else "update the design"
    return Step(following, f"Next: {action}", standings[current].state == "done")
