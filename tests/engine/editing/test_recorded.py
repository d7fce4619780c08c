"""What is on record for a thing decides whether an edit of it must ask first."""

import json

import pytest

from mixchoice.editing.recorded import recorded_of
from mixchoice.study.answers import with_as_made
from mixchoice.study.design import AsMade
from mixchoice.study.file import load_study
from mixchoice.study.renaming import Thing
from tests.studies import DATA

ROLLS = DATA / "formats" / "format-3.mixchoice"


@pytest.fixture(scope="module")
def rolls():
    return load_study(ROLLS)


def points_given(saved, name):
    """How many answers an attribute has anywhere in a study file's keys."""
    if isinstance(saved, list):
        return sum(points_given(each, name) for each in saved)
    if not isinstance(saved, dict):
        return 0
    return sum(map(bool, saved.get(name, ()))) + points_given(list(saved.values()), name)


def test_an_attributes_answers_are_counted_on_sheets_and_in_tables(rolls):
    count = points_given(json.loads(ROLLS.read_bytes()), "Crust")
    assert recorded_of(rolls, Thing("attribute", "Crust")) == f"{count} answers"
    assert recorded_of(rolls, Thing("attribute", "Colour")) == ""


def test_a_benchmark_has_answers_once_it_was_tasted(rolls):
    assert recorded_of(rolls, Thing("benchmark", "Bakery")) == "answers"
    untasted = rolls.replace(benchmarks=[*rolls.benchmarks, {"name": "Market"}])
    assert recorded_of(untasted, Thing("benchmark", "Market")) == ""


def test_a_measurement_has_only_its_own_readings(rolls):
    study = rolls.replace(measurements=[{"name": "Height"}, {"name": "pH"}])
    study = with_as_made(study, 0, [AsMade(product=each, measured={"Height": 5 + each}) for each in range(2)])
    assert [recorded_of(study, Thing("column", name)) for name in ("Height", "pH")] == ["2 readings", ""]
