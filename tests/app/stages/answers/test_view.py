import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QPushButton

from mixchoice.inference.record.record import Record
from mixchoice.study.answers import current_sheets
from mixchoice.study.questions.table import said_of_cups
from mixchoice.tables.export.long_form import choice_rows
from mixchoice.tables.shapes.answers import answers_table
from mixchoice.tables.writing import csv_bytes
from mixchoice_app.core.document import Document
from mixchoice_app.stages.answers import imports
from mixchoice_app.stages.answers.view import AnswersView
from mixchoice_app.widgets.importing.dialog import ImportDialog
from tests.asking import asking_study
from tests.panels import tasted_study, with_sheets
from tests.studies import make_study


@pytest.fixture
def document():
    """Set n of the design has the codes 100 + n and 200 + n."""
    return Document(with_sheets(make_study(r=1, respondents=3, sets_each=2)))


@pytest.fixture
def view(qtbot, document):
    view = AnswersView(document)
    qtbot.addWidget(view)
    view.show()
    return view


@pytest.fixture
def import_dialogs(qtbot, monkeypatch):
    """Presses Import if the dialog allows it, and collects what it said."""
    said = []

    def run(dialog):
        button = next(each for each in dialog.findChild(QDialogButtonBox).buttons() if "Import" in each.text())
        qtbot.waitUntil(lambda: button.isEnabled() or dialog.notice.level == "error", timeout=20_000)
        said.append(dialog.notice.text())
        return button.isEnabled()

    monkeypatch.setattr(ImportDialog, "exec", run)
    return said


def answers(document, design=-1):
    return [tray.answer for each in document.study.designs[design].schedule.respondents for tray in each.trays]


def test_codes_run_on_within_a_sheet_and_enter_turns_it(qtbot, view, document):
    qtbot.keyClicks(view.entry.field, "200101")
    assert "Press Enter for taster 2, whose first set is 102 and 202" in view.entry.feedback.text()
    qtbot.keyClicks(view.entry.field, "\rn203\r")
    assert answers(document) == ["200", "101", "none", "203", None, None]
    assert view.counts.text() == "4 of 6 in, 1 with no preference, 2 still missing"
    assert (view.list.currentIndex().row(), view.number.value()) == (2, 3)
    document.history.undo()
    assert view.list.model().index(1, 1).data() == "1 missing"
    qtbot.keyClicks(view.entry.field, "103")
    assert answers(document)[3] == "103"


def test_a_code_from_another_line_is_refused_until_it_is_rubbed_out(qtbot, view, document):
    qtbot.keyClicks(view.entry.field, "101")
    assert answers(document) == [None] * 6
    assert "Give 100 or 200" in view.entry.feedback.text()
    qtbot.keyClicks(view.entry.field, "100\r")
    assert (answers(document), view.entry.field.text()) == ([None] * 6, "101")
    qtbot.keyClick(view.entry.field, Qt.Key.Key_Escape)
    qtbot.keyClicks(view.entry.field, "100")
    assert answers(document)[:2] == ["100", None]


def test_enter_after_a_code_skips_nothing_and_enter_alone_skips_a_line(qtbot, view, document):
    for code in ("100", "201", "", "", "", "103"):
        qtbot.keyClicks(view.entry.field, code)
        qtbot.keyClick(view.entry.field, Qt.Key.Key_Return)
    assert answers(document) == ["100", "201", None, "103", None, None]
    places = []
    for _ in range(3):
        view.next_missing.click()
        places.append((view.entry.respondent, view.entry.line))
    assert places == [(2, 0), (2, 1), (1, 0)]


def test_correcting_by_keys_and_by_mouse(qtbot, view, document):
    qtbot.keyClicks(view.entry.field, "100101")
    for key in (Qt.Key.Key_Up, Qt.Key.Key_Delete, Qt.Key.Key_PageDown):
        qtbot.keyClick(view.entry.field, key)
    table = view.entry.table
    qtbot.mouseClick(
        table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(table.model().index(1, 1)).center()
    )
    assert answers(document) == ["100", None, None, "203", None, None]


