"""Another study's "P1" is not this study's."""

import pytest

from mixchoice.errors import InputError
from mixchoice.tables.export.design_tables import cup_rows, product_rows, study_tables
from mixchoice.tables.reading.asking import Interview, Unanswered
from mixchoice.tables.shapes.catalogue import known_products
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.shapes.ratings import ratings_table
from tests.kits import scheduled
from tests.spreadsheets import text, workbook
from tests.studies import make_study

STUDY = scheduled(r=1)
RATED, PICKED = (kind(STUDY.spec, known_products(STUDY)) for kind in (ratings_table, choices_table))
SETTING = STUDY.spec.columns[-1]
FLOURS = make_study(q=2).spec.replace(ingredients=[{"name": "Rice flour"}, {"name": "Wheat flour"}])
BAKED = ratings_table(FLOURS, {"P1": {"Rice flour": 1, "Wheat flour": 0}, "P2": {"Rice flour": 0, "Wheat flour": 1}})
SCORES = [["judge", "product", "rating"], [1, "P1", 7], [1, "P2", 4], [2, "P1", 6], [2, "P2", 5]]


def read(kind, content, replies):
    return kind.parse(content, interview=Interview(replies))


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        (RATED, "product,Reis (g),Mais (g),rating\nP1,20,60,7\nP2,30,10,4"),
        (RATED, "product,Reis,Mais,rating\nP1,20,60,7\nP2,30,10,4"),
        (RATED, "judge,product,Reis,rating\n1,P1,20,7\n1,P2,30,4\n2,P1,20,6\n2,P2,30,5"),
        (RATED, f"product,{SETTING},rating\nP1,0,7\nP2,1,4"),
        (RATED, "product,Reis,Mais,Taster 1,Taster 2,Taster 3\nP1,20,60,7,6,7\nP2,30,10,4,5,3"),
        (PICKED, "set,product,x1,x2,chosen\n1,P1,0.2,0.8,1\n1,P2,0.6,0.4,0"),
        (PICKED, "product 1,product 2,Reis 1,Reis 2,choice\nP1,P2,20,30,1\nP2,P3,30,50,2"),
    ],
)
def test_a_table_with_its_own_amounts_is_asked_about(kind, content):
    with pytest.raises(Unanswered, match="Whose recipes"):
        kind.parse(content)
    with pytest.raises(InputError, match="not matched to the study"):
        read(kind, content, {"Whose recipes": "table"})
    assert read(kind, content, {"Whose recipes": "study"}).products[0] == pytest.approx(known_products(STUDY)["P1"])


def test_shortened_names_are_suggested_and_the_tables_amounts_are_used():
    content = "product,Rice (g),Wheat (g),rating\nP1,20,60,7\nP2,30,10,4"
    with pytest.raises(Unanswered, match=r'"Rice flour", but column B is headed "Rice \(g\)"'):
        BAKED.parse(content)
    ratings = read(BAKED, content, {"Column B and Rice flour": "yes", "Column C and Wheat flour": "yes"})
    assert [each["Rice flour"] for each in ratings.products] == [0.25, 0.75]


@pytest.mark.parametrize(
    "recipes",
    [
        [["product", "Reis", "Weizen"], ["P1", 20, 60], ["P2", 30, 10]],
        [["Nr", "Rice (g)", "Wheat (g)"], ["P1", 20, 60], ["P2", 30, 10]],
        [["Ingredient", "P1", "P2"], ["Rice flour (g)", 20, 30], ["Wheat flour (g)", 60, 10], ["Total", 80, 40]],
    ],
)
def test_a_sheet_of_recipes_that_is_not_understood_is_asked_about(recipes):
    with pytest.raises(Unanswered, match=r"Recipes seem to be on|which column holds"):
        BAKED.parse(workbook(Scores=SCORES, Mixes=recipes))


def test_such_a_sheet_is_read_once_its_columns_are_matched():
    content = workbook(Scores=SCORES, Mixes=[["product", "Reis", "Weizen"], ["P1", 25, 75], ["P2", 70, 30]])
    replies = {"Column of Rice flour on Mixes": "B: Reis", "Column of Wheat flour on Mixes": "C: Weizen"}
    assert read(BAKED, content, {"Sheet of recipes": "Mixes", **replies}).products[0]["Rice flour"] == 0.25
    assert read(BAKED, content, {"Sheet of recipes": ""}).products[0]["Rice flour"] == 1


@pytest.mark.parametrize("names", [("Rice flour", "Wheat flour"), ("Reis (g)", "Weizen (g)")])
def test_rows_of_amounts_are_not_taken_for_tasters(names):
    with pytest.raises(InputError, match=r"a part of the recipes, and no taster\. Move rows 2 and 3"):
        BAKED.parse(text([["judge", "P1", "P2"], [names[0], 2, 6], [names[1], 8, 4], [1, 7, 4], [2, 6, 5]]))


def test_one_column_may_be_the_whole_recipe_of_two_ingredients():
    with pytest.raises(Unanswered, match="Whose recipes"):
        BAKED.parse("product,Reis,rating\nP1,0.3,7\nP2,0.5,4")


def test_amounts_that_lack_an_ingredient_name_it():
    with pytest.raises(InputError, match='nothing for "C", which has no column'):
        ratings_table(make_study().spec).parse("A,B,rating\n100,68,7\n100,72,4")


def test_our_own_tables_with_ratings_added_need_no_question():
    design = STUDY.design
    others = {each.name: [each.header, *each.rows] for each in study_tables(STUDY)}
    for table in (product_rows(design), cup_rows(design, design.schedule)):
        rows = [[*table.header, "rating"], *([*row, 1 + index % 9] for index, row in enumerate(table.rows))]
        assert len(RATED.parse(text(rows)).ratings) == len(table.rows)
    for names in (others, ["Cups", "Serving plan"]):
        assert RATED.parse(workbook(Scores=SCORES, **{name: others[name] for name in names})).ratings == (7, 4, 6, 5)


def test_columns_about_the_tasting_need_no_question():
    header = "judge,age,Sample_Number,product,Portion (g),seconds,rating\n"
    rows = "1,31,1,P1,30,12,7\n1,31,2,P2,30,15,4\n2,45,1,P1,30,9,6\n2,45,2,P2,30,20,5"
    assert RATED.parse(header + rows).ratings == (7, 4, 6, 5)


@pytest.mark.parametrize(("reply", "share"), [("Column A", 0.25), ("Column B: Rice flour (g)", 0.4)])
def test_a_reply_chooses_between_rival_columns(reply, share):
    content = "Rice flour (g),Rice flour (g),Wheat flour (g),rating\n20,40,60,7"
    with pytest.raises(Unanswered, match="both headed"):
        BAKED.parse(content)
    assert read(BAKED, content, {"The column for Rice flour": reply}).products[0]["Rice flour"] == share
