"""Whatever is added to a sound table, it reads the same or the reading stops. It never gives another number."""

import random
from itertools import combinations

import pytest

from mixchoice.errors import InputError
from mixchoice.study.answers import current_sheets
from mixchoice.tables.shapes.answers import answers_table
from mixchoice.tables.shapes.catalogue import known_products
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.shapes.design import design_table
from mixchoice.tables.shapes.ratings import ratings_table
from tests.kits import scheduled
from tests.spreadsheets import text, workbook
from tests.studies import make_study

GRAMS = {"Amber": (500, 300, 20), "Birch": (450, 330, 10), "Cedar": (600, 290, 16)}
NAMES, INGREDIENTS, TASTERS = list(GRAMS), ["Flour", "Water", "Salt"], range(1, 5)
WEIGHED = [f"{name} (g)" for name in INGREDIENTS]
SHARES = {name: [round(each / sum(grams), 10) for each in grams] for name, grams in GRAMS.items()}
STUDY = make_study(
    ingredients=[{"name": name} for name in INGREDIENTS],
    required={
        "products": [dict(zip(INGREDIENTS, each, strict=True)) for each in SHARES.values()],
        "product_names": NAMES,
    },
)
RATED, PICKED = (kind(STUDY.spec, known_products(STUDY)) for kind in (ratings_table, choices_table))
SERVED = scheduled(q=3, respondents=4, sets_each=2)
SCHEDULE = SERVED.design.schedule
ANSWERED = answers_table(SCHEDULE, current_sheets(SERVED).parser(SERVED))
TRAYS = [(t, n, tray.codes) for t in TASTERS for n, tray in enumerate(SCHEDULE.respondents[t - 1].trays, 1)]
PAIRS = list(combinations(NAMES, 2))
CUPS = [(taster, name) for taster in TASTERS for name in NAMES]


def score(taster, name):
    return 1 + (2 * taster + 3 * NAMES.index(name)) % 7


def rank(taster, name):
    return 1 + (taster + NAMES.index(name)) % 3


def ranked(taster):
    return sorted(NAMES, key=lambda name: rank(taster, name))


SOUND = {
    "ratings in grams": (RATED, [["judge", *WEIGHED, "rating"], *([t, *GRAMS[n], score(t, n)] for t, n in CUPS)]),
    "ratings in shares": (RATED, [["judge", *INGREDIENTS, "liking"], *([t, *SHARES[n], score(t, n)] for t, n in CUPS)]),
    "ratings by name": (RATED, [["respondent", "product", "rating"], *([t, n, score(t, n)] for t, n in CUPS)]),
    "a column for each product": (RATED, [["judge", *NAMES], *([t, *(score(t, n) for n in NAMES)] for t in TASTERS)]),
    "a column for each taster": (
        RATED,
        [["product", *(f"Taster {t}" for t in TASTERS)], *([n, *(score(t, n) for t in TASTERS)] for n in NAMES)],
    ),
    "serving order": (
        RATED,
        [
            ["judge", "Sample 1", "Liking 1", "Sample 2", "Liking 2", "Sample 3", "Liking 3"],
            *([t, *(cell for n in ranked(t) for cell in (n, score(t, n)))] for t in TASTERS),
        ],
    ),
    "a sheet of recipes": (RATED, [["product", *WEIGHED], *([n, *GRAMS[n]] for n in NAMES)]),
    "choices in grams": (
        PICKED,
        [["respondent", "set", *WEIGHED, "chosen"], *([t, 1, *GRAMS[n], int(rank(t, n) == 1)] for t, n in CUPS)],
    ),
    "ranks by name": (PICKED, [["judge", "set", "product", "rank"], *([t, 1, n, rank(t, n)] for t, n in CUPS)]),
    "ranks by product": (PICKED, [["judge", *NAMES], *([t, *(rank(t, n) for n in NAMES)] for t in TASTERS)]),
    "best and worst": (
        PICKED,
        [
            ["judge", "Sample A", "Sample B", "Sample C", "best", "worst"],
            *([t, *NAMES, *("ABC"[NAMES.index(n)] for n in ranked(t)[::2])] for t in TASTERS),
        ],
    ),
    "places": (PICKED, [["judge", "first", "second", "third"], *([t, *ranked(t)] for t in TASTERS)]),
    "winner and loser": (PICKED, [["winner", "loser", "count"], *([*pair, 2 + n] for n, pair in enumerate(PAIRS))]),
    "a matrix": (
        PICKED,
        [["product", *NAMES], *([n, *(0 if n == m else score(i, m) for m in NAMES)] for i, n in enumerate(NAMES))],
    ),
    "answers by set": (ANSWERED, [["judge", "order", "answer"], *([t, n, codes[t % 2]] for t, n, codes in TRAYS)]),
    "answers by cup": (
        ANSWERED,
        [
            ["judge", "set", "code", "chosen"],
            *([t, n, code, int(code == codes[t % 2])] for t, n, codes in TRAYS for code in codes),
        ],
    ),
    "answers by taster": (
        ANSWERED,
        [["judge", "Set 1", "Set 2"], *([t, *(codes[0] for who, _, codes in TRAYS if who == t)] for t in TASTERS)],
    ),
    "a design": (
        design_table(STUDY.spec),
        [["set", *WEIGHED], *([number, *GRAMS[n]] for number, pair in enumerate(PAIRS, 1) for n in pair)],
    ),
}
TRIALS = 40
WORDS = ["zorb", "crumb", "thawed", "per tray", "Krume", "dry basis"]
GRAMS_IN = {"kg": 1000, "mg": 0.001, "oz": 28.349523125, "scoops": 7, "ml": 1.2, "% of starter": 3}


