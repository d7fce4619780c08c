"""The control and the must-haves stay the same products while the study around them is edited."""

from contextlib import suppress

from mixchoice.editing.form import reading
from mixchoice.editing.form.draft import Draft, Typed, VariableRow
from mixchoice.errors import InputError
from mixchoice.study.value import follow_names


def follow_products(draft: Draft) -> None:
    """Restate those that have not been typed over: in new units and names, and with what was added since."""
    # A fault in what was added is reported on its own page.
    with suppress(InputError):
        added = reading.former_shares(draft)
        for product in draft.products:
            if product.stated and product.values == product.followed:
                product.followed = _restated(draft, product.stated, added)
                product.values = dict(product.followed)


def _restated(draft: Draft, stated: dict[int, Typed], added: dict[int, float]) -> dict[int, Typed]:
    values, rest = {**stated, **added}, 1 - sum(added.values())
    for ingredient in draft.used_ingredients:
        if ingredient.key in stated:
            values[ingredient.key] = rest * float(stated[ingredient.key])
    for row in draft.used_variables:
        values[row.key] = _setting(draft, row, stated.get(row.key, ""))
    return values


def _setting(draft: Draft, row: VariableRow, stated: Typed) -> Typed:
    if (former := draft.former_variable(row)) is None:
        return draft.formerly.get(row.key, "")
    if isinstance(stated, str):
        return follow_names(former.categories or (), reading.categories(row) or ()).get(stated, stated)
    return former.converted(stated, draft.unit_of_settings(row, former))
