"""Running the app until its window closes."""

import gc
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler

from mixchoice_app.core import theme, workers
from mixchoice_app.core.application import start_qt
from mixchoice_app.core.exits import FAILURE, WITHOUT_DISPLAY
from mixchoice_app.core.loading import load_ahead
from mixchoice_app.window import preferences
from mixchoice_app.window.error_dialog import ErrorReporter
from mixchoice_app.window.help_viewer import offer_help
from mixchoice_app.window.main_window import MainWindow

# Each Qt call that returns to Python must win the interpreter back from a busy worker, by default after 5 ms.
SWITCH_INTERVAL_S = 0.0002
FREEZE_INTERVAL_MS = 100


def open_window() -> MainWindow:
    """Start Qt and show the main window, with the user's theme, F1 in dialogs, and a dialog for bugs."""
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    app = start_qt()
    theme.apply(preferences.theme_mode())
    app.styleHints().colorSchemeChanged.connect(lambda: theme.apply(preferences.theme_mode()))
    app.focusChanged.connect(offer_help)
    window = MainWindow()
    sys.excepthook = ErrorReporter(window, lambda: window.document is not None, window.save).report
    window.show()
    loader = workers.Runner(window)
    # Modules are never garbage, and a full collection that looked through them would stall the window.
    freezer = QTimer(window, interval=FREEZE_INTERVAL_MS)
    freezer.timeout.connect(gc.freeze)
    freezer.start()
    loader.succeeded.connect(freezer.stop)
    loader.succeeded.connect(gc.freeze)
    QTimer.singleShot(50, window, lambda: loader.start(load_ahead))
    return window


def run_app(study: Path | None) -> None:
    previous = qInstallMessageHandler(_explain_failure_to_start)
    start_qt()
    qInstallMessageHandler(previous)
    window = open_window()
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window, window.close))
    if study is not None:
        QTimer.singleShot(0, window, lambda: window.open_study(study))
    start_qt().exec()
    workers.shut_down()


def _explain_failure_to_start(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    """Qt would abort the process if the display cannot be reached."""
    if kind == QtMsgType.QtFatalMsg:
        print(f"mixchoice: The display cannot be used, so the app cannot open. {WITHOUT_DISPLAY}", file=sys.stderr)
        sys.stderr.flush()
        os._exit(FAILURE)
    print(message, file=sys.stderr)
