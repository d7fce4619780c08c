from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import numpy as np
import pypdfium2
import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from mixchoice.errors import InputError
from mixchoice.progress import Cancelled, Progress
from mixchoice_app.core import theme
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.plots import export_dialog
from mixchoice_app.plots.design_data import DesignData
from mixchoice_app.plots.export import figure_image, paint_figure, save_figure
from mixchoice_app.plots.export_dialog import ExportDialog
from mixchoice_app.plots.figure import Axis
from mixchoice_app.plots.lines import LineFigure, Series
from mixchoice_app.plots.montage import Montage
from mixchoice_app.plots.products import ProductsFigure
from mixchoice_app.plots.region import mixture_diagram
from tests.designs import sampled_design
from tests.studies import make_study

NAME = "<b>R&D</b> λεμόνι"
FIGURE = LineFigure("A <curve>", Axis("Sugar (%)"), Axis("Liking"), [Series([0, 5, 10], [1, 3, 2], NAME, width=4)])


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4)[..., :3].astype(int)


def curve_share(rgb):
    """How much of a picture has the first series' colour for paper."""
    return (np.abs(rgb - QColor(theme.LIGHT.series[0]).toTuple()[:3]).sum(axis=-1) < 150).mean()


def read_back(path):
    if path.suffix == ".png":
        return pixels(QImage(str(path)).scaledToWidth(900, Qt.TransformationMode.SmoothTransformation))
    if path.suffix == ".pdf":
        return pypdfium2.PdfDocument(path)[0].render(scale=2, rev_byteorder=True).to_numpy()[..., :3].astype(int)
    renderer = QSvgRenderer(str(path))
    image = QImage(renderer.defaultSize() * 2, QImage.Format.Format_RGB32)
    image.fill(QColor("black"))
    with QPainter(image) as painter:
        renderer.render(painter)
    return pixels(image)


@pytest.mark.parametrize("extension", ["png", "svg", "pdf"])
def test_a_saved_plot_is_on_white_with_lines_of_the_same_weight(show, tmp_path, monkeypatch, extension):
    theme.apply("dark")
    path = tmp_path / f"plot.{extension}"
    monkeypatch.setattr(export_dialog, "ask_save_path", lambda *_: path)
    monkeypatch.setattr(ExportDialog, "exec", lambda _: True)
    (plot := show(FIGURE)).save()
    assert plot.confirmation.text() == f"Saved plot.{extension}."
    saved = read_back(path)
    assert (saved[3, 3] == 255).all()
    assert curve_share(saved) == pytest.approx(curve_share(pixels(figure_image(FIGURE, 192))), rel=0.25)
    assert curve_share(saved) > 0.005


def test_drawings_keep_their_text_as_typed(tmp_path):
    save_figure(FIGURE, tmp_path / "a.pdf")
    save_figure(FIGURE, tmp_path / "a.svg")
    page = pypdfium2.PdfDocument(tmp_path / "a.pdf")[0].get_textpage().get_text_range()
    drawing = " ".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    for text in (page, drawing):
        assert all(words in " ".join(text.split()) for words in (NAME, "Sugar (%)", "Liking"))


@pytest.mark.parametrize("extension", ["png", "svg", "pdf"])
def test_a_saved_figure_has_the_size_that_was_chosen(show, tmp_path, monkeypatch, extension):
    def choose(dialog):
        dialog.across.setValue(90)
        assert dialog.down.value() == 60
        dialog.down.setValue(75)
        return True

    path = tmp_path / f"plot.{extension}"
    monkeypatch.setattr(export_dialog, "ask_save_path", lambda *_: path)
    monkeypatch.setattr(ExportDialog, "exec", choose)
    show(FIGURE).save()
    if extension == "png":
        image = QImage(str(path))
        size = [1000 * each / image.dotsPerMeterX() for each in (image.width(), image.height())]
    elif extension == "pdf":
        size = [25.4 * points / 72 for points in pypdfium2.PdfDocument(path)[0].get_size()]
    else:
        size = [float(ElementTree.parse(path).getroot().get(side).removesuffix("mm")) for side in ("width", "height")]
    assert size == pytest.approx([90, 75], abs=0.2)


def test_print_keeps_the_note_but_not_the_hint_and_joins_sets_only_if_asked(qtbot, tmp_path):
    study = make_study(ingredients=[{"name": "Oil", "lower": 0.1, "upper": 0.1}, *({"name": each} for each in "ABC")])
    data = DesignData(study.spec, sampled_design(study.spec, 12))
    figure = ProductsFigure(data, mixture_diagram(study.ingredients, data.region))
    qtbot.addWidget(dialog := ExportDialog(figure, None))
    strokes = []
    for joined in (False, True):
        dialog.set_lines.setChecked(joined)
        save_figure(dialog.figure, tmp_path / "a.svg")
        drawing = (tmp_path / "a.svg").read_text("utf-8")
        strokes.append(drawing.count("<polyline"))
        assert "Fixed: Oil" in drawing
        assert "Lines join" not in drawing
    assert strokes[1] - strokes[0] == len({frozenset(each) for each in data.design.sets})
    assert (figure.hint, figure.set_lines) == ("Lines join the products of a set.", True)


def test_the_numbers_are_saved_as_they_were_plotted(show, tmp_path, monkeypatch):
    monkeypatch.setattr(export_dialog, "ask_save_path", lambda *_: tmp_path / "a.csv")
    (plot := show(FIGURE)).save_numbers()
    assert plot.confirmation.text() == "Saved a.csv."
    lines = (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()
    assert lines == ["curve,Sugar (%),Liking", f"{NAME},0,1", f"{NAME},5,3", f"{NAME},10,2"]


def test_a_long_caption_is_printed_whole(tmp_path):
    name = "The most precise predictions, with at most twenty different products to make"
    save_figure(Montage("Side by side", [(name, FIGURE), ("Short", FIGURE)]), tmp_path / "a.svg")
    drawing = " ".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    first, second = Montage("", [(name, FIGURE)]).caption_lines(300)[0]
    assert f"{first} {second}" == f"(a) {name}"
    assert first in drawing
    assert second in drawing


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        save_figure(FIGURE, tmp_path / "a.gif")


def test_a_failed_save_says_why(show, tmp_path, monkeypatch):
    messages = []
    monkeypatch.setattr(ExportDialog, "exec", lambda _: True)
    monkeypatch.setattr(export_dialog, "ask_save_path", lambda *_: tmp_path / "gone" / "a.svg")
    monkeypatch.setattr(export_dialog, "show_error", lambda *arguments: messages.append(arguments[-1]))
    (plot := show(FIGURE)).save()
    assert "folder does not exist" in messages[0]
    assert plot.confirmation.isHidden()


def test_the_copy_key_puts_a_picture_on_the_clipboard(show, qtbot):
    plot = show(FIGURE)
    qtbot.keyClick(plot.canvas, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert curve_share(pixels(QGuiApplication.clipboard().image())) > 0.005
    QGuiApplication.clipboard().clear()


def test_a_worker_paints_the_same_picture():
    assert run_with_dialog(None, "", lambda _: figure_image(FIGURE, 96)) == figure_image(FIGURE, 96)


def test_a_cancelled_worker_does_not_wait_for_a_blocked_window():
    def paint():
        progress, image = Progress(), QImage(60, 40, QImage.Format.Format_RGB32)
        progress.cancel()
        with QPainter(image) as painter:
            paint_figure(FIGURE, painter, QRectF(image.rect()), progress, image.size())

    with ThreadPoolExecutor() as pool, pytest.raises(Cancelled):
        pool.submit(paint).result(timeout=20)
