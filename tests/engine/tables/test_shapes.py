"""One set of answers, written in every shape, gives one fit."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from mixchoice.inference.classical.fit import fit_record
from mixchoice.inference.record.record import Record
from mixchoice.study.answers import current_sheets, with_answers, without_answers
from mixchoice.study.observations import Imported
from mixchoice.tables.shapes.answers import answers_table
from mixchoice.tables.shapes.catalogue import known_products
from mixchoice.tables.shapes.choices import choices_table
from tests.kits import scheduled
from tests.spreadsheets import text, workbook
from tests.tasters import Truth


def trays(study):
    for person, each in enumerate(study.design.schedule.respondents, 1):
        for order, tray in enumerate(each.trays, 1):
            yield person, order, tray


def cups(study):
    """Each cup with its mark: a tick, or its rank."""
    for person, order, tray in trays(study):
        for product, code, rank in zip(tray.products, tray.codes, tray.ranks, strict=True):
            yield person, order, product, code, rank or (len(tray.codes) if study.panel.task == "rank" else 0)


def answer_shapes(study):
    long = [[f"R{person:02}", order, tray.answer] for person, order, tray in trays(study)]
    header, mark = ["Panelist", "Set", "Answer"], "Rank" if study.panel.task == "rank" else "Preference"
    yield text([header, *long])
    yield workbook(Morning=[header, *long[:9]], Afternoon=[header, *long[9:]])
    yield text(
        [
            ["Timestamp", "respondent", *(f"Set {order}: which do you prefer?" for order in (1, 2, 3))],
            *(
                ["2026/01/05 10:00", index // 3 + 1, *(row[2] for row in long[index : index + 3])]
                for index in range(0, len(long), 3)
            ),
        ]
    )
    rows = [[person, order, code, value] for person, order, _, code, value in cups(study)]
    yield text([["Panelist_Name", "Sample_Set_Number", "Blinding_Code", f"Q1__{mark}"], *rows])
    yield text([["ID", "Name", "Sheet number", "Set", "Code", mark], *([25 - row[0], "", *row] for row in rows)])


def choice_shapes(study):
    products, mark = study.design.products, "rank" if study.panel.task == "rank" else "chosen"
    rows = [[person, order, *products[product], value] for person, order, product, _, value in cups(study)]
    yield text([["Subject", "set", "A", "B", "C", mark], *rows])
    grams = [[*row[:2], *(round(250 * each, 6) for each in row[2:5]), row[5]] for row in rows]
    yield workbook(Data=[["", "", "Recipe", "", "", ""], ["Judge", "set", "A (g)", "B (g)", "C (g)", mark], *grams])
    named = [["respondent", "set", "product", mark]]
    named += [[person, order, f"P{product + 1}", value] for person, order, product, _, value in cups(study)]
    yield text(named)
    recipes = [["product", "A", "B", "C"], *([f"P{index}", *row] for index, row in enumerate(products, 1))]
    yield workbook(Recipes=recipes, Results=named)
    yield from shapes_with_a_row_for_each_set(study)


def shapes_with_a_row_for_each_set(study):
    places, ranked = range(1, study.panel.alternatives + 1), study.panel.task == "rank"
    header = [f"rank_{place}" for place in places] if ranked else ["choice"]
    recipes, names, by_product, in_order = [], [], [], []
    for person, order, tray in trays(study):
        answer = tray.ranks if ranked else [tray.ranks.index(1) + 1]
        recipes.append([person, order, *(x for each in tray.products for x in study.design.products[each]), *answer])
        names.append([person, *(f"P{each + 1}" for each in tray.products), *answer])
        ranks = dict(zip(tray.products, tray.ranks, strict=True))
        absent = ["", "NA", "-", *(["0"] if ranked else [])][person % (3 + ranked)]
        by_product.append([person, *(ranks.get(each, absent) for each in range(len(study.design.products)))])
        in_order.append([person, *(f"P{each + 1}" for each in sorted(ranks, key=lambda each: ranks[each] or 9))])
    yield text([["ID", "task", *(f"{name}.{place}" for place in places for name in "ABC"), *header], *recipes])
    yield text([["judge", *(f"Sample {'ABCD'[place - 1]}" for place in places), *header], *names])
    yield text([["judge", *study.design.labels], *by_product])
    if ranked:
        yield text([["judge", *["First choice", "2nd choice", "Third", "4th"][: len(places)]], *in_order])
    elif len(places) == 2:
        yield text([["judge", "Winner", "Loser"], *in_order])


@settings(max_examples=6, phases=[Phase.generate])
@given(st.integers(0, 1000), st.sampled_from([("pick", 2), ("pick", 3), ("rank", 3), ("rank", 4)]))
def test_every_shape_gives_the_same_fit(seed, task):
    blank = scheduled(panel={"respondents": 24, "sets_each": 3, "task": task[0], "alternatives": task[1]})
    study = Truth(blank.spec, "varied", seed).answer(blank)
    expected, sheets = fit_record(Record.of(study)).log_likelihood, current_sheets(study)
    for content in answer_shapes(study):
        schedule = answers_table(without_answers(study.design.schedule), sheets.parser(study)).parse(content)
        assert fit_record(Record.of(with_answers(blank, sheets, schedule))).log_likelihood == pytest.approx(expected)
    for content in choice_shapes(study):
        record = Record.of_table(
            study.spec, Imported(name="Table", choices=choices_table(study.spec, known_products(study)).parse(content))
        )
        assert (fit_record(record).log_likelihood, record.tally.known) == (pytest.approx(expected), 24)
