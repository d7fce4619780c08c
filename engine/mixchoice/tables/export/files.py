"""A design's tables as files."""

from mixchoice.progress import Progress
from mixchoice.study.study import Study
from mixchoice.tables.export.design_tables import study_tables
from mixchoice.tables.writing import csv_bytes, workbook_bytes

WORKBOOK = "tables.xlsx"
CSV_NAMES = {
    "Design": "design.csv",
    "Products": "products.csv",
    "Schedule": "schedule.csv",
    "Answers": "answer-sheet.csv",
    "Cups": "cups.csv",
    "Serving plan": "serving-plan.csv",
}


def table_files(study: Study, decimal_comma: bool, progress: Progress) -> dict[str, bytes]:
    """The content of the workbook and of each CSV file, by name."""
    tables = study_tables(study)
    files = {CSV_NAMES[table.name]: csv_bytes(table, decimal_comma) for table in tables}
    return {WORKBOOK: workbook_bytes(tables, progress), **files}
