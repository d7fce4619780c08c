"""The furniture that the wizard and the editor have in common."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from mixchoice_app.core.theme import MARGIN, SPACING, styled
from mixchoice_app.widgets.text import Hint, PlainLabel
from mixchoice_app.wording.parts import Part
from mixchoice_app.wording.ways_in import WayIn

DIALOG_SIZE = QSize(1160, 660)


class PartList(QListWidget):
    """The parts, to jump between. `picked` carries the key of the one that the user went to."""

    picked = Signal(str)

    def __init__(self, way: WayIn) -> None:
        super().__init__()
        self.setAccessibleName("Parts of the study")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        width = max(self.fontMetrics().horizontalAdvance(part.title) for part in way.parts) + 40
        self.setFixedWidth(width)
        self._keys: list[str] = []
        for part in way.parts:
            if len(self._keys) == len(way.path):
                self._add_item("", "If you need them", width).setFlags(Qt.ItemFlag.NoItemFlags)
            self._add_item(part.key, part.title, width)
        self.currentRowChanged.connect(lambda row: self.picked.emit(self._keys[row]))

    def show_current(self, key: str) -> None:
        with QSignalBlocker(self):
            self.setCurrentRow(self._keys.index(key))

    def _add_item(self, key: str, title: str, width: int) -> QListWidgetItem:
        item = QListWidgetItem(f"  {title}", self)
        item.setSizeHint(QSize(width - 4, (2 if key else 3) * self.fontMetrics().height() + 2))
        item.setTextAlignment(Qt.AlignmentFlag.AlignVCenter if key else Qt.AlignmentFlag.AlignBottom)
        self._keys.append(key)
        return item


def head(sheet: QWidget, part: Part) -> QWidget:
    """Put the part's question at the top of `sheet`. Returns the holder for its page."""
    holder = QWidget()
    layout = QVBoxLayout(sheet)
    layout.setContentsMargins(MARGIN, 0, 0, 0)
    layout.setSpacing(4)
    layout.addWidget(styled(PlainLabel(part.question), "title"))
    layout.addWidget(Hint(part.explanation))
    layout.addSpacing(SPACING)
    layout.addWidget(holder, 1)
    return holder
