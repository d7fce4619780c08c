"""The answer screen's two tables. Both read the schedule only for the rows in sight, so its size costs nothing."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QWidget

from mixchoice.study.answers import AnswerCounts
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.schedule import NO_PREFERENCE, Respondent, Schedule
from mixchoice.tasting.sheet_lines import FactLine, Line, NumbersLine, TextLine, TicksLine, TrayLine
from mixchoice_app.core import theme
from mixchoice_app.widgets.table import ROOT, ModelIndex

_WORDS = {NO_PREFERENCE: "No preference", OPT_OUT: "None of these"}
_LONGEST_TITLE, _LONGEST_LABEL = 28, 16


def taster_names(schedule: Schedule) -> list[str]:
    """Each sheet as "7" or "25 (spare)", and where the numbers start again each day, as "7, day 2"."""
    names = []
    for number, sheet in zip(schedule.numbers, schedule.respondents, strict=True):
        day = f", day {sheet.day + 1}" if schedule.returning else ""
        names.append(f"{number}{day}{' (spare)' if sheet.spare else ''}")
    return names


class RespondentsModel(QAbstractTableModel):
    """A row for each respondent, which says what is still missing."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._respondents: tuple[Respondent, ...] = ()
        self._names: list[str] = []

    def set_schedule(self, schedule: Schedule) -> None:
        respondents, self._names = schedule.respondents, taster_names(schedule)
        if len(respondents) == len(self._respondents):
            self._respondents = respondents
            # Naming every row as changed would have the view ask about each of them.
            self.layoutChanged.emit()
        else:
            self.beginResetModel()
            self._respondents = respondents
            self.endResetModel()

    def rowCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self._respondents)

    def columnCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else 2

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole:
            return ("Taster", "Answers")[section]
        return None

    def data(self, index: ModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        respondent = self._respondents[index.row()]
        if index.column() == 0:
            return self._names[index.row()] if role == Qt.ItemDataRole.DisplayRole else None
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ForegroundRole):
            return None
        counts, colours = AnswerCounts.of([respondent]), theme.colours()
        if respondent.left_out:
            words, colour = "left out", colours.muted
        elif respondent.absent:
            words, colour = "left early" if counts.answered else "absent", colours.muted
        elif not counts.answered:
            words, colour = "not used" if respondent.spare else "none yet", colours.muted
        elif counts.missing:
            words, colour = f"{counts.missing} missing", colours.warning
        else:
            words, colour = "✓ complete", colours.success
        return words if role == Qt.ItemDataRole.DisplayRole else QColor(colour)


class _Box(NamedTuple):
    """One box of a line: its `words`, the `answer` that a click on it gives, and whether it is marked.

    One that holds a number has no tick. A code is `large`.
    """

    words: str
    answer: str
    marked: bool
    has_tick: bool = True
    large: bool = False


def _boxes(line: Line) -> list[_Box]:
    if isinstance(line, FactLine):
        return [_Box(f"{key}: {each}", each, each == line.ticked) for key, each in enumerate(line.fact.options, 1)]
    if isinstance(line, NumbersLine):
        return [_Box(f"[ {point or '  '} ]", "", False, has_tick=False) for point in line.question.of(line.tray)]
    if isinstance(line, TicksLine):
        keys = [str(key) for key in range(1, len(line.labels) + 1)]
        words = keys if is_wordy(line) else [f"{key}: {each}" for key, each in zip(keys, line.labels, strict=True)]
        return [_Box(text, key, key == line.keys) for text, key in zip(words, keys, strict=True)]
    if isinstance(line, TextLine):
        return [_Box(line.keys, "", False, has_tick=False)]
    assert isinstance(line, TrayLine)
    tray, panel = line.tray, line.parser.panel
    ranked = panel.task == "rank"
    cups = [
        _Box(f"{code}   [ {place or '  '} ]" if ranked else code, code, place == 1, not ranked, large=True)
        for code, place in zip(tray.codes, tray.ranks, strict=True)
    ]
    extras = [NO_PREFERENCE, OPT_OUT] if panel.opt_out else [NO_PREFERENCE]
    return cups + [_Box(_WORDS[each], each, each == tray.answer) for each in extras]


def _title(line: Line) -> str:
    return f"    {line.code}: {shortened(line.title)}" if isinstance(line, TicksLine) else line.title


def is_wordy(line: TicksLine) -> bool:
    """Whether its words are too many for the table, whose boxes then have only their numbers."""
    return len(line.title) > _LONGEST_TITLE or max(map(len, line.labels)) > _LONGEST_LABEL


def shortened(name: str) -> str:
    """A question's name, cut so that it leaves room for its boxes."""
    return name if len(name) <= _LONGEST_TITLE else f"{name[: _LONGEST_TITLE - 1]}…"


class SheetModel(QAbstractTableModel):
    """One respondent's sheet as it is on paper: a row of boxes for each of its lines."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._titles: list[str] = []
        self._rows: list[list[_Box]] = []

    def set_lines(self, lines: Sequence[Line]) -> None:
        self.beginResetModel()
        self._titles, self._rows = list(map(_title, lines)), list(map(_boxes, lines))
        self.endResetModel()

    def answer_at(self, index: ModelIndex) -> str:
        """The answer that a cell stands for, if a click can give it."""
        box = self._box(index)
        return box.answer if box else ""

    def rowCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else max(map(len, self._rows), default=0)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        is_title = orientation == Qt.Orientation.Vertical and role == Qt.ItemDataRole.DisplayRole
        return self._titles[section] if is_title else None

    def data(self, index: ModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        box = self._box(index)
        if box is None:
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return box.words
        if role == Qt.ItemDataRole.CheckStateRole and box.has_tick:
            return Qt.CheckState.Checked if box.marked else Qt.CheckState.Unchecked
        if role == Qt.ItemDataRole.FontRole:
            font = QFont()
            font.setBold(box.marked)
            if box.large:
                font.setPointSizeF(1.3 * font.pointSizeF())
            return font
        return None

    def _box(self, index: ModelIndex) -> _Box | None:
        boxes = self._rows[index.row()]
        return boxes[index.column()] if index.column() < len(boxes) else None
