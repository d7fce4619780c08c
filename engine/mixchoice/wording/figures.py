"""The findings under the keys of `mixchoice fit --json`."""

from typing import Any

import numpy as np

from mixchoice.errors import InputError
from mixchoice.inference.classical.tastes import TastesFitter
from mixchoice.inference.evidence import TastedProduct
from mixchoice.inference.posterior.basis import Basis
from mixchoice.inference.posterior.populations import TastesName
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.inference.posterior.restricted import restricted
from mixchoice.inference.posterior.segments import FEWEST_IN_A_SEGMENT, Segment
from mixchoice.recipe.best import Optimiser
from mixchoice.recipe.certainty import settable
from mixchoice.recipe.confirming import Outcome
from mixchoice.recipe.cost import Frontier, has_prices
from mixchoice.recipe.findings import Findings
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.properties import COST
from mixchoice.wording import people
from mixchoice.wording.attributes import attribute_figures
from mixchoice.wording.decision import rating_lead


def fit_figures(findings: Findings, tastes: TastesName = "alike", groups: int | None = None) -> dict[str, Any]:
    """`tastes` names the model that the estimates belong to. Raises `InputError`."""
    listed, findings = findings, findings.anywhere()
    fit, spec = findings.fit, findings.spec
    figures: dict[str, Any] = {
        "method": fit.method,
        "terms": list(fit.terms),
        "estimate": fit.estimate.tolist(),
        "se": fit.se.tolist(),
        "covariance": fit.covariance.tolist(),
        "best": spec.recipe(findings.best),
        **({} if fit.of_ratings else {"log_likelihood": fit.log_likelihood}),
        "lead": {"against": spec.recipe(findings.standard.real), **findings.lead._asdict()},
        "as_good": _as_good(findings),
        "products": [_product(findings, each) for each in findings.products if each.real is not None],
        "benchmarks": {name: share._asdict() for name, share in findings.against.items() if name != OPT_OUT},
        "decision": _decision(listed),
        "too_few": bool(findings.too_few),
        "tasters": _tasters(findings),
    }
    if listed is not findings:
        figures["best_listed"] = spec.recipe(listed.best)
    if findings.evidence.scores is not None:
        rivals = {name: score._asdict() for name, score in people.rival_scores(findings).items()}
        figures["liking"] = {**people.score_of(findings, findings.best)._asdict(), "against": rivals}
    if findings.evidence.attributes:
        figures["attributes"] = attribute_figures(findings)
    if findings.evidence.splits:
        figures["segments"] = _segments(findings)
    if spec.brief:
        figures["meets_brief"] = findings.meets_brief
    if properties := [each for each in findings.allowed.properties if each.known]:
        found = {each.name: vars(each.at(findings.best[None])) for each in properties}
        figures["properties"] = {name: {key: float(own[key][0]) for key in own} for name, own in found.items()}
    if OPT_OUT in findings.against:
        figures["opt_out"] = findings.against[OPT_OUT]._asdict()
    if fit.of_ratings:
        figures["lead_in_points"] = dict(
            zip(("points", "low", "high"), rating_lead(findings, findings.best), strict=True)
        )
    if findings.outcomes:
        figures["confirm"] = list(map(_outcome, findings.outcomes))
    if has_prices(spec):
        frontier = Frontier.of(listed)
        index = frontier.cheapest
        figures["cost"] = figures["properties"][COST]["value"]
        figures["cheapest"] = {
            "recipe": spec.recipe(frontier.products[index]),
            "cost": float(frontier.costs[index]),
            **frontier.shares[index]._asdict(),
        }
    return figures if tastes == "alike" else figures | _tastes(findings, tastes, groups)


def _decision(findings: Findings) -> dict[str, Any]:
    assessment = findings.assessment
    return {
        "recipe": findings.spec.recipe(assessment.real),
        "status": assessment.status,
        "probability": assessment.probability,
        "breaks": assessment.broken,
    }


def _tasters(findings: Findings) -> dict[str, Any]:
    careless = findings.evidence.careless
    return {
        "verdict": findings.posterior.tastes if findings.evidence.enough_tasters else "alike",
        "careless": [int(each.respondent) if each.respondent.isdecimal() else each.respondent for each in careless],
        "careless_sources": [each.source for each in careless],
        "groups": [
            {"name": each.name, **each.size._asdict(), "best": findings.spec.recipe(each.best)}
            for each in findings.groups
        ],
    }


