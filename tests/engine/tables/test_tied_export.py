from mixchoice.inference.record.record import Record
from mixchoice.tables.export.long_form import choice_rows
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.writing import csv_bytes
from tests.studies import make_study


def test_an_export_of_rankings_and_a_tie_reads_back():
    products = [{name: float(name == own) for name in "ABC"} for own in "ABC"]
    choices = [{"products": [0, 1, 2], "ranks": [2, 1, 3]}, {"products": [0, 1], "chosen": [0.5, 0.5]}]
    study = make_study(imported=[{"name": "Panel", "choices": {"products": products, "choices": choices}}])
    table = choices_table(study.spec).parse(csv_bytes(choice_rows(Record.of(study))))
    assert [each.ranks or each.chosen for each in table.choices] == [(2, 1, 3), (0.5, 0.5)]
