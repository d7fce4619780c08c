"""The plant's two files, read back."""

import re

import openpyxl
import pypdfium2
import pytest

from mixchoice.inference.record.record import Record
from mixchoice.progress import Progress
from mixchoice.recipe.findings import Findings
from mixchoice.study.file import load_study
from mixchoice.wording.plant import PlantRecipe
from mixchoice_app.documents.plant_sheet import write_plant_sheet
from tests.app.documents.test_paper import texts
from tests.studies import DATA


@pytest.fixture(scope="module")
def launch():
    study = load_study(DATA / "cases" / "week" / "day4-final.mixchoice")
    findings = Findings.of(Record.of(study))
    return PlantRecipe.of(findings, "=Launch", findings.assessment.real, 50_000, study.kit.portions)


def test_the_pdf_is_one_page_in_the_units_that_are_weighed(launch, tmp_path):
    write_plant_sheet(launch, tmp_path / "plant.pdf", "Letter", Progress())
    (page,) = texts(pypdfium2.PdfDocument(tmp_path / "plant.pdf"))
    assert "=Launch: a batch of 50 kg" in page
    assert re.search(r"Salt 550 g 5\d\d g 5\d\d g 1.1 %", page)
    assert "Total 50 kg 100 %" in page


def test_the_workbook_follows_its_batch_size(launch, tmp_path):
    write_plant_sheet(launch, tmp_path / "plant.xlsx", "A4", Progress())
    (sheet,), (stored,) = (openpyxl.load_workbook(tmp_path / "plant.xlsx", data_only=each) for each in (False, True))
    rows = {row[0].value: row for row in sheet}
    size, (_, weigh, _, _, unit, share, *_) = rows["Batch size (kg)"][1], rows["Salt"]
    assert (size.coordinate, size.value) == ("B4", 50)
    assert weigh.value == f"=$B$4*{share.coordinate}*1000"
    assert (stored[weigh.coordinate].value, unit.value, share.value) == (pytest.approx(550), "g", pytest.approx(0.011))
    assert share.number_format.endswith("%")
    assert sum(rows[each.name][5].value for each in launch.findings.spec.ingredients) == pytest.approx(1)
    assert stored[rows["Total"][1].coordinate].value == 50
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert sheet["A2"].value.startswith("=Launch")
    assert sheet["A2"].data_type == "s"
