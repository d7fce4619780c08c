"""`mixchoice evaluate`: score a design."""

import argparse
from pathlib import Path
from typing import get_args

from mixchoice.api.jobs import score
from mixchoice.design.evaluation.evaluate import CriterionValue, Evaluation
from mixchoice.study.design import Design
from mixchoice.study.file import load_study
from mixchoice.study.spec import Average, Criterion
from mixchoice.text import counted
from mixchoice_app.cli.frame import Subparsers, add_reply_option
from mixchoice_app.cli.terminal import print_json, print_table, terminal_progress, warn

_VARIANCES: tuple[tuple[str, Criterion, str], ...] = (
    ("Centred", "I-centred", "fds_median_centred"),
    ("Uncentred", "I", "fds_median"),
)


def add_parser(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "evaluate", help="score a design", description="Score a design under the study's model and prior."
    )
    parser.add_argument("study", metavar="STUDY", type=Path, help="the study file, which is not changed")
    parser.add_argument("--design", metavar="DESIGN.csv", type=Path, help="score this table, not the current design")
    parser.add_argument("--draws", metavar="DRAWS.csv", type=Path, help="average over these coefficients")
    add_reply_option(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    study = load_study(args.study)
    with terminal_progress("Scoring") as progress:
        design, evaluation, notes = score(study, args.design, args.draws, progress, dict(args.reply))
    for note in notes:
        warn(note)
    if args.json:
        print_json(evaluation.as_dict())
    else:
        print_evaluation(design, evaluation)


def print_evaluation(design: Design, evaluation: Evaluation) -> None:
    print(
        f"{design.name}: {counted(len(design.products), 'product')}, {counted(len(design.sets), 'set')}, "
        f"{counted(len(evaluation.terms), 'parameter')}. Lower is better.\n"
    )
    averages, keys = get_args(Average), evaluation.as_dict()
    rows = [
        [each, *(_shown(evaluation.figure(each, average)) for average in averages)] for each in evaluation.tail_shares
    ]
    print_table([["Criterion", "Mean", "Geometric mean"], *rows])
    print()
    print_table(
        [
            ["Prediction variance", "Average", "Median"],
            *(
                [words, f"{evaluation.on_screen(criterion).value:#.3g}", f"{keys[key]:#.3g}"]
                for words, criterion, key in _VARIANCES
            ),
        ]
    )
    if evaluation.draws > 1:
        print(f"\nFrom {counted(evaluation.draws, 'draw')}. In brackets: Monte Carlo standard errors.")


def _shown(figure: CriterionValue) -> str:
    return f"{figure.value:#.4g} ({figure.error:.2g})" if figure.error else f"{figure.value:#.6g}"
