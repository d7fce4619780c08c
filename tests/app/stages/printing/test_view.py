import re

import pypdfium2
import pytest
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QDialog, QLineEdit, QPlainTextEdit

from mixchoice.study.file import load_study
from mixchoice.study.kit import Words
from mixchoice.tasting.schedule import with_printed
from mixchoice_app.core.document import Document
from mixchoice_app.stages.printing import actions, editor, output
from mixchoice_app.stages.printing.view import KitView
from mixchoice_app.stages.printing.wording import WordingDialog
from tests.kits import designed, scheduled
from tests.studies import make_study


@pytest.fixture
def show(qtbot, monkeypatch):
    monkeypatch.setattr(output, "has_printer", lambda: True)

    def show(study):
        document = Document(study)
        kit = KitView(document)
        qtbot.addWidget(kit)
        kit.show()
        if study.design:
            qtbot.waitUntil(lambda: kit.preview.sheet.image is not None, timeout=20_000)
        return kit, document

    return show


def small(**keys):
    return scheduled(distinct=3, respondents=6, **keys)


def page_texts(path):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path.read_bytes())]


def test_without_a_design_there_is_nothing_to_print(show):
    kit, _ = show(make_study())
    assert not kit.print_button.isVisible()
    kit.print_kit()
    assert not kit.outcome.text()


def test_a_design_gets_its_schedule_and_every_input_has_a_name(show):
    kit, document = show(designed(make_study()))
    assert len(kit.preview.booklet.pages) == len(document.study.design.schedule.respondents) == 10
    for kind in (QAbstractSpinBox, QComboBox, QLineEdit, QPlainTextEdit):
        for field in kit.findChildren(kind):
            assert field.accessibleName() or isinstance(field.parent(), QAbstractSpinBox)


def test_printing_a_sitting_marks_the_schedule(show, monkeypatch, tmp_path):
    kit, document = show(small(kit={"serving": {"booths": 4}}))
    monkeypatch.setattr(output, "ask_printer", lambda *_: False)
    kit.print_button.click()
    assert not document.study.design.schedule.printed

    path = tmp_path / "printer.pdf"
    monkeypatch.setattr(output, "ask_printer", lambda _, printer: printer.setOutputFileName(str(path)) or True)
    kit.audience.choice.set_value("Sitting 2 (5 to 6)")
    kit.print_button.click()
    schedule, pages = document.study.design.schedule, page_texts(path)
    assert schedule.printed
    for page, respondent in zip(pages, schedule.respondents[4:], strict=False):
        assert re.findall(r"\b\d{3}\b", page) == [code for tray in respondent.trays for code in tray.codes]
    assert "Serving schedule" in pages[2]


def test_with_no_printer_the_pdf_is_offered(show, monkeypatch, tmp_path):
    kit, _ = show(small(title="Jam"))
    monkeypatch.setattr(output, "has_printer", lambda: False)
    monkeypatch.setattr(actions, "choose", lambda *arguments: arguments[-1].index("Save as PDF…"))
    monkeypatch.setattr(output, "ask_folder", lambda *_: tmp_path)
    kit.print_button.click()
    assert len(page_texts(tmp_path / "Jam kit" / "tasting-sheets.pdf")) == 6


def test_saving_a_range_and_the_whole_kit(show, monkeypatch, tmp_path):
    kit, document = show(small(title="Jam: <new>"))
    monkeypatch.setattr(output, "ask_save_path", lambda _, title, name, filters: tmp_path / f"{name}.pdf")
    monkeypatch.setattr(output, "ask_folder", lambda *_: tmp_path)
    kit.audience.choice.set_value("range")
    kit.audience.first.setValue(4)
    kit.only_this.setChecked(True)
    kit.save_button.click()
    assert len(page_texts(tmp_path / "tasting-sheets-4-to-6.pdf")) == 3
    assert document.study.design.schedule.printed
    kit.audience.choice.set_value("all")
    kit.save_kit()
    assert len(page_texts(tmp_path / "Jam new kit" / "tasting-sheets.pdf")) == 6


