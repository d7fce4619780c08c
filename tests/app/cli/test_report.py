"""`mixchoice report`."""

import openpyxl
import pypdfium2
import pytest

from mixchoice_app.cli import main
from tests.studies import DATA

WEEK = str(DATA / "cases" / "week" / "day4-final.mixchoice")


def test_it_writes_the_report_and_the_plants_workbook(tmp_path):
    assert main(["report", WEEK, "--out", str(tmp_path / "report.PDF")]) == 0
    assert "Confirmed" in pypdfium2.PdfDocument(tmp_path / "report.PDF")[0].get_textpage().get_text_range()
    assert main(["report", WEEK, "--out", str(tmp_path / "plant.xlsx"), "--plant", "200"]) == 0
    rows = {row[0]: row[1] for row in openpyxl.load_workbook(tmp_path / "plant.xlsx", data_only=True).active.values}
    assert (rows["Salt"], rows["Total"]) == pytest.approx((2.2, 200))


@pytest.mark.parametrize(
    ("study", "name", "options", "words"),
    [
        (WEEK, "plant.xlsx", [], "add --plant"),
        (WEEK, "plant.docx", ["--plant", "5"], ".pdf or .xlsx"),
        (WEEK, "plant.pdf", ["--plant", "nan"], "A batch cannot be"),
        (WEEK, "plant.pdf", ["--plant", "0"], "A batch cannot be"),
        (str(DATA / "studies" / "burger.mixchoice"), "report.pdf", [], "answers"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(tmp_path, capsys, study, name, options, words):
    assert main(["report", study, "--out", str(tmp_path / name), *options]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / name).exists()
