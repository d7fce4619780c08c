"""Every kind of table, in every form that people save it in, gives what its clean file gives."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mixchoice.errors import InputError
from mixchoice.model.terms import Terms
from mixchoice.study.schedule import Schedule
from mixchoice.tables.reading.reader import pasted_cells
from mixchoice.tables.shapes.answers import answers_table
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.shapes.coefficients import draws_table, prior_table
from mixchoice.tables.shapes.design import design_table
from mixchoice.tables.shapes.ratings import ratings_table
from tests.spreadsheets import FORMS, PICKS, text, workbook
from tests.studies import make_study

SPEC = make_study(
    ingredients=[{"name": "Crème fraîche"}, {"name": "Salt, fine"}],
    process_variables=[{"name": "Speed", "unit": "rpm", "low": -5, "high": 2500}],
).spec
NAMES, LABELS = Terms(SPEC).names, Terms(SPEC).labels
PRODUCTS = [[0.125, 0.875, 1250.5], [1, 0, -5], [0.5, 0.5, 1.125], [0, 1, 2500]]
PLACES = [[1, 1], [1, 2], [2, 1], [2, 2]]
SCHEDULE = Schedule.from_dict(
    {"respondents": [{"trays": [{"set": 0, "products": [0, 1], "codes": ["047", "512"]}] * 2}] * 2}
)
DRAWS = [[1.125, -2.5, 0, 1500, 0.001], [1, 2, 3, 4, 5], [-1e-05, 0, 0, 0, 0]]
RATINGS = [1.125, 3, -2, 7.5]

# For each kind: its reader, its rows, what to look at in the value, and what that must be.
TABLES = {
    "design": (
        design_table(SPEC),
        [["set", "alternative", *SPEC.columns], *(a + b for a, b in zip(PLACES, PRODUCTS, strict=True))],
        lambda design: design.points.tolist(),
        [PRODUCTS[:2], PRODUCTS[2:]],
    ),
    "choices": (
        choices_table(SPEC),
        [
            ["respondent", "set", "alternative", *SPEC.columns, "chosen"],
            *(["Zoë", *a, *b, c] for a, b, c in zip(PLACES, PRODUCTS, [0, 1200, 0.5, 0.5], strict=True)),
        ],
        lambda table: [
            (each.respondent, SPEC.rows([table.products[index] for index in each.products]).tolist(), each.chosen)
            for each in table.choices
        ],
        [("Zoë", PRODUCTS[:2], (0, 1200)), ("Zoë", PRODUCTS[2:], (0.5, 0.5))],
    ),
    "answers": (
        answers_table(SCHEDULE, PICKS),
        [["respondent", "order", "answer"], [1, 1, 47], [1, 2, "None"], [2, 1, None], [2, 2, 512.0]],
        lambda schedule: [tray.answer for each in schedule.respondents for tray in each.trays],
        ["047", "none", None, "512"],
    ),
    "ratings": (
        ratings_table(SPEC),
        [[*SPEC.columns, "rating"], *([*a, b] for a, b in zip(PRODUCTS, RATINGS, strict=True))],
        lambda table: (SPEC.rows(table.products).tolist(), list(table.ratings)),
        (PRODUCTS, RATINGS),
    ),
    "draws": (draws_table(SPEC), [NAMES, *DRAWS], np.ndarray.tolist, DRAWS),
    "prior": (
        prior_table(SPEC),
        [["term", "mean", "sd"], *zip(LABELS, DRAWS[0], DRAWS[1], strict=True)],
        lambda prior: (prior.terms, list(prior.mean), list(prior.sd)),
        (NAMES, DRAWS[0], DRAWS[1]),
    ),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", TABLES)
def test_each_form_gives_the_right_value(name, form):
    kind, rows, look, expected = TABLES[name]
    assert look(kind.parse(FORMS[form](rows))) == expected


def result_or_message(kind, content):
    try:
        return kind.summarise(kind.parse(content))
    except InputError as error:
        return str(error)


CELLS = st.one_of(
    st.text(max_size=8),
    st.text("0123456789.,-e%/ ()'\"", max_size=8),
    st.floats().map(repr),
    st.sampled_from(["", "NA", "none", "set", "x1", "1e30", "-1e30", "0", "1", "100", "Total", "²", "٣", "# a"]),
)


@pytest.mark.parametrize("name", TABLES)
@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 6), CELLS), max_size=4), st.sampled_from(",;\t"))
def test_any_cells_give_a_result_or_a_message(name, edits, delimiter):
    kind, rows, *_ = TABLES[name]
    rows = [list(row) for row in rows]
    for row, column, cell in edits:
        cells = rows[row % len(rows)]
        cells[column % len(cells)] = cell
    assert result_or_message(kind, text(rows, delimiter))


FILES = [FORMS[form](TABLES["choices"][1]) for form in ("bom", "unicode text", "ansi")]


@settings(max_examples=120)
@given(
    st.sampled_from([b"", *FILES, workbook(A=TABLES["choices"][1])]),
    st.floats(0, 1),
    st.integers(0, 5000),
    st.binary(max_size=30),
)
def test_any_damage_gives_a_result_or_a_message(content, place, lost, added):
    cut = int(place * len(content))
    assert result_or_message(TABLES["choices"][0], content[:cut] + added + content[cut + lost :])


@given(st.text('a1,"\t\n\r\0 ', max_size=20))
def test_any_paste_is_a_rectangle(pasted):
    assert len(set(map(len, pasted_cells(pasted)))) <= 1
