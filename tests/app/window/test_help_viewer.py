import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

import mixchoice_app
from mixchoice_app.window.help_viewer import HelpViewer, manual_pages, offer_help, show_help
from mixchoice_resources import docs_folder

FOR_CONTRIBUTORS = {"architecture", "contributing", "performance", "search"}


def links(text):
    """The file and the section of each link. Either may be empty."""
    return re.findall(r"\]\(([^)#]*)#?([^)]*)\)", re.sub(r"(?s)```.*?```", "", text))


def sections(text):
    headings = re.findall(r"^#+ (.+)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_f1_has_every_page_but_the_contributors_and_never_links_to_those():
    pages = manual_pages()
    assert set(pages) == {path.stem for path in docs_folder().glob("*.md")} - FOR_CONTRIBUTORS
    linked = {Path(file).stem for text in pages.values() for file, _ in links(text) if file.endswith(".md")}
    assert linked <= set(pages)


def test_every_link_leads_to_a_file_and_its_section():
    root = Path(__file__).parents[3]
    for page in (root / "README.md", *root.glob("docs/*.md")):
        for file, section in links(page.read_text("utf-8")):
            target = page.parent / (file or page.name)
            assert target.exists(), (page.name, file)
            assert not section or section in sections(target.read_text("utf-8")), (page.name, file, section)


def test_the_finder_does_not_search_the_contributors_pages(qtbot):
    qtbot.addWidget(window := QWidget())
    viewer = show_help(window, "index")
    assert "Sherman–Morrison" in (docs_folder() / "search.md").read_text("utf-8")
    viewer.finder.setText("Sherman–Morrison")
    assert all(viewer.contents.isRowHidden(row) for row in range(viewer.contents.count()))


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
    assert wanted
    assert [(page, section) for page, section in wanted if section not in sections(pages[page])] == []
