"""What was stated earlier keeps its meaning while the description around it is being typed over."""

from contextlib import suppress
from dataclasses import replace

from mixchoice.editing.edit import Edit, UnitCorrection
from mixchoice.editing.form import reading
from mixchoice.editing.form.draft import Draft, Restatable, Stated
from mixchoice.editing.form.opening import settings_row
from mixchoice.editing.form.rows import Typed, VariableRow
from mixchoice.errors import InputError
from mixchoice.study.renaming import Renaming, Thing
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe


def edit_of(draft: Draft, formerly: Recipe) -> Edit:
    """What the draft does to the study that it was opened on."""
    assert draft.base is not None
    corrected = {
        row.name.strip(): UnitCorrection(wrong, row.unit.strip())
        for row in draft.used_variables
        if (row.relabelled or not draft.has_answers) and (wrong := draft.former_unit(row)) is not None
    }
    units = {each.name: each.unit for each in draft.base.spec.measurements}
    for key, measurement in draft.typed_measurements.items():
        if draft.is_correction("unit", key) and (was := draft.former_thing(key)):
            corrected[measurement.name] = UnitCorrection(units[was.name], measurement.unit)
    return replace(
        edit_since(draft, draft.base, draft.has_answers),
        corrected_units=corrected,
        formerly=formerly,
        corrects_reference=bool(draft.is_correction("reference")),
    )


def source(draft: Draft, what: Restatable | None = None) -> Spec | None:
    """The specification in which something was last stated, under the draft's present names and units.

    Whatever has no page of its own comes from the study that is being edited.
    """
    stated = draft.restated.get(what, draft.base) if what else draft.base
    if stated is None:
        return None
    spec = edit_since(draft, stated, draft.has_answers or what == "earlier").followed(stated.spec)
    return _without_inherited_limits(draft, spec) if what == "brief" and draft.corrections else spec


def edit_since(draft: Draft, stated: Stated, tasted: bool) -> Edit:
    """A row is what it was, whatever it is called. Before anything is `tasted`, a variable's unit is only a label."""
    now, in_study = draft.things, draft.base.things if draft.base else {}
    # What the user calls something new takes over nothing that was stated under the study's name for its row.
    replaced = {key for key, was in in_study.items() if stated.things.get(key) == was and not draft.former_thing(key)}
    kept = (stated.things.keys() & now.keys()) - replaced
    units = {
        each.name: each.unit for key, each in draft.typed_measurements.items() if not draft.is_correction("unit", key)
    }
    units |= {row.name.strip(): row.unit.strip() for row in draft.used_variables if tasted and not row.relabelled}
    return Edit(Renaming.of_pairs((stated.things[key], now[key]) for key in sorted(kept)), units)


def _without_inherited_limits(draft: Draft, spec: Spec) -> Spec:
    """The page showed a limit under a name that was typed over, before the user said that this is something new."""
    assert draft.base is not None
    unanswered = draft.model_copy(update={"corrections": {}})
    shown, meant = (
        edit_since(each, draft.base, draft.has_answers).followed(draft.base.spec) for each in (unanswered, draft)
    )
    new = {each.name for each in shown.brief} - {each.name for each in meant.brief}
    inherited = [each for each in shown.brief if each.name in new]
    return spec.model_copy(update={"brief": tuple(each for each in spec.brief if each not in inherited)})


def follow_setting_rules(draft: Draft) -> None:
    """Put the study's rules on settings into the units that are typed, unless they were typed over."""
    following = {rule.origin: rule for rule in draft.setting_rules if rule.origin is not None}
    if following and (study := source(draft)) is not None:
        keys = {name: key for key, name in draft.names.items()}
        for origin, rule in following.items():
            if study.constraints[origin].weights.keys() <= keys.keys():
                now = settings_row(study.constraints[origin], keys, origin)
                rule.weights, rule.lower, rule.upper = now.weights, now.lower, now.upper


def follow_products(draft: Draft) -> None:
    """Restate today's recipe, the control and the must-haves, unless typed over: in new units and names, and with any
    additions.
    """
    # A fault in what was added is reported on its own page.
    with suppress(InputError):
        added = reading.former_shares(draft)
        for product in draft.products:
            parts = {}
            if product.reference and draft.amounts_in == "flour":
                # Parts need not add up to anything, so they stay as typed.
                parts = {row.key: product.values.get(row.key, "") for row in draft.used_ingredients}
            if product.stated and product.values | parts == product.followed | parts:
                product.followed = _restated(draft, product.stated, added) | parts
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
        assert draft.base is not None
        category = Thing("column", former.name, stated)
        return stated and edit_since(draft, draft.base, draft.has_answers).renaming.name_of(category)
    return former.converted(stated, draft.unit_of_settings(row, former))
