"""Adding recipes of the user's own to the next round."""

from contextlib import suppress

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from mixchoice.arrays import Floats
from mixchoice.design.optimal.rules.requirements import check_on_steps
from mixchoice.errors import InputError
from mixchoice.model.allowed import Allowed
from mixchoice.study.study import Study
from mixchoice.text import listing
from mixchoice_app.core import theme
from mixchoice_app.stages.best_recipe.typed_recipe import read_recipe, recipe_texts
from mixchoice_app.widgets.fields import ChoiceField, tick_box
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.number_field import NumberField
from mixchoice_app.widgets.text import Hint, PlainLabel

_MOST_ROWS = 12


class OwnRecipes(QWidget):
    """A tick box for each kept recipe, and a button that adds one. `study` is the one that keeps them all."""

    def __init__(self, study: Study, favourite: Floats) -> None:
        super().__init__()
        self.study, self._favourite = study, favourite
        self._boxes: dict[str, QCheckBox] = {}
        add = QPushButton("Add a recipe of your &own…", autoDefault=False)
        add.clicked.connect(self._ask)
        row = QHBoxLayout()
        row.addWidget(add)
        row.addStretch()
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.addLayout(row)
        # Planning an untasted round again must not drop the recipes that were added to it.
        waiting = study.later_rounds[-1].recipes if study.later_rounds and not study.round_has_answers else ()
        for each in study.kept:
            self._offer(each.name, each.recipe in waiting)

    @property
    def ticked(self) -> list[str]:
        return [each.name for each in self.study.kept if self._boxes[each.name].isChecked()]

    def _offer(self, name: str, ticked: bool) -> None:
        self._boxes[name] = tick_box(f"Also cook {name}", ticked)
        self._column.insertWidget(self._column.count() - 1, self._boxes[name])

    def _ask(self) -> None:
        dialog = RecipeDialog(self.study, self._favourite, self)
        if dialog.exec():
            self.study = dialog.study
            self._offer(self.study.kept[-1].name, True)
        dialog.deleteLater()


class RecipeDialog(QDialog):
    """Starts from a real product (columns,). Once accepted, the typed recipe is the last that `study` keeps."""

    def __init__(self, study: Study, start: Floats, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("A recipe of your own")
        self.study, self._spec = study, study.description
        self._name, self._notice = QLineEdit(f"My recipe {len(study.kept) + 1}"), Notice()
        self._name.setAccessibleName("Name")
        self._name.selectAll()
        self._amounts = [NumberField(each.name, unit="%") for each in study.ingredients]
        self._fields: list[NumberField | ChoiceField] = [*self._amounts]
        for variable in study.process_variables:
            if variable.categories:
                choice = ChoiceField({name: name for name in variable.categories})
                choice.setAccessibleName(variable.name)
                choice.setMinimumContentsLength(14)
                self._fields.append(choice)
            else:
                self._fields.append(NumberField(variable.name, unit=variable.unit))
        for field, text in zip(self._fields, recipe_texts(self._spec, start), strict=True):
            if isinstance(field, ChoiceField):
                field.set_value(text)
            else:
                field.setText(text)
        names = [each.name for each in study.ingredients]
        balance = study.lab.balance or names[int(start[: len(names)].argmax())]
        self._balance = self._amounts[names.index(balance)]
        for field in self._amounts:
            if field is not self._balance:
                field.textEdited.connect(self._fill_balance)
        self._allowed, self._figures = Allowed(self._spec), PlainLabel(wrap=True)
        for field in self._fields:
            (field.currentIndexChanged if isinstance(field, ChoiceField) else field.textChanged).connect(
                self._show_figures
            )
        self._lay_out(f"It starts as the favourite. Leave an ingredient empty for none. {balance} makes up the rest.")
        self._show_figures()

    def accept(self) -> None:
        try:
            real = self._read()
            if broken := self._spec.broken_by(real):
                raise InputError(f"It does not keep to {listing(broken)}. Change the recipe, or that limit.")
            check_on_steps(self._spec, self._spec.recipe(real), "It")
            study = self.study.keeping(self._name.text(), self._spec.recipe(real))
            if len(study.kept) == len(self.study.kept):
                raise InputError("Another of your recipes has that name. Choose another.")
        except InputError as error:
            self._notice.error(str(error))
        else:
            self.study = study
            super().accept()

    def _read(self) -> Floats:
        texts = [each.value() if isinstance(each, ChoiceField) else each.text().strip() for each in self._fields]
        return read_recipe(self._spec, texts)

    def _show_figures(self) -> None:
        """Its cost and contents, and any limit that it misses. Such a recipe can be tasted, but cannot win."""
        try:
            real = self._read()
        except InputError:
            self._figures.clear()
            return
        exact = [each for each in self._allowed.properties if each.known and each.exact]
        lines = [f"{each.label}: {each.show(each.value_of(real))}" for each in exact]
        if missed := self._allowed.beyond_brief(real):
            lines.append(f"It misses your goal of {listing(missed)}.")
        self._figures.setText("\n".join(lines))

    def _lay_out(self, hint: str) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        theme.styled(buttons.addButton("Add it", QDialogButtonBox.ButtonRole.AcceptRole), "primary")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        top, columns = QFormLayout(), QHBoxLayout()
        top.addRow("&Name", self._name)
        columns.setSpacing(2 * theme.MARGIN)
        amounts, settings = self._fields[: len(self._amounts)], self._fields[len(self._amounts) :]
        groups = [amounts[at : at + _MOST_ROWS] for at in range(0, len(amounts), _MOST_ROWS)]
        for fields in (*groups, settings):
            columns.addLayout(form := QFormLayout(verticalSpacing=4, horizontalSpacing=theme.SPACING))
            for field in fields:
                form.addRow(PlainLabel(field.accessibleName()), field)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(*[theme.MARGIN] * 4)
        layout.setSpacing(theme.SPACING)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        layout.addLayout(top)
        layout.addWidget(Hint(hint))
        layout.addLayout(columns)
        layout.addWidget(self._figures)
        layout.addWidget(self._notice)
        layout.addWidget(buttons)

    def _fill_balance(self) -> None:
        # An amount that is only half typed is judged when the recipe is added.
        with suppress(InputError):
            others = sum(each.value() or 0 for each in self._amounts if each is not self._balance)
            self._balance.set_value(100 - others)
