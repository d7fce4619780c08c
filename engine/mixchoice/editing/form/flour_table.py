"""Opening a study's recipe per 100 of the flour, as it was typed."""

from contextlib import suppress

from mixchoice.editing.form import rule_reading
from mixchoice.editing.form.amounts import Amounts
from mixchoice.editing.form.draft import Draft
from mixchoice.errors import InputError
from mixchoice.study.spec import Spec


def in_parts(draft: Draft) -> Draft:
    """A freshly opened draft with its table in parts. It stays in per cent if those no longer give its study."""
    if draft.base is None or not draft.has_today:
        return draft
    spec, table = draft.base.spec, draft.snapshot()
    table.amounts_in = "flour"
    for row, each in zip(table.ingredients, spec.ingredients, strict=True):
        if each.parts is None:
            return draft
        row.flour, row.fixed = each.parts.flour, each.parts.fixed
        row.lower, row.upper = each.parts.lower, each.parts.upper
        if row.fixed and each.parts.lower == each.parts.today:
            row.lower = row.upper = ""
        table.today.values[row.key] = each.parts.today
    table.today.followed = dict(table.today.values)
    with suppress(InputError):
        amounts = Amounts(table)
        if _gives(amounts, spec):
            own = [rule for _, rule in amounts.flour_rules()]
            table.rules = [
                rule for rule in table.rules if rule.kind == "choice" or rule_reading.constraint(table, rule) not in own
            ]
            return table
    return draft


def _gives(amounts: Amounts, spec: Spec) -> bool:
    ranges, today = amounts.ranges(), spec.reference.recipe if spec.reference else {}
    for (key, share), each in zip(amounts.shares().items(), spec.ingredients, strict=True):
        if (share, *ranges[key]) != (today.get(each.name), each.lower, each.upper):
            return False
    return all(rule in spec.constraints for _, rule in amounts.flour_rules())
