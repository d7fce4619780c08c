"""Studies and reference designs that tests and benchmarks share."""

from pathlib import Path

from mixchoice.editing.scripted import edit_study
from mixchoice.study.file import load_study
from mixchoice.study.renaming import Renaming, Thing
from mixchoice.study.study import Study
from mixchoice.tables.shapes.design import design_table

DATA = Path(__file__).parent / "data"


def shared_study(name):
    return load_study(DATA / "studies" / f"{name}.mixchoice")


def reference_design(study, name):
    return design_table(study.spec, name).read(DATA / "reference" / f"{name}.csv")


def make_study(q=3, r=0, respondents=10, sets_each=3, alternatives=2, **keys):
    """Ingredients A, B, … and process variables Z1, Z2, …, unless `keys` says otherwise."""
    return Study.from_dict(
        {
            "ingredients": [{"name": name} for name in "ABCDEFGHIJKLM"[:q]],
            "process_variables": [{"name": f"Z{index + 1}", "low": 10, "high": 30} for index in range(r)],
            "panel": {"respondents": respondents, "sets_each": sets_each, "alternatives": alternatives},
            **keys,
        }
    )


def life_case(name):
    """A study that release 1.0.0 saved in mid-life."""
    return load_study(DATA / "cases" / "life" / f"{name}.mixchoice")


def record_case(name):
    """A study that release 1.1.0 saved in mid-life."""
    return load_study(DATA / "cases" / "record" / f"{name}.mixchoice")


def edited(study, rename=None, formerly=None, **keys):
    return edit_study(study, rename or {}, formerly or {}, keys)


def renamed(spec, names):
    return Renaming({Thing("column", old): new for old, new in names.items()}).description(spec)
