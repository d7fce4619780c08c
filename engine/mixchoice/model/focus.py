"""The smaller region on which a round that narrows in is designed. The user's own bounds never change."""

from functools import partial
from math import ceil, floor

import numpy as np

from mixchoice.model.carry import carry_prior, carry_tastes
from mixchoice.model.model import build_model
from mixchoice.model.steps import Steps
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.spec import Spec


def focused(spec: Spec) -> Spec:
    """The specification with its focus turned into bounds, and its prior restated for them. Raises `InputError`.

    Earlier sets do not count. They would seem to settle the curves near the best from far away, by the very polynomial
    that narrowing in is meant to stop relying on.
    """
    if spec.focus is None:
        return spec
    scale, centre = spec.focus.scale, spec.rows([spec.focus.centre])[0]
    count = len(spec.ingredients)
    steps = [step or 1e-4 for step in Steps.of(spec).each]
    least, most = centre[:count] + scale * (build_model(spec).space.region.reach - centre[:count])
    ingredients = [
        each.replace(
            lower=max(each.lower, round(step * floor(low / step + 1e-6), 10)),
            upper=min(each.upper, round(step * ceil(high / step - 1e-6), 10)),
        )
        for each, step, low, high in zip(spec.ingredients, steps, least, most, strict=True)
    ]
    variables = list(map(partial(_narrowed, scale), spec.process_variables, centre[count:]))
    narrow = Spec.from_dict(
        {
            **{key: getattr(spec, key) for key in Spec.model_fields},
            "ingredients": ingredients,
            "process_variables": variables,
            "focus": None,
            "earlier": {},
            "belief": None,
        }
    )
    wide = spec.model_copy(update={"belief": None})
    required = spec.required.replace(products=(*spec.required.products, spec.focus.centre))
    return narrow.replace(prior=carry_prior(wide, narrow), tastes=carry_tastes(wide, narrow), required=required)


def _narrowed(scale: float, variable: ProcessVariable, centre: float) -> ProcessVariable:
    """At least three of its settings stay, so that a peak can still be seen."""
    low, high = centre + scale * (np.array([variable.low, variable.high]) - centre)
    if variable.categories:
        return variable
    if variable.step is None and variable.levels is None:
        return variable.replace(low=float(low), high=float(high))
    settings = np.unique(variable.levels or np.arange(variable.low, variable.high + 1e-9, variable.step)).round(10)
    outside = np.maximum(low - settings, settings - high)
    kept = settings[outside <= max(np.sort(outside)[:3].max(), 0) + 1e-9]
    return variable.replace(low=float(kept[0]), high=float(kept[-1]), levels=variable.levels and kept.tolist())
