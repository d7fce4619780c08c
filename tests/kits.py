"""Studies with a random design, for the tests and the benchmark of the tasting kit."""

from itertools import combinations

import numpy as np

from mixchoice.study.design import Design
from mixchoice.study.lab import share_evenly
from mixchoice.tasting.schedule import with_schedule
from tests.studies import make_study

AWKWARD_NAMES = [
    "Crème fraîche épaisse",
    "<b>Sugar</b> & R&D",
    "Γιαούρτι στραγγιστό",
    "Сгущённое молоко",
    "=cost",
    "+ honey",
    "Cold-pressed extra virgin olive oil from the early harvest, filtered twice and kept in the dark",
    "Donaudampfschifffahrtsgesellschaftskapitänsfrühstücksmarmelade",
    'Salt, "fine"',
    "-minus",
    "'=quoted",
    "@home",
]


def designed(study, products=12, distinct=20, sets=None, seed=0):
    """The study with a design of that many products in whole percentages. Products come in pairs with one mixture."""
    rng = np.random.default_rng(seed)
    q, variables = len(study.ingredients), study.process_variables
    mixtures = rng.multinomial(100, rng.dirichlet([2] * q, products)) / 100
    if variables:
        mixtures = mixtures[np.arange(products) // 2]
    settings = [rng.uniform(each.low, each.high, products).round(1) for each in variables]
    rows = np.unique(np.column_stack([mixtures, *settings]), axis=0)
    picks = [np.sort(rng.choice(len(rows), study.panel.alternatives, replace=False)) for _ in range(4 * distinct)]
    kinds = rng.permutation(np.unique(picks, axis=0))[:distinct]
    chosen = kinds[np.arange(sets or study.panel.total_sets) % len(kinds)]
    return study.with_design(Design.from_points(study.spec, rows[chosen], "Random design", "imported"))


def scheduled(products=12, distinct=20, **keys):
    return with_schedule(designed(make_study(**keys), products, distinct))


def by_day(days, named=False, **keys):
    """A scheduled study whose days each cook six products, of which two were also cooked the day before.

    If `named`, the design says who gets each set.
    """
    study = make_study(**{"lab": {"days": days, "products_per_day": 6}} | keys)
    rng, panel = np.random.default_rng(0), study.panel
    mixtures = rng.multinomial(100, rng.dirichlet([2] * len(study.ingredients), 4 * days + 2)) / 100
    settings = [rng.uniform(each.low, each.high, len(mixtures)).round(1) for each in study.process_variables]
    kinds = rng.permutation(list(combinations(range(6), panel.alternatives)))
    cookings = np.repeat(np.arange(days), np.array(share_evenly(panel.respondents, days)) * panel.sets_each)
    sets = kinds[np.arange(len(cookings)) % len(kinds)] + 4 * cookings[:, None]
    respondents = np.arange(len(sets)) // panel.sets_each if named else None
    points = np.column_stack([mixtures, *settings])[sets]
    design = Design.from_points(study.spec, points, "By day", "imported", None, respondents, cookings)
    return with_schedule(study.with_design(design))


def awkward_study(respondents=4, alternatives=3, **keys):
    """Twelve ingredients whose names are hard on paper and on spreadsheets, and twelve sets each."""
    return scheduled(
        products=40,
        distinct=48,
        title="Étude <i>№ 7</i>: йогурт & μέλι",
        ingredients=[{"name": name} for name in AWKWARD_NAMES],
        process_variables=[{"name": "Température <b>", "unit": "°C", "low": 4, "high": 12}],
        model={"mixture": "linear", "process": "additive"},
        respondents=respondents,
        sets_each=12,
        alternatives=alternatives,
        **keys,
    )
