"""The best recipe, in plain words."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QVBoxLayout, QWidget

from mixchoice.analysis.findings import Findings
from mixchoice.analysis.report import verdict
from mixchoice.analysis.report.tables import recipe_table
from mixchoice_app.core import theme
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import ElidedLabel, Hint, PlainLabel

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class BestRecipeCard(QScrollArea):
    """The recipe, how much it is liked, how sure that is, and what to bear in mind."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, widgetResizable=True)
        self.setAccessibleName("The best recipe")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_findings(self, findings: Findings) -> None:
        body = QWidget()
        layout = QVBoxLayout(body)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(8)
        for contest in findings.pool.contests:
            layout.addWidget(notice := Notice())
            notice.say("info" if contest.confirmed else "warning", contest.verdict())
        layout.addWidget(self._recipe(findings))
        for text in verdict.warnings(findings):
            layout.addWidget(notice := Notice())
            notice.warning(text)
        for heading, texts in (
            ("How good it is", verdict.advantage(findings)),
            ("How sure that is", [verdict.sureness(findings), *verdict.reach_notes(findings)]),
            *([("Do tasters differ?", [verdict.tastes(findings)])] if findings.tastes else []),
        )[: 0 if findings.too_few else None]:
            layout.addSpacing(4)
            layout.addWidget(theme.styled(PlainLabel(heading), "heading"))
            for text in filter(None, texts):
                layout.addWidget(_selectable(PlainLabel(text, wrap=True)))
        layout.addWidget(Hint(verdict.basis(findings)))
        layout.addStretch(1)
        self.setWidget(body)

    def _recipe(self, findings: Findings) -> QFrame:
        card = theme.styled(QFrame(), "card")
        grid = QGridLayout(card)
        grid.setContentsMargins(14, 10, 14, 12)
        grid.setHorizontalSpacing(18)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(0, 1)
        headings, rows = recipe_table(findings)
        for column, heading in enumerate(headings):
            grid.addWidget(theme.styled(PlainLabel(heading), "muted"), 0, column, _RIGHT)
        self.setAccessibleDescription(", ".join(f"{name} {amount}" for name, amount, _ in rows))
        room = self.fontMetrics().horizontalAdvance("0" * 18)
        for row, (name, amount, span) in enumerate(rows, 1):
            grid.addWidget(ElidedLabel(name, width=room), row, 0)
            grid.addWidget(
                theme.styled(
                    _selectable(ElidedLabel(amount, width=room * 2 // 3)), "muted" if findings.too_few else "heading"
                ),
                row,
                1,
                _RIGHT,
            )
            for_categories = row - 1 in findings.area.categories
            spans = PlainLabel(span, wrap=True) if for_categories else ElidedLabel(span, width=room)
            spans.setAlignment(_RIGHT)
            spans.setMaximumWidth(room)
            grid.addWidget(theme.styled(spans, "muted"), row, 2, Qt.AlignmentFlag(0) if for_categories else _RIGHT)
        return card


def _selectable(label: PlainLabel) -> PlainLabel:
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label
