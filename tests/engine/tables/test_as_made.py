"""Recording products as they were made. In `round1`, P7 is 70, 0 and 30 % of A, B and C, at 60 s."""

from pathlib import Path

import pandas as pd
import pytest

import mixchoice
from mixchoice.errors import InputError
from mixchoice.study.answers import with_as_made
from mixchoice.study.design import AsMade

CASES = Path(__file__).parents[2] / "data" / "cases" / "life"
pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def study():
    return mixchoice.load_study(CASES / "round1.mixchoice")


def record(study, cells, product="P7"):
    return mixchoice.record_as_made(study, pd.DataFrame([{"product": product, **cells}]))


def recipe(study):
    (made,) = study.design.as_made
    return made.recipe


@pytest.mark.parametrize(
    ("cells", "shares"),
    [
        ({"A": "72%", "B": 0, "C": 30}, (72 / 102, 0, 30 / 102)),
        ({"A": "72%", "B": 0, "C": 0.3}, (72 / 102, 0, 30 / 102)),
        ({"A": "72%"}, (0.72, 0, 0.28)),
        ({"B": "0.5%"}, (0.6965, 0.005, 0.2985)),
        ({"B (%)": 0.5}, (0.6965, 0.005, 0.2985)),
        ({"A": 360, "B": 0, "C": 140}, (0.72, 0, 0.28)),
        ({"A (kg)": 0.36, "C (g)": 140}, (0.72, 0, 0.28)),
        ({"A": 20, "B": 30, "C": 50}, (0.2, 0.3, 0.5)),
    ],
)
def test_amounts_are_read_in_their_own_units(study, cells, shares):
    assert recipe(record(study, cells))[:3] == pytest.approx(shares)


@pytest.mark.parametrize(
    ("cells", "doubt"),
    [({"A": 63, "B": 0, "C": 30}, "add up to 93 %"), ({"B": 63}, "B comes to 63 %"), ({"T": 300}, "well outside")],
)
def test_a_doubtful_record_is_warned_of(study, cells, doubt):
    with pytest.warns(UserWarning, match=doubt):
        record(study, cells)


@pytest.mark.parametrize("cells", [{"A (g)": 63}, {"A": -5}, {"A (g)": 63, "C": "30%"}])
def test_what_cannot_be_meant_is_refused(study, cells):
    with pytest.raises(InputError, match="Row 2"):
        record(study, cells)


def test_a_unit_of_another_kind_is_asked_about_at_its_heading(study):
    with pytest.raises(InputError, match=r'Row 1, column B \(T\).*"kg".*the study has s'):
        record(study, {"T (kg)": 90})


def test_a_second_record_adds_to_the_first(study):
    study = with_as_made(study, 0, [AsMade(product=6, measured={"pH": 3.5})])
    for cells in ({"left_out": "yes"}, {"A": "72%"}, {"T": 90}):
        study = record(study, cells)
    (made,) = study.design.as_made
    assert (made.left_out, made.measured) == (True, {"pH": 3.5})
    assert made.recipe == pytest.approx((0.72, 0, 0.28, 0, 90))
    assert not record(study, {"left_out": "no"}).design.as_made[0].left_out


def test_the_record_of_one_batch_outlives_that_of_its_product(study):
    batch = AsMade(product=6, cooking=0, left_out=True)
    made = record(with_as_made(study, 0, [batch]), {"T": 90}).design.made(6, 0)
    assert (made.left_out, made.recipe[-1]) == (True, 90)


@pytest.mark.parametrize("cells", [{"T": 2.5}, {"T (min)": 2.5}, {"T": "2.5 min"}, {"T (s)": 150}])
def test_a_setting_is_in_the_unit_that_the_study_has_now(cells):
    study = record(mixchoice.load_study(CASES / "minutes.mixchoice"), cells, "P1")
    variable = study.design.spec.process_variables[1]
    assert variable.converted(recipe(study)[4], "min") == pytest.approx(2.5)
