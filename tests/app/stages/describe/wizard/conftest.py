import pytest

from mixchoice_app.stages.describe.wizard.editor import StudyEditor
from mixchoice_app.stages.describe.wizard.wizard import StudyWizard
from mixchoice_app.wording.ways_in import ONE_STUDY
from tests.app.stages.describe.wizard.driving import Driver


@pytest.fixture
def wizard(qtbot):
    def start(*names, draft=None, way=ONE_STUDY):
        driver = Driver(qtbot, StudyWizard(draft=draft, way=way))
        if names:
            driver.page.set_names(names)
        return driver.settle()

    return start


@pytest.fixture
def editor(qtbot):
    return lambda spec, part, draft=None: Driver(qtbot, StudyEditor(spec, part, draft=draft)).settle()