def test_late_sheets_of_an_earlier_design_can_still_be_typed_in(qtbot, view, document):
    document.apply(with_sheets(document.study, seed=1), "add a design")
    qtbot.keyClicks(view.entry.field, "100")
    qtbot.keyClick(view.sheets_box, Qt.Key.Key_Up)
    qtbot.keyClicks(view.entry.field, "200")
    assert (answers(document, 0)[0], answers(document, 1)[0]) == ("200", "100")


def test_an_answer_sheet_is_imported_whole_or_not_at_all(view, document, import_dialogs, tmp_path):
    path = tmp_path / "answers.csv"
    path.write_text("respondent,order,answer\n1,1,100\n1,2,555\n")
    view.import_answers(path)
    assert answers(document) == [None] * 6
    assert "row 3" in import_dialogs[0].lower()
    path.write_text("respondent,order,answer\n1,1,100\n1,2,none\n2,1,\n")
    view.import_answers(path)
    assert answers(document)[:3] == ["100", "none", None]


def test_imported_choices_are_kept_once_and_can_be_removed(view, document, import_dialogs, tmp_path, monkeypatch):
    errors = []
    monkeypatch.setattr(imports, "show_error", lambda *arguments: errors.append(arguments[-1]))
    path = tmp_path / "choices.csv"
    path.write_bytes(csv_bytes(choice_rows(Record.of(tasted_study(respondents=3)))))
    for _ in range(2):
        imports.import_choices(view, document, path)
    assert [len(each.choices.choices) for each in document.study.imported] == [12]
    assert "count twice" in errors[0]
    view.imported.findChild(QPushButton).click()
    assert document.study.imported == ()


def test_rubbing_out_a_wrong_code_stays_on_its_line(qtbot, view, document):
    qtbot.keyClicks(view.entry.field, "100555")
    for _ in range(3):
        qtbot.keyClick(view.entry.field, Qt.Key.Key_Backspace)
    qtbot.keyClicks(view.entry.field, "n")
    assert answers(document)[:2] == ["100", "none"]


def test_backspace_opens_the_line_before(qtbot, view, document):
    qtbot.keyClicks(view.entry.field, "100")
    qtbot.keyClick(view.entry.field, Qt.Key.Key_Backspace)
    assert (view.entry.line, view.entry.field.text()) == (0, "100")
    for _ in range(3):
        qtbot.keyClick(view.entry.field, Qt.Key.Key_Backspace)
    qtbot.keyClicks(view.entry.field, "200")
    assert answers(document)[:2] == ["200", None]
    assert "was 100" in view.entry.feedback.text()


def test_attributes_and_comments_are_typed_clicked_and_undone(qtbot):
    document = Document(asking_study(days=2, returning=True, liking=False))
    view = AnswersView(document)
    qtbot.addWidget(view)
    view.show()
    view.entry.go_to(4)
    view.number.setValue(2)
    assert view.entry.respondent == 5, "taster 2 of the day that is being typed, who has no facts to give"

    def tray():
        return document.study.design.schedule.respondents[5].trays[0]

    def said():
        return {question.name: reply for question, reply in said_of_cups(tray())[tray().asked].items()}

    qtbot.keyClicks(view.entry.field, f"{tray().codes[0]}42a bit dry")
    view.entry.table.clicked.emit(view.entry.table.model().index(1, 4))
    assert said() == {"Saltiness": 5, "Juiciness": 2, "comment": "a bit dry"}
    document.history.undo()
    qtbot.keyClicks(view.entry.field, "7")
    assert "off the scale of Saltiness, in set 1" in view.entry.feedback.text()
    assert said()["Saltiness"] == 4


def test_an_import_counts_its_own_answers_apart_from_those_typed(qtbot, view, document):
    qtbot.keyClicks(view.entry.field, "200101")
    study = document.study
    kind = answers_table(study.design.schedule, current_sheets(study).parser(study))
    summary = kind.summarise(kind.parse("respondent,order,answer\n2,1,102"))
    assert summary == "1 new answer, which makes 2 tasters, 3 answers, 3 missing"
