"""What the new recipe must beat, and the limits that it must keep to."""

from functools import partial

from PySide6.QtCore import QSignalBlocker

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.review import Review
from mixchoice.errors import FieldPath, InputError
from mixchoice.study.spec import Spec
from mixchoice_app.stages.describe.wizard.inputs import button, heading, line
from mixchoice_app.stages.describe.wizard.name_fields import NameFields
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage
from mixchoice_app.stages.describe.wizard.pages.products import ProductsTable
from mixchoice_app.widgets.limit_row import LimitList, LimitRow
from mixchoice_app.widgets.notice import Action, Notice
from mixchoice_app.widgets.text import Hint

_TODAY = (
    "It may lie outside the bounds. It is served in every round, and the result is told against it. "
    "A control is served in every set, and must keep to the bounds."
)
_BENCHMARKS = "Products with no recipe, such as a competitor's."
_MEASUREMENTS = "What you will measure on each batch, with its unit in brackets."
_LIMITS = "Such as a cost or a content. You can change these at any time, even after the tasting."


class BeatPage(WizardPage):
    key = "beat"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._frame: Spec | None = None
        self.table = ProductsTable(self, "Today's recipe", ("reference", "control"))
        self.table.resized.connect(self._offer_rows)
        self._adders = {
            "reference": button("Add today's recipe", partial(self.table.add, "reference")),
            "control": button("Add a control", partial(self.table.add, "control"), link=True),
        }
        self.benchmarks = NameFields(self, "Benchmarks", draft.benchmarks, ["such as Market leader"])
        self.measurements = NameFields(self, "Measurements", draft.measurements, ["such as Hardness (N)"])
        self._limits = LimitList("Add a limit on")
        self._limits.edited.connect(self._take_limits)
        self._limits.added.connect(self._follow_typing)
        self._limits.begun.connect(self._reveal_limits)
        self.add_limit = self._limits.add_button
        self._notices = {key: Notice() for key in ("recipe", "benchmarks", "measurements", "brief")}

        self.column.setSpacing(5)
        self._add_section("Today's recipe", _TODAY)
        self.column.addWidget(self.table)
        self.column.addWidget(self._notices["recipe"])
        self.column.addLayout(line(*self._adders.values(), self.table.remover))
        for title, hint, field in (
            ("Benchmarks", _BENCHMARKS, self.benchmarks),
            ("Measurements", _MEASUREMENTS, self.measurements),
        ):
            self._add_section(title, hint)
            self.column.addWidget(field)
            self.column.addWidget(self._notices[title.lower()])
        self._add_section("Limits on the result", _LIMITS)
        self.column.addLayout(self._limits)
        self.column.addWidget(self._notices["brief"])
        self.column.addLayout(line(self.add_limit))
        self.column.addStretch()

    def refresh(self) -> None:
        self._frame = None
        self.table.refresh()
        self.order_tabs()

    def places(self) -> dict[FieldPath, Place]:
        recipe = Place(self._notices["recipe"], self.table)
        return {
            ("reference",): recipe,
            ("required",): recipe,
            ("benchmarks",): Place(self._notices["benchmarks"], self.benchmarks),
            ("measurements",): Place(self._notices["measurements"], self.measurements),
            ("brief",): Place(self._notices["brief"]),
        }

    def cure(self, error: InputError) -> Action | None:
        return self.table.cure(error)

    def show_findings(self, review: Review) -> None:
        self.table.show_findings(review)
        before, self._frame = self._frame, review.limited
        self.add_limit.setEnabled(self._frame is not None)
        if self._frame is None or (before is not None and _limited(before) == _limited(self._frame)):
            return
        for row in list(self._limits.rows):
            self._limits.drop(row)
        for limit in self._frame.brief:
            row = self._limits.row(self._frame, limit.name)
            with QSignalBlocker(row.least), QSignalBlocker(row.most):
                row.show_limit(limit)
        self._limits.offer(self._frame, self._frame.limit_names)

    def _add_section(self, title: str, hint: str) -> None:
        self.column.addSpacing(6 if self.column.count() else 0)
        self.column.addWidget(heading(title))
        self.column.addWidget(Hint(hint))

    def _offer_rows(self) -> None:
        for role, adder in self._adders.items():
            adder.setVisible(all(row.role != role for row in self.draft.products))

    def _follow_typing(self, row: LimitRow) -> None:
        """There is no cost to show yet, and the wizard may be finished while a field still has the focus."""
        row.cost.hide()
        for field in (row.least, row.most):
            field.textChanged.connect(self._take_limits)

    def _reveal_limits(self) -> None:
        self.order_tabs()
        self.scroll_to(self.add_limit)

    def _take_limits(self) -> None:
        if self._frame is None:
            return
        try:
            limits = self._limits.limits()
            self.draft.restate("brief", self._frame.replace(brief=limits))
            self.draft.brief_fault = ""
        except InputError as error:
            self.draft.brief_fault = str(error)
        self.edited.emit()


def _limited(frame: Spec) -> tuple[object, ...]:
    """All that the limits' rows are labelled with."""
    return frame.limit_names, frame.measurements
