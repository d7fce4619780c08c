import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest

from mixchoice import limits
from mixchoice.errors import InputError
from mixchoice.study.design import Design
from mixchoice.study.schedule import Schedule
from mixchoice.tables.export.design_tables import study_tables
from mixchoice.tables.reading.reader import parse_sheets, pasted_cells
from mixchoice.tables.shapes.answers import answers_table
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.shapes.coefficients import draws_table, prior_table
from mixchoice.tables.shapes.design import design_table
from mixchoice.tables.shapes.ratings import ratings_table
from mixchoice.tables.writing import csv_bytes, workbook_bytes
from mixchoice.tasting.schedule import with_schedule
from tests.spreadsheets import PICKS, saved, text, workbook
from tests.studies import DATA, make_study, reference_design, shared_study

SPEC = make_study(
    ingredients=[{"name": "A", "lower": 0.1}, {"name": "B"}, {"name": "C"}],
    process_variables=[{"name": "Oven heat", "unit": "°C", "low": 4, "high": 20}],
).spec
PAIR = make_study(q=2).spec
LINEAR = make_study(model={"mixture": "linear"}).spec
RATED = "A,B,C,Oven heat,rating\n"
SCHEDULE = Schedule.from_dict(
    {"respondents": [{"trays": [{"set": 0, "products": [0, 1], "codes": ["147", "512"], "answer": "147"}] * 2}] * 2}
)


def rated(content, spec=SPEC, notes=None):
    return spec.rows(ratings_table(spec).parse(content, None if notes is None else notes.append).products)


@pytest.mark.parametrize("path", sorted((DATA / "reference").glob("*-[DI]-*.csv")), ids=lambda path: path.stem)
def test_reference_designs_keep_their_digits(path):
    study = shared_study(path.stem.rsplit("-", 2)[0])
    notes = []
    design = design_table(study.spec).read(path, notes.append)
    np.testing.assert_allclose(design.points, reference_design(study, path.stem).points, rtol=0, atol=1.1e-10)
    assert not notes


@pytest.mark.parametrize("row", ["0.25,0.75,0", "25,75,0", "25%,75 %,0", "25%,0.75,", "1/4,3/4,-", "25.000,75.000,0"])
def test_proportions_on_any_scale(row):
    assert rated(f"{RATED}{row},4 °C,1").tolist() == [[0.25, 0.75, 0, 4]]


def test_a_workbooks_percentages():
    book = openpyxl.Workbook()
    book.active.append(["A", "B", "C", "Oven heat", "rating"])
    book.active.append([0.25, 75, 0, 4.125, 1])
    book.active["A2"].number_format = "0.0%"
    book.active["B2"].number_format = '0" %"'
    assert rated(saved(book)).tolist() == [[0.25, 0.75, 0, 4.125]]


def test_rounded_proportions_are_adjusted_but_stay_on_their_bounds():
    notes = []
    rows = rated(f"{RATED}33.3,33.3,33.3,4,1\n0.33,0.33,0.33,4,1\n10,44.9,44.9,4,1", notes=notes)
    np.testing.assert_allclose(rows[:, :3].sum(axis=1), 1)
    np.testing.assert_allclose(rows[:2, :3], 1 / 3)
    assert rows[2, :3].tolist() == [0.1, 0.45, 0.45]
    assert notes == ["Rounded proportions were adjusted to add up to 100 %: rows 2, 3 and 4."]


@pytest.mark.parametrize(
    "header",
    [
        "a (%),B [%],C %,Oven heat (°C),Rating (1-9)",
        "% A,B in %,c_pct,oven_heat_C,score",
        "A,B,C,Oven.heat,rating\n%,%,%,°C,",
        "A wt%,B % w/w,C g/100 g,Oven heat deg C,Rating 1-9",
        "A,B,C,Oven heat,rating\n%,%,%,°C,dislike to like",
        "Trial; day 1\nPanel; two\nA,B,C,Oven heat,rating",
        'A,B,C,"Oven\nheat (deg C)",rating',
    ],
)
def test_headings_with_units(header):
    assert rated(f"{header}\n20,30,50,5,1").tolist() == [[0.2, 0.3, 0.5, 5]]


