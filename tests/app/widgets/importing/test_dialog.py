import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from mixchoice.tables.shapes.ratings import ratings_table
from mixchoice_app.widgets.importing import dialog as module
from mixchoice_app.widgets.importing.dialog import ImportDialog, import_table
from tests.spreadsheets import workbook
from tests.studies import make_study

KIND = ratings_table(make_study(q=2).spec)


@pytest.fixture
def opened(qtbot):
    def open_dialog(content):
        sheets = KIND.sheets(content)
        dialog = ImportDialog(KIND, sheets, KIND.layout(sheets), None)
        qtbot.addWidget(dialog)
        dialog.show()
        return checked(qtbot, dialog)

    return open_dialog


def checked(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.notice.text().startswith("Checking"))
    return dialog


def pick(box, text):
    box.setCurrentIndex(box.findText(text))
    box.activated.emit(box.currentIndex())


def type_reply(qtbot, dialog, label, text):
    edit = dialog.replies.boxes[label].lineEdit()
    edit.clear()
    qtbot.keyClicks(edit, text)
    qtbot.keyClick(edit, Qt.Key.Key_Return)
    checked(qtbot, dialog)


def test_columns_are_matched_by_hand(qtbot, opened):
    dialog = opened("Panel 2\nA,Water,Firmness\n25,75,3\n")
    assert not dialog.import_button.isEnabled()
    assert 'No column was found for "rating"' in dialog.notice.text()
    pick(dialog.matcher.boxes["B"], "B: Water")
    pick(dialog.matcher.boxes["rating"], "B: Water")
    assert 'Column B is chosen for both "B" and "rating"' in checked(qtbot, dialog).notice.text()
    pick(dialog.matcher.boxes["rating"], "C: Firmness")
    assert checked(qtbot, dialog).import_button.isEnabled()
    assert (dialog.value.products, dialog.value.ratings) == (({"A": 0.25, "B": 0.75},), (3,))


def test_matching_one_column_does_not_settle_a_doubt_about_another(qtbot, opened):
    dialog = opened("A,B,b,Firmness\n25,75,0,3\n")
    pick(dialog.matcher.boxes["rating"], "D: Firmness")
    assert "are both headed" in checked(qtbot, dialog).notice.text()
    assert dialog.value is None


def test_a_faulty_cell_is_marked_and_nothing_is_offered(opened):
    dialog = opened("A,B,rating\n1,0,3\n1,0,<b>good</b>\n")
    assert 'Row 3, column C (rating): "<b>good</b>"' in dialog.notice.text()
    tints = [dialog.preview.model().index(row, 2).data(Qt.ItemDataRole.BackgroundRole) for row in (1, 2)]
    assert [tint is not None for tint in tints] == [False, True]
    assert dialog.value is None
    assert not dialog.import_button.isEnabled()


def test_like_sheets_are_read_together_unless_the_user_picks_one(qtbot, opened):
    header = ["A", "B", "rating"]
    dialog = opened(workbook(May=[header, [1, 0, 3]], June=[header, [1, 0, 5]]))
    assert dialog.value.ratings == (3, 5)
    pick(dialog.matcher.sheet, "June")
    assert checked(qtbot, dialog).value.ratings == (5,)


def test_a_file_is_imported_or_its_fault_is_shown(qtbot, tmp_path, monkeypatch):
    errors = []
    monkeypatch.setattr(module, "show_error", lambda parent, title, text: errors.append(text))
    monkeypatch.setattr(ImportDialog, "exec", lambda dialog: checked(qtbot, dialog).import_button.isEnabled())
    path = tmp_path / "dégustation.csv"
    assert import_table(None, KIND, path) is None
    assert "There is no file" in errors[0]
    path.write_text("A;B;rating\n0,5;0,5;2,5")
    assert import_table(None, KIND, path).ratings == (2.5,)


def test_a_faulty_cell_is_corrected_in_the_preview(qtbot, opened):
    dialog = opened("A,B,rating\n1,0,3\n1,0,x\n0,1\n")
    model = dialog.preview.model()
    assert not model.index(0, 2).flags() & Qt.ItemFlag.ItemIsEditable
    for row, text in ((2, "4"), (3, "5")):
        with qtbot.waitSignal(dialog.matcher.changed):
            model.setData(model.index(row, 2), text)
    assert checked(qtbot, dialog).value.ratings == (3, 4, 5)
    pick(dialog.matcher.header, "In row 1")
    assert checked(qtbot, dialog).value.ratings == (3, 4, 5)


