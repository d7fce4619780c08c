"""The way "I have coefficients"."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QHeaderView, QLineEdit

from mixchoice.editing.edit import Edit
from mixchoice.editing.form.typed import typed_number
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.model.prior import identified_prior, independent_prior
from mixchoice.model.terms import Terms
from mixchoice.study.prior import Prior
from mixchoice.study.renaming import Thing, things_of
from mixchoice.study.spec import Spec
from mixchoice.tables.shapes.coefficients import prior_table
from mixchoice.text import counted
from mixchoice_app.stages.describe.prior.coefficient_table import CoefficientTable
from mixchoice_app.stages.describe.prior.coefficient_view import CoefficientView
from mixchoice_app.stages.describe.prior.way import Curable, Way, button
from mixchoice_app.widgets.fields import ChoiceField
from mixchoice_app.widgets.importing.dialog import import_table
from mixchoice_app.widgets.text import Hint, PlainLabel, tooltip

_NUMBER_WIDTH = 74
_COVARIANCE_WIDTH = 96


class CoefficientsWay(Way):
    title = "I have &coefficients"

    def __init__(self) -> None:
        super().__init__()
        self._stated: Prior | None = None
        self.table = CoefficientTable(self)
        self.view = CoefficientView(self.table)
        self.report = self.view.report
        self.view.named_block.connect(self._paste_named)
        self.table.edited.connect(self._show_kappa)
        self.table.edited.connect(self.touch)
        self.table.modelReset.connect(self._follow_table)

        self.spread = ChoiceField({"sd": "Standard deviations", "variance": "Variances", "covariance": "Covariance"})
        self.spread.setAccessibleName("Uncertainty is given as")
        self.spread.setMinimumContentsLength(13)
        self.spread.activated.connect(self._change_form)
        self.kappa = QLineEdit()
        self.kappa.setAccessibleName("κ")
        self.kappa.setMaximumWidth(_NUMBER_WIDTH)
        self.kappa.setToolTip(tooltip("One variance for every term in the table."))
        self.kappa.textEdited.connect(self._on_kappa)
        self.full_form = QCheckBox("Full Scheffé form")
        self.full_form.setToolTip(
            tooltip("List the last ingredient's linear term too. Without it, the others are measured against it.")
        )
        self.full_form.clicked.connect(self._change_form)
        self.paste_button = button("Paste", self.view.paste)
        self.import_button = button("Import…", self._import)
        above, below = QHBoxLayout(), QHBoxLayout()
        above.addWidget(Hint("Logit coefficients, for pseudocomponents and settings from −1 to 1."), 1)
        above.addWidget(self.paste_button)
        above.addWidget(self.import_button)
        below.addWidget(self.full_form)
        below.addStretch()
        for widget in (self.spread, PlainLabel("or one variance κ"), self.kappa):
            below.addWidget(widget)
        self.column.addLayout(above)
        self.column.addWidget(self.view, 1)
        self.column.addLayout(below)
        self.column.addWidget(self.report)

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
        self._typed_kappa()
        if gaps := self.table.gaps:
            others = f" and {counted(len(gaps) - 1, 'other term')}" if len(gaps) > 1 else ""
            spread = "an sd" if self.table.spread == "sd" else "a variance"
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
        self.table.set_form(self.full_form.isChecked(), self.spread.value())
        self.touch()

    def _typed_kappa(self) -> float | None:
        kappa = typed_number(self.kappa.text(), "κ", field=("prior",))
        if kappa is not None and kappa < 0:
            raise InputError("κ is a variance, and cannot be negative. Give 0 or more.", ("prior",))
        return kappa

    def _on_kappa(self) -> None:
        # `answer` reports what cannot be read.
        with suppress(InputError):
            if (kappa := self._typed_kappa()) is not None and self.table.rowCount():
                self.table.set_kappa(kappa)
        self.touch()

    def _show_kappa(self) -> None:
        if not self.kappa.hasFocus():
            kappa = self.table.kappa
            self.kappa.setText("" if kappa is None else f"{kappa:.6g}".replace(".", QLocale().decimalPoint()))

    def _follow_table(self) -> None:
        is_matrix = self.table.spread == "covariance"
        self._show_kappa()
        self.spread.set_value(self.table.spread)
        self.full_form.setChecked(self.table.full_form)
        self.view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        header = self.view.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setDefaultSectionSize(_COVARIANCE_WIDTH if is_matrix else _NUMBER_WIDTH)
        if is_matrix:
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
