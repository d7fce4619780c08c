import re

import pytest

from mixchoice.design.optimal.estimate import estimate_seconds
from mixchoice.design.optimal.feasibility import advice, check, least_needed
from mixchoice.errors import InputError
from tests.studies import make_study, shared_study

CENTRE = {"A": 0.4, "B": 0.3, "C": 0.3}
CORNER = {"A": 1, "B": 0, "C": 0}


def variable(**keys):
    return {"process_variables": [{"name": "Heat", "low": 0, "high": 10, **keys}]}


def test_the_least_that_a_model_needs_follows_from_its_terms():
    """Twenty parameters; six mixture terms; ten terms of a full quadratic in three settings."""
    assert least_needed(shared_study("fish-kappa-5").spec) == {
        "total_sets": 20,
        "max_sets": 20,
        "max_products": 21,
        "products_per_day": 21,
        "max_mixtures": 6,
        "max_settings": 10,
    }
    assert least_needed(make_study(3, 1, alternatives=3).spec)["total_sets"] == 5
    assert least_needed(make_study(3, 0, sets_each=16).spec)["max_products"] == 7


@pytest.mark.parametrize(
    ("keys", "field", "words"),
    [
        ({"r": 1, "respondents": 2}, ("panel", "respondents"), "at least 9 sets .* at least 3 tasters"),
        ({"respondents": 667}, ("panel", "respondents"), "2,001 sets, .* at most 2,000"),
        ({"lab": {"max_mixtures": 5}}, ("lab", "max_mixtures"), "smallest that works is 6"),
        ({"r": 1, "lab": {"max_products": 9}}, ("lab", "max_products"), "smallest that works is 10"),
        ({"r": 2, "lab": {"max_settings": 3}}, ("lab", "max_settings"), "smallest that works is 6"),
        ({"sets_each": 8, "lab": {"max_sets": 7}}, ("lab", "max_sets"), "smallest that works is 8"),
        (variable(max_levels=1), ("process_variables", 0, "max_levels"), "settings of Heat .* works is"),
        ({"sets_each": 16, "lab": {"proportion_step": 0.5}}, ("panel", "sets_each"), "too few products for 16"),
        ({"lab": {"max_products": 9}, "search": {"effort": "paper"}}, ("search", "effort"), "cannot handle caps"),
        (
            {"required": {"control": CENTRE}, "constraints": [{"weights": {"A": 1}, "upper": 0.3}]},
            ("required", "control"),
            "The control lies outside the study, which has A at most 30 %",
        ),
        (
            {"required": {"products": [CENTRE]}, "lab": {"proportion_step": 0.25}},
            ("required", "products", 0),
            "cannot be weighed in steps of 25 %",
        ),
        (
            {"required": {"products": [CENTRE | {"Heat": 3}]}, **variable(step=2)},
            ("required", "products", 0),
            "Heat at 3, which is not one of its settings",
        ),
        ({"required": {"sets": [[CENTRE, CENTRE]]}}, ("required", "sets", 0), "same product twice"),
        ({"required": {"sets": [[CENTRE]]}}, ("required", "sets", 0), "has 1 product, but"),
        (
            {"required": {"sets": [[CENTRE, CORNER]], "control": {"A": 0, "B": 1, "C": 0}}},
            ("required", "sets", 0),
            "lacks the control",
        ),
    ],
)
def test_an_impossible_study_is_told_its_cause_and_cure(keys, field, words):
    with pytest.raises(InputError, match=words) as caught:
        check(make_study(**keys).spec)
    assert caught.value.field == field


@pytest.mark.parametrize("keys", [{"max_levels": 2}, {"step": 10}, {"levels": [0, 4]}])
def test_a_variable_with_two_settings_needs_no_square(keys):
    assert least_needed(make_study(**variable(**keys)).spec)["total_sets"] == 8


def test_the_number_named_for_caps_that_clash_does_work():
    keys = {"r": 1, "sets_each": 6, "alternatives": 3, "model": {"mixture": "linear", "process": "additive"}}
    lab = {"max_mixtures": 3, "max_settings": 2}
    study = make_study(**keys | {"sets_each": 21}, lab=lab)
    with pytest.raises(InputError, match="together with the other caps") as caught:
        check(study.spec)
    named = int(re.search(r"works is (\d+)", str(caught.value))[1])
    check(study.replace(lab=lab | {caught.value.field[1]: named}).spec)


def test_a_respondent_may_taste_the_control_against_every_other_product():
    """Steps of 10 % give 66 mixtures of three ingredients."""
    keys = {"required": {"control": CENTRE}, "lab": {"proportion_step": 0.1}}
    check(make_study(sets_each=65, **keys).spec)
    with pytest.raises(InputError, match="too few products for 66"):
        check(make_study(sets_each=66, **keys).spec)


@pytest.mark.parametrize(
    ("r", "lab"),
    [(0, {"max_mixtures": 8}), (1, {"max_mixtures": 8, "max_settings": 3}), (0, {"max_products": 8, "max_sets": 9000})],
)
def test_any_cap_on_the_products_admits_a_large_panel(r, lab):
    check(make_study(3, r, 1000, lab=lab).spec)


def test_only_the_papers_i_on_a_cut_region_is_warned_of():
    cut = shared_study("region-mclean-anderson")
    assert advice(cut) == advice(shared_study("cocktail")) == []
    assert "Part 4" in advice(cut.replace(search={"criterion": "I"}))[0]


def test_more_effort_is_estimated_to_take_longer_and_more_workers_less():
    specs = [make_study(3, 1, search={"effort": effort}).spec for effort in ("quick", "standard", "thorough")]
    quick, standard, thorough = (estimate_seconds(spec, 2) for spec in specs)
    assert 0 < quick < standard < thorough < estimate_seconds(specs[-1], 1)
