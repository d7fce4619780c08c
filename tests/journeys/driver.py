"""A person at the real window, who has only the keyboard, the mouse and what is on screen.

Controls are found by their words, or by the name that a screen reader gives them, in whichever window is in front.
"""

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QLabel,
    QListWidget,
    QMenu,
    QTabBar,
    QTableView,
    QWidget,
)

from mixchoice_app.core.workers import running_jobs

PATIENCE_MS = 200_000
LEFT = Qt.MouseButton.LeftButton


class Person:
    def __init__(self, qtbot, window):
        self._qtbot, self.window = qtbot, window

    @property
    def front(self):
        return QApplication.activePopupWidget() or QApplication.activeModalWidget() or self.window

    @property
    def focused(self):
        front = self.front
        # Offscreen, there is no window manager to give the keyboard to the window in front.
        if front is not QApplication.activePopupWidget() and not front.isActiveWindow():
            front.activateWindow()
            self.wait_for(front.isActiveWindow)
        return front.focusWidget() or front

    def shown(self, kind=QWidget):
        return [each for each in self.front.findChildren(kind) if each.isVisible()]

    def find_all(self, name, kind=QWidget):
        """The controls on screen with this name, from left to right."""
        found = [each for each in self.shown(kind) if name in _names(each)]
        return sorted(found, key=lambda each: each.mapToGlobal(QPoint()).x())

    def find(self, name, kind=QWidget, nth=0):
        found = self.find_all(name, kind)
        assert found, f"No {name!r} on screen, among {sorted({n for each in self.shown(kind) for n in _names(each)})}"
        return found[nth]

    def reads(self):
        """All the sentences on screen."""
        return "\n".join(each.text() for each in self.shown(QLabel))

    def wait_for(self, condition):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def wait_to_read(self, words):
        self.wait_for(lambda: words in self.reads())

    def wait_for_quiet(self):
        """Wait until the app has nothing more to work out. One job's end may start the next."""
        for _ in range(2):
            self.wait_for(lambda: not running_jobs())
            self._qtbot.wait(20)

    def click(self, name, *then, nth=0):
        """Click a button. Each of `then` deals with one menu or dialog that comes up, in turn."""
        button = self.find(name, QAbstractButton, nth)
        assert button.isEnabled(), f"{name!r} is greyed out"
        waiting = list(then)
        self._expect(waiting, self.front)
        QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))
        self.wait_for(lambda: not waiting)
        QTest.qWait(1)

    def pick(self, words):
        """Click an entry of the open menu, of a list, or a tab."""
        if isinstance(menu := self.front, QMenu):
            (action,) = [each for each in menu.actions() if _plain(each.text()) == words]
            return QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        for entries in self.shown(QListWidget):
            for item in map(entries.item, range(entries.count())):
                if item.text().strip() == words:
                    return QTest.mouseClick(entries.viewport(), LEFT, pos=entries.visualItemRect(item).center())
        for bar in self.shown(QTabBar):
            for index in range(bar.count()):
                if _plain(bar.tabText(index)) == words:
                    return QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())
        raise AssertionError(f"No {words!r} to pick")

    def click_cell(self, table, row, heading):
        view = self.find(table, QTableView)
        model = view.model()
        headings = [model.headerData(each, Qt.Orientation.Horizontal) for each in range(model.columnCount())]
        QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(model.index(row, headings.index(heading))).center())

    def type(self, text):
        """Type wherever the cursor is. A line break is Enter, and a tab is Tab."""
        for letter in text:
            target = self.focused
            if letter in "\n\t":
                QTest.keyClick(target, Qt.Key.Key_Return if letter == "\n" else Qt.Key.Key_Tab)
                QTest.qWait(0)
            elif letter.isascii():
                QTest.keyClicks(target, letter)
            else:
                QTest.sendKeyEvent(QTest.KeyAction.Click, target, Qt.Key.Key_unknown, letter, Qt.KeyboardModifier(0))

    def press(self, keys):
        QTest.keySequence(self.focused, QKeySequence(keys))

    def fill(self, texts):
        """Click into each field, and type over what it has."""
        for name, text in texts.items():
            QTest.mouseClick(self.find(name), LEFT)
            self.press("Ctrl+A")
            self.press("Del")
            self.type(text)

    def paste(self, text):
        QGuiApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def name_file(self, path):
        """Answer the open file dialog."""
        assert isinstance(self.front, QFileDialog)
        self.front.findChild(QWidget, "fileNameEdit").setFocus()
        self.press("Ctrl+A")
        self.paste(str(path))
        self.type("\n")

    def _expect(self, waiting, before):
        """A dialog does not give control back until it closes, so its step is run from the event loop."""

        def look():
            front = self.front
            if front in (before, self.window) or type(front).__name__ == "_WaitDialog":
                QTimer.singleShot(5, look)
                return
            step = waiting.pop(0)
            self._expect(waiting, front)
            try:
                step()
            except BaseException:
                waiting.clear()
                front.close()
                raise

        if waiting:
            QTimer.singleShot(0, look)


def _plain(caption):
    return caption.replace("&&", "\0").replace("&", "").replace("\0", "&")


def _names(widget):
    return {widget.accessibleName(), _plain(widget.text()) if isinstance(widget, QAbstractButton) else ""} - {""}
