"""Attributes, comments and returning tasters in the record, and in what is exported from it."""

from collections import Counter

import pytest

from mixchoice.inference.record.record import Record
from mixchoice.study.observations import Imported
from mixchoice.study.questions.attribute import AttributeQuestion
from mixchoice.tables.export.long_form import choice_rows, rating_rows
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.shapes.ratings import ratings_table
from mixchoice.tables.writing import csv_bytes
from mixchoice.tasting.schedule import with_printed, with_schedule
from tests.asking import asking_study, filled_in
from tests.kits import designed

SALTINESS = AttributeQuestion("Saltiness")


def two_designs(**panel):
    first = filled_in(with_printed(asking_study(days=2, **panel)))
    return filled_in(with_schedule(designed(first)))


def test_each_attribute_is_on_the_cup_that_was_asked_about():
    study = filled_in(asking_study())
    trays = [tray for each in study.design.schedule.respondents for tray in each.trays]
    on_paper = [(tray.products[tray.asked], max(tray.attributes["Saltiness"])) for tray in trays]
    assert [(cup.served.product, cup.said[SALTINESS]) for cup in Record.of(study).cups_with(SALTINESS)] == on_paper


@pytest.mark.parametrize(("returning", "people", "sets"), [(False, 16, 3), (True, 4, 12)])
def test_a_returning_taster_is_one_person_with_one_set_of_facts(returning, people, sets):
    record = Record.of(two_designs(returning=returning))
    assert len(record.tally.people) == people
    assert all(each.facts for each in record.tally.people)
    table = record.as_table(record.answers)
    assert list(Counter(each.respondent for each in table.choices).values()) == [sets] * people
    assert len({row[0] for row in choice_rows(record).rows}) == people


def test_the_exported_choices_read_back_with_all_that_was_said():
    study = two_designs()
    record = Record.of(study)
    choices = choices_table(study.spec).parse(csv_bytes(choice_rows(record)))
    again = Record.of_table(study.spec, Imported(name="export", choices=choices))
    assert [cup.said for cup in again.cups] == [cup.said for cup in record.cups]
    assert {question.name for cup in again.cups for question in cup.said} == {
        "liking",
        "Saltiness",
        "Juiciness",
        "comment",
    }


def test_the_exported_ratings_read_back_with_all_that_was_said():
    kind = ratings_table(spec := asking_study().spec)
    ratings = kind.parse("A,B,C,rating,Saltiness,comment\n.2,.3,.5,7,4,=salty\n.5,.3,.2,5,,")
    assert kind.parse(csv_bytes(rating_rows(Record.of_table(spec, Imported(name="old", ratings=ratings))))) == ratings
