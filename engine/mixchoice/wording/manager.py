"""What the manager's page says beside the verdicts: what changed in the recipe, and why tasters like it."""

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.recipe.changes import Change, changes
from mixchoice.recipe.findings import Findings
from mixchoice.tasting.day_batches import settings_that_apply
from mixchoice.text import capitalised, listing
from mixchoice.wording.tables import TextTable, amounts

_SURE = 0.9
_WORTH_TELLING = 0.05
"""In logits, which is about one taster in a hundred."""
_MOST_REASONS = 3


def has_todays_recipe(findings: Findings) -> bool:
    return bool(findings.spec.reference or findings.spec.required.control)


def changes_table(findings: Findings, real: Floats, heading: str) -> TextTable:
    """Only what differs from today's recipe, or without one, the whole of a real product (columns,)."""
    spec, standard = findings.spec, findings.standard
    own, applies = amounts(spec, real), settings_that_apply(spec, real)
    if not has_todays_recipe(findings):
        present = [column for column in np.flatnonzero(applies) if column in spec.factors.variables or real[column]]
        return ["", heading], [[spec.columns[column], own[column]] for column in present]
    todays, applied = amounts(spec, standard.real), settings_that_apply(spec, standard.real)
    rows = []
    for column in range(len(real)):
        old, new = todays[column] if applied[column] else "none", own[column] if applies[column] else "none"
        if old != new:
            rows.append([spec.columns[column], old, new])
    return ["", capitalised(standard.name), heading], rows


def reasons(findings: Findings, real: Floats) -> str:
    """The changes that win most tasters, and those that lose some. The balance only follows the others."""
    if findings.too_few or not has_todays_recipe(findings):
        return ""
    found = changes(findings.spec, findings.posterior, real, findings.standard.real)
    if not found:
        return f"Nothing: it is {findings.standard.name}."
    found.sort(key=lambda each: -abs(each.gain))
    clear = [
        each for each in found if _is_clear(each) and findings.spec.columns[each.column] != findings.spec.lab.balance
    ]
    gains = [_in_words(findings, real, each) for each in clear if each.gain > 0][:_MOST_REASONS]
    losses = [_in_words(findings, real, each) for each in clear if each.gain < 0][:_MOST_REASONS]
    sentences = [f"Tasters like it for {listing(gains)}." if gains else "No one change clearly wins tasters."]
    if losses:
        sentences.append(f"It loses some of them through {listing(losses)}.")
    return " ".join(sentences)


def _is_clear(change: Change) -> bool:
    return abs(change.gain) >= _WORTH_TELLING and not 1 - _SURE < change.probability < _SURE


def _in_words(findings: Findings, real: Floats, change: Change) -> str:
    """Such as "more Oats", "a lower Oven temperature" or "Stevia as the Sweetener"."""
    spec, column = findings.spec, change.column
    name, rises = spec.columns[column], real[column] > findings.standard.real[column]
    if spec.factors.is_ingredient(column):
        if not real[column] or not findings.standard.real[column]:
            return f"{'adding' if rises else 'leaving out'} {name}"
        return f"{'more' if rises else 'less'} {name}"
    if spec.factors.variables[column].categories:
        return f"{spec.factors.variables[column].show(real[column])} as the {name}"
    return f"a {'higher' if rises else 'lower'} {name}"