@pytest.mark.parametrize(
    ("names", "page"),
    [
        (("Сахар", "Соль"), "cp1251"),
        (("Śmietana", "Żurawina"), "cp1250"),
        (("砂糖", "塩"), "cp932"),
        (("Açaí", "Café"), "cp1252"),
        (("น้ำตาล", "เกลือ"), "cp874"),
    ],
)
def test_windows_code_pages(names, page):
    spec = make_study(ingredients=[{"name": name} for name in names]).spec
    assert rated(f"{names[1]};{names[0]};rating\n0,25;0,75;1".encode(page), spec).tolist() == [[0.75, 0.25]]


def test_other_columns_may_hold_any_text():
    rows = rated(f"Sample,{RATED[:-1]},Comment\n# 1,1,0,0,5,1,sweet; thick\n# 2,1,0,0,6,1,thin; sour")
    assert rows[:, 3].tolist() == [5, 6]


@pytest.mark.parametrize(("cell", "delimiter"), [("1.250", ";"), ("1,250", ";"), ("1.250", "\t"), ("1,250", "\t")])
@pytest.mark.parametrize(("low", "high", "value"), [(500, 2500, 1250), (0, 5, 1.25)])
def test_the_range_tells_thousands_from_decimals(cell, delimiter, low, high, value):
    spec = PAIR.replace(process_variables=[{"name": "Speed", "low": low, "high": high}])
    assert rated(text([[*spec.columns, "rating"], [1, 0, cell, 1]], delimiter), spec)[0, 2] == value


def test_between_semicolons_a_comma_marks_decimals():
    assert ratings_table(PAIR).parse("A;B;rating\n1;0;4,125").ratings == (4.125,)


def test_a_broken_constraint_is_noted():
    notes = []
    spec = LINEAR.replace(constraints=[{"weights": {"A": 1, "B": 2}, "upper": 1}])
    rated("A,B,C,rating\n0.667,0.167,0.166,1\n0.5,0.3,0.2,1", spec, notes)
    assert notes == ["Against a rule, and used all the same: row 3."]


