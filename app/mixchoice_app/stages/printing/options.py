"""The options of each part of the kit."""

from contextlib import suppress

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from mixchoice.errors import InputError
from mixchoice.study.answers import asked_panel
from mixchoice.study.kit import MAX_BOOTHS, MAX_SPARES, Kit, Portions
from mixchoice.study.panel import Panel
from mixchoice.study.study import Study
from mixchoice.text import counted
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.documents.labels import LABEL_SHEETS, label_sheet_name
from mixchoice_app.documents.logo import load_logo
from mixchoice_app.stages.printing.wording import WordingDialog
from mixchoice_app.widgets.fields import ChoiceField, PassageField, count_field
from mixchoice_app.widgets.file_dialogs import ask_open_path
from mixchoice_app.widgets.messages import show_error
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.number_field import NumberField
from mixchoice_app.widgets.text import Hint, PlainLabel


class KitOptions(QWidget):
    """A column of inputs. `edited` fires when the user changes one, and `read` then gives the kit that they ask for."""

    edited = Signal()
    shapes_schedule = False

    def __init__(self, purpose: str) -> None:
        super().__init__()
        self._loading = False
        self.notice = Notice()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(5)
        self.column.addWidget(Hint(purpose))
        self.column.addWidget(self.notice)
        self.column.addStretch(1)

    def load(self, study: Study) -> None:
        """Show the study's settings."""
        self._loading = True
        try:
            self._show(study)
            self.notice.clear()
        finally:
            self._loading = False

    def read(self, kit: Kit) -> Kit:
        """The kit with this column's settings. Raises `InputError`."""
        return kit

    def _show(self, study: Study) -> None:
        """Fill the inputs, if there are any."""

    def _add(self, name: str, *widgets: QWidget, hint: str = "") -> QWidget:
        """Add a row of widgets under a name, and return the whole block."""
        block = QWidget()
        self.column.insertWidget(self.column.indexOf(self.notice), block)
        layout = QVBoxLayout(block)
        layout.setContentsMargins(0, 8 if name else 4, 0, 0)
        layout.setSpacing(3)
        if name:
            layout.addWidget(PlainLabel(name))
            widgets[0].setAccessibleName(name)
        row = QHBoxLayout()
        for widget in widgets:
            row.addWidget(widget)
        if isinstance(widgets[0], NumberField):
            row.addStretch()
        layout.addLayout(row)
        if hint:
            layout.addWidget(Hint(hint))
        return block

    def _edit(self) -> None:
        if not self._loading:
            self.edited.emit()


