"""The next round: which aim suits the result, and the study that pursues it."""

from typing import Literal, get_args

import numpy as np

from mixchoice.analysis.data.contest import tasters_needed
from mixchoice.analysis.data.pooled import Pool
from mixchoice.analysis.findings import Findings
from mixchoice.analysis.recipe.certainty import as_good
from mixchoice.analysis.report.cost import Frontier, prices_of
from mixchoice.errors import InputError
from mixchoice.priors.rounds import carried_forward
from mixchoice.search.feasibility import check
from mixchoice.search.head_to_head import head_to_head
from mixchoice.study.spec import Focus, HeadToHead
from mixchoice.study.study import Study
from mixchoice.tasting.schedule import with_schedule
from mixchoice.text import listing

Aim = Literal["narrow", "confirm", "learn"]

_FURTHER = 0.35
_SCALES = (0.5, 0.65, 0.8, 1.0)
"""How far the region shrinks: halfway, or as far as the lab's steps then allow a design."""


def recommended_aim(findings: Findings) -> tuple[Aim, str]:
    """The aim, and the reason for it in a sentence."""
    rounds = sum(each.served for each in findings.pool.sources)
    if findings.too_few or findings.area.share >= 0.6:
        return "learn", "Most recipes may still be as good as the best, so it is too early to narrow in."
    if findings.area.share < 0.03 or rounds > 1:
        return "confirm", "The best recipe is known well enough to put it to the test."
    return "narrow", "Much of the region is ruled out, and the best has not been told apart from those around it."


def next_round(
    study: Study,
    aim: Aim = "learn",
    findings: Findings | None = None,
    tasters: int | None = None,
    sets_each: int | None = None,
) -> Study:
    """The study with its answers carried forward and the aim set. A head-to-head comes with its design and schedule.

    `findings` are the study's, if they are at hand. `tasters` and `sets_each` replace the panel's. Raises `InputError`.
    """
    if aim not in get_args(Aim):
        raise InputError(f'There is no aim called "{aim}". Choose {listing(get_args(Aim), "or")}.')
    planned = carried_forward(study)
    if aim != "confirm":
        panel = planned.panel
        planned = planned.replace(
            panel=panel.replace(respondents=tasters or panel.respondents, sets_each=sets_each or panel.sets_each)
        )
    if aim == "learn":
        return planned
    findings = findings or Findings.of(Pool.of(study))
    return _narrowed(planned, findings, study.focus) if aim == "narrow" else _confirming(planned, findings, tasters)


def expected_share(study: Study, findings: Findings) -> tuple[str, float]:
    """What a head-to-head would be against, and the best recipe's expected share."""
    benchmark = _benchmark(study, findings)
    return (benchmark, findings.against[benchmark].share) if benchmark else (findings.standard[0], findings.lead.share)


def _narrowed(study: Study, findings: Findings, earlier: Focus | None) -> Study:
    # A wider region that holds all that may be as good does worse: its products lie at its edges again.
    scales = (_FURTHER, *_SCALES) if earlier else _SCALES
    for scale in scales:
        narrowed = study.replace(focus=Focus(centre=study.recipe(findings.best), scale=scale))
        try:
            check(narrowed.spec)
        except InputError:
            if scale == scales[-1]:
                raise
        else:
            break
    return narrowed


def _benchmark(study: Study, findings: Findings) -> str | None:
    """The benchmark that is hardest to beat, unless there is a control that is harder still."""
    shares = {
        each.name: findings.against[each.name].share for each in study.benchmarks if each.name in findings.against
    }
    hardest = min(shares, key=shares.__getitem__, default=None)
    beaten_by_control = hardest and findings.spec.required.control and 0.5 < findings.lead.share < shares[hardest]
    return None if beaten_by_control else hardest


def _confirming(study: Study, findings: Findings, tasters: int | None) -> Study:
    benchmark, standard = _benchmark(study, findings), findings.standard[1]
    contenders = [findings.best]
    rivals = [each for each in findings.tasted if as_good(findings.posterior, findings.best, each[None])[0]]
    if (prices := prices_of(findings.spec)) is not None:
        frontier = Frontier.of(findings, prices)
        rivals.insert(0, frontier.products[frontier.cheapest])
    for rival in rivals:
        others = np.array([*contenders, standard])
        if (
            len(contenders) < 2 + (prices is not None)
            and (np.abs(others - rival) > 0.1 * findings.spans + 1e-9).any(axis=1).all()
        ):
            contenders.append(rival)
    if benchmark is None and np.allclose(findings.best, standard):
        contenders = contenders[1:]
    if not contenders:
        raise InputError(
            f"The best recipe is {findings.standard[0]} itself, and nothing else comes close. There is nothing to "
            "confirm."
        )
    plan = HeadToHead(
        products=tuple(map(study.recipe, contenders)),
        recipe=None if benchmark else study.recipe(standard),
        benchmark=benchmark,
    )
    # The opt-out stays if it was offered, since the prior has a term for it.
    panel = study.panel.replace(
        respondents=tasters or tasters_needed(expected_share(study, findings)[1])[0],
        sets_each=len(contenders),
        alternatives=2,
        task="pick",
    )
    assert study.rounds is not None
    study = study.replace(confirm=plan, panel=panel, rounds=study.rounds.replace(panel=dict(study.panel)))
    return with_schedule(study.with_design(head_to_head(study.spec)))
