"""The plant's tolerances, judged by the tasters' true liking and by plain sums, and its two files read back."""

import re
from itertools import product

import numpy as np
import openpyxl
import pypdfium2
import pytest

from mixchoice.inference.record.record import Record
from mixchoice.progress import Progress
from mixchoice.recipe.findings import Findings
from mixchoice.study.file import load_study
from mixchoice.wording.plant import PlantRecipe
from mixchoice_app.documents.plant_sheet import write_plant_sheet
from tests.app.documents.test_by_day import sauce  # noqa: F401
from tests.app.documents.test_paper import texts
from tests.studies import DATA
from tests.tasters import Truth


def plant_recipe(study, kilograms=50, name="Launch"):
    findings = Findings.of(Record.of(study))
    return PlantRecipe.of(findings, name, findings.assessment.real, 1000 * kilograms, study.kit.portions)


def corners(recipe):
    """Every batch that has each amount and setting at its least or its most."""
    tolerances, count = recipe.tolerances, len(recipe.findings.spec.ingredients)
    runs = np.array(list(product(*map(set, tolerances.ends.T))))
    runs[:, tolerances.balance] += 1 - runs[:, :count].sum(axis=1)
    return runs


@pytest.fixture(scope="module")
def burger():
    return load_study(DATA / "cases" / "week" / "day4-final.mixchoice")


@pytest.fixture(scope="module")
def launch(burger):
    return plant_recipe(burger, name="=Launch")


def test_the_tolerances_hold_together(sauce):  # noqa: F811
    truth = Truth(sauce.spec, "parabola", 0)
    recipe = plant_recipe(truth.answer(sauce).replace(brief=[{"name": "Cream", "upper": 0.15}]), 250)
    runs = corners(recipe)
    assert np.ptp(runs, axis=0).all()
    assert runs[:, 1].max() <= 0.15 + 1e-9
    assert min(truth.share(run, recipe.tolerances.target) for run in runs) > 0.43


def test_a_narrow_limit_tightens_only_what_presses_on_it(burger, launch):
    salt = [(each.contents or {}).get("Salt g/100g", 0) for each in burger.ingredients]
    now = launch.tolerances.target[:8] @ salt
    tight = plant_recipe(burger.replace(brief=[{"name": "Salt g/100g", "lower": now - 0.002, "upper": now + 0.002}]))
    assert np.abs(corners(tight)[:, :8] @ salt - now).max() <= 0.002 + 1e-9
    low, high = tight.tolerances.ends[:, burger.columns.index("Grill temperature")]
    assert low <= 205 and high >= 215  # noqa: PT018
    assert any(re.match(r"Salt cannot bear the usual ±2 %.*Salt g/100g at most", each) for each in tight.tight_spots())
    assert not any("Grill" in each for each in tight.tight_spots())
    assert (corners(launch)[:, :8] @ salt).max() <= 1.32 + 1e-9


def test_rounded_amounts_keep_a_limit_that_the_recipe_lies_on(burger, launch):
    real = launch.tolerances.target + np.array([-0.0001236, 0, 0, 0, 0, 0.0001236, 0, 0, 0, 0, 0])
    findings = Findings.of(Record.of(burger.replace(brief=[{"name": "Salt", "upper": real[5]}])))
    _, rows = PlantRecipe.of(findings, "On the limit", real, 70_000, burger.kit.portions).ingredient_table()
    grams = {name: float(text.split()[0]) * (1000 if "kg" in text else 1) for name, text, *_ in rows}
    assert grams["Salt"] == 778, "778.652 g would be nearer to 779, which is over the limit"
    assert grams.pop("Total") == pytest.approx(sum(grams.values())) == 70_000


def test_a_limit_that_was_never_measured_is_not_promised(burger):
    study = burger.replace(measurements=[{"name": "Firmness"}], brief=[{"name": "Firmness", "upper": 40}])
    promise, doubt = (each for each in plant_recipe(study).notes() if "keeps to" in each or "Firmness" in each)
    assert "Firmness" not in promise
    assert doubt.startswith("Not promised")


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
