"""Importing slow modules off the GUI thread, so that the window opens at once and then stays responsive."""

import importlib

from PySide6.QtCore import QCoreApplication, QEventLoop
from PySide6.QtWidgets import QWidget

from mixchoice.progress import Progress
from mixchoice_app.core.workers import run_with_dialog

_IN_ORDER_OF_NEED = (
    "mixchoice_app.stages.describe.wizard.wizard",
    "mixchoice_app.window.workspace",
    "mixchoice_app.stages.design.searching.view",
    "mixchoice_app.stages.design.results.view",
    "mixchoice_app.stages.printing.view",
)
# sys.modules would not do: it also lists a module that another thread is still importing.
_loaded: set[str] = set()


def load_ahead(progress: Progress) -> None:
    """Import what the user will soon need, while they read the start screen."""
    for index, module in enumerate(_IN_ORDER_OF_NEED):
        progress.report(index / len(_IN_ORDER_OF_NEED))
        _load(module)


def ensure_loaded(parent: QWidget, module: str) -> None:
    """Return once importing `module` costs nothing. The window paints meanwhile, even if it was loaded already."""
    if module in _loaded:
        let_paint()
    else:
        run_with_dialog(parent, "Loading…", lambda progress: _load(module))


def let_paint() -> None:
    """Give the event loop a turn between two slow steps of building a screen. Clicks and keys wait."""
    QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)


def _load(module: str) -> None:
    importlib.import_module(module)
    _loaded.add(module)
