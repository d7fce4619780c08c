"""The dialog in which a lab puts the tasting sheets into its own words."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from mixchoice.errors import InputError
from mixchoice.study.kit import Words
from mixchoice.study.panel import Panel
from mixchoice.study.questions.table import KINDS
from mixchoice_app.core import theme
from mixchoice_app.documents.tasting_sheets import sentence_keys
from mixchoice_app.widgets.fields import PassageField
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import Hint


def _unused_words(panel: Panel) -> set[str]:
    """The keys of the words that this panel's sheets never print."""
    unused = {key for kind in KINDS if not kind.asked_of(panel) for key in kind.wording}
    return unused | {key for key, used in (("opt_out", panel.opt_out), ("circle", panel.task == "rank")) if not used}


class WordingDialog(QDialog):
    """`words` holds the result. Only those that this panel's sheets have are shown."""

    def __init__(self, words: Words, panel: Panel, show_amounts: bool, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Wording of the sheets and labels")
        self.setMinimumWidth(720)
        self.words = words
        self.fields: dict[str, QLineEdit | PassageField] = {}
        sentences, columns = QFormLayout(), (QFormLayout(), QFormLayout())
        instructions, question = sentence_keys(panel, show_amounts)
        names = {
            "heading": "Heading",
            instructions: "Instructions",
            question: "Question",
            "liking_question": "Asking for scores",
            "attribute_question": "Asking about attributes",
            "continued": "When a page follows",
            "thanks": "At the end",
        }
        unused = _unused_words(panel)
        names = {key: name for key, name in names.items() if key not in unused}
        for key, name in names.items():
            self._add(
                sentences, key, name, PassageField(4) if key in (instructions, "liking_question") else QLineEdit()
            )
        terms = [
            key for key in Words.model_fields if key not in names and not key.endswith(("instructions", "question"))
        ]
        terms = [key for key in terms if key not in unused]
        for index, key in enumerate(terms):
            self._add(columns[2 * index // len(terms)], key, getattr(Words(), key), QLineEdit())
        self.notice = Notice()
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel | kinds.RestoreDefaults)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        buttons.button(kinds.RestoreDefaults).clicked.connect(self._restore)
        theme.styled(buttons.button(kinds.Ok), "primary")

        layout = QVBoxLayout(self)
        layout.setContentsMargins(*[theme.MARGIN] * 4)
        layout.setSpacing(theme.SPACING)
        layout.addWidget(Hint("These are all the words that tasters see. Type them in any language."))
        layout.addLayout(sentences)
        row = QHBoxLayout()
        row.setSpacing(2 * theme.SPACING)
        for column in columns:
            row.addLayout(column)
        layout.addLayout(row)
        layout.addWidget(self.notice)
        layout.addWidget(buttons)
        self._load(words)

    def accept(self) -> None:
        words = self.words
        for key, field in self.fields.items():
            text = field.text() if isinstance(field, PassageField) else " ".join(field.text().split())
            try:
                words = words.replace(**{key: text})
            except InputError:
                self.notice.error(
                    f'"{field.accessibleName()}" is too long for the sheet, or holds a character that cannot be '
                    "printed. Shorten it, or type it again."
                )
                field.setFocus()
                return
        self.words = words
        super().accept()

    def _add(self, form: QFormLayout, key: str, name: str, field: QLineEdit | PassageField) -> None:
        field.setAccessibleName(name)
        form.setVerticalSpacing(6)
        form.addRow(name, field)
        self.fields[key] = field

    def _load(self, words: Words) -> None:
        for key, field in self.fields.items():
            field.setText(getattr(words, key))
            if isinstance(field, QLineEdit):
                field.setCursorPosition(0)

    def _restore(self) -> None:
        self._load(Words())
