"""Every test of the app runs themed, with settings of its own, and fails if it leaves a thread running.

pytest-qt fails a test in which a slot raises. Hand top-level widgets to `qtbot.addWidget`: they are then destroyed
before the check, which cancels their runners.
"""

import gc
import threading
import time

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings, QTimer
from PySide6.QtWidgets import QMessageBox

from mixchoice_app.core import search_workers, theme, workers
from mixchoice_app.core.application import start_qt

WIND_DOWN_S = 20
UNANSWERED_MS = 2000


@pytest.fixture(autouse=True)
def app_environment(qapp, qtbot, tmp_path_factory, monkeypatch):
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("XDG_DATA_HOME", str(home))
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(home))
    start_qt()
    theme.apply("light")
    threads = set(threading.enumerate())

    # A message that no test expects would wait for a click for ever.
    seen, unexpected, watch = [], [], QTimer(interval=UNANSWERED_MS)

    def dismiss():
        box = qapp.activeModalWidget()
        if isinstance(box, QMessageBox) and box in seen:
            unexpected.append(f"{box.text()} {box.informativeText()}")
            box.done(0)
        seen[:] = [box]

    watch.timeout.connect(dismiss)
    watch.start()

    yield

    watch.stop()

    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    deadline = time.monotonic() + WIND_DOWN_S
    while workers.running_jobs() and time.monotonic() < deadline:
        qtbot.wait(5)
    leaked = workers.running_jobs()
    workers.shut_down()
    search_workers.shut_down()
    gc.collect(1)
    assert unexpected == []
    assert not leaked, "A worker thread outlived the test."
    assert not [thread for thread in set(threading.enumerate()) - threads if not thread.daemon], "A thread leaked."
