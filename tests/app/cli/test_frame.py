"""Exit statuses and messages, whatever the subcommand."""

import io
import json
import os
import subprocess
import sys

import pytest

from mixchoice.study.study import FORMAT
from mixchoice.version import __version__
from mixchoice_app.cli import design, frame, main
from mixchoice_app.core.error_log import data_folder
from tests.studies import DATA

COCKTAIL = DATA / "studies" / "cocktail.mixchoice"
TERMS = ["x1", "x2", "x1*x2", "x1*x3", "x2*x3", "x1*z1", "x2*z1", "x3*z1", "z1^2"]


def cocktail_with(**keys):
    return json.dumps(json.loads(COCKTAIL.read_bytes()) | keys)


def ingredients(*rows):
    return cocktail_with(ingredients=[{"name": name, "lower": lower} for name, lower in rows])


def panel(respondents, sets_each):
    return cocktail_with(panel={"respondents": respondents, "sets_each": sets_each, "alternatives": 2})


NOT_A_COVARIANCE = [[1 if row == column else 2 for column in range(9)] for row in range(9)]
BAD_STUDIES = {
    "lower bounds": (ingredients(("A", 0.5), ("B", 0.3), ("C", 0.2)), "add up to 100 %", "Reduce them"),
    "repeated name": (ingredients(("Lime", 0), ("LIME", 0), ("C", 0)), '"LIME" is used twice', "its own"),
    "too few sets": (panel(2, 2), "sets", "at least 9"),
    "covariance": (
        cocktail_with(prior={"terms": TERMS, "mean": [0] * 9, "covariance": NOT_A_COVARIANCE}),
        "not positive semi-definite",
        "Check its entries",
    ),
    "unknown term": (
        cocktail_with(prior={"terms": [*TERMS, "x1*z7"], "mean": [0] * 10, "sd": [1] * 10}),
        "x1*z7",
        "x1",
    ),
    "cut off": (cocktail_with()[:200], "cut off", "backup"),
    "newer format": (cocktail_with(format=FORMAT + 1), "newer MixChoice", "update MixChoice"),
    "absurd panel": (panel(10**9, 4), "1,000,000,000 tasters", "1 to 5,000"),
}


@pytest.mark.parametrize("fault", BAD_STUDIES)
def test_a_bad_study_gets_its_cause_and_cure_and_stays_as_it_was(fault, tmp_path, capsys):
    text, cause, cure = BAD_STUDIES[fault]
    (path := tmp_path / "study.mixchoice").write_text(text)
    assert main(["design", str(path), "--out", str(path)]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), cause in err, cure in err) == ("", 1, True, True), err
    assert (path.read_text(), list(tmp_path.iterdir())) == (text, [path])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["desing", "a.mixchoice"], 'Did you mean "design"?'),
        (["--json"], "needs a command"),
        (["design", COCKTAIL], "--out"),
        (["design", COCKTAIL, "--out", "a", "--effort", "huge"], "thorough"),
        (["design", COCKTAIL, "--out", "a", "--workers", "0"], "from 1 to"),
        (["design", COCKTAIL, "--out", "a", "--seed", "-1"], "seed"),
        (["design", COCKTAIL, "--out", "a", "--csv", COCKTAIL], "would overwrite"),
        (["evaluate", COCKTAIL], "no design yet"),
        (["region", "missing.mixchoice"], "There is no file"),
    ],
)
def test_bad_arguments_get_one_line(arguments, words, capsys):
    assert main(list(map(str, arguments))) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line


def test_help_lists_every_command_and_the_version_is_told(capsys):
    for option in ("--help", "--version"):
        with pytest.raises(SystemExit, match="0"):
            main([option])
    out = capsys.readouterr().out
    assert all(f"\n    {command}" in out for command in frame.COMMANDS)
    assert out.endswith(f"MixChoice {__version__}\n")


def test_without_a_display_the_app_points_to_the_demo(monkeypatch, capsys):
    monkeypatch.setattr(sys, "platform", "linux")
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 1
    assert "python run.py demo" in capsys.readouterr().err


def test_a_bug_is_logged_and_shows_no_traceback(monkeypatch, capsys):
    monkeypatch.setattr(design, "load_study", lambda path: 1 / 0)
    assert main(["design", "a", "--out", "b"]) == 1
    assert capsys.readouterr().err.count("\n") == 1
    assert "Traceback" in (data_folder() / "errors.log").read_text()


def test_output_survives_an_old_code_page_and_no_console_at_all(tmp_path, monkeypatch):
    (path := tmp_path / "study.mixchoice").write_text(ingredients(("抹茶", 0), ("Crème", 0), ("C", 0)))
    monkeypatch.setattr(sys, "stdout", console := io.TextIOWrapper(io.BytesIO(), "cp850"))
    assert main(["region", str(path), "--json"]) == 0
    assert json.loads(console.buffer.getvalue())["ingredients"][0] == "抹茶"
    assert main(["region", str(path)]) == 0
    assert "Crème".encode("cp850") in console.buffer.getvalue()
    monkeypatch.setattr(sys, "stdout", None)
    assert main(["region", str(path)]) == 0
    sys.stdout.close()


@pytest.mark.parametrize(("argument", "closed", "status"), [("--version", "stdout", 0), ("desing", "stderr", 2)])
def test_a_closed_pipe_does_not_change_the_status(argument, closed, status):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-E", "-m", "mixchoice_app", argument]
    assert subprocess.run(command, **{closed: writer}).returncode == status
    os.close(writer)
