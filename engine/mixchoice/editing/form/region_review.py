"""Reading the ranges and the rules into the frame. Each rule is read back as a sentence, and blamed by its own card."""

from mixchoice.editing.form import reading, rule_reading
from mixchoice.editing.form.amounts import TOTAL, Amounts
from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.entries import Unfinished, within
from mixchoice.editing.form.review import Review
from mixchoice.errors import FieldPath, InputError
from mixchoice.limits import MAX_VARYING_INGREDIENTS
from mixchoice.model.region import Region
from mixchoice.model.setting_region import SettingRegion
from mixchoice.study.constraint import Constraint
from mixchoice.study.factors import Categories, ProcessVariable
from mixchoice.study.properties import totals
from mixchoice.study.rules import Choose
from mixchoice.study.spec import Spec
from mixchoice.study.value import folded
from mixchoice.text import counted, listing, number
from mixchoice.wording.brief import todays_value
from mixchoice.wording.rules import rule_sentences

_ROUNDING = 1e-9
_TABLE_CELLS = {"lower": "least", "upper": "most"}


def add_mixture(draft: Draft, found: Review) -> None:
    """Raises `InputError`. The region is drawn while a new rule is still being filled in."""
    amounts = Amounts(draft)
    if draft.way_in == "recipe":
        _check_table(draft, amounts, found)
    _extend(found, ingredients=reading.ingredients(draft, amounts.ranges(), amounts.parts()))
    constraints: list[Constraint] = []
    choices: list[Choose] = []
    for cell, constraint in amounts.flour_rules():
        found.homes["constraints", len(constraints)] = cell
        constraints.append(constraint)
    for index, rule in enumerate(draft.rules):
        card = ("rules", index)
        with found.noting_errors(), within(card):
            if rule.kind == "choice":
                choices.append(rule_reading.choice(draft, rule))
                found.homes["choose", len(choices) - 1] = card
            else:
                constraints.append(rule_reading.constraint(draft, rule))
                found.homes["constraints", len(constraints) - 1] = card
    frame = _extend(found, constraints=constraints, choose=choices)
    if amounts.today and (outside := _outside_their_ranges(draft, frame, amounts.shares())):
        text = f"Today's recipe lies outside the range of {listing(outside)}. That is allowed, and it is still served."
        found.notes.append(("info", TOTAL, text))
    found.region = Region(frame.ingredients, frame.constraints, frame.choose)
    for field, text in found.region.unreachable():
        # Per 100 of the flour, the bounds on the whole are not the user's.
        if draft.amounts_in != "flour" or found.home_of(field)[0] == "rules":
            found.notes.append(("info", found.home_of(field), text))
    if found.error is not None:
        raise found.error


def add_settings(draft: Draft, found: Review, variables: list[ProcessVariable], study: Spec | None) -> None:
    """Add the variables, with the rules on them. `study` is the one that is being edited. Raises `InputError`."""
    constraints = list(_extend(found, process_variables=variables).constraints)
    cards = [found.home_of(("constraints", index)) for index in range(len(constraints))]
    variables, keys = list(variables), [row.key for row in draft.used_variables]
    forbidden: list[Categories] = []
    for index, rule in enumerate(draft.setting_rules):
        card = ("setting_rules", index)
        with found.noting_errors(), within(card):
            if rule.kind == "settings":
                constraints.append(rule_reading.constraint(draft, rule))
                cards.append(card)
            elif rule.kind == "forbidden":
                forbidden.append(rule_reading.categories(draft, rule))
                found.homes["forbidden", len(forbidden) - 1] = card
            elif rule.first not in keys:
                raise Unfinished("Choose the setting that this rule is about, or remove the rule.")
            else:
                place = keys.index(rule.first)
                variables[place] = _only_with(variables[place], rule_reading.categories(draft, rule))
                found.homes["process_variables", place, "only_with"] = card
    pairs = list(zip(constraints, cards, strict=True))
    if study is not None and all(each in study.constraints for each in constraints):
        # Another order would put the design out of date.
        pairs.sort(key=lambda pair: study.constraints.index(pair[0]))
    found.homes.update({("constraints", index): card for index, (_, card) in enumerate(pairs)})
    frame = _extend(found, process_variables=variables, constraints=[each for each, _ in pairs], forbidden=forbidden)
    SettingRegion(frame.process_variables, frame.constraints, frame.forbidden)
    if found.error is not None:
        raise found.error


def warn_if_out_of_reach(found: Review, frame: Spec) -> None:
    """Say beforehand if no recipe within the ranges and rules can keep to the limits on amounts, contents and cost."""
    summed = {folded(each.name): each.name for each in totals(frame.ingredients)}
    summed |= {folded(each.name): each.name for each in frame.ingredients}
    rules = []
    for limit in frame.brief:
        if name := summed.get(folded(limit.name)):
            own = limit.times(todays_value(frame, name) or 0) if limit.relative else limit
            rules.append(Constraint(weights={name: 1}, lower=own.lower, upper=own.upper))
    try:
        if rules:
            Region(frame.ingredients, [*frame.constraints, *rules], frame.choose)
    except InputError as error:
        found.notes.append(("warning", ("brief",), f"The limits are out of reach. {error}"))


def _only_with(variable: ProcessVariable, categories: Categories) -> ProcessVariable:
    if variable.only_with:
        raise InputError(f'{variable.name} has an "only with" already. Tick all its categories there, and remove this.')
    return variable.replace(only_with=categories)


def _outside_their_ranges(draft: Draft, frame: Spec, today: dict[int, float]) -> list[str]:
    names = []
    for row, each in zip(draft.used_ingredients, frame.ingredients, strict=True):
        share = today[row.key]
        if not (each.lower - _ROUNDING <= share <= each.upper + _ROUNDING or (each.optional and share == 0)):
            names.append(each.name)
    return names


def _check_table(draft: Draft, amounts: Amounts, found: Review) -> None:
    """The recipe's table holds the bounds, and today's recipe."""
    rows = draft.used_ingredients
    for index in range(len(rows)):
        for bound, cell in _TABLE_CELLS.items():
            field: FieldPath = ("ingredients", index)
            found.homes[*field, bound] = (*field, cell)
    found.homes["reference",] = ("process_variables", "today")
    amounts.shares()
    if sum(not row.fixed for row in rows) < (1 if draft.amounts_in == "flour" else 2):
        raise Unfinished(f"Which ingredients may vary? Tick from 2 to {MAX_VARYING_INGREDIENTS} of them.", TOTAL)
    flour = sum(each.today for each in amounts.parts().values() if each.flour)
    if flour and abs(flour - 1) > 1e-3:
        text = f"The flours add up to {number(100 * flour, 2)} parts, not 100. Check their amounts and ticks."
        found.notes.append(("warning", TOTAL, text))
    if held := [row for row in amounts.held_in_the_whole if amounts.today[row.key]]:
        text = (
            f"With over {MAX_VARYING_INGREDIENTS} ingredients, those that do not vary ({counted(len(held), 'row')}) "
            "keep today's share of the whole. To hold one to the flour, type the same least and most."
        )
        found.notes.append(("info", TOTAL, text))


def _extend(found: Review, **parts: object) -> Spec:
    assert found.frame is not None
    found.frame = found.frame.replace(**parts)
    found.sentences = {found.home_of(field): text for field, text in rule_sentences(found.frame).items()}
    return found.frame
