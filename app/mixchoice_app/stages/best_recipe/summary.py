"""The recipe and its few verdicts. The details wait in a fold."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QVBoxLayout, QWidget

from mixchoice.recipe.findings import Findings
from mixchoice.text import counted
from mixchoice.wording import verdict
from mixchoice.wording.decision import Decision
from mixchoice.wording.tables import TextTable, range_table
from mixchoice.wording.verdict_line import Verdict
from mixchoice_app.core import theme
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import ElidedLabel, LeadLabel, PlainLabel

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_WARNINGS_IN_SIGHT = 1


class BestRecipeCard(QScrollArea):
    """`leave_out_requested` asks for the sheets that look careless to be left out."""

    leave_out_requested = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, widgetResizable=True)
        self.setAccessibleName("The best recipe")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.details: Fold | None = None

    def show_decision(
        self, findings: Findings, decision: Decision, verdicts: list[Verdict], warnings: list[str]
    ) -> None:
        body = QWidget()
        layout = QVBoxLayout(body)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(6)
        for each in verdicts:
            layout.addWidget(LeadLabel(each.lead, each.text, verdict_colour(each)))
        layout.addWidget(self._table(decision.table, emphasised=not findings.too_few))
        self.setAccessibleDescription(", ".join(f"{name} {amount}" for name, amount, _ in decision.table[1]))
        notices = [self._warning(findings, text) for text in warnings]
        for notice in notices[:_WARNINGS_IN_SIGHT]:
            layout.addWidget(notice)

        was_open = self.details is not None and self.details.is_open
        more = notices[_WARNINGS_IN_SIGHT:]
        self.details = Fold("How sure that is" + (f", and {counted(len(more), 'more warning')}" if more else ""))
        self.details.set_open(was_open)
        inner = QVBoxLayout(self.details.body)
        inner.setContentsMargins(0, 0, 0, 0)
        for notice in more:
            inner.addWidget(notice)
        inner.addWidget(self._table(range_table(findings), emphasised=False))
        for text in verdict.details(findings):
            inner.addWidget(_selectable(PlainLabel(text, wrap=True)))
        for text in decision.other_contests:
            inner.addWidget(_selectable(PlainLabel(f"Another recipe's head-to-head: {text}", wrap=True)))
        layout.addWidget(self.details)
        layout.addStretch(1)
        self.setWidget(body)

    def _warning(self, findings: Findings, text: str) -> Notice:
        action: tuple[str, Callable[[], object]] | None = None
        if text == verdict.careless(findings) and any(each.sheets for each in findings.evidence.careless):
            action = "Leave out…", self.leave_out_requested.emit
        notice = Notice(self)
        notice.warning(text, action)
        return notice

    def _table(self, table: TextTable, emphasised: bool) -> QFrame:
        card = theme.styled(QFrame(), "card")
        grid = QGridLayout(card)
        grid.setContentsMargins(12, 6, 12, 8)
        grid.setHorizontalSpacing(18)
        grid.setVerticalSpacing(1)
        grid.setColumnStretch(0, 1)
        headings, rows = table
        room = self.fontMetrics().horizontalAdvance("0" * 18)
        for column, heading in enumerate(headings):
            grid.addWidget(theme.styled(ElidedLabel(heading, width=room), "muted"), 0, column, _RIGHT)
        for row, (name, amount, beside) in enumerate(rows, 1):
            own = _selectable(ElidedLabel(amount, width=room))
            font = own.font()
            font.setBold(emphasised)
            own.setFont(font)
            grid.addWidget(ElidedLabel(name, width=room), row, 0)
            grid.addWidget(own, row, 1, _RIGHT)
            grid.addWidget(theme.styled(ElidedLabel(beside, width=room), "muted"), row, 2, _RIGHT)
        return card


def verdict_colour(said: Verdict) -> str | None:
    colours = theme.colours()
    return {"good": colours.success, "bad": colours.error}.get(said.tone)


def _selectable(label: PlainLabel) -> PlainLabel:
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label
