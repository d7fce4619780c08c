"""Saving a figure or its numbers as the user chooses: the file, the size on the page, and whether sets are joined."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLocale, QSettings, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QHBoxLayout, QLabel, QSpinBox, QVBoxLayout, QWidget

from mixchoice.errors import WriteError
from mixchoice.files import write_files
from mixchoice.progress import Cancelled, Progress
from mixchoice.tables.writing import csv_bytes
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.plots.export import FORMATS, PrintSize, figure_image, save_figure
from mixchoice_app.plots.figure import Figure
from mixchoice_app.widgets.file_dialogs import ask_save_path
from mixchoice_app.widgets.messages import show_error, show_info
from mixchoice_app.widgets.text import Hint, PlainLabel

_LIMITS = 60, 420
_PREVIEW = 720, 440
_PREVIEW_DPI = 150
_SET_LINES_KEY = "plots/set_lines"


def ask_to_save_figure(parent: QWidget, figure: Figure) -> Path | None:
    """Returns the file, if one was written."""
    dialog, saved = ExportDialog(figure, parent), None
    if dialog.exec() and (path := ask_save_path(parent, "Save the figure", figure.title, FORMATS)):
        draw = partial(save_figure, dialog.figure, path, size=dialog.print_size)
        saved = _write(parent, "Saving the figure", path, draw)
    dialog.deleteLater()
    return saved


def ask_to_save_numbers(parent: QWidget, figure: Figure) -> Path | None:
    """Returns the file, if one was written."""
    if (table := figure.numbers()) is None:
        show_info(parent, "Save the numbers", "This figure is a diagram with no data in it. Save it as a picture.")
    elif path := ask_save_path(parent, "Save the numbers", figure.title, "CSV table (*.csv)"):
        comma = QLocale().decimalPoint() == ","
        return _write(parent, "Saving the numbers", path, lambda _: write_files({path: csv_bytes(table, comma)}))
    return None


def _write(parent: QWidget, title: str, path: Path, work: Callable[[Progress], object]) -> Path | None:
    try:
        with suppress(Cancelled):
            run_with_dialog(parent, title, work)
            return path
    except WriteError as error:
        show_error(parent, title, str(error))
    return None


class ExportDialog(QDialog):
    """Shows the figure as it will be saved. A new width brings the height that suits it."""

    def __init__(self, figure: Figure, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Save the figure")
        self.setProperty("help_page", "designs#figures-for-a-journal")
        self._figure = figure
        size = PrintSize.of(figure)
        self.across, self.down = _millimetres("Width", size.width), _millimetres("Height", size.height)
        self.set_lines = QCheckBox("&Lines join the products of a set")
        self.set_lines.setChecked(bool(QSettings().value(_SET_LINES_KEY, False, bool)))
        self._preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self._preview.setAccessibleName("The figure as it will be saved")
        self._preview.setFixedSize(*_PREVIEW)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        options = QHBoxLayout()
        for widget in (PlainLabel("Width"), self.across, PlainLabel("Height"), self.down, self.set_lines):
            options.addWidget(widget)
        options.addStretch()
        layout = QVBoxLayout(self)
        layout.addLayout(options)
        layout.addWidget(Hint("A journal's column is about 90 mm wide, and its page 190. Text is 7 to 8 points."))
        layout.addWidget(self._preview)
        layout.addWidget(buttons)
        self.set_lines.setVisible(figure.has_set_lines)
        self.across.valueChanged.connect(self._follow_width)
        self.down.valueChanged.connect(self._show_preview)
        self.set_lines.toggled.connect(self._remember_set_lines)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._show_preview()

    @property
    def figure(self) -> Figure:
        return self._figure.for_print(self.set_lines.isChecked())

    @property
    def print_size(self) -> PrintSize:
        return PrintSize(self.across.value(), self.down.value())

    def _follow_width(self, width: int) -> None:
        self.down.blockSignals(True)
        self.down.setValue(PrintSize.of(self._figure, width).height)
        self.down.blockSignals(False)
        self._show_preview()

    def _remember_set_lines(self, shown: bool) -> None:
        QSettings().setValue(_SET_LINES_KEY, shown)
        self._show_preview()

    def _show_preview(self) -> None:
        ratio = self.devicePixelRatio()
        image = figure_image(self.figure, round(_PREVIEW_DPI * ratio), size=self.print_size)
        room = (self._preview.size() * ratio).boundedTo(image.size())
        image = image.scaled(room, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        self._preview.setPixmap(QPixmap.fromImage(image))


def _millimetres(name: str, value: int) -> QSpinBox:
    box = QSpinBox(suffix=" mm", singleStep=5)
    box.setKeyboardTracking(False)
    box.setAccessibleName(name)
    box.setRange(*_LIMITS)
    box.setValue(value)
    return box
