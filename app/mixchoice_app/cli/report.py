"""`mixchoice report`: the manager's report, or the sheet for the pilot plant."""

import argparse
from pathlib import Path

from mixchoice.errors import InputError
from mixchoice.inference.record.record import Record
from mixchoice.limits import PLANT_KILOGRAMS
from mixchoice.recipe.findings import Findings
from mixchoice.study.file import load_study
from mixchoice.text import listing, number
from mixchoice.wording.decision import Decision
from mixchoice.wording.plant import PlantRecipe
from mixchoice_app.cli.frame import Subparsers
from mixchoice_app.cli.terminal import offscreen_qt, terminal_progress

_REPORT_TYPES, _PLANT_TYPES = (".pdf", ".docx"), (".pdf", ".xlsx")


def add_parser(subparsers: Subparsers) -> None:
    summary = "write the report on the result, or the sheet for the pilot plant"
    parser = subparsers.add_parser("report", help=summary, description=f"From the study's answers, {summary}.")
    parser.add_argument("study", metavar="STUDY", type=Path, help="a study with answers, which is not changed")
    parser.add_argument(
        "--out", metavar="FILE", type=Path, required=True, help="a .pdf or .docx, or with --plant a .pdf or .xlsx"
    )
    parser.add_argument("--plant", metavar="KILOGRAMS", type=float, help="write the plant's sheet for this batch size")


def run(args: argparse.Namespace) -> None:
    _check(args.out, args.plant)
    study = load_study(args.study)
    record = Record.of(study)
    offscreen_qt()
    from mixchoice_app.documents.findings_report import write_report
    from mixchoice_app.documents.pages import local_paper
    from mixchoice_app.documents.plant_sheet import write_plant_sheet

    paper = study.kit.paper or local_paper()
    with terminal_progress("Report") as progress:
        findings = Findings.of(record, progress=progress.part(0, 0.5))
        if args.plant is None:
            write_report(findings, args.out, progress.part(0.5, 1), paper)
        else:
            decision = Decision.of(findings)
            size = 1000 * args.plant
            recipe = PlantRecipe.of(findings, decision.title, decision.assessment.real, size, study.kit.portions)
            write_plant_sheet(recipe, args.out, paper, progress.part(0.5, 1))
    print(args.out)


def _check(path: Path, kilograms: float | None) -> None:
    what, types = ("The report", _REPORT_TYPES) if kilograms is None else ("The plant's sheet", _PLANT_TYPES)
    if path.suffix.lower() not in types:
        cure = " For the plant's workbook, add --plant." if path.suffix.lower() == ".xlsx" else ""
        raise InputError(f"{what} cannot be saved as {path.name}. End the name in {listing(types, 'or')}.{cure}")
    least, most = PLANT_KILOGRAMS
    if kilograms is not None and not least <= kilograms <= most:
        raise InputError(f"A batch cannot be {kilograms:g} kg. Give --plant from {number(least)} to {most:,.0f}.")
