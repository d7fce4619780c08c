"""A study that cannot be meant is refused, with the cause, the cure and the key to put right."""

import json

import pytest

from mixchoice.errors import InputError
from mixchoice.study.file import load_study
from mixchoice.study.study import Study
from tests.studies import DATA, make_study

THIRDS = {"A": 0.3, "B": 0.3, "C": 0.4}
PAIR = [THIRDS, {"A": 1, "B": 0, "C": 0}]
SHAPE = {"name": "Shape", "categories": ["Tin", "Free"]}
AGE = {"name": "Age", "options": ["young", "old"]}


def first(**keys):
    return {"ingredients": [{"name": "A", **keys}, {"name": "B"}, {"name": "C"}]}


def oven(**keys):
    return {"process_variables": [{"name": "Oven", "low": 180, "high": 220} | keys]}


def shape(**keys):
    return {"process_variables": [SHAPE | keys]}


def panel(**keys):
    return {"panel": {"respondents": 10, "sets_each": 3, "alternatives": 2} | keys}


def limit(name, **keys):
    return {"brief": [{"name": name, **keys}]}


def today(**changes):
    return {"reference": {"name": "Today", "recipe": THIRDS | changes}}


def prior(**keys):
    return {"prior": {"terms": ["x1", "x2"], "mean": [0, 0], **keys}}


def groups(*names, share=0.5):
    return {"tastes": {"groups": [{"name": name, "share": share} for name in names]}}


def choice(**keys):
    return {"earlier": {"products": PAIR, "choices": [{"products": [0, 1]} | keys]}}


