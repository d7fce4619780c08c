"""A design's cookings, and the batches that follow from them."""

import pytest

from mixchoice.errors import InputError
from mixchoice.inference.record.record import Record
from mixchoice.study.design import Design
from mixchoice.study.schedule import Schedule
from mixchoice.study.study import Study
from tests.studies import make_study

PRODUCTS = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
SETS = [[0, 1], [1, 3], [1, 2], [2, 3]]


def two_days(**keys):
    """P1 is cooked on the first day, P3 on the second, and P2 on both. Sample 3 is a benchmark."""
    spec = make_study(process_variables=[], benchmarks=[{"name": "Brand"}], respondents=2, sets_each=2).spec
    made = {"name": "D", "origin": "imported", "version": "1", "spec": spec, "products": PRODUCTS, "sets": SETS}
    return Design.from_dict(made | {"cookings": [0, 0, 1, 1]} | keys)


def answered():
    def sheet(day):
        numbers = (2 * day, 2 * day + 1)
        trays = [{"set": each, "products": SETS[each], "codes": ["312", "745"], "answer": "312"} for each in numbers]
        return {"trays": trays, "cooking": day, "day": day}

    return Schedule.from_dict({"respondents": [sheet(0), sheet(1)]})


def test_a_product_has_a_batch_for_each_cooking_that_serves_it():
    expected = [(0, 0, 0, 1), (1, 0, 0, 1), (1, 1, 1, 2), (2, 1, 1, 1), (3, 0, 0, 1), (3, 1, 1, 2)]
    assert two_days().batches() == two_days().batches(answered()) == expected
    assert {each.day for each in two_days(days=[0, 0]).batches()} == {0}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"cookings": [0, 1]}, "every set"),
        ({"cookings": [0, 0, 2, 2]}, "no gaps"),
        ({"days": [0]}, "needs a day"),
        ({"days": [1, 0]}, "needs a day"),
        ({"respondents": [0, 1, 0, 1]}, "more than one cooking"),
    ],
)
def test_cookings_that_cannot_be_served_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        two_days(**keys)


def recorded(**keys):
    design = two_days(schedules=[answered()], **keys)
    return Record.of(Study.described(design.spec, designs=[design]))


def test_each_batch_is_an_alternative_of_its_own_and_a_benchmark_is_one():
    record = recorded()
    assert record.tally.products.tolist() == [PRODUCTS[each] for each in (0, 1, 1, 2)]
    assert record.tally.sets.tolist() == [[0, 1], [1, 4], [2, 3], [3, 4]]
    assert [cup.day for cup in record.cups] == [0] * 4 + [1] * 4


def test_a_mishap_belongs_to_its_batch():
    misweighed = {"product": 1, "cooking": 1, "recipe": [0.1, 0.9, 0]}
    stale = {"product": 3, "cooking": 0, "left_out": True}
    record = recorded(as_made=[misweighed, stale])
    assert record.tally.products[1:3].tolist() == [[0, 1, 0], [0.1, 0.9, 0]]
    assert record.tally.sets.tolist() == [[0, 1], [2, 3], [3, 4]]
