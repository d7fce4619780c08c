"""The way "I have data"."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QFormLayout, QGridLayout, QWidget

from mixchoice.editing.edit import Edit
from mixchoice.errors import InputError
from mixchoice.inference.priors.from_data import answers_of
from mixchoice.limits import MAX_NAME_LENGTH
from mixchoice.progress import Cancelled
from mixchoice.study.file import EXTENSION, load_study
from mixchoice.study.observations import Imported
from mixchoice.study.spec import Spec
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.shapes.kind import TableKind
from mixchoice.tables.shapes.ratings import ratings_table
from mixchoice.text import counted
from mixchoice_app.core.theme import styled
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.stages.describe.prior.way import NotYetGiven, PriorData, Way, button
from mixchoice_app.widgets.file_dialogs import ask_open_path
from mixchoice_app.widgets.importing.dialog import TABLE_FILTERS, import_table
from mixchoice_app.widgets.messages import show_error
from mixchoice_app.widgets.number_field import NumberField
from mixchoice_app.widgets.text import ElidedLabel, Hint, PlainLabel


class DataWay(Way):
    title = "I have &data"

    def __init__(self) -> None:
        super().__init__()
        self._data: Imported | None = None
        self._dumped: dict[str, Any] | None = None
        self.choices_button = button("Choices…", self._import_choices)
        self.ratings_button = button("Ratings…", self._import_ratings)
        self.study_button = button("An earlier study…", self._import_study)
        sources = QGridLayout()
        sources.setColumnStretch(1, 1)
        for row, (source, explanation) in enumerate(
            (
                (self.choices_button, "A table of sets, and what was picked."),
                (self.ratings_button, "A table of products, and their scores."),
                (self.study_button, "A MixChoice study that has answers."),
            )
        ):
            source.setAccessibleDescription(explanation)
            sources.addWidget(source, row, 0)
            sources.addWidget(Hint(explanation), row, 1)
        self._name = styled(ElidedLabel(width=360), "heading")
        self._contents = PlainLabel(wrap=True)

        self.utility_per_point = NumberField("Liking for each rating point", digits=5)
        self.variance = NumberField("Doubt (variance κ)", digits=5)
        self._rating_options = QWidget()
        form = QFormLayout(self._rating_options)
        form.setContentsMargins(0, 4, 0, 0)
        for field, explanation in (
            (self.utility_per_point, "At 1, a product rated one point higher wins 73 : 27. Negative if low is good."),
            (self.variance, "0.5 trusts the ratings well, 5 loosely, and 30 hardly at all."),
        ):
            field.setPlaceholderText("1")
            field.setAccessibleDescription(explanation)
            field.textEdited.connect(self.touch)
            form.addRow(field.accessibleName(), field)
            form.addRow(Hint(explanation))

        self.column.addWidget(PlainLabel("What do you have from earlier tastings of such products?", wrap=True))
        self.column.addLayout(sources)
        self.column.addSpacing(8)
        for widget in (self._name, self._contents, self._rating_options):
            self.column.addWidget(widget)
        self.column.addStretch()
        self.restore({})

    def follow(self, edit: Edit, old: Spec) -> None:
        if self._data is not None:
            self._show(edit.followed_part(self._data, old))

    def answer(self, spec: Spec) -> PriorData:
        if self._data is None:
            raise NotYetGiven('Open a table or an earlier study, or choose "I know little".', ("prior",))
        if self._data.ratings is None:
            return PriorData(self._data)
        values = (field.value() for field in (self.utility_per_point, self.variance))
        return PriorData(self._data, *(1.0 if value is None else value for value in values))

    def draft(self) -> dict[str, Any]:
        return {"data": self._dumped, "per_point": self.utility_per_point.text(), "variance": self.variance.text()}

    def restore(self, draft: Mapping[str, Any]) -> None:
        self.utility_per_point.setText(draft.get("per_point", ""))
        self.variance.setText(draft.get("variance", ""))
        if (data := draft.get("data")) is None or data != self._dumped:
            self._show(data and Imported.from_dict(data))

    def _import_choices(self) -> None:
        self._import_table("choices")

    def _import_ratings(self) -> None:
        self._import_table("ratings")

    def _import_table(self, key: str) -> None:
        if self.spec is None or (path := ask_open_path(self, f"Import {key}", TABLE_FILTERS)) is None:
            return
        kind: TableKind[Any] = choices_table(self.spec) if key == "choices" else ratings_table(self.spec)
        if (table := import_table(self, kind, path)) is not None:
            self._show(Imported.from_dict({"name": _table_name(path.name), key: table}))
            self.touch()

    def _import_study(self) -> None:
        title = "Open an earlier study"
        if (path := ask_open_path(self, title, f"MixChoice studies (*{EXTENSION})")) is None:
            return
        try:
            data = run_with_dialog(
                self, "Reading the study", lambda _: answers_of(load_study(path), _table_name(path.name))
            )
        except InputError as error:
            show_error(self, title, str(error))
        except Cancelled:
            pass
        else:
            self._show(data)
            self.touch()

    def _show(self, data: Imported | None) -> None:
        self._data, self._dumped = data, None if data is None else data.model_dump(mode="json")
        self._name.setText(data.name if data else "")
        self._contents.setText(_contents(data) if data else "")
        self._rating_options.setVisible(data is not None and data.ratings is not None)


def _table_name(file_name: str) -> str:
    return "".join(filter(str.isprintable, file_name)).strip()[:MAX_NAME_LENGTH] or "Data"


def _contents(data: Imported) -> str:
    if data.choices is None:
        return f"{counted(len(data.ratings.ratings) if data.ratings else 0, 'rating')}, fitted by least squares."
    made = round(sum(choice.weight for choice in data.choices.choices if choice.answered))
    noun = "ranking" if any(any(choice.ranks) for choice in data.choices.choices) else "choice"
    return f"{counted(made, noun)} among {counted(len(data.choices.products), 'product')}. Their fit is the prior."
