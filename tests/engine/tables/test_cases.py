"""Tables as labs really have them, each with the right result."""

import warnings

import pytest

import mixchoice
from mixchoice.errors import InputError
from mixchoice.study.file import load_study
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.shapes.ratings import ratings_table
from tests.studies import DATA, make_study

CASES = DATA / "cases"


def study_of(name):
    return load_study(next((CASES / name).parent.glob("*.mixchoice")))


def fit(name):
    with warnings.catch_warnings(action="ignore"):
        return mixchoice.fit(study_of(name), **{"choices" if "/choices" in name else "answers": CASES / name})


@pytest.mark.parametrize(
    ("name", "log_likelihood"),
    [
        ("bread/answers.csv", -32.004231),
        ("bread/answers.xls", -32.004231),
        ("bread/answers.ods", -32.004231),
        ("bread/answers-set-heading.csv", -32.004231),
        ("bread/answers-respondent-r01.csv", -32.004231),
        ("bread/answers-two-sheets.xlsx", -32.004231),
        ("bread/choices-notes-below.csv", -32.004231),
        ("juice/choices-sets-restart.csv", -48.898338),
        ("juice/choices-subject.csv", -39.69138),
        ("juice/choices-100-points.csv", -85.13829),
        ("juice/choices-availability.csv", -53.50022),
        ("juice-answers/row-per-respondent.csv", -166.671068),
        ("juice-answers/row-per-cup.csv", -166.671068),
    ],
)
def test_log_likelihood(name, log_likelihood):
    assert fit(name)["log_likelihood"] == pytest.approx(log_likelihood, abs=1e-5)


@pytest.mark.parametrize("name", ["bread/answers-n-for-no-preference.csv", "bread/answers-dash.csv"])
def test_marks_for_no_preference_mean_what_they_mean_when_typed(name):
    schedule = mixchoice.add_answers(study_of(name), CASES / name).design.schedule
    answers = [tray.answer for each in schedule.respondents for tray in each.trays if tray.answer]
    assert len(answers) == 64
    assert "none" in answers


@pytest.mark.parametrize(
    ("name", "words"), [("bread/choices-stray-code.csv", "286"), ("juice/choices-ranks-one-blank.csv", "ranks")]
)
def test_what_cannot_be_meant_is_stopped_with_its_cause(name, words):
    with pytest.raises(InputError, match=words):
        fit(name)


def test_rows_of_zeros_are_an_opt_out():
    name = "juice/choices-opt-out.csv"
    assert choices_table(study_of(name).spec).read(CASES / name).constants == ("opt-out",)


@pytest.mark.parametrize(
    ("name", "count", "words"),
    [
        ("bread/ratings-stray-99.csv", 60, "99"),
        ("bread/ratings-summary-row.csv", 60, "totals or remarks: row 62"),
        ("bread/ratings-grams.csv", 60, "scaled"),
        ("bread/ratings-two-heading-rows.xlsx", 60, ""),
    ],
)
def test_only_true_ratings_count(name, count, words):
    notes = []
    assert len(ratings_table(study_of(name).spec).read(CASES / name, notes.append).ratings) == count
    assert words in " ".join(notes)


def test_ratings_are_joined_to_their_recipes():
    name = "juice/ratings-recipes-apart.xlsx"
    table = ratings_table(study_of(name).spec).read(CASES / name)
    assert 3 < len({tuple(each.values()) for each in table.products}) < len(table.ratings)


@pytest.mark.parametrize(
    ("heading", "backwards"),
    [
        ("Rank (2 = best)", True),
        ("rank [1: worst]", True),
        ("Choice (least liked)", True),
        ("Rating (1 = best)", True),
        ("Score (9 = dislike extremely)", True),
        ("Rank (1 = best, 2 = least liked)", False),
        ("Rating (1 = dislike extremely, 9 = like extremely)", False),
        ("Rating (10 = best)", False),
    ],
)
def test_a_heading_that_reverses_the_scale_is_stopped(tmp_path, heading, backwards):
    (path := tmp_path / "table.csv").write_text(f'set,A,B,C,"{heading}"\n1,1,0,0,1\n1,0,1,0,2\n')
    kind = (ratings_table if heading.startswith(("Rating", "Score")) else choices_table)(make_study().spec)
    if backwards:
        with pytest.raises(InputError, match="runs the other way"):
            kind.read(path)
    else:
        assert len(kind.read(path).products) == 2


@pytest.mark.parametrize(("scale", "kept"), [(range(1, 10), 18), (range(-3, 6), 21)])
def test_minus_one_is_no_rating_on_a_scale_from_one(tmp_path, scale, kept):
    (path := tmp_path / "table.csv").write_text(
        "A,B,C,rating\n" + "".join(f"1,0,0,{each}\n" for each in (*scale, -1, -1, -1, *scale))
    )
    assert len(ratings_table(make_study().spec).read(path).ratings) == kept
