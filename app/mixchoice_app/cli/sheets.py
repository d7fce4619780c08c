"""mixchoice sheets: the tasting kit as files."""

import argparse
from pathlib import Path

from mixchoice.study.file import load_study
from mixchoice.tasting.schedule import schedule_is_current
from mixchoice.tasting.seating import seating
from mixchoice.text import listing
from mixchoice_app.cli.frame import Subparsers
from mixchoice_app.cli.terminal import offscreen_qt, terminal_progress, warn


def add_parser(subparsers: Subparsers) -> None:
    summary = "write the tasting sheets, the staff's sheets, cup labels, the design report and the tables"
    parser = subparsers.add_parser("sheets", help=summary, description=f"For the current design, {summary}.")
    parser.add_argument(
        "study", metavar="RESULT.mixchoice", type=Path, help="a study with a design. A copy goes into the kit"
    )
    parser.add_argument("--out", metavar="FOLDER", type=Path, required=True, help="where to write; made if need be")


def run(args: argparse.Namespace) -> None:
    study = load_study(args.study)
    design = study.need_design()
    if changes := study.changes_since(design):
        warn(f"The design was made before an edit of {listing(changes)}. The kit is for the design as it is.")
    if design.schedule is None:
        warn("The design has no saved schedule. The copy of the study in the kit holds these codes.")
    if design.schedule is None or schedule_is_current(study):
        for note in seating(study).notes:
            warn(note)
    else:
        warn("The saved schedule is used, though its settings have changed. The app's Print stage can replace it.")

    offscreen_qt()
    from mixchoice_app.documents.kit import font_warning, write_kit

    if boxes := font_warning(study):
        warn(boxes)
    with terminal_progress("Kit") as progress:
        paths = write_kit(study, args.out, progress, name=args.study.stem)
    print(*paths, sep="\n")
