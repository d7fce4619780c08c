"""The goal and the caps that suit a study, for whoever has not chosen their own."""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache

from mixchoice.advice import proposals
from mixchoice.design.optimal import feasibility
from mixchoice.design.planner import check_design
from mixchoice.errors import InputError
from mixchoice.study.lab import Lab
from mixchoice.study.spec import SearchSettings, Spec


def with_proposed_goal(spec: Spec) -> SearchSettings:
    """I-optimal for a single round that the kitchen can make. Otherwise, homing in on the best."""
    homes_in = (spec.lab.rounds or 1) > 1
    if not homes_in and spec.lab.products_per_day:
        homes_in = spec.lab.products_per_day < least_caps(spec)["products_per_day"]
    return spec.search.replace(criterion="best" if homes_in else "I-centred")


def with_proposed_caps(spec: Spec, typed: Mapping[str, object]) -> Lab:
    """The lab with a cap on products and on mixtures, wherever none was typed and the day's limit leaves room."""
    lab = spec.lab
    products, mixtures = (typed.get(key) is None for key in ("max_products", "max_mixtures"))
    if not (products or mixtures) or spec.search.criterion == "best":
        return lab
    least = least_caps(spec)
    cap = proposals.propose_product_cap(spec, least["max_products"])
    if products and not (lab.products_per_day and lab.products_per_day * lab.days <= cap):
        lab = lab.replace(max_products=cap)
    if mixtures and (fewer := proposals.propose_mixture_cap(spec, least["max_mixtures"], lab.max_products)):
        with suppress(InputError):
            check_design(spec.replace(lab=lab.replace(max_mixtures=fewer)))
            return lab.replace(max_mixtures=fewer)
    return lab


def least_caps(spec: Spec) -> dict[str, int]:
    """The smallest value of each cap by which D or I can estimate the model, when it is the only cap."""
    uncapped = spec.replace(lab=spec.lab.model_dump(include={"proportion_step", "balance", "candidates", "days"}))
    return _least_needed(uncapped.model_dump_json(exclude={"title", "search", "prior", "belief", "tastes", "brief"}))


@lru_cache(maxsize=4)
def _least_needed(spec_json: str) -> dict[str, int]:
    """Remembered, because it is the slowest step, and typing a cap does not change it."""
    return feasibility.least_needed(Spec.model_validate_json(spec_json))
