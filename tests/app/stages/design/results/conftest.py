import pytest

from mixchoice_app.core.document import Document
from mixchoice_app.core.workers import running_jobs
from mixchoice_app.stages.design.results.view import DesignView


@pytest.fixture
def settle(qtbot):
    return lambda: qtbot.waitUntil(lambda: not running_jobs(), timeout=120_000)


@pytest.fixture
def open_view(qtbot, settle):
    """Shows a study's Design stage, and gives the view and the document once all is worked out."""
    views = []

    def open_view(study):
        document = Document(study)
        views.append(view := DesignView(document))
        qtbot.addWidget(view)
        view.resize(1340, 620)
        view.show()
        settle()
        return view, document

    return open_view
