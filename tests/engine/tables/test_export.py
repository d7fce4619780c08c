import csv
import io

import numpy as np
import openpyxl
import pytest

from mixchoice.api.overwriting import write_folder
from mixchoice.progress import Progress
from mixchoice.tables.export.answer_sheet import answer_rows
from mixchoice.tables.export.design_tables import design_rows, schedule_rows, study_tables
from mixchoice.tables.export.files import table_files
from mixchoice.tables.shapes.answers import answers_table
from mixchoice.tables.shapes.design import design_table
from mixchoice.tables.writing import csv_bytes, workbook_bytes
from tests.kits import AWKWARD_NAMES, awkward_study, scheduled
from tests.spreadsheets import PICKS


@pytest.fixture(scope="module")
def study():
    return awkward_study()


def filled_in(content, cell, answer):
    workbook, buffer = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    workbook["Answers"][cell] = answer
    workbook.save(buffer)
    return buffer.getvalue()


def test_a_plain_reader_gets_the_fixed_columns():
    design = scheduled(r=1).design
    rows = list(csv.DictReader(io.StringIO(csv_bytes(schedule_rows(design, design.schedule)).decode())))
    assert list(rows[0]) == ["respondent", "order", "set", "position", "code", "A", "B", "C", "Z1"]
    assert len(rows) == 60
    for row in rows:
        tray = design.schedule.respondents[int(row["respondent"]) - 1].trays[int(row["order"]) - 1]
        position = int(row["position"]) - 1
        assert (row["code"], int(row["set"]) - 1) == (tray.codes[position], tray.set)
        assert tuple(float(row[name]) for name in design.spec.columns) == design.products[tray.products[position]]
    assert csv_bytes(design_rows(design)).startswith(b"set,alternative,A,B,C,Z1\r\n1,1,")


def test_no_name_becomes_a_formula(study):
    content = csv_bytes(design_rows(study.design))
    assert content.startswith(b"\xef\xbb\xbf")
    assert not any(name[0] in "=+-@" for name in next(csv.reader(io.StringIO(content.decode("utf-8-sig")))))
    workbook = openpyxl.load_workbook(io.BytesIO(workbook_bytes(study_tables(study))))
    assert workbook.sheetnames == ["Design", "Products", "Schedule", "Answers", "Cups", "Serving plan"]
    header = workbook["Design"][1][2:14]
    assert [(cell.value, cell.data_type) for cell in header] == [(name, "s") for name in AWKWARD_NAMES]


@pytest.mark.parametrize("form", ["comma", "semicolon", "workbook"])
def test_the_design_reads_back(study, form):
    if form == "workbook":
        content = workbook_bytes(study_tables(study))
    else:
        content = csv_bytes(design_rows(study.design), decimal_comma=form == "semicolon")
    assert np.allclose(design_table(study.spec).parse(content).points, study.design.points, atol=1e-12)


def test_the_answer_sheet_reads_back(study):
    schedule = study.design.schedule
    code = schedule.respondents[1].trays[0].codes[2]
    content = filled_in(filled_in(workbook_bytes(study_tables(study)), "C14", int(code)), "C2", "none")
    answered = answers_table(schedule, PICKS).parse(content)
    assert [each.trays[0].answer for each in answered.respondents] == ["none", code, None, None]
    for decimal_comma in (False, True):
        assert (
            answers_table(schedule, PICKS).parse(csv_bytes(answer_rows(answered, study.panel), decimal_comma))
            == answered
        )


def test_a_reprint_replaces_only_what_it_wrote(tmp_path):
    def reprint(study):
        return {
            path.name for path in write_folder(tmp_path, table_files(study, False, Progress()), study, "s.mixchoice")
        }

    first = reprint(scheduled())
    assert reprint(study := scheduled(respondents=4)) == first
    workbook, sheet, products = (tmp_path / name for name in ("tables.xlsx", "answer-sheet.csv", "products.csv"))
    workbook.write_bytes(filled_in(workbook.read_bytes(), "C2", "none"))
    sheet.write_bytes(sheet.read_bytes().replace(b"answer", b"Antwort"))
    products.write_bytes(b"\xd0\xcf\x11\xe0 has a password")
    kept = {path: path.read_bytes() for path in (workbook, sheet, products)}
    assert reprint(study) - first == {"tables-2.xlsx", "answer-sheet-2.csv", "products-2.csv"}
    assert {path: path.read_bytes() for path in kept} == kept
