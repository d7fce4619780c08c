import numpy as np
import pytest

from mixchoice.advice.baselines import efficiency_on_steps, gain_over_random, has_steps
from mixchoice.advice.trade_off import suggest_caps
from mixchoice.design.evaluation.comparison import is_centred, rival
from mixchoice.study.design import Design
from tests.designs import point_prior, sampled_design
from tests.studies import edited, make_study, shared_study

LINEAR = {"mixture": "linear"}


@pytest.mark.parametrize("sets", [200, 400])
def test_the_two_ends_of_a_line_beat_a_random_design_of_their_own_size_sixfold(sets):
    """The information is the mean squared difference: 1 for the ends, and 1/6 for two uniform numbers."""
    spec = make_study(2, respondents=200, sets_each=1, model=LINEAR, prior=point_prior(0)).spec
    ends = Design.from_points(spec, np.array([np.eye(2)] * sets), "Ends", "imported")
    assert gain_over_random(spec, ends) == pytest.approx(6, rel=0.12)


def test_steps_cost_what_the_information_says():
    """A pair d apart tells d² p(1 − p), and steps of 50 % miss the best distance."""
    spec = make_study(2, model=LINEAR, prior=point_prior(8), lab={"proportion_step": 0.5}).spec
    design = Design.from_points(spec, np.array([[[0, 1], [0.5, 0.5]], [[1, 0], [0.5, 0.5]]] * 15), "Halves", "search")
    distances = np.linspace(0, 1, 1001)
    information = (distances / np.cosh(4 * distances)) ** 2
    assert has_steps(spec)
    assert efficiency_on_steps(spec, design) == pytest.approx(information[500] / information.max(), abs=0.01)


def test_suggested_caps_start_at_what_works_and_hold_the_studys_own():
    spec = shared_study("cocktail").spec
    assert suggest_caps(spec.replace(lab={"max_products": 25})) == [12, 16, 20, 25, 30, 40]


def test_d_and_i_designs_are_rivals_while_they_are_up_to_date():
    study = make_study(search={"criterion": "D"})
    for criterion, origin in (("I", "search"), ("D", "search"), ("D", "imported")):
        study = study.with_design(
            sampled_design(study.spec.replace(search={"criterion": criterion}), 6, 0, origin, origin)
        )
    i_optimal, d_optimal, _ = study.designs
    assert [rival(study, each) for each in study.designs] == [d_optimal, i_optimal, None]
    assert not is_centred(study, d_optimal)
    assert rival(edited(study, model=LINEAR), d_optimal) is None
