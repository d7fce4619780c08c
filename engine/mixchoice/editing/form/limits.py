"""Lifting every step and cap of a draft at once."""

from collections.abc import Callable

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.reading import CAP_NAMES


def lift_limits(draft: Draft) -> Callable[[], None]:
    """Take off every step and cap, typed or proposed. Returns what puts them back as they were."""
    before = draft.snapshot()
    lab_keys = ("proportion_step", *CAP_NAMES)
    rows = [*zip(draft.ingredients, before.ingredients, strict=True)]
    variables = [*zip(draft.variables, before.variables, strict=True)]

    draft.lab.update(dict.fromkeys(lab_keys, ""))
    draft.balance = None
    for row in draft.ingredients:
        row.step = None
    for variable in draft.variables:
        variable.max_levels = ""
        if variable.spacing == "step":
            variable.spacing = "any"

    def put_back() -> None:
        draft.lab.update({key: before.lab.get(key) for key in lab_keys})
        draft.balance = before.balance
        for row, was in rows:
            row.step = was.step
        for variable, had in variables:
            variable.max_levels, variable.spacing = had.max_levels, had.spacing

    return put_back
