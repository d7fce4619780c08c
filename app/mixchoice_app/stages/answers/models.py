"""The answer screen's two tables. Both read the schedule only for the rows in sight, so its size costs nothing."""

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QWidget

from mixchoice.study.answers import AnswerCounts
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.panel import Panel
from mixchoice.study.schedule import NO_PREFERENCE, Respondent, Tray
from mixchoice_app.core import theme
from mixchoice_app.widgets.table import ROOT, ModelIndex

_WORDS = {NO_PREFERENCE: "No preference", OPT_OUT: "None of these"}


class RespondentsModel(QAbstractTableModel):
    """A row for each respondent, which says what is still missing."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._respondents: tuple[Respondent, ...] = ()

    def set_respondents(self, respondents: tuple[Respondent, ...]) -> None:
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
            return (
                f"{index.row() + 1}{' (spare)' if respondent.spare else ''}"
                if role == Qt.ItemDataRole.DisplayRole
                else None
            )
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ForegroundRole):
            return None
        counts, colours = AnswerCounts.of([respondent]), theme.colours()
        if respondent.absent:
            words, colour = "left early" if counts.answered else "absent", colours.muted
        elif not counts.answered:
            words, colour = "not used" if respondent.spare else "none yet", colours.muted
        elif counts.missing:
            words, colour = f"{counts.missing} missing", colours.warning
        else:
            words, colour = "✓ complete", colours.success
        return words if role == Qt.ItemDataRole.DisplayRole else QColor(colour)


class SheetModel(QAbstractTableModel):
    """One respondent's sheet as it is on paper: a line for each set, with a box for each code and for no preference."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._trays: tuple[Tray, ...] = ()
        self._extras, self._ranked = [NO_PREFERENCE], False

    def set_trays(self, trays: tuple[Tray, ...], panel: Panel) -> None:
        self.beginResetModel()
        self._trays, self._ranked = trays, panel.task == "rank"
        self._extras = [NO_PREFERENCE, OPT_OUT] if panel.opt_out else [NO_PREFERENCE]
        self.endResetModel()

    def answer_at(self, index: ModelIndex) -> str:
        """The answer that a cell stands for."""
        codes = self._trays[index.row()].codes
        return codes[index.column()] if index.column() < len(codes) else self._extras[index.column() - len(codes)]

    def rowCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self._trays)

    def columnCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() or not self._trays else len(self._trays[0].codes) + len(self._extras)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        return (
            f"Set {section + 1}"
            if orientation == Qt.Orientation.Vertical and role == Qt.ItemDataRole.DisplayRole
            else None
        )

    def data(self, index: ModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        answer = self.answer_at(index)
        tray = self._trays[index.row()]
        place = tray.ranks[index.column()] if answer in tray.codes else 0
        picked, numbered = place == 1 or answer == tray.answer, self._ranked and answer in tray.codes
        if role == Qt.ItemDataRole.DisplayRole:
            return f"{answer}   [ {place or '  '} ]" if numbered else _WORDS.get(answer, answer)
        if role == Qt.ItemDataRole.CheckStateRole and not numbered:
            return Qt.CheckState.Checked if picked else Qt.CheckState.Unchecked
        if role == Qt.ItemDataRole.FontRole:
            font = QFont()
            font.setBold(picked)
            if answer in tray.codes:
                font.setPointSizeF(1.3 * font.pointSizeF())
            return font
        return None
