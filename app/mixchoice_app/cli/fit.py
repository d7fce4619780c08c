"""`mixchoice fit`: the model's estimates and the best recipe, from answers, choices or ratings."""

import argparse
from pathlib import Path
from typing import Any, get_args

from mixchoice.api.jobs import analyse, tastes_model
from mixchoice.inference.posterior.populations import TastesName
from mixchoice.recipe.findings import Findings
from mixchoice.study.file import load_study
from mixchoice.wording import people, verdict
from mixchoice.wording import tables as report_tables
from mixchoice.wording.attributes import attribute_sentences, say_in_the_best
from mixchoice.wording.decision import Decision
from mixchoice.wording.figures import fit_figures
from mixchoice_app.cli.frame import Subparsers, add_reply_option
from mixchoice_app.cli.terminal import print_json, print_table, warn

_MOST_PRODUCTS = 40


def add_parser(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "fit",
        help="fit the model and find the best recipe",
        description="Fits the study's model and finds the best recipe. With no table it pools the study's own answers.",
    )
    parser.add_argument("study", metavar="STUDY", type=Path, help="the study file, which is not changed")
    tables = parser.add_mutually_exclusive_group()
    for option, words in (
        ("--answers", "the current design's answer sheet, filled in. Other rounds in the study are pooled with it"),
        ("--choices", "a table of choices, fitted alone"),
        ("--ratings", "a table of ratings, fitted alone by least squares"),
    ):
        tables.add_argument(option, metavar="TABLE", type=Path, help=words)
    parser.add_argument("--tastes", choices=get_args(TastesName), help="the model of the estimates; by default alike")
    parser.add_argument("--groups", type=int, metavar="N", help="how many groups; by default BIC decides")
    add_reply_option(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    tastes = tastes_model(args.tastes, args.groups)
    findings, notes = analyse(load_study(args.study), args.answers, args.choices, args.ratings, dict(args.reply))
    for note in notes:
        warn(note)
    if args.json:
        print_json(fit_figures(findings, tastes, args.groups))
        return
    _print_findings(findings)
    if tastes != "alike":
        _print_tastes(fit_figures(findings, tastes, args.groups))


def _print_findings(findings: Findings) -> None:
    decision = Decision.of(findings)
    _print(decision.table)
    print(*decision.verdicts, decision.next_step, "", sep="\n")
    _print(report_tables.range_table(findings))
    print(*verdict.details(findings), *decision.other_contests, "", sep="\n")
    _print_attributes(findings)
    if people.audiences(findings):
        _print(people.audience_table(findings))
    headings, rows = report_tables.product_table(findings)
    _print((headings, rows[:_MOST_PRODUCTS]))
    _print(report_tables.coefficient_table(findings))
    print(*(f"{name}: {value}" for name, value in report_tables.statistics(findings)), sep="\n")


def _print_attributes(findings: Findings) -> None:
    if sentences := attribute_sentences(findings, findings.best):
        print(*(f"{name}: {text}" for name, text in sentences.items()), say_in_the_best(findings), "", sep="\n")


def _print_tastes(figures: dict[str, Any]) -> None:
    columns = {"Mean": figures["estimate"], "Standard error": figures["se"]}
    if "spread" in figures:
        columns["Tasters' sd"] = [row[index] ** 0.5 for index, row in enumerate(figures["spread"])]
    for number, group in enumerate(figures.get("groups", ()), 1):
        columns |= {f"Group {number} ({group['share']:.0%})": group["estimate"], f"Its error {number}": group["se"]}
    print(f"\nAllowing for tastes: log-likelihood {figures['log_likelihood']:.3f}, BIC {figures['bic']:.1f}\n")
    _print(
        (
            ["Term", *columns],
            [[term, *(f"{each[row]:z.3f}" for each in columns.values())] for row, term in enumerate(figures["terms"])],
        )
    )


def _print(table: report_tables.TextTable) -> None:
    print_table([table[0], *table[1]])
    print()
