from types import SimpleNamespace

import numpy as np
import pytest

from mixchoice.design.evaluation.efficiency import efficiency, extra_respondents
from mixchoice.design.evaluation.evaluate import evaluate
from mixchoice.study.design import Design
from mixchoice.study.spec import SearchSettings
from mixchoice.wording.design_summary import (
    DesignSummary,
    expected_choices,
    foregone_sets,
    has_favourites,
    precision_sentences,
    size_sentences,
)
from tests.designs import point_prior, sampled_design
from tests.studies import make_study

LINEAR = {"mixture": "linear"}


@pytest.mark.parametrize("criterion", ["D", "I", "I-centred"])
def test_tasting_everything_three_times_is_three_times_as_efficient(criterion):
    spec = make_study(model=LINEAR, prior=point_prior(1, -1)).spec
    once = sampled_design(spec, 5)
    scores = [evaluate(spec, each) for each in (once.replace(sets=3 * once.sets), once)]
    assert efficiency(*scores, SearchSettings(criterion=criterion)) == pytest.approx(3)


def test_extra_respondents_round_up():
    assert [extra_respondents(each, 40) for each in (0.8, 0.99, 1, 1.2)] == [10, 1, 0, 0]


def test_expected_choices_average_the_logit_over_the_prior():
    spec = make_study(model=LINEAR, prior={"terms": ["x1", "x2"], "mean": [2, 0], "sd": [1.5, 0]}).spec
    odds = np.exp(np.random.default_rng(0).normal(2, 1.5, 200_000))
    first = (odds / (odds + 2)).mean()
    design, sets = Design.from_points(spec, np.eye(3)[None], "Corners", "imported"), np.array([[1, 2, 0]])
    assert has_favourites(spec)
    assert not has_favourites(spec.replace(prior=None))
    chances = expected_choices(spec, design, sets)
    assert chances[0] == pytest.approx([(1 - first) / 2, first, (1 - first) / 2], abs=0.003)


def test_foregone_sets_count_their_repeats():
    assert foregone_sets(np.array([[0.05, 0.95], [0.8, 0.2], [0.99, 0.01]]), np.array([3, 5, 1])) == 4


def test_the_size_names_recipes_and_settings():
    sets = np.array([[[1, 0, 10, 10], [0, 1, 10, 30]]] * 2 + [[[1, 0, 30, 30], [0, 1, 10, 30]]], float)
    assert size_sentences(Design.from_points(make_study(2, 2).spec, sets, "A", "search")) == (
        "Make 3 products, from 2 mixtures at 3 combinations of settings.",
        "They are compared in 3 sets of 2 (2 different).",
    )


def test_precision_is_told_as_a_share_of_tasters():
    upper = 100 / (1 + np.exp(-1.96 * 0.3))
    assert f"{100 - upper:.0f} to {upper:.0f} of 100" in precision_sentences(SimpleNamespace(fds_centred=[0.09]))[1]
    assert precision_sentences(SimpleNamespace(fds_centred=[9]))[0].startswith("Rough")


@pytest.mark.parametrize(
    ("known", "words"),
    [
        ({"gain": 2.44}, "2.4 times as many tasters"),
        ({"gain": 1e9}, "over 100 times"),
        ({"on_steps": 0.8}, "at least 20 % in efficiency, which is worth 3 tasters"),
        ({"on_steps": 1.0}, "very little"),
    ],
)
def test_merits(known, words):
    spec = make_study().spec
    summary = DesignSummary(spec, sampled_design(spec, 6), **known)
    assert words in summary.merits()[0]
    assert summary.cautions() == []


def test_a_design_is_not_set_against_random_recipes_that_no_kitchen_could_cook():
    spec = make_study().spec
    assert DesignSummary(spec, sampled_design(spec, 6), gain=0.73).merits() == []
