"""Edits in mid-study, on files that release 1.0.0 saved, through the public functions."""

import numpy as np
import pandas as pd
import pytest

import mixchoice
from mixchoice import edit_study, next_round
from mixchoice.api.study import plain
from mixchoice.inference.record.record import Record
from mixchoice.model.model import build_model
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.profile import moved
from mixchoice.study.marks import Recipes, marks_of
from mixchoice.study.study import Study
from mixchoice.study.value import Value
from mixchoice.wording.decision import Decision
from tests.studies import DATA, make_study

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def case(name):
    return mixchoice.load_study(DATA / "cases" / "life" / f"{name}.mixchoice")


def verdicts(study):
    return [str(each) for each in Decision.of(Findings.of(Record.of(plain(study)))).verdicts]


def test_a_widened_bound_keeps_the_usual_panel():
    study = case("confirmed")
    ingredients = [each.replace(lower=0, upper=1) for each in study.ingredients]
    panel = next_round(edit_study(study, ingredients=ingredients), "learn").panel
    assert (panel.respondents, panel.task, panel.sets_each, panel.alternatives) == (9, "rank", 8, 3)


def test_an_opt_out_that_is_ticked_during_a_head_to_head_stays():
    study = case("confirmed")
    assert next_round(edit_study(study, panel=study.panel.replace(opt_out=True)), "learn").panel.opt_out


def test_nothing_is_called_confirmed_once_its_category_is_gone():
    study = case("confirmed")
    variables = [
        each.replace(categories=[name for name in each.categories if name != "honey"]) if each.categories else each
        for each in study.process_variables
    ]
    assert any(each.startswith("Confirmed") for each in verdicts(study))
    assert not any("Confirmed" in each for each in verdicts(edit_study(study, process_variables=variables)))


def test_a_round_still_narrows_in_after_a_benchmark_is_removed():
    study = case("ice-cream-narrowing")
    edited = edit_study(study, benchmarks=[each for each in study.benchmarks if each.name != "Today"])
    assert edited.focus == study.focus
    assert mixchoice.add_design(edited, effort="quick").design.spec.search.criterion == "best"


def test_the_first_round_is_scored_as_it_was_planned():
    assert np.isfinite(mixchoice.evaluate(case("ice-cream-done").replace(current_design=0))["I_centred"])


def test_a_category_keeps_its_prior_when_the_list_is_reordered_in_a_later_round():
    study = next_round(case("round1-with-prior"), "learn")
    variables = [e.replace(categories=e.categories[::-1]) if e.categories else e for e in study.process_variables]
    before, after = plain(study).description, plain(edit_study(study, process_variables=variables)).description
    recipes = list(map(before.recipe, study.designs[0].products))
    first, second = (build_model(e).expand_real(e.rows(recipes)) @ build_model(e).prior.mean for e in (before, after))
    assert np.ptp(first) > 0.1
    assert np.ptp(first - second) < 1e-8


def test_the_answers_follow_a_name_in_a_later_round():
    study = next_round(case("round1"), "learn")
    renamed = edit_study(study, rename={"A": "Apple"})
    assert mixchoice.fit(renamed)["log_likelihood"] == pytest.approx(mixchoice.fit(study)["log_likelihood"])
    assert len(renamed.earlier.choices) == len(study.earlier.choices) > 0
    assert "Apple" in renamed.earlier.products[0]


def test_added_sheets_do_not_spill_into_a_head_to_head():
    study = case("round1")
    usual, after_more = (
        next_round(e, "confirm", respondents=30) for e in (study, mixchoice.add_respondents(study, 20))
    )
    assert len(after_more.design.schedule.respondents) == len(usual.design.schedule.respondents)


@pytest.mark.parametrize("heading", ["T", "T (min)"])
def test_a_batch_is_recorded_in_the_present_unit(heading):
    study = mixchoice.record_as_made(case("minutes"), pd.DataFrame([{"product": "P1", heading: 2.5}]))
    first = next(cup.served for cup in Record.of(plain(study)).cups if cup.served.product == 0)
    assert first.recipe["T"] == pytest.approx(2.5)


