import docx
import numpy as np
import pypdfium2
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel

from mixchoice.recipe.predictions import shares
from mixchoice.study.answers import current_sheets, with_answer
from mixchoice.study.observations import Imported, Ratings
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tasting.schedule import with_schedule
from mixchoice_app.core.document import Document
from mixchoice_app.stages.best_recipe import edits, files
from mixchoice_app.stages.best_recipe.next_round import NextRoundDialog
from mixchoice_app.stages.best_recipe.own_recipes import RecipeDialog
from mixchoice_app.stages.best_recipe.view import AnalysisView
from tests.panels import TRUTH, answered, expand, random_products, tasted_study
from tests.studies import edited, make_study, reference_design, shared_study
from tests.tasters import Truth


@pytest.fixture
def open_view(qtbot):
    def open_on(study):
        view = AnalysisView(Document(study))
        qtbot.addWidget(view)
        view.show()
        qtbot.waitUntil(lambda: "…" not in view.message.text() or bool(view.findings), timeout=30_000)
        return view

    return open_on


def words(widget):
    return " ".join(label.text() for label in widget.findChildren(QLabel))


def cells(model):
    return [
        [model.index(row, column).data() for column in range(model.columnCount())] for row in range(model.rowCount())
    ]


def test_without_answers_it_says_what_to_do(open_view):
    view = open_view(make_study())
    assert view.message.isVisible()
    assert "Answers stage" in view.message.text()


def test_too_few_answers_name_no_recipe(open_view):
    view = open_view(tasted_study(respondents=3))
    assert "only a first guess" in words(view.side.summary)
    assert "in 100" not in words(view.side.summary)


def test_the_tabs_and_the_files_show_one_fit(qtbot, open_view, tmp_path, monkeypatch):
    study = tasted_study(title="R&D <b>")
    study = with_answer(with_answer(study, current_sheets(study), 0, 0, None), current_sheets(study), 0, 1, "none")
    view = open_view(edited(study, {"A": "<i>cost"}))
    assert "<i>cost" in words(view.side.summary)
    qtbot.waitUntil(lambda: view.map_tab.map.plot.figure is not None, timeout=30_000)
    view.tabs.setCurrentWidget(view.profiler_tab)
    qtbot.waitUntil(lambda: len(view.profiler_tab.plots) == 4, timeout=30_000)
    view.tabs.setCurrentWidget(view.statistics_tab)
    rows = cells(view.statistics_tab.table.model())
    np.testing.assert_allclose([float(row[3]) for row in rows], view.findings.fit.se, atol=1e-3)

    paths = iter((tmp_path / "report.pdf", tmp_path / "long.csv"))
    monkeypatch.setattr(files, "ask_save_path", lambda *_: next(paths))
    view.side.report_button.click()
    view.side.export_action.trigger()
    text = " ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(tmp_path / "report.pdf"))
    for expected in (
        "R&D <b>",
        "<i>cost",
        "No preference: 1. Missing: 1.",
        "Position bias",
        cells(view.statistics_tab.effects.model())[0][2],
    ):
        assert expected in " ".join(text.split())
    assert len(choices_table(view.findings.spec).read(tmp_path / "long.csv").choices) == 159


def test_typed_recipes_get_their_shares(qtbot, open_view):
    view = open_view(tasted_study())
    tab = view.compare_tab
    view.tabs.setCurrentWidget(tab)
    QGuiApplication.clipboard().setText("Old\t20\t30\t50\t15\nNew\t33,5\t\t66,5\t35\nOdd\t50\t10\t10\t20")
    tab.table.setCurrentIndex(tab.recipes.index(0, 0))
    tab.table.paste()
    qtbot.waitUntil(lambda: cells(tab.results)[0][0] == "Old")
    expected = shares(view.findings.posterior, np.array([[0.2, 0.3, 0.5, 15], [0.335, 0, 0.665, 35]])).value
    assert [float(row[1].split()[0]) for row in cells(tab.results)] == pytest.approx(100 * expected, abs=0.5)
    assert "add up to 70 %" in tab.notice.text()
    assert "New does not keep to Z1 at most 30" in tab.notice.text()


