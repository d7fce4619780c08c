import numpy as np
import pytest
from PySide6.QtWidgets import QSlider

from mixchoice.errors import InputError
from mixchoice_app.plots.heatmap import HeatMap
from mixchoice_app.plots.ink import COLOUR_RAMP
from mixchoice_app.plots.slices import Surface, first_slice, slice_figure
from tests.studies import make_study, shared_study


def reading(plot, share_across=0.5, share_down=0.75):
    """A pixel in the map, and the tooltip there as a dictionary."""
    area = plot.canvas.view.area
    pixel = np.array([area.left() + share_across * area.width(), area.top() + share_down * area.height()])
    lines = plot.figure.hit(plot.canvas.view, pixel).text.replace(" %", "").replace(":", "").splitlines()
    return pixel, {name: float(value) for name, value in (line.rsplit(" ", 1) for line in lines)}


def test_colour_and_tooltip_agree_with_the_function(show):
    plot = show(slice_figure(make_study().spec, Surface("Map", "Value", lambda real: real[:, 1])))
    image = plot.canvas.grab().toImage()
    for across in (0.3, 0.7):
        pixel, values = reading(plot, across)
        colour = image.pixelColor(*(image.devicePixelRatio() * pixel).astype(int)).toTuple()[:3]
        assert values["Value"] == pytest.approx(values["B"] / 100, abs=0.002)
        assert np.abs(COLOUR_RAMP.astype(int) - colour).sum(axis=1).argmin() / 255 == pytest.approx(
            values["Value"], abs=0.04
        )


def test_sliders_hold_the_other_variables_and_stay_when_the_function_changes(qtbot):
    spec, widget = make_study(4, 1).spec, HeatMap()
    qtbot.addWidget(widget)
    widget.resize(600, 600)
    widget.show()
    widget.show_function(spec, Surface("Map", "Value", lambda real: real[:, 4]))
    qtbot.waitUntil(lambda: not widget.busy)
    sliders = {slider.accessibleName(): slider for slider in widget.findChildren(QSlider)}
    assert list(sliders) == ["D", "Z1"]
    sliders["D"].setValue(0)
    sliders["Z1"].setValue(sliders["Z1"].maximum())
    qtbot.waitUntil(lambda: not widget.busy)
    assert [reading(widget.plot)[1][name] for name in ("Value", "D", "Z1")] == [30, 0, 30]

    widget.show_function(spec, Surface("Map", "Value", lambda real: 2 * real[:, 4]))
    qtbot.waitUntil(lambda: not widget.busy)
    assert reading(widget.plot)[1]["Value"] == 60

    sliders["D"].setValue(sliders["D"].maximum())
    qtbot.waitUntil(lambda: not widget.busy)
    assert "Move a slider back" in widget.plot.message.text()


def test_the_first_slice_passes_through_a_marker_at_a_corner():
    marker = np.eye(7)[5]
    shown, held = first_slice(make_study(7).spec, Surface("", "", np.sum, marker))
    assert 5 in shown
    assert held == pytest.approx(marker)


def test_a_slice_keeps_to_the_bounds():
    spec, surface = shared_study("region-mclean-anderson").spec, Surface("", "", lambda real: real[:, 0])
    assert slice_figure(spec, surface).colour_bar.limits == pytest.approx((0.4, 0.6))
    with pytest.raises(InputError, match="no room"):
        slice_figure(spec, surface, [1, 2, 3], np.array([0.9, 0, 0, 0]))


def test_two_ingredients_give_a_curve():
    (series,) = slice_figure(make_study(2).spec, Surface("", "", lambda real: real[:, 1] ** 2)).series
    assert series.y == pytest.approx((1 - series.x / 100) ** 2)


@pytest.mark.parametrize("name", ["burger", "bread"])
def test_a_map_of_a_region_of_pieces_holds_only_recipes_that_keep_the_rules(name):
    spec = shared_study(name).spec
    asked = []

    def height(real):
        asked.append(real)
        return real[:, 0]

    slice_figure(spec, Surface("Map", "Height", height))
    nodes, corners = asked
    assert len(corners) >= 3
    assert not any(map(spec.broken_by, corners))
    assert nodes[:, spec.factors.mixture].sum(axis=1) == pytest.approx(1)
