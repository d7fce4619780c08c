import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

from mixchoice.errors import InputError
from mixchoice.progress import Cancelled
from mixchoice_app.core import workers
from mixchoice_app.core.workers import Runner, run_with_dialog


def until_cancelled(progress):
    while not progress.cancelled:
        threading.Event().wait(0.005)
    return "best so far"


def refuse(progress):
    raise InputError("No.")


def test_only_the_latest_request_is_answered(qtbot):
    runner, results, busy = Runner(), [], []
    runner.succeeded.connect(results.append)
    runner.busy_changed.connect(busy.append)
    runner.start(until_cancelled)
    runner.start(lambda progress: "skipped")
    runner.start(lambda progress: threading.current_thread() is threading.main_thread())
    qtbot.waitUntil(lambda: not runner.busy)
    assert (results, busy) == ([False], [True, False])


@pytest.mark.parametrize(("ending", "expected"), [(Runner.stop, ["best so far"]), (Runner.cancel, [])])
def test_stop_keeps_the_result_and_cancel_drops_it(qtbot, ending, expected):
    runner, results = Runner(), []
    runner.succeeded.connect(results.append)
    runner.start(until_cancelled)
    ending(runner)
    qtbot.waitUntil(lambda: not workers.running_jobs())
    assert results == expected


def test_bad_input_is_a_signal_and_a_bug_is_raised_on_the_gui_thread(qtbot):
    runner = Runner()
    with qtbot.waitSignal(runner.failed) as failure:
        runner.start(refuse)
    assert str(failure.args[0]) == "No."
    with qtbot.captureExceptions() as exceptions:
        runner.start(lambda progress: 1 / 0)
        qtbot.waitUntil(lambda: not runner.busy)
    assert [kind for kind, *_ in exceptions] == [ZeroDivisionError]


def test_destroying_the_owner_cancels_the_work(qtbot):
    owner, results = QWidget(), []
    runner = Runner(owner)
    runner.succeeded.connect(results.append)
    runner.start(until_cancelled)
    owner.deleteLater()
    qtbot.waitUntil(lambda: not workers.running_jobs())
    assert results == []


def test_the_dialog_returns_raises_and_cancels(monkeypatch):
    assert run_with_dialog(None, "Adding", lambda progress: 1 + 1) == 2
    with pytest.raises(InputError):
        run_with_dialog(None, "Refusing", refuse)
    monkeypatch.setattr(workers, "DIALOG_DELAY_MS", 0)
    timer = QTimer(interval=5)
    timer.timeout.connect(lambda: (dialog := QApplication.activeModalWidget()) and dialog.close())
    timer.start()
    with pytest.raises(Cancelled):
        run_with_dialog(None, "Waiting", lambda progress: progress.report(0, until_cancelled(progress)))
    timer.stop()
