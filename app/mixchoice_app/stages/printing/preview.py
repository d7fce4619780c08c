"""A booklet on the screen, one page at a time."""

from PySide6.QtCore import QEvent, QObject, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QHBoxLayout, QScrollArea, QSpinBox, QToolButton, QVBoxLayout, QWidget

from mixchoice_app.core import theme
from mixchoice_app.core.workers import Runner
from mixchoice_app.documents.pages import PAPER_SIZES, Booklet, page_image
from mixchoice_app.widgets.fields import count_field
from mixchoice_app.widgets.text import PlainLabel

_BORDER = 12
_WIDEST_PAGE = 900
_SETTLE_MS = 60


class Preview(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.booklet: Booklet | None = None
        self.sheet = _Sheet()
        self._area = QScrollArea(alignment=Qt.AlignmentFlag.AlignCenter)
        self._area.setAccessibleName("Preview")
        self._area.setFrameShape(QFrame.Shape.NoFrame)
        self._area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._area.setWidget(self.sheet)
        self._area.installEventFilter(self)
        self.number = count_field(1, 1)
        self.number.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.number.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self.number.setAccessibleName("Page")
        self.number.setFixedWidth(56)
        self._count = PlainLabel()
        self._whole = QCheckBox("Whole page")
        self._back = self._arrow("Previous page", Qt.ArrowType.LeftArrow, -1)
        self._on = self._arrow("Next page", Qt.ArrowType.RightArrow, 1)
        bar = QHBoxLayout()
        for widget in (self._back, self.number, self._count, self._on, self._whole):
            bar.addWidget(widget)
        bar.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(bar)
        layout.addWidget(self._area, 1)

        self._runner = Runner(self)
        self._runner.succeeded.connect(self.sheet.show_image)
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settle.timeout.connect(self._render)
        self.number.valueChanged.connect(self._refresh)
        self._whole.toggled.connect(self._refresh)
        self.show_message("")

    def show_booklet(self, booklet: Booklet) -> None:
        """Show it, at the same page as before if it is a new version of the same booklet."""
        same = self.booklet is not None and self.booklet.title == booklet.title
        self.booklet = booklet
        self.number.setMaximum(len(booklet.pages))
        if not same:
            self.number.setValue(1)
            self._area.verticalScrollBar().setValue(0)
        self._refresh()

    def show_message(self, text: str) -> None:
        """Show a blank page with these words on it."""
        self.booklet = None
        self._runner.cancel()
        self.sheet.show_message(text)
        self._area.verticalScrollBar().setValue(0)
        self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._refresh()
        return False

    def _arrow(self, name: str, arrow: Qt.ArrowType, step: int) -> QToolButton:
        button = QToolButton(arrowType=arrow)
        button.setAutoRepeat(True)
        button.setAccessibleName(name)
        button.setToolTip(name)
        button.clicked.connect(lambda: self.number.setValue(self.number.value() + step))
        return button

    def _refresh(self) -> None:
        pages = len(self.booklet.pages) if self.booklet else 0
        self._count.setText(f"of {pages:,}" if pages else "")
        self.number.setEnabled(pages > 1)
        self._back.setEnabled(pages > 1)
        self._on.setEnabled(pages > 1)
        width, height = PAPER_SIZES[self.booklet.paper if self.booklet else "A4"]
        room = self._area.width() - self._area.verticalScrollBar().sizeHint().width() - 2 * _BORDER
        scale = min(room, _WIDEST_PAGE) / width
        if self._whole.isChecked():
            scale = min(scale, (self._area.height() - 2 * _BORDER) / height)
        self.sheet.setFixedSize(max(round(width * scale), 50), max(round(height * scale), 50))
        self._settle.start()

    def _render(self) -> None:
        if self.booklet is not None:
            page, paper = self.booklet.pages[self.number.value() - 1], self.booklet.paper
            scale = self.sheet.width() * self.devicePixelRatioF() / PAPER_SIZES[paper][0]
            self._runner.start(lambda progress: page_image(page, paper, scale, progress))


class _Sheet(QWidget):
    """Paper is white in the dark theme too."""

    def __init__(self) -> None:
        super().__init__()
        self.image: QImage | None = None
        self._message = ""

    def show_image(self, image: QImage) -> None:
        self.image = image
        self.update()

    def show_message(self, text: str) -> None:
        self.image, self._message = None, text
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            if self.image is None:
                painter.fillRect(self.rect(), QColor(theme.LIGHT.surface))
                painter.setPen(QColor(theme.LIGHT.muted))
                flags = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(40, 160, -40, 0), flags, self._message)
            else:
                painter.drawImage(QRectF(self.rect()), self.image)
            painter.setPen(QColor(theme.colours().border))
            painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))
