"""Tables as other programs write them. The expected values were computed independently."""

import warnings
from pathlib import Path

import pandas as pd
import pytest

import mixchoice
from mixchoice.errors import InputError
from mixchoice.study.answers import current_sheets, without_answers
from mixchoice.tables.export.answer_sheet import answer_rows
from mixchoice.tables.export.design_tables import design_rows, product_rows
from mixchoice.tables.shapes.answers import answers_table
from mixchoice.tables.shapes.catalogue import known_products
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.shapes.design import design_table
from mixchoice.tables.shapes.ratings import ratings_table
from tests.kits import scheduled
from tests.spreadsheets import text

CASES = Path(__file__).parents[2] / "data" / "cases"
pytestmark = pytest.mark.filterwarnings("ignore")


def load(name="pick", folder="tables"):
    return mixchoice.load_study(CASES / folder / f"{name}.mixchoice")


def read(kind, content):
    study, notes = load(), []
    return kind(study.spec, known_products(study)).parse(content, notes.append), " ".join(notes)


@pytest.mark.parametrize(
    ("name", "study", "kind", "expected"),
    [
        ("untasted-zero.csv", "pick", "choices", -94.91776),
        ("ranks-freq.csv", "pick", "choices", -296.34774),
        ("winner-loser.csv", "pick", "choices", -79.56506),
        ("win-matrix.csv", "pick", "choices", -79.56506),
        ("wide-choice.csv", "pick", "choices", -79.56506),
        ("eight-ranked.csv", "pick", "choices", -179.79852),
        ("form-two-headings.csv", "pick", "answers", -41.72840),
        ("form-id-and-name.xlsx", "rank", "answers", -69.22702),
        ("booth-ranks.csv", "rank", "answers", -69.22702),
    ],
)
def test_choices_and_answers(name, study, kind, expected):
    fit = mixchoice.fit(load(study), **{kind: CASES / "tables" / name})
    assert fit["log_likelihood"] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("name", ["booth-liking.csv", "products-by-consumers.csv", "hedonic-words.csv"])
def test_ratings(name):
    fit = mixchoice.fit(load(), ratings=CASES / "tables" / name)
    assert fit["estimate"][0] == pytest.approx(1.2808, abs=1e-4)


def test_ratings_go_by_the_studys_blinding_codes():
    sheets = load().design.schedule.respondents
    cups = [
        (number, code, product)
        for number, each in enumerate(sheets, 1)
        for code, product in zip(each.trays[0].codes, each.trays[0].products, strict=True)
    ]
    by_code, _ = read(ratings_table, text([["judge", "Code", "Preference"], *([n, c, 1 + p] for n, c, p in cups)]))
    by_name, _ = read(
        ratings_table, text([["judge", "Sample", "Overall"], *([n, f"P{p + 1}", 1 + p] for n, _, p in cups)])
    )
    assert by_code == by_name


def test_counts_of_wins_in_two_columns_are_a_matrix():
    pairs, _ = read(choices_table, "player1,player2,win1,win2\nP1,P2,7,3\nP1,P3,2,5\nP2,P3,4,4")
    matrix, _ = read(choices_table, ",P1,P2,P3\nP1,-,7,2\nP2,3,-,4\nP3,5,4,-")
    assert [each.chosen for each in pairs.choices] == [(7, 3), (2, 5), (4, 4)]
    assert pairs == matrix


@pytest.mark.parametrize("cells", ["0.2,0.3,7\n0.9,0.1,4", "20,30,7\n90,10,4"])
def test_one_missing_ingredient_is_the_remainder(cells):
    ratings, notes = read(ratings_table, f"Apple,Pear,rating\n{cells}")
    assert [each["Lime"] for each in ratings.products] == pytest.approx([0.5, 0])
    assert '"Lime", so it is taken to be the rest' in notes


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Apple (g),Pear (g),rating\n20,30,7", "amounts do not show what the rest is"),
        ("Apple,Pear,Lme,rating\n20,30,120,7", 'No column is headed "Lime"'),
        ("Apple,Pear,rating\n0.7,0.6,7\n0.2,0.1,5\n0.3,0.3,5", "Row 2"),
        ("judge,Sample,liking\n1,P1,3 - Like slightly", "is 6 on the 9-point scale"),
        ("judge,consumer,Sample,liking\n1,1,P1,3\n1,2,P2,4", '"judge" and "consumer", could each hold the respondent'),
    ],
)
def test_what_cannot_be_read_says_why(content, words):
    with pytest.raises(InputError, match=words):
        read(ratings_table, content)


