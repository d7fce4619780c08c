"""Products and sets that the design must hold, and sets that were tasted before."""

from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.following import source
from mixchoice.editing.form.review import Review
from mixchoice.errors import FieldPath, InputError
from mixchoice.limits import MAX_CANDIDATES
from mixchoice.study.observations import Choice, Choices
from mixchoice.study.spec import Spec
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.shapes.design import design_table
from mixchoice.tables.shapes.recipes import candidates_table
from mixchoice.text import counted
from mixchoice_app.stages.describe.wizard.inputs import button, heading, line
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage
from mixchoice_app.stages.describe.wizard.pages.products import ProductsTable
from mixchoice_app.widgets.importing.dialog import import_table
from mixchoice_app.widgets.messages import confirm, show_info
from mixchoice_app.widgets.notice import Action, Notice
from mixchoice_app.widgets.text import Hint, PlainLabel


class RequiredPage(WizardPage):
    key = "required"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._frame: Spec | None = None
        self._earlier: Choices | None = None
        self.table = ProductsTable(self, "Must-haves", ("product",))
        self._sets_count, self._earlier_count = PlainLabel(), PlainLabel()
        self._remove_sets = button("Remove", self.remove_sets, "Remove the must-have sets")
        self._remove_earlier = button("Remove", self.remove_earlier, "Remove the sets already tasted")
        self._importers = [
            button("Import a design…", self.import_sets, "Import must-have sets"),
            button("Import a design…", lambda: self.import_earlier(answered=False), "Import sets already tasted"),
            button(
                "Import choices…",
                lambda: self.import_earlier(answered=True),
                "Import sets already tasted, with answers",
            ),
        ]
        self._notices = {key: Notice() for key in ("products", "candidates", "sets", "earlier")}
        self._candidates_count = PlainLabel()
        self._remove_candidates = button("Remove", lambda: self._restate(lab={}), "Remove the existing products")
        self._importers += [
            button("Import a table…", self.import_candidates, "Import existing products"),
            button(
                "Paste", lambda: self.import_candidates(QGuiApplication.clipboard().text()), "Paste existing products"
            ),
        ]

        self._add_section("Products", "Each is served at least once.")
        self.column.addWidget(self.table)
        self._end_section("products", button("Add a product", partial(self.table.add, "product")), self.table.remover)
        self._add_section(
            "Choose among products that exist",
            "A row for each. The design then uses no others, and Steps and caps says how many of them.",
        )
        self._end_section("candidates", *self._importers[3:], self._remove_candidates, self._candidates_count)
        self._add_section("Sets that must be in the design", "From a table with a row for each product of each set.")
        self._end_section("sets", self._importers[0], self._remove_sets, self._sets_count)
        self._add_section(
            "Sets already tasted",
            "From an earlier round. They are not served again: the search adds the best new ones.",
        )
        self._end_section("earlier", *self._importers[1:3], self._remove_earlier, self._earlier_count)
        self.column.addStretch()
        self.order_tabs()

    def refresh(self) -> None:
        self._frame = None
        self.table.refresh()
        self._show_counts()

    def show_findings(self, review: Review) -> None:
        self._frame, self._earlier = review.frame if review.terms else None, review.earlier
        self.table.show_findings(review)
        self._show_counts()

    def places(self) -> dict[FieldPath, Place]:
        return {
            ("required",): Place(self._notices["products"], self.table),
            ("required", "sets"): Place(self._notices["sets"]),
            ("lab", "candidates"): Place(self._notices["candidates"]),
            ("earlier",): Place(self._notices["earlier"]),
        }

    def cure(self, error: InputError) -> Action | None:
        return self.table.cure(error)

    def import_candidates(self, text: str | None = None) -> None:
        if self._frame is not None and (recipes := import_table(self, candidates_table(self._frame), text=text)):
            self._restate(lab={"candidates": recipes[:MAX_CANDIDATES]})
            if len(recipes) > MAX_CANDIDATES:
                show_info(self, "Existing products", f"Only the first {MAX_CANDIDATES} were taken, which is the limit.")

    def import_sets(self) -> None:
        if (
            self._frame is not None
            and (
                design := import_table(self, design_table(self._frame.replace(benchmarks=(), prior=None, tastes=None)))
            )
            is not None
        ):
            sets = [[self._frame.recipe(design.products[index]) for index in each] for each in design.sets]
            self._restate(required={"sets": sets})

    def import_earlier(self, answered: bool) -> None:
        """Add a table's sets to those already tasted."""
        frame, known = self._frame, self._earlier
        if frame is None or known is None:
            return
        if answered:
            new = import_table(self, choices_table(frame))
        elif (design := import_table(self, design_table(frame))) is not None:
            sets = tuple(Choice(products=each) for each in design.sets)
            new = Choices(products=tuple(map(frame.recipe, design.products)), constants=frame.constants, choices=sets)
        else:
            new = None
        if new is not None:
            self._restate(earlier=known.joined(new))

    def remove_sets(self) -> None:
        self._restate(required={})

    def remove_earlier(self) -> None:
        if confirm(self, "Sets already tasted", "Remove these sets, with any answers imported with them?", "Remove"):
            self._restate(earlier=Choices())

    def _restate(self, **change: object) -> None:
        assert self._frame is not None
        self.draft.restate(
            "earlier" if "earlier" in change else "candidates" if "lab" in change else "sets",
            self._frame.replace(**change),
        )
        self._show_counts()
        self.edited.emit()

    def _add_section(self, title: str, hint: str) -> None:
        self.column.addWidget(heading(title))
        self.column.addWidget(Hint(hint))

    def _end_section(self, key: str, *controls: QWidget) -> None:
        self.column.addWidget(self._notices[key])
        self.column.addLayout(line(*controls))
        self.column.addSpacing(2)

    def _show_counts(self) -> None:
        sets, earlier, existing = (
            source(self.draft, "sets"),
            source(self.draft, "earlier"),
            source(self.draft, "candidates"),
        )
        for count, label, remove in (
            (len(existing.lab.candidates) if existing else 0, self._candidates_count, self._remove_candidates),
            (len(sets.required.sets) if sets else 0, self._sets_count, self._remove_sets),
            (len(earlier.earlier.choices) if earlier else 0, self._earlier_count, self._remove_earlier),
        ):
            label.setText(counted(count, "product" if label is self._candidates_count else "set") if count else "")
            remove.setVisible(count > 0)
            remove.setEnabled(self._frame is not None)
        for importer in self._importers:
            importer.setEnabled(
                self._frame is not None and (importer not in self._importers[1:3] or self._earlier is not None)
            )
