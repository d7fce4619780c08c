"""`mixchoice demo`: the first example, from search to sheets and plots."""

import argparse
from pathlib import Path

from mixchoice.design.planner import score_design
from mixchoice.errors import InputError
from mixchoice.files import exists, make_folder
from mixchoice.study.file import load_study
from mixchoice.study.study import Study
from mixchoice_app.cli.design import design_and_save
from mixchoice_app.cli.evaluate import print_evaluation
from mixchoice_app.cli.frame import Subparsers
from mixchoice_app.cli.plots import write_plots
from mixchoice_app.cli.terminal import offscreen_qt, terminal_progress
from mixchoice_resources.examples import examples


def add_parser(subparsers: Subparsers) -> None:
    words = "run the first example, from search to sheets and plots"
    parser = subparsers.add_parser("demo", help=words, description=f"{words.capitalize()}.")
    parser.add_argument(
        "--out", metavar="FOLDER", type=Path, default=Path("mixchoice-demo"), help="default: %(default)s"
    )


def run(args: argparse.Namespace) -> None:
    example = examples()[0]
    study = load_study(example.path)
    result = args.out / example.path.name
    if exists(result) and _has_been_used(load_study(result), study):
        raise InputError(f"{result} has been worked on, and the demo would replace it. Give --out another folder.")
    make_folder(args.out)

    print(f"{example.title}. {example.summary}", flush=True)
    study = design_and_save(study, study.search.replace(effort="quick"), result)
    design = study.need_design()
    with terminal_progress("Scoring") as progress:
        evaluation = score_design(study.spec, design, progress=progress)
    print()
    print_evaluation(design, evaluation)

    offscreen_qt()
    from mixchoice_app.documents.kit import write_kit

    with terminal_progress("Kit") as progress:
        paths = list(write_kit(study, args.out, progress))
    paths += write_plots(study, args.out / "plots", "png")
    print("", *paths, sep="\n")
    print(f'\nStart with tasting-sheets.pdf. To see the study in the app: mixchoice "{result}"')


def _has_been_used(found: Study, example: Study) -> bool:
    """Whether the study is more than an earlier demo's result."""
    in_use = any(schedule.in_use for design in found.designs for schedule in design.schedules)
    return in_use or found.replace(designs=(), current_design=None) != example
