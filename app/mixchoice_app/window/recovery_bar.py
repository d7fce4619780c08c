"""The banner that offers work left by a crash, one piece at a time."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from mixchoice_app.core import theme
from mixchoice_app.widgets.messages import confirm
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.window.autosave import Orphan, find_orphans


class RecoveryBar(QWidget):
    """`chosen` carries the `Orphan` to recover. Work that is neither recovered nor discarded is offered next time."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._orphans = find_orphans()
        self.notice = Notice()
        self.discard_button = QPushButton("Discard…")
        self.discard_button.clicked.connect(self._discard)
        inside = self.notice.layout()
        assert inside is not None
        inside.addWidget(self.discard_button)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(theme.MARGIN, theme.SPACING, theme.MARGIN, theme.SPACING)
        layout.addWidget(self.notice)
        self._offer()

    def withdraw(self, orphan: Orphan) -> None:
        self._orphans.remove(orphan)
        self._offer()

    def release(self) -> None:
        for orphan in self._orphans:
            orphan.release()

    def _offer(self) -> None:
        if self._orphans:
            orphan = self._orphans[0]
            self.notice.warning(
                f'MixChoice did not close properly. Your unsaved work on "{orphan.name}" was kept, as it stood on '
                f"{orphan.time.day} {orphan.time:%B at %H:%M}.",
                ("Recover", lambda: self.chosen.emit(orphan)),
            )
        else:
            self.hide()

    def _discard(self) -> None:
        orphan = self._orphans[0]
        if confirm(self, "Discard", f'Discard the unsaved work on "{orphan.name}" for good?', "Discard"):
            orphan.discard()
            self.withdraw(orphan)
