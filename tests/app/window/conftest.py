import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from mixchoice.study.file import save_study
from mixchoice.tasting.schedule import with_schedule
from mixchoice_app.window.main_window import MainWindow
from tests.designs import random_design
from tests.studies import make_study


class User:
    """Presses the buttons named in `will_press` as message boxes come up, and notes what the boxes said."""

    def __init__(self, monkeypatch):
        self.will_press, self.read, self.unexpected = [], [], []
        self._monkeypatch = monkeypatch
        self.timer = QTimer(interval=2)
        self.timer.timeout.connect(self._look)
        self.timer.start()

    def will_save_as(self, path):
        self._monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path or ""), ""))

    def _look(self):
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            self.read.append(box.text())
            buttons = {button.text().replace("&", ""): button for button in box.buttons()}
            if self.will_press and self.will_press[0] in buttons:
                buttons[self.will_press.pop(0)].click()
            else:
                self.unexpected.append(box.text())
                box.reject()


@pytest.fixture
def user(monkeypatch):
    user = User(monkeypatch)
    yield user
    user.timer.stop()
    assert (user.unexpected, user.will_press) == ([], [])


@pytest.fixture
def new_window(user):
    windows = []

    def new_window():
        windows.append(MainWindow())
        windows[-1].show()
        return windows[-1]

    yield new_window
    for window in windows:
        window.deleteLater()


@pytest.fixture
def window(new_window):
    return new_window()


@pytest.fixture(scope="session")
def designed():
    study = make_study(title="Lemonade", respondents=4, sets_each=3)
    return with_schedule(study.with_design(random_design(study.spec, 0)))


@pytest.fixture
def study_file(tmp_path):
    save_study(make_study(title="Lemonade"), path := tmp_path / "lemonade.mixchoice")
    return path
