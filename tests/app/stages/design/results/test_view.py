import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QInputDialog, QToolButton

from mixchoice.advice.next_round import next_round
from mixchoice.design.evaluation.evaluate import evaluate
from mixchoice.study.design import Design
from mixchoice.tables.shapes.design import design_table
from mixchoice.tasting.schedule import with_printed, with_schedule
from mixchoice_app.core.document import Document
from mixchoice_app.plots.design_data import Selection
from mixchoice_app.stages.design.results import design_bar
from mixchoice_app.stages.design.results.kappa_dialog import KappaDialog
from mixchoice_app.stages.design.results.view import DesignTab
from tests.designs import point_prior, random_design, sampled_design
from tests.studies import edited, make_study, reference_design, shared_study
from tests.tasters import Truth

SETS = [
    [[1, 0, 0, 10], [0, 1, 0, 30]],
    [[0, 1, 0, 30], [1, 0, 0, 10]],
    [[0, 0, 1, 10], [1, 0, 0, 10]],
    [[0.125, 0.375, 0.5, 30], [0, 0, 1, 10]],
]


def small_study(**keys):
    prior = {"terms": ["x1", "x2", "z1"], "mean": [3, 2, 0], "sd": [0, 0, 0]}
    keys = {"model": {"mixture": "linear", "process": "additive"}, "prior": prior, **keys}
    study = make_study(3, 1, respondents=2, sets_each=2, **keys)
    return study.with_design(Design.from_points(study.spec, np.array(SETS, float), "<b>First</b>", "search"))


def with_other(study, criterion="D"):
    spec = study.spec.replace(search=study.search.replace(criterion=criterion))
    return study.with_design(sampled_design(spec, 8, 1, "Second", "search"))


def cells(table):
    model = table.model()
    return [
        [model.index(row, column).data() for column in range(model.columnCount())] for row in range(model.rowCount())
    ]


def test_the_tables_and_sentences_give_the_design_in_real_units(open_view):
    view, _ = open_view(small_study())
    assert cells(view.layout_page.products) == [
        ["P1", "2", "0.0", "0.0", "100.0", "10"],
        ["P2", "2", "0.0", "100.0", "0.0", "30"],
        ["P3", "1", "12.5", "37.5", "50.0", "30"],
        ["P4", "3", "100.0", "0.0", "0.0", "10"],
    ]
    assert [row[:2] for row in cells(view.layout_page.sets)[:4]] == [
        ["1–2", "P4"],
        ["1–2", "P2"],
        ["3", "P1"],
        ["3", "P4"],
    ]
    evaluation = evaluate(small_study().spec, small_study().design).as_dict()
    assert view.overview.headline.text() == f"I-optimal: I-centred = {evaluation['I_centred']:.4g}. Make 4 products."
    assert "Random recipes" in view.overview.summary.text()
    assert view.overview.cautions.text().startswith("Some products are nothing but A, B or C.")
    assert "In 1 of the sets, your prior expects" in view.overview.cautions.text()
    assert view.overview.outdated.isHidden()


def test_one_study_opens_on_the_fds_curve_and_todays_recipe_on_the_products(open_view, settle):
    view, document = open_view(study := small_study())
    page = view.layout_page
    assert page.tabs.currentWidget() is page.fds
    assert page.fds.figure.rules[0].y == pytest.approx(np.median(evaluate(study.spec, study.design).fds_centred))
    document.apply(study.replace(reference={"name": "Today", "recipe": {"A": 1, "B": 0, "C": 0, "Z1": 10}}), "edit")
    settle()
    assert (page.tabs.currentWidget(), view.overview.headline.text()) == (page.products, "Make 4 products.")


def test_each_figure_of_precision_has_the_name_that_evaluate_gives_it_or_another(open_view, settle):
    view, _ = open_view(study := small_study())
    view.tabs.setCurrentIndex(DesignTab.PRECISION)
    settle()
    shown = {name: float(mean) for name, mean, _ in cells(view.precision.table)}
    figures = evaluate(study.spec, study.design).as_dict()
    assert [shown[name] for name in ("D", "I", "I-centred")] == pytest.approx(
        [figures[key] for key in ("D", "I", "I_centred")], rel=1e-3
    )