def test_a_table_in_no_shape_is_shown_the_nearest():
    with pytest.raises(InputError, match=r'No column is headed "second"(.|\n)*respondent, winner, loser\n1, P4, P1'):
        read(choices_table, "judge,winner,beaten\n1,P1,P2")


@pytest.mark.parametrize("benchmark", ["NA", "null", "-"])
def test_our_own_tables_read_back_whatever_things_are_called(benchmark):
    variable = {"name": "Servings", "low": 1, "high": 4}
    study = scheduled(benchmarks=[{"name": benchmark}], process_variables=[variable])
    (first, _), *others = study.design.sets
    study = study.with_current(study.design.replace(sets=[(first, study.design.samples - 1), *others], schedules=()))
    rows = design_rows(study.design)
    back = design_table(study.spec).parse(text([rows.header, *rows.rows]))
    assert back.servings.sum() == study.design.servings.sum()
    assert back.servings[-1] == study.design.servings[-1] > 0
    header = [each.casefold() for each in product_rows(study.design).header]
    assert len(set(header)) == len(header)


@pytest.fixture(scope="module")
def sauce():
    study, cups = load("sauce-tasted", "life"), pd.read_csv(CASES / "life" / "sauce-cups.csv")
    facts = [{"name": "Age group", "options": sorted(set(cups["Age group"]))}]
    return mixchoice.edit_study(study, panel=study.panel.replace(liking=True, facts=facts)), cups


def test_ranks_likings_and_facts_come_in_together_and_read_back(sauce):
    study, cups = sauce
    answered = mixchoice.add_answers(study, CASES / "life" / "sauce-cups.csv")
    schedule = answered.design.schedule
    found = {
        (number, each.facts["Age group"], int(code), rank, liking)
        for number, each in enumerate(schedule.respondents, 1)
        for tray in each.trays
        if tray.likings
        for code, rank, liking in zip(tray.codes, tray.ranks, tray.likings, strict=True)
    }
    assert found == {tuple(row[:5]) for row in cups.to_numpy().tolist()}
    rows, parser = answer_rows(schedule, answered.panel), current_sheets(answered).parser(answered)
    assert answers_table(without_answers(schedule), parser).parse(text([rows.header, *rows.rows])) == schedule


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [("Overall liking", 10, r"Row 6, column E.*10 is off the scale"), ("Age group", "teen", r"Row 6, column B.*teen")],
)
def test_a_stray_score_or_option_is_refused_with_its_place(sauce, column, value, words):
    study, cups = sauce
    with pytest.raises(InputError, match=words):
        mixchoice.add_answers(study, cups.assign(**{column: cups[column].where(cups.index != 4, value)}))


def test_a_rank_that_is_the_serving_order_is_no_answer(sauce):
    study, cups = sauce
    served = mixchoice.table(study, "cups").astype({"code": int})
    table = cups.merge(served, left_on=["Panelist", "Blinding code"], right_on=["respondent", "code"])
    table = table.assign(Rank=table["position"])[list(cups.columns)]
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        answered = mixchoice.add_answers(study, table)
    assert any("is the serving order" in str(each.message) for each in said)
    answers = [
        [tray.answer for each in one.design.schedule.respondents for tray in each.trays] for one in (study, answered)
    ]
    assert answers[0] == answers[1]


def test_a_ranking_is_taken_as_it_stands_in_the_boxes():
    study = load("rank")
    schedule, parser = without_answers(study.design.schedule), current_sheets(study).parser(study)
    read_back = answers_table(schedule, parser).parse("respondent,order,answer\n1,1,213\n1,2,321")
    assert [tray.ranks for tray in read_back.respondents[0].trays] == [(2, 1, 3), (3, 2, 1)]
