import numpy as np
import pandas as pd
import pytest

from mixchoice.advice.designs_by_kappa import with_kappa
from mixchoice.study.file import save_study
from mixchoice_app.cli import main
from tests.designs import sampled_design
from tests.studies import make_study

SIMPLE = {"model": {"mixture": "linear", "process": "additive"}}


def plots(study, folder, *options):
    """The names of the pictures that the command writes."""
    save_study(study, folder / "study.mixchoice")
    assert main(["plots", str(folder / "study.mixchoice"), "--out", str(folder / "out"), *options]) == 0
    return {path.name for path in (folder / "out").iterdir() if path.suffix != ".csv"}


def searched(spec, criterion, seed):
    return sampled_design(spec.replace(search=spec.search.replace(criterion=criterion)), 12, seed, criterion, "search")


def test_three_settings_get_a_cube_and_the_numbers_are_the_designs(tmp_path):
    study = make_study(3, 3, **SIMPLE)
    study = study.with_design(design := sampled_design(study.spec, 12))
    assert plots(study, tmp_path, "--format", "pdf") == {
        f"{name}.pdf" for name in ("ternary", "cube", "dots", "fds", "variance-map")
    }
    numbers = pd.read_csv(tmp_path / "out" / "cube.csv")
    assert numbers[list(study.columns)].to_numpy() == pytest.approx(np.array(design.products))
    assert numbers["cups"].tolist() == np.bincount(np.ravel(design.sets)).tolist()


def test_rival_designs_and_several_kappas_get_the_papers_figures(tmp_path):
    study = make_study(2, 1, prior={"terms": ["x1", "z1"], "mean": [0, 0], "sd": [1, 1]}, **SIMPLE)
    for seed, (kappa, criterion) in enumerate([(4, "D"), (4, "I-centred"), (1, "D"), (1, "I-centred")]):
        study = study.with_design(searched(with_kappa(study.spec, kappa), criterion, seed))
    compared = {"compare-designs", "compare-dots", "compare-fds", "kappa-d-optimal", "kappa-i-optimal", "kappa-fds"}
    assert plots(study, tmp_path) >= {f"{name}.svg" for name in compared}
    assert pd.read_csv(tmp_path / "out" / "kappa-fds.csv")["curve"].nunique() == 4
    assert "Lower and flatter" not in (tmp_path / "out" / "fds.svg").read_text("utf-8")


def test_a_singular_design_is_drawn_without_its_precision(tmp_path, capsys):
    study = make_study(5, **SIMPLE)
    assert plots(study.with_design(sampled_design(study.spec, 3)), tmp_path) == {"ternary.svg", "matrix.svg"}
    assert "singular" in capsys.readouterr().err


def test_a_study_without_a_design_is_refused(tmp_path, capsys):
    save_study(make_study(), tmp_path / "study.mixchoice")
    assert main(["plots", str(tmp_path / "study.mixchoice"), "--out", str(tmp_path / "out")]) == 2
    assert "no design yet" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
