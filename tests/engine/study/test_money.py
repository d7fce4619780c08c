"""Costs keep their decimals, and have the study's currency."""

import pytest

from mixchoice.study.money import cost_text, price_text
from tests.studies import make_study


def priced(first, second, currency=""):
    return make_study(ingredients=[{"name": "A", "cost": first}, {"name": "B", "cost": second}], currency=currency)


@pytest.mark.parametrize(
    ("study", "cost", "text"),
    [
        (priced(0.6, 3), 1, "1.00"),
        (priced(40, 60, "€"), 152 / 3, "€50.67"),
        (priced(0.02, 0.04, "CHF"), 0.03, "CHF\u00a00.0300"),
        (priced(2000, 3000, "¥"), 2512.4, "¥2512"),
    ],
)
def test_a_cost_has_fixed_decimals(study, cost, text):
    assert cost_text(study, cost) == text


def test_prices_share_their_decimals():
    assert price_text(priced(0.125, 3, "£"), 3) == "£3.000"
    assert price_text(priced(0.125, 3, "£"), 3, beside=2.5) == "£3.00"
    assert price_text(priced(152 / 3, 3), 152 / 3) == "50.67"
