import json

import numpy as np
import pytest

from mixchoice.inference.classical.fit import fit_record
from mixchoice.inference.record.record import Record
from mixchoice.study.answers import without_answers
from mixchoice.study.file import save_study
from mixchoice.tables.export.answer_sheet import answer_rows
from mixchoice.tables.export.long_form import choice_rows
from mixchoice.tables.writing import OutputTable, csv_bytes
from mixchoice.tasting.schedule import with_schedule
from mixchoice_app.cli import main
from tests.kits import designed
from tests.panels import TERMS, TRUTH, expand, random_products, tasted_study
from tests.studies import DATA, make_study


@pytest.fixture(scope="module")
def study():
    return tasted_study()


@pytest.fixture
def fit(tmp_path, capsys):
    def run(study, option=None, table=None, flags=("--json",)):
        save_study(study, tmp_path / "study.mixchoice")
        arguments = ["fit", str(tmp_path / "study.mixchoice"), *flags]
        if option:
            (tmp_path / "table.csv").write_bytes(csv_bytes(table))
            arguments += [option, str(tmp_path / "table.csv")]
        return main(arguments), *capsys.readouterr()

    return run


def test_every_way_in_gives_the_same_fit(fit, study):
    schedule = study.design.schedule
    blank = study.with_current(study.design.replace(schedules=[without_answers(schedule)]))
    for arguments in (
        (study,),
        (blank, "--answers", answer_rows(schedule, blank.panel)),
        (study, "--answers", answer_rows(schedule, blank.panel)),
        (study, "--choices", choice_rows(Record.of(study))),
    ):
        status, out, _ = fit(*arguments)
        data = json.loads(out)
        assert status == 0
        assert list(data)[:7] == ["method", "terms", "estimate", "se", "covariance", "best", "log_likelihood"]
        assert (data["terms"], list(data["best"])) == (list(TERMS), ["A", "B", "C", "Z1"])
        np.testing.assert_allclose(data["se"], fit_record(Record.of(study)).se, rtol=1e-7)


def test_answers_fit_the_sheets_of_a_design_with_no_saved_schedule(fit):
    study = designed(make_study())
    tray = with_schedule(study).design.schedule.respondents[0].trays[0]
    assert fit(study, "--answers", OutputTable("", ("respondent", "order", "answer"), [[1, 1, tray.codes[0]]]))[0] == 0


def test_ratings(fit):
    real = random_products((40,), np.random.default_rng(0))
    rows = np.column_stack([real, 3 + expand(real) @ TRUTH])
    header = ("A", "B", "C", "Z1", "rating")
    data = json.loads(fit(make_study(r=1), "--ratings", OutputTable("", header, rows.tolist()))[1])
    np.testing.assert_allclose(data["estimate"], TRUTH, atol=1e-7)
    assert "log_likelihood" not in data

    rows[:, 3] = np.where(rows[:, 3] < 20, 10, 30)
    status, _, error = fit(make_study(r=1), "--ratings", OutputTable("", header, rows.tolist()))
    assert status == 2
    assert "z1^2" in error


def test_a_small_panel_is_told_that_the_prior_was_used(fit):
    status, out, error = fit(tasted_study(respondents=3), flags=())
    assert status == 0
    assert "prior" in error
    assert "posterior mode" in out


def test_bad_input(fit, study):
    wrong = OutputTable("", ("respondent", "order", "answer"), [[1, 1, 100], [1, 2, 999]])
    for arguments, words in (((make_study(),), "no answers"), ((study, "--answers", wrong), "999")):
        status, out, error = fit(*arguments)
        assert (status, out) == (2, "")
        assert words in error


def test_a_question_about_a_table_is_answered_with_a_flag(capsys):
    cases = DATA / "cases" / "unread"
    arguments = ["fit", str(cases / "yoghurts.mixchoice"), "--ratings", str(cases / "question-by-product.csv")]
    assert main([*arguments, "--reply", "The question to read", "Smell"]) == 2
    assert '"Overall" or "All of them": --reply "The question to read" REPLY' in capsys.readouterr().err
    assert main([*arguments, "--reply", "The question to read", "Texture", "--json"]) == 0
    assert 'Only the answers on "Texture" are read' in capsys.readouterr().err
