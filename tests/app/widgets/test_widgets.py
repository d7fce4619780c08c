import pytest
from PySide6.QtCore import QLocale, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QStandardItemModel, QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QFileDialog

from mixchoice.editing.form.typed import use_decimal_comma
from mixchoice.errors import InputError
from mixchoice_app.widgets import table as table_module
from mixchoice_app.widgets.file_dialogs import ask_folder, ask_open_path, ask_save_path, safe_file_name
from mixchoice_app.widgets.messages import choose, confirm
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.number_field import NumberField
from mixchoice_app.widgets.table import TableView, TextModel
from mixchoice_app.widgets.text import tooltip


@pytest.fixture
def german():
    before = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    use_decimal_comma(True)
    yield
    QLocale.setDefault(before)
    use_decimal_comma(False)


@pytest.mark.parametrize(("text", "value"), [("12,5", 12.5), ("12.5 %", 12.5), ("1/4", 0.25), (" ", None)])
def test_a_number_field_reads_numbers_as_people_type_them(text, value):
    field = NumberField("Sugar", unit="%")
    field.setText(text)
    assert field.value() == value


def test_a_number_field_names_itself_and_keeps_what_is_not_a_number():
    field = NumberField("Sugar")
    field.setText("lots")
    with pytest.raises(InputError, match='Sugar: "lots" is not a number'):
        field.value()
    assert field.text() == "lots"


@pytest.mark.parametrize("value", [1.234, 0.5, -1234.5])
def test_a_number_field_reads_back_what_it_shows_with_a_decimal_comma(german, value):
    field = NumberField("Sugar")
    field.set_value(value)
    assert "," in field.text()
    assert field.value() == value


def test_a_tooltip_shows_markup_as_typed():
    assert QTextDocumentFragment.fromHtml(tooltip("<b>R&D</b>")).toPlainText() == "<b>R&D</b>"


def test_a_notice_shows_only_while_it_has_a_message_and_runs_its_action(qtbot):
    notice, done = Notice(), []
    qtbot.addWidget(notice)
    notice.error("Too few sets.", ("Mend it", lambda: done.append(True)))
    notice.button.click()
    assert (notice.isVisible(), notice.level, done) == (True, "error", [True])
    notice.clear()
    assert not notice.isVisible()


def test_enter_takes_the_default_action_but_never_confirms(qtbot):
    def press_enter():
        qtbot.keyClick(QApplication.activeModalWidget(), Qt.Key.Key_Return)

    QTimer.singleShot(0, press_enter)
    assert choose(None, "Close", "Save?", ["Save", "Discard"]) == 0
    QTimer.singleShot(0, press_enter)
    assert not confirm(None, "Replace", "Sure?", "Replace")


def test_copying_gives_headings_local_decimals_and_text_that_stays_text(qtbot, german):
    view, model = TableView("Products"), TextModel()
    qtbot.addWidget(view)
    model.set_rows(["=cost", "Share"], [["<b>", "12.5"], ["No. 2", "−3"]])
    view.setModel(model)
    view.selectAll()
    qtbot.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    copied = QGuiApplication.clipboard().mimeData()
    assert copied.text() == "=cost\tShare\n<b>\t12,5\nNo. 2\t-3\n"
    assert "@'>=cost</td>" in copied.html()
    assert "&lt;b&gt;" in copied.html()
    QGuiApplication.clipboard().clear()


def test_pasting_adds_rows_and_refuses_a_block_that_is_too_wide_whole(qtbot, monkeypatch):
    view, model, errors = TableView("Products", editable=True), QStandardItemModel(1, 2), []
    qtbot.addWidget(view)
    monkeypatch.setattr(table_module, "show_error", lambda parent, title, text: errors.append(text))
    view.setModel(model)
    for text in ("1\t2\r\n3\t4\r\n", "7\t8\t9\n"):
        QGuiApplication.clipboard().setText(text)
        qtbot.keyClick(view, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert [[model.index(row, column).data() for column in range(2)] for row in range(2)] == [["1", "2"], ["3", "4"]]
    assert errors == ["The clipboard has 3 columns, and only 2 fit from here. Copy fewer."]


@pytest.mark.parametrize(
    ("title", "stem"),
    [("Jam: A/B?", "Jam A B"), ("con", "_con"), ("..", "study"), ("é" * 80, "é" * 50), ("R&D", "R&D")],
)
def test_any_title_gives_a_usable_file_name(title, stem):
    assert safe_file_name(title) == stem


def test_saving_adds_the_chosen_extension_and_the_next_dialog_starts_in_that_folder(monkeypatch, tmp_path):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "jam 1.5"), "PDF (*.pdf)"))
    assert ask_save_path(None, "Save", "Jam", "PNG (*.png);;PDF (*.pdf)") == tmp_path / "jam 1.5.pdf"
    folders = []
    monkeypatch.setattr(
        QFileDialog, "getOpenFileName", lambda parent, title, folder, filters: (folders.append(folder), "")
    )
    assert ask_open_path(None, "Open", "All files (*)") is None
    assert folders == [str(tmp_path)]


def test_tomorrows_papers_go_beside_todays_though_answers_came_from_elsewhere(qtbot, monkeypatch, tmp_path):
    papers, mail, starts = tmp_path / "papers", tmp_path / "mail", []
    papers.mkdir()
    mail.mkdir()
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *given: starts.append(given[2]) or str(papers))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(mail / "answers.csv"), ""))
    ask_folder(None, "The kit")
    ask_open_path(None, "Import", "CSV (*.csv)")
    ask_folder(None, "The kit")
    assert starts[1] == str(papers)
