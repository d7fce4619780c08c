import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

import mixchoice_app
from mixchoice_app.window.help_viewer import HelpViewer, manual_pages, offer_help, show_help
from mixchoice_resources import docs_folder


def test_the_index_lists_every_page_and_every_link_leads_somewhere():
    pages = manual_pages()
    assert set(pages) == {path.stem for path in docs_folder().glob("*.md")}
    targets = {target for text in pages.values() for target in re.findall(r"\]\(([\w./-]+\.(?:md|png))[#)]", text)}
    assert [target for target in targets if not (docs_folder() / target).exists()] == []


def test_links_and_the_finder_turn_pages(qtbot):
    qtbot.addWidget(window := QWidget())
    viewer = show_help(window, "no such page")
    assert viewer.page == "index"
    viewer.browser.anchorClicked.emit(QUrl("first-study.md"))
    assert viewer.browser.toPlainText().startswith("Your first study")
    viewer.finder.setText("mixchoice region study")
    assert (viewer.page, viewer.browser.textCursor().selectedText()) == ("commands", "mixchoice region STUDY")


def test_f1_in_a_modal_dialog_opens_the_page_of_what_has_the_focus(qtbot):
    qtbot.addWidget(dialog := QDialog())
    section = QWidget(dialog)
    section.setProperty("help_page", "commands")
    field = QLineEdit(section)
    with qtbot.waitActive(dialog):
        dialog.open()
    offer_help(None, field)
    qtbot.keyClick(field, Qt.Key.Key_F1)
    assert dialog.findChild(HelpViewer).page == "commands"


def test_every_section_that_the_app_opens_exists():
    sources = "".join(path.read_text(encoding="utf-8") for path in Path(mixchoice_app.__file__).parent.rglob("*.py"))
    pages = manual_pages()
    wanted = set(re.findall(rf'"({"|".join(pages)})#([\w-]+)"', sources))
    sections = {
        (page, re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-"))
        for page, text in pages.items()
        for heading in re.findall(r"^#+ (.+)", text, re.MULTILINE)
    }
    assert wanted
    assert wanted - sections == set()
