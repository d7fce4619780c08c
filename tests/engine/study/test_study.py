import json

import pytest

from mixchoice.editing.apply import apply
from mixchoice.editing.edit import Edit
from mixchoice.errors import InputError, WriteError
from mixchoice.files import write_files
from mixchoice.study.file import load_study, parse_study, save_study
from mixchoice.study.study import FORMAT
from tests.studies import DATA, edited, make_study, reference_design, shared_study

COCKTAIL = (DATA / "studies" / "cocktail.mixchoice").read_bytes()
PAIR = {"terms": ["x1", "x1*x2"], "mean": [0, 0]}


def named(*names, **bounds):
    return {"ingredients": [{"name": name, **bounds} for name in names]}


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        (named("A", "B", lower=0.5), ("ingredients", 0, "lower"), "add up to 100 %.* Reduce them"),
        (named("Salt", "sALT "), ("ingredients", 1, "name"), "used twice"),
        (named("A", "temperature"), ("process_variables", 0, "name"), "used twice"),
        (named("A", "Code"), ("ingredients", 1, "name"), "taken by a column"),
        (named("A", " "), ("ingredients", 1, "name"), "empty. Type a name"),
        (named("A"), ("ingredients",), "at least two"),
        (named(*"ABCDEFGHIJKLM"), ("ingredients", 12, "upper"), "13 ingredients vary, and the limit is 12"),
        (named("A", "B", lower=30), ("ingredients", 0, "lower"), "a proportion from 0 to 1"),
        (named("A", "B", lower="0,3"), ("ingredients", 0, "lower"), "decimal point and no quotes"),
        (named("A", "B", uper=0.9), ("ingredients", 0, "uper"), '"upper" may be meant'),
        ({"colour": "red"}, ("colour",), "update MixChoice"),
        ({"format": FORMAT + 1}, ("format",), "newer MixChoice"),
        ({"panel": {"respondents": 10**9, "sets_each": 4, "alternatives": 2}}, ("panel", "respondents"), "1 to 5,000"),
        ({"panel": {"respondents": 9, "sets_each": 4, "alternatives": 7}}, ("panel", "alternatives"), "2 to 6"),
        ({"prior": PAIR | {"covariance": [[1, 2], [2, 1]]}}, ("prior", "covariance"), "not positive semi-definite"),
        ({"prior": PAIR | {"covariance": [[1, 0.5], [0, 1]]}}, ("prior", "covariance", 0), "not symmetric"),
        ({"prior": PAIR | {"sd": [1]}}, ("prior", "sd"), "one for each term"),
        ({"constraints": [{"weights": {"Rum": 1}, "upper": 1}]}, ("constraints", 0, "weights"), "not an ingredient"),
        ({"required": {"control": {"Mango juice": 1}}}, ("required", "control"), "no value for Blackcurrant syrup"),
    ],
)
def test_a_bad_study_is_told_its_cause_and_cure(changes, field, words):
    with pytest.raises(InputError, match=words) as caught:
        parse_study(json.dumps(json.loads(COCKTAIL) | changes).encode())
    assert caught.value.field == field


def test_a_file_cut_off_anywhere_is_called_cut_off():
    for length in range(1, len(COCKTAIL.rstrip())):
        with pytest.raises(InputError, match="cut off"):
            parse_study(COCKTAIL[:length])


@pytest.mark.parametrize("path", sorted((DATA / "studies").iterdir()), ids=lambda path: path.stem)
def test_a_study_survives_saving(path, tmp_path):
    save_study(load_study(path), tmp_path / path.name)
    assert load_study(tmp_path / path.name) == load_study(path)


def test_edits_outdate_a_design_but_a_new_name_or_goal_does_not():
    study = shared_study("cocktail")
    study = study.with_design(reference_design(study, "cocktail-I-best"))
    renamed = edited(study, {"Mango juice": "Mango"}, search={"criterion": "D"})
    assert renamed.changes_since(renamed.design) == []
    assert renamed.design.spec.columns[0] == "Mango"
    other = apply(study, make_study(4).spec, Edit())
    assert "the ingredients" in other.changes_since(other.design)
    narrower = study.replace(ingredients=[each.replace(upper=0.7) for each in study.ingredients])
    assert narrower.changes_since(narrower.design) == ["the bounds"]
    assert other.spec_for(other.design) == study.spec


def test_one_file_that_cannot_be_written_leaves_the_others_as_they_were(tmp_path):
    (tmp_path / "old").write_text("old")
    with pytest.raises(WriteError, match="folder does not exist"):
        write_files({tmp_path / "old": b"new", tmp_path / "missing" / "file": b"new"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old": "old"}
