import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mixchoice.errors import InputError
from mixchoice.study.design import Design
from mixchoice.study.kit import Portions
from mixchoice.tasting.quantities import shares, split
from mixchoice.tasting.weighing import Weighing, batch_sizes, purchase_text
from tests.studies import make_study


def design_of(*products):
    return Design.from_points(make_study(r=1).spec, np.array([products]), "By hand", "imported")


@given(seed=st.integers(0, 999), parts=st.integers(2, 12), decimals=st.integers(0, 4))
def test_parts_add_up_and_are_each_within_one_step(seed, parts, decimals):
    rng = np.random.default_rng(seed)
    proportions = rng.dirichlet([0.3] * parts, 5).round(10)
    totals = rng.uniform(0, 5000, 5).round(decimals)
    amounts = split(proportions, totals, decimals)
    assert amounts.sum(axis=1) == pytest.approx(totals, abs=1e-8)
    assert np.abs(amounts - proportions * totals[:, None]).max() < 10.0**-decimals
    assert not np.signbit(amounts).any()


def test_a_worked_batch():
    portions = Portions(size=40, waste=0.25, loss=0.2, smallest_batch=200)
    sizes = batch_sizes(np.array([100, 2]), portions)
    made = Weighing.of(make_study().spec, np.array([[0.2012, 0.2988, 0.5], [0.6, 0.4, 0]]), sizes, portions.scale)
    assert made.amounts.tolist() == [[1258, 1868, 3120], [120, 80, 0]]
    assert [purchase_text(each, "g") for each in (37222.678, 3120, 80.02)] == ["37.3\xa0kg", "3.12\xa0kg", "80.1\xa0g"]


@given(seed=st.integers(0, 999), scale=st.sampled_from([0.001, 0.01, 0.1, 0.5]))
def test_what_is_weighed_with_any_premix_is_the_recipe(seed, scale):
    rng = np.random.default_rng(seed)
    recipes = np.column_stack([np.zeros(4), rng.uniform(0.1, 0.3, 4), rng.uniform(0.0002, 0.0015, 4)])
    recipes[:, 0] = 1 - recipes.sum(axis=1)
    made = Weighing.of(make_study().spec, recipes, rng.uniform(600, 3000, 4), scale)
    pure = made.amounts.copy()
    for ingredient, carrier, dilution, (own, carried) in made.premixes:
        assert own / (own + carried) == pytest.approx(1 / dilution)
        assert own + carried >= made.amounts[:, ingredient].sum()
        pure[:, carrier] += pure[:, ingredient] * (1 - 1 / dilution)
        pure[:, ingredient] /= dilution
    np.testing.assert_allclose(made.amounts / scale, (made.amounts / scale).round(), atol=1e-6)
    if not made.too_small:
        assert made.amounts.min() >= 49 * scale
        np.testing.assert_allclose(pure / pure.sum(axis=1, keepdims=True), recipes, rtol=0.015)


def test_a_pinch_in_a_small_batch_gets_a_premix():
    spec = make_study().spec
    made = Weighing.of(spec, np.array([[0.7, 0.2997, 0.0003]]), np.array([99.0]), 0.01)
    assert made.names(spec)[2] == "C premix (1 in 100)"
    assert made.amounts.tolist() == [[66.4, 29.7, 2.97]]
    assert "stir 1\xa0g of it into 99\xa0g of A" in made.instructions(spec, "g")[0]


def test_shares_are_percentages_or_parts_of_a_setting():
    design = design_of([0.125, 0.375, 0.5, 20], [1 / 3, 1 / 3, 1 / 3, 10])
    assert shares(design)[0].tolist() == [[12.5, 37.5, 50], [33.3334, 33.3333, 33.3333]]
    assert shares(design, "Z1")[0].tolist() == [[2.5, 7.5, 10], [3.34, 3.33, 3.33]]


@pytest.mark.parametrize(("keys", "words"), [({"size": 0}, "Give a size"), ({"waste": 10}, "0 to 500 %")])
def test_impossible_portions_are_refused(keys, words):
    with pytest.raises(InputError, match=words):
        Portions.from_dict(keys)
