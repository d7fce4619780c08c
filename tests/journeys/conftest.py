import pytest

from mixchoice_app.window.main_window import MainWindow
from tests.app.conftest import app_environment  # noqa: F401
from tests.journeys.driver import Person


@pytest.fixture
def person(qtbot):
    """Somebody at a blank window of a lab PC's size."""
    window = MainWindow()
    window.resize(1366, 728)
    with qtbot.waitActive(window):
        window.show()
    yield Person(qtbot, window)
    window.deleteLater()
