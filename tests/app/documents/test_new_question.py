"""A new question on a cup is one module, with a line each for its saved key, its switch and its place in the table."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import mixchoice

MODULE = """
from dataclasses import dataclass

from mixchoice.study.questions.question import ScaleQuestion


@dataclass(frozen=True)
class Intent(ScaleQuestion):
    name: str = "Would buy"
    noun, key, form, points = "intent", "intents", "ticks", range(1, 4)

    @classmethod
    def asked_of(cls, panel):
        return [cls()] if panel.intent else []

    def labels(self, words):
        return ["never", "perhaps", "gladly"]
"""
LINES = [
    ("cup_answers.py", "    comments: ", "    intents: tuple[Index, ...] | None = None\n"),
    ("panel.py", "    returning: ", "    intent: Annotated[StrictBool, Label()] = False\n"),
    ("questions/table.py", "KINDS: ", "from mixchoice.study.questions.intent import Intent\n"),
    ("questions/table.py", "Comment)\n", "Intent, "),
]


def test_it_is_then_printed_typed_imported_merged_saved_and_exported(tmp_path):
    study = shutil.copytree(Path(mixchoice.__file__).parent, tmp_path / "mixchoice") / "study"
    (study / "questions" / "intent.py").write_text(MODULE, "utf-8")
    for name, before, added in LINES:
        text = (study / name).read_text("utf-8")
        assert text.count(before) == 1
        (study / name).write_text(text.replace(before, added + before), "utf-8")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])}
    run = subprocess.run([sys.executable, __file__], env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


def follow_the_new_question():
    """Runs in the copy of the engine that has it."""
    from mixchoice.editing.merging.merge import merge
    from mixchoice.inference.record.record import Record
    from mixchoice.study.answers import current_sheets, with_answers
    from mixchoice.study.file import parse_study, serialise_study
    from mixchoice.tables.export.design_tables import study_tables
    from mixchoice.tables.export.long_form import choice_rows
    from mixchoice.tables.writing import workbook_bytes
    from mixchoice_app.core.application import start_qt
    from tests.app.documents.test_sheet_questions import booklet, words
    from tests.asking import asking_study
    from tests.engine.tables.test_cup_replies import read
    from tests.engine.tasting.test_sheet_lines import typed

    start_qt(offscreen=True)
    blank = asking_study(intent=True, attributes=[], liking=False, facts=[], kit={})
    assert words(booklet(blank).pages).count("Would buy 1 never 2 perhaps 3 gladly") == 3

    trays = blank.design.schedule.respondents[0].trays
    assert "off the scale of Would buy" in typed(blank, f"{trays[0].codes[0]}4")[1].refusal
    sheets, _ = typed(blank, "".join(f"{tray.codes[0]}{point}" for point, tray in enumerate(trays, 1)))
    assert [tray.intents[tray.asked] for tray in sheets[0].trays] == [1, 2, 3]
    study = with_answers(blank, current_sheets(blank), blank.design.schedule.replace(respondents=sheets))

    assert read(study, workbook_bytes(study_tables(study))) == study.design.schedule
    assert merge(blank, study).study.design.schedule == study.design.schedule
    assert parse_study(serialise_study(study)).design.schedule == study.design.schedule
    exported = choice_rows(Record.of(study))
    assert list(filter(None, (row[exported.header.index("Would buy")] for row in exported.rows))) == [1, 2, 3]


if __name__ == "__main__":
    follow_the_new_question()
