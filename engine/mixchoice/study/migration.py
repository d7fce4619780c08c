"""From format 1 to format 2. Format 3 only adds keys, so a study of format 2 is read as it stands.

In format 1, planning a round wrote over the description: a fitted prior and tastes, a head-to-head's panel, the aim,
and a copy of every answer. This gives the description back what the user said, and moves the rest into the rounds.
"""

from collections.abc import Mapping
from typing import Any

from mixchoice.study.design import Design
from mixchoice.study.panel import Panel
from mixchoice.study.prior import Prior
from mixchoice.study.rounds import Round
from mixchoice.study.spec import Description, Spec
from mixchoice.study.value import Value

_OVERWRITTEN = ("prior", "belief", "tastes")


class _Displaced(Value):
    """The prior from before any answers, and the usual panel while a head-to-head's stood in its place."""

    original_prior: Prior | None = None
    panel: Panel | None = None


class _Format1(Spec):
    designs: tuple[Design, ...] = ()
    rounds: _Displaced | None = None


def migrated(keys: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of a study of any format, in the present one. Raises `InputError`."""
    rest = {key: value for key, value in keys.items() if key not in ("rounds", "focus", "confirm")}
    if all(keys.get(key) is None for key in keys.keys() - rest.keys()):
        return rest
    known = {*Description.model_fields, "focus", "confirm", "designs", "rounds"}
    old = _Format1.from_dict({key: value for key, value in keys.items() if key in known})
    *numbers, current = _round_numbers(old)
    imported = keys.get("imported")
    imports = len(imported) if isinstance(imported, list | tuple) else 0

    rounds = []
    for number in range(2, current):
        tasted = [each for each, own in zip(old.designs, numbers, strict=True) if own == number and each.has_answers]
        rounds.append(_round(tasted[-1].spec, imports))
    rounds.append(_round(old, imports))
    if old.rounds is not None:
        # The user may have edited the fitted prior since, so it is kept.
        rounds[-1] = rounds[-1].replace(prior=old.prior, tastes=old.tastes)

    said = _as_said(old, [each for each, number in zip(old.designs, numbers, strict=True) if number == 1])
    designs = [
        design if number == 1 else _later_design(design, number, old, said, number == current)
        for design, number in zip(old.designs, numbers, strict=True)
    ]
    earlier = old.earlier.without_carried()
    return rest | said | {"panel": _usual_panel(old), "earlier": earlier, "designs": designs, "later_rounds": rounds}


def _round_numbers(old: _Format1) -> list[int]:
    """The round of each design, and then the study's own. A round began whenever the copied answers changed."""

    def basis(spec: Spec) -> tuple[int, bool]:
        copies = sum(each.carried for each in spec.earlier.choices)
        return copies, bool(copies or spec.focus or spec.confirm)

    steps = [(basis(each.spec), each.has_answers) for each in old.designs]
    steps.append(((basis(old)[0], True), False))
    numbers, number, last, tasted = [], 1, (0, False), False
    for own, has_answers in steps:
        # A round that was planned again before anybody tasted it is still the same round.
        if own != last and (tasted or number == 1):
            number, tasted = number + 1, False
        last, tasted = own, tasted or has_answers
        numbers.append(number)
    return numbers


def _round(spec: Spec, imports: int) -> Round:
    if spec.confirm is not None:
        return Round(aim="confirm", confirm=spec.confirm, respondents=spec.panel.respondents, imports=imports)
    return Round(aim="narrow" if spec.focus else "learn", focus=spec.focus, imports=imports)


def _as_said(old: _Format1, first_designs: list[Design]) -> dict[str, Any]:
    """The prior, belief and tastes from before any answers. The first round's design remembers the last two."""
    if old.rounds is None:
        return {key: getattr(old, key) for key in _OVERWRITTEN}
    said: dict[str, Any] = {"prior": old.rounds.original_prior, "belief": None, "tastes": None}
    if not first_designs:
        return said
    first = first_designs[-1].spec
    if not _same_terms(first, old):
        # Format 1 did not carry that prior through edits, so it speaks of another model. Its design still has it.
        return dict.fromkeys(_OVERWRITTEN)
    return said | {"belief": first.belief if first.prior == said["prior"] else None, "tastes": first.tastes}


def _same_terms(first: Spec, second: Spec) -> bool:
    def shape(spec: Spec) -> list[object]:
        fixed = [each.fixed for each in spec.ingredients]
        return [spec.columns, fixed, [len(each.categories or ()) for each in spec.process_variables], spec.model]

    return shape(first) == shape(second) and set(first.constants) <= set(second.constants)


def _usual_panel(old: _Format1) -> Panel:
    usual = old.rounds.panel if old.confirm and old.rounds else None
    if usual is None:
        return old.panel
    return usual.replace(opt_out=old.panel.opt_out, task="pick" if old.panel.opt_out else usual.task)


def _later_design(design: Design, number: int, old: _Format1, said: dict[str, Any], current: bool) -> Design:
    """The design with its round and aim, and without what was fitted or copied."""
    spec = design.spec
    keys: dict[str, Any] = {"round": number, "aim": _round(spec, 0).aim, "earlier": spec.earlier.without_carried()}
    # A design that an edit of the prior had outdated keeps its own, and so stays outdated.
    if not current or (spec.prior, spec.tastes) == (old.prior, old.tastes):
        keys |= said if _same_terms(old, spec) else dict.fromkeys(_OVERWRITTEN)
    return design.model_copy(update={"spec": spec.replace(**keys)})
