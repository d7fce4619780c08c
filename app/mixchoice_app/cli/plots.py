"""`mixchoice plots`: the study's figures as files."""

import argparse
from pathlib import Path

from mixchoice.files import make_folder, write_files
from mixchoice.study.file import load_study
from mixchoice.study.study import Study
from mixchoice.tables.writing import csv_bytes
from mixchoice_app.cli.frame import Subparsers
from mixchoice_app.cli.terminal import offscreen_qt, terminal_progress, warn


def add_parser(subparsers: Subparsers) -> None:
    summary = "write the ternary, cube, FDS and other figures that apply, each with its numbers as CSV"
    parser = subparsers.add_parser("plots", help=summary, description=f"For the current design, {summary}.")
    parser.add_argument("study", metavar="STUDY", type=Path, help="a study with a design, which is not changed")
    parser.add_argument("--out", metavar="FOLDER", type=Path, required=True, help="where to write; made if need be")
    parser.add_argument("--format", choices=("svg", "pdf", "png"), default="svg", help="default: %(default)s")


def run(args: argparse.Namespace) -> None:
    study = load_study(args.study)
    study.need_design()
    print(*write_plots(study, args.out, args.format), sep="\n")


def write_plots(study: Study, folder: Path, extension: str) -> list[Path]:
    """The files that were written. Raises `InputError` and `WriteError`."""
    make_folder(folder)
    offscreen_qt()
    from mixchoice_app.plots.export import save_figure
    from mixchoice_app.plots.gallery import study_figures

    notes: list[str] = []
    with terminal_progress("Figures") as progress:
        figures = study_figures(study, notes, progress)
    for note in notes:
        warn(note)
    paths = []
    for name, figure in figures.items():
        paths.append(folder / f"{name}.{extension}")
        save_figure(figure.for_print(), paths[-1])
        if (numbers := figure.numbers()) is not None:
            paths.append(folder / f"{name}.csv")
            write_files({paths[-1]: csv_bytes(numbers)})
    return paths
