import pytest

from mixchoice.advice import proposals
from mixchoice.design.optimal import feasibility
from mixchoice.model.terms import Terms
from mixchoice.study.file import load_study
from tests.studies import DATA, make_study


@pytest.mark.parametrize(("q", "r"), [*((q, 0) for q in range(2, 13)), (2, 1), (3, 3), (8, 1)])
def test_the_proposals_alone_make_a_workable_study(q, r):
    spec = make_study(q=q, r=r).spec
    spec = spec.replace(model=proposals.propose_model(spec))
    spec = spec.replace(panel=proposals.propose_panel(Terms(spec).m), lab={"proportion_step": 0.01})
    least = feasibility.least_needed(spec)["max_products"]
    cap = proposals.propose_product_cap(spec, least)
    feasibility.check(spec.replace(lab=spec.lab.replace(max_products=cap)))
    assert Terms(spec).m <= proposals.COMFORTABLE_PARAMETERS
    assert Terms(spec).m < least < cap <= 2 * least + 2


def test_parameters_are_counted_as_in_the_paper():
    spec = make_study(q=3, r=3).spec
    # The fish study: 6 mixture terms, 9 with a setting, 3 pairs of settings and 3 squares, less the one absorbed.
    assert proposals.count_parameters(spec, spec.model) == 20


def test_a_panel_keeps_the_given_counts_and_makes_up_for_them():
    assert proposals.propose_panel(20, sets_each=1).respondents == 20 * proposals.COMPARISONS_PER_PARAMETER
    assert proposals.propose_panel(20, respondents=7, alternatives=3).model_dump(exclude_defaults=True) == {
        "respondents": 7,
        "sets_each": 4,
        "alternatives": 3,
    }


def test_only_a_variable_with_two_settings_loses_its_square():
    ranged = {"low": 0, "high": 10}
    variables = [{"step": 10}, {"step": 5}, {"levels": [0, 10]}, {"max_levels": 2}, {}]
    spec = make_study(process_variables=[{"name": f"Z{k}", **ranged, **each} for k, each in enumerate(variables)]).spec
    assert [name for name in Terms(spec).names if "^" in name] == ["z2^2", "z5^2"]


def test_the_proposed_model_can_find_a_peak_in_each_setting():
    spec = load_study(DATA / "cases" / "analysis" / "brioche.mixchoice").spec
    assert {"z1^2", "z2^2"} <= set(Terms(spec.replace(model=proposals.propose_model(spec))).names)