def test_ratings_are_analysed_apart_from_choices(qtbot, open_view):
    study, rng = tasted_study(), np.random.default_rng(0)
    real = random_products((30,), rng)
    ratings = Ratings(products=list(map(study.recipe, real)), ratings=(expand(real) @ TRUTH + rng.random(30)).tolist())
    view = open_view(study.replace(imported=[Imported(name="Pilot", ratings=ratings)]))
    assert "160 answers" in words(view.side.summary)
    qtbot.keyClicks(view.side.data_box, "From the r")
    qtbot.waitUntil(lambda: view.findings is not None and view.findings.fit.of_ratings, timeout=30_000)
    assert "30 ratings" in words(view.side.summary.widget())


def test_the_best_recipe_is_compared_with_todays(open_view):
    view = open_view(tasted_study(required={"products": [{"A": 0.5, "B": 0.3, "C": 0.2, "Z1": 15}]}))
    view.tabs.setCurrentWidget(view.compare_tab)
    assert cells(view.compare_tab.recipes)[1] == ["Your must-have", "50", "30", "20", "15"]


def test_the_best_row_follows_the_answers(qtbot):
    document = Document(study := tasted_study())
    qtbot.addWidget(view := AnalysisView(document))
    view.show()
    view.tabs.setCurrentWidget(view.compare_tab)
    for each in (study, answered(study, utility=lambda real: 6 * real[:, 0])):
        document.apply(each, "answer")
        qtbot.waitUntil(lambda: view.findings is not None, timeout=30_000)
        assert float(cells(view.compare_tab.recipes)[0][1]) == pytest.approx(100 * view.findings.best[0], abs=0.1)
    assert view.findings.best[0] > 0.8


@pytest.fixture
def priced(open_view):
    prices = [{"name": name, "cost": cost} for name, cost in zip("ABC", (1, 5, 3), strict=True)]
    return open_view(tasted_study(ingredients=prices, benchmarks=[{"name": "Shop"}], lab={"proportion_step": 0.01}))


def test_a_limit_changes_the_best_and_says_what_it_costs(qtbot, priced):
    view, before = priced, priced.findings
    view.tabs.setCurrentWidget(tab := view.limits_tab)
    qtbot.keyClicks(tab.row("cost").most, "1,5\r")
    qtbot.waitUntil(lambda: "without this limit" in tab.row("cost").cost.text(), timeout=30_000)
    assert view.findings.best[:3] @ [1, 5, 3] <= 1.5 < before.best[:3] @ [1, 5, 3]
    assert view.findings.evidence is before.evidence
    qtbot.keyClicks(tab.row("cost").least, "2\r")
    assert "Swap them" in tab.notice.text()
    tab.row("cost").removed.emit()
    qtbot.waitUntil(lambda: not view.findings.spec.brief, timeout=30_000)
    assert view.findings.best == pytest.approx(before.best)


def test_a_dragged_recipe_is_kept_adopted_and_reported_in_word(qtbot, priced, monkeypatch, tmp_path):
    view = priced
    view.tabs.setCurrentWidget(tab := view.profiler_tab)
    qtbot.waitUntil(lambda: len(tab.plots) == 4, timeout=30_000)
    canvas = tab.plots[0].canvas
    qtbot.waitUntil(lambda: canvas.view is not None)
    qtbot.mouseClick(
        canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(*map(round, canvas.view.pixels([[80, 50]])[0]))
    )
    assert tab.recipe[0] == pytest.approx(0.8, abs=0.011)
    assert float(cells(tab.readout.model())[0][1]) == pytest.approx(tab.recipe[:3] @ [1, 5, 3], abs=0.006)

    monkeypatch.setattr(edits.QInputDialog, "getText", lambda *_, **__: ("Thin <b>", True))
    tab.keep.click()
    qtbot.keyClicks(view.side.subject, "Thin")
    qtbot.waitUntil(lambda: view.side.title.text() == "Thin <b>", timeout=30_000)
    monkeypatch.setattr(files, "ask_save_path", lambda *_: tmp_path / "report.docx")
    view.side.report_button.click()
    report = docx.Document(tmp_path / "report.docx")
    recipe = report.tables[0]
    assert any("would pick it over the middle recipe" in each.text for each in report.paragraphs)
    assert [cell.text for cell in recipe.columns[1].cells[:2]] == ["Thin <b>", f"{100 * tab.recipe[0]:.0f} %"]


