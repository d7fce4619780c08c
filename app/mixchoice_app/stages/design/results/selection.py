"""One selection, shared by every table and plot of a design."""

from PySide6.QtCore import QObject, Signal

from mixchoice_app.plots.design_data import Selection
from mixchoice_app.plots.plot import Plot


class LinkedSelection(QObject):
    changed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.value = Selection()

    def link(self, plot: Plot) -> None:
        plot.picked.connect(self.select)
        self.changed.connect(plot.highlight)
        plot.highlight(self.value)

    def select(self, value: Selection | None) -> None:
        """None selects nothing."""
        self.value = value or Selection()
        self.changed.emit(self.value)
