"""The findings as a PDF report, and the answers as a table for other programs."""

from datetime import date
from pathlib import Path

from mixchoice.analysis.findings import Findings
from mixchoice.analysis.report import tables as report_tables
from mixchoice.analysis.report import verdict
from mixchoice.analysis.report.cost import Frontier, prices_of
from mixchoice.files import write_files
from mixchoice.progress import Progress
from mixchoice.study.kit import Paper
from mixchoice.tables.export.long_form import choice_rows, rating_rows
from mixchoice.tables.writing import csv_bytes, workbook_bytes
from mixchoice.text import listing
from mixchoice.version import __version__
from mixchoice_app.documents.flow import STRONG, Flow
from mixchoice_app.documents.methods import analysis_methods
from mixchoice_app.documents.pages import pdf_bytes
from mixchoice_app.plots.findings import CURVES_NOTE, cost_figure, curve_figures, group_surface, preference_surface
from mixchoice_app.plots.slices import slice_figure

CODING_NOTE = (
    "This is the plain fit, which treats all answers as independent: its intervals are too narrow where tasters or "
    "batches differ, and the best recipe does not rest on it. Coefficients are in identified form, for "
    "pseudocomponents and for settings coded from −1 to 1."
)
_MOST_PRODUCTS = 60


def write_report(findings: Findings, path: Path, progress: Progress, paper: Paper) -> None:
    """Write the report. Raises `WriteError`."""
    flow = Flow("Analysis report", paper, subject=findings.spec.title)
    flow.title()
    rounds = listing(each.name for each in findings.pool.sources) or "Imported ratings"
    flow.facts([("Date", f"{date.today():%Y-%m-%d}"), ("Answers from", rounds), ("Panel", verdict.basis(findings))])
    for contest in findings.pool.contests:
        flow.paragraph(contest.verdict(), STRONG)
    flow.heading("A first guess" if findings.too_few else "The best recipe")
    flow.table(
        *report_tables.recipe_table(findings), align=["left", "right"], bold_columns=[] if findings.too_few else [1]
    )
    for text in (
        *verdict.advantage(findings),
        verdict.sureness(findings),
        *verdict.reach_notes(findings),
        *verdict.warnings(findings),
    ):
        flow.paragraph(text)
    flow.figure(slice_figure(findings.spec, preference_surface(findings)))
    headings, rows = report_tables.product_table(findings)
    flow.heading(
        "How the tasted products did"
        if len(rows) <= _MOST_PRODUCTS
        else f"The {_MOST_PRODUCTS} best of the tasted products"
    )
    whole = [
        [label, *(cell.replace(" to ", "\N{NO-BREAK SPACE}to\N{NO-BREAK SPACE}") for cell in cells)]
        for label, *cells in rows[:_MOST_PRODUCTS]
    ]
    flow.table(headings, whole, align=["left", "right"])
    flow.heading("Do tasters differ?")
    flow.paragraph(verdict.tastes(findings))
    if findings.groups:
        flow.table(*report_tables.group_table(findings), align=["left", "right"])
    for index in range(len(findings.groups)):
        flow.figure(slice_figure(findings.spec, group_surface(findings, index)), 85)
    if (prices := prices_of(findings.spec)) is not None:
        frontier = Frontier.of(findings, prices)
        flow.heading("The cheapest recipe that is nearly as good")
        flow.table(
            report_tables.recipe_headings(findings.spec),
            [report_tables.recipe_cells(findings.spec, frontier.products[frontier.cheapest])],
        )
        flow.paragraph(frontier.sentence(frontier.cheapest))
        flow.figure(cost_figure(findings, frontier), 75)
    flow.heading("One change at a time")
    flow.paragraph(CURVES_NOTE)
    for figure in curve_figures(findings):
        figure.aspect = 3.7
        flow.figure(figure)

    flow.heading("Methods")
    flow.paragraph(analysis_methods(findings))
    flow.heading("For the statistician")
    flow.facts(report_tables.statistics(findings))
    flow.paragraph(CODING_NOTE)
    flow.table(*report_tables.coefficient_table(findings), align=["left", "left", "right"])
    write_files({path: pdf_bytes(flow.finish(f"MixChoice {__version__}"), progress)})


def write_long_form(findings: Findings, path: Path, progress: Progress) -> None:
    """Write the fitted data as a workbook, or as CSV with decimal points. Raises `WriteError`."""
    table = (rating_rows if findings.fit.of_ratings else choice_rows)(findings.pool)
    write_files({path: workbook_bytes([table], progress) if path.suffix.lower() == ".xlsx" else csv_bytes(table)})
