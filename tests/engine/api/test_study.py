"""The study as scripts see it."""

import copy
import pickle

import pytest

import mixchoice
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
