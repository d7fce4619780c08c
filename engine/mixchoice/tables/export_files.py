"""A design's tables as files in a folder, without overwriting answers that were typed into an earlier copy."""

from itertools import count
from pathlib import Path

from mixchoice.errors import InputError
from mixchoice.files import read_bytes
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.tables.export import study_tables
from mixchoice.tables.export_formats import OutputTable, csv_bytes, workbook_bytes
from mixchoice.tables.reader import parse_sheets

WORKBOOK = "tables.xlsx"

_CSV_NAMES = {
    "Design": "design.csv",
    "Products": "products.csv",
    "Schedule": "schedule.csv",
    "Answers": "answer-sheet.csv",
}


def table_files(design: Design, folder: Path, decimal_comma: bool, progress: Progress) -> dict[Path, bytes]:
    """The content of the workbook and of each CSV file.

    A file in `folder` that holds answers which the study lacks is left alone, and its successor gets a number.
    """
    tables = study_tables(design)
    answers = next((table for table in tables if table.entry), None)
    files = {}
    for name, content, fillable in (
        (WORKBOOK, workbook_bytes(tables, progress), True),
        *((_CSV_NAMES[table.name], csv_bytes(table, decimal_comma), table is answers) for table in tables),
    ):
        path = first = folder / name
        numbers = count(2)
        while fillable and _holds_other_answers(path, content, answers, progress):
            path = first.with_stem(f"{first.stem}-{next(numbers)}")
        files[path] = content
    return files


def _holds_other_answers(path: Path, successor: bytes, answers: OutputTable | None, progress: Progress) -> bool:
    try:
        content = read_bytes(path)
        sheets = [] if content == successor else parse_sheets(content, progress=progress)
    except InputError:
        return False
    known = {tuple(map(str, row[:3])) for row in answers.rows} if answers else set()
    for sheet in sheets:
        rows = [[cell.lower() for cell in row] for row in sheet.rows]
        if (header := next((row for row in rows[:20] if "answer" in row), None)) is not None:
            column = header.index("answer")
            filled = (row for row in rows if row is not header and any(row[column : column + 1]))
            if any((*row[:2], row[column]) not in known for row in filled):
                return True
    return False
