"""A cell means what the spreadsheet shows."""

import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

import mixchoice
from mixchoice.errors import InputError
from mixchoice.tables.reading.asking import Unanswered
from mixchoice.tables.reading.reader import parse_sheets
from mixchoice.tables.shapes.ratings import ratings_table
from tests.spreadsheets import saved, workbook
from tests.studies import DATA, make_study

CASES = DATA / "cases" / "unread"
SALTED = ratings_table(make_study(q=2, process_variables=[{"name": "Salt", "unit": "%", "low": 0, "high": 2}]).spec)
HEADER = ["A", "B", "Salt", "rating"]


def formatted(row, **formats):
    book = openpyxl.Workbook()
    book.active.append(HEADER)
    book.active.append(row)
    for column, code in formats.items():
        book.active[f"{column}2"].number_format = code
    return saved(book)


def ods(rows):
    names = " ".join(
        f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"' for each in ("office", "table", "text")
    )
    header = "".join(f"<table:table-cell><text:p>{each}</text:p></table:table-cell>" for each in HEADER)
    table = f'<table:table table:name="S"><table:table-row>{header}</table:table-row>{rows}</table:table>'
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("content.xml", f"<office:document-content {names}>{table}</office:document-content>")
    return buffer.getvalue()


def ods_cell(value, shown=None):
    text = f"<text:p>{shown or value}</text:p>"
    return f'<table:table-cell office:value-type="float" office:value="{value}">{text}</table:table-cell>'


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["per-cent-with-words.xlsx", "per-cent-or-dash.ods", "line-break-heading.xlsx"])
def test_salt_in_per_cent(name):
    fit = mixchoice.fit(mixchoice.load_study(CASES / "salt.mixchoice"), ratings=CASES / name)
    assert fit["estimate"][-1] == pytest.approx(1.4264, abs=1e-4)


@pytest.mark.parametrize(
    ("value", "code"),
    [
        (0.0125, "0.0%"),
        (0.0125, '0%" w/w"'),
        (0.0125, '0.0%;-0.0%;"–"'),
        (0.0125, "[Blue]0.0 %_)"),
        (1.25, '0.0" %"'),
        (1.25, r"0.0\%"),
        (1.25, "0.0_%"),
        (1.25, '0.0;0.0%;"%"'),
        (12.5, '0" g/kg"'),
        (12500, '#,##0.0," g/kg"'),
    ],
)
def test_a_format_scales_or_only_labels_and_no_digit_is_lost(value, code):
    assert SALTED.parse(formatted([1, 0, value, 5], C=code)).products[0]["Salt"] == pytest.approx(1.25)


def test_units_in_a_format_are_read():
    recipe = SALTED.parse(formatted([0.75, 250, 1, 5], A='0.00" kg"', B='0 "g"')).products[0]
    assert recipe["A"] == pytest.approx(0.75)


@pytest.mark.parametrize("formats", [{"C": '0" pinches"'}, {"A": '0" scoops"'}, {"D": '0" for colour"'}])
def test_other_words_in_a_format_are_asked_about(formats):
    with pytest.raises(Unanswered, match=r"Sheet.*row 2.*(pinches|scoops|for colour)"):
        SALTED.parse(formatted([1, 0, 1, 5], **formats))


@pytest.mark.parametrize(("value", "shown"), [(0.0125, "1,3 % w/w"), (1.25, "1.3%"), (12.5, "13 g/kg")])
def test_opendocument_goes_by_what_is_shown(value, shown):
    content = ods(f"<table:table-row>{ods_cell(1)}{ods_cell(0)}{ods_cell(value, shown)}{ods_cell(5)}</table:table-row>")
    assert SALTED.parse(content).products[0]["Salt"] == pytest.approx(1.25)


def test_a_formula_without_a_value_is_named():
    with pytest.raises(InputError, match=r"row 2, column C \(Syrup\): this formula was saved without its value"):
        mixchoice.fit(mixchoice.load_study(CASES / "salt.mixchoice"), ratings=CASES / "formula-without-value.xlsx")
    with pytest.raises(InputError, match=r"row 2, column D.*without its value"):
        SALTED.parse(workbook(S=[HEADER, [1, 0, 1, "=2+3"]]))
    assert SALTED.parse(workbook(S=[[*HEADER, "check"], [1, 0, 1, 5, "=A2+B2"], ["Total", "=B2"]])).ratings == (5,)


def test_the_zero_that_stands_in_for_a_value_is_no_value():
    def written(**value):
        buffer = io.BytesIO()
        with xlsxwriter.Workbook(buffer) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, HEADER)
            sheet.write_row(1, 0, [1, 0, 1])
            sheet.write_formula(1, 3, "=2+3", **value)
        return buffer.getvalue()

    assert SALTED.parse(written(value=5)).ratings == (5,)
    with pytest.raises(InputError, match="without its value"):
        SALTED.parse(written())


def test_hidden_rows_are_read_and_named():
    rows = [HEADER, [1, 0, 1, 5], [1, 0, 1, 6]]
    new, old, buffer = openpyxl.load_workbook(io.BytesIO(workbook(S=rows))), xlwt.Workbook(), io.BytesIO()
    new.active.row_dimensions[3].hidden = True
    sheet = old.add_sheet("S")
    for index, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(index, column, cell)
    sheet.row(2).hidden = True
    old.save(buffer)
    first, second = ("".join(map(ods_cell, row)) for row in rows[1:])
    filtered = f'<table:table-row>{first}</table:table-row><table:table-row table:visibility="filter">{second}'
    for content in (saved(new), buffer.getvalue(), ods(f"{filtered}</table:table-row>")):
        notes = []
        assert SALTED.parse(content, notes.append).ratings == (5, 6)
        assert notes == ['Hidden or filtered out on the sheet "S", and read all the same: row 3.']


def test_a_strict_workbook():
    (sheet,) = parse_sheets((CASES / "strict.xlsx").read_bytes())
    assert sheet.rows == [("set", "Sugar\r\n(%)"), ("1", "2")]


def test_our_own_workbook_after_libreoffice_has_deleted_a_row():
    sheets = parse_sheets((CASES / "row-deleted.xlsx").read_bytes())
    assert [each.name for each in sheets] == ["Design", "Products", "Schedule", "Answers", "Cups", "Serving plan"]
    assert max(each.numbers[-1] for each in sheets) < 1000
