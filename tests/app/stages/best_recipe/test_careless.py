from PySide6.QtWidgets import QLabel

from mixchoice.inference.record.record import Record
from mixchoice.study.answers import current_sheets, with_answers
from mixchoice.wording.omissions import left_out
from mixchoice_app.core.document import Document
from mixchoice_app.stages.best_recipe import edits
from mixchoice_app.stages.best_recipe.view import AnalysisView
from tests.asking import asking_study
from tests.tasters import Truth


def with_first_boxes(study, number):
    """The taster with this number ticks the first box of every set."""
    schedule = study.design.schedule
    sheets = list(schedule.respondents)
    for index, sheet in enumerate(sheets):
        if schedule.numbers[index] == number:
            sheets[index] = sheet.replace(trays=[tray.replace(answer=tray.codes[0]) for tray in sheet.trays])
    return with_answers(study, current_sheets(study), schedule.replace(respondents=sheets))


def test_a_careless_taster_who_returns_is_named_once_and_left_out_on_every_day(qtbot, monkeypatch):
    study = asking_study(3, 48, {}, attributes=[], facts=[], returning=True, liking=False, sets_each=6)
    document = Document(with_first_boxes(Truth(study.spec, "slope", 0).answer(study), 5))
    view = AnalysisView(document)
    qtbot.addWidget(view)
    view.show()
    qtbot.waitUntil(lambda: view.findings is not None, timeout=60_000)
    assert any("The sheets of taster 5 look guessed" in each.text() for each in view.findChildren(QLabel))
    monkeypatch.setattr(edits, "confirm", lambda *_: True)
    view.side.summary.leave_out_requested.emit()
    (sentence,) = left_out(Record.of(document.study))
    assert "18 answers on sheets 5 (day 1), 5 (day 2) and 5 (day 3)" in sentence
