import csv

from mixchoice.study.file import save_study
from mixchoice_app.cli import main
from tests.kits import designed, scheduled
from tests.studies import make_study


def sheets(study, folder, out="kit/day 1"):
    save_study(study, folder / "study.mixchoice")
    before = (folder / "study.mixchoice").read_bytes()
    status = main(["sheets", str(folder / "study.mixchoice"), "--out", str(folder / out)])
    assert (folder / "study.mixchoice").read_bytes() == before
    return status


def written_codes(folder):
    with (folder / "schedule.csv").open(newline="") as file:
        return [row["code"] for row in csv.DictReader(file)]


def test_the_saved_codes_are_printed_even_after_the_settings_change(tmp_path, capsys):
    study = scheduled(distinct=3)
    assert sheets(study.replace(kit={"serving": {"seed": 5}}), tmp_path) == 0
    assert {path.name for path in (tmp_path / "kit/day 1").iterdir()} == {
        *("tasting-sheets.pdf", "serving-schedule.pdf", "preparation-sheets.pdf", "cup-labels.pdf"),
        *("design-report.pdf", "tables.xlsx", "design.csv", "products.csv", "schedule.csv", "answer-sheet.csv"),
        *("cups.csv", "serving-plan.csv", "study.mixchoice", ".mixchoice-written"),
    }
    saved = [code for each in study.design.schedule.respondents for tray in each.trays for code in tray.codes]
    assert written_codes(tmp_path / "kit/day 1") == saved
    assert "settings have changed" in capsys.readouterr().err


def test_a_design_without_a_schedule_gets_the_one_that_the_app_would_make(tmp_path):
    assert sheets(designed(make_study(), distinct=3), tmp_path, "kit") == 0
    assert written_codes(tmp_path / "kit")[:2] == list(
        scheduled(distinct=3).design.schedule.respondents[0].trays[0].codes
    )


def test_no_design_is_bad_input_and_no_folder_is_a_failure(tmp_path, capsys):
    assert sheets(make_study(), tmp_path) == 2
    assert "no design yet" in capsys.readouterr().err
    assert sheets(scheduled(distinct=3), tmp_path, "study.mixchoice") == 1
    assert "a file has that name" in capsys.readouterr().err
