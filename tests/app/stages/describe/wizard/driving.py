"""Using the wizard and the editor as a person does: by the names of the inputs on the page."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from mixchoice_app.widgets.notice import Notice


class Driver:
    def __init__(self, qtbot, dialog):
        self.qtbot, self.dialog = qtbot, dialog
        dialog.session.checker.pause.setInterval(0)
        if dialog.parent() is None:
            qtbot.addWidget(dialog, before_close_func=lambda _: dialog.hide())
        dialog.show()

    @property
    def part(self):
        return self.dialog.draft()["part"]

    @property
    def page(self):
        return self.dialog.session.page(self.part)

    def __getitem__(self, name):
        (found,) = [
            each
            for each in self.page.findChildren(QWidget)
            if each.accessibleName() == name and each.isVisibleTo(self.page)
        ]
        return found

    def settle(self):
        QTest.qWait(0)
        self.qtbot.waitUntil(lambda: self.dialog.session.checker.settled, timeout=60_000)
        return self

    def go(self, part):
        self.dialog.go_to(part)
        return self.settle()

    def type(self, texts):
        for name, text in texts.items():
            field = self[name]
            field.selectAll()
            QTest.keyClick(field, Qt.Key.Key_Delete)
            field.insert(text)
        return self.settle()

    def cells(self, texts):
        """Type into the recipe's table, at (row, what the column holds)."""
        recipe = self.page.recipe
        for (row, holds), text in texts.items():
            recipe.setData(recipe.index(row, recipe.column_of(holds)), text)
        return self.settle()

    def remove_row(self, row):
        self.page.table.setCurrentIndex(self.page.recipe.index(row, 0))
        return self.click("Remove the row")

    def click(self, name):
        self[name].click()
        return self.settle()

    def messages(self, level="error"):
        return [
            each.text()
            for each in self.page.findChildren(Notice)
            if each.isVisibleTo(self.page) and each.level == level
        ]

    def press_cure(self):
        """Press the button of the error, or if that has none, of the one notice that does."""
        offering = [each for each in self.page.findChildren(Notice) if each.button.isVisibleTo(self.page)]
        (notice,) = [each for each in offering if each.level == "error"] or offering
        notice.button.click()
        return self.settle()

    def marked(self):
        """The names of the inputs that are marked as wrong."""
        widgets = self.page.findChildren(QWidget)
        return [
            each.accessibleName()
            for each in widgets
            if each.property("role") == "error" and each.isVisibleTo(self.page)
        ]

    def finish(self):
        """The specification, or None if the dialog stays open."""
        self.dialog.accept()
        return None if self.dialog.isVisible() else self.dialog.spec
