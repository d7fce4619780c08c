"""What the four ways of giving a prior have in common."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from mixchoice.editing.edit import Edit
from mixchoice.errors import InputError
from mixchoice.study.observations import Imported
from mixchoice.study.prior import Belief, Prior
from mixchoice.study.spec import Spec
from mixchoice_app.widgets.notice import Action


@dataclass(frozen=True)
class PriorData:
    """Data that are still to be fitted. The two numbers apply to ratings."""

    data: Imported
    utility_per_point: float = 1.0
    variance: float = 1.0


Answer = Belief | Prior | PriorData


class Curable(InputError):
    """A fault that one click can mend."""

    def __init__(self, message: str, cure: Action) -> None:
        super().__init__(message, ("prior",))
        self.cure = cure


class NotYetGiven(InputError):
    """Nothing is wrong, but the way is still waiting for its input."""


class Way(QWidget):
    """One way's inputs, which go in `column`. `changed` follows the user's edits only, and sets `edited`."""

    title: ClassVar[str]
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.edited = False
        self.spec: Spec | None = None
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(6)

    def set_spec(self, spec: Spec) -> None:
        self.spec = spec

    def follow(self, edit: Edit, old: Spec) -> None:
        """Take the new names and units. What was entered is in those of `old`."""

    def answer(self, spec: Spec) -> Answer:
        """What has been entered. Raises `InputError`."""
        raise NotImplementedError

    def draft(self) -> dict[str, Any]:
        """Everything entered, valid or not, as JSON."""
        raise NotImplementedError

    def restore(self, draft: Mapping[str, Any]) -> None:
        """Show a draft. An empty one resets the inputs."""
        raise NotImplementedError

    def touch(self) -> None:
        self.edited = True
        self.changed.emit()


def button(words: str, slot: Callable[[], object]) -> QPushButton:
    """A button that leaves Enter to the dialog."""
    made = QPushButton(words, autoDefault=False)
    made.clicked.connect(slot)
    return made
