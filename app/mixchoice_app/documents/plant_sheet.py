"""The sheet for the pilot plant, as a PDF or a workbook."""

from datetime import date
from pathlib import Path

from mixchoice.files import write_files
from mixchoice.progress import Progress
from mixchoice.study.kit import Paper
from mixchoice.tables.writing import Cell, OutputTable, workbook_bytes
from mixchoice.tasting.weighing import amount_text
from mixchoice.wording.plant import PlantRecipe
from mixchoice_app.documents.flow import Flow
from mixchoice_app.documents.pages import pdf_bytes


def write_plant_sheet(recipe: PlantRecipe, path: Path, paper: Paper, progress: Progress) -> None:
    """Write a workbook if the name says so, and otherwise a PDF. Raises `WriteError`."""
    if path.suffix.lower() == ".xlsx":
        write_files({path: workbook_bytes(_tables(recipe), progress)})
        return
    flow = Flow("Sheet for the pilot plant", paper, recipe.findings.spec.title)
    flow.title()
    flow.heading(f"{recipe.name}: a batch of {amount_text(recipe.size, recipe.portions.unit)}")
    headings, rows = recipe.ingredient_table()
    flow.table(headings, rows, ["left", "right"], bold_columns=[1], bold_rows=[len(rows) - 1])
    for headings, rows in (recipe.setting_table(), recipe.property_table()):
        if rows:
            flow.table(headings, rows, ["left", "right"], bold_columns=[1])
    for note in recipe.notes():
        flow.paragraph(note)
    write_files({path: pdf_bytes(flow.finish(f"{date.today():%Y-%m-%d}"), progress)})


def _tables(recipe: PlantRecipe) -> list[OutputTable]:
    """The recipe's cells are numbers, so that the plant can work with them."""
    spec, unit, (lows, highs) = recipe.findings.spec, recipe.portions.unit, recipe.ends
    rows: list[list[Cell]] = []
    for column, name in enumerate(recipe.weighing.names(spec)):
        shares = [round(100 * float(each[column]), 8) for each in (recipe.real, lows, highs)]
        ends = ["balance", "balance"] if column == recipe.tolerances.balance else shares[1:]
        rows.append([name, float(recipe.weighing.amounts[0, column]), "%", shares[0], *ends])
    for column, each in spec.factors.variables.items():
        rows.append([each.name, None, each.unit, *(each.to_value(own[column]) for own in (recipe.real, lows, highs))])
    headings, properties = recipe.property_table()
    notes = [[recipe.name], *([note] for note in recipe.notes())]
    return [
        OutputTable("Recipe", ["Ingredient or setting", f"Weigh ({unit})", "Unit", "Target", "Least", "Most"], rows),
        *([OutputTable("Properties", headings, properties)] if properties else []),
        OutputTable("Notes", [spec.title or "Notes"], notes),
    ]
