"""The parts of a description, in the order in which each builds on those before it."""

from mixchoice.errors import FieldPath

KEYS = ("ingredients", "bounds", "process", "beat", "model", "prior", "panel", "lab", "required", "goal")

_OWNERS: dict[FieldPath, str] = {
    ("title",): "ingredients",
    ("currency",): "ingredients",
    ("constraints",): "bounds",
    ("choose",): "bounds",
    ("rules",): "bounds",
    ("process_variables",): "process",
    ("forbidden",): "process",
    ("setting_rules",): "process",
    ("goal",): "beat",
    ("reference",): "beat",
    ("benchmarks",): "beat",
    ("measurements",): "beat",
    ("brief",): "beat",
    ("required", "control"): "beat",
    ("required", "control_name"): "beat",
    ("belief",): "prior",
    ("tastes",): "prior",
    ("lab", "days"): "panel",
    ("lab", "rounds"): "panel",
    ("lab", "products_per_day"): "panel",
    ("search", "criterion"): "panel",
    ("lab", "candidates"): "required",
    ("earlier",): "required",
}


def part_of(field: FieldPath) -> str:
    """The key of the part in which an `InputError` with this field is mended."""
    if field[:1] == ("ingredients",) and field[-1] in ("lower", "upper"):
        return "bounds"
    if field[:1] == ("ingredients",) and field[-1] == "step":
        return "lab"
    key = str(field[0]) if field else ""
    return _OWNERS.get(field[:2]) or _OWNERS.get(field[:1]) or (key if key in KEYS else KEYS[-1])