def test_a_fixed_ingredient_needs_no_column():
    spec = make_study(ingredients=[{"name": "A"}, {"name": "Salt", "lower": 0.02, "upper": 0.02}, {"name": "B"}]).spec
    assert rated("A,B,rating\n48,50,1", spec).tolist() == [[0.48, 0.02, 0.5]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (RATED + "0.3,0.3,0.3,5,1", "Row 2: the ingredients add up to 0.9"),
        (RATED + "0.6977,0.1876,0.1247,5,1", "add up to 1.01"),
        (RATED + "0.5,,0.3,5,1", r"Row 2, column B \(B\).*fill in this cell"),
        (RATED + "0.6,0.6,-0.2,5,1", r"column C \(C\): -20 % is outside"),
        (RATED + "\n1,0,0,warm,1", r'Row 3, column D \(Oven heat\): "warm" is not a number'),
        (RATED + "1,0,0,500,1", "500 is outside the study's range, 4 to 20 °C"),
        (RATED + "1,0,0,-1,1\n1,0,0,1,2", "seem to be coded"),
        (RATED + "1,0,0,5,1,5", "Row 2: it has 6 cells under 5 headings"),
        (RATED + '1,0,0,5,"1\n1,0,0,5,2', "Row 2 opens a quote"),
        (RATED + "1,0,0,5,", '"rating" is empty'),
        (RATED, "no rows"),
        ("A;B;C;Oven heat;rating\n1;0;0;5;1.250", r"Row 2, column E \(rating\).*decimals or thousands"),
        ("A,B,C,Oven heat (min),rating\n1,0,0,5,1", 'what "min" means here, where the study has °C'),
        (RATED + "%,%,%,gas mark,\n1,0,0,5,1", 'Row 2, column D.*"gas mark"'),
        (RATED + "1,0,0,5,7/9", "a fraction or a score"),
        ("A,B,C,Oven heat,rating,a\n1,0,0,5,1,0", "columns A and F are both"),
        ("A,B,C,Temp,rating\n1,0,0,5,1", 'No column is headed "Oven heat". Row 1 has "Temp"'),
        ("1,0,0,5,1", "Put a row of headings"),
        (" \n,,\n", "empty"),
        (b"\xd0\xcf\x11\xe0 and so on", "damaged, is cut off, or has a password"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"x" * 99, "not text"),
        (b"PK\x03\x04 and no more", "damaged"),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        rated(content)


def test_workbook_refusals():
    rows = [["A", "B", "rating"], [1, 0, datetime.date(2024, 5, 1)]]
    with pytest.raises(InputError, match=r'Sheet "May", row 2, column C \(rating\): "2024-05-01" is not a number'):
        rated(workbook(May=rows), PAIR)
    rows[1][2] = 4
    assert len(rated(workbook(May=rows, June=[rows[0], [0, 1, 5]]), PAIR)) == 2


def test_earlier_data_may_lie_outside_the_region_but_a_design_may_not():
    notes = []
    assert rated(RATED + "0,1,0,25,1\n1,0,0,5,NA", notes=notes).tolist() == [[0, 1, 0, 25]]
    assert [note.split(": ")[1] for note in notes] == ["row 3.", "row 2."]
    with pytest.raises(InputError, match=r"Row 2, column B \(A\): 0 % is outside the study's bounds"):
        design_table(SPEC).parse("set,A,B,C,Oven heat\n1,0,1,0,5\n1,1,0,0,5")


def test_sets_come_from_shuffled_rows_or_merged_cells():
    expected = [[1, 0.8], [0.6, 0.4]]
    shuffled = "set,alternative,A,B\n10,2,40,60\n9,1,100,0\n10,1,60,40\n9,2,80,20"
    merged = "Choice set,A,B\nS1,100,0\n,80,20\nS2,60,40\n,40,60"
    for content in (shuffled, merged):
        assert design_table(PAIR).parse(content).points[..., 0].tolist() == expected


@pytest.mark.parametrize(
    ("places", "message"),
    [
        (["1,1", "1,2", "1,2"], r"Row 4, column B \(alternative\).*already has alternative \"2\", in row 3"),
        (["1,1", "1,2", "2,1"], 'Row 4.*set "2" has only this row'),
        (["1,1", "1,2", "2,1", "2,2", "3,1", "3,2", "3,3"], 'Row 8.*set "3" has 3 alternatives'),
        ([f"1,{index}" for index in range(7)], "Row 8.*limit of 6 alternatives"),
    ],
)
def test_faulty_sets(places, message):
    with pytest.raises(InputError, match=message):
        design_table(PAIR).parse("set,alternative,A,B\n" + "".join(f"{place},1,0\n" for place in places))


def chosen(marks):
    rows = [[index // 2, index % 2, 1 - index % 2, mark] for index, mark in enumerate(marks)]
    return [each.chosen for each in choices_table(PAIR).parse(text([["set", "A", "B", "chosen"], *rows])).choices]


def test_ticks_and_unanswered_sets():
    assert chosen(["x", "", "FALSE", "TRUE", "", ""]) == [(1, 0), (0, 1), ()]


@pytest.mark.parametrize(
    "marks", [[1, 1, 2, 2, 2, 2, 1, 1], [1, "", 2, "", 2, "", 1, ""], ["", 1, "", 2] * 2, [147, 147, 512, 512] * 2]
)
def test_the_number_of_the_pick_is_not_taken_for_a_weight(marks):
    with pytest.raises(InputError, match="number or code of the alternative"):
        chosen(marks)


def test_a_letter_that_ends_a_name_is_not_a_unit():
    spec = make_study(ingredients=[{"name": "Water"}, {"name": "Vitamin C"}]).spec
    with pytest.raises(InputError, match='No column is headed "Vitamin C"'):
        rated("Water,Vitamin D,rating\n1,0,1", spec)


def test_ranks_under_chosen_are_stopped():
    rows = [[index // 2, index % 2, 1 - index % 2, 1 + index % 2] for index in range(8)]
    with pytest.raises(InputError, match=r'seems to hold ranks.*head it "rank"'):
        choices_table(PAIR).parse(text([["set", "A", "B", "chosen"], *rows]))


def test_answers_replace_only_what_is_filled_in():
    notes = []
    schedule = answers_table(SCHEDULE, PICKS).parse(
        "respondent,order,answer\n2,1,512\n,2,no preference\n1,1,", notes.append
    )
    assert [tray.answer for each in schedule.respondents for tray in each.trays] == ["147", "147", "512", "none"]
    assert notes == ["These replace a different answer in the study: rows 2 and 3."]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1,2,521", r'Row 3, column C \(answer\): for taster 1\'s set 2, "521" is not a code.*147 or 512'),
        ("3,1,512", r"Row 3, column A \(respondent\): there is no taster 3"),
        ("0,1,512", "no taster 0"),
        ("1,3,512", r"Row 3, column B \(order\)"),
        ("1,1,147", "Row 3.*another answer in row 2"),
    ],
)
def test_a_wrong_answer_is_reported_with_its_row(row, message):
    with pytest.raises(InputError, match=message):
        answers_table(SCHEDULE, PICKS).parse(f"respondent,order,answer\n1,1,512\n{row}")


def test_draws_in_full_form_are_transformed():
    assert draws_table(LINEAR).parse("x3,x1,x2\n1,5,3").tolist() == [[4, 2]]
    assert draws_table(make_study(q=2, model={"mixture": "linear"}).spec).parse("x1\n0,5\n2").tolist() == [[0.5], [2]]


@pytest.mark.parametrize(
    "content",
    [
        "term,mean,x1,x2\nx1,1,4,3\nx2,2,3,9",
        ",mean,B,A\nA,1,3,4\nB,2,9,3",
        "term,estimate,x1,x2\nx1,1,4,\nx2,2,3,9",
        "term,mean,sd,x1,x2\nx1,1,2,1,0.5\nx2,2,3,0.5,1",
        "A\t1\t4\t3\nB\t2\t3\t9",
    ],
)
def test_a_priors_covariance(content):
    prior = prior_table(LINEAR).parse(content)
    assert (prior.terms, prior.mean, prior.covariance) == (("x1", "x2"), (1, 2), ((4, 3), (3, 9)))


@pytest.mark.parametrize("content", ["A\t1\t2\nb x a\t0,5\t3", "term mean variance\nx1 1 4\nx2:x1 0.5 9"])
def test_a_priors_sds(content):
    prior = prior_table(PAIR).parse(content)
    assert (prior.terms, prior.mean, prior.sd) == (("x1", "x1*x2"), (1, 0.5), (2, 3))


@pytest.mark.parametrize(
    ("rows", "message"),
    [("x1,1,1\nx9,1,1", "Row 3.*not a term"), ("x1,1,1\nA,1,1", "also in row 2"), ("x1,1,1", "nothing for x2")],
)
def test_faulty_priors(rows, message):
    with pytest.raises(InputError, match=message):
        prior_table(LINEAR).parse(f"term,mean,sd\n{rows}")


def test_what_is_exported_reads_back():
    names = ("=cost", "'=cost", "+ honey", 'R&D; "mix", <b>', "1.5")
    study = make_study(respondents=2, sets_each=2, ingredients=[{"name": name} for name in names])
    points = np.random.default_rng(0).dirichlet(np.ones(len(names)), (4, 2))
    design = with_schedule(study.with_design(Design.from_points(study.spec, points, "D", "search"))).design
    answered = design.schedule.replace(
        respondents=[
            each.replace(trays=[tray.replace(answer=tray.codes[1]) for tray in each.trays])
            for each in design.schedule.respondents
        ]
    )
    tables = study_tables(study.with_design(design.replace(schedules=[answered])))
    book = workbook_bytes(tables)
    for content in (book, csv_bytes(tables[0]), csv_bytes(tables[0], decimal_comma=True)):
        assert design_table(study.spec).parse(content).points.tolist() == design.points.tolist()
    for content in (book, csv_bytes(tables[3])):
        assert answers_table(design.schedule, PICKS).parse(content) == answered


def test_a_paste_keeps_its_blanks_and_its_commas():
    assert pasted_cells('1,5\t\r\n\r\n"a\nb"\t3\r\n') == [["1,5", ""], ["", ""], ["a\nb", "3"]]
    assert pasted_cells('"5 pan\n6') == [['"5 pan'], ["6"]]


def test_the_limit_on_distinct_sets():
    def design(count):
        rows = "".join(f"{index},1,0\n{index},{index / 4096},{1 - index / 4096}\n" for index in range(count))
        return design_table(PAIR).parse("set,A,B\n" + rows)

    assert len(design(limits.MAX_DISTINCT_SETS).sets) == 2000
    with pytest.raises(InputError, match="limit is 2,000"):
        design(limits.MAX_DISTINCT_SETS + 1)


def test_a_workbook_is_measured_unpacked():
    buffer = io.BytesIO(workbook(A=[[1]]))
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/media/image1.bmp", bytes(limits.MAX_FILE_BYTES))
    with pytest.raises(InputError, match=r"Unpacked.*50 MB"):
        parse_sheets(buffer.getvalue())