def test_a_selection_made_anywhere_shows_everywhere(open_view, qtbot, settle):
    view, _ = open_view(small_study())
    page = view.layout_page
    plots = (page.mixtures, page.settings, view.choices.plot)

    def click(plot, point):
        pixel = plot.canvas.view.pixels(point)
        qtbot.mouseClick(plot.canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(*map(round, pixel)))

    unselected = page.settings.grab().toImage()
    click(page.mixtures, (0.5, 0.75**0.5))
    assert [plot.canvas.highlight for plot in plots] == [Selection((3,), (0, 1))] * 3
    assert page.products.selected_rows().tolist() == [3]
    assert page.sets.selected_rows().tolist() == [0, 1, 2, 3]
    assert page.settings.grab().toImage() != unselected

    page.sets.selectRow(5)
    assert [plot.canvas.highlight for plot in plots] == [Selection((0, 2), (2,))] * 3
    assert page.products.selected_rows().tolist() == [0, 2]

    view.tabs.setCurrentIndex(DesignTab.CHOICES)
    settle()
    assert view.choices.table.selected_rows().tolist() == [4, 5]
    click(view.choices.plot, (3, 50))
    assert page.sets.selected_rows().tolist() == [2, 3]
    assert [row[2] for row in cells(view.choices.table)[2:4]] == ["5", "95"]

    click(view.choices.plot, (2, 104))
    assert not len(page.products.selected_rows())


def test_an_edit_marks_the_design_and_undo_clears_the_mark(open_view, settle):
    view, document = open_view(study := small_study())
    document.apply(edited(study, panel=study.panel.replace(respondents=5)), "edit")
    settle()
    assert "you have changed the panel" in view.overview.outdated.text()
    assert "out of date" in view.bar.designs.currentText()
    assert len(cells(view.layout_page.products)) == 4
    document.history.undo()
    assert view.overview.outdated.isHidden()
    assert not view.facts.busy


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ({"ingredients": [{"name": "A"}, {"name": "B"}], "prior": None}, "the study as it was"),
        (
            {"ingredients": [{"name": "A", "lower": 0.2, "upper": 0.2}, {"name": "B"}, {"name": "C"}], "prior": None},
            "the bounds",
        ),
        ({"model": {"mixture": "quadratic"}, "prior": None}, "singular"),
    ],
)
def test_every_page_survives_an_edit_that_the_design_no_longer_fits(open_view, settle, edit, words):
    study = small_study()
    view, _ = open_view(edited(study, **edit))
    for index in range(view.tabs.count() - 1):
        view.tabs.setCurrentIndex(index)
        settle()
        view.grab()
    assert words in view.overview.outdated.text() + view.overview.cautions.text()
    assert cells(view.layout_page.products)[3][2] == "100.0"


def test_designs_are_chosen_renamed_and_deleted(open_view, qtbot, monkeypatch):
    view, document = open_view(with_other(small_study()))
    assert view.bar.use.isHidden()
    qtbot.keyClick(view.bar.designs, Qt.Key.Key_Up)
    assert (view.bar.design.name, document.study.design.name) == ("<b>First</b>", "Second")

    typed, refusals = iter([" ", "Second", "R&D"]), []
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: (next(typed), True))
    monkeypatch.setattr(design_bar, "show_error", lambda *arguments: refusals.append(arguments[-1]))
    view.bar.rename()
    assert len(refusals) == 2
    view.bar.delete()
    assert [each.name for each in document.study.designs] == [view.bar.design.name] == ["Second"]

    document.history.undo()
    qtbot.keyClick(view.bar.designs, Qt.Key.Key_Up)
    view.bar.use.click()
    assert document.study.design.name == "R&D"
    view.bar.delete()
    view.bar.delete()
    assert "no design yet" in view.overview.headline.text()


def test_a_printed_design_is_deleted_only_when_confirmed(open_view, monkeypatch):
    view, document = open_view(with_printed(with_schedule(small_study())))
    monkeypatch.setattr(design_bar, "confirm", lambda *_: False)
    view.bar.delete()
    assert len(document.study.designs) == 1


def test_an_exported_design_imports_as_it_was_with_a_schedule(open_view, monkeypatch, tmp_path):
    view, document = open_view(small_study())
    path = tmp_path / "design.csv"
    monkeypatch.setattr(design_bar, "ask_save_path", lambda *_: path)
    monkeypatch.setattr(design_bar, "import_table", lambda _, kind, path: kind.read(path))
    view.export_design()
    assert design_table(document.study.spec).read(path).points.tolist() == SETS
    view.import_design(path)
    assert view.bar.design is document.study.designs[1]
    assert (view.bar.design.origin, len(view.bar.design.schedule.respondents)) == ("imported", 2)