def _segments(findings: Findings) -> dict[str, Any]:
    favourites = people.segment_favourites(findings)

    def option(fact: str, segment: Segment) -> dict[str, Any]:
        """A segment that is not shown to differ has the common best, unless it is too small to judge."""
        own = {"tasters": len(segment.tasters), "too_few": len(segment.tasters) < FEWEST_IN_A_SEGMENT}
        if (fact, segment.option) not in favourites:
            return own | {"best": None if own["too_few"] else findings.spec.recipe(findings.best)}
        best, share = favourites[fact, segment.option]
        return own | {"best": findings.spec.recipe(best), "prefers_own": share._asdict()}

    return {
        fact: {"differs": bool(differs), "options": {each.option: option(fact, each) for each in segments}}
        for fact, differs, segments in findings.evidence.splits
    }


def _outcome(outcome: Outcome) -> dict[str, Any]:
    contest = outcome.contest
    return {
        "recipe": contest.recipe,
        "against": contest.standard,
        "wins": contest.wins,
        "losses": contest.losses,
        "ties": contest.ties,
        "opted_out": contest.opted_out,
        "batches": [{"wins": wins, "losses": losses} for wins, losses in contest.batches],
        "margin": contest.margin,
        "low": outcome.low,
        "high": outcome.high,
        "confirmed": outcome.confirmed,
    }


def _as_good(findings: Findings) -> dict[str, list[Any]]:
    spec, (low, high) = findings.spec, settable(findings.spec, findings.area)
    ranges: dict[str, list[Any]] = {
        name: [round(float(min(low[column], best)), 10), round(float(max(high[column], best)), 10)]
        for column, (name, best) in enumerate(zip(spec.columns, findings.best, strict=True))
    }
    for column, indices in findings.area.categories.items():
        variable = spec.factors.variables[column]
        ranges[variable.name] = list(map(variable.to_value, indices))
    for column in findings.area.unused:
        ranges[spec.columns[column]] = []
    return ranges


def _product(findings: Findings, product: TastedProduct) -> dict[str, Any]:
    assert product.real is not None
    return {
        "label": product.label,
        "recipe": findings.spec.recipe(product.real),
        "served": round(product.served, 9),
        "rating" if findings.fit.of_ratings else "picked": round(product.picked, 9),
        "liking": product.liking,
        "low": product.low,
        "high": product.high,
        "surprise": product.surprise,
    }


def _tastes(findings: Findings, tastes: TastesName, groups: int | None) -> dict[str, Any]:
    if findings.fit.of_ratings or findings.record.tally.known < 2:
        raise InputError(
            "How tasters differ can only be fitted to choices whose tasters are known. "
            'Add a column "respondent" to a table of choices, or leave out the option.'
        )
    model, fitter = findings.fit.model, TastesFitter(findings.fit, findings.record.tally)
    if tastes == "varied":
        found = fitter.varied(points=512 if findings.record.tally.known < 1000 else 128)
    else:
        found = fitter.groups(groups) if groups else fitter.best_groups()
    estimates, roots = found.coefficients @ model.moments.inverse_root.T, model.moments.inverse_root @ found.roots
    mean_root = model.moments.inverse_root @ found.mean_root
    figures = {
        "method": "maximum likelihood",
        "estimate": (found.shares @ estimates).tolist(),
        "se": np.linalg.norm(mean_root, axis=1).tolist(),
        "covariance": (mean_root @ mean_root.T).tolist(),
        "log_likelihood": found.log_likelihood,
        "bic": found.bic,
    }
    if found.spread is not None:
        root = model.moments.inverse_root @ found.spread
        return figures | {"spread": (root @ root.T).tolist()}
    likings = restricted(Posterior(Basis(model), found.coefficients, ()), findings.spec)
    optimiser = Optimiser(likings.basis)
    return figures | {
        "groups": [
            {
                "share": float(share),
                "estimate": estimate.tolist(),
                "se": np.linalg.norm(root, axis=1).tolist(),
                "best": findings.spec.recipe(optimiser.best(own, allowed=findings.allowed)),
            }
            for share, own, estimate, root in zip(found.shares, likings.coefficients, estimates, roots, strict=True)
        ]
    }
