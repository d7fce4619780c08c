"""A design keeps the description that it was made for, and no edit leaves that unreadable."""

import pytest

from mixchoice.editing.scripted import edit_warnings
from mixchoice.errors import InputError
from mixchoice.inference.record.record import Record
from mixchoice.study.design import Design
from mixchoice.study.file import parse_study, serialise_study
from mixchoice.tasting.schedule import with_schedule
from tests.kits import scheduled
from tests.panels import answered
from tests.studies import edited, make_study

PANEL = {"respondents": 2, "sets_each": 1, "alternatives": 2}
TODAY = {"name": "Today", "recipe": {"A": 0.5, "B": 0.3, "C": 0.2}}
SALTED = [{"name": name, "cost": 1, "contents": {"Salt": 2}} for name in "ABC"]


@pytest.fixture(scope="module")
def study():
    return scheduled(
        ingredients=SALTED,
        panel=PANEL | {"facts": [{"name": "Age", "options": ["young", "middle", "old"]}]},
        reference=TODAY,
        benchmarks=[{"name": "Leader"}],
        goal={"against": ["Today"]},
        brief=[{"name": "Age", "categories": ["young"]}, {"name": "Salt", "upper": 3}, {"name": "cost", "upper": 2}],
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"panel": PANEL},
        {"panel": PANEL | {"facts": [{"name": "Age", "options": ["middle", "old"]}]}},
        {"ingredients": [{"name": name} for name in "ABC"]},
        {"reference": TODAY | {"name": "House"}},
    ],
)
def test_a_study_opens_again_after_what_its_brief_or_goal_named_has_gone(study, keys):
    after = edited(study, **keys)
    assert parse_study(serialise_study(after)) == after
    assert after.changes_since(after.design) == []


def test_a_name_that_clashes_within_an_old_design_is_refused(study):
    study = edited(study, reference=None)
    with pytest.raises(InputError, match='clashes with one that "Random design" was made with'):
        edited(study, {"Leader": "Today"})


def test_a_setting_that_was_not_used_has_no_value_and_is_not_made_up_later():
    cooker = {"name": "Cooker", "categories": ["pan", "oven"]}
    heat = {"name": "Heat", "low": 160, "high": 220}
    study = make_study(2, panel=PANEL, process_variables=[cooker, heat | {"only_with": {"Cooker": ["oven"]}}])
    pair = study.rows([{"A": 1, "B": 0, "Cooker": "pan"}, {"A": 0, "B": 1, "Cooker": "oven", "Heat": 200}])
    study = with_schedule(
        study.with_design(Design.from_points(study.spec, pair[None].repeat(2, 0), "Pair", "imported"))
    )
    study = answered(study, utility=lambda real: real[:, 0])
    assert {cup.served.recipe["Heat"] for cup in Record.of(study).cups} == {None, 200}
    always = Record.of(edited(study, process_variables=[cooker, heat]))
    assert {cup.served.problem for cup in always.cups} == {"", "they had no Heat, which such a recipe now has"}


def test_a_kept_recipe_that_an_edit_removes_is_named():
    study = make_study().keeping("Plain", {"A": 0.5, "B": 0.5, "C": 0}).keeping("Rich", TODAY["recipe"])
    after = edited(study, ingredients=[{"name": "A"}, {"name": "B"}])
    assert [(each.name, each.recipe) for each in after.kept] == [("Plain", {"A": 0.5, "B": 0.5})]
    assert edit_warnings(study, after) == ['The kept recipe "Rich" no longer fits the study, and is removed.']
