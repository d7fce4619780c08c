"""The study file as editors save it, and as accidents leave it."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mixchoice import limits
from mixchoice.errors import InputError
from mixchoice.study.design import Design
from mixchoice.study.file import load_study, parse_study, serialise_study
from mixchoice.tasting.schedule import with_schedule
from tests.studies import make_study, shared_study


def named(*names):
    return make_study(ingredients=[{"name": name} for name in names])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_notepads_encodings(encoding):
    study = named("Crème fraîche", "Bäcker’s mix at 4 °C")
    assert parse_study(serialise_study(study).decode().replace("\n", "\r\n").encode(encoding)) == study


@pytest.mark.parametrize(
    ("names", "page"),
    [
        (("Яблочный сок", "Сахарный сироп", "Лимонная кислота"), "cp1251"),
        (("Mąka żytnia", "Masło śmietankowe", "Sok jabłkowy"), "cp1250"),
        (("りんごジュース", "砂糖のシロップ", "レモンの果汁"), "cp932"),
    ],
)
def test_code_pages_of_other_alphabets(names, page):
    assert parse_study(serialise_study(named(*names)).decode().encode(page)).columns == names


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"format": 1, "title": "a",\n}', "comma too many"),
        (b'// mine\n{"format": 1}', "no comments"),
        ('{"format": 1}'.encode("utf-16")[:-1], "cut off"),
        ('{"format": 1}'.encode("utf-16-le"), "save it as UTF-8"),
        (b'{"format": 1, "title": ' + b"[" * 31 + b"]" * 31 + b"}", '"title"'),
        (b'{"format": 1, "title": ' + b"[" * 32 + b"]" * 32 + b"}", "32 levels"),
        (b'{"format": 1' + b"0" * 5000 + b"}", "thousands of digits"),
    ],
    ids=range(7),
)
def test_a_refusal_names_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        parse_study(content)


def test_the_size_limit(tmp_path):
    path = tmp_path / "large.mixchoice"
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="50 MB"):
        load_study(path)


def whole_study():
    study = shared_study("cocktail").replace(panel={"respondents": 1, "sets_each": 1, "alternatives": 2})
    points = np.array([[[0.5, 0.25, 0.25, 4], [0.3, 0.3, 0.4, 20]]])
    return serialise_study(with_schedule(study.with_design(Design.from_points(study.spec, points, "D", "search"))))


CONTENT = whole_study()
VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=5)
    | st.sampled_from(["\ud800", 10**400]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=4,
)


def slots(value):
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in keys:
        yield value, key
        yield from slots(value[key])


def opens_and_saves_or_is_refused(content):
    try:
        study = parse_study(content)
    except InputError as error:
        return str(error)
    return parse_study(serialise_study(study)) == study


@settings(max_examples=200)
@given(st.sampled_from(range(len(list(slots(json.loads(CONTENT)))))), VALUES)
def test_any_value_gives_a_study_or_a_message(slot, value):
    data = json.loads(CONTENT)
    holder, key = list(slots(data))[slot]
    holder[key] = value
    assert opens_and_saves_or_is_refused(json.dumps(data).encode())


@settings(max_examples=100)
@given(st.integers(0, len(CONTENT)), st.integers(0, len(CONTENT)), st.binary(max_size=8))
def test_any_damage_gives_a_study_or_a_message(cut, lost, added):
    assert opens_and_saves_or_is_refused(CONTENT[:cut] + added + CONTENT[cut + lost :])