def test_a_benchmark_is_compared_by_its_name(qtbot, open_view):
    study = shared_study("yoghurt-sweeteners")
    study = with_schedule(study.with_design(reference_design(study, "yoghurt-sweeteners-random")))
    view, name = open_view(Truth(study.spec, "alike", 1).answer(study)), study.benchmarks[0].name
    view.tabs.setCurrentWidget(tab := view.compare_tab)
    tab.recipes.setData(tab.recipes.index(2, 0), name.upper())
    qtbot.waitUntil(lambda: len(cells(tab.results)) == 3)
    assert cells(tab.results)[2][0] == name


def plan_with(qtbot, view, prepare):
    dialog = NextRoundDialog(view._document.study, view.findings)
    qtbot.addWidget(dialog)
    dialog.show()
    qtbot.waitUntil(lambda: dialog.head_to_head is not None, timeout=30_000)
    prepare(dialog)
    dialog.plan_button.click()
    assert dialog.notice.text() == ""
    return dialog.planned


def test_one_button_plans_tomorrow_with_its_own_tasters_and_products(qtbot, priced):
    def prepare(dialog):
        dialog.choose("narrow")
        dialog.respondents.setValue(9)
        dialog.products.setValue(4)

    design = plan_with(qtbot, priced, prepare).design
    assert (design.round, len(design.products), design.schedule.panel_size) == (2, 4, 9)


def test_a_head_to_head_shows_its_contestants_and_follows_the_panel(qtbot, priced):
    def prepare(dialog):
        dialog.choose("confirm")
        form = dialog.head_to_head
        for box in form.boxes[1:]:
            box.setChecked(False)
        qtbot.keyClicks(form.goal, "No")
        dialog.respondents.setValue(48)
        assert form.chance.text().startswith("With 48 tasters")
        assert f"A {100 * priced.findings.best[0]:.0f} %" in words(form).replace("\xa0", " ")

    contest = plan_with(qtbot, priced, prepare).confirm
    assert (len(contest.products), contest.batches, contest.margin) == (1, 3, 0.1)


def test_the_deciding_days_buttons_stay_on_a_small_screen(qtbot, priced):
    study = priced._document.study
    for index in range(8):
        study = study.keeping(f"Mine {index}", {"A": 0.1 * index, "B": 0.8 - 0.1 * index, "C": 0.2, "Z1": 20})
    dialog = NextRoundDialog(study, priced.findings)
    qtbot.addWidget(dialog)
    dialog.choose("narrow")
    dialog.show()
    screen = dialog.screen().availableGeometry()
    dialog.move(0, screen.bottom() - dialog.frameGeometry().height())
    qtbot.waitUntil(lambda: dialog.head_to_head is not None, timeout=30_000)
    dialog.choose("confirm")
    qtbot.wait(50)
    assert dialog.frameGeometry().bottom() <= screen.bottom()
    assert dialog.height() < 700


def test_a_recipe_that_cannot_be_weighed_is_refused_while_it_can_still_be_changed(qtbot, priced):
    study = priced._document.study
    dialog = RecipeDialog(study, np.array([0.505, 0.295, 0.2, 20]), priced)
    dialog.accept()
    assert "It cannot be weighed in steps of 1 %" in words(dialog)
    assert dialog.study is study


def test_a_recipe_of_ones_own_shows_its_cost_as_it_is_typed(qtbot, priced):
    study = priced._document.study.replace(brief=[{"name": "cost", "upper": 3}])
    dialog = RecipeDialog(study, np.array([0.5, 0.3, 0.2, 20]), priced)
    assert "Cost: 2.60" in words(dialog)
    assert "misses" not in words(dialog)
    dialog._amounts[1].selectAll()
    qtbot.keyClicks(dialog._amounts[1], "60")
    assert "Cost: 3.80\nIt misses your goal of cost at most 3." in words(dialog)


def test_a_long_recipe_of_ones_own_fits_a_small_screen(qtbot):
    spices = [{"name": f"Spice {index}", "lower": 0.01, "upper": 0.01} for index in range(37)]
    study = make_study(ingredients=[{"name": name} for name in "ABC"] + spices)
    dialog = RecipeDialog(study, np.array([0.21] * 3 + [0.01] * 37), None)
    qtbot.addWidget(dialog)
    dialog.show()
    assert dialog.height() < 700
    assert dialog.width() < 1366
