"""Studies that ask more than the choice, and sheets that are filled in at random."""

from itertools import product

import numpy as np

from mixchoice.study.answers import current_sheets, with_answers
from mixchoice.study.observations import Imported
from mixchoice.tables.shapes.ratings import ratings_table
from tests.kits import by_day
from tests.studies import make_study

ATTRIBUTES = [{"name": "Saltiness"}, {"name": "Juiciness", "low": "too dry", "high": "too wet"}]
LONG_ATTRIBUTES = [
    {
        "name": f"Intensity of the {name} flavour that lingers after swallowing",
        "low": f"too weak in {name} for a premium product",
        "high": f"too overwhelmingly strong in {name}",
    }
    for name in ("smoky", "roasted garlic", "<b>pepper</b>", "caramelised onion", "=citrus", "crème fraîche")
]
AGE = {"name": "Age", "options": ["young", "old"]}
COMMENTS = ["", "", "too salty, really", "=not bad", 'a "hint" of lime; 2 stars', "très bon"]


def asking_study(days=1, respondents=8, kit=None, **panel):
    """A scheduled study that asks everything, unless told otherwise."""
    usual = {"respondents": respondents, "sets_each": 3, "alternatives": 2, "attributes": ATTRIBUTES}
    kit = {"sheets": {"comment_line": True}} if kit is None else kit
    return by_day(days, panel=usual | {"liking": True, "facts": [AGE]} | panel, kit=kit)


def filled_in(study, days=None):
    """The study with a reply wherever the sheets of those days have a place for one."""
    rng, schedule, panel = np.random.default_rng(0), study.design.schedule, study.panel

    def tray_of(tray):
        keys, cups = {"answer": tray.codes[rng.integers(len(tray.codes))]}, range(len(tray.codes))
        if panel.liking:
            keys["likings"] = rng.integers(1, 10, len(cups)).tolist()
        if panel.attributes:
            points = {each.name: int(rng.integers(1, 6)) for each in panel.attributes}
            keys["attributes"] = {name: [point * (cup == tray.asked) for cup in cups] for name, point in points.items()}
        if study.kit.sheets.comment_line and (text := COMMENTS[rng.integers(len(COMMENTS))]):
            keys["comments"] = [text if tray.asked in (cup, None) else "" for cup in cups]
        return tray.replace(**keys)

    def sheet_of(sheet):
        facts = {each.name: each.options[rng.integers(2)] for each in panel.facts if not sheet.skips_facts}
        return sheet.replace(trays=list(map(tray_of, sheet.trays)), facts=facts or None)

    sheets = [sheet_of(each) if days is None or each.day in days else each for each in schedule.respondents]
    return with_answers(study, current_sheets(study), schedule.replace(respondents=sheets))


def rated_buns():
    """Ratings in which oil makes juicy, rye makes sour, every oven is too hot, and nothing moves the saltiness."""
    study = make_study(
        ingredients=[{"name": "Dough"}, {"name": "Oil", "lower": 0.02, "upper": 0.2}],
        process_variables=[
            {"name": "Flour", "categories": ["white", "rye"]},
            {"name": "Heat", "low": 180, "high": 220},
        ],
        reference={"name": "Today's bun", "recipe": {"Dough": 0.96, "Oil": 0.04, "Flour": "rye", "Heat": 200}},
    )
    study = study.replace(panel=study.panel.replace(attributes=[*ATTRIBUTES, {"name": "Sourness"}, {"name": "Colour"}]))
    rng, lines = (
        np.random.default_rng(0),
        ["respondent,Dough,Oil,Flour,Heat,rating,Saltiness,Juiciness,Sourness,Colour,comment"],
    )
    for taster, oil, flour, heat in product(range(20), (0.02, 0.11, 0.2), ("white", "rye"), (180, 200, 220)):
        felt = np.array([0, 12 * (oil - 0.11), flour == "rye", (heat - 150) / 45]) + rng.normal(0, 0.6, 4)
        rating = round(8 - np.abs(felt[1:]).sum() + rng.normal())
        comment = "<b>dry</b> as dust" if felt[1] < -2 else ""
        cells = [
            taster,
            round(1 - oil, 2),
            oil,
            flour,
            heat,
            rating,
            *np.rint(3 + felt).clip(1, 5).astype(int),
            comment,
        ]
        lines.append(",".join(map(str, cells)))
    return study.replace(imported=[Imported(name="Buns", ratings=ratings_table(study.spec).parse("\n".join(lines)))])
