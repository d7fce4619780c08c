"""Studies with rules of every kind, from the design to the result."""

import json

import numpy as np

import mixchoice
from mixchoice.design.planner import find_design
from mixchoice.model.model import build_model
from mixchoice.study.design import Design
from mixchoice.study.file import save_study
from mixchoice.tasting.schedule import with_schedule
from mixchoice_app.cli import main
from tests.engine.model.test_pieces import assert_are_breads, assert_are_burgers
from tests.studies import shared_study
from tests.tasters import Truth


def random_design(spec):
    grid, rng = build_model(spec).grid, np.random.default_rng(0)
    products = grid.real(grid.sample(spec.lab.max_products, rng))
    sets = [rng.choice(products, 2, replace=False) for _ in range(spec.panel.total_sets)]
    return Design.from_points(spec, np.array(sets), "Random", "imported")


def tasted(name, planner, path):
    study = shared_study(name)
    study = with_schedule(study.with_design(planner(study.spec)))
    save_study(Truth(study.spec, "alike", 0).answer(study), path)
    return study.spec, np.array(study.design.products)


def test_the_burger_by_script(tmp_path):
    spec, products = tasted("burger", find_design, tmp_path / "burger.mixchoice")
    figures = mixchoice.fit(mixchoice.load_study(tmp_path / "burger.mixchoice"))
    assert_are_burgers(np.vstack([products, spec.rows([figures["best"], figures["cheapest"]["recipe"]])]))
    assert figures["properties"]["Salt content"]["value"] <= 0.75 * 1.765 + 1e-9


def test_the_bread_by_command(tmp_path, capsys):
    spec, products = tasted("bread", random_design, tmp_path / "bread.mixchoice")
    assert main(["fit", str(tmp_path / "bread.mixchoice"), "--json"]) == 0
    best = json.loads(capsys.readouterr().out)["best"]
    assert_are_breads(np.vstack([products, spec.rows([best])]))
    assert (best["Dose"] is None) == (best["Topping"] == "None")
