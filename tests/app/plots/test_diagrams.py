import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QToolTip
from scipy.spatial import ConvexHull

from mixchoice.model.model import build_model
from mixchoice.study.design import Design
from mixchoice_app.plots.comparisons import designs_montage
from mixchoice_app.plots.design_data import DesignData
from mixchoice_app.plots.diagram import convex_hull
from mixchoice_app.plots.figure import Axis
from mixchoice_app.plots.lines import LineFigure, Series
from mixchoice_app.plots.mixtures import Stretched, Ternary
from mixchoice_app.plots.products import ProductsFigure
from mixchoice_app.plots.region import RegionPlot, mixture_diagram
from mixchoice_app.plots.ticks import even_ticks, figure_text, log_ticks, round_ticks, tick_text
from mixchoice_app.stages.design.results.layout_page import MixturePlot, SettingsPlot
from tests.designs import sampled_design
from tests.studies import make_study, shared_study

THIN = make_study(
    ingredients=[
        {"name": "Water", "lower": 0.5},
        {"name": "Oil", "lower": 0.1, "upper": 0.1},
        {"name": "Sugar", "upper": 0.3},
        {"name": "Salt", "lower": 0.001, "upper": 0.005},
    ]
)
SIMPLE = {"model": {"mixture": "linear", "process": "additive"}}


def region_of(study):
    return build_model(study.spec).space.region


def data_of(study, products=12):
    return DesignData(study.spec, sampled_design(study.spec, products))


@given(st.integers(0, 1000), st.integers(3, 40))
def test_the_hull_agrees_with_qhull(seed, count):
    points = np.random.default_rng(seed).random((count, 2)).round(6)
    assert sorted(convex_hull(points).tolist()) == sorted(points[ConvexHull(points).vertices].tolist())


@given(st.floats(-1e4, 1e4), st.floats(1e-3, 1e4), st.integers(2, 12))
def test_ticks_lie_in_range_and_print_short(low, span, most):
    ticks = round_ticks(low, low + span, most)
    assert len(ticks) >= 2
    assert low - 1e-5 * span <= ticks[0] < ticks[-1] <= low + span * (1 + 1e-5)
    assert all(len(tick_text(tick)) < 12 for tick in ticks)


def test_numbers_for_reading():
    assert [figure_text(value) for value in (-0.0, 1234.5, 0.012345, -2.0)] == ["0", "1234", "0.0123", "−2"]
    assert log_ticks(0.8, 60, 8).tolist() == [1, 2, 5, 10, 20, 50]


def test_a_triangle_zooms_to_the_region_and_reads_in_true_proportions():
    study = shared_study("region-piepel")
    region = region_of(study)
    diagram = mixture_diagram(study.ingredients, region)
    assert isinstance(diagram, Ternary)
    assert len(diagram.outline) == 6
    assert diagram.outline[:, 1].min() == pytest.approx(0)
    assert diagram.amounts_at(diagram.place(region.true_vertices)) == pytest.approx(region.true_vertices)


def test_a_thin_region_is_stretched_and_its_fixed_ingredient_named():
    diagram = mixture_diagram(THIN.ingredients, region_of(THIN))
    frame = diagram.frame(400)
    assert isinstance(diagram, Stretched)
    assert (frame.x_axis.label, frame.y_axis.label) == ("Sugar (%)", "Salt (%)")
    assert 0 < frame.y[0] < 0.1 < 0.5 < frame.y[1] < 0.6
    assert "Fixed: Oil 10 %" in diagram.note


def test_two_lists_never_show_the_same_ingredient(qtbot):
    study, plot = make_study(6, **SIMPLE), RegionPlot()
    qtbot.addWidget(plot)
    plot.show()
    plot.show_region(study.ingredients, region_of(study))
    qtbot.keyClick(plot.options.kind, Qt.Key.Key_Down)
    qtbot.keyClick(plot.options.first, Qt.Key.Key_Down)
    assert (plot.options.first.currentText(), plot.options.second.currentText()) == ("B", "A")
    assert plot.figure.place(np.eye(6)[[1, 0, 5]]) == pytest.approx(np.array([[0.5, 0.75**0.5], [0, 0], [1, 0]]))


@pytest.mark.parametrize(
    "study",
    [make_study(2, 1), make_study(3, 2), THIN, make_study(4, 3, alternatives=3), make_study(12, 6, **SIMPLE)],
    ids=["two", "three", "thin", "four", "twelve"],
)
def test_every_view_on_offer_lets_the_pointer_find_products(qtbot, study):
    data = data_of(study)
    mixtures, settings = MixturePlot(), SettingsPlot()
    for plot, kinds in ((mixtures, mixtures.options.kind), (settings, settings.kind)):
        qtbot.addWidget(plot)
        plot.resize(360, 320)
        plot.show()
        plot.show_design(data)
        plot.highlight(data.select_products([0]))
        for index in range(kinds.count()):
            kinds.setCurrentIndex(index)
            kinds.activated.emit(index)
            plot.grab()
            view = plot.canvas.view
            grid = (np.array([x, y]) for y in range(int(view.area.bottom()), 0, -5) for x in range(60, 300, 12))
            hit = next(filter(None, (plot.figure.hit(view, pixel) for pixel in grid)))
            assert f"P{hit.value.products[0] + 1}" in hit.text


def test_five_ingredients_open_on_a_matrix_with_each_pair_in_one_cell(qtbot):
    study, plot = make_study(5, **SIMPLE), MixturePlot()
    qtbot.addWidget(plot)
    plot.show_design(data := data_of(study))
    assert plot.options.kind.currentText() == "Scatterplot matrix"
    cells = mixture_diagram(study.ingredients, data.region).place(data.products)
    assert len({tuple(each) for each in cells[:, 0].astype(int)}) == 10
    for cell in cells:
        column, row = int(cell[0, 0]), 4 - int(cell[0, 1])
        assert column < row
        assert np.corrcoef(cell[:, 0], data.products[:, column])[0, 1] == pytest.approx(1)
        assert np.corrcoef(cell[:, 1], data.products[:, row])[0, 1] == pytest.approx(1)


