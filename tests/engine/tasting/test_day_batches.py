"""A day's batches and shopping, against sums done by hand."""

import numpy as np

from mixchoice.study.design import Design
from mixchoice.study.kit import Portions
from mixchoice.tasting.day_batches import DayBatches, settings_that_apply
from tests.studies import make_study

SPEC = make_study(
    ingredients=[{"name": "Flour"}, {"name": "Nuts"}, {"name": "Spice"}],
    process_variables=[
        {"name": "Kind of nuts", "categories": ["Almond", "Pecan"]},
        {"name": "Oven", "low": 1, "high": 9},
    ],
    benchmarks=[{"name": "Shop"}],
).spec


def day(*products, shop=0, scale=0.01):
    """Ten cups of 100 g of each product, so that each batch is 1 kg."""
    design = Design(name="Day", origin="imported", version="", spec=SPEC, products=products, sets=[(0, 1)])
    cups = {(sample, 0): 10 for sample in range(len(products))}
    if shop:
        cups[len(products), 0] = shop
    return DayBatches.of(SPEC, design, Portions(size=100, waste=0, scale=scale), cups)


def bought(batches):
    return {name: " ".join(amount.split()) for name, amount in batches.shopping_list()}


def test_the_shopping_list_has_each_kind_and_what_is_bought_ready():
    batches = day((0.8, 0.2, 0, 0, 5), (0.7, 0.3, 0, 1, 5), (0.8, 0.2, 0, 0, 9), shop=4)
    assert bought(batches) == {
        "Flour": "2.3 kg",
        "Nuts: Almond": "400 g",
        "Nuts: Pecan": "300 g",
        "Shop (bought ready)": "400 g",
    }


def test_one_mixture_is_weighed_once_and_one_setting_is_one_load():
    batches = day((0.8, 0.2, 0, 0, 9), (0.7, 0.3, 0, 0, 5), (0.8, 0.2, 0, 0, 5))
    assert [[each.sample for each in mix.batches] for mix in batches.mixes] == [[0, 2], [1]]
    assert [[each.sample for each in load] for load in batches.loads()] == [[1, 2], [0]]


def test_a_premix_is_bought_as_what_it_is_made_from():
    """The 3 g of spice are weighed as 1 in 10, from 10 g in 90 g of flour. That replaces 27 g of the 1,597 g."""
    batches = day((0.799, 0.2, 0.001, 0, 5), (0.798, 0.2, 0.002, 0, 5), scale=0.1)
    assert bought(batches) == {"Flour": "1.66 kg", "Nuts: Almond": "400 g", "Spice": "10 g"}


def test_the_kind_of_an_absent_ingredient_is_not_asked_of_the_cook():
    assert settings_that_apply(SPEC, np.array([1.0, 0, 0, 1, 5]))[3:].tolist() == [False, True]
    assert settings_that_apply(SPEC, np.array([0.9, 0.1, 0, 1, 5])).all()