class SheetOptions(KitOptions):
    def __init__(self) -> None:
        super().__init__("One for each taster, with the codes in serving order.")
        self._words, self._logo = Kit().words, Kit().sheets.logo
        self._panel: Panel | None = None
        self.no_preference = QCheckBox('A "no preference" box')
        self.comment_line = QCheckBox("A comment line under each set")
        self.allergens = PassageField(3)
        self.allergens.setPlaceholderText("Such as: contains milk and may contain nuts.")
        self.consent = PassageField(2)
        self.consent.setPlaceholderText("Such as: I agree to take part, and have none of these allergies.")
        self.wording = QPushButton("Edit the wording…")
        self.logo = QPushButton()
        self.show_amounts = QCheckBox("Show amounts in place of codes")
        self.total = ChoiceField({})
        self._add("", self.no_preference)
        self._add("", self.comment_line)
        self._add("Allergen notice", self.allergens)
        self._add("Consent to tick", self.consent)
        self._add("", self.wording, self.logo)
        self._add("", self.show_amounts, hint="For choices that are read and not tasted, such as a budget's split.")
        self._total_block = self._add("Show the amounts as", self.total)
        for box in (self.no_preference, self.comment_line, self.show_amounts):
            box.toggled.connect(self._edit)
        self.allergens.textChanged.connect(self._edit)
        self.consent.textChanged.connect(self._edit)
        self.total.currentIndexChanged.connect(self._edit)
        self.wording.clicked.connect(self._edit_wording)
        self.logo.clicked.connect(self._change_logo)

    def read(self, kit: Kit) -> Kit:
        options = {key: getattr(self, key).isChecked() for key in ("no_preference", "comment_line", "show_amounts")}
        sheets = kit.sheets.replace(**options, logo=self._logo, total=self.total.value())
        for key, name in (("allergens", "allergen notice"), ("consent", "line of consent")):
            try:
                sheets = sheets.replace(**{key: getattr(self, key).text()})
            except InputError:
                raise InputError(f"The {name} is over 1,000 characters long. Shorten it.") from None
        return kit.replace(sheets=sheets, words=self._words)

    def _show(self, study: Study) -> None:
        sheets = study.kit.sheets
        self._words, self._logo, self._panel = study.kit.words, sheets.logo, asked_panel(study, study.need_design())
        for key in ("no_preference", "comment_line", "show_amounts"):
            getattr(self, key).setChecked(getattr(sheets, key))
        self.allergens.setText(sheets.allergens)
        self.consent.setText(sheets.consent)
        self.logo.setText("Remove the logo" if sheets.logo else "Add a logo…")
        variables = [each for each in study.spec_for(study.need_design()).process_variables if not each.categories]
        self.total.set_choices({None: "Percentages"} | {each.name: f"Parts of {each.heading}" for each in variables})
        self.total.set_value(sheets.total)
        self._total_block.setVisible(sheets.show_amounts and bool(variables))

    def _edit_wording(self) -> None:
        assert self._panel is not None
        dialog = WordingDialog(self._words, self._panel, self.show_amounts.isChecked(), self)
        if dialog.exec():
            self._words = dialog.words
            self._edit()
        dialog.deleteLater()

    def _change_logo(self) -> None:
        if self._logo:
            self._logo = None
        elif path := ask_open_path(self, "Choose a logo", "Pictures (*.png *.jpg *.jpeg *.bmp *.gif *.svg)"):
            try:
                self._logo = run_with_dialog(self, "Reading the logo", lambda _: load_logo(path))
            except InputError as error:
                show_error(self, "Choose a logo", str(error))
                return
        self._edit()


class ServingOptions(KitOptions):
    """`restored` carries the index of a kept schedule that the user wants back."""

    restored = Signal(int)
    shapes_schedule = True

    def __init__(self) -> None:
        super().__init__("For the staff: which cups go on which tray.")
        self._seed = 0
        self.spares = count_field(0, MAX_SPARES)
        self.booths = count_field(0, MAX_BOOTHS, "Everybody at once")
        self.few_products = QCheckBox("Few products in each sitting")
        self.codes = ChoiceField(
            {None: "A code for each cup (safest)", 2: "Two codes for each product", 3: "Three codes for each product"}
        )
        self.redraw = QPushButton("Draw a new schedule")
        self.kept = ChoiceField({})
        self.restore = QPushButton("Bring back")
        self._add("Spare sheets", self.spares, hint="For extra tasters. Adding some changes no printed code.")
        self._add("Booths in a sitting", self.booths)
        self._add("", self.few_products, hint="Less to make at a time, but less variety for each taster.")
        self._add("Blinding codes", self.codes, hint="A few codes for each product are easier to pour.")
        self._add("", self.redraw)
        self._kept_block = self._add("Earlier schedules", self.kept)
        self._restore_block = self._add("", self.restore)
        for signal in (
            self.spares.valueChanged,
            self.booths.valueChanged,
            self.few_products.toggled,
            self.codes.currentIndexChanged,
        ):
            signal.connect(self._edit)
        self.redraw.clicked.connect(self._redraw)
        self.restore.clicked.connect(self._restore)

    def read(self, kit: Kit) -> Kit:
        return kit.replace(
            serving={
                "spares": self.spares.value(),
                "booths": self.booths.value() or None,
                "few_products": self.few_products.isChecked(),
                "codes_per_product": self.codes.value(),
                "seed": self._seed,
            }
        )

    def _show(self, study: Study) -> None:
        serving = study.kit.serving
        self._seed = serving.seed
        self.spares.setValue(serving.spares)
        self.booths.setValue(serving.booths or 0)
        self.few_products.setChecked(serving.few_products)
        self.few_products.setEnabled(serving.booths is not None)
        self.codes.set_value(serving.codes_per_product)
        kept = {
            index: f"{each.mark}: {counted(len(each.respondents), 'taster')}, "
            + ("answered" if each.has_answers else "printed")
            for index, each in enumerate(study.need_design().schedules[:-1])
        }
        self.kept.set_choices(kept)
        self._kept_block.setVisible(bool(kept))
        self._restore_block.setVisible(bool(kept))

    def _redraw(self) -> None:
        self._seed += 1
        self._edit()

    def _restore(self) -> None:
        self.restored.emit(self.kept.value())


