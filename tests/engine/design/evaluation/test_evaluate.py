import numpy as np
import pytest

from mixchoice.design.evaluation.evaluate import evaluate
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.study.design import Design
from tests import plain
from tests.designs import random_design
from tests.random_studies import random_study
from tests.studies import DATA, make_study, reference_design, shared_study

KEYS = ("D", "I", "I_centred", "D_geometric", "I_geometric")
CHECK_VALUES = [
    ("cocktail", "I-opdesmixr", False, (7.657232, 8.077788, 6.206635, 7.657232, 8.077788), 5.04),
    ("cocktail", "D-opdesmixr", False, (3.755504, 14.03615, 11.00210, 3.755504, 14.03615), 9.12),
    ("fish-kappa-5", "I-best", False, (0.3016614, 1.263230, 0.9729079, 0.3016614, 1.263230), 0.279),
    ("cocktail", "I-opdesmixr", True, (11.86749, 17.65532, 12.78444, 11.34039, 14.35518), 10.5),
    ("cocktail", "D-opdesmixr", True, (4.338410, 34.18259, 24.24030, 4.233729, 26.11376), 20.2),
]


@pytest.mark.parametrize(("name", "design", "halton", "values", "median"), CHECK_VALUES)
def test_the_reference_values_are_reproduced(name, design, halton, values, median):
    study = shared_study(name)
    draws = build_model(study).prior.mean[None]
    if halton:
        draws = np.loadtxt(DATA / "reference" / "cocktail-draws.csv", delimiter=",", skiprows=1)
    figures = evaluate(study, reference_design(study, f"{name}-{design}"), draws).as_dict()
    assert [figures[key] for key in KEYS] == pytest.approx(values, rel=1e-6)
    assert figures["fds_median"] == pytest.approx(median, rel=0.03)


def test_fresh_draws_give_the_reference_figure_within_its_error():
    study = shared_study("cocktail")
    evaluation = evaluate(study, reference_design(study, "cocktail-I-opdesmixr"))
    figure = evaluation.figure("I")
    assert figure.value == pytest.approx(26.43, rel=0.003)
    assert 0 < figure.error < 0.003 * figure.value
    assert not evaluation.heavy_tailed("I")
    assert evaluation.fds_centred.mean() == pytest.approx(evaluation.on_screen("I-centred").value, rel=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_every_criterion_equals_a_plain_recomputation(seed):
    study = random_study(seed, cut=seed % 2)
    model, design = build_model(study), random_design(study.spec, 0)
    draws = model.prior.draws(4, 0)
    evaluation = evaluate(study, design, draws)
    for criterion, average in evaluation.figures:
        expected = plain.criterion(criterion, average, model.expand_real(design.points), draws, model.moments)
        assert evaluation.on_screen(criterion, average).value == pytest.approx(expected, rel=1e-6)


def test_d_and_centred_i_ignore_the_order_of_ingredients():
    study = shared_study("fish-kappa-5")
    study = study.replace(prior=study.prior.replace(sd=[0] * 21))
    design = reference_design(study, "fish-kappa-5-I-best")
    rotate = {"x1": "x3", "x2": "x1", "x3": "x2"}
    terms = ["*".join(rotate.get(factor, factor) for factor in term.split("*")) for term in study.prior.terms]
    other = study.replace(
        ingredients=[study.ingredients[index] for index in (1, 2, 0)], prior=study.prior.replace(terms=terms)
    )
    other_design = Design.from_points(other.spec, design.points[..., [1, 2, 0, 3, 4, 5]], "Reordered", "imported")
    before, after = evaluate(study, design).as_dict(), evaluate(other, other_design).as_dict()
    assert (after["D"], after["I_centred"]) == pytest.approx((before["D"], before["I_centred"]), rel=1e-9)
    assert after["I"] != pytest.approx(before["I"], rel=1e-3)


def test_sets_tasted_earlier_add_to_the_information():
    study = make_study(prior={"terms": ["x1", "x2"], "mean": [1, 2], "sd": [0, 0]}, model={"mixture": "linear"})
    design = random_design(study.spec, 0)
    earlier = {
        "products": list(map(study.recipe, design.products)),
        "choices": [{"products": each, "chosen": [2, 1]} for each in design.sets],
    }
    alone, pooled = evaluate(study, design), evaluate(study.replace(earlier=earlier), design)
    assert pooled.figure("D").value == pytest.approx(alone.figure("D").value / 4)


def test_foregone_choices_keep_their_digits():
    """With as many pairs as parameters, M⁻¹ = D⁻¹ diag(1 / w) D⁻ᵀ, however far apart the weights w are."""
    study = make_study(model={"mixture": "linear"})
    points = np.array([[[1, 0, 0], [0.1, 0.5, 0.4]], [[0.2, 0.7, 0.1], [0.25, 0.2, 0.55]]])
    model, theta = build_model(study), np.array([80.0, 8.0])
    contrasts = model.expand_real(points[:, 0]) - model.expand_real(points[:, 1])
    weights = np.exp(-np.abs(contrasts @ theta)) / (1 + np.exp(-np.abs(contrasts @ theta))) ** 2
    inverse = np.linalg.inv(contrasts) / weights @ np.linalg.inv(contrasts).T
    figures = evaluate(study, Design.from_points(study.spec, points, "Lopsided", "imported"), theta[None]).as_dict()
    assert figures["I"] == pytest.approx(np.trace(inverse @ model.moments.matrix), rel=1e-8)
    assert figures["D"] == pytest.approx((weights.prod() * np.linalg.det(contrasts) ** 2) ** -0.5, rel=1e-8)


def test_a_vague_prior_gives_finite_figures_and_a_warning():
    study = make_study(
        respondents=2, prior={"terms": ["x1", "x2"], "mean": [0, 0], "sd": [100, 100]}, model={"mixture": "linear"}
    )
    evaluation = evaluate(study, random_design(study.spec, 0))
    assert np.isfinite([[each.value, each.error] for each in evaluation.figures.values()]).all()
    assert evaluation.heavy_tailed("I-centred")


def test_a_singular_design_is_refused():
    study = make_study()
    design = Design.from_points(study.spec, np.eye(3)[[[0, 1], [1, 2], [0, 2]] * 5], "Corners", "imported")
    with pytest.raises(InputError, match="only 2 of the model's 5 parameters"):
        evaluate(study, design)
