"""A guard on the search: a loss of 3 % fails, with and without caps."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from mixchoice.evaluation.evaluate import evaluate
from mixchoice.search.run import search
from tests.studies import shared_study


@pytest.mark.parametrize(("lab", "before"), [({}, 22.75), ({"max_products": 40}, 23.96)])
def test_the_quick_search_has_lost_no_quality(lab, before):
    """`before` is the mean of eight seeds, which all come within 1 % of it.

    Another processor rounds differently and so acts as another seed. Tighter caps would vary by over 3 %.
    """
    study = shared_study("cocktail")
    study = study.replace(lab=lab, search=study.search.replace(effort="quick"))
    with ThreadPoolExecutor(1) as executor:
        assert evaluate(study, search(study.spec, executor=executor)).figure("I").value < 1.02 * before
