"""Rankings, named alternatives and tasters who differ, against values from enumerating every answer."""

import numpy as np
import pytest

from mixchoice.design.evaluation.evaluate import evaluate
from mixchoice.study.tastes import Tastes
from tests.studies import reference_design, shared_study


def certain(prior):
    return prior.replace(sd=np.zeros(len(prior.mean)).tolist(), covariance=None)


@pytest.mark.parametrize(
    ("name", "d", "i", "tolerance"),
    [
        ("lemonade-ranked", 0.06255147, 0.01094744, 1e-6),
        ("cocktail-ranked", 3.127860, 2.433106, 1e-6),
        ("lemonade-groups", 0.3991858, 0.07690037, 1e-6),
        ("lemonade-varied", 0.455, 0.0877, 0.01),
    ],
)
def test_values_at_the_prior_mean(name, d, i, tolerance):
    study = shared_study(name)
    design = reference_design(study, f"{name}-best")
    if study.tastes and study.tastes.groups:
        groups = [each.replace(prior=certain(each.prior)) for each in study.tastes.groups]
        study = study.replace(tastes=Tastes(groups=tuple(groups)))
    else:
        study = study.replace(prior=certain(study.prior))
    found = evaluate(study, design)
    assert (found.figure("D").value, found.figure("I-centred").value) == pytest.approx((d, i), rel=tolerance)


def test_categories_a_benchmark_and_an_opt_out():
    study = shared_study("yoghurt-sweeteners")
    found = evaluate(study, reference_design(study, "yoghurt-sweeteners-random"))
    assert (found.figure("D").value, found.figure("I-centred").value) == pytest.approx((0.560, 1.363), rel=0.01)
