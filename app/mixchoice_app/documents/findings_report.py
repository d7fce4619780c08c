"""The findings as a PDF report, and the answers as a table for other programs."""

from pathlib import Path

from mixchoice.analysis.findings import Findings
from mixchoice.files import write_files
from mixchoice.progress import Progress
from mixchoice.study.kit import Paper
from mixchoice.tables.export_formats import csv_bytes, workbook_bytes
from mixchoice.tables.long_form import choice_rows, rating_rows
from mixchoice.version import __version__
from mixchoice_app.documents.flow import Flow
from mixchoice_app.documents.pages import pdf_bytes
from mixchoice_app.plots.findings import CURVES_NOTE, curve_figures, preference_surface
from mixchoice_app.plots.slices import slice_figure

CODING_NOTE = (
    "Coefficients are in identified form: they refer to pseudocomponents and to settings coded from −1 to 1, and the "
    "last ingredient's linear term is absorbed into the others. Intervals treat all answers as independent, and make "
    "no allowance for having picked the best."
)


def write_report(findings: Findings, path: Path, progress: Progress, paper: Paper) -> None:
    """Write the report. Raises `WriteError`."""
    flow = Flow("Analysis report", paper, subject=findings.spec.title)
    flow.title()
    flow.heading("The best recipe")
    flow.table(*findings.recipe_table(), align=["left", "right"], bold_columns=[1])
    for text in (findings.advantage(), findings.sureness(), findings.bound_note(), *findings.warnings()):
        flow.paragraph(text)
    flow.paragraph(findings.basis())
    flow.figure(slice_figure(findings.spec, preference_surface(findings)))

    flow.new_page()
    flow.heading("One change at a time")
    flow.paragraph(CURVES_NOTE)
    for figure in curve_figures(findings):
        figure.aspect = 3.7
        flow.figure(figure)

    flow.heading("For the statistician")
    flow.facts(findings.statistics())
    flow.table(*findings.coefficient_table(), align=["left", "left", "right"])
    flow.paragraph(CODING_NOTE)
    write_files({path: pdf_bytes(flow.finish(f"MixChoice {__version__}"), progress)})


def write_long_form(findings: Findings, path: Path, progress: Progress) -> None:
    """Write the fitted data as a workbook, or as CSV with decimal points. Raises `WriteError`."""
    table = (rating_rows if findings.fit.of_ratings else choice_rows)(findings.pool)
    write_files({path: workbook_bytes([table], progress) if path.suffix.lower() == ".xlsx" else csv_bytes(table)})
