"""Renew the manual's pictures from the app's examples.

python -m tests.pictures [NAME ...]
"""

import os
import sys
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from mixchoice.inference.record.record import Record
from mixchoice.recipe.findings import Findings
from mixchoice.study.file import load_study, save_study
from mixchoice_app.core import search_workers, theme, workers
from mixchoice_app.core.application import start_qt
from mixchoice_app.stages.describe.prior.panel_size import PanelSizeDialog
from mixchoice_app.window.main_window import MainWindow
from mixchoice_app.window.stages import Stage
from mixchoice_resources import FOLDER, docs_folder
from tests.benchmarks.window import settle
from tests.tasters import Truth
from tests.weeks import next_day, planned

SIZE = 1280, 720
DIALOG_SIZE = 1160, 600


def example(name):
    study = load_study(FOLDER / "examples" / f"{name}.mixchoice")
    return study.replace(search=study.search.replace(effort="quick"))


def show(window, study, stage):
    path = Path(os.environ["XDG_DATA_HOME"]) / "study.mixchoice"
    save_study(study, path)
    window.open_study(path)
    settle()
    window.workspace.show_stage(stage)
    settle()


def edit(window, study, part):
    show(window, study, Stage.DESCRIBE)
    window.edit(part)
    window.describing.dialog.resize(*DIALOG_SIZE)
    settle()
    return window.describing.dialog


def press(parent, words):
    (button,) = [each for each in parent.findChildren(QAbstractButton) if each.text().replace("&", "") == words]
    button.click()
    settle()


def fish_design(window):
    fish = example("fish-patty")
    show(window, planned(fish.replace(lab={"proportion_step": 0.01, "max_products": 30})), Stage.DESIGN)
    return window


def tea_design(window):
    show(window, planned(example("iced-tea")), Stage.DESIGN)
    return window


def kit(window):
    show(window, planned(example("iced-tea")), Stage.PRINT)
    return window


def bounds(window):
    return edit(window, example("iced-tea"), "bounds")


def prior(window):
    editor = edit(window, example("iced-tea"), "prior")
    press(editor, "I have a hunch")
    for field in editor.findChildren(QWidget):
        if field.accessibleName() == "Your guess for Peach nectar" and field.isVisible():
            field.setFocus()
            field.insert("25")
    settle()
    return editor


def panel_size(window):
    tea = planned(example("iced-tea"))
    dialog = PanelSizeDialog(tea.spec, window, tea.design)
    dialog.resize(*DIALOG_SIZE)
    dialog.open()
    settle()
    return dialog


def recipe(window):
    return edit(window, example("burger"), "ingredients")


def best_recipe(window):
    """The burger's second evening, with simulated tasters."""
    study = example("burger")
    today = study.rows([study.reference.recipe])[0]
    tasters = Truth(study.spec, "parabola", 0, near=today)
    tasters.benchmark = tasters.mean_liking(today)[0]
    study = tasters.answer(planned(study))
    study = tasters.answer(next_day(study, Findings.of(Record.of(study))))
    show(window, study, Stage.BEST_RECIPE)
    return window


PICTURES = {
    "window": fish_design,
    "design": tea_design,
    "kit": kit,
    "bounds": bounds,
    "prior": prior,
    "tasters": panel_size,
    "recipe": recipe,
    "best-recipe": best_recipe,
}


def main(names):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as home:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = home
        start_qt()
        theme.apply("light")
        for name in names:
            window = MainWindow()
            window.resize(*SIZE)
            window.show()
            PICTURES[name](window).grab().save(str(docs_folder() / "images" / f"{name}.png"))
            while dialog := QApplication.activeModalWidget():
                dialog.hide()
            window.hide()
        workers.shut_down()
        search_workers.shut_down()


if __name__ == "__main__":
    main(sys.argv[1:] or PICTURES)
