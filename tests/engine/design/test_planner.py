"""One interface for all planners, and one list of caps that binds them."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import mixchoice
from mixchoice.advice.panel_size import panel_sizes
from mixchoice.design import planner
from mixchoice.design.caps import caps_of
from mixchoice.design.interface import Planner
from mixchoice.design.planner import check_design, design_seconds, find_design, score_design
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.study.design import Design
from mixchoice.study.rounds import Round
from mixchoice.tasting.schedule import with_schedule
from mixchoice_app.documents.methods import methods
from tests.studies import DATA, make_study

LOTTERY_SEED = 77


class Lottery(Planner):
    """All that a new planner needs. It ignores the caps."""

    def takes(self, spec):
        return spec.search.seed == LOTTERY_SEED

    def check(self, spec):
        if spec.panel.alternatives != 2:
            raise InputError("A lottery draws pairs.")

    def plan(self, spec, supervision):
        model = build_model(spec)
        drawn = model.grid.snap(model.space.sample(2 * spec.panel.total_sets, np.random.default_rng(0)))
        return Design.from_points(spec, model.grid.real(drawn).reshape(-1, 2, len(spec.columns)), "Lottery", "search")

    def method(self, design):
        return "The products were drawn by lot."


@pytest.fixture
def lottery(monkeypatch):
    monkeypatch.setattr(planner, "PLANNERS", [Lottery(), *planner.PLANNERS])


def test_a_new_planner_takes_one_class_and_one_entry(lottery):
    study = make_study(search={"seed": LOTTERY_SEED})
    design = find_design(study.spec)
    assert (design.name, len(design.products), design_seconds(study.spec)) == ("Lottery", 60, 0)
    assert np.isfinite(score_design(study.spec, design).figure("D").value)
    assert min(panel_sizes(study.spec)) >= 4
    scheduled = with_schedule(study.with_design(design)).design
    assert "drawn by lot" in methods(scheduled, scheduled.schedule)
    with pytest.raises(InputError, match="draws pairs"):
        check_design(make_study(alternatives=3, search={"seed": LOTTERY_SEED}).spec)


def _capped(key, most, **keys):
    variables = [{"name": name, "low": 10, "high": 30} for name in ("Z1", "Z2")]
    if key == "max_levels":
        variables[1][key] = most
    lab = {} if key == "max_levels" else {key: most}
    model = {"mixture": "linear", "process": "additive"}
    return make_study(process_variables=variables, lab=lab, model=model, **keys)


def _counted(key, design):
    """A plain count of what a cap limits."""
    if key == "max_sets":
        return len({frozenset(each) for each in design.sets})
    columns = {"max_levels": slice(4, 5), "max_settings": slice(3, 5), "max_mixtures": slice(3)}.get(key, slice(5))
    return len({each[columns] for each in design.products})


CAPS = {"max_levels": 2, "max_settings": 4, "max_mixtures": 3, "max_products": 7, "products_per_day": 7, "max_sets": 8}


@pytest.mark.parametrize("key", CAPS)
@pytest.mark.parametrize("criterion", ["D", "best"])
def test_every_cap_binds_the_searches(key, criterion, brief_plans):
    spec = _capped(key, CAPS[key], search={"criterion": criterion, "effort": "quick"}).spec
    with ThreadPoolExecutor(1) as executor:
        design = find_design(spec, executor=executor)
    (cap,) = caps_of(spec)
    assert cap.used_by(design) == _counted(key, design) <= CAPS[key]
    assert not caps_of(cap.set_to(spec, None))


@pytest.mark.parametrize("key", CAPS)
def test_every_cap_binds_a_planner_that_ignores_it(key, lottery):
    with pytest.raises(InputError, match=f"A cap of {CAPS[key]} on") as refusal:
        find_design(_capped(key, CAPS[key], search={"seed": LOTTERY_SEED}).spec)
    assert refusal.value.field[-1] == key


@pytest.mark.parametrize("key", CAPS)
def test_every_cap_binds_a_head_to_head(key):
    recipes = [{"A": a / 10, "B": 0.5 - a / 10, "C": 0.5, "Z1": 10 + a, "Z2": 20 + a} for a in range(4)]
    contest = Round(aim="confirm", confirm={"products": recipes[:3], "recipe": recipes[3], "batches": 2})
    needed = 3 if key == "max_sets" else 4
    design = find_design(_capped(key, needed).with_next_round(contest).spec)
    assert _counted(key, design) == needed
    assert design.cooking_days == ((0, 1) if key == "products_per_day" else (0, 0))
    for refuse in (check_design, find_design):
        with pytest.raises(InputError, match=f"3 contenders. The smallest that works is {needed}. .*fewer contenders"):
            refuse(_capped(key, 2).with_next_round(contest).spec)


def test_three_contenders_do_not_fit_a_kitchen_of_two_products_a_day():
    study = mixchoice.load_study(DATA / "cases" / "record" / "tasted.mixchoice")
    contenders = [{"Base": 0.88 - cream, "Cream": cream, "Sugar": 0.12} for cream in (0.2, 0.22, 0.24)]

    def contest(products):
        capped = study.replace(lab=study.lab.replace(products_per_day=products))
        return mixchoice.next_round(capped, "confirm", contenders=contenders)

    design = find_design(contest(4).spec)
    assert max(Counter(batch.day for batch in design.batches()).values()) == 4
    with pytest.raises(InputError, match="cap of 2 on products a day"):
        find_design(contest(2).spec)
