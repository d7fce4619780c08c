"""`mixchoice region`: the corners of the allowed recipes."""

import argparse
from pathlib import Path

from mixchoice.model.space import space_of
from mixchoice.study.file import load_study
from mixchoice.text import percent
from mixchoice.wording.rules import rule_sentences
from mixchoice_app.cli.frame import Subparsers
from mixchoice_app.cli.terminal import print_json, print_table


def add_parser(subparsers: Subparsers) -> None:
    words = "list the vertices of the region that the bounds and rules allow"
    parser = subparsers.add_parser("region", help=words, description=f"{words.capitalize()}.")
    parser.add_argument("study", metavar="STUDY", type=Path)
    parser.add_argument("--json", action="store_true", help="print JSON, with true proportions from 0 to 1")


def run(args: argparse.Namespace) -> None:
    study = load_study(args.study)
    region = space_of(study).region
    vertices = region.true_vertices
    names = [each.name for each in study.ingredients]
    notes = [note for _, note in region.unreachable()]
    rules = list(rule_sentences(study.spec).values())
    if args.json:
        pieces = (region.vertex_pieces + 1).tolist()
        print_json({"ingredients": names, "vertices": vertices, "pieces": pieces, "rules": rules, "notes": notes})
        return
    labels = [f"Vertex {number}" for number in range(1, len(vertices) + 1)]
    in_pieces = ""
    if len(region.pieces) > 1:
        labels = [f"{label}, piece {piece + 1}" for label, piece in zip(labels, region.vertex_pieces, strict=True)]
        in_pieces = f" in {len(region.pieces)} pieces"
    print(f"The region has {len(vertices):,} vertices{in_pieces}.", *rules, "", sep="\n")
    rows = zip([*labels, "Least", "Most"], [*vertices, *region.reach], strict=True)
    print_table([["", *names], *([label, *(percent(value, 4) for value in row)] for label, row in rows)])
    if notes:
        print("", *notes, sep="\n")