REFUSED = {
    "is above its upper bound": first(lower=0.5, upper=0.4),
    "The step of A cannot be 500 %": first(step=5),
    "The price of A is negative": first(cost=-1),
    "has the name of an ingredient": first(contents={"b": 1}),
    "states a content twice": first(contents={"Fat": 1, "fat": 2}),
    "state 21 contents": first(contents={f"Vitamin {number}": 1 for number in range(21)}),
    "A rule has no ingredient": {"constraints": [{"weights": {"A": 0}, "upper": 1}]},
    "The rule on A has no bound": {"constraints": [{"weights": {"A": 1}}]},
    "The rule on A has its lower bound above": {"constraints": [{"weights": {"A": 1}, "lower": 0.6, "upper": 0.5}]},
    "Rule 1 uses the cost, but no ingredient has a price": {"constraints": [{"weights": {"cost": 1}, "upper": 2}]},
    "A choice has no ingredient": {"choose": [{"among": []}]},
    "Oven runs from 180 to 180": oven(high=180),
    "both a step and a list of levels": oven(step=10, levels=[180, 200]),
    "The step of Oven, 50, does not fit": oven(step=50),
    "fewer than two different levels": oven(levels=[200, 200]),
    "The level 250 of Oven lies outside": oven(levels=[200, 250]),
    "allowed no settings": oven(max_levels=0),
    'both categories and "step"': shape(step=1),
    "Shape has 1 category": shape(categories=["Tin"]),
    'the category "tin" twice': shape(categories=["Tin", "tin"]),
    "only 1 of its 2 categories": shape(max_levels=1),
    "lists none of the 2 kinds": shape() | {"forbidden": [{"Shape": []}]},
    'The measurement "a" has the name of': {"measurements": [{"name": "a"}]},
    "both numbers and categories": limit("A", upper=0.5, categories=["x"]),
    "cannot be relative": shape() | limit("Shape", categories=["Tin"], relative=True),
    "The limit on A says nothing": limit("A"),
    "The limit on A has its lower bound above": limit("A", lower=0.6, upper=0.5),
    "limits the cost, but no ingredient has a price": limit("cost", upper=1),
    'limits "Fat", which the study does not have': limit("Fat", upper=1),
    "limits A at 3000 %": limit("A", upper=30),
    "Oven is a number": oven() | limit("Oven", categories=["hot"]),
    "Shape is not a number": shape() | limit("Shape", upper=1),
    '"Round" is not a category': shape() | limit("Shape", categories=["Round"]),
    "The brief aims at Age": panel(facts=[AGE]) | limit("Age", categories=["middling"]),
    'against "Today" twice': today() | {"goal": {"against": ["Today", "Today"]}},
    "has D, which the study does not": today(D=0),
    "has text for A": today(A="some"),
    "a negative amount": today(A=-0.1, B=0.7),
    "adds up to 110 %": today(A=0.4),
    "would taste 500,000 sets": panel(respondents=5000, sets_each=100),
    "Age needs from 2": panel(facts=[AGE | {"options": ["young"]}]),
    "the same option twice": panel(facts=[AGE | {"options": ["old", "Old"]}]),
    "Two facts have the same name": panel(facts=[AGE, AGE]),
    "no place in a ranking": panel(alternatives=3, task="rank", opt_out=True),
    "either standard deviations": prior(),
    "sd of x2 is negative": prior(sd=[1, -1]),
    "covariance is not square": prior(covariance=[[1, 0], [0]]),
    "gives x2 a negative variance": prior(covariance=[[1, 0], [0, -1]]),
    'either a "spread" or "groups"': {"tastes": {}},
    "a share of 5000 %": groups("Sweet", "Sour", share=50),
    "fall into 1 group": groups("Sweet"),
    "shares add up to 150 %": groups("Sweet", "Sour", "Salty"),
    'Two groups are called "sweet"': groups("Sweet", "sweet"),
    'both "chosen" and "ranks"': choice(chosen=[1, 0], ranks=[1, 2]),
    "for each of its products": choice(chosen=[1, 0, 0]),
    "a product that is not listed": choice(products=[0, 2], chosen=[1, 0]),
    "exactly one rating": {"imported": [{"name": "Pilot", "ratings": {"products": PAIR, "ratings": [5]}}]},
    'either "choices" or "ratings"': {"imported": [{"name": "Pilot"}]},
    "loss in cooking cannot be 2000 %": {"kit": {"portions": {"loss": 20}}},
    "smallest batch cannot be": {"kit": {"portions": {"smallest_batch": -1}}},
    "A scale cannot read to 0 g": {"kit": {"portions": {"scale": 0}}},
    "The logo is damaged": {"kit": {"sheets": {"logo": "not a picture"}}},
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_description_is_refused_at_the_key_that_is_wrong(cause):
    with pytest.raises(InputError) as refusal:
        make_study(**REFUSED[cause])
    assert cause in str(refusal.value)
    assert refusal.value.field[0] == list(REFUSED[cause])[-1]


DAMAGE = {
    "a value for each ingredient": lambda design: design["products"][0].pop(),
    "a number of its own": lambda design: design.update(numbers=[1] * len(design["products"])),
    "the same number of alternatives": lambda design: design["sets"][0].pop(),
    "a product that is not listed": lambda design: design["sets"].append([0, 999]),
    "who gets every set": lambda design: design.update(respondents=[0]),
    "as made does not match": lambda design: design.update(as_made=[{"product": 999, "left_out": True}]),
    "does not match its set": lambda design: design["schedules"][0]["respondents"][0]["trays"][0].update(set=999),
}


@pytest.mark.parametrize("cause", DAMAGE)
def test_a_design_that_was_damaged_by_hand_is_refused(cause):
    keys = json.loads((DATA / "formats" / "format-3.mixchoice").read_bytes())
    DAMAGE[cause](keys["designs"][0])
    with pytest.raises(InputError, match=cause) as refusal:
        Study.from_dict(keys)
    assert refusal.value.field[:2] == ("designs", 0)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "The file is empty"),
        ("set,alternative\n1,1\n", "not a MixChoice study"),
        ('{"title": "Soup"}', 'no "format" key'),
        ('{"format": 3, "title": "Soup", "title": "Stew"}', '"title" is given twice'),
    ],
)
def test_a_file_that_is_no_study_is_named(text, cause, tmp_path):
    (path := tmp_path / "soup.mixchoice").write_text(text)
    with pytest.raises(InputError, match=f"^soup.mixchoice: .*{cause}"):
        load_study(path)
