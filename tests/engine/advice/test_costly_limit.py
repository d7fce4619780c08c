from mixchoice.advice.costly_limit import costliest_limit, loosenings
from mixchoice.design.planner import find_design
from mixchoice.progress import Progress
from tests.designs import random_design
from tests.studies import make_study, shared_study

STEEP = {"terms": ["x1", "x2", "x1*x2", "x1*x3", "x2*x3"], "mean": [12, 4, 0, 0, 0], "sd": [3, 3, 6, 6, 6]}


def test_only_limits_that_are_tighter_than_proposed_are_suspected():
    spec = shared_study("cocktail").spec

    def suspects(weighing, step):
        variables = [spec.process_variables[0].replace(step=step)]
        limited = spec.replace(lab={"proportion_step": weighing, "max_products": 1000}, process_variables=variables)
        return [(each.limit, each.cure) for each in loosenings(limited, random_design(limited, 0))]

    assert suspects(0.01, 0.1) == []
    assert suspects(0.05, 2) == [
        ("the weighing step of 5 %", "Weigh to 1 %"),
        ("the step of 2 °C for Temperature", "Allow steps of 0.1 °C"),
    ]


def test_the_step_is_named_and_not_the_harmless_cap_beside_it():
    lab = {"proportion_step": 0.5, "max_sets": 12}
    spec = make_study(prior=STEEP, lab=lab, search={"effort": "quick"}, respondents=10, sets_each=2).spec
    costly = costliest_limit(spec, find_design(spec, workers=1), Progress())
    assert costly.loosening.limit == "the weighing step of 50 %"
    assert costly.loosening.spec.lab == spec.lab.replace(proportion_step=0.01)
    assert costly.gain > 2
