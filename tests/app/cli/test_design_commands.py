"""design, evaluate, region and demo."""

import json
import signal

import numpy as np
import pytest

from mixchoice.design.optimal.run import search
from mixchoice.design.planner import check_design
from mixchoice.model.model import build_model
from mixchoice.study.file import load_study, save_study
from mixchoice.tasting.schedule import with_printed
from mixchoice_app.cli import demo, design, main
from mixchoice_resources.examples import Example, examples
from tests.designs import random_design
from tests.studies import DATA, make_study

COCKTAIL = DATA / "studies" / "cocktail.mixchoice"
OPDESMIXR = DATA / "reference" / "cocktail-I-opdesmixr.csv"


def run(*arguments):
    return main(list(map(str, arguments)))


@pytest.fixture
def small(tmp_path, monkeypatch):
    """A small study's file. Searches are stood in for by a random design, unless a test says otherwise."""
    monkeypatch.setattr(design, "find_design", lambda spec, **options: random_design(spec, spec.search.seed))
    save_study(make_study(q=2, respondents=3, sets_each=2), path := tmp_path / "small.mixchoice")
    return path


def test_design_adds_a_scheduled_design_and_its_table_scores_the_same(small, tmp_path, capsys):
    study = load_study(small)
    save_study(study := study.with_design(random_design(study.spec, 0)), small)
    out, csv = tmp_path / "result.mixchoice", tmp_path / "design.csv"
    options = ["--criterion", "D", "--effort", "quick", "--seed", 7, "--workers", 1]
    assert run("design", small, "--out", out, "--csv", csv, *options) == 0
    result = load_study(out)
    assert (load_study(small), result.designs[0], result.design) == (study, study.design, result.designs[1])
    assert (result.design.spec.search.criterion, result.design.spec.search.seed) == ("D", 7)
    assert result.spec == study.spec
    assert len(result.design.schedule.respondents) == 3
    capsys.readouterr()
    scores = []
    for arguments in ([out], [small, "--design", csv], [small]):
        assert run("evaluate", *arguments, "--json") == 0
        scores.append(json.loads(capsys.readouterr().out)["D"])
    assert scores[0] == pytest.approx(scores[1], rel=1e-9)
    assert scores[0] != pytest.approx(scores[2])


def test_ctrl_c_saves_the_best_design_so_far_even_if_tapped_twice(small, monkeypatch, capsys):
    def interrupted(spec, **options):
        def tap_twice(point):
            if not options["progress"].cancelled:
                signal.raise_signal(signal.SIGINT)
                signal.raise_signal(signal.SIGINT)

        return search(spec, **options, on_point=tap_twice)

    monkeypatch.setattr(design, "find_design", interrupted)
    assert run("design", small, "--out", small, "--workers", 1) == 130
    assert "best design so far is saved" in capsys.readouterr().err
    assert load_study(small).design.origin == "stopped"
    assert load_study(small).design.schedule is not None


@pytest.mark.parametrize("out", ["no folder/result.mixchoice", ".", "long" * 99])
def test_a_result_that_cannot_be_written_is_refused_before_the_search(small, out, tmp_path, monkeypatch, capsys):
    monkeypatch.delattr(design, "find_design")
    assert run("design", small, "--out", tmp_path / out) == 1
    assert "could not be written" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [small]


def test_design_never_replaces_another_files_answers(small, tmp_path, capsys):
    out = tmp_path / "result.mixchoice"
    assert run("design", small, "--out", out) == 0
    assert run("design", small, "--out", out) == 0
    out.write_bytes(answered := out.read_bytes().replace(b'"codes":', b'"answer": "none", "codes":'))
    assert run("design", small, "--out", out) == 2
    assert ("answer" in capsys.readouterr().err, out.read_bytes()) == (True, answered)
    assert run("design", out, "--out", out) == 0
    assert load_study(out).designs[0].schedule.has_answers


def test_evaluate_gives_the_check_values(capsys):
    arguments = ["evaluate", COCKTAIL, "--design", OPDESMIXR, "--draws", DATA / "reference" / "cocktail-draws.csv"]
    assert run(*arguments, "--json") == 0
    scores = json.loads(capsys.readouterr().out)
    expected = {"D": 11.86749, "I": 17.65532, "I_centred": 12.78444, "D_geometric": 11.34039, "I_geometric": 14.35518}
    assert {key: scores[key] for key in expected} == pytest.approx(expected, rel=1e-6)
    assert scores["fds_median"] == pytest.approx(10.5, rel=0.03)
    assert scores["fds_median_centred"] < scores["fds_median"]
    assert (len(scores["terms"]), scores["terms"][2]) == (9, "x1*x2")
    assert run(*arguments) == 0
    assert "17.66" in capsys.readouterr().out


def test_a_singular_design_is_bad_input(tmp_path, capsys):
    (table := tmp_path / "short.csv").write_bytes(b"\n".join(OPDESMIXR.read_bytes().splitlines()[:7]))
    assert run("evaluate", COCKTAIL, "--design", table, "--json") == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)


@pytest.mark.parametrize(("name", "count"), [("region-mclean-anderson", 8), ("region-piepel", 6)])
def test_region_lists_the_vertices(name, count, capsys):
    assert run("region", DATA / "studies" / f"{name}.mixchoice", "--json") == 0
    assert np.sum(json.loads(capsys.readouterr().out)["vertices"], axis=1) == pytest.approx([1] * count)


def test_the_examples_are_workable_and_the_first_fits_a_small_lab():
    studies = [load_study(example.path) for example in examples()]
    for study in studies:
        check_design(study.spec)
    first = studies[0]
    assert build_model(first.spec).space.region.is_cut
    assert first.lab.proportion_step
    assert 12 <= first.lab.max_products <= 20


def test_the_demo_writes_a_study_its_kit_and_its_plots_but_never_over_work(small, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(demo, "examples", lambda: [Example(small, "Small", "Quick to print.")])
    folder = tmp_path / "new" / "demo"
    assert run("demo", "--out", folder) == 0
    names = {path.name for path in folder.iterdir()}
    assert names >= {"tasting-sheets.pdf", "serving-schedule.pdf", "schedule.csv", small.name}
    assert len(list(folder.glob("plots/*.png"))) >= 3
    save_study(with_printed(load_study(folder / small.name)), folder / small.name)
    assert run("demo", "--out", folder) == 2
    assert "has been worked on" in capsys.readouterr().err
