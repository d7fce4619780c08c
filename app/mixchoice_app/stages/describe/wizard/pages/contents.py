"""What each ingredient contains, such as its fat or its sugars."""

from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QGridLayout, QVBoxLayout

from mixchoice.editing.form.pasted import paste_contents
from mixchoice.editing.form.rows import ContentColumn
from mixchoice.errors import InputError
from mixchoice.limits import MAX_PROPERTIES
from mixchoice_app.stages.describe.wizard.inputs import EntryField, button, line, remove_button, text_field
from mixchoice_app.stages.describe.wizard.page import WizardPage, empty
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import ElidedLabel, Hint

_ABOUT = "Give each in the same way for all ingredients, such as grams in 100 g. Every recipe then shows its own."
_NAME_WIDTH = 150
_COLUMN_WIDTH = 110


class ContentsFold(Fold):
    """A column for each content. It stays folded for a study that has none."""

    def __init__(self, page: WizardPage) -> None:
        super().__init__("Contents, such as fat or sugars")
        self._page, self._draft = page, page.draft
        self._shown: dict[int, str] = {}
        self.notice, self._grid = Notice(), QGridLayout()
        self._grid.setVerticalSpacing(4)
        self._add = button("Add a content", self._add_content)
        layout = QVBoxLayout(self.body)
        layout.setContentsMargins(20, 0, 0, 0)
        layout.addWidget(Hint(_ABOUT))
        layout.addLayout(line(self._add, button("Paste a table", self._paste)))
        layout.addLayout(self._grid)
        layout.addWidget(self.notice)
        self.set_open(bool(self._draft.contents))
        page.edited.connect(self._follow_names)

    def refresh(self) -> None:
        empty(self._grid)
        self._shown = self._names()
        contents = self._draft.contents
        for row, name in enumerate(self._shown.values(), 1) if contents else ():
            self._grid.addWidget(ElidedLabel(name, width=_NAME_WIDTH), row, 0)
        for number, content in enumerate(contents, 1):
            title = text_field(f"Content {number}", content.name, self._page.store(content, "name"), "such as Fat")
            fields = [
                EntryField(
                    f"Content {number} of {name}",
                    content.values.get(key, ""),
                    self._page.store(content.values, key),
                    empty="0",
                )
                for key, name in self._shown.items()
            ]
            for row, field in enumerate([title, *fields]):
                field.setFixedWidth(_COLUMN_WIDTH)
                self._grid.addWidget(field, row, 2 * number - 1)
            self._grid.addWidget(
                remove_button(f"Remove content {number}", partial(self._remove, content)), 0, 2 * number
            )
        self._grid.setColumnStretch(2 * MAX_PROPERTIES + 1, 1)
        self._add.setEnabled(len(contents) < MAX_PROPERTIES)
        self._page.order_tabs()

    def _names(self) -> dict[int, str]:
        return {row.key: row.name.strip() for row in self._draft.used_ingredients}

    def _follow_names(self) -> None:
        if self._draft.contents and self._names() != self._shown:
            self.refresh()

    def _add_content(self) -> None:
        self._draft.contents.append(ContentColumn(key=self._draft.new_key()))
        self.refresh()
        title = self._grid.itemAtPosition(0, 2 * len(self._draft.contents) - 1)
        if title is not None and (field := title.widget()) is not None:
            field.setFocus()
            self._page.scroll_to(self.notice)

    def _remove(self, content: ContentColumn) -> None:
        self._draft.remove_content(content.key)
        self.refresh()
        self._page.edited.emit()

    def _paste(self) -> None:
        try:
            paste_contents(self._draft, QGuiApplication.clipboard().text())
        except InputError as error:
            self.notice.error(str(error))
            return
        self.refresh()
        self._page.edited.emit()
