"""Tables written out in the ways that people save them."""

import csv
import io

import openpyxl

from mixchoice.study.answer_text import AnswerParser
from mixchoice.study.kit import Words
from mixchoice.study.panel import Panel


def text(rows, delimiter=",", decimal=".", newline="\n", **options):
    buffer = io.StringIO()
    cells = [[str(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row] for row in rows]
    csv.writer(buffer, delimiter=delimiter, lineterminator=newline, **options).writerows(cells)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _padded(rows):
    return [[], *([None, *row[:2], None, *row[2:], None] for row in rows[:2]), [None] * 4] + [
        [None, *row[:2], None, *row[2:]] for row in rows[2:]
    ]


def _titled(rows):
    return [["Trial 7, spring; second panel"], ["Exported", "2024-05-01"], [], *rows]


FORMS = {
    "utf-8": lambda rows: text(rows).encode(),
    "bom": lambda rows: text(rows, newline="\r\n").encode("utf-8-sig"),
    "unicode text": lambda rows: text(rows, "\t", newline="\r\n").encode("utf-16"),
    "utf-16, big end first": lambda rows: f"\ufeff{text(rows)}".encode("utf-16-be"),
    "ansi": lambda rows: text(rows).encode("cp1252"),
    "old mac": lambda rows: text(rows, newline="\r").encode(),
    "semicolons": lambda rows: text(rows, ";", ",").encode("cp1252"),
    "declared": lambda rows: b"sep=;\n" + text(rows, ";", ",").encode(),
    "quoted": lambda rows: text(rows, ",", ",", quoting=csv.QUOTE_ALL).encode(),
    "pasted": lambda rows: text(rows, "\t", ","),
    "title": lambda rows: text(_titled(rows), ";", ",").encode(),
    "gaps": lambda rows: text(_padded(rows)).encode(),
    "reversed": lambda rows: text([row[::-1] for row in rows]).encode(),
    "capitals": lambda rows: text([[f" {cell.upper()}  " for cell in rows[0]], *rows[1:]]).encode(),
    "joined": lambda rows: text([*rows[:3], rows[0], *rows[3:]]).encode(),
    "footer": lambda rows: text([*rows, ["Total", *[9] * (len(rows[0]) - 1)], ["Checked on Monday"]]).encode(),
    "xlsx": lambda rows: workbook(Sheet1=rows),
    "untidy xlsx": lambda rows: workbook(Notes=[["About this trial"]], Data=_titled(_padded(rows))),
}


PICKS = AnswerParser(Panel(respondents=2, sets_each=2, alternatives=2), Words())
