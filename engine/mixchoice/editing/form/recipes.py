"""Reading the typed recipes: today's, the control and the must-haves. Each function raises `InputError`."""

from typing import Any

from mixchoice.editing.form.amounts import Amounts
from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.entries import Unfinished, read_proportion, read_setting, within
from mixchoice.editing.form.rows import ProductRow, Role
from mixchoice.errors import FieldPath
from mixchoice.study.value import Recipe

TODAY = "Today's recipe"


def product_fields(draft: Draft) -> list[FieldPath]:
    """The field of each row of required products."""
    indices = iter(range(len(draft.products)))
    single: dict[Role, FieldPath] = {"control": ("required", "control"), "reference": ("reference",)}
    return [single.get(row.role) or ("required", "products", next(indices)) for row in draft.products]


def shares(draft: Draft, product: ProductRow, words: str = "") -> dict[int, float]:
    """Each ingredient's proportion, by key. One that is left empty has its fixed share, or none."""
    found = {}
    for row in draft.used_ingredients:
        entry = product.values.get(row.key, "")
        if entry == "" and row.fixed:
            found[row.key] = Amounts(draft).ranges()[row.key].lower
        else:
            found[row.key] = read_proportion(entry, words + row.name, ()) or 0.0
    return found


def _recipe(draft: Draft, product: ProductRow, words: str) -> Recipe:
    in_table = product.reference and draft.has_today
    amounts = Amounts(draft).shares() if in_table else shares(draft, product, f"{words}, ")
    values: dict[int, float | str | None] = {**amounts}
    if not any(values.values()):
        raise Unfinished(
            f"{words} has no amounts yet. Type them, or remove it. A product with no recipe, such as a "
            "competitor's, goes under Benchmarks."
        )
    conditional = [rule.first for rule in draft.setting_rules if rule.kind == "only_with"]
    for row in draft.used_variables:
        entry = product.values.get(row.key, "")
        unused = row.key in conditional and not str(entry).strip()
        values[row.key] = None if unused else read_setting(row, entry, f"{words}, {row.name}")
    return {draft.names[key]: value for key, value in values.items()}


def reference(draft: Draft) -> dict[str, Any] | None:
    row = next((each for each in draft.products if each.reference), None)
    if draft.way_in == "recipe" and not draft.has_today:
        return None
    with within(("reference",)):
        return {"name": row.name or TODAY, "recipe": _recipe(draft, row, TODAY)} if row else None


def control(draft: Draft) -> dict[str, Any]:
    """The keys of the must-haves that speak of the control."""
    row = next((each for each in draft.products if each.control), None)
    with within(("required", "control")):
        return {"control": _recipe(draft, row, "The control"), "control_name": row.name} if row else {}


def products(draft: Draft) -> dict[str, Any]:
    """The required products and the control."""
    rows, found = [each for each in draft.products if each.role == "product"], []
    for index, row in enumerate(rows):
        with within(("required", "products", index)):
            found.append(_recipe(draft, row, f"Product {index + 1}"))
    titles = [row.name for row in rows]
    return {"products": found, "product_names": titles if any(titles) else (), **control(draft)}
