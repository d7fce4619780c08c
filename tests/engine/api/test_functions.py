"""The public interface, which every later release must keep."""

import inspect
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mixchoice
from tests.studies import DATA, make_study, shared_study

PAGE = (Path(__file__).parents[3] / "docs" / "python.md").read_text("utf-8")
RELEASED = {
    "load_study": "path",
    "save_study": "study path",
    "vertices": "study",
    "add_design": "study criterion average effort seed workers executor on_progress",
    "evaluate": "study design draws",
    "table": "study name",
    "fit": "study answers choices ratings tastes groups",
    "add_answers": "study table",
    "add_respondents": "study count",
    "record_as_made": "study table",
    "next_round": "study aim respondents products contenders against batches margin",
    "edit_study": "study rename formerly keys",
}


def test_released_functions_keep_their_arguments():
    for name, arguments in RELEASED.items():
        assert (
            list(inspect.signature(getattr(mixchoice, name)).parameters)[: len(arguments.split())] == arguments.split()
        )
    assert [name for name in mixchoice.__all__ if f"`{name}" not in PAGE or not hasattr(mixchoice, name)] == []


def test_the_package_loads_lazily_and_without_qt():
    script = "import sys, mixchoice as m; a = 'numpy' in sys.modules; m.fit; print(a, 'PySide6' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["False", "False"]


def test_the_manuals_examples_find_what_the_tasters_like(brief_plans, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for example in re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL):
        exec(example, names)
    assert names["result"]["best"]["Syrup"] == pytest.approx(0.15, abs=0.03)
    assert len(mixchoice.table(names["study"], "products")) <= 16
    assert mixchoice.evaluate(names["study"], design=mixchoice.table(names["study"], "design")) == names["figures"]


def test_tables_go_in_as_data_frames_or_as_paths():
    study, design, draws = shared_study("cocktail"), "cocktail-I-opdesmixr.csv", "cocktail-draws.csv"
    for read in (Path, str, pd.read_csv):
        tables = {"design": read(DATA / "reference" / design), "draws": read(DATA / "reference" / draws)}
        assert mixchoice.evaluate(study, **tables)["I"] == pytest.approx(17.65532, rel=1e-6)


@pytest.mark.filterwarnings("error:.*did far")
def test_exact_ratings_give_their_coefficients():
    ratings = pd.DataFrame(np.random.default_rng(0).dirichlet([1, 1, 1], 8), columns=list("ABC"))
    ratings["rating"] = ratings @ [7, 4, 5]
    result = mixchoice.fit(make_study(model={"mixture": "linear"}), ratings=ratings.set_index(["A", "B"]))
    assert (result["terms"], result["estimate"]) == (["x1", "x2"], pytest.approx([2, -1]))
    assert result["best"] == {"A": 1, "B": 0, "C": 0}


def test_vertices_are_named_true_proportions():
    corners = mixchoice.vertices(shared_study("cocktail"))
    assert sorted(corners["Mango juice"]) == [0.3, 0.3, 0.75]


def test_an_interrupted_search_warns_and_keeps_its_design(brief_plans):
    def interrupt(fraction):
        if fraction:
            raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as executor, pytest.warns(UserWarning, match="stopped"):
        study = mixchoice.add_design(make_study(), effort="quick", executor=executor, on_progress=interrupt)
    assert len(mixchoice.table(study, "schedule")) == 60


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda study: mixchoice.add_design(study, effort="fast"), "'quick', 'standard'"),
        (lambda study: mixchoice.add_design(study, workers=0), "Give 1 or more"),
        (lambda study: mixchoice.evaluate(study, draws=np.zeros((2, 5))), "Give a path or a DataFrame"),
        (
            lambda study: mixchoice.table(study, "labels"),
            "schedule, answers, cups, choices or fds",
        ),
        (lambda study: mixchoice.fit(study, answers="a.csv", ratings="b.csv"), "Give one table"),
        (lambda study: mixchoice.table(make_study(), "design"), "no design yet"),
    ],
)
def test_bad_arguments_name_the_cure(call, words):
    with pytest.raises(mixchoice.InputError, match=words):
        call(mixchoice.load_study(DATA / "formats" / "format-1.mixchoice"))