class PortionOptions(KitOptions):
    def __init__(self) -> None:
        super().__init__("For the kitchen: what to buy, and what to weigh for each product.")
        self.serving_size = NumberField("One serving")
        self.unit = ChoiceField({"g": "g", "ml": "ml"})
        self.unit.setAccessibleName("Unit")
        self.waste = NumberField("Extra for waste", unit="%", digits=5)
        self._add("One serving", self.serving_size, self.unit, hint="Grams if your shares are by weight, else ml.")
        self._add("Extra for waste", self.waste, hint="For what is spilt or stays in the pot.")
        self.loss = NumberField("Lost in cooking", unit="%", digits=5)
        self.smallest_batch, self.scale = NumberField("Smallest batch"), NumberField("The best scale reads to")
        self._add("Lost in cooking", self.loss)
        self._add("Smallest batch", self.smallest_batch, hint="The least that the pot or the churn takes.")
        self._add("The best scale reads to", self.scale, hint="An amount too small for it gets a premix.")
        self.unit.currentIndexChanged.connect(self._edit)
        for field in (self.serving_size, self.waste, self.loss, self.smallest_batch, self.scale):
            field.textEdited.connect(self._edit)

    def read(self, kit: Kit) -> Kit:
        if (size := self.serving_size.value()) is None:
            raise InputError("The size of a serving is missing. Type one, such as 30.")
        shares = {key: round((getattr(self, key).value() or 0) / 100, 10) for key in ("waste", "loss")}
        amounts = {"smallest_batch": self.smallest_batch.value(), "scale": self.scale.value() or Portions().scale}
        return kit.replace(portions={"size": size, "unit": self.unit.value(), **shares, **amounts})

    def _show(self, study: Study) -> None:
        for field in (self.smallest_batch, self.scale):
            field.set_unit(study.kit.portions.unit)
        with suppress(InputError):
            if self.read(study.kit) == study.kit:
                # Half-typed text, such as "12.", must not be tidied under the user's fingers.
                return
        portions = study.kit.portions
        self.serving_size.set_value(portions.size)
        self.unit.set_value(portions.unit)
        self.waste.set_value(100 * portions.waste)
        self.loss.set_value(100 * portions.loss or None)
        self.smallest_batch.set_value(portions.smallest_batch)
        self.scale.set_value(portions.scale)


class LabelOptions(KitOptions):
    def __init__(self) -> None:
        super().__init__("A label for each cup. Print at actual size, and try one sheet on plain paper first.")
        self.sheet = ChoiceField(
            {name: f"{name} ({sheet.labels} on {sheet.paper})" for name, sheet in LABEL_SHEETS.items()}
        )
        self.order = ChoiceField({"serving": "In serving order", "product": "By product, for pouring"})
        self.start = count_field(1, 1)
        self._add("Label sheet", self.sheet)
        self._add("Order", self.order)
        self._add("Start at label", self.start, hint="For a part-used sheet. Count along the rows, from the top left.")
        for signal in (self.sheet.currentIndexChanged, self.order.currentIndexChanged, self.start.valueChanged):
            signal.connect(self._edit)

    def read(self, kit: Kit) -> Kit:
        name = self.sheet.value()
        start = self.start.value() if self.start.value() <= LABEL_SHEETS[name].labels else 1
        return kit.replace(labels={"sheet": name, "order": self.order.value(), "start": start})

    def _show(self, study: Study) -> None:
        name = label_sheet_name(study.kit)
        self.sheet.set_value(name)
        self.order.set_value(study.kit.labels.order)
        self.start.setMaximum(LABEL_SHEETS[name].labels)
        self.start.setValue(study.kit.labels.start)
