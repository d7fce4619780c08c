"""How fast the window opens, and the longest that its event loop stalls.

    python -m tests.benchmarks.window

It uses the display if there is one. A stall is the gap between two ticks of a 2 ms timer. Beside it stands the CPU time
that the GUI thread used in one gap, which other programs on the machine do not inflate.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

OPENING_TARGET_S = 1.5
STALL_TARGET_MS = 300

OPEN_AND_SAY_SO = """
import os, time
from PySide6.QtCore import QCoreApplication
import mixchoice_app.cli
from mixchoice_app.window.launch import open_window

window = open_window()
while not window.windowHandle().isExposed():
    QCoreApplication.processEvents()
window.repaint()
print(time.time(), time.process_time(), flush=True)
os._exit(0)
"""


def time_to_open():
    """Seconds from starting the interpreter to a painted start screen: on the clock, and of CPU."""
    began = time.time()
    shown, cpu = subprocess.check_output([sys.executable, "-c", OPEN_AND_SAY_SO], text=True).split()
    return float(shown) - began, float(cpu)


class StallMeter:
    def __init__(self):
        from PySide6.QtCore import Qt, QTimer

        self._timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self.worst = 0.0

    def measure(self, name, *actions):
        """Do each action in turn, and let the work that it sets off finish."""
        self._last = time.perf_counter(), time.thread_time()
        self._wall = self._cpu = 0.0
        self._timer.start()
        for action in actions:
            action()
            settle()
        self._timer.stop()
        self.worst = max(self.worst, self._wall)
        print(f"{name:<52}{self._wall:>8.0f}{self._cpu:>12.0f}", flush=True)

    def _tick(self):
        now = time.perf_counter(), time.thread_time()
        self._wall = max(self._wall, 1000 * (now[0] - self._last[0]))
        self._cpu = max(self._cpu, 1000 * (now[1] - self._last[1]))
        self._last = now


def settle():
    """Run the event loop until no worker has been busy for a little while."""
    from PySide6.QtCore import QEventLoop, QTimer

    from mixchoice_app.core.workers import running_jobs

    quiet = 0
    while quiet < 6:
        loop = QEventLoop()
        QTimer.singleShot(50, loop.quit)
        loop.exec()
        quiet = 0 if running_jobs() else quiet + 1


def turn_tabs(window):
    """An action for each tab of the view on show."""
    from PySide6.QtWidgets import QTabBar

    bars = [bar for bar in window.workspace.shown_view.findChildren(QTabBar) if bar.isVisible()]
    return [lambda bar=bar, tab=tab: bar.setCurrentIndex(tab) for bar in bars for tab in (*range(1, bar.count()), 0)]


def pick_rows(window):
    """Actions that select rows of a table, which the plots follow."""
    from PySide6.QtWidgets import QTableView

    tables = [table for table in window.workspace.shown_view.findChildren(QTableView) if table.isVisible()]
    return [lambda table=table, row=row: table.selectRow(row) for table in tables[:1] for row in range(3)]


def walk_the_wizard(window):
    """Actions that type twelve names, choose a model with 77 parameters, visit every page and then give up."""
    from PySide6.QtWidgets import QWizard

    from mixchoice.editing.form.parts import KEYS

    def wizard():
        return window.describing.dialog

    def describe():
        wizard().session.draft.mixture_model = "quadratic"
        wizard().session.page("ingredients").set_names("ABCDEFGHIJKL")

    visits = [lambda key=key: wizard().go_to(key) for key in KEYS[1:]]
    return [describe, *visits, lambda: QWizard.done(wizard(), QWizard.DialogCode.Rejected)]


def write_large_study(path):
    from mixchoice.study.file import save_study
    from mixchoice.tasting.schedule import with_schedule
    from tests.designs import random_design
    from tests.studies import make_study

    study = make_study(q=3, r=3, respondents=250, sets_each=8)
    save_study(with_schedule(study.with_design(random_design(study.spec, 0))), path)


def measure_stalls(folder):
    from mixchoice_app.core import workers
    from mixchoice_app.window.launch import open_window
    from mixchoice_app.window.stages import Stage
    from tests.studies import DATA

    def search():
        study = window.document.study
        window.workspace.run_searches([study.spec.replace(search=study.search.replace(effort="quick"))])

    def retitle():
        window.document.apply(window.document.study.replace(title="Edited"), "change the title")
        window.autosave.update()

    window = open_window()
    sys.excepthook = sys.__excepthook__
    meter = StallMeter()
    print(f"\n{f'Longest stall in ms (target {STALL_TARGET_MS})':<52}{'clock':>8}{'GUI thread':>12}")
    meter.measure("Start screen, while modules load", lambda: None)
    meter.measure("The wizard: every page, with twelve ingredients", window.new_study, *walk_the_wizard(window))
    meter.measure("Cocktail: opening", lambda: window.open_study(DATA / "studies" / "cocktail.mixchoice"))
    meter.measure("Cocktail: a search, its live plot and its results", search)
    meter.measure("Cocktail: plots follow the selection", *pick_rows(window))
    meter.measure("Cocktail: every tab of the design", *turn_tabs(window))
    window.document.mark_saved(window.document.study, folder / "cocktail.mixchoice", None)

    workers.run_with_dialog(window, "Preparing", lambda progress: write_large_study(folder / "large.mixchoice"))
    meter.measure("2,000 sets: opening", lambda: window.open_study(folder / "large.mixchoice"))
    meter.measure("2,000 sets: plots follow the selection", *pick_rows(window))
    meter.measure("2,000 sets: every tab of the design", *turn_tabs(window))
    for stage in (Stage.PRINT, Stage.ANSWERS, Stage.BEST_RECIPE, Stage.DESCRIBE):
        meter.measure(f"2,000 sets: the {stage.title} stage", lambda stage=stage: window.workspace.show_stage(stage))
    meter.measure("2,000 sets: an edit, autosave and saving", retitle, window.save)
    window.close()
    return meter.worst


def main():
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = folder
        wall, cpu = map(statistics.median, zip(*(time_to_open() for _ in range(3)), strict=True))
        print(f"The window opens in {wall:.2f} s (target {OPENING_TARGET_S}), using {cpu:.2f} s of CPU.")
        worst = measure_stalls(Path(folder))
    return int(wall > OPENING_TARGET_S or worst > STALL_TARGET_MS)


if __name__ == "__main__":
    sys.exit(main())
