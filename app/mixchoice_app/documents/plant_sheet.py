"""The sheet for the pilot plant, as a PDF or a workbook."""

from datetime import date
from pathlib import Path

from mixchoice.files import write_files
from mixchoice.progress import Progress
from mixchoice.study.kit import Paper
from mixchoice.wording.plant import PlantRecipe
from mixchoice_app.documents.flow import Flow
from mixchoice_app.documents.pages import Booklet, pdf_bytes
from mixchoice_app.documents.plant_workbook import NAME, TIGHT, plant_workbook


def write_plant_sheet(recipe: PlantRecipe, path: Path, paper: Paper, progress: Progress) -> None:
    """Write a workbook if the name says so, and otherwise a PDF. Raises `WriteError`."""
    if path.suffix.lower() == ".xlsx":
        write_files({path: plant_workbook(recipe, paper)})
    else:
        write_files({path: pdf_bytes(plant_sheet(recipe, paper), progress)})


def plant_sheet(recipe: PlantRecipe, paper: Paper) -> Booklet:
    flow = Flow(NAME, paper, recipe.findings.spec.title)
    flow.title()
    flow.heading(f"{recipe.name}: a batch of {recipe.size_text}")
    headings, rows = recipe.ingredient_table()
    flow.table(headings, rows, ["left", "right"], bold_columns=[1], bold_rows=[len(rows) - 1])
    flow.table(*recipe.setting_table(), ["left", "right"], bold_columns=[1])
    flow.table(*recipe.property_table(), ["left", "right", "left"], bold_columns=[1])
    for heading, sentences in ((TIGHT, recipe.tight_spots()), ("Notes", recipe.notes())):
        if sentences:
            flow.heading(heading)
        for text in sentences:
            flow.paragraph(text, gap=1.2)
    return flow.finish(f"{date.today():%Y-%m-%d}")
