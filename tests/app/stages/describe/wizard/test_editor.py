import json

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.opening import draft_of
from mixchoice.editing.form.parts import KEYS
from mixchoice.editing.form.review import WHOLE
from mixchoice.editing.form.reviewing import review
from mixchoice.inference.priors.beliefs import follow_belief
from mixchoice.model.model import build_model
from mixchoice.model.terms import Terms
from mixchoice.progress import Progress
from mixchoice_app.stages.describe.wizard.pages import required
from tests.studies import make_study, renamed, shared_study


def recipe(a, b, c, d, z=10):
    return {"A": a, "B": b, "C": c, "D": d, "Z1": z}


@pytest.fixture
def spec():
    """A study that uses every key, with numbers that no field could show exactly."""
    plain = make_study(
        q=4,
        title=" R&D <b> ",
        ingredients=[{"name": "A"}, {"name": "B", "lower": 1 / 30}, {"name": "C", "upper": 2 / 3}, {"name": "D"}],
        constraints=[
            {"weights": {"A": 1, "C": 1}, "upper": 0.9},
            {"weights": {"B": 1, "A": -1 / 7}, "lower": 0},
            {"weights": {"B": 2 / 3, "C": 0, "D": -1}, "lower": -0.8, "upper": 0.6},
        ],
        process_variables=[
            {"name": "Z1", "unit": "%", "low": 10, "high": 100 / 3, "levels": [100 / 3, 10, 20], "max_levels": 3}
        ],
        model={"drop": ["x3*x4", "x2 * x1"]},
        lab={"max_products": 30, "max_mixtures": 20},
        search={"criterion": "D", "average": "geometric", "effort": "thorough", "seed": 2**60 + 1},
        required={
            "products": [recipe(0, 1 / 3, 1 / 3, 1 / 3)],
            "sets": [[recipe(0, 0.5, 0.5, 0), recipe(0, 0.5, 0, 0.5, 20)]],
        },
        earlier={
            "products": [recipe(0, 1, 0, 0), recipe(0, 0, 1, 0)],
            "choices": [{"products": [0, 1], "chosen": [2, 1], "respondent": "7"}],
        },
    ).spec
    terms = Terms(plain).names[::-1]
    return plain.replace(prior={"terms": terms, "mean": [k / 7 for k in range(len(terms))], "sd": [1 / 3] * len(terms)})


@pytest.mark.parametrize(
    "name", ["cocktail-weighable", "cocktail-20-products", "fish-kappa-5", "region-piepel", "ice-cream", "sauce"]
)
def test_the_examples_read_back_exactly(name):
    spec = shared_study(name).spec
    found = review(Draft.from_json(json.loads(json.dumps(draft_of(spec).to_json()))), WHOLE, Progress())
    assert (found.error, found.spec) == (None, spec)


def test_an_edit_changes_nothing_else_whichever_pages_are_visited(editor, spec):
    driver = editor(spec, "bounds").type({"Most D": "80"})
    for key in KEYS:
        assert driver.go(key).messages() == []
    expected = spec.replace(ingredients=[*spec.ingredients[:3], spec.ingredients[3].replace(upper=0.8)])
    assert editor(spec, "goal", json.loads(json.dumps(driver.dialog.draft()))).finish() == expected
    assert driver.finish() == expected


def test_renaming_carries_through_even_when_two_names_swap(editor, spec):
    driver = editor(spec, "ingredients").type({"Ingredient 1": "B", "Ingredient 2": "A"})
    driver.go("process").type({"Variable 1: name": "Oven"})
    assert driver.finish() == renamed(spec, {"A": "B", "B": "A", "Z1": "Oven"})


def test_removing_an_ingredient_carries_through_and_can_be_taken_back(editor, spec):
    driver = editor(spec, "ingredients").click("Remove ingredient 1")
    assert driver.messages("info") == ["A was removed, with 1 rule that needed it."]
    assert editor(spec, "ingredients").click("Remove ingredient 1").press_cure().finish() == spec
    edited = driver.finish()
    assert [each.weights for each in edited.constraints] == [{"C": 1}, spec.constraints[2].weights]
    assert edited.model.drop == ("x2*x3",)
    assert (
        dict(zip(edited.prior.terms, edited.prior.mean, strict=True))["x1*z1"]
        == spec.prior.mean[spec.prior.terms.index("x2*z1")]
    )
    assert edited.required.products == ({"B": 1 / 3, "C": 1 / 3, "D": 1 / 3, "Z1": 10},)
    assert edited.earlier.choices == spec.earlier.choices


def test_a_product_that_loses_an_ingredient_is_pointed_out_and_can_be_scaled(editor):
    spec = make_study(q=4, required={"control": {"A": 0.2, "B": 0.2, "C": 0.2, "D": 0.4}}).spec
    driver = editor(spec, "ingredients").click("Remove ingredient 1")
    assert driver.finish() is None
    assert "The control adds up to 80 %" in driver.settle().messages()[0]
    assert driver.press_cure().finish().required.control == pytest.approx({"B": 0.25, "C": 0.25, "D": 0.5})