def test_one_click_compares_d_and_i_searching_for_what_is_missing(open_view, qtbot, settle):
    view, document = open_view(study := small_study())
    view.tabs.setCurrentIndex(DesignTab.COMPARE)
    with qtbot.waitSignal(view.search_requested) as request:
        view.compare.paper.click()
    assert [spec.search.criterion for spec in request.args[0]] == ["D"]

    document.apply(study := with_other(study), "add")
    settle()
    first, second = (evaluate(study.spec, each) for each in study.designs)
    rows = cells(view.compare.table)
    assert float(rows[4][1]) == pytest.approx(first.figure("I-centred").value / first.volume, rel=1e-3)
    assert rows[7][1:] == ["100 %", f"{100 * first.figure('D').value / second.figure('D').value:.0f} %"]
    with qtbot.assertNotEmitted(view.search_requested):
        view.compare.paper.click()

    view.tabs.setCurrentIndex(DesignTab.PRECISION)
    settle()
    figure = view.precision.fds.figure
    assert [each.name for each in figure.series] == ["Second", "<b>First</b>"]
    assert [rule.y for rule in figure.rules] == pytest.approx([np.median(each.fds_centred) for each in (second, first)])
    assert view.precision.map.plot.figure.colour_bar.label.endswith("centred")


def test_a_heavy_tail_is_named_and_the_geometric_average_offered(open_view, qtbot, settle):
    study = make_study(2, respondents=4, model={"mixture": "linear"}, prior={**point_prior(0), "sd": [5]})
    view, _ = open_view(
        study.with_design(Design.from_points(study.spec, np.array([np.eye(2)] * 12), "Ends", "stopped"))
    )
    assert "stopped early" in view.overview.cautions.text()
    assert "dominate the mean" in view.overview.cautions.text()
    view.overview.cautions.button.click()
    settle()
    assert "±" in cells(view.precision.table)[0][1]
    with qtbot.waitSignal(view.search_requested) as request:
        view.precision.offer.click()
    assert request.args[0][0].search.average == "geometric"


def test_a_page_that_is_opened_later_shows_the_selection(open_view, settle):
    view, _ = open_view(small_study())
    view.layout_page.products.selectRow(2)
    view.tabs.setCurrentIndex(DesignTab.CHOICES)
    settle()
    assert view.choices.plot.canvas.highlight == Selection((2,), (2,))
    assert view.choices.table.selected_rows().tolist() == [4, 5]


def test_the_table_marks_the_control_and_required_products(open_view):
    required = {"control": {"A": 1, "B": 0, "C": 0, "Z1": 10}, "products": [{"A": 0, "B": 1, "C": 0, "Z1": 30}]}
    view, _ = open_view(small_study(required=required))
    assert [row[0] for row in cells(view.layout_page.products)] == ["P1", "P2 (must-have)", "P3", "P4 (control)"]


def test_a_plot_is_enlarged_and_dragged_widths_are_remembered(open_view):
    page = open_view(small_study())[0].layout_page
    page.moveSplitter(300, 1)
    dragged = page.sizes()
    (button,) = [each for each in page.mixtures.findChildren(QToolButton) if each.text() == "Enlarge"]
    button.click()
    assert [bool(size) for size in page.sizes()] == [False, True, False]
    button.click()
    assert page.sizes() == dragged == open_view(small_study())[0].layout_page.sizes()


def test_categories_and_benchmarks_are_shown_by_name_on_every_tab(open_view, settle):
    study = shared_study("yoghurt-sweeteners")
    view, _ = open_view(study.with_design(reference_design(study, "yoghurt-sweeteners-random")))
    rows = cells(view.layout_page.products)
    assert rows[-1][0] == study.benchmarks[0].name
    assert set(next(each.categories for each in study.process_variables if each.categories)) <= {*np.ravel(rows)}
    view.layout_page.products.selectRow(len(rows) - 1)
    for tab in range(view.tabs.count()):
        view.tabs.setCurrentIndex(tab)
        settle()
        assert not view.grab().isNull()
    assert view.precision.verdict.text()


def test_hundreds_of_products_are_offered_a_cap(open_view, qtbot):
    study = make_study(respondents=60, sets_each=2)
    view, document = open_view(study.with_design(random_design(study.spec, 0)))
    assert not view.tabs.isTabVisible(DesignTab.CHOICES)
    with qtbot.waitSignal(view.search_requested) as request:
        view.overview.too_many.button.click()
    assert 6 <= request.args[0][0].lab.max_products == document.study.lab.max_products <= 12


