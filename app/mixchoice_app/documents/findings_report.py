"""The findings as a report in PDF or Word, and the answers as a table for other programs."""

from itertools import compress
from math import ceil
from pathlib import Path

import numpy as np

from mixchoice.files import write_files
from mixchoice.progress import Progress
from mixchoice.recipe.brief import limit_costs
from mixchoice.recipe.cost import Frontier, has_prices
from mixchoice.recipe.findings import Findings
from mixchoice.study.brief import NamedRecipe
from mixchoice.study.kit import Paper
from mixchoice.tables.export.long_form import choice_rows, rating_rows
from mixchoice.tables.writing import csv_bytes, workbook_bytes
from mixchoice.text import listing
from mixchoice.version import __version__
from mixchoice.wording import people, verdict
from mixchoice.wording import tables as report_tables
from mixchoice.wording.attributes import attribute_sentences, leading_recipes, say_in_the_best
from mixchoice.wording.cost import cost_sentence
from mixchoice.wording.decision import Decision
from mixchoice.wording.profile import Profile, responses
from mixchoice_app.documents.flow import Flow
from mixchoice_app.documents.managers_page import Writer, managers_page
from mixchoice_app.documents.methods import analysis_methods
from mixchoice_app.documents.pages import Booklet, pdf_bytes
from mixchoice_app.documents.word import WordFlow
from mixchoice_app.plots.attributes import attributes_figure
from mixchoice_app.plots.findings import cost_figure, preference_surface, profile_figures
from mixchoice_app.plots.montage import Montage
from mixchoice_app.plots.slices import slice_figure

CODING_NOTE = (
    "This is the plain fit, which treats all answers as independent: its intervals are too narrow where tasters or "
    "batches differ, and the best recipe does not rest on it. Coefficients are in identified form, for "
    "pseudocomponents and for settings coded from −1 to 1."
)
EFFECTS_NOTE = (
    "From the posterior: the change in liking as each crosses its range, from the middle of the region. The other "
    "ingredients keep their ratios as far as the bounds allow."
)
_NAME = "Tasting report"
_NOTE = f"MixChoice {__version__}"
_TALLEST_FIGURE = 220
_MOST_PRODUCTS = 40
_MOST_RECIPE_COLUMNS = 4
_PROFILES_ACROSS, _PROFILE_SIZE = 3, (60, 38)


def write_report(
    findings: Findings, path: Path, progress: Progress, paper: Paper, adopted: NamedRecipe | None = None
) -> None:
    """Write the report on the best recipe or an `adopted` one: as Word if the name says so. Raises `WriteError`."""
    if path.suffix.lower() == ".docx":
        word = WordFlow(_NAME, paper, findings.spec.title)
        _fill(word, findings, adopted, progress)
        write_files({path: word.content(_NOTE)})
    else:
        pages = report_pages(findings, paper, progress.part(0, 0.5), adopted)
        write_files({path: pdf_bytes(pages, progress.part(0.5, 1))})


def report_pages(findings: Findings, paper: Paper, progress: Progress, adopted: NamedRecipe | None = None) -> Booklet:
    flow = Flow(_NAME, paper, findings.spec.title)
    _fill(flow, findings, adopted, progress)
    return flow.finish(_NOTE)


def _fill(flow: Writer, findings: Findings, adopted: NamedRecipe | None, progress: Progress) -> None:
    decision = Decision.of(findings, adopted)
    managers_page(flow, findings, decision)
    flow.new_page()
    _tasted_recipe(flow, findings, decision)
    _attributes(flow, findings, decision)
    sections = _sureness, _products, _tasters, _limits, _one_change, _statistics
    for done, section in enumerate(sections):
        progress.report(done / len(sections))
        section(flow, findings)


def _tasted_recipe(flow: Writer, findings: Findings, decision: Decision) -> None:
    """The whole of the recipe that the verdicts are about, where the next table is about another."""
    if not np.allclose(decision.assessment.real, findings.best):
        flow.heading(decision.title)
        flow.table(*decision.table, align=["left", "right"], bold_columns=[1])
    for text in decision.other_contests:
        flow.paragraph(f"Another recipe's head-to-head: {text}")