def test_a_failed_save_is_explained_and_marks_nothing(show, monkeypatch, tmp_path):
    kit, document = show(small())
    errors = []
    monkeypatch.setattr(output, "ask_save_path", lambda *_: tmp_path / "gone" / "sheets.pdf")
    monkeypatch.setattr(actions, "show_error", lambda _, title, text: errors.append(text))
    kit.only_this.setChecked(True)
    kit.save_button.click()
    assert "its folder does not exist" in errors[0]
    assert not document.modified


def test_a_printed_schedule_is_replaced_only_when_confirmed_and_can_come_back(show, qtbot, monkeypatch):
    study = with_printed(small())
    kit, document = show(study)
    options, answers = kit.serving_options, [True, False]
    monkeypatch.setattr(editor, "confirm", lambda *_: answers.pop())
    options.booths.setValue(2)
    kit.editor.flush()
    assert (document.study, options.booths.value()) == (study, 0)

    options.booths.setValue(2)
    with qtbot.waitSignal(document.changed, timeout=20_000):
        kit.editor.flush()
    assert [each.serving.booths for each in document.study.design.schedules] == [None, 2]
    options.restore.click()
    assert (document.study, options.booths.value()) == (study, 0)

    options.spares.setValue(2)
    with qtbot.waitSignal(document.changed, timeout=20_000):
        kit.editor.flush()
    (schedule,) = document.study.design.schedules
    assert schedule.respondents[:-2] == study.design.schedule.respondents


def test_an_edit_made_while_scheduling_is_not_lost(show, qtbot):
    kit, document = show(small())
    kit.serving_options.booths.setValue(2)
    kit.sheet_options.no_preference.setChecked(True)
    kit.editor.flush()
    qtbot.waitUntil(lambda: document.study.design.schedule.serving.booths == 2, timeout=20_000)
    assert document.study.kit.sheets.no_preference


def test_a_bad_option_stays_as_typed_and_a_good_one_can_be_undone(show, qtbot):
    kit, document = show(small())
    options = kit.portion_options
    options.serving_size.selectAll()
    qtbot.keyClicks(options.serving_size, "0")
    kit.editor.flush()
    assert "Give a size" in options.notice.text()
    qtbot.keyClicks(options.serving_size, ",5")
    kit.editor.flush()
    assert (document.study.kit.portions.size, options.serving_size.text()) == (0.5, "0,5")
    document.history.undo()
    assert options.serving_size.text() == "30"


def test_an_edited_panel_is_pointed_out_and_changes_no_code_by_itself(show, qtbot):
    study = small()
    kit, document = show(study.replace(panel=study.panel.replace(respondents=9)))
    qtbot.waitUntil(lambda: "before you edited the panel" in kit.warning.text())
    assert document.study.design == study.design
    with qtbot.waitSignal(document.changed, timeout=20_000):
        kit.warning.button.click()
    assert len(document.study.design.schedule.respondents) == 9


def test_the_wording_dialog_offers_every_word_and_keeps_what_is_too_long(qtbot):
    dialog = WordingDialog(Words(), show_amounts=False, panel=make_study().panel)
    qtbot.addWidget(dialog)
    assert set(dialog.fields) == set(Words.model_fields) - {
        *("attribute_question", "too_little", "just_right", "too_much", "far", "circle"),
        "amount_instructions",
        "rank_instructions",
        "rank_question",
        "opt_out",
        "liking",
        "liking_question",
    }
    dialog.fields["set"].setText("Série" * 20)
    dialog.accept()
    assert '"Set" is too long' in dialog.notice.text()
    dialog.fields["set"].setText("Série")
    dialog.accept()
    assert (dialog.result(), dialog.words) == (QDialog.DialogCode.Accepted, Words(set="Série"))


def test_a_second_kit_can_go_beside_the_first(show, monkeypatch, tmp_path):
    kit, document = show(small())
    first = tmp_path / f"{document.name} kit" / "tasting-sheets.pdf"
    first.parent.mkdir()
    first.write_text("round 1")
    monkeypatch.setattr(output, "ask_folder", lambda *_: tmp_path)
    monkeypatch.setattr(output, "choose", lambda parent, title, text, actions: actions.index("Keep both"))
    kit.save_kit()
    assert first.read_text() == "round 1"
    assert (tmp_path / f"{document.name} kit (2)" / first.name).read_bytes().startswith(b"%PDF")
    (copy,) = (tmp_path / f"{document.name} kit (2)").glob("*.mixchoice")
    assert load_study(copy) == document.study
