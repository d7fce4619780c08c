"""What the new recipe must beat, and the limits that it must keep to."""

from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.recipes import TODAY
from mixchoice.editing.form.review import Review
from mixchoice.editing.form.rows import Role
from mixchoice.errors import FieldPath, InputError
from mixchoice.study.spec import Spec
from mixchoice.wording.brief import goal_sentence
from mixchoice_app.stages.describe.wizard.inputs import button, heading, line, text_field
from mixchoice_app.stages.describe.wizard.name_fields import NameFields
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage
from mixchoice_app.stages.describe.wizard.pages.aim import LikingGoal
from mixchoice_app.stages.describe.wizard.pages.products import ProductsTable
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.limit_row import LimitList, LimitRow
from mixchoice_app.widgets.notice import Action, Notice
from mixchoice_app.widgets.text import Hint

_TODAY = "It may lie outside the bounds. It is served in every round, and the result is told against it."
_CONTROL = "A control is served in every set, and must keep to the bounds."
_ADDING = {"reference": "Add today's recipe", "control": "Add a control"}
_BENCHMARKS = "Name any benchmarks: products with no recipe, such as a competitor's."
_MEASUREMENTS = "What you will measure on each batch, with its unit in brackets."
_LIMITS = "Such as less salt, or no dearer. You can change these at any time, even after the tasting."


class BeatPage(WizardPage):
    key = "beat"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._frame: Spec | None = None
        leads_with_goal = draft.way_in == "recipe"
        roles: list[Role] = ["control"] if leads_with_goal else ["reference", "control"]
        self.table = ProductsTable(self, "The control" if leads_with_goal else "Today's recipe", roles)
        self.table.resized.connect(self._offer_rows)
        self._adders = {role: button(_ADDING[role], partial(self.table.add, role)) for role in roles}
        self.liking, self._sentence = LikingGoal(self), Notice()
        self.benchmarks = NameFields(self, "Benchmarks", draft.benchmarks, ["such as Market leader"])
        self.measurements = NameFields(self, "Measurements", draft.measurements, ["such as Hardness (N)"])
        self._limits = LimitList("Add a limit on", against_today=True)
        self._limits.edited.connect(self._take_limits)
        self._limits.added.connect(self._follow_typing)
        self._limits.begun.connect(self._reveal_limits)
        self.add_limit = self._limits.add_button
        name = draft.today.name if draft.has_today else ""
        self._todays_name = text_field("Name of today's recipe", name, self._name_today, TODAY)
        self._notices = {key: Notice() for key in ("recipe", "benchmarks", "measurements", "brief")}

        self.column.setSpacing(5)
        self.column.addWidget(self._sentence)
        if leads_with_goal:
            self._add_limits(self.column)
            self._add_liking(self.column)
            fold, more = Fold("Measurements, a control, and today's name"), QVBoxLayout()
            fold.body.setLayout(more)
            fold.set_open(bool(draft.measurements or self.table.products.rows))
            self.column.addWidget(fold)
            more.addLayout(line("Today's recipe is called", self._todays_name))
            self._add_measurements(more)
            self._add_products(more, "A control", _CONTROL)
        else:
            self._add_products(self.column, "Today's recipe", f"{_TODAY} {_CONTROL}")
            self._add_liking(self.column)
            self._add_measurements(self.column)
            self._add_limits(self.column)
        self.column.addStretch()

    def refresh(self) -> None:
        self._frame = None
        self.add_limit.setEnabled(False)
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
        self._sentence.info(goal_sentence(review.aimed) if review.aimed else "")
        if review.aimed is not None:
            self.liking.show_goal(review.aimed)
        before, self._frame = self._frame, review.limited
        self.add_limit.setEnabled(self._frame is not None)
        if self._frame is None or (before is not None and _limited(before) == _limited(self._frame)):
            return
        for row in list(self._limits.rows):
            self._limits.drop(row)
        for limit in self._frame.brief:
            row = self._limits.row(self._frame, limit.name)
            row.show_limit(limit)
        self._limits.offer(self._frame, self._frame.limit_names)

    def _add_products(self, column: QVBoxLayout, title: str, hint: str) -> None:
        _add_section(column, title, hint, self.table, self._notices["recipe"])
        column.addLayout(line(*self._adders.values(), self.table.remover))

    def _add_liking(self, column: QVBoxLayout) -> None:
        _add_section(column, "Liking", _BENCHMARKS, self.benchmarks, self._notices["benchmarks"], self.liking)

    def _add_measurements(self, column: QVBoxLayout) -> None:
        _add_section(column, "Measurements", _MEASUREMENTS, self.measurements, self._notices["measurements"])

    def _add_limits(self, column: QVBoxLayout) -> None:
        _add_section(column, "Limits on the result", _LIMITS)
        column.addLayout(self._limits)
        column.addWidget(self._notices["brief"])
        column.addLayout(line(self.add_limit))

    def _name_today(self, name: str) -> None:
        self.store(self.draft.today, "name")(" ".join(name.split()))

    def _offer_rows(self) -> None:
        for role, adder in self._adders.items():
            adder.setVisible(all(row.role != role for row in self.draft.products))

    def _follow_typing(self, row: LimitRow) -> None:
        """There is no cost to show yet, and the wizard may be finished while a field still has the focus."""
        row.cost.hide()
        row.typed.connect(self._take_limits)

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


def _add_section(column: QVBoxLayout, title: str, hint: str, *widgets: QWidget) -> None:
    column.addSpacing(6)
    for widget in (heading(title), Hint(hint), *widgets):
        column.addWidget(widget)


def _limited(frame: Spec) -> tuple[object, ...]:
    """All that the limits' rows are labelled with."""
    return frame.limit_names, frame.measurements, frame.reference
