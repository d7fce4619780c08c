"""The Print stage: the kit's parts on the left, their pages in the middle, and their options on the right."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QFrame,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from mixchoice.study.study import Study
from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.core.font import family
from mixchoice_app.core.workers import Runner
from mixchoice_app.documents.kit import CUP_LABELS, DESIGN_REPORT, PARTS, KitPart, parts_of
from mixchoice_app.documents.order import PrintOrder
from mixchoice_app.documents.pages import PAPER_SIZES, local_paper
from mixchoice_app.stages.printing.actions import KitActions, cautions
from mixchoice_app.stages.printing.audience import AudienceField
from mixchoice_app.stages.printing.editor import KitEditor
from mixchoice_app.stages.printing.options import KitOptions, LabelOptions, PortionOptions, ServingOptions, SheetOptions
from mixchoice_app.stages.printing.preview import Preview
from mixchoice_app.widgets.fields import ChoiceField
from mixchoice_app.widgets.messages import show_error
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import Hint, PlainLabel

_NO_DESIGN = "There is nothing to print yet. Find a design first, or import one, in the Design stage."
_ROW_HEIGHT = 30
_SCROLL_BAR = 16


class KitView(QWidget):
    """Whatever puts codes on paper or into a file marks the schedule as printed."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setProperty("help_page", "tasting-day")
        # Qt announces a new font to every widget, which is best done from their own thread.
        family()
        self._document = document
        self._shown: Study | None = None
        self.editor = KitEditor(document, self)
        self.warning, self.outcome = Notice(), Notice()
        self._actions = KitActions(document, self._ready_order, self.outcome, self)
        self._empty = Hint(_NO_DESIGN)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        # A styled widget is dressed again each time that it changes parent, so containers come before their contents.
        self._body = QWidget(self)
        body = QHBoxLayout(self._body)
        body.setSpacing(theme.MARGIN)
        body.setContentsMargins(0, 0, 0, 0)
        self._build_parts(*_side_column(body))
        self.preview = Preview(self._body)
        body.addWidget(self.preview, 1)
        self._build_options(*_side_column(body))
        layout = QVBoxLayout(self)
        layout.setSpacing(theme.SPACING)
        layout.setContentsMargins(*[theme.MARGIN] * 4)
        for widget, stretch in ((self.warning, 0), (self.outcome, 0), (self._body, 1), (self._empty, 1)):
            layout.addWidget(widget, stretch)

        self._layouter, self._checker = Runner(self), Runner(self)
        self._layouter.succeeded.connect(self.preview.show_booklet)
        self._layouter.failed.connect(self._show_failure)
        self._checker.succeeded.connect(self._warn)
        self._checker.failed.connect(self._refuse)
        self.editor.failed.connect(self._refuse)
        self.editor.settled.connect(self._load_options)
        self.editor.runner.busy_changed.connect(self._enable)
        self.parts.currentRowChanged.connect(self._pick_part)
        self.audience.changed.connect(self._lay_out)
        self.paper.currentIndexChanged.connect(self._pick_paper)
        document.changed.connect(self._refresh)
        self.parts.setCurrentRow(0)

    @property
    def part(self) -> KitPart:
        """The part that is on show."""
        return PARTS[self.parts.currentRow()]

    def print_kit(self) -> None:
        """Print every part that goes on plain paper. A day's papers go without the design report."""
        self.editor.flush()
        left_out = (CUP_LABELS, DESIGN_REPORT) if self._actions.is_by_days else (CUP_LABELS,)
        self._actions.print_parts([part for part in parts_of(self._document.study) if part not in left_out])

    def save_kit(self) -> None:
        """Save every PDF and table in a folder."""
        self._actions.save_kit()

    def offer_from(self, first: int) -> None:
        """Get ready to print the sheets from this one on, counted from 0."""
        self.audience.select_from(first)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        design = self._document.study.design
        if design is not None and design.schedule is None:
            self.editor.reschedule()
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.editor.flush()

    def _build_parts(self, side: QScrollArea, column: QVBoxLayout) -> None:
        self.parts = QListWidget()
        self.parts.setAccessibleName("Parts of the kit")
        for part in PARTS:
            QListWidgetItem(part.name, self.parts).setSizeHint(QSize(0, _ROW_HEIGHT))
        self.audience = AudienceField()
        self.paper = ChoiceField({paper: f"{paper} paper" for paper in PAPER_SIZES})
        self.paper.setAccessibleName("Paper")
        self.only_this = QCheckBox("&Only the part on show")
        self.print_button = theme.styled(QPushButton("&Print…"), "primary")
        self.save_button = QPushButton("Save as PDF and &tables…")
        self._labels_hint = Hint("The cup labels need their own sheets, so print that part alone.")
        self.only_this.toggled.connect(self._name_save_button)
        self.print_button.clicked.connect(self._print)
        self.save_button.clicked.connect(self._save)

        side.setFixedWidth(max(220, self.save_button.sizeHint().width() + _SCROLL_BAR))
        column.setSpacing(8)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (theme.styled(PlainLabel("Tasting kit"), "title"), self.parts, self.audience, self.paper):
            column.addWidget(widget)
        column.addSpacing(theme.SPACING)
        for action in (self.only_this, self.print_button, self.save_button, self._labels_hint):
            column.addWidget(action)
        column.addStretch()

    def _print(self) -> None:
        if self.only_this.isChecked():
            self._actions.print_parts([self.part])
        else:
            self.print_kit()

    def _save(self) -> None:
        if self.only_this.isChecked():
            self._actions.save_part(self.part)
        else:
            self._actions.save_usual()

    def _name_save_button(self) -> None:
        if self.only_this.isChecked():
            self.save_button.setText("Save as PDF…")
        elif self._actions.is_by_days:
            self.save_button.setText("Save the &day's papers…")
        else:
            self.save_button.setText("Save as PDF and &tables…")

    def _build_options(self, side: QScrollArea, column: QVBoxLayout) -> None:
        self.sheet_options, self.serving_options = SheetOptions(), ServingOptions()
        self.portion_options, self.label_options = PortionOptions(), LabelOptions()
        report = KitOptions(
            "For the study's file: what was asked for, how good the design is, and a methods paragraph."
        )
        self._options = (self.sheet_options, self.serving_options, self.portion_options, self.label_options, report)
        self.serving_options.restored.connect(self.editor.restore)
        self._heading = theme.styled(PlainLabel(), "heading")
        column.setContentsMargins(0, 4, 0, 0)
        column.setSpacing(8)
        column.addWidget(self._heading)
        for options in self._options:
            options.edited.connect(partial(self.editor.note_edit, options))
            column.addWidget(options, 1)
        widest = self.sheet_options.minimumSizeHint().width()
        side.setFixedWidth(max(290, widest + _SCROLL_BAR))

    def _order(self) -> PrintOrder | None:
        design = self._document.study.design
        if design is None or design.schedule is None:
            return None
        return PrintOrder.of(self._document.study, self.audience.value())

    def _refresh(self) -> None:
        study = self._document.study
        if not self.isVisible() or study is self._shown:
            return
        self._shown = study
        self._body.setVisible(study.design is not None)
        self._empty.setVisible(study.design is None)
        self.outcome.clear()
        if study.design is None:
            self._checker.cancel()
            self.warning.clear()
            return
        needed = parts_of(study)
        self._name_save_button()
        for row, part in enumerate(PARTS):
            self.parts.setRowHidden(row, part not in needed)
        self.parts.setFixedHeight(len(needed) * _ROW_HEIGHT + 4)
        self._labels_hint.setVisible(CUP_LABELS in needed)
        if study.design.schedule is not None:
            self.audience.offer(PrintOrder.of(study))
        if self.part not in needed:
            self.parts.setCurrentRow(0)
        with QSignalBlocker(self.paper):
            self.paper.set_value(study.kit.paper or local_paper())
        self._load_options()
        self._enable()
        self._lay_out()
        self._checker.start(partial(cautions, study))

    def _load_options(self) -> None:
        for options in self._options if self._document.study.design else ():
            waiting = options is self.editor.pending or (options.shapes_schedule and self.editor.runner.busy)
            if not waiting:
                options.load(self._document.study)

    def _enable(self) -> None:
        design = self._document.study.design
        ready = design is not None and design.schedule is not None and not self.editor.runner.busy
        for button in (
            self.print_button,
            self.save_button,
        ):
            button.setEnabled(ready)

    def _pick_part(self, row: int) -> None:
        self._heading.setText(self.part.name)
        for index, options in enumerate(self._options):
            options.setVisible(index == row)
        if self.isVisible():
            self.preview.show_message("Laying out the pages…")
            self._lay_out()

    def _pick_paper(self) -> None:
        study = self._document.study
        self._document.apply(study.replace(kit=study.kit.replace(paper=self.paper.value())), "change the paper")

    def _lay_out(self) -> None:
        if (order := self._order()) is not None:
            self._layouter.start(partial(self.part.lay_out, order))
        else:
            self._layouter.cancel()
            self.preview.show_message("Making the schedule…" if self.editor.runner.busy else "")

    def _show_failure(self, error: Exception) -> None:
        self.preview.show_message(str(error))

    def _warn(self, found: tuple[list[str], bool]) -> None:
        sentences, stale = found
        if self.editor.runner.busy:
            self.warning.clear()
        else:
            self.warning.warning(" ".join(sentences), ("Make a schedule", self.editor.reschedule) if stale else None)

    def _refuse(self, error: Exception) -> None:
        self.warning.error(str(error))
        self._load_options()
        self._lay_out()

    def _ready_order(self) -> PrintOrder | None:
        """The order as the options now stand, unless one of them is wrong or a schedule is still being made."""
        self.editor.flush()
        for row, options in enumerate(self._options):
            if options.notice.text() and PARTS[row] in parts_of(self._document.study):
                self.parts.setCurrentRow(row)
                show_error(self, "An option needs correcting", options.notice.text())
                return None
        return None if self.editor.runner.busy else self._order()


def _side_column(row: QHBoxLayout) -> tuple[QScrollArea, QVBoxLayout]:
    """An empty column at the row's end, which scrolls on a low screen."""
    area = QScrollArea(widgetResizable=True)
    row.addWidget(area)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    panel = QWidget()
    column = QVBoxLayout(panel)
    area.setWidget(panel)
    return area, column