def test_a_blank_weight_and_a_density_are_asked_about(qtbot, opened):
    dialog = opened("A (g),B (ml),rating\n100,50,3\n,80,4\n")
    assert "How many grams does a millilitre weigh?" in dialog.notice.text()
    type_reply(qtbot, dialog, "Density of B, in g/ml", "fifty")
    assert '"fifty" does not fit' in dialog.notice.text()
    type_reply(qtbot, dialog, "Density of B, in g/ml", "2")
    assert not dialog.import_button.isEnabled()
    pick(dialog.replies.boxes["A blank amount"], "Blanks are zero")
    assert checked(qtbot, dialog).value.products == ({"A": 0.5, "B": 0.5}, {"A": 0, "B": 1})


def test_a_labs_own_scale_is_explained_and_turned_round(qtbot, opened):
    dialog = opened("A,B,rating\n1,0,Lovely\n0,1,Grim\n")
    type_reply(qtbot, dialog, '"lovely" under rating', "1")
    type_reply(qtbot, dialog, '"grim" under rating', "5")
    assert dialog.value.ratings == (1, 5)
    pick(dialog.replies.boxes["Which way rating runs"], "The lowest is the best")
    assert checked(qtbot, dialog).value.ratings == (5, 1)


def test_recipes_products_and_the_question_are_matched_by_hand(qtbot, opened):
    dialog = opened(
        workbook(
            Scores=[["judge", "Links", "Rechts", "Alter"], [1, 7, 8, 40]],
            Plan=[["Pot", "A", "B"], ["x1", 50, 50], ["x2", 50, 50]],
            Made=[["Run", "Pot", "A", "B"], ["r1", "x1", 90, 10], ["r2", "x2", 80, 20]],
        )
    )
    pick(dialog.matcher.shape, "A column for each product")
    for label, reply in (
        ("Sheet of recipes", "Made"),
        ('Column of the products\' names on "Made"', "B: Pot"),
        ('Product in column B, "Links"', "x2"),
        ('Product in column C, "Rechts"', "x1"),
    ):
        pick(checked(qtbot, dialog).replies.boxes[label], reply)
    assert checked(qtbot, dialog).value.ratings == (7, 8)
    assert [each["B"] for each in dialog.value.products] == [0.2, 0.1]


def greyed(dialog):
    model = dialog.preview.model()
    columns = range(model.columnCount())
    return [
        model.index(0, each).data() for each in columns if model.index(1, each).data(Qt.ItemDataRole.ForegroundRole)
    ]


@pytest.mark.parametrize(
    ("scores", "unread"),
    [
        ([["judge", "booth", "product", "rating"], [1, 4, "Amber", 7], [1, 4, "Ruby", 3]], ["booth"]),
        (
            [["judge", "booth", "Amber", "Ruby", "Texture (Amber)", "Texture (Ruby)"], [1, 4, 7, 3, 2, 2]],
            ["booth", "Texture (Amber)", "Texture (Ruby)"],
        ),
    ],
)
def test_columns_that_are_not_read_are_grey_in_any_shape(opened, scores, unread):
    dialog = opened(workbook(Scores=scores, Recipes=[["product", "A", "B"], ["Amber", 1, 0], ["Ruby", 0, 1]]))
    assert dialog.value.ratings == (7, 3)
    assert greyed(dialog) == unread


def test_the_reply_about_rival_columns_shows_in_the_lists_and_the_preview(qtbot, opened):
    dialog = opened("A,B,b,rating\n25,0,75,3\n")
    pick(dialog.replies.boxes["The column for B"], "Column C: b")
    assert checked(qtbot, dialog).value.products == ({"A": 0.25, "B": 0.75},)
    assert (dialog.matcher.boxes["B"].currentText(), greyed(dialog)) == ("C: b", ["B"])


def test_enter_in_a_reply_does_not_cancel_the_import(qtbot, opened):
    dialog = opened("A (g),B (g),rating\n25,75,3\n")
    dialog.activateWindow()
    qtbot.waitUntil(dialog.isActiveWindow)
    (cancel,) = (each for each in dialog.findChildren(QPushButton) if each.text().endswith("Cancel"))
    dialog.more.setFocus()
    dialog.more.click()
    assert not cancel.hasFocus()
    cancel.setFocus()
    next(iter(dialog.replies.boxes.values())).setFocus()
    assert (dialog.import_button.isDefault(), cancel.isDefault()) == (True, False)
