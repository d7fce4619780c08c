"""Pages as lists of marks, and the one way to put them on a screen, into a PDF or onto a printer.

Lengths are millimetres from the paper's top left corner. Text is always plain. Any thread may do all of this.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPagedPaintDevice, QPageSize, QPainter, QPdfWriter, QPen

from mixchoice.errors import WriteError
from mixchoice.progress import Cancelled, Progress
from mixchoice.study.kit import Paper
from mixchoice.text import left_to_right
from mixchoice.version import __version__
from mixchoice_app.core.font import UNITS_PER_MM, Type

Align = Literal["left", "centre", "right"]
Paint = Callable[[QPainter, QRectF, Progress], None]

PAPER_SIZES: dict[Paper, tuple[float, float]] = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}
_LETTER_COUNTRIES = frozenset(("US", "CA", "MX", "PR", "PH", "CL", "CO", "VE", "CR", "GT", "PA", "SV", "NI", "BZ"))
_ALIGNMENT_SHIFT: dict[Align, float] = {"left": 0.0, "centre": 0.5, "right": 1.0}


def local_paper() -> Paper:
    """The usual paper where this computer is."""
    return "Letter" if QLocale.territoryToCode(QLocale().territory()) in _LETTER_COUNTRIES else "A4"


def page_size(paper: Paper) -> QPageSize:
    return QPageSize(QPageSize.PageSizeId.A4 if paper == "A4" else QPageSize.PageSizeId.Letter)


@dataclass(frozen=True, slots=True)
class Text:
    """One line, which starts at `x` on the baseline `y`."""

    x: float
    y: float
    text: str
    type: Type


@dataclass(frozen=True, slots=True)
class Box:
    """A rectangle, or a line if it is flat. It is filled if it has a `shade` (1 is black), and otherwise outlined."""

    x: float
    y: float
    width: float
    height: float
    pen: float = 0.2
    shade: float = 0.0
    radius: float = 0.0


@dataclass(frozen=True, slots=True)
class Drawing:
    """A rectangle that a function paints, such as a plot or a logo."""

    x: float
    y: float
    width: float
    height: float
    paint: Paint


@dataclass
class Page:
    """The marks on one side of a sheet. Text lies on top of the others."""

    marks: list[Text | Box | Drawing] = field(default_factory=list)

    def write(self, x: float, middle: float, text: str, type: Type, align: Align = "left") -> None:
        """Add a line of text whose capitals are centred on the height `middle`."""
        if text:
            left = x - _ALIGNMENT_SHIFT[align] * type.width(text)
            self.marks.append(Text(left, middle + type.cap_height / 2, text, type))

    def write_lines(self, x: float, top: float, lines: Sequence[str], type: Type, align: Align = "left") -> None:
        for index, line in enumerate(lines):
            self.write(x, top + (index + 0.5) * type.line_height, line, type, align)

    def rule(self, x: float, y: float, width: float, pen: float = 0.2) -> None:
        self.marks.append(Box(x, y, width, 0, pen))


@dataclass(frozen=True)
class Booklet:
    """The pages of one PDF or one print job."""

    title: str
    paper: Paper
    pages: Sequence[Page]


def pdf_bytes(booklet: Booklet, progress: Progress | None = None) -> bytes:
    """The booklet as a PDF. It is made in memory because Qt does not report a file that it cannot write."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(booklet.title)
    writer.setCreator(f"MixChoice {__version__}")
    writer.setPageSize(page_size(booklet.paper))
    writer.setPageMargins(QMarginsF())
    paint_booklets([booklet], writer, progress or Progress())
    return bytes(buffer.data().data())


def paint_booklets(
    booklets: Sequence[Booklet],
    device: QPagedPaintDevice,
    progress: Progress,
    abort: Callable[[], object] | None = None,
) -> None:
    """Paint every page at its true size onto a device whose origin is the paper's corner. Raises `WriteError`.

    `abort` is called on Cancel, to withdraw a print job before it is closed.
    """
    pages = [(booklet.title, page) for booklet in booklets for page in booklet.pages]
    painter = QPainter()
    if not painter.begin(device):
        raise WriteError("The printer did not take the job. Check that it is connected, or save a PDF instead.")
    try:
        painter.scale(device.logicalDpiX() / 25.4 / UNITS_PER_MM, device.logicalDpiY() / 25.4 / UNITS_PER_MM)
        fonts: dict[Type, QFont] = {}
        for index, (title, page) in enumerate(pages):
            progress.report(index / len(pages), title)
            if index and not device.newPage():
                raise WriteError(f"The printer stopped at page {index + 1}. Check it, and print the rest as a range.")
            _paint(page, painter, fonts, progress)
    except Cancelled:
        if abort is not None:
            abort()
        raise
    finally:
        painter.end()


def page_image(page: Page, paper: Paper, pixels_per_mm: float, progress: Progress) -> QImage:
    """A picture of the page."""
    width, height = PAPER_SIZES[paper]
    image = QImage(round(width * pixels_per_mm), round(height * pixels_per_mm), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        painter.scale(pixels_per_mm / UNITS_PER_MM, pixels_per_mm / UNITS_PER_MM)
        _paint(page, painter, {}, progress)
    return image


def _paint(page: Page, painter: QPainter, fonts: dict[Type, QFont], progress: Progress) -> None:
    black = QColor(0, 0, 0)
    type = None
    painter.setPen(black)
    # Changing the pen or the font costs as much as drawing, so shapes go first and then all the text.
    for mark in page.marks:
        if isinstance(mark, Text):
            continue
        rect = QRectF(*(UNITS_PER_MM * length for length in (mark.x, mark.y, mark.width, mark.height)))
        if isinstance(mark, Drawing):
            painter.save()
            try:
                mark.paint(painter, rect, progress)
            finally:
                painter.restore()
        elif mark.shade:
            painter.fillRect(rect, QColor.fromRgbF(*[1 - mark.shade] * 3))
        else:
            painter.setPen(QPen(black, mark.pen * UNITS_PER_MM))
            if mark.height:
                painter.drawRoundedRect(rect, mark.radius * UNITS_PER_MM, mark.radius * UNITS_PER_MM)
            else:
                painter.drawLine(rect.topLeft(), rect.topRight())
    for mark in page.marks:
        if isinstance(mark, Text):
            if mark.type is not type:
                type = mark.type
                if type not in fonts:
                    fonts[type] = type.font()
                painter.setFont(fonts[type])
            painter.drawText(QPointF(mark.x * UNITS_PER_MM, mark.y * UNITS_PER_MM), left_to_right(mark.text))
