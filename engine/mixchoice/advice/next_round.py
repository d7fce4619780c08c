"""The next round: the study that pursues an aim."""

from collections.abc import Sequence
from typing import get_args

from mixchoice.advice import head_to_head
from mixchoice.design.planner import check_design, find_design
from mixchoice.errors import InputError
from mixchoice.inference.record.record import Record
from mixchoice.recipe.findings import Findings
from mixchoice.study.rounds import MAX_BATCHES, Aim, HeadToHead, Round
from mixchoice.study.study import Study
from mixchoice.study.value import Recipe
from mixchoice.tasting.schedule import with_schedule
from mixchoice.text import listing


def next_round(
    study: Study,
    aim: Aim = "learn",
    *,
    respondents: int | None = None,
    sets_each: int | None = None,
    products: int | None = None,
    contenders: Sequence[Recipe | str] | None = None,
    against: Recipe | str | None = None,
    batches: int | None = None,
    margin: float | None = None,
) -> Study:
    """The study with one more round. A head-to-head comes with its design and schedule. Raises `InputError`.

    `respondents`, `sets_each` and `products` are for this round alone. The rest are for the aim "confirm", and
    whatever is not given is proposed from the answers.
    """
    if aim not in get_args(Aim):
        raise InputError(f'There is no aim called "{aim}". Choose {listing(get_args(Aim), "or")}.')
    record = Record.of(study)
    if not record.sources:
        raise InputError("The next round builds on choices, and the study has none. Type in or import some first.")
    if aim == "confirm":
        if products is not None:
            raise InputError('A head-to-head serves its contenders alone. Leave out "products", or give "contenders".')
        return _confirming(study, Findings.of(record), respondents, contenders, against, batches, margin or 0.0)
    options = {"contenders": contenders, "against": against, "batches": batches, "margin": margin}
    if given := [f'"{key}"' for key, value in options.items() if value is not None]:
        raise InputError(f'Only the aim "confirm" takes {listing(given)}. Change the aim, or leave that out.')
    sizes = {"respondents": respondents, "sets_each": sets_each, "products": products}
    planned = study.with_next_round(Round.from_dict({"aim": aim, **sizes}))
    if any(sizes.values()):
        check_design(planned.spec)
    return planned


def with_head_to_head(study: Study, contest: HeadToHead, tasters: int) -> Study:
    """The study with this head-to-head as its next round, ready to print. Raises `InputError`."""
    study = study.with_next_round(Round.from_dict({"aim": "confirm", "confirm": contest, "respondents": tasters}))
    return with_schedule(study.with_design(find_design(study.spec)))


def _confirming(
    study: Study,
    findings: Findings,
    tasters: int | None,
    given: Sequence[Recipe | str] | None,
    against: Recipe | str | None,
    batches: int | None,
    margin: float,
) -> Study:
    standards = head_to_head.possible_standards(study, findings)
    standard = standards[0] if against is None else head_to_head.contestant(against, standards, study, "the standard")
    if given is None:
        contenders = head_to_head.proposed_contenders(study, findings, standard)
    else:
        known = head_to_head.possible_contenders(study, findings)
        listed = [given] if isinstance(given, str | dict) else given
        contenders = [
            head_to_head.contestant(each, known, study, f"contender {number}") for number, each in enumerate(listed, 1)
        ]
    if batches is None:
        batches = min(head_to_head.proposed_batches(study.lab, len(contenders), standard), tasters or MAX_BATCHES)
    contest = head_to_head.plan_contest(findings, contenders, standard, batches, margin)
    if tasters is None:
        tasters = head_to_head.Prospects(findings, contenders, standard).proposed_tasters(batches, margin)
    return with_head_to_head(study, contest, tasters)
