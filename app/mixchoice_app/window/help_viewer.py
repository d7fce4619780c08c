"""The manual, offline. It shows the Markdown files that docs/index.md links to, and so not the contributors'."""

import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QFont,
    QImage,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QVBoxLayout, QWidget

from mixchoice.files import exists
from mixchoice_app.core import theme
from mixchoice_app.widgets.screen import fit_to_screen
from mixchoice_app.widgets.text import with_whole_percentages
from mixchoice_resources import docs_folder

_PICTURE_WIDTH = 630


def manual_pages() -> dict[str, str]:
    """Each page's Markdown by its name, in the order in which the index links to them."""
    names = re.findall(r"\]\(([\w-]+)\.md\)", (docs_folder() / "index.md").read_text(encoding="utf-8"))
    paths = (docs_folder() / f"{name}.md" for name in ("index", *names))
    return {path.stem: path.read_text(encoding="utf-8") for path in paths if exists(path)}


def help_page_of(widget: QWidget | None) -> str:
    """The `help_page` property of the widget or of its nearest ancestor that has one."""
    while widget is not None and not widget.property("help_page"):
        widget = widget.parentWidget()
    return "index" if widget is None else str(widget.property("help_page"))


def show_help(window: QWidget, page: str) -> "HelpViewer":
    """Show a page, such as "designs" or "planning#model". As the window's child, the viewer works over a modal one."""
    viewer = window.findChild(HelpViewer, options=Qt.FindChildOption.FindDirectChildrenOnly) or HelpViewer(window)
    viewer.show()
    viewer.show_page(page)
    viewer.raise_()
    viewer.activateWindow()
    return viewer


def offer_help(previous: QWidget | None, focused: QWidget | None) -> None:
    """For `QApplication.focusChanged`: gives each dialog an F1 of its own, since a modal one blocks the menu's."""
    dialog = focused.window() if focused else None
    if isinstance(dialog, QDialog) and not isinstance(dialog, HelpViewer) and not dialog.property("has_help"):
        dialog.setProperty("has_help", True)
        shortcut = QShortcut(QKeySequence("F1"), dialog)
        shortcut.activated.connect(lambda: show_help(dialog, help_page_of(dialog.focusWidget() or dialog)))


class HelpViewer(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("MixChoice help")
        fit_to_screen(self, QSize(1060, 660))
        self.page = "index"
        self._pages = manual_pages()
        self.finder = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.finder.setAccessibleName("Search the manual")
        self.finder.textChanged.connect(self._filter)
        self.finder.returnPressed.connect(self._find_next)
        self.contents = QListWidget()
        self.contents.setSpacing(3)
        self.contents.setWordWrap(True)
        self.contents.setAccessibleName("Pages")
        self.contents.addItems([text.partition("\n")[0].lstrip("# ") for text in self._pages.values()])
        self.contents.currentRowChanged.connect(self._turn_to)
        self.browser = QTextBrowser(openLinks=False)
        self.browser.setAccessibleName("Manual")
        self.browser.anchorClicked.connect(self._follow)
        side = QVBoxLayout()
        for widget in (self.finder, self.contents):
            widget.setFixedWidth(230)
            side.addWidget(widget)
        layout = QHBoxLayout(self)
        layout.addLayout(side)
        layout.addWidget(self.browser, 1)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.finder.setFocus)
        theme.changed.connect(self._render)

    def show_page(self, page: str) -> None:
        name, _, anchor = page.partition("#")
        self.contents.setCurrentRow(list(self._pages).index(name) if name in self._pages else 0)
        bar = self.browser.verticalScrollBar()
        bar.setValue(0)
        for block in _blocks(self.browser.document()):
            slug = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and slug == anchor:
                layout = self.browser.document().documentLayout()
                bar.setMaximum(max(bar.maximum(), round(layout.documentSize().height()) - self.browser.height()))
                bar.setValue(round(layout.blockBoundingRect(block).top()))
        self.browser.setFocus()

    def _turn_to(self, row: int) -> None:
        if row >= 0:
            self.page = list(self._pages)[row]
            self._render()

    def _render(self) -> None:
        document = self.browser.document()
        document.setMarkdown(with_whole_percentages(self._pages[self.page]))
        document.setDocumentMargin(theme.MARGIN)
        _dress(document, self.devicePixelRatioF())
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)
        self.browser.find(self.finder.text())

    def _follow(self, url: QUrl) -> None:
        # The app never uses the network, so links that leave the manual lead nowhere.
        if url.isRelative() and (name := Path(url.path()).stem or self.page) in self._pages:
            self.show_page(f"{name}#{url.fragment()}")

    def _filter(self, words: str) -> None:
        found = [words.casefold() in " ".join(text.split()).casefold() for text in self._pages.values()]
        for row, has_words in enumerate(found):
            self.contents.setRowHidden(row, not has_words)
        if any(found) and not found[self.contents.currentRow()]:
            self.contents.setCurrentRow(found.index(True))
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)
        self.browser.find(words)

    def _find_next(self) -> None:
        if not self.browser.find(self.finder.text()):
            self._filter(self.finder.text())


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return (document.findBlockByNumber(number) for number in range(document.blockCount()))


