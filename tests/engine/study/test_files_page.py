"""The manual's page on files keeps up with the format."""

import re
from pathlib import Path

from mixchoice.study.file import parse_study
from mixchoice.study.study import Study
from mixchoice.tables.shapes.design import design_table
from tests.studies import shared_study

DOCS = Path(__file__).parents[3] / "docs"
PAGE = (DOCS / "files.md").read_text("utf-8")


def test_every_key_is_described():
    schema = Study.model_json_schema()
    keys = {key for part in (schema, *schema["$defs"].values()) for key in part.get("properties", ())}
    assert {key for key in keys if f"`{key}`" not in PAGE} == set()


def test_the_examples_open():
    table, *_, study = re.findall(r"```\w*\n(.*?)```", (DOCS / "tables.md").read_text("utf-8") + PAGE, re.DOTALL)
    assert design_table(shared_study("cocktail").spec).parse(table).points.shape == (1, 2, 4)
    assert parse_study(study.encode()).title == "Iced tea"
