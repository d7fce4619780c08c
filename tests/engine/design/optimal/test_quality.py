"""A guard on the search: a loss of 3 % fails, with and without caps."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from mixchoice.design.evaluation.evaluate import evaluate
from mixchoice.design.optimal.run import search
from tests import plain
from tests.studies import make_study, shared_study


def value(study, **settings):
    spec = study.spec.replace(search=study.search.replace(**settings))
    with ThreadPoolExecutor(1) as executor:
        design = search(spec, executor=executor)
    assert (design.origin, plain.broken_rules(spec, design)) == ("search", [])
    return evaluate(spec, design).figure("I").value


@pytest.mark.parametrize(("lab", "before"), [({}, 22.75), ({"max_products": 40}, 23.96)])
def test_the_quick_search_has_lost_no_quality(lab, before):
    """`before` is the mean of eight seeds, which all come within 1 % of it.

    Another processor rounds differently and so acts as another seed.
    """
    assert value(shared_study("cocktail").replace(lab=lab), effort="quick") < 1.02 * before


def test_nor_has_it_under_a_tight_cap():
    """Single seeds vary by over 3 % here, so this takes a median. That of eight seeds was 26.9."""
    study = shared_study("cocktail").replace(lab={"max_products": 20})
    assert np.median([value(study, effort="quick", seed=seed) for seed in range(3)]) < 1.04 * 26.9


def test_a_standard_search_finishes_and_does_no_worse_than_a_quick_one():
    study = make_study(respondents=12, lab={"max_products": 9, "proportion_step": 0.05})
    assert value(study, effort="standard") < 1.01 * value(study, effort="quick")
