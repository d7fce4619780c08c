"""Starting Qt."""

import gc
import sys
from functools import cache

from PySide6.QtCore import QLocale, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from mixchoice.editing.form.typed import use_decimal_comma
from mixchoice.version import __version__
from mixchoice_app.core import theme

COLLECTION_INTERVAL_MS = 500


def start_qt(offscreen: bool = False) -> QApplication:
    """The one application object, named and dressed. `QSettings()` then gives the user's preferences."""
    # On Windows the offscreen platform has no system fonts, and the usual one needs no display.
    platform = ["-platform", "offscreen"] if offscreen and sys.platform != "win32" else []
    app = QApplication.instance() or QApplication(["mixchoice", *platform])
    assert isinstance(app, QApplication)
    _prepare(app)
    return app


@cache
def _prepare(app: QApplication) -> None:
    app.setOrganizationName("MixChoice")
    app.setApplicationName("MixChoice")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("mixchoice")
    app.setWindowIcon(theme.app_icon())
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    use_decimal_comma(QLocale().decimalPoint() == ",")
    theme.apply("light")
    # Python collects on whichever thread happens to allocate, and freeing a Qt object on a worker thread crashes.
    gc.disable()
    timer = QTimer(app, interval=COLLECTION_INTERVAL_MS)
    timer.timeout.connect(_collect_garbage)
    timer.start()


def _collect_garbage() -> None:
    due = [generation for generation in range(3) if gc.get_count()[generation] > gc.get_threshold()[generation]]
    if due:
        gc.collect(due[-1])