def _attributes(flow: Writer, findings: Findings, decision: Decision) -> None:
    real = decision.assessment.real
    if figure := attributes_figure(findings, leading_recipes(findings, real), products=False):
        flow.heading("What the tasters would change")
        for name, text in attribute_sentences(findings, real).items():
            flow.statement(f"{name}:", text)
        flow.paragraph(say_in_the_best(findings))
        flow.figure(figure)


def _sureness(flow: Writer, findings: Findings) -> None:
    flow.heading("How sure the best recipe is")
    flow.table(*report_tables.range_table(findings), align=["left", "right"])
    for text in (verdict.sureness(findings), *verdict.reach_notes(findings)):
        flow.paragraph(text)
    flow.figure(slice_figure(findings.spec, preference_surface(findings)), 90)


def _products(flow: Writer, findings: Findings) -> None:
    """How they did, and what they were if that fits beside it."""
    headings, rows = report_tables.product_table(findings)
    some = len(rows) > _MOST_PRODUCTS
    flow.heading(f"The {_MOST_PRODUCTS} best of the tasted products" if some else "How the tasted products did")
    columns = list(range(len(headings)))
    if (varied := int(np.count_nonzero(np.ptp(findings.tasted, axis=0)))) > _MOST_RECIPE_COLUMNS:
        del columns[2 : 2 + varied]
    cells = [[row[column].replace(" to ", "\u00a0to\u00a0") for column in columns] for row in rows[:_MOST_PRODUCTS]]
    flow.table([headings[column] for column in columns], cells, align=["left", "right"])
    flow.paragraph(verdict.BATCHES_NOTE)


def _tasters(flow: Writer, findings: Findings) -> None:
    flow.heading("Do tasters differ?")
    for text in (verdict.tastes(findings), *people.fact_sentences(findings)):
        flow.paragraph(text)
    if people.audiences(findings):
        flow.table(*people.audience_table(findings), align=["left", "right"])


def _limits(flow: Writer, findings: Findings) -> None:
    spec, allowed = findings.spec, findings.allowed
    if allowed.conditions and findings.meets_brief:
        flow.heading("What the limits cost")
        for cost in limit_costs(findings.posterior, findings.optimiser, allowed, findings.best):
            flow.paragraph(verdict.limit_cost(cost))
    if has_prices(spec):
        frontier = Frontier.of(findings)
        flow.heading("The cheapest recipe that is nearly as good")
        cheapest = frontier.products[frontier.cheapest]
        amounts = zip(spec.columns, report_tables.amounts(spec, cheapest), strict=True)
        differing = compress(amounts, ~np.isclose(cheapest, findings.best))
        if words := listing(f"{name} {amount}" for name, amount in differing):
            flow.paragraph(f"It is the best recipe, but with {words}.")
        flow.paragraph(cost_sentence(frontier, frontier.cheapest))
        flow.figure(cost_figure(findings, frontier), 65)


def _one_change(flow: Writer, findings: Findings) -> None:
    response = responses(findings)[0]
    figures = profile_figures(findings, Profile.of(findings, response, findings.best))
    montage = Montage("One change at a time", [(each.title, each) for each in figures])
    width, height = _PROFILE_SIZE
    height *= ceil(len(figures) / _PROFILES_ACROSS)
    montage.aspect = width * min(len(figures), _PROFILES_ACROSS) / height
    flow.figure(montage, min(height, _TALLEST_FIGURE))
    flow.paragraph(f"{response.label}, as one thing in the best recipe changes. Each band is a 95 % interval.")


def _statistics(flow: Writer, findings: Findings) -> None:
    flow.heading("Methods")
    flow.paragraph(analysis_methods(findings))
    flow.paragraph(verdict.basis(findings))
    flow.heading("For the statistician")
    flow.facts(report_tables.statistics(findings))
    flow.table(*report_tables.effect_table(findings), align=["left", "left", "right"])
    flow.paragraph(f"{EFFECTS_NOTE} The command `mixchoice fit` gives the plain fit's coefficients.")


def write_long_form(findings: Findings, path: Path, progress: Progress) -> None:
    """Write the fitted data as a workbook, or as CSV with decimal points. Raises `WriteError`."""
    table = (rating_rows if findings.fit.of_ratings else choice_rows)(findings.record)
    write_files({path: workbook_bytes([table], progress) if path.suffix.lower() == ".xlsx" else csv_bytes(table)})
