"""Running the app until its window closes."""

import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler

from mixchoice.progress import Progress
from mixchoice_app.core import search_workers, theme, workers
from mixchoice_app.core.application import start_qt
from mixchoice_app.core.error_log import report_failed_start
from mixchoice_app.core.exits import FAILURE, WITHOUT_DISPLAY
from mixchoice_app.window import preferences
from mixchoice_app.window.error_dialog import ErrorReporter
from mixchoice_app.window.help_viewer import offer_help
from mixchoice_app.window.main_window import MainWindow


def open_window() -> MainWindow:
    """Start Qt and show the main window, with the user's theme, F1 in dialogs, and a dialog for bugs."""
    app = start_qt()
    theme.apply(preferences.theme_mode())
    app.styleHints().colorSchemeChanged.connect(lambda: theme.apply(preferences.theme_mode()))
    app.focusChanged.connect(offer_help)
    window = MainWindow()
    sys.excepthook = ErrorReporter(window, lambda: window.document is not None, window.save).report
    window.show()
    loader = workers.Runner(window)
    loader.succeeded.connect(search_workers.warm_up)
    QTimer.singleShot(50, window, lambda: loader.start(_load_ahead))
    return window


def _load_ahead(progress: Progress) -> None:
    """Import the slow modules while the user reads the start screen."""
    import mixchoice_app.stages.describe.wizard.wizard

    progress.report(0.5)
    import mixchoice_app.window.workspace  # noqa: F401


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
    """Qt would abort the process if the display cannot be reached, or if its platform plugin is missing."""
    if kind == QtMsgType.QtFatalMsg:
        report_failed_start(RuntimeError(message))
        print(f"mixchoice: The display cannot be used, so the app cannot open. {WITHOUT_DISPLAY}", file=sys.stderr)
        sys.stderr.flush()
        os._exit(FAILURE)
    print(message, file=sys.stderr)
