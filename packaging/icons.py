"""The app's icon in the forms that installers need."""

import shutil
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from mixchoice_app.core.application import start_qt
from mixchoice_resources import FOLDER


def write_icons(folder: Path) -> None:
    """Write mixchoice.svg and mixchoice.ico."""
    start_qt(offscreen=True)
    source = shutil.copy(FOLDER / "icons" / "mixchoice.svg", folder)
    image = QImage(128, 128, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(source)).render(painter)
    if not image.save(str(folder / "mixchoice.ico")):
        raise OSError(f"The icon could not be written to {folder}.")
