import pytest

from mixchoice_app.core.document import Document
from mixchoice_app.stages.best_recipe.view import AnalysisView
from tests.asking import asking_study, filled_in, rated_buns


@pytest.fixture
def why(qtbot):
    def open_on(study):
        view = AnalysisView(Document(study))
        qtbot.addWidget(view)
        view.show()
        qtbot.waitUntil(lambda: view.findings is not None, timeout=60_000)
        if not view.tabs.isTabVisible(view.tabs.indexOf(view.why_tab)):
            return None
        view.tabs.setCurrentWidget(view.why_tab)
        open_on.view = view
        return view.why_tab

    return open_on


def test_it_has_a_sentence_for_any_recipe_a_picture_and_the_comments(why):
    tab = why(rated_buns())
    assert "Too dry" not in tab.sentences.labels[1].text()
    tab.subject.setCurrentText("Today's bun")
    tab.subject.activated.emit(1)
    assert tab.sentences.labels[1].text().startswith("Juiciness: Too dry for")
    assert len(tab.plot.figure.numbers().rows) == (2 + 18) * 4
    assert "“<b>dry</b> as dust”" in tab.comments.labels[0].text()
    assert not tab.grab().isNull()


def test_comments_alone_need_no_picture(why):
    tab = why(filled_in(asking_study(attributes=[])))
    assert tab.comments.labels
    assert not tab.plot.isVisible()


def test_a_study_that_asks_neither_has_no_such_tab(why):
    assert why(filled_in(asking_study(attributes=[], kit={}))) is None
