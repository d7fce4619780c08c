"""What the user sees of a bug: a calm dialog, and a chance to save."""

from collections.abc import Callable
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from mixchoice_app.core.error_log import describe, record


class ErrorReporter(QObject):
    """Its `report` serves as `sys.excepthook`. Errors that come while the dialog is up are only logged."""

    _raised = Signal(str, str)

    def __init__(self, window: QWidget, can_save: Callable[[], bool], save: Callable[[], object]) -> None:
        super().__init__(window)
        self._window, self._can_save, self._save = window, can_save, save
        self.box: QMessageBox | None = None
        # The error may come from another thread, or from the middle of painting.
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def report(self, kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
        self._raised.emit(record(error), describe(error))

    def _show(self, where: str, details: str) -> None:
        if self.box is not None:
            return
        self.box = box = QMessageBox(QMessageBox.Icon.Warning, "MixChoice", "", parent=self._window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(
            "Something went wrong inside MixChoice, and the last step may not have worked. Your study is unharmed, "
            f"and you can save it and carry on.\n\n{where} Nothing has been sent anywhere."
        )
        box.setDetailedText(details)
        if self._can_save():
            box.addButton("Save the study", QMessageBox.ButtonRole.AcceptRole)
        carry_on = box.addButton("Carry on", QMessageBox.ButtonRole.RejectRole)
        box.setEscapeButton(carry_on)
        box.setDefaultButton(carry_on)
        box.finished.connect(self._finish)
        box.open()

    def _finish(self) -> None:
        box, self.box = self.box, None
        assert box is not None
        box.deleteLater()
        if box.buttonRole(box.clickedButton()) == QMessageBox.ButtonRole.AcceptRole:
            self._save()
