"""The report's first page: all that whoever decides needs to read."""

from datetime import date
from itertools import zip_longest
from math import ceil

import numpy as np

from mixchoice.recipe.findings import Findings
from mixchoice.recipe.predictions import liking, share_over
from mixchoice.recipe.standard import Contestant
from mixchoice.study.observations import OPT_OUT
from mixchoice.text import capitalised
from mixchoice.wording import manager
from mixchoice.wording.attributes import main_complaint
from mixchoice.wording.decision import Decision
from mixchoice.wording.mishaps import mishaps, what_was_tasted
from mixchoice.wording.verdict_line import Tone, Verdict
from mixchoice_app.documents.flow import SMALL, SUBJECT, Flow
from mixchoice_app.documents.pages import Align
from mixchoice_app.documents.table_layout import lay_out_table
from mixchoice_app.documents.word import WordFlow
from mixchoice_app.plots.bars import Bar, BarFigure
from mixchoice_app.plots.figure import Axis

Writer = Flow | WordFlow

_LONG_TABLE = 5
_MARKS: dict[Tone, str] = {"good": "✓ ", "bad": "✗ ", "plain": ""}


def managers_page(flow: Writer, findings: Findings, decision: Decision) -> None:
    flow.title()
    verdicts = decision.verdicts
    headline = verdicts.pop(0) if verdicts else Verdict(f"{decision.title}.", "")
    flow.heading("The decision")
    flow.statement(headline.lead, headline.text, SUBJECT)
    flow.statement(decision.next_step.lead, decision.next_step.text, SUBJECT)
    if decision.parts:
        flow.heading("The goal, part by part")
    for each in verdicts:
        flow.statement(_MARKS[each.tone] * (each in decision.parts) + each.lead, each.text)
    if not findings.too_few:
        flow.figure(_chart(findings, decision), 60)

    real = decision.assessment.real
    flow.heading("What changed, and why" if manager.has_todays_recipe(findings) else decision.title)
    flow.paragraph(f"{manager.reasons(findings, real)} {main_complaint(findings, real)}".strip())
    _recipe(flow, *manager.changes_table(findings, real, decision.table[0][1]))

    flow.heading("What to bear in mind")
    flow.paragraph(" ".join(mishaps(findings)) or "Nothing is on record as having gone wrong.")
    flow.paragraph(f"{what_was_tasted(findings)} Reported on {date.today():%Y-%m-%d}.", SMALL)


def _recipe(flow: Writer, headings: list[str], rows: list[list[str]]) -> None:
    """A long table stands in two halves side by side, if they fit, so that the page stays one page."""
    align: list[Align] = ["left", "right", "right"]
    del align[len(headings) :]
    last, half = len(headings) - 1, ceil(len(rows) / 2)
    pairs = zip_longest(rows[:half], rows[half:], fillvalue=[""] * len(headings))
    halves = [[*left, "", *right] for left, right in pairs]
    doubled = [*headings, " ", *headings]
    if len(rows) > _LONG_TABLE and len(list(lay_out_table(doubled, halves, flow.width))) == 1:
        flow.table(doubled, halves, [*align, "left", *align], bold_columns=[last, 2 * last + 2])
    else:
        flow.table(headings, rows, align, bold_columns=[last])


def _chart(findings: Findings, decision: Decision) -> BarFigure:
    """The recipe against the standard and each benchmark."""
    real, standard = decision.assessment.real, findings.standard
    if findings.fit.of_ratings:
        found = liking(findings.posterior, np.array([real, standard.real]))
        names = decision.title, capitalised(standard.name)
        rows = enumerate(zip(names, found.value, found.low, found.high, strict=True))
        bars = [Bar(name, value, low, high, f"{value:z.2f}", not row) for row, (name, value, low, high) in rows]
        room = 0.15 * float(found.high.max() - found.low.min())
        axis = Axis(findings.scale, (float(found.low.min()) - room, float(found.high.max()) + room))
        return BarFigure("How well it is expected to be rated", axis, bars)

    rivals = [Contestant(*standard)]
    rivals += [Contestant(name, None) for name in findings.against if name not in (OPT_OUT, standard.name)]
    bars = []
    for rival in rivals:
        share, low, high = (100 * each for each in share_over(findings.posterior, real, rival.product))
        bars.append(Bar(f"Over {rival.name}", share, low, high, f"{min(max(round(share), 1), 99)} in 100", True))
    margin = decision.assessment.margin
    mark = (100 * (0.5 - margin), "What the goal needs" if decision.parts else "Liked equally")
    return BarFigure("How many in 100 would pick it, by all the answers", Axis("", (0, 100)), bars, mark)
