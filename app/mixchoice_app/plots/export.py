"""Figures for print: always on white, and drawn as vectors wherever the format allows."""

import re
from concurrent.futures import Future
from functools import cache
from pathlib import Path
from typing import NamedTuple, Self

from PySide6.QtCore import QBuffer, QCoreApplication, QMarginsF, QObject, QRectF, QSize, QSizeF, Qt, Signal, Slot
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter, QPicture
from PySide6.QtSvg import QSvgGenerator

from mixchoice.errors import InputError
from mixchoice.files import write_files
from mixchoice.progress import Cancelled, Progress
from mixchoice_app.plots.canvas import Canvas
from mixchoice_app.plots.figure import Figure
from mixchoice_app.plots.style import PAPER

FORMATS = "PNG picture (*.png);;SVG drawing (*.svg);;PDF drawing (*.pdf)"
PNG_DPI = 600
_LAYOUT_DPI = 112
"""At this many pixels of layout to the inch, a figure's text is 7 to 8 points, as journals ask."""
_MM_PER_INCH = 25.4
_USUAL_WIDTH, _PAGE_WIDTH, _PAGE_HEIGHT, _LEAST_HEIGHT = 140, 190, 240, 60


class PrintSize(NamedTuple):
    """A saved figure's size in millimetres. Its text and marks are as large at any size."""

    width: int
    height: int

    @classmethod
    def of(cls, figure: Figure, width: int | None = None) -> Self:
        """The size that suits the figure, and fits a journal's page."""
        width = width or (_PAGE_WIDTH if figure.is_wide else _USUAL_WIDTH)
        return cls(width, min(max(round(width / figure.aspect), _LEAST_HEIGHT), max(_PAGE_HEIGHT, width)))

    def pixels(self, dpi: float = _LAYOUT_DPI) -> QSize:
        return QSize(round(self.width * dpi / _MM_PER_INCH), round(self.height * dpi / _MM_PER_INCH))


def paint_figure(figure: Figure, painter: QPainter, rect: QRectF, progress: Progress | None, layout: QSize) -> None:
    """Fill `rect` with the figure, laid out in `layout` pixels.

    On a worker thread this waits for the GUI thread, until `progress` is cancelled.
    """
    future: Future[QPicture] = Future()
    _recorder().requested.emit(figure, layout, future)
    while True:
        try:
            picture = future.result(timeout=0.05)
            break
        except TimeoutError:
            if progress is not None and progress.cancelled:
                raise Cancelled from None
    # Playing a picture scales it to the device's resolution, which `rect` has allowed for already.
    scale = rect.width() / layout.width() * picture.logicalDpiX() / painter.device().logicalDpiX()
    painter.save()
    painter.translate(rect.topLeft())
    painter.scale(scale, scale)
    picture.play(painter)
    painter.restore()


def figure_image(
    figure: Figure, dpi: int = PNG_DPI, progress: Progress | None = None, size: PrintSize | None = None
) -> QImage:
    size = size or PrintSize.of(figure)
    image = QImage(size.pixels(dpi), QImage.Format.Format_RGB32)
    image.fill(PAPER.background)
    with QPainter(image) as painter:
        paint_figure(figure, painter, QRectF(image.rect()), progress, size.pixels())
    image.setDotsPerMeterX(round(dpi / 0.0254))
    image.setDotsPerMeterY(round(dpi / 0.0254))
    return image


def save_figure(figure: Figure, path: Path, progress: Progress | None = None, size: PrintSize | None = None) -> None:
    """Write a PNG, SVG or PDF file, as the extension says. Raises `InputError` or `WriteError`."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    size = size or PrintSize.of(figure)
    layout = size.pixels()
    match path.suffix.lower():
        case ".png":
            figure_image(figure, progress=progress, size=size).save(buffer, "PNG")  # type: ignore[call-overload]
        case ".svg":
            svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
            svg.setOutputDevice(buffer)
            svg.setResolution(_LAYOUT_DPI)
            svg.setSize(layout)
            svg.setViewBox(QRectF(0, 0, layout.width(), layout.height()))
            svg.setTitle(figure.title)
            svg.setDescription(figure.note)
            with QPainter(svg) as painter:
                paint_figure(figure, painter, svg.viewBoxF(), progress, layout)
        case ".pdf":
            pdf = QPdfWriter(buffer)
            pdf.setTitle(figure.title)
            page = QSizeF(*size)
            pdf.setPageSize(QPageSize(page, QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch))
            pdf.setPageMargins(QMarginsF())
            with QPainter(pdf) as painter:
                painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
                paint_figure(figure, painter, QRectF(0, 0, pdf.width(), pdf.height()), progress, layout)
        case _:
            raise InputError(f"A plot cannot be saved as {path.name}. End the name in .png, .svg or .pdf.")
    content = bytes(buffer.data().data())
    if path.suffix.lower() == ".svg":
        # SVG does not embed its font, and a PC without it would fall back on a serif.
        content = re.sub(rb'(<[^<>]*font-family="[^"]*)"', rb'\1, Verdana, sans-serif"', content)
    write_files({path: content})


class _Recorder(QObject):
    """Records a scene, which only the GUI thread may build, as a picture that any thread may play.

    This also avoids pyqtgraph's exporters, of which the SVG one fails with current PySide6.
    """

    requested = Signal(object, QSize, object)

    @Slot(object, QSize, object)
    def record(self, figure: Figure, size: QSize, future: Future[QPicture]) -> None:
        canvas = Canvas(PAPER, cached=False)
        try:
            canvas.resize(size)
            canvas.figure = figure
            canvas.arrange()
            picture = QPicture()
            whole = QRectF(0, 0, size.width(), size.height())
            with QPainter(picture) as painter:
                painter.fillRect(whole, PAPER.background)
                canvas.scene().render(painter, whole, whole, Qt.AspectRatioMode.IgnoreAspectRatio)
            future.set_result(picture)
        except Exception as error:
            future.set_exception(error)
        finally:
            canvas.close()
            canvas.deleteLater()


@cache
def _recorder() -> _Recorder:
    application = QCoreApplication.instance()
    assert application is not None, "Figures need a QApplication."
    recorder = _Recorder()
    recorder.moveToThread(application.thread())
    recorder.requested.connect(recorder.record)
    return recorder
