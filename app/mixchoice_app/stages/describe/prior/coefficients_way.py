"""The way "I have coefficients"."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QItemSelectionModel, QLocale, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QHeaderView, QStyledItemDelegate

from mixchoice.editing.edit import Edit
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.model.prior import identified_prior, independent_prior
from mixchoice.model.terms import Terms
from mixchoice.study.prior import Prior
from mixchoice.study.renaming import Thing, things_of
from mixchoice.study.spec import Spec
from mixchoice.tables.reading.numbers import is_number
from mixchoice.tables.shapes.coefficients import prior_table
from mixchoice.text import counted
from mixchoice_app.stages.describe.prior.coefficient_table import TERM_COLUMNS, CoefficientTable
from mixchoice_app.stages.describe.prior.way import Curable, Way, button
from mixchoice_app.widgets.importing.dialog import import_table
from mixchoice_app.widgets.messages import show_error
from mixchoice_app.widgets.table import TableView, clipboard_cells
from mixchoice_app.widgets.text import Hint, tooltip

_NUMBER_WIDTH = 74
_COVARIANCE_WIDTH = 96


class _Rounded(QStyledItemDelegate):
    """Shows five digits of a long number. Editing and copying get them all."""

    def displayText(self, value: Any, locale: QLocale | QLocale.Language) -> str:
        text, point = str(value), QLocale().decimalPoint()
        try:
            return f"{float(text.replace(point, '.')):.5g}".replace(".", point) if len(text) > 8 else text
        except ValueError:
            return text


class _View(TableView):
    """Bare numbers are pasted at the selection. A block with names in it is a whole prior, matched by those names."""

    named_block = Signal(str)

    def paste(self) -> None:
        try:
            cells = [cell for row in clipboard_cells() for cell in row if cell.strip()]
        except InputError as error:
            show_error(self, "Paste", str(error))
            return
        if len(cells) > 1 and not all(map(is_number, cells)):
            self.named_block.emit(QGuiApplication.clipboard().text())
            return
        table = self.model()
        assert isinstance(table, CoefficientTable)
        row, column = min(((index.row(), index.column()) for index in self.selectedIndexes()), default=(0, 0))
        if column < TERM_COLUMNS:
            mean = table.index(row, TERM_COLUMNS)
            self.selectionModel().setCurrentIndex(mean, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        with table.one_edit():
            super().paste()


class CoefficientsWay(Way):
    title = "I have &coefficients"

    def __init__(self) -> None:
        super().__init__()
        self._stated: Prior | None = None
        self.table = CoefficientTable(self)
        self.table.edited.connect(self.touch)
        self.view = _View("Coefficients of the prior", editable=True)
        self.view.setModel(self.table)
        self.view.setItemDelegate(_Rounded(self))
        self.view.verticalHeader().hide()
        self.view.named_block.connect(self._paste_named)
        self.table.modelReset.connect(self._follow_table)

        self.covariance = QCheckBox("Covariance")
        self.covariance.setToolTip(tooltip("Give a covariance matrix in place of standard deviations."))
        self.full_form = QCheckBox("Full Scheffé form")
        self.full_form.setToolTip(
            tooltip("List the last ingredient's linear term too. Without it, the others are measured against it.")
        )
        options = QHBoxLayout()
        for box in (self.covariance, self.full_form):
            box.clicked.connect(self._change_form)
            options.addWidget(box)
        options.addStretch()
        self.paste_button = button("Paste", self.view.paste)
        self.import_button = button("Import…", self._import)
        options.addWidget(self.paste_button)
        options.addWidget(self.import_button)
        self.column.addWidget(Hint("Logit coefficients, for pseudocomponents and settings from −1 to 1."))
        self.column.addWidget(self.view, 1)
        self.column.addLayout(options)

    def adopt(self, prior: Prior | None) -> None:
        """Start from this prior, or from the weak default. It is the answer until the user edits it."""
        self._stated, self.edited = prior, False
        self._show_stated()

    def set_spec(self, spec: Spec) -> None:
        super().set_spec(spec)
        self.table.set_spec(spec)
        if not self.edited:
            self._show_stated()

    def follow(self, edit: Edit, old: Spec) -> None:
        pairs = ((each, edit.renaming.thing(each)) for each in things_of(old) if each.kind in ("column", "benchmark"))
        self.table.rename({_label(was): _label(now) for was, now in pairs})

    def answer(self, spec: Spec) -> Prior:
        terms = Terms(spec)
        if gaps := self.table.gaps:
            others = f" and {counted(len(gaps) - 1, 'other term')}" if len(gaps) > 1 else ""
            spread = "a variance" if self.table.with_covariance else "an sd"
            raise Curable(
                f"A mean or {spread} is missing for {gaps[0]}{others}. Fill in the empty cells.",
                ("Use the default", partial(self._fill_gaps, terms)),
            )
        if self._stated is not None and not self.edited and _fits(self._stated, terms):
            return self._stated
        return self.table.prior()

    def draft(self) -> dict[str, Any]:
        return self.table.draft()

    def restore(self, draft: Mapping[str, Any]) -> None:
        self.table.restore(draft)

    def _show_stated(self) -> None:
        if self.spec is not None and self.table.rowCount():
            self.table.take(self._stated or independent_prior(Terms(self.spec), build_model(self.spec).moments))

    def _fill_gaps(self, terms: Terms) -> None:
        assert self.spec is not None
        self.table.take(independent_prior(terms, build_model(self.spec).moments), only_gaps=True)
        self.touch()

    def _change_form(self) -> None:
        self.table.set_form(self.full_form.isChecked(), self.covariance.isChecked())
        self.touch()

    def _follow_table(self) -> None:
        self.covariance.setChecked(self.table.with_covariance)
        self.full_form.setChecked(self.table.full_form)
        self.view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        header = self.view.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setDefaultSectionSize(_COVARIANCE_WIDTH if self.table.with_covariance else _NUMBER_WIDTH)
        if self.table.with_covariance:
            header.resizeSection(0, 2 * _COVARIANCE_WIDTH)
            header.resizeSection(1, _NUMBER_WIDTH)
        else:
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def _paste_named(self, text: str) -> None:
        if self.spec is None or not self.table.rowCount():
            return
        try:
            prior = prior_table(self.spec).parse(text)
        except InputError:
            # The preview shows what is wrong, and lets the user match the columns.
            self._import(text=text)
        else:
            self._take(prior)

    def _import(self, *, text: str | None = None) -> None:
        if self.spec is not None and self.table.rowCount():
            self._take(import_table(self, prior_table(self.spec), text=text))

    def _take(self, prior: Prior | None) -> None:
        if prior is not None:
            self.table.take(prior)
            self.touch()


def _fits(prior: Prior, terms: Terms) -> bool:
    try:
        identified_prior(prior, terms)
    except InputError:
        return False
    return True


def _label(thing: Thing) -> str:
    """As the model's terms call it."""
    return f"{thing.name} [{thing.option}]" if thing.option else thing.name