def test_designs_of_different_rounds_are_not_compared(open_view, settle):
    study = make_study(respondents=30, model={"mixture": "linear"})
    study = Truth(study.spec, "alike", 0).answer(with_schedule(study.with_design(sampled_design(study.spec, 8))))
    study = next_round(study, "narrow")
    view, document = open_view(study)
    assert view.overview.outdated.text() == "This design is of an earlier round."
    document.apply(study.with_design(random_design(study.spec, 0)), "search")
    view.tabs.setCurrentIndex(DesignTab.COMPARE)
    settle()
    view.compare.designs.item(0).setCheckState(Qt.CheckState.Checked)
    settle()
    assert "another round" in view.compare.notice.text()
    assert cells(view.compare.table)[0] == ["Products to make", str(len(document.study.design.products))]


def test_designs_stand_side_by_side(open_view, settle):
    view, _ = open_view(with_other(small_study()))
    view.tabs.setCurrentIndex(DesignTab.COMPARE)
    view.compare.views.setCurrentWidget(view.compare.pictures)
    settle()
    pictures = view.compare.pictures
    assert pictures.figure.captions == ["Second", "<b>First</b>"]
    pictures.shown.setCurrentIndex(1)
    pictures.shown.activated.emit(1)
    assert pictures.figure.numbers().rows[-2:] == [["<b>First</b>", "Z1", 10, 5], ["<b>First</b>", "Z1", 30, 3]]


def test_designs_for_several_kappas_are_viewed_kept_and_found_again(qtbot):
    study = make_study(2, respondents=6, prior={"terms": ["x1", "x1*x2"], "mean": [1, 0], "sd": [1, 1]})
    document = Document(study.with_design(sampled_design(study.spec, 4)))

    def means(dialog):
        qtbot.waitUntil(lambda: dialog.plot.figure is not None, timeout=120_000)
        return {each.name: np.mean(each.y) for each in dialog.plot.figure.series}

    qtbot.addWidget(dialog := KappaDialog(document, None))
    dialog.kappas.setText("0,5; many")
    dialog.draw.click()
    assert '"many" is not a number' in dialog.plot.message.text()
    dialog.kappas.setText("0,5, 10")
    dialog.draw.click()
    found = means(dialog)
    assert found["I-optimal, κ = 0.5"] < found["D-optimal, κ = 0.5"] < found["I-optimal, κ = 10"]
    qtbot.keyClick(dialog.shown, Qt.Key.Key_Down)
    assert dialog.plot.figure.captions == ["D-optimal, κ = 0.5", "D-optimal, κ = 10"]
    assert len(document.study.designs) == 1

    dialog.keep.click()
    assert (document.study.design.name, document.study.prior) == ("Sampled", study.prior)
    assert [each.spec.prior.sd[0] ** 2 for each in document.study.designs[1:]] == pytest.approx([0.5, 0.5, 10, 10])
    qtbot.addWidget(again := KappaDialog(document, None))
    assert means(again) == pytest.approx(found)
    assert not again.keep.isEnabled()


def test_the_searches_for_several_kappas_show_the_time_left_and_can_be_stopped(qtbot):
    study = make_study(2, respondents=20, prior={"terms": ["x1", "x1*x2"], "mean": [1, 0], "sd": [1, 1]})
    qtbot.addWidget(dialog := KappaDialog(Document(study), None))
    assert dialog.stop.isHidden()
    dialog.draw.click()
    qtbot.waitUntil(lambda: dialog.time_left.text().endswith(" left"), timeout=120_000)
    dialog.stop.click()
    assert dialog.plot.message.text().startswith("Stopped")
    assert dialog.stop.isHidden()
    assert not dialog.keep.isEnabled()


def test_the_products_show_their_cost_and_contents(open_view):
    ingredients = [{"name": name, "cost": cost, "contents": {"Fat": 10 * cost}} for cost, name in enumerate("ABC", 1)]
    view, _ = open_view(small_study(ingredients=ingredients))
    assert [row[-2:] for row in cells(view.layout_page.products)][:2] == [["3.00", "30"], ["2.00", "20"]]


def test_a_tight_cap_is_named_while_its_cost_is_worked_out(open_view, settle):
    study = make_study(2, respondents=6, lab={"max_products": 3}, search={"effort": "quick"})
    ends_and_middle = np.array([[1, 0], [0.9, 0.1], [0, 1]])
    sets = ends_and_middle[np.resize([[0, 1], [1, 2], [2, 0]], (6 * study.panel.sets_each, 2))]
    view, document = open_view(study)
    notice, said = view.overview.costly, []
    view.facts.arrived.connect(lambda: said.append(notice.text()))
    document.apply(study.with_design(Design.from_points(study.spec, sets, "Tight", "search")), "search")
    settle()
    assert "Working out what you lose by the cap of 3 on different products…" in said
    assert "the cap of 3 on different products costs most" in notice.text()
