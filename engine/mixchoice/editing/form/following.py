"""What was stated earlier keeps its meaning while the description around it is being typed over."""

from contextlib import suppress
from dataclasses import replace

from mixchoice.editing.edit import Correction, Edit, follow_names
from mixchoice.editing.form import entries, reading
from mixchoice.editing.form.draft import Draft, Restatable, Stated
from mixchoice.editing.form.rows import Typed, VariableRow
from mixchoice.errors import InputError
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe


def edit_of(draft: Draft, formerly: Recipe) -> Edit:
    """What the draft does to the study that it was opened on."""
    assert draft.base is not None
    corrected = {
        row.name.strip(): Correction(wrong, row.unit.strip())
        for row in draft.used_variables
        if (row.relabelled or not draft.has_answers) and (wrong := draft.former_unit(row)) is not None
    }
    return replace(_edit_since(draft, draft.base, draft.has_answers), corrected=corrected, formerly=formerly)


def source(draft: Draft, what: Restatable | None = None) -> Spec | None:
    """The specification in which something was last stated, under the draft's present names and units.

    Whatever has no page of its own comes from the study that is being edited.
    """
    stated = draft.restated.get(what, draft.base) if what else draft.base
    if stated is None:
        return None
    return _edit_since(draft, stated, draft.has_answers or what == "earlier").followed(stated.spec)


def _edit_since(draft: Draft, stated: Stated, tasted: bool) -> Edit:
    """A name that was typed over is followed, but not a new row in a removed one's place.

    Before anything is `tasted`, a unit is only a label.
    """
    now = draft.names
    names = {old: now[key] for old, key in zip(stated.spec.columns, stated.keys, strict=True) if key in now}
    names |= {old: draft.content_names[key] for key, old in stated.contents.items() if key in draft.content_names}
    measured = [each["name"] for each in reading.measurements(draft)]
    names |= follow_names([each.name for each in stated.spec.measurements], measured)
    rows = [row for row in draft.used_variables if row.key in stated.keys]
    categories = {row.name.strip(): entries.categories(row) or () for row in rows}
    edit = Edit.from_lists(stated.spec, names, categories, reading.benchmark_names(draft))
    return replace(edit, units={row.name.strip(): row.unit.strip() for row in rows if tasted and not row.relabelled})


def follow_products(draft: Draft) -> None:
    """Restate today's recipe, the control and the must-haves, unless typed over: in new units and names, and with any
    additions.
    """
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
        return follow_names(former.categories or (), entries.categories(row) or ()).get(stated, stated)
    return former.converted(stated, draft.unit_of_settings(row, former))
