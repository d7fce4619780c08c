import numpy as np
import pytest

from mixchoice.editing.priors import carry_drop, carry_prior
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.model.terms import Terms
from mixchoice.study.study import Study
from tests.studies import edited, make_study


def with_names(names, r=1, **keys):
    return make_study(r=r, ingredients=[{"name": name} for name in names], **keys).spec


def with_random_prior(spec, full_form):
    terms = Terms(spec).full_names if full_form else Terms(spec).names
    rng = np.random.default_rng(1)
    root = rng.normal(size=(len(terms), len(terms)))
    mean = rng.normal(size=len(terms))
    return spec.replace(prior={"terms": terms, "mean": mean.tolist(), "covariance": (root @ root.T).tolist()})


def gaps(spec, recipes):
    """The prior mean and covariance of each recipe's utility less the first one's."""
    model = build_model(spec)
    expansions = model.expand_real(spec.rows([dict.fromkeys(spec.columns, 0) | each for each in recipes]))
    differences = expansions[1:] - expansions[0]
    return differences @ model.prior.mean, differences @ model.prior.covariance @ differences.T


@pytest.mark.parametrize("full_form", [False, True])
@pytest.mark.parametrize("names", ["BCD", "ABC", "ABD", "ABCDE", "DCBA", "EABC"])
def test_a_carried_prior_says_the_same_about_recipes_that_both_studies_can_make(names, full_form):
    old = with_random_prior(with_names("ABCD"), full_form)
    new = with_names(names)
    shared = [name for name in names if name in "ABCD"]
    new = new.replace(prior=carry_prior(old, new))
    rng = np.random.default_rng(2)
    recipes = [
        dict(zip(shared, rng.dirichlet(np.ones(len(shared))), strict=True), Z1=rng.uniform(10, 30)) for _ in range(9)
    ]
    for before, after in zip(gaps(old, recipes), gaps(new, recipes), strict=True):
        np.testing.assert_allclose(after, before, atol=1e-9)


def test_renaming_leaves_the_prior_and_the_dropped_terms_as_they_were_written():
    old = with_names("ABC", model={"drop": ["z1 * x2"]})
    old = with_random_prior(old, full_form=False)
    new = edited(Study.described(old), {"A": "Mango"})
    assert (new.prior, new.model.drop) == (old.prior, ("z1 * x2",))


def test_new_terms_get_the_weak_default_and_a_new_ingredient_starts_level():
    old = with_names("AB", r=0, model={"mixture": "linear"}, prior={"terms": ["x1"], "mean": [3], "sd": [0.5]})
    prior = carry_prior(old, with_names("ABC", r=0))
    assert prior.terms == ("x1", "x2", "x3", "x1*x2", "x1*x3", "x2*x3")
    assert prior.mean == (3, 0, 1.5, 0, 0, 0)
    assert prior.sd[:2] == (0.5, 0)
    assert prior.sd[2:] == pytest.approx([0.25 * 18**0.5, *[0.25 * 240**0.5] * 3], rel=0.05)


@pytest.mark.parametrize("full_form", [False, True])
def test_new_bounds_and_ranges_leave_the_priors_meaning_as_it_was(full_form):
    old = with_random_prior(with_names("ABC"), full_form)
    new = old.replace(
        prior=None,
        ingredients=[{"name": "A", "lower": 0.2}, {"name": "B", "lower": 0.1, "upper": 0.5}, {"name": "C"}],
        process_variables=[{"name": "Z1", "low": 15, "high": 60}],
    )
    new = new.replace(prior=carry_prior(old, new))
    space = build_model(new).space
    recipes = list(map(new.recipe, space.decode(space.sample(9, np.random.default_rng(0)))))
    for before, after in zip(gaps(old, recipes), gaps(new, recipes), strict=True):
        np.testing.assert_allclose(after, before, atol=1e-7)


def test_a_prior_follows_categories_that_are_reordered_or_removed():
    old = with_random_prior(with_names("AB", process_variables=[{"name": "S", "categories": list("pqr")}]), True)
    new = old.replace(prior=None, process_variables=[{"name": "S", "categories": list("rp")}])
    new = new.replace(prior=carry_prior(old, new))
    recipes = [{"A": share, "B": 1 - share, "S": name} for share in (0.1, 0.7) for name in "pr"]
    for before, after in zip(gaps(old, recipes), gaps(new, recipes), strict=True):
        np.testing.assert_allclose(after, before, atol=1e-7)


def test_dropped_terms_follow_their_ingredients_or_go_with_them():
    old = with_names("ABCD", model={"drop": ["x1*x2", "x3*x4", "x4*z1", "z1^2"]})
    assert carry_drop(old, with_names("BCD")) == ("x2*x3", "x3*z1", "z1^2")
    assert carry_drop(old, with_names("ABCD", model={"process": "additive"})) == ("x1*x2", "x3*x4")


def test_a_hunch_follows_its_names():
    old = with_names("ABC", belief={"hunch": {"A": 0.2, "B": 0.5, "Z1": 12}})
    new = edited(Study.described(old), {"A": "Mango"}, ingredients=[{"name": "Mango"}, {"name": "C"}])
    assert new.belief.hunch == {"Mango": 0.2, "Z1": 12}


def test_a_recipe_is_carried_only_if_it_is_still_the_same_product():
    study = Study.described(with_names("ABC", r=0, required={"control": {"A": 0.4, "B": 0.6, "C": 0}}))

    def with_ingredients(names):
        return edited(study, ingredients=[{"name": name} for name in names])

    assert with_ingredients("ABE").required.control == {"A": 0.4, "B": 0.6, "E": 0}
    with pytest.raises(InputError, match="ingredient that is no longer"):
        with_ingredients("AC")
    with pytest.raises(InputError, match="what Z1 was"):
        edited(study, process_variables=[{"name": "Z1", "low": 0, "high": 1}])


@pytest.mark.parametrize("form", ["sd", "covariance"])
def test_tasters_differ_as_much_between_two_recipes_after_a_bound_is_raised(form):
    """Above a lower bound of a half, a step in a pseudocomponent is half as large in the recipe."""
    spread = {"terms": ["x1"], form: {"sd": [2], "covariance": [[4]]}[form]}
    study = make_study(q=2, model={"mixture": "linear"}, tastes={"spread": spread})
    carried = edited(study, ingredients=[{"name": "A", "lower": 0.5}, {"name": "B"}]).tastes.spread
    covariance = np.diag(np.square(carried.sd)) if carried.sd else np.array(carried.covariance)
    contrast = np.array([{"x1": 1, "x2": -1}[term] for term in carried.terms])
    assert contrast @ covariance @ contrast == pytest.approx(1)
