"""`mixchoice design`: search for a design, and add it to the study."""

import argparse
from pathlib import Path
from typing import get_args

from mixchoice.api.overwriting import design_table_holds, free_name, save_without_loss, study_holds
from mixchoice.design.optimal.feasibility import advice
from mixchoice.design.planner import check_design, find_design
from mixchoice.editing.apply import with_found_design
from mixchoice.errors import InputError, SearchError
from mixchoice.files import check_writable, write_files
from mixchoice.progress import Cancelled
from mixchoice.study.design import Design
from mixchoice.study.file import load_study
from mixchoice.study.losses import losses
from mixchoice.study.spec import Average, Criterion, Effort, SearchSettings
from mixchoice.study.study import Study
from mixchoice.tables.export.design_tables import design_rows
from mixchoice.tables.writing import csv_bytes
from mixchoice.tasting.schedule import with_schedule
from mixchoice.text import counted
from mixchoice_app.cli.frame import CommandFailed, Subparsers
from mixchoice_app.cli.terminal import terminal_progress, uninterrupted, warn

MAX_WORKERS = 61
"""The most processes that a pool can have on Windows."""


def add_parser(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "design",
        help="search for a design",
        description="Search for a design, and save the study with that design and its schedule added. "
        "Ctrl-C stops the search and saves the best design so far.",
    )
    parser.add_argument("study", metavar="STUDY", type=Path)
    parser.add_argument("--out", required=True, type=Path, metavar="RESULT.mixchoice", help="may be STUDY itself")
    parser.add_argument("--csv", type=Path, metavar="DESIGN.csv", help="also write the design as a table")
    settings = parser.add_argument_group("search settings (the study's own, unless given)")
    settings.add_argument("--criterion", choices=get_args(Criterion), help="what to minimise")
    settings.add_argument("--average", choices=get_args(Average), help="how to average it over the prior")
    settings.add_argument("--effort", choices=get_args(Effort), help="how hard to try")
    settings.add_argument("--seed", type=int, metavar="N", help="a seed always gives the same design")
    parser.add_argument("--workers", type=int, metavar="N", help="processes to use; it does not change the design")


def run(args: argparse.Namespace) -> None:
    study = load_study(args.study)
    settings = study.spec.search.overridden(vars(args))
    if args.workers is not None and not 1 <= args.workers <= MAX_WORKERS:
        raise InputError(f"--workers cannot be {args.workers}. Give a number from 1 to {MAX_WORKERS}, or leave it out.")
    if args.csv is not None and args.csv.resolve() in (args.study.resolve(), args.out.resolve()):
        raise InputError(f"--csv would overwrite the study {args.csv}. Give the table a name of its own.")
    if lost := study_holds(args.out, study):
        raise InputError(f"{args.out} holds {lost}, which {args.study} does not. Give --out another name to keep that.")
    if args.csv is not None and (lost := design_table_holds(args.csv, study)):
        raise InputError(f"{args.csv} holds {lost}. Give --csv another name to keep that.")
    design_and_save(study, settings, args.out, args.csv, args.workers)


def design_and_save(
    study: Study, settings: SearchSettings, out: Path, csv: Path | None = None, workers: int | None = None
) -> Study:
    """Search, save, and say what was saved. After Ctrl-C the best so far is saved, and `Cancelled` is raised."""
    spec = study.spec.replace(search=settings)
    check_design(spec)
    for path in filter(None, (out, csv)):
        check_writable(path)
    for warning in advice(spec):
        warn(warning)
    with terminal_progress("Searching") as progress:
        try:
            design = find_design(spec, workers=workers, progress=progress)
        except SearchError as error:
            raise CommandFailed(str(error)) from error
    with uninterrupted():
        study, out = _save(study, design, out)
        if csv is not None:
            write_files({csv: csv_bytes(design_rows(design))}, lambda path: design_table_holds(path, study))
    if progress.cancelled:
        raise Cancelled(f"The best design so far is saved in {out}.")
    products, sets = counted(len(design.products), "product"), counted(len(design.distinct_sets()[0]), "different set")
    print(
        f'Saved "{study.need_design().name}" in {out}: {products} in {sets}, for {counted(len(design.sets), "choice")}.'
    )
    return study


def _save(study: Study, design: Design, out: Path) -> tuple[Study, Path]:
    """Add the design. Work that was saved to `out` during the search is kept too: in it, or else beside it."""
    searched = study
    try:
        if study_holds(out, study) and not losses(study, latest := load_study(out)):
            study = latest
    except InputError:
        pass
    study = with_schedule(with_found_design(study, design, searched))
    path = free_name(out, lambda each: study_holds(each, study))
    save_without_loss(study, path)
    if path != out:
        warn(f"{out} was changed during the search, and is left as it is. The result is in {path}.")
    return study, path
