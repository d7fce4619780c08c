"""Tables and plots side by side."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QSplitter, QToolButton, QWidget

from mixchoice_app.plots.plot import Plot


class Panes(QSplitter):
    """Any of its plots can be enlarged to fill it. Widths that the user has dragged are remembered between runs."""

    def __init__(self) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=8)
        self._key = ""
        self._shares: Sequence[int] = ()
        self._enlarged: QWidget | None = None
        self._buttons: dict[QWidget, QToolButton] = {}
        self.splitterMoved.connect(self._remember)

    def add_panes(self, *panes: QWidget) -> None:
        for pane in panes:
            self.addWidget(pane)
            if (plot := pane if isinstance(pane, Plot) else pane.findChild(Plot)) is not None:
                self._buttons[pane] = button = plot.add_button("Enlarge")
                button.clicked.connect(partial(self._toggle, pane))

    def share_out(self, name: str, shares: Sequence[int]) -> None:
        """Give the panes these widths, unless the user has dragged the layout called `name` to others."""
        self._key = f"panes/{name}"
        stored = str(QSettings().value(self._key, "")).split()
        usable = len(stored) == len(shares) and all(map(str.isdecimal, stored))
        self._shares = [*map(int, stored)] if usable else shares
        self.restore()

    def restore(self) -> None:
        """Show all the panes again."""
        self._arrange(None)

    def _toggle(self, pane: QWidget) -> None:
        self._arrange(None if pane is self._enlarged else pane)

    def _arrange(self, enlarged: QWidget | None) -> None:
        self._enlarged = enlarged
        self.setChildrenCollapsible(enlarged is not None)
        alone = [self.width() * (self.widget(index) is enlarged) for index in range(self.count())]
        self.setSizes(alone if enlarged else self._shares)
        for pane, button in self._buttons.items():
            button.setText("Show all" if pane is enlarged else "Enlarge")

    def _remember(self) -> None:
        if self._enlarged is not None:
            self.restore()
        else:
            self._shares = self.sizes()
            QSettings().setValue(self._key, " ".join(map(str, self._shares)))
