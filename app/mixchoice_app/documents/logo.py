"""The lab's logo, which is kept in the study so that any computer can reprint the sheets."""

import base64
from pathlib import Path

from PySide6.QtCore import QBuffer, QByteArray, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter

from mixchoice.errors import InputError
from mixchoice.files import read_bytes

_MAX_WIDTH, _MAX_HEIGHT = 900, 400


def load_logo(path: Path) -> str:
    """The picture as the study keeps it: small enough for its place, and on white. Raises `InputError`."""
    image = _decode(read_bytes(path))
    if image.isNull():
        raise InputError(f"{path.name} is not a picture that MixChoice can read. Choose a PNG or JPEG file.")
    if image.width() > _MAX_WIDTH or image.height() > _MAX_HEIGHT:
        image = image.scaled(
            _MAX_WIDTH, _MAX_HEIGHT, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
    flat = QImage(image.size(), QImage.Format.Format_RGB32)
    flat.fill(Qt.GlobalColor.white)
    with QPainter(flat) as painter:
        painter.drawImage(flat.rect(), image)
    buffer = QBuffer()
    flat.save(buffer, "PNG")  # type: ignore[call-overload]
    return base64.b64encode(buffer.data().data()).decode()


def logo_image(logo: str) -> QImage:
    """The picture that a study keeps. Raises `InputError`."""
    image = _decode(base64.b64decode(logo))
    if image.isNull():
        raise InputError("The logo is damaged. Remove it, or choose it again.", ("kit", "sheets", "logo"))
    return image


def _decode(content: bytes) -> QImage:
    buffer = QBuffer()
    buffer.setData(QByteArray(content))
    reader = QImageReader(buffer)
    reader.setAutoTransform(True)
    return reader.read()
