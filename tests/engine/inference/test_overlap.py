"""A table that has grown since it was imported brings only what is new."""

import numpy as np
import pytest

from mixchoice.errors import InputError
from mixchoice.inference.record.overlap import with_import
from mixchoice.study.observations import Imported
from tests.panels import as_choices, pick, random_products
from tests.studies import make_study

STUDY = make_study(r=1)


def choices(rows):
    rng = np.random.default_rng(0)
    sets, chosen = random_products((40, 2), rng), pick(np.zeros((40, 2)), rng)
    return Imported(name="Export", choices=as_choices(STUDY.spec, sets[rows], chosen[rows]))


def ratings(rows):
    products = random_products((40,), np.random.default_rng(0))[rows]
    keys = {"products": list(map(STUDY.spec.recipe, products)), "ratings": (np.arange(40) % 9 + 1)[rows].tolist()}
    return Imported.from_dict({"name": "Export", "ratings": keys})


def answers_of(table):
    if table.ratings is not None:
        return list(zip(table.ratings.products, table.ratings.ratings, strict=True))
    products = table.choices.products
    return [([products[index] for index in each.products], each.chosen) for each in table.choices.choices]


@pytest.mark.parametrize("table", [choices, ratings])
def test_only_the_new_answers_are_imported(table):
    notes = []
    study = with_import(with_import(STUDY, table(slice(30))), table(slice(40)), notes.append)
    assert answers_of(study.imported[1]) == answers_of(table(slice(30, 40)))
    assert notes[0].endswith("Only the other 10 were imported.")
    with pytest.raises(InputError, match="count twice"):
        with_import(study, table(slice(40)))
