"""The words beside a known name are understood, or asked about, and a reply settles them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import mixchoice
from mixchoice.errors import InputError
from mixchoice.tables.reading.asking import Unanswered
from mixchoice.tables.shapes.catalogue import known_products
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.shapes.ratings import ratings_table
from tests.spreadsheets import workbook
from tests.studies import DATA, make_study

pytestmark = pytest.mark.filterwarnings("ignore")
CASES = DATA / "cases" / "unread"
DOUGH = ratings_table(make_study(ingredients=[{"name": name} for name in ("Flour", "Water", "Salt")]).spec)
YOGHURTS = mixchoice.load_study(CASES / "yoghurts.mixchoice")
RATED = ratings_table(YOGHURTS.spec, known_products(YOGHURTS))
PICKED = choices_table(YOGHURTS.spec, known_products(YOGHURTS))


def study(name):
    return mixchoice.load_study(CASES / f"{name}.mixchoice")


def replied(kind, content, *replies):
    """The value after the `replies`, each to the question at which the reading stops."""
    layout = kind.layout(kind.sheets(content))
    for reply in replies:
        asked = {}
        with pytest.raises(Unanswered):
            kind.from_layout(layout, on_question=lambda each, held, asked=asked: asked.update({each.label: held}))
        label = next(label for label, held in asked.items() if held is None)
        layout = replace(layout, replies={**layout.replies, label: reply})
    return kind.from_layout(layout)


def shares(ratings):
    return np.array([list(each.values()) for each in ratings.products])


def test_cups_and_spoons():
    table = pd.read_csv(CASES / "spoons.csv").iloc[:, 1:4] * [16, 16, 1]
    read = ratings_table(study("spoons").spec).read(CASES / "spoons.csv")
    np.testing.assert_allclose(shares(read), table.div(table.sum(axis=1), axis=0), atol=1e-9)


def test_per_cent_of_flour():
    table = pd.read_csv(CASES / "bakers-log.csv").assign(respondent=100).iloc[:, :3]
    read = ratings_table(study("bakers-log").spec).read(CASES / "bakers-log.csv")
    np.testing.assert_allclose(shares(read), table.div(table.sum(axis=1), axis=0), atol=1e-9)


def test_a_blank_weight_stops_the_import():
    tea, path = study("blank-weight"), CASES / "blank-weight.csv"
    with pytest.raises(InputError, match=r"Row 2, column B \(Tea\): the amount is blank.*with 0 for none"):
        mixchoice.fit(tea, ratings=path)
    assert mixchoice.fit(tea, ratings=pd.read_csv(path).dropna())["estimate"][0] == pytest.approx(-1.8244, abs=1e-4)
    assert replied(ratings_table(tea.spec), path.read_bytes(), "zero").products[0]["Tea"] == 0


@pytest.mark.parametrize(
    ("name", "table", "x1"),
    [
        ("own-key", "own-key.xlsx", -1.36),
        ("yoghurts", "product-by-question.csv", -1.44),
        ("yoghurts", "question-by-product.csv", -1.44),
    ],
)
def test_overall_liking_by_the_labs_own_names(name, table, x1):
    assert mixchoice.fit(study(name), ratings=CASES / table)["estimate"][0] == pytest.approx(x1, abs=5e-3)


def test_best_and_worst_as_letters():
    fit = mixchoice.fit(YOGHURTS, choices=CASES / "best-and-worst-letters.csv")
    assert fit["log_likelihood"] == pytest.approx(-100.00869, abs=1e-5)


@pytest.mark.parametrize(
    ("content", "replies"),
    [
        ("Flour (kg),Water (g),Salt (mg),rating\n1,600,20000,5", []),
        ("Flour (lb),Water (oz),Salt (ounces),rating\n1,9.6,0.32,5", []),
        ("Flour,Water,Salt,rating\n1 kg,600g,20 g,5", []),
        ("Flour,Water,Salt,rating\nkg,g,g,\n1,600,20,5", []),
        ("kg,g,,\nFlour,Water,Salt,rating\n1,600,20,5", []),
        ("Flour,Unit,Water,Unit,Salt,Unit,rating\n1,kg,600,g,20,g,5", []),
        ("Flour (cups),Water (cups),Salt (tsp),rating\n2 1/2,1½,2.4,5", []),
        ('Flour (g),"Water (l, 1.2 g/ml)",Salt (5 g each),rating\n1000,0.5,4,5', []),
        ("Flour (g),Water (% of flour),Salt (g/kg flour),rating\n500,60,20,5", []),
        ("Water as % of flour,Salt (baker's %),rating\n60,2%,5", []),
        ("Flour (%),Water (%),Salt (% on flour weight),rating\n61.7283951,37.037037,2,5", []),
        ("Water,Salt,rating\n% of flour,% of flour,\n60,2,5", []),
        ("Water (%),Salt (ppm),rating\n37.037037,12345.679,5", []),
        ("Flour..g.,Water.kg,mg Salt,rating\n1000,0.6,20000,5", []),
        ("Flour (g/l),Water (g/100 ml),Salt (g/l),rating\n1000,60,20,5", []),
        ("Flour (g/serving),Water (g),Salt (g),rating\n100,600,20,5", ["10 g each"]),
        ("Salt in mg; the rest in g\nFlour,Water,Salt,rating\n1000,600,20000,5", ["mg", "g", "g"]),
        ("Flour,Bowl,Water,Salt,rating\n1000,3,600,20,5", ["ignore"]),
        ("Flour (g),Water (ml),Salt (g),rating\n1000,500,20,5", ["1,2"]),
        ("Flour (g),Water (g),Salt (pinches),rating\n1000,600,40,5", ["0.5 g each"]),
        ("Flour (g),Water (g),Salt,rating\n1000,600,4,5", ["5 g each"]),
        ("Flour (g),Water (g),Salt (%),rating\n1000,600,2,5", ["% of flour"]),
        ("Flour (g),Water (g),Salt (%),rating\n1000,600,1.2345679,5", ["% of the whole"]),
        ("Flour,Water,Salt,rating\nbags,g,g,\n2,600,20,5", ["500 g each"]),
        ("Water (% of dry mix),Salt (% of flour),rating\n60,2,5", ["% of flour"]),
        ("All in baker's per cent\nWater,Salt,rating\n60,2,5", []),
        ("Water,Salt,rating\n60,2,5\nAmounts are in baker's per cent", ["% of flour", "% of flour"]),
        ("Flour (g),Water (g),Fine sea salt (g),rating\n1000,600,20,5", ["yes", "g"]),
        ("Flour (g),Water (g),Salt (g),Dusting (g),Total (g),rating\n1000,600,20,9,1620,5", ["ignore"]),
    ],
)
def test_one_dough_in_many_units(content, replies):
    np.testing.assert_allclose(shares(replied(DOUGH, content, *replies)), [np.array([100, 60, 2]) / 162], atol=1e-6)


def test_flour_is_all_the_flours():
    kind = ratings_table(make_study(ingredients=[{"name": n} for n in ("Wheat flour", "Rye flour", "Water")]).spec)
    read = kind.parse("Rye flour (% of flour),Water (% of flour),rating\n20,60,5")
    np.testing.assert_allclose(shares(read), [[0.5, 0.125, 0.375]])


@pytest.mark.parametrize(
    "content",
    [
        "Flour,Water,Salt,rating\ng,g,g,\n1000,600,20,5\nkg,g,g,\n1,600,20,6",
        "Flour,Water,Salt,Seeds,rating\n50,30,1,19,5\n50,31,1,18,5\n50,29,2,19,5",
        "Flour,Flour (actual),Water,Salt,rating\n900,1000,600,20,5",
        "Water (%),Salt (%),Seeds (%),rating\n30,1,19,5",
        workbook(
            May=[["Flour (kg)", "Water (g)", "Salt (g)", "rating"], [1, 600, 20, 5]],
            June=[["Flour (g)", "Water (g)", "Salt (g)", "rating"], [1000, 600, 20, 6]],
        ),
    ],
    ids=[
        "the unit changes",
        "an ingredient that the study lacks",
        "planned and made",
        "a lacking ingredient, with a remainder",
        "sheets differ",
    ],
)
def test_what_would_give_another_recipe_is_stopped(content):
    with pytest.raises(InputError, match=r"unit changes|looks like an ingredient|could each hold"):
        DOUGH.parse(content)


@pytest.mark.parametrize("cells", ["Heat (°F)\n212", "Heat\n212 °F", "Heat\nK\n373.15", "Heat (Celsius)\n100"])
def test_a_setting_is_converted(cells):
    spec = make_study(q=2, process_variables=[{"name": "Heat", "unit": "°C", "low": 50, "high": 150}]).spec
    heading, *units, value = cells.split("\n")
    rows = [f"A,B,rating,{heading}", *(f",,,{each}" for each in units), f"1,0,5,{value}"]
    assert ratings_table(spec).parse("\n".join(rows)).products[0]["Heat"] == pytest.approx(100)


def test_a_unit_in_a_footnote_is_asked_about():
    spec = make_study(q=2, process_variables=[{"name": "Heat", "unit": "°C", "low": 50, "high": 150}]).spec
    read = replied(ratings_table(spec), "A,B,Heat,rating\n1,0,140,5\nHeat is in °F", "°F")
    assert read.products[0]["Heat"] == pytest.approx(60)


def test_each_alternative_has_its_own_units():
    content = "Yoghurt 1 (g),Fruit 1 (g),Yoghurt 2 (kg),Fruit 2 (g),choice\n900,100,0.8,200,2"
    np.testing.assert_allclose(shares(PICKED.parse(content)), [[0.9, 0.1], [0.8, 0.2]])


LONG = [
    (name, question, score)
    for name, pair in (("Amber", (1, 7)), ("Birch", (2, 8)))
    for question, score in zip(("Texture", "Overall"), pair, strict=True)
]


@pytest.mark.parametrize(
    ("content", "replies"),
    [
        ("judge,Amber,,Birch,\n,Texture,Overall,Texture,Overall\n1,1,7,2,8", []),
        (",Amber,,Birch,\njudge,Texture,Overall,Texture,Overall\n1,1,7,2,8", []),
        (",Texture,,Overall,\njudge,Amber,Birch,Amber,Birch\n1,1,2,7,8", []),
        (
            "judge,How sweet is Amber?,How much do you like Amber?,How sweet is Birch?,How much do you like Birch?"
            "\n1,1,7,2,8",
            [],
        ),
        ("judge,Q1_Amber,Q2_Birch\n1,7,8", []),
        ("judge,Amber Q1,Amber Q2,Birch Q1,Birch Q2\n1,1,7,2,8", ["q2"]),
        ("judge,Smaak (Amber),Geur (Amber),Smaak (Birch),Geur (Birch)\n1,7,1,8,2", ["smaak"]),
        ("judge,Texture [Amber],Texture [Birch]\n1,7,8", ["texture"]),
        ("product,Liking (texture),Liking (overall)\nAmber,1,7\nBirch,2,8", []),
        ("product,Rating (colour),Overall\nAmber,1,7\nBirch,2,8", []),
        (",Texture,Overall\nproduct,Liking,Liking\nAmber,1,7\nBirch,2,8", []),
        ("product,Liking (aroma)\nAmber,7\nBirch,8", ["yes"]),
        (
            "product,Look,Colour,Aroma,Taste,Texture,Sweetness,Sourness,Body,Overall\nAmber,1,1,1,1,1,1,1,1,7\nBirch,2,2,2,2,2,2,2,2,8",
            [],
        ),
        ("product,T1 texture,T1 overall\nAmber,1,7\nBirch,2,8", []),
        ("product,Asked,score\n" + "\n".join(f"{a},{b},{c}" for a, b, c in LONG), []),
        ("Asked,product,score\n" + "\n".join(f"{b},{a},{c}" for a, b, c in LONG), []),
        ("product,Attribute,score\nAmber,Snap,1\nAmber,Yum,7\nBirch,Snap,2\nBirch,Yum,8", ["yum"]),
        (workbook(**{q: [["product", "score"], *([a, c] for a, b, c in LONG if b == q)] for _, q, _ in LONG}), []),
        ("judge,Amber,Amber,Birch,Birch\n1,1,7,2,8", ["no. 2"]),
        ("judge,Amber,Cedr,Birc,Dune\n1,7,3,8,", ["Not read", "Birch"]),
        ("judge,Sample 1,Liking 1,Sample 2,Liking 2\n1,Amber,7,Birch,8", []),
        ("judge,Code,Texture,Overall,Code,Texture,Overall\n1,Amber,1,7,Birch,2,8", []),
        ("judge,Item,Amber,Birch\n1,Crunch,1,2\n1,Liking,7,8", []),
        ("judge,product,Asked,score\n1,Amber,Snap,1\n1,Amber,Yum,7\n1,Birch,Snap,2\n1,Birch,Yum,8", ["yum"]),
        ("judge,product,Would buy,liking\n1,Amber,like,7\n1,Birch,no,8", []),
        ("judge,product,Best side,liking\n1,Amber,overall,7\n1,Birch,texture,8", ["All of them"]),
        ("Appearance\njudge,Amber,Birch\n1,1,2\nOverall\njudge,Amber,Birch\n1,7,8", []),
        ("Texture liking\njudge,Amber,Birch\n1,7,8", ["texture liking"]),
        ("Taste test, March\njudge,product,Hedonic score\n1,Amber,7\n1,Birch,8", []),
        ("product,liking\nAmber,★★★\nBirch,★★★★", ["7", "8"]),
        ("Yoghurt type,liking\nAmber,7\nBirch,8", []),
        ("product,liking\nAmber,7\nBerch,8", ["birch"]),
        ("product,liking\nAmber,Neutral\nBirch,Lovely", ["7", "8"]),
        ("product,Liking (1 = very good)\nAmber,8\nBirch,7", ["reversed"]),
        ("Scale: 1 = best\nproduct,liking\nAmber,8\nBirch,7", ["reversed"]),
    ],
    ids=lambda each: each[:40] if isinstance(each, str) else "",
)
def test_one_question_is_read(content, replies):
    read = replied(RATED, content, *replies)
    assert (read.ratings, shares(read)[:, 1].tolist()) == ((7, 8), [0.1, 0.15])


@pytest.mark.parametrize(
    ("content", "replies"),
    [
        ("best,middle,worst\nBirch,Cedar,Amber", []),
        ("set,product,Rank (3 = best)\n1,Amber,1\n1,Birch,3\n1,Cedar,2", ["reversed"]),
        (
            "judge,Rank from worst to best [Amber],Rank from worst to best [Birch],Rank from worst to best [Cedar]"
            "\n1,1,3,2",
            ["reversed"],
        ),
        (
            "Sample 1,Sample 2,Sample 3,"
            + ",".join(f"Rank {n} ({q})" for q in ("overall", "colour") for n in "123")
            + "\nAmber,Birch,Cedar,3,1,2,1,2,3",
            [],
        ),
    ],
)
def test_one_ranking_in_many_forms(content, replies):
    read = replied(PICKED, content, *replies)
    fruit = shares(read)[list(read.choices[0].products), 1]
    assert dict(zip(fruit, read.choices[0].ranks, strict=True)) == {0.1: 3, 0.15: 1, 0.2: 2}


@pytest.mark.parametrize(
    ("content", "replies"),
    [
        ("Sample 1,Sample 2,Sample 3,Most liked,Least liked\nAmber,Birch,Cedar,Birch,Amber", []),
        ("A,B,C,best,worst\nAmber,Birch,Cedar,B,A", []),
        ("A,B,C,best,worst\nAmber,Birch,Cedar,not A,left", ["2", "1"]),
        ("Links,Mitte,Rechts,best,worst\nAmber,Birch,Cedar,2,Amber", []),
        ("C,A,B,best,worst\nCedar,Amber,Birch,B,A", []),
        ("set,product,choice\n1,Amber,W\n1,Birch,B\n1,Cedar,", []),
    ],
)
def test_the_worst_comes_after_those_that_are_ranked(content, replies):
    assert replied(PICKED, content, *replies).choices[0].ranks == (0, 1, 2)


def test_a_script_is_told_how_to_reply():
    tea, path = study("blank-weight"), CASES / "blank-weight.csv"
    with pytest.raises(InputError, match=r'reply with "Blanks are zero".*replies=\{"A blank amount": REPLY'):
        mixchoice.fit(tea, ratings=path)
    with pytest.raises(InputError, match='"perhaps" does not fit'):
        mixchoice.fit(tea, ratings=path, replies={"A blank amount": "perhaps"})
    with pytest.warns(UserWarning, match='no question called "Blanks"'):
        fit = mixchoice.fit(tea, ratings=path, replies={"a blank amount": "Blanks are zero", "Blanks": "zero"})
    assert fit["estimate"] == mixchoice.fit(tea, ratings=pd.read_csv(path).fillna(0))["estimate"]


def test_the_sheet_of_recipes_is_matched_by_hand():
    content = workbook(
        Scores=[["judge", "Sample", "liking"], [1, 1, 7], [1, 2, 8]],
        Plan=[["Run", "Yoghurt", "Fruit"], [1, 70, 30], [2, 70, 30]],
        Made=[["Run", "Pot", "Yoghurt", "Fruit"], [2, 1, 90, 10], [1, 2, 85, 15]],
    )
    assert shares(replied(RATED, content, "Made", "1"))[:, 1].tolist() == [0.1, 0.15]


def test_a_taster_under_a_merged_cell_keeps_a_missing_rating_from_the_one_above():
    read = RATED.parse("judge,product,liking\nAnn,Amber,7\n,Birch,8\nBo,Amber,\n,Birch,5")
    assert read.respondents == ("ann", "ann", "bo")


def test_a_spreadsheets_error_is_no_taster():
    with pytest.raises(InputError, match=r'column A \(respondent\): "#REF!" is a spreadsheet'):
        RATED.parse("judge,product,liking\n#REF!,Amber,3\n1,Birch,4")


def test_a_setting_that_a_product_does_not_use_is_blank():
    variables = [
        {"name": "Way", "categories": ["raw", "baked"]},
        {"name": "Heat", "low": 150, "high": 200, "only_with": {"Way": ["baked"]}},
    ]
    kind = ratings_table(make_study(q=2, process_variables=variables).spec)
    read = kind.parse("A,B,Way,Heat,rating\n1,0,raw,,5\n1,0,baked,180,6")
    assert [each["Heat"] for each in read.products] == [None, 180]
    with pytest.raises(InputError, match=r"column D \(Heat\): this product uses the setting"):
        kind.parse("A,B,Way,Heat,rating\n1,0,baked,,5")


@pytest.mark.parametrize(
    ("heading", "marks"),
    [("Excluded", ("", "yes", "no")), ("Reason for exclusion", ("", "a cold", "")), ("Include?", ("1", "0", "1"))],
)
def test_rows_that_a_column_rules_out_are_asked_about(heading, marks):
    rows = [
        f"500,{water},10,{rating},{mark}" for water, rating, mark in zip((300, 320, 340), (4, 9, 6), marks, strict=True)
    ]
    content = "\n".join([f"Flour (g),Water (g),Salt (g),rating,{heading}", *rows])
    assert replied(DOUGH, content, "leave out").ratings == (4, 6)
    assert replied(DOUGH, content, "keep").ratings == (4, 9, 6)


def test_rows_are_ruled_out_in_a_wide_table_too():
    first, second = list(known_products(YOGHURTS))[:2]
    content = f"Taster,{first},{second},Excluded\n1,4,5,0\n2,9,9,1\n3,6,7,0"
    assert replied(RATED, content, "leave out").ratings == (4, 5, 6, 7)


def test_a_column_that_rules_nothing_out_asks_nothing():
    assert DOUGH.parse("Flour (g),Water (g),Salt (g),rating,Excluded\n500,300,10,4,no\n500,320,9,6,").ratings == (4, 6)


def test_a_bare_column_of_numbers_after_the_last_ingredient_is_asked_about():
    content = "Flour (g),Water (g),Salt (g),{},rating\n500,300,10,40,4\n500,320,9,80,6"
    for name in ("Butter", "Sourdough discard"):
        with pytest.raises(Unanswered, match=f'"{name}" looks like an ingredient'):
            DOUGH.parse(content.format(name))
    assert replied(DOUGH, content.format("Butter"), "ignore") == DOUGH.parse(content.format("Run order"))
