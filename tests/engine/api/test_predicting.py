"""What a script can do after the answers are in."""

import numpy as np
import pandas as pd
import pytest

import mixchoice
from mixchoice.api.study import Study
from mixchoice.tasting.schedule import with_schedule
from tests.designs import point_prior, sampled_design
from tests.studies import make_study
from tests.tasters import Truth

INGREDIENTS = [{"name": "A", "cost": 1, "upper": 0.8}, {"name": "B", "cost": 2}, {"name": "C", "cost": 4}]
MIDDLE = {"A": 0.25, "B": 0.25, "C": 0.5, "Z1": 20}
RECIPES = [{"A": 0.8, "B": 0.2, "C": 0, "Z1": 10}, {"A": 0, "B": 0, "C": 1, "Z1": 30}, MIDDLE]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def study():
    study = make_study(
        3,
        1,
        respondents=30,
        ingredients=INGREDIENTS,
        model={"mixture": "linear", "process": "additive"},
        reference={"name": "Today", "recipe": MIDDLE},
    )
    study = with_schedule(study.with_design(sampled_design(study.spec, 10)))
    return Study.of(Truth(study.spec, "alike", 0).answer(study))


def test_predictions_agree_with_the_fit_the_draws_and_the_prices(study):
    result = mixchoice.fit(study)
    recipes = pd.DataFrame([result["best"], *RECIPES], index=["best", "first", "second", "today"]).assign(remark="-")
    predicted, draws = mixchoice.predict(study, recipes), mixchoice.liking_draws(study, recipes)
    assert list(predicted.columns) == ["liking", "share", "low", "high", "cost"]
    assert list(predicted.index) == list(draws.columns) == list(recipes.index)
    assert predicted.loc["best", "share":"high"].tolist() == pytest.approx(
        [result["lead"][key] for key in ("share", "low", "high")]
    )
    assert predicted["liking"].tolist() == pytest.approx(draws.mean().tolist())
    assert predicted["cost"].tolist() == pytest.approx((recipes[["A", "B", "C"]] @ [1, 2, 4]).tolist())
    # Tasters who differ a little pull the shares towards a half.
    plain_shares = 1 / (1 + np.exp(-draws.sub(draws["today"], axis=0)))
    assert predicted["share"].tolist() == pytest.approx(plain_shares.mean().tolist(), abs=0.04)
    assert predicted.loc["today", "share":"high"].tolist() == pytest.approx([0.5] * 3)


def test_the_rival_is_a_recipe_or_a_name(study):
    over_first = mixchoice.predict(study, RECIPES, against=RECIPES[0])["share"]
    over_today = mixchoice.predict(study, RECIPES, against="today")["share"]
    assert (over_first[0], over_first[2] + over_today[0]) == pytest.approx((0.5, 1))
    with pytest.raises(mixchoice.InputError, match='choose "Today"'):
        mixchoice.predict(study, RECIPES, against="Yesterday")


def test_a_recipe_outside_the_region_is_predicted_with_a_warning(study):
    with pytest.warns(UserWarning, match="1 recipe is an extrapolation.*A"):
        assert len(mixchoice.predict(study, [MIDDLE, {"A": 1, "B": 0, "C": 0, "Z1": 20}])) == 2


@pytest.mark.parametrize(
    ("recipes", "words"),
    [
        ([], "no recipes"),
        ("recipes.csv", "Give a data frame, or a list"),
        ([[0.5, 0.5, 0, 20]], "Recipe 1 is not a dict"),
        ([MIDDLE, {"A": 0.5, "B": 0.5, "C": 0}], "Recipe 2 has no value for Z1"),
        (pd.DataFrame([MIDDLE, {**MIDDLE, "B": np.nan}]), "Recipe 2 has no value for B"),
        ([{**MIDDLE, "Salt": 0}], '"Salt", which the study does not'),
        ([{**MIDDLE, "A": "a little"}], "'a little' for A. Give a number"),
        ([{**MIDDLE, "Z1": np.inf}], "inf for Z1"),
        ([{**MIDDLE, "A": -0.25, "C": 1}], "negative amount of A"),
        ([{"A": 25, "B": 25, "C": 50, "Z1": 20}], "add up to 100. Give proportions that add up to 1"),
    ],
)
def test_a_bad_recipe_is_named_with_its_cure(study, recipes, words):
    for function in (mixchoice.predict, mixchoice.liking_draws):
        with pytest.raises(mixchoice.InputError, match=words):
            function(study, recipes)


def test_without_answers_there_is_nothing_to_predict_or_to_list():
    for call in (lambda study: mixchoice.predict(study, [MIDDLE]), lambda study: mixchoice.table(study, "choices")):
        with pytest.raises(mixchoice.InputError, match="answers"):
            call(make_study(3, 1))


def test_the_choices_are_the_answers_and_fit_as_they_do(study):
    choices, cups, answers = (mixchoice.table(study, name) for name in ("choices", "schedule", "answers"))
    picked = cups.merge(answers[["respondent", "order", "answer"]]).query("code == answer")
    assert len(choices) == len(cups)
    assert sorted(choices.query("chosen == 1")["A"]) == pytest.approx(sorted(picked["A"]))
    assert mixchoice.fit(study, choices=choices)["estimate"] == pytest.approx(mixchoice.fit(study)["estimate"])


def test_the_fds_table_follows_the_variance_of_a_line():
    study = make_study(2, respondents=5, model={"mixture": "linear"}, prior=point_prior(0))
    study = study.with_design(design := sampled_design(study.spec, 6))
    information = (np.diff(design.points[..., 0], axis=1) ** 2).sum() / 4
    fds = mixchoice.table(Study.of(study), "fds")
    assert list(fds.columns) == ["fraction", "variance", "variance_centred"]
    assert (fds["variance"] * information).tolist() == pytest.approx((fds["fraction"] ** 2).tolist(), abs=0.002)
    assert (fds["variance_centred"] * information).tolist() == pytest.approx(
        (fds["fraction"] ** 2 / 4).tolist(), abs=0.002
    )
