"""The next round: which aim suits the result, and the study that pursues it."""

from typing import get_args

import numpy as np

from mixchoice.analysis.data.contest import tasters_needed
from mixchoice.analysis.data.pooled import Pool
from mixchoice.analysis.findings import Findings
from mixchoice.analysis.recipe.certainty import as_good
from mixchoice.analysis.report.cost import Frontier, prices_of
from mixchoice.errors import InputError
from mixchoice.search.head_to_head import head_to_head
from mixchoice.study.rounds import Aim, HeadToHead, Round
from mixchoice.study.study import Study
from mixchoice.tasting.schedule import with_schedule
from mixchoice.text import listing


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
    *,
    respondents: int | None = None,
    sets_each: int | None = None,
    products: int | None = None,
) -> Study:
    """The study with one more round. A head-to-head comes with its design and schedule. Raises `InputError`.

    `findings` are the study's, if they are at hand. `respondents`, `sets_each` and `products` are for this round alone.
    """
    if aim not in get_args(Aim):
        raise InputError(f'There is no aim called "{aim}". Choose {listing(get_args(Aim), "or")}.')
    pool = Pool.of(study) if findings is None else findings.pool
    if not pool.sources:
        raise InputError("The next round builds on choices, and the study has none. Type in or import some first.")
    if aim == "confirm":
        return _confirming(study, findings or Findings.of(pool), respondents)
    sizes = {"respondents": respondents, "sets_each": sets_each, "products": products}
    return study.with_next_round(Round.from_dict({"aim": aim, **sizes}))


def expected_share(study: Study, findings: Findings) -> tuple[str, float]:
    """What a head-to-head would be against, and the best recipe's expected share."""
    benchmark = _benchmark(study, findings)
    return (benchmark, findings.against[benchmark].share) if benchmark else (findings.standard[0], findings.lead.share)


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
    respondents = tasters_needed(expected_share(study, findings)[1])[0] if tasters is None else tasters
    study = study.with_next_round(Round.from_dict({"aim": "confirm", "confirm": plan, "respondents": respondents}))
    return with_schedule(study.with_design(head_to_head(study.spec)))
