"""The sauce study, on the kitchen's paper and at the keyboard."""

import re
from collections import Counter

import pytest

from mixchoice.study.answers import current_sheets, with_as_made
from mixchoice.tables.export.design_tables import cup_rows, serving_plan
from mixchoice.tables.shapes.as_made import as_made_table
from mixchoice.tasting.sheet_lines import sheet_lines
from mixchoice.tasting.typist import Typist
from mixchoice_app.documents.preparation_sheets import preparation_sheets
from mixchoice_app.documents.serving_schedule import serving_schedule
from mixchoice_app.documents.tasting_sheets import tasting_sheets
from tests.app.documents.test_paper import printed, texts
from tests.weeks import planned_sauce


@pytest.fixture(scope="module")
def sauce():
    return planned_sauce()


@pytest.mark.parametrize("part", [tasting_sheets, serving_schedule, preparation_sheets])
def test_every_page_names_its_round_and_one_day(sauce, part):
    days = [set(re.findall(r"Round 1 · Day (\d)", page)) for page in texts(printed(part, sauce))]
    assert all(len(each) == 1 for each in days)
    assert set().union(*days) == set("1234")


def test_the_cups_keep_to_the_kitchen_and_agree_with_the_serving_plan(sauce):
    cups = cup_rows(sauce.design, sauce.design.schedule).rows
    batches = sorted({(product, day, batch) for _, day, *_, product, batch in cups})
    assert max(Counter(day for _, day, _ in batches).values()) <= 8
    for product in {each[0] for each in batches}:
        numbers = [batch for own, _, batch in batches if own == product]
        assert numbers == list(range(1, len(numbers) + 1))
    plan = serving_plan(sauce.design, sauce.design.schedule).rows
    assert [cell for row in plan for cell in row[4:]] == [cell for row in cups for cell in row[5:7]]


def test_a_burnt_batch_is_left_out_on_its_own_day_only(sauce):
    cooked = sauce.design.batches()
    sample = Counter(each.sample for each in cooked).most_common(1)[0][0]
    burnt, *others = [each for each in cooked if each.sample == sample]
    table = f"product,day,left_out\n{sauce.design.labels[sample]},{burnt.day + 1},yes"
    design = with_as_made(sauce, 0, as_made_table(sauce.design, sauce.spec).parse(table)).design
    assert [design.made(sample, each.cooking).left_out for each in (burnt, *others)] == [True, *[False] * len(others)]
    assert others


def test_facts_and_scores_are_typed_with_the_ranks_and_a_slip_is_refused(sauce):
    sheets, parser = list(sauce.design.schedule.respondents[:2]), current_sheets(sauce).parser(sauce)

    def lines(index):
        return sheet_lines(sheets[index], parser, sauce.kit.sheets)

    def record(index, line, answer):
        sheets[index] = lines(index)[line].answered(sheets[index], answer)

    typist = Typist(2, lines, record)
    for key in "2" + "213" + "780" + "789" + "123":
        typist.edit(typist.text + key)
    first, second, *_ = sheets[0].trays
    assert (sheets[0].facts, first.ranks, first.likings) == ({"Age group": "35+"}, (2, 1, 3), (7, 8, 0))
    assert (second.answer, second.likings) == (None, None), "scores typed in a ranking's place stop the typing"