def test_a_hunch_is_made_again_for_new_bounds_and_names(editor):
    spec = follow_belief(make_study(belief={"hunch": {"A": 0.5, "B": 0.3, "C": 0.2}}).spec)
    edited = editor(spec, "ingredients").type({"Ingredient 1": "Mango"}).go("bounds").type({"Least B": "20"}).finish()
    assert edited.belief.hunch == {"Mango": 0.5, "B": 0.3, "C": 0.2}
    assert edited.prior == follow_belief(edited.replace(prior=None)).prior != spec.prior


def test_typed_coefficients_keep_their_meaning_when_a_bound_changes(editor, spec):
    edited = editor(spec, "bounds").type({"Least B": "5"}).finish()
    space = build_model(edited).space
    real = space.decode(space.sample(5, np.random.default_rng(0)))
    before, after = (build_model(each).expand_real(real) @ build_model(each).prior.mean for each in (spec, edited))
    assert edited.prior != spec.prior
    np.testing.assert_allclose(np.diff(after), np.diff(before), atol=1e-4)


def test_a_covariance_that_is_not_one_is_named_on_its_page_and_kept(editor):
    prior = {"terms": ["x1", "x1*x2"], "mean": [0, 0], "covariance": [[1, 0], [0, 1]]}
    spec = make_study(q=2, prior=prior).spec
    driver = editor(spec, "prior")
    table = driver.page.editor.coefficients.table
    table.setData(table.index(1, table.columnCount() - 2), "5")
    again = editor(spec, "goal", json.loads(json.dumps(driver.go("goal").dialog.draft())))
    assert again.finish() is None
    assert again.part == "prior"
    assert "positive semi-definite" in again.messages()[0]
    table = again.page.editor.coefficients.table
    assert table.index(1, table.columnCount() - 2).data() == "5"
    table.setData(table.index(1, table.columnCount() - 2), "0,5")
    assert again.finish().prior.covariance == ((1, 0.5), (0.5, 1))


def test_an_unknown_term_of_the_prior_is_named_on_its_page(editor):
    driver = editor(make_study(q=2, prior={"terms": ["x1", "x9"], "mean": [0, 0], "sd": [1, 1]}).spec, "goal")
    assert driver.finish() is None
    assert driver.part == "prior"
    assert '"x9" is not a term' in driver.messages()[0]


def test_terms_are_dropped_by_unticking(editor):
    driver = editor(make_study().spec, "model")
    driver.page.fold.set_open(True)
    (item,) = driver["Terms in the model"].findItems("A × C", Qt.MatchFlag.MatchExactly)
    item.setCheckState(Qt.CheckState.Unchecked)
    assert driver.settle().finish().model.drop == ("x1*x3",)


def test_an_unknown_term_in_a_file_is_named_and_can_be_cleared(editor):
    driver = editor(make_study(model={"drop": ["x1*x7"]}).spec, "model")
    assert '"x1*x7" is not a term' in driver.messages()[0]
    assert driver.press_cure().finish().model.drop == ()


def test_a_fault_on_another_page_brings_it_up_and_may_be_kept(editor):
    driver = editor(make_study(lab={"max_products": 6}).spec, "ingredients").type({"Ingredient 4": "D"})
    assert driver.finish() is None
    assert (driver.part, driver.marked()) == ("lab", ["Different products"])
    assert "smallest that works is 10" in driver.settle().messages()[0]
    assert "as low as" not in driver.page.questions["max_products"].hint.text()
    driver.press_cure()
    assert (driver.dialog.isVisible(), driver.dialog.spec.columns) == (False, tuple("ABCD"))


def test_required_products_are_pasted_and_sets_imported(editor, monkeypatch):
    table = "set,alternative,A,B,C\n1,1,100,0,0\n1,2,0,50,50\n"
    monkeypatch.setattr(required, "import_table", lambda parent, kind: kind.parse(table))
    driver = editor(make_study().spec, "required").click("Add a product")
    QGuiApplication.clipboard().setText("20\t30\t50\n12,5\t87,5\t\n")
    driver["Must-haves"].paste()
    driver.click("Import must-have sets").click("Import sets already tasted").click("Import sets already tasted")
    spec = driver.finish()
    assert spec.rows(spec.required.products).tolist() == [[0.2, 0.3, 0.5], [0.125, 0.875, 0]]
    pair = [[1, 0, 0], [0, 0.5, 0.5]]
    assert [spec.rows(each).tolist() for each in spec.required.sets] == [pair]
    assert [spec.rows(spec.earlier.products)[list(each.products)].tolist() for each in spec.earlier.choices] == [
        pair,
        pair,
    ]


def test_scaling_a_product_leaves_a_fixed_ingredient_alone(editor):
    ingredients = [*({"name": name} for name in "ABC"), {"name": "Salt", "lower": 0.1, "upper": 0.1}]
    spec = make_study(ingredients=ingredients, required={"control": {"A": 0.3, "B": 0.2, "C": 0.4, "Salt": 0.1}}).spec
    driver = editor(spec, "ingredients").click("Remove ingredient 1")
    assert driver.finish() is None
    assert driver.settle().press_cure().finish().required.control == pytest.approx({"B": 0.3, "C": 0.6, "Salt": 0.1})


def test_typing_on_a_new_page_replaces_the_first_value(editor, qtbot):
    driver = editor(make_study(lab={"proportion_step": 0.01}).spec, "panel").go("lab")
    qtbot.keyClicks(driver.dialog.focusWidget(), "5")
    assert driver.finish().lab.proportion_step == 0.05