def _dress(document: QTextDocument, pixel_ratio: float) -> None:
    """Qt's Markdown ignores style sheets: it comes cramped, with heavy tables and pictures at full size."""
    colours = theme.colours()
    edit = QTextCursor(document)
    edit.beginEditBlock()
    for block in _blocks(document):
        cursor, form = QTextCursor(block), block.blockFormat()
        if form.hasProperty(QTextFormat.Property.BlockCodeLanguage):
            form.setBackground(QColor(colours.window))
            form.setNonBreakableLines(False)
            form.setTopMargin(0)
            form.setBottomMargin(0)
        elif cursor.currentTable() is None:
            form.setTopMargin(22 if form.headingLevel() > 1 else 3 if block.textList() else 10)
            form.setBottomMargin(3 if block.textList() else 10)
        cursor.setBlockFormat(form)
        for run in block.textFormats():
            cursor.setPosition(block.position() + run.start)
            cursor.setPosition(block.position() + run.start + run.length, QTextCursor.MoveMode.KeepAnchor)
            if run.format.isImageFormat():
                _fit_picture(cursor, pixel_ratio)
            elif run.format.fontFixedPitch():
                code = run.format
                code.setProperty(QTextFormat.Property.FontPointSize, document.defaultFont().pointSizeF())
                code.setFontStyleHint(QFont.StyleHint.Monospace)
                cursor.setCharFormat(code)
    for table in document.rootFrame().childFrames():
        if isinstance(table, QTextTable):
            _rule_table(table, QColor(colours.grid))
    edit.endEditBlock()


def _rule_table(table: QTextTable, colour: QColor) -> None:
    form = table.format()
    form.setBorder(0)
    form.setBorderCollapse(True)
    form.setCellPadding(6)
    form.setTopMargin(8)
    table.setFormat(form)
    for row, column in product(range(table.rows()), range(table.columns())):
        cell = table.cellAt(row, column)
        rule = cell.format().toTableCellFormat()
        rule.setBottomBorder(1)
        rule.setBottomBorderBrush(colour)
        rule.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
        cell.setFormat(rule)


def _fit_picture(cursor: QTextCursor, pixel_ratio: float) -> None:
    picture = cursor.charFormat().toImageFormat()
    image = QImage(str(docs_folder() / picture.name()))
    width = min(image.width(), _PICTURE_WIDTH)
    scaled = image.scaledToWidth(round(width * pixel_ratio), Qt.TransformationMode.SmoothTransformation)
    cursor.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(picture.name()), scaled)
    picture.setWidth(width)
    cursor.setCharFormat(picture)
