"""A study saved by any release opens, whole, in every later one. The files here are never edited."""

import json

import pytest

import mixchoice
from mixchoice.api.study import plain
from mixchoice.study.file import load_study, parse_study, serialise_study
from mixchoice.study.study import FORMAT, Study
from tests.studies import DATA


def assert_kept(old, new):
    if isinstance(old, dict):
        for key, value in old.items():
            assert_kept(value, new[key])
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            assert_kept(*pair)
    else:
        assert old == new


def test_every_format_has_a_file():
    assert all((DATA / "formats" / f"format-{version}.mixchoice").exists() for version in range(1, FORMAT + 1))


RELEASED_KEYS = DATA / "formats" / "keys.json"
FILES = [*sorted((DATA / "formats").glob("*.mixchoice")), *sorted((DATA / "cases" / "life").glob("*.mixchoice"))]
MOVED_IN_FORMAT_2 = ("format", "rounds", "focus", "confirm", "prior", "belief", "tastes", "panel", "earlier")


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_saved_study_opens_whole(path):
    old, study = json.loads(path.read_bytes()), mixchoice.load_study(path)
    new = json.loads(serialise_study(plain(study)))
    assert new["format"] == FORMAT
    assert parse_study(serialise_study(plain(study))) == plain(study)
    in_later_round = any(old.get(key) is not None for key in ("rounds", "focus", "confirm"))
    moved = MOVED_IN_FORMAT_2 if in_later_round else ("format",)
    designs = [{key: each[key] for key in each.keys() - {"spec"}} for each in old.get("designs", [])]
    assert_kept({key: old[key] for key in old.keys() - {*moved, "designs"}}, new)
    assert_kept(designs, new.get("designs", []))
    # What has moved still answers under its released name.
    for key in {"prior", "tastes", "panel", "confirm"} & old.keys() if in_later_round else ():
        if old[key] and (key != "confirm" or study.confirm):
            assert_kept(old[key], json.loads(getattr(study, key).model_dump_json()))
    assert bool(study.focus) == bool(old.get("focus"))


@pytest.mark.parametrize("path", sorted((DATA / "formats").glob("*.mixchoice")), ids=lambda path: path.stem)
def test_its_design_is_still_current(path):
    study = load_study(path)
    assert study.designs[0].schedule.has_answers
    assert study.changes_since(study.design) == []


def saved_keys():
    kinds = Study.model_json_schema()["$defs"] | {"Study": Study.model_json_schema()}
    return sorted(f"{name}.{key}" for name, kind in kinds.items() for key in kind.get("properties", ()))


def test_other_saved_keys_need_another_version_and_format():
    """An older release refuses a key that it does not know, and can only say why if the format has risen too."""
    released = json.loads(RELEASED_KEYS.read_bytes())
    if saved_keys() != released["keys"]:
        assert mixchoice.__version__ != released["version"]
        assert released["format"] < FORMAT


def test_no_released_key_is_dropped():
    assert set(json.loads(RELEASED_KEYS.read_bytes())["keys"]) <= set(saved_keys())
