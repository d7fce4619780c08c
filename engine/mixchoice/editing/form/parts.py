"""The parts of a description, in the order in which they are asked for."""

from mixchoice.errors import FieldPath

KEYS = ("ingredients", "bounds", "process", "model", "prior", "panel", "lab", "required", "goal")

_OWNERS = {
    "title": "ingredients",
    "currency": "ingredients",
    "constraints": "bounds",
    "process_variables": "process",
    "belief": "prior",
    "tastes": "prior",
    "benchmarks": "required",
    "earlier": "required",
    "search": "goal",
}


def part_of(field: FieldPath) -> str:
    """The key of the part in which an `InputError` with this field is mended."""
    if field[:1] == ("ingredients",) and field[-1] in ("lower", "upper"):
        return "bounds"
    if field[:1] == ("ingredients",) and field[-1] == "step":
        return "lab"
    if field[:2] == ("lab", "candidates"):
        return "required"
    key = str(field[0]) if field else ""
    return key if key in KEYS else _OWNERS.get(key, KEYS[-1])
