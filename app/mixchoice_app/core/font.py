"""The bundled font, and text measured in it. Pages therefore break alike on every computer.

Sizes are in points and lengths in millimetres. All of it works on any thread, once Qt has started.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from PySide6.QtCore import QTextBoundaryFinder
from PySide6.QtGui import QFont, QFontDatabase, QFontMetricsF

from mixchoice_resources import FOLDER

MM_PER_POINT = 25.4 / 72
UNITS_PER_MM = 20 / MM_PER_POINT
"""Text is measured and painted in twentieths of a point, where Qt's rounding to whole units does no harm."""

_BREAK = re.compile(r"\t| (?!%)")
_UNSPACED = re.compile(r"[\u0e00-\u109f\u1780-\u17ff\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef]")
"""Thai, Chinese, Japanese and the other scripts that put no spaces between their words."""
_Boundary = QTextBoundaryFinder.BoundaryType
_LEADING = 1.3
_CAP_HEIGHT = 0.73
_MEASURED_AT = 100.0


@cache
def family() -> str:
    """Load the bundled font, and give its family's name."""
    handles = [
        QFontDatabase.addApplicationFontFromData((FOLDER / "fonts" / name).read_bytes())
        for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")
    ]
    return QFontDatabase.applicationFontFamilies(handles[0])[0]


def missing_letters(text: str) -> list[str]:
    """The text's characters that neither the bundled font nor any other on this computer can draw."""
    metrics = QFontMetricsF(Type().font())
    return [each for each in dict.fromkeys(text) if each.isprintable() and not metrics.inFontUcs4(ord(each))]


@dataclass(frozen=True)
class Type:
    """A size and weight of the bundled font."""

    size: float = 9.5
    bold: bool = False

    @property
    def line_height(self) -> float:
        return self.size * _LEADING * MM_PER_POINT

    @property
    def cap_height(self) -> float:
        return self.size * _CAP_HEIGHT * MM_PER_POINT

    def font(self) -> QFont:
        """The font for a painter that counts `UNITS_PER_MM`."""
        font = QFont(family())
        font.setPixelSize(max(1, round(self.size * MM_PER_POINT * UNITS_PER_MM)))
        font.setBold(self.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        # A ligature would hide "fish" from a search of the PDF.
        font.setFeature(QFont.Tag("liga"), 0)
        return font

    def width(self, text: str) -> float:
        return _width(text, self.bold) * self.size / _MEASURED_AT

    def widest_word(self, text: str) -> float:
        return max((self.width(word) for line in text.splitlines() for _, word in _words(line)), default=0)

    def wrap(self, text: str, width: float) -> list[str]:
        """The text as lines no wider than `width`. A word is broken only if it is too long for a line of its own."""
        if text.isprintable() and self.width(text) <= width + 1e-6:
            return [text]
        lines = []
        for paragraph in text.splitlines():
            line, taken = "", 0.0
            for gap, word in _words(paragraph):
                if line and (taken := taken + self.width(gap + word)) <= width + 1e-6:
                    line += gap + word
                    continue
                if line:
                    lines.append(line)
                *pieces, line = self._break(word, width)
                lines += pieces
                taken = self.width(line)
            lines.append(line)
        return lines or [""]

    def fitted(self, text: str, width: float, lines: int = 1) -> "Type":
        """This type, or the largest smaller one in which the text takes at most that many lines of that width."""
        if text.isprintable() and self.width(text) <= width:
            return self
        # Without a dictionary, a whole sentence of Thai is one word, which is better broken than tiny.
        fitted, least = self, self.size if _UNSPACED.search(text) else 7
        while len(fitted.wrap(text, width)) > lines or (
            fitted.size > least and fitted.widest_word(text) > width + 1e-6
        ):
            if fitted.size < 1:
                break
            fitted = replace(fitted, size=fitted.size * 0.95)
        return fitted

    def _break(self, word: str, width: float) -> list[str]:
        if self.width(word) <= width + 1e-6:
            return [word]
        pieces = [""]
        for letter in _pieces(word, _Boundary.Grapheme):
            if pieces[-1] and self.width(pieces[-1] + letter) > width:
                pieces.append("")
            pieces[-1] += letter
        return pieces


def _words(line: str) -> Iterator[tuple[str, str]]:
    """The parts that a line may break between, each after the gap that parts it from the one before."""
    for word in filter(None, _BREAK.split(line)):
        for index, piece in enumerate(_pieces(word, _Boundary.Line) if _UNSPACED.search(word) else [word]):
            yield "" if index else " ", piece


def _pieces(text: str, boundary: QTextBoundaryFinder.BoundaryType) -> Iterator[str]:
    # Qt counts in UTF-16.
    finder, units, start = QTextBoundaryFinder(boundary, text), text.encode("utf-16-le"), 0
    while (end := finder.toNextBoundary()) > 0:
        yield units[2 * start : 2 * end].decode("utf-16-le")
        start = end


@lru_cache(maxsize=50_000)
def _width(text: str, bold: bool) -> float:
    return QFontMetricsF(Type(_MEASURED_AT, bold).font()).horizontalAdvance(text) / UNITS_PER_MM
