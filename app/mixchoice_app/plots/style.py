"""A theme's colours, ready to paint with."""

from PySide6.QtGui import QColor

from mixchoice_app.core import theme


class Style:
    def __init__(self, colours: theme.Colours) -> None:
        self.background = QColor(colours.surface)
        self.text = QColor(colours.text)
        self.muted = QColor(colours.muted)
        self.faint = QColor(colours.disabled)
        self.grid = QColor(colours.grid)
        self.accent = QColor(colours.accent)
        self.region = QColor(colours.accent_fill)
        self._series = colours.series
        # The second colour is an orange, which the colour ramp does not hold.
        self.selection = self.series(1)

    def series(self, index: int | None) -> QColor:
        return self.text if index is None else QColor(self._series[index % len(self._series)])

    def tint(self, colour: QColor, strength: float) -> QColor:
        """The colour thinned towards the background, but still opaque."""
        pairs = (
            (colour.redF(), self.background.redF()),
            (colour.greenF(), self.background.greenF()),
            (colour.blueF(), self.background.blueF()),
        )
        return QColor.fromRgbF(*(strength * own + (1 - strength) * behind for own, behind in pairs))


PAPER = Style(theme.LIGHT)
