"""The report as its readers get it, in PDF and in Word."""

import re
from datetime import UTC, datetime, timedelta
from functools import cache

import docx
import numpy as np
import pypdfium2
import pytest

from mixchoice.inference.record.record import Record
from mixchoice.progress import Progress
from mixchoice.recipe.findings import Findings
from mixchoice.study.file import load_study
from mixchoice.wording.manager import reasons
from mixchoice.wording.mishaps import mishaps
from mixchoice.wording.plant import PlantRecipe
from mixchoice_app.core.font import Type
from mixchoice_app.documents.design_report import design_report
from mixchoice_app.documents.findings_report import report_pages, write_report
from mixchoice_app.documents.order import PrintOrder
from mixchoice_app.documents.pages import Text
from mixchoice_app.documents.plant_sheet import plant_sheet
from mixchoice_app.documents.preparation_sheets import preparation_sheets
from tests.app.documents.test_paper import assert_nothing_is_cut_or_overprinted, printed, texts, with_kit
from tests.kits import by_day
from tests.studies import DATA, make_study
from tests.tasters import Truth

WEEK = DATA / "cases" / "week"


def flat(text):
    return " ".join(text.split())


@pytest.fixture(scope="module")
def week():
    return load_study(WEEK / "day4-final.mixchoice")


@pytest.fixture(scope="module")
def findings(week):
    return Findings.of(Record.of(week))


@pytest.fixture(scope="module")
def pdf(findings, qapp, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.pdf"
    write_report(findings, path, Progress(), "Letter")
    return list(map(flat, texts(pypdfium2.PdfDocument(path))))


def test_the_managers_page_has_all_that_a_decision_needs(pdf):
    assert len(pdf) <= 6
    for words in (
        "Confirmed.",
        "Met: Salt g/100g at most 1.32",
        "Over Market leader",
        "Salt 1.6 % 1.1 %",
        "3 % less than Today's recipe (€1.90). That saves €0.0",
        "per kg",
        "19 cups about Round 2 P12",
        "Changed after round 2",
        "did not come",
        "This rests on",
    ):
        assert words in pdf[0]
    assert not re.search("Homing|posterior|logit", pdf[0])


def test_the_word_file_says_what_the_pdf_says(findings, pdf, tmp_path):
    write_report(findings, tmp_path / "report.docx", Progress(), "Letter")
    document = docx.Document(tmp_path / "report.docx")
    whole = re.sub(r"Tasting report · .*? Page \d of \d", "", " ".join(pdf))
    words = set(whole.split())
    for paragraph in document.paragraphs:
        assert set(paragraph.text.split()) <= words
    headings = [each.text for each in document.paragraphs if each.style.name.startswith("Heading")]
    assert {"The decision", "Preference map", "One change at a time"} <= set(headings)
    for table in document.tables:
        for column in table.columns:
            cells = [cell.text for cell in column.cells]
            assert set(" ".join(cells).split()) <= words
            assert max(Type(9).widest_word(text) for text in cells) < column.width.mm - 2.9
    assert all(each._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader") for each in document.tables if len(each.columns) > 2)
    assert document.sections[0].footer._element.xpath(".//w:fldSimple/@w:instr") == ["PAGE", "NUMPAGES"]
    assert datetime.now(UTC) - document.core_properties.created < timedelta(hours=1)


def test_a_corrected_price_is_among_the_edits(week):
    ingredients = [each.replace(cost=9.5) if each.name == "Oats" else each for each in week.ingredients]
    told = " ".join(mishaps(Findings.of(Record.of(week.replace(ingredients=ingredients)))))
    assert "Changed after round 4: Oats costs €9.50, not" in told


def test_the_reason_is_the_change_that_tasters_truly_like():
    """Ratings rise with the setting and with nothing else."""
    rng = np.random.default_rng(0)
    study = make_study(r=1, reference={"name": "Today", "recipe": {"A": 0.5, "B": 0.3, "C": 0.2, "Z1": 15}})
    rows = np.column_stack([rng.dirichlet([1] * 3, 60), rng.uniform(10, 30, 60)])
    ratings = {"products": list(map(study.spec.recipe, rows)), "ratings": rows[:, 3] / 5 + rng.normal(0, 0.3, 60)}
    ratings["ratings"] = ratings["ratings"].tolist()
    findings = Findings.of(Record.of(study.replace(imported=[{"name": "Old", "ratings": ratings}])))
    said = reasons(findings, np.array([0.45, 0.35, 0.2, 28]))
    assert said == "Tasters like it for a higher Z1."


def test_the_design_report_is_true_of_a_head_to_head(week):
    text = flat(" ".join(texts(printed(design_report, week))))
    assert "head-to-head" in text
    assert not re.search("singular|cannot be scored|also served|Scheffé|Found by search", text)


@pytest.mark.parametrize(("count", "paper"), [(2, "A4"), (12, "Letter"), (40, "A4"), (40, "Letter")])
def test_no_word_breaks_and_no_page_is_blank_or_overflows(count, paper):
    study, findings = _answered_with_ingredients(count)
    order = PrintOrder.of(with_kit(study, paper=paper))
    plant = PlantRecipe.of(findings, "Best", findings.best, 50_000, study.kit.portions)
    for booklet in (
        report_pages(findings, paper, Progress()),
        plant_sheet(plant, paper),
        preparation_sheets(order, Progress()),
        design_report(order, Progress()),
    ):
        assert_nothing_is_cut_or_overprinted(booklet)
        for page in booklet.pages:
            *content, _, _ = page.marks
            assert content, f"{booklet.title} has a page with only its footer"
            assert all(each.y + getattr(each, "height", 0) < page.marks[-1].y - 3 for each in content)
            for word in (word for each in content if isinstance(each, Text) for word in each.text.split()):
                assert "Hydro" not in word or re.search(r"Hydroxypropylmethylcellulose\d+", word)


@cache
def _answered_with_ingredients(count):
    """A study in which up to four ingredients vary, and the rest are small and fixed."""
    varying = min(count, 4)
    study = by_day(1, q=varying, r=1, respondents=24, model={"mixture": "linear"})
    names = [f"Hydroxypropylmethylcellulose{index}" for index in range(count)]
    rest = 1 - 0.004 * (count - varying)
    spec = study.spec.replace(
        ingredients=[
            {"name": name, "cost": 1 + index} | ({"lower": 0.004, "upper": 0.004} if index >= varying else {})
            for index, name in enumerate(names)
        ],
        search={"criterion": "best"},
    )
    rows = np.array(study.design.products)
    rows = np.column_stack([rest * rows[:, :varying], np.full((len(rows), count - varying), 0.004), rows[:, -1]])
    design = study.design.replace(spec=spec, products=rows.tolist())
    study = make_study(r=1, respondents=24, model={"mixture": "linear"}).replace(ingredients=spec.ingredients)
    study = Truth(study.spec, "parabola", 0).answer(study.with_design(design))
    return study, Findings.of(Record.of(study))
