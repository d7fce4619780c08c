"""Attributes and comments in the answer sheet, and in tables from other tools."""

import pytest

from mixchoice.errors import InputError
from mixchoice.study.answers import current_sheets, without_answers
from mixchoice.study.file import parse_study, serialise_study
from mixchoice.study.observations import Imported
from mixchoice.tables.export.answer_sheet import answer_rows
from mixchoice.tables.export.design_tables import study_tables
from mixchoice.tables.shapes.answers import answers_table
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.shapes.ratings import ratings_table
from mixchoice.tables.writing import csv_bytes, workbook_bytes
from tests.asking import LONG_ATTRIBUTES, asking_study, filled_in


def read(study, content, notes=None):
    kind = answers_table(without_answers(study.design.schedule), current_sheets(study).parser(study))
    return kind.parse(content, None if notes is None else notes.append)


@pytest.fixture(scope="module")
def study():
    return asking_study()


@pytest.mark.parametrize(
    "keys", [{}, {"attributes": []}, {"attributes": LONG_ATTRIBUTES}, {"days": 3, "returning": True}]
)
def test_the_answer_sheet_reads_back(keys):
    study, notes = filled_in(asking_study(**keys)), []
    tables = study_tables(study)
    for content in (workbook_bytes(tables), csv_bytes(tables[3]), csv_bytes(tables[3], decimal_comma=True)):
        assert read(study, content, notes) == study.design.schedule
    assert notes == []


def test_a_study_that_asks_nothing_more_has_no_further_column():
    plain = asking_study(attributes=[], liking=False, facts=[], kit={})
    assert study_tables(plain)[3].header == ["respondent", "order", "answer", "cup 1", "cup 2"]


def test_a_row_for_each_cup_may_answer_for_any_cup_and_survives_the_answer_sheet(study):
    first, second = study.design.schedule.respondents[0].trays[0].codes
    schedule = read(
        study,
        "Taster,Code,Chosen,Saltiness (1-5),Juiciness JAR,Comments\n"
        f'1,{first},1,2,far too wet,"dry\nand  hot"\n1,{second},0,Just about right,NA,fine\n',
    )
    tray = schedule.respondents[0].trays[0]
    assert tray.attributes == {"Saltiness": (2, 3), "Juiciness": (5, 0)}
    assert (tray.answer, tray.comments) == (first, ("dry and hot", "fine"))
    assert read(study, csv_bytes(answer_rows(schedule, study.panel, study.kit))) == schedule


@pytest.mark.parametrize("cell", ["6", "0", "2.5", "-1", "salty"])
def test_an_answer_off_the_scale_is_refused_with_its_place(study, cell):
    code = study.design.schedule.respondents[0].trays[0].codes[0]
    for parse, content, column in (
        (lambda text: read(study, text), f"respondent,order,answer,Saltiness\n1,1,{code},{cell}", "D"),
        (lambda text: read(study, text), f"respondent,code,Saltiness\n1,{code},{cell}", "C"),
        (ratings_table(study.spec).parse, f"A,B,C,rating,Saltiness\n.2,.3,.5,7,{cell}", "E"),
        (choices_table(study.spec).parse, f"set,A,B,C,chosen,Saltiness\n1,.2,.3,.5,1,{cell}\n1,.5,.3,.2,0,3", "F"),
    ):
        with pytest.raises(InputError, match=rf"Row 2, column {column} \(Saltiness\): .* off the scale.* 1 .* to 5"):
            parse(content)


def test_a_returning_tasters_sheet_is_found_by_the_day_or_the_codes():
    study = asking_study(days=2, returning=True)
    code = study.design.schedule.respondents[5].trays[0].codes[0]
    assert read(study, f"respondent,order,answer\n2,1,{code}").respondents[5].trays[0].answer == code
    assert read(study, f"respondent,code,chosen\n2,{code},1").respondents[5].trays[0].answer == code
    assert read(study, "respondent,day,order,answer\n2,2,1,none").respondents[5].trays[0].answer == "none"
    with pytest.raises(InputError, match=r'Row 2.*Give 1 or 2 in a column headed "day"'):
        read(study, "respondent,order,answer\n2,1,none")


def test_imported_choices_and_ratings_keep_what_was_said_of_each_cup_when_saved(study):
    rows = "1,.2,.3,.5,{},4,,too salty\n1,.5,.3,.2,{},,1,\n"
    choices = choices_table(study.spec).parse("set,A,B,C,chosen,Saltiness,Juiciness,comment\n" + rows.format(0, 1))
    ratings = ratings_table(study.spec).parse("taster,A,B,C,liking,Saltiness,Juiciness,comment\n" + rows.format(3, 8))
    tables = [Imported(name="choices", choices=choices), Imported(name="ratings", ratings=ratings)]
    saved = parse_study(serialise_study(study.replace(imported=tables, earlier=choices)))
    for holder in (saved.imported[0].choices.choices[0], saved.imported[1].ratings, saved.earlier.choices[0]):
        assert (holder.attributes, holder.comments) == ({"Saltiness": (4, 0), "Juiciness": (0, 1)}, ("too salty", ""))
    assert (ratings.ratings, ratings.likings) == ((3, 8), None)


def test_an_ingredient_keeps_a_name_that_a_question_also_has():
    study = asking_study(attributes=[{"name": "B"}])
    spec = study.replace(
        ingredients=[{"name": name} for name in ("A", "B", "Comment")], designs=[], current_design=None
    ).spec
    ratings = ratings_table(spec).parse("A,B,Comment,rating,mixchoice_B\n.2,.3,.5,7,4")
    assert ratings.products == ({"A": 0.2, "B": 0.3, "Comment": 0.5},)
    assert (ratings.attributes, ratings.comments) == ({"B": (4,)}, None)