def test_each_part_of_a_montage_answers_the_pointer_and_all_turn_alike(show):
    study = make_study(3, 3, **SIMPLE)
    designs = [(name, DesignData(study.spec, sampled_design(study.spec, 6, seed))) for seed, name in enumerate("DI")]
    plot = show(montage := designs_montage("Both", designs))
    montage.turn(0.2, 0)
    plot.canvas.arrange()
    cells = montage.cells(plot.canvas.view.area)
    for cell, (_, data) in zip(cells[1::2], designs, strict=True):
        xs, ys = np.arange(cell.left() + 1, cell.right(), 5), np.arange(cell.top() + 1, cell.bottom(), 5)
        hits = filter(None, (plot.canvas.hit(np.array([x, y])) for x in xs for y in ys))
        recipes = {data.describe_products(np.array([each])) for each in range(len(data.products))}
        assert recipes <= {each.text for each in hits}
    assert [row[0] for row in montage.numbers().rows] == ["D"] * 6 + ["I"] * 6


def test_a_cubes_ticks_reach_both_ends_at_a_round_step():
    assert even_ticks(25, 40, 5).tolist() == [25, 30, 35, 40]
    assert even_ticks(375, 425, 5).tolist() == [375, 400, 425]
    assert even_ticks(25, 40, 2).tolist() == [25, 40]


def test_products_with_one_recipe_share_a_spot_that_counts_their_servings(show):
    study = make_study(3, 1, respondents=1)
    points = np.array([[[1, 0, 0, 10], [0, 1, 0, 10]]] * 2 + [[[1, 0, 0, 30], [0, 0, 1, 10]]], float)
    data = DesignData(study.spec, Design.from_points(study.spec, points, "Three", "imported"))
    diagram = mixture_diagram(study.ingredients, data.region)
    plot = show(ProductsFigure(data, diagram, 3))
    apex, left = plot.canvas.view.pixels(diagram.place(points[0]))
    assert plot.figure.hit(plot.canvas.view, apex).text.startswith("2 products, 3 cups")
    assert plot.figure.hit(plot.canvas.view, left).text == "P2, 2 cups\nA 0 %\nB 100 %\nC 0 %\nZ1 10"
    assert plot.figure.hit(plot.canvas.view, (apex + left) / 2).text.startswith("Sets 1–2")


def test_hovering_shows_the_recipe_as_it_was_typed(show):
    study = make_study(ingredients=[{"name": "<b>R&D"}, {"name": "B"}])
    data = data_of(study, 3)
    diagram = mixture_diagram(study.ingredients, data.region)
    plot = show(ProductsFigure(data, diagram))
    pixel = plot.canvas.view.pixels(diagram.place(data.products))[0]
    QApplication.sendEvent(
        plot.canvas.viewport(),
        QMouseEvent(
            QEvent.Type.MouseMove,
            QPointF(*pixel),
            QPointF(*pixel),
            Qt.MouseButton.NoButton,
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
        ),
    )
    assert f"<b>R&D {int(100 * data.products[0, 0])}" in QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText()
    QToolTip.hideText()


def test_a_solid_turns_by_drag_and_by_key_without_picking(show, qtbot):
    study = make_study(4)
    diagram = mixture_diagram(study.ingredients, region_of(study))
    plot, places = show(diagram), [diagram.place(np.eye(4))]
    with qtbot.assertNotEmitted(plot.picked):
        qtbot.mousePress(plot.canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(200, 200))
        qtbot.mouseMove(plot.canvas.viewport(), QPoint(260, 220))
        qtbot.mouseRelease(plot.canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(260, 220))
    places.append(diagram.place(np.eye(4)))
    qtbot.keyClick(plot.canvas, Qt.Key.Key_Left)
    assert not np.allclose(*places)
    assert not np.allclose(places[1], diagram.place(np.eye(4)))
    corners = np.column_stack([diagram.place(np.eye(4)), diagram.depth(np.eye(4))])
    assert np.linalg.norm(corners[0] - corners[1:], axis=1) == pytest.approx([(8 / 3) ** 0.5] * 3)


@pytest.mark.parametrize("values", [[], [0.0], [2, 2], [1, np.inf, np.nan, 1e200], [-1, 0]])
@pytest.mark.parametrize("log", [False, True])
def test_a_curve_of_awkward_values_still_gets_a_scale(show, values, log):
    plot = show(LineFigure("", Axis(), Axis(log=log), [Series(range(len(values)), values, markers=True)]))
    assert np.isfinite(plot.canvas.view.scale).all()
    assert plot.canvas.view.scale.all()


def test_a_gap_between_pieces_is_left_blank(show):
    chilli = {"name": "Chilli", "lower": 0.4, "optional": True}
    spec = make_study(ingredients=[{"name": "A"}, {"name": "B"}, chilli]).spec
    diagram = mixture_diagram(spec.ingredients, build_model(spec).space.region)
    plot = show(diagram)
    picture = plot.canvas.grab().toImage()

    def colour(real):
        return picture.pixelColor(*plot.canvas.view.pixels(diagram.place(np.array([real])))[0].astype(int).tolist())

    in_the_gap, outside, inside = map(colour, ([0.33, 0.43, 0.24], [0.7, -0.4, 0.7], [0.23, 0.23, 0.54]))
    assert in_the_gap == outside != inside
