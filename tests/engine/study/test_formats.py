"""A study saved by any release opens, whole, in every later one. The files here are never edited."""

import json

import pytest

import mixchoice
from mixchoice.study.file import serialise_study
from mixchoice.study.study import FORMAT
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


@pytest.mark.parametrize("path", sorted((DATA / "formats").iterdir()), ids=lambda path: path.stem)
def test_a_saved_study_opens_whole(path):
    study = mixchoice.load_study(path)
    assert_kept(json.loads(path.read_bytes()) | {"format": FORMAT}, json.loads(serialise_study(study)))
    assert study.designs[0].schedule.has_answers
    assert study.changes_since(study.design) == []
