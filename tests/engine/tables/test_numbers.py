import pytest
from hypothesis import given
from hypothesis import strategies as st

from mixchoice.errors import InputError
from mixchoice.tables.reading.numbers import parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[
            (text, 1.5)
            for text in ("1.5", "1,5", " +1,50 ", "15e-1", "1,5E+00", "3/2", "1 1/2", "1½", "１．５", "'1.5", '="1.5"')
        ],
        *[(text, 1234.5) for text in ("1,234.5", "1.234,5", "1 234,5", "1\u202f234.5", "1’234.5")],
        *[(text, -4) for text in ("-4", "−4", "(4)", "4-")],
        *[(text, -11.5) for text in ("-€11,5", "$-11.5", "-11,50 €", "−£ 11.5")],
        ("0,125", 0.125),
        (",5", 0.5),
        ("1.234", 1.234),
        ("1.234.567", 1234567),
    ],
)
def test_spellings(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "abc", "nan", "inf", "1e999", "1_000", "1,2,3", "1.2.3", "1 5", "10²", "½½", "1/0", "5 %", "9" * 5000]
)
def test_refusals(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_thousands_or_decimals_need_the_decimal_mark():
    assert [parse_number("1,234", mark) for mark in ".,"] == [1234, 1.234]
    assert [parse_number("1.234", mark) for mark in ".,"] == [1.234, 1234]
    with pytest.raises(InputError, match="1,2340 for decimals, or 1234 for thousands"):
        parse_number("1,234")


def test_a_unit_may_follow():
    assert parse_number("12,5 %", unit="%") == parse_number("12.5°c", unit="°C") == 12.5
    with pytest.raises(InputError):
        parse_number("12.5 $", unit="€")


@given(st.floats(-1e20, 1e20), st.sampled_from(".,"))
def test_any_float_reads_back(value, mark):
    assert parse_number(repr(value).replace(".", mark), mark) == value