def beside(name, words, chance):
    return chance.choice([f"{name} ({words})", f"{name} {words}", f"{words} {name}", f"{name}_{words}"])


def words_in_a_heading(rows, chance):
    """Where the column holds weights or scores, the words change what those mean."""
    place = chance.randrange(len(rows[0]))
    if rows[0][place] in (*WEIGHED, "rating", "liking"):
        for row in rows[1:]:
            row[place] *= 3
    rows[0][place] = beside(rows[0][place], chance.choice(WORDS), chance)


def words_in_a_cell(rows, chance):
    """A taster's label only has to differ from the others, so it is left alone."""
    places = [place for place, heading in enumerate(rows[0]) if not heading.startswith(("judge", "respondent"))]
    row, place = chance.choice(rows[1:]), chance.choice(places)
    row[place] = beside(row[place], chance.choice(WORDS), chance)


def another_unit(rows, chance):
    if not (places := [place for place, heading in enumerate(rows[0]) if heading in WEIGHED]):
        return
    place, (unit, size), in_cells = chance.choice(places), chance.choice(list(GRAMS_IN.items())), chance.random() < 0.3
    name = rows[0][place].removesuffix(" (g)")
    rows[0][place] = name if in_cells else beside(name, unit, chance)
    for row in rows[1:]:
        row[place] = f"{row[place] / size:.12f}{f' {unit}' * in_cells}"


def a_blank_amount(rows, chance):
    if places := [place for place, heading in enumerate(rows[0]) if heading.startswith(tuple(INGREDIENTS))]:
        chance.choice(rows[1:])[chance.choice(places)] = chance.choice(["", "NA"])


def an_extra_column(rows, chance):
    heading = chance.choice([*WORDS, "Age", "pH", "Texture", "Colour liking", "Notes", "Cost (EUR)", "Total (g)"])
    cells = chance.choice([range(1, 10), [0, 1], [12.5, 40.25, 7], ["red", "blue", ""], ["like", "no"], [""]])
    place = chance.randint(0, len(rows[0]))
    rows[0].insert(place, heading)
    for row in rows[1:]:
        row.insert(place, chance.choice(cells))


CHANGES = [another_unit, words_in_a_heading, words_in_a_cell, a_blank_amount, an_extra_column, an_extra_column]


def reading(shape, rows):
    """The value, with recipes rounded, and tasters by their order, since a taster's heading is their name."""
    content = text(rows)
    if shape == "a sheet of recipes":
        content = workbook(Scores=SOUND["ratings by name"][1], Made=[[*row] for row in rows])
    if SOUND[shape][0] is ANSWERED:
        return ANSWERED.parse(content).model_dump()
    value = SOUND[shape][0].parse(content).model_dump(include={"products", "ratings", "respondents", "choices", "sets"})
    tasters = value.get("respondents") or ()
    value["respondents"] = [tasters.index(each) for each in tasters]
    recipes = [each.values() if isinstance(each, dict) else each for each in value["products"]]
    return value | {"products": [[round(share, 7) for share in each] for each in recipes]}


@pytest.mark.parametrize("shape", SOUND)
def test_the_same_or_a_question(shape):
    sound = SOUND[shape][1]
    expected, same = reading(shape, sound), 0
    for seed in range(TRIALS):
        chance, rows = random.Random(f"{shape} {seed}"), [list(row) for row in sound]
        for place in sorted(chance.sample(range(len(CHANGES)), chance.randint(1, 2))):
            CHANGES[place](rows, chance)
        try:
            found = reading(shape, rows)
        except InputError:
            continue
        assert found == expected, text(rows)
        same += rows != sound
    assert same >= TRIALS / 20, "A reader that always stopped would pass too."
