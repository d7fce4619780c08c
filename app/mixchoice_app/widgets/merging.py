"""Offering to take in the answers of another copy of the study."""

from PySide6.QtWidgets import QWidget

from mixchoice.editing.merging.merge import Merge, merge
from mixchoice.study.study import Study
from mixchoice.text import counted
from mixchoice_app.widgets.messages import choose


def offer_merge(parent: QWidget, ours: Study, theirs: Study, found: Merge, opening: str) -> Study | None:
    """The merged study, or None for Cancel. `found` is the merge that keeps our answers."""
    lines = [f"{opening} It has {counted(found.added, 'entry', 'entries')} that this one lacks."]
    lines += found.brought
    actions = ["Merge"]
    if found.disagreements:
        lines += ["", "They disagree here. Check these against the paper:", *found.disagreement_lines()]
        actions = ["Merge, and keep mine", "Merge, and take theirs"]
    if found.left:
        lines += ["", *found.left]
    choice = choose(parent, "Merge the answers", "\n".join(lines), actions)
    if choice is None:
        return None
    return merge(ours, theirs, prefer_theirs=True).study if choice else found.study
