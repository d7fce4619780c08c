"""What the new recipe must beat, and the limits that it must keep to."""

from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton, QVBoxLayout

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.review import Review
from mixchoice.errors import FieldPath, InputError
from mixchoice.study.brief import Limit
from mixchoice.study.spec import Spec
from mixchoice.text import capitalised
from mixchoice_app.stages.describe.wizard.inputs import button, heading, line, text_field
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage, empty
from mixchoice_app.stages.describe.wizard.pages.products import ProductsTable
from mixchoice_app.widgets.limit_row import LimitRow
from mixchoice_app.widgets.notice import Action, Notice
from mixchoice_app.widgets.text import Hint, caption

_TODAY = (
    "It may lie outside the bounds. It is served in every round, and the result is told against it. "
    "A control is served in every set, and must keep to the bounds."
)
_BENCHMARKS = "Products with no recipe, such as a competitor's. Put semicolons between names."
_MEASUREMENTS = "What you will measure on each batch. Put semicolons between names, and units in brackets."
_LIMITS = "Such as a cost or a content. You can change these at any time, even after the tasting."
_FIELD_WIDTH = 420


class BeatPage(WizardPage):
    key = "beat"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._frame: Spec | None = None
        self.limits: list[LimitRow] = []
        self.table = ProductsTable(self, "Today's recipe", ("reference", "control"))
        self.table.resized.connect(self._offer_rows)
        self._adders = {
            "reference": button("Add today's recipe", partial(self.table.add, "reference")),
            "control": button("Add a control", partial(self.table.add, "control"), link=True),
        }
        self.benchmarks, self.measurements = (
            text_field(
                name, entry if isinstance(entry, str) else "; ".join(entry), self.store(draft, name.lower()), example
            )
            for name, entry, example in (
                ("Benchmarks", draft.benchmarks, "such as Market leader"),
                ("Measurements", draft.measurement_headings, "such as Hardness (N); pH"),
            )
        )
        self.add_limit = QPushButton("Add a limit on", autoDefault=False)
        self.add_limit.setMenu(QMenu(self.add_limit))
        self._rows = QVBoxLayout()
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
            field.setFixedWidth(_FIELD_WIDTH)
            self.column.addWidget(field)
            self.column.addWidget(self._notices[title.lower()])
        self._add_section("Limits on the result", _LIMITS)
        self.column.addLayout(self._rows)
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
        if self._frame is None or (before is not None and before.limit_names == self._frame.limit_names):
            return
        empty(self._rows)
        self.limits = []
        for limit in self._frame.brief:
            self._add_row(limit.name, limit)
        self.add_limit.menu().clear()
        for name in self._frame.limit_names:
            self.add_limit.menu().addAction(caption(capitalised(name)), partial(self._begin_limit, name))

    def _add_section(self, title: str, hint: str) -> None:
        self.column.addSpacing(6 if self.column.count() else 0)
        self.column.addWidget(heading(title))
        self.column.addWidget(Hint(hint))

    def _offer_rows(self) -> None:
        for role, adder in self._adders.items():
            adder.setVisible(all(row.role != role for row in self.draft.products))

    def _add_row(self, name: str, limit: Limit | None = None) -> LimitRow:
        assert self._frame is not None
        row = LimitRow(self._frame, name)
        row.cost.hide()
        if limit is not None:
            row.show_limit(limit)
        row.edited.connect(self._take_limits)
        for field in (row.least, row.most):
            field.textChanged.connect(self._take_limits)
        row.removed.connect(partial(self._remove_row, row))
        self.limits.append(row)
        self._rows.addWidget(row)
        return row

    def _begin_limit(self, name: str) -> None:
        row = next((each for each in self.limits if each.name == name), None) or self._add_row(name)
        self.order_tabs()
        row.most.setFocus()
        self.scroll_to(self.add_limit)

    def _remove_row(self, row: LimitRow) -> None:
        self.limits.remove(row)
        row.hide()
        row.deleteLater()
        self._take_limits()

    def _take_limits(self) -> None:
        if self._frame is None:
            return
        try:
            limits = [limit for row in self.limits if (limit := row.limit())]
            self.draft.restate("brief", self._frame.replace(brief=limits))
            self.draft.brief_fault = ""
        except InputError as error:
            self.draft.brief_fault = str(error)
        self.edited.emit()
