"""The study as scripts see it."""

import copy
import pickle

import pytest

import mixchoice
from mixchoice.api.study import plain
from tests.studies import DATA


@pytest.fixture(scope="module", params=["tasted", "confirmed"])
def study(request):
    return mixchoice.load_study(DATA / "cases" / "record" / f"{request.param}.mixchoice")


def test_its_keys_are_its_attributes_and_make_the_same_study(study):
    keys = dict(study)
    assert keys["panel"] == study.panel == study.design.spec.panel
    assert mixchoice.Study.from_dict(keys) == mixchoice.Study(**keys) == study
    assert mixchoice.Study.from_dict(keys | {"title": "Other"}) == study.replace(title="Other") != study


def test_it_can_be_copied_and_sent_to_another_process(study):
    assert pickle.loads(pickle.dumps(study)) == copy.deepcopy(study) == study


def test_it_cannot_be_changed(study):
    with pytest.raises(AttributeError):
        study.title = "Other"


def test_a_study_goes_through_pydantics_methods_as_in_earlier_releases():
    study = mixchoice.load_study(DATA / "studies" / "burger.mixchoice")
    assert mixchoice.Study.model_validate(study.model_dump()) == study
    assert mixchoice.Study.model_validate_json(study.model_dump_json()) == study


@pytest.fixture(scope="module")
def second_round():
    study = mixchoice.load_study(DATA / "cases" / "record" / "tasted.mixchoice")
    return mixchoice.next_round(study, respondents=50)


def test_a_rounds_own_tasters_outlast_another_change_to_the_panel(second_round):
    changed = second_round.replace(panel=second_round.panel.replace(liking=not second_round.panel.liking))
    assert (changed.panel.respondents, changed.panel.liking) == (50, not second_round.panel.liking)
    assert plain(changed).panel.respondents == plain(second_round).panel.respondents != 50
    assert second_round.replace(panel=second_round.panel.replace(respondents=70)).panel.respondents == 70


def test_a_prior_given_in_a_later_round_holds_for_that_round_alone(second_round):
    own = second_round.prior.replace(mean=[0] * len(second_round.prior.mean))
    changed = second_round.replace(prior=own)
    assert changed.prior == own != second_round.prior
    assert plain(changed).prior == plain(second_round).prior