def test_what_a_variable_formerly_was_follows_its_unit():
    study = case("round1")
    cold = {"name": "Served at", "unit": "°F", "low": 32, "high": 68}
    study = edit_study(study, formerly={"Served at": 32}, process_variables=[*study.process_variables, cold])
    celsius = cold | {"unit": "°C", "low": 0, "high": 20}
    study = edit_study(study, process_variables=[*study.process_variables[:-1], celsius])
    assert study.formerly["Served at"] == pytest.approx(0)


def test_a_belief_without_a_prior_counts(brief_plans):
    plain_study = mixchoice.Study.of(make_study(lab={"max_products": 9}))
    believing = plain_study.replace(belief={"hunch": {"A": 0.8}, "sureness": "very_sure", "differences": "striking"})
    designs = [mixchoice.add_design(each, effort="quick", workers=1) for each in (plain_study, believing)]
    assert designs[0].design.products != designs[1].design.products
    assert designs[1].prior is None


def test_a_head_to_head_keeps_to_a_tightened_bound():
    study = case("tightened")
    assert max(each["A"] for each in next_round(study, "confirm").confirm.products) <= 0.65
    with pytest.raises(mixchoice.InputError, match="does not keep to A at most 65 %"):
        next_round(study, "confirm", contenders=[study.recipe(max(study.designs[0].products))])


@pytest.mark.parametrize("name", ["candidates", "at-most-two-tasted"])
def test_only_listed_products_are_named_and_served(name):
    study = case(name)
    listed = study.rows(study.lab.candidates)
    narrowed = mixchoice.add_design(next_round(study, "narrow"), effort="quick").design.products
    contenders = study.rows(next_round(study, "confirm").confirm.products)
    for product in (*study.rows([mixchoice.fit(study)["best_listed"]]), *narrowed, *contenders):
        assert np.isclose(listed, product).all(axis=1).any()


def test_tasters_who_would_buy_neither_are_not_said_to_have_no_preference():
    study = case("confirm-opt-out")
    contest = mixchoice.fit(study)["confirm"][0]
    assert (contest["opted_out"], contest["ties"], contest["wins"], contest["confirmed"]) == (11, 0, 6, False)
    assert any("would buy neither" in each for each in verdicts(study))


def test_taking_out_one_ingredient_moves_the_others_little():
    findings = Findings.of(Record.of(plain(case("ice-cream-done"))))
    column, count = findings.spec.columns.index("Inulin"), len(findings.spec.ingredients)
    without = moved(findings.fit.model, findings.best, column, 0)
    assert np.abs(without - findings.best)[:count].sum() == pytest.approx(2 * findings.best[column], abs=1e-6)


def test_leaving_every_recipe_out_gets_a_message():
    with pytest.raises(mixchoice.InputError, match="left out"):
        mixchoice.fit(case("all-recipes-left-out"))


def test_an_unknown_name_cannot_be_renamed():
    with pytest.raises(mixchoice.InputError, match='nothing called "Z"'):
        edit_study(case("round1"), rename={"Z": "Y"})


def test_every_saved_field_that_holds_recipes_says_so():
    def kinds(kind):
        return {kind}.union(*map(kinds, kind.__subclasses__()))

    saved = Study.model_json_schema()["$defs"].keys() | {"Study"}
    holding = [
        (kind, key)
        for kind in kinds(Value)
        for key, field in kind.model_fields.items()
        if kind.__name__ in saved and "float" in str(field.annotation) and "dict[" in str(field.annotation)
        if "| str" in str(field.annotation) or "str |" in str(field.annotation) or ", str]" in str(field.annotation)
    ]
    assert len(holding) > 8
    assert [(kind.__name__, key) for kind, key in holding if key not in marks_of(kind, Recipes)] == []
