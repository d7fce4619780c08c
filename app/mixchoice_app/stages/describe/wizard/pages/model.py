"""The model in plain words, with the number of parameters that each choice takes."""

import re
from collections.abc import Mapping

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QListView, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.review import Review
from mixchoice.errors import FieldPath, InputError
from mixchoice.limits import MAX_PARAMETERS
from mixchoice.study.spec import Spec
from mixchoice.text import counted
from mixchoice_app.stages.describe.wizard.inputs import heading
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.notice import Action, Notice
from mixchoice_app.widgets.radio_options import RadioOptions
from mixchoice_app.widgets.text import Hint, tooltip
from mixchoice_app.wording.parts import MIXTURE_MODELS, PROCESS_MODELS

_TERM = Qt.ItemDataRole.UserRole


class ModelPage(WizardPage):
    key = "model"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._frame: Spec | None = None
        self._listed: Mapping[str, str] = {}
        self.mixture = RadioOptions(MIXTURE_MODELS, self.store(draft, "mixture_model"), self)
        self.process = RadioOptions(PROCESS_MODELS, self.store(draft, "process_model"), self)
        self.size_notice = Notice()
        self._process_block = QWidget()
        block = QVBoxLayout(self._process_block)
        block.setContentsMargins(0, 8, 0, 0)
        block.setSpacing(self.column.spacing())
        for layout, words, options in (
            (self.column, "How do the ingredients act on liking?", self.mixture),
            (block, "How do the process variables act?", self.process),
        ):
            for widget in (heading(words), *options.rows.values()):
                layout.addWidget(widget)

        self.terms = QListWidget()
        self.terms.setAccessibleName("Terms in the model")
        self.terms.setFlow(QListView.Flow.LeftToRight)
        self.terms.setWrapping(True)
        self.terms.setResizeMode(QListView.ResizeMode.Adjust)
        self.terms.setFixedHeight(170)
        self.terms.itemChanged.connect(self._drop_unticked)
        self.fold = Fold("Expert: leave terms out")
        expert = QVBoxLayout(self.fold.body)
        expert.setContentsMargins(0, 0, 0, 0)
        expert.addWidget(Hint("Untick a term that you know to be negligible. Each ingredient's own term always stays."))
        expert.addWidget(self.terms)
        for widget in (self._process_block, self.size_notice, self.fold):
            self.column.addWidget(widget)
        self.column.addStretch()
        self.order_tabs()

    def refresh(self) -> None:
        self._frame = None
        self._process_block.setVisible(bool(self.draft.used_variables))

    def focus_first(self) -> None:
        next(
            (each for each in self.mixture.buttons.values() if each.isChecked()), self.mixture.buttons["quadratic"]
        ).setFocus()

    def places(self) -> dict[FieldPath, Place]:
        return {("model",): Place(self.size_notice)}

    def cure(self, error: InputError) -> Action | None:
        return ("Keep every term", lambda: self._drop([])) if "drop" in error.field else None

    def show_findings(self, review: Review) -> None:
        self._frame = review.frame if review.terms else None
        self.fold.setEnabled(self._frame is not None)
        if self._frame is None:
            return
        model = self._frame.model
        had_focus = any(each.hasFocus() for each in self.mixture.buttons.values())
        for options, choice in ((self.mixture, model.mixture), (self.process, model.process)):
            options.select(choice)
            options.show_figures({key: _size(count) for key, count in review.sizes.items()})
        if had_focus:
            self.focus_first()
        with QSignalBlocker(self.terms):
            if review.terms != self._listed:
                self._list(review.terms)
            for row in range(self.terms.count()):
                item = self.terms.item(row)
                item.setCheckState(
                    Qt.CheckState.Unchecked if item.data(_TERM) in review.dropped else Qt.CheckState.Checked
                )

    def _list(self, terms: Mapping[str, str]) -> None:
        self._listed = terms
        self.terms.clear()
        metrics = self.terms.fontMetrics()
        texts = {
            name: " × ".join(metrics.elidedText(each, Qt.TextElideMode.ElideMiddle, 170) for each in label.split(" × "))
            for name, label in terms.items()
            if not re.fullmatch(r"x\d+", name)
        }
        size = QSize(max(map(metrics.horizontalAdvance, texts.values()), default=0) + 44, metrics.height() + 8)
        for name, text in texts.items():
            item = QListWidgetItem(text, self.terms)
            item.setData(_TERM, name)
            item.setToolTip(tooltip(f"{terms[name]} ({name})"))
            item.setSizeHint(size)
        self.fold.setVisible(bool(texts))

    def _drop_unticked(self) -> None:
        items = map(self.terms.item, range(self.terms.count()))
        self._drop([item.data(_TERM) for item in items if item.checkState() == Qt.CheckState.Unchecked])

    def _drop(self, names: list[str]) -> None:
        if self._frame is not None:
            model = self._frame.model
            self.draft.mixture_model, self.draft.process_model = model.mixture, model.process
            self.draft.restate("drop", self._frame.replace(model=model.replace(drop=names)))
            self.edited.emit()


def _size(count: int) -> str:
    return counted(count, "parameter") + (f", over the limit of {MAX_PARAMETERS}" if count > MAX_PARAMETERS else "")
