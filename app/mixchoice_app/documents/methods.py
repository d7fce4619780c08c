"""A paragraph on the design, to adapt for a report or an article."""

from mixchoice.model.model import build_model
from mixchoice.study.design import Design
from mixchoice.study.schedule import Schedule
from mixchoice.text import counted, listing

REFERENCE = (
    "Becerra, M. and Goos, P. (2023). Bayesian D- and I-optimal designs for choice experiments involving mixtures "
    "and process variables. arXiv:2307.02604."
)

_PROCESS_TERMS = {
    "compromise": "the linear mixture terms times each process variable, and second-order process terms",
    "additive": "the process variables' main effects and any two-way interactions",
    "crossed": "its linear and two-way terms crossed with the process variables and any two-way interactions",
    "extended": "its linear and two-way terms crossed with the process variables and any two-way interactions, "
    "and squared process terms",
}
_CRITERIA = {
    "D": "the D-criterion, the generalised variance of the estimates",
    "I": "the I-criterion, the variance of predicted utility over the region",
    "I-centred": "a centred I-criterion, the average variance of a product's predicted utility relative to the "
    "region's average product",
}


def methods(design: Design, schedule: Schedule) -> str:
    """What was varied, the model, how the design was found, and how it is served."""
    return " ".join((_factors(design), _model(design), _search(design), _serving(schedule)))


def _factors(design: Design) -> str:
    spec = design.spec
    free = [each.name for each in spec.ingredients if not each.fixed]
    settings = [each.name for each in spec.process_variables]
    return (
        f"A choice experiment varied the proportions of {listing(free)}"
        + f", and the process variable{'s' * (len(settings) > 1)} {listing(settings)}" * bool(settings)
        + f". The design had {counted(len(design.sets), 'choice set')} of {len(design.sets[0])} alternatives, "
        f"made from {counted(len(design.products), 'different product')}."
    )


def _model(design: Design) -> str:
    spec = design.spec
    return (
        "Choices were described by a multinomial logit model, whose utility was a "
        f"{spec.model.mixture.replace('_', ' ')} Scheffé polynomial in pseudocomponents"
        + f" with {_PROCESS_TERMS[spec.model.process]}" * bool(spec.process_variables)
        + f", leaving out {listing(spec.model.drop)}" * bool(spec.model.drop)
        + f" ({counted(build_model(spec).terms.m, 'parameter')})."
    )


def _search(design: Design) -> str:
    spec, search = design.spec, design.spec.search
    program = f"MixChoice {design.version}"
    if design.origin == "imported":
        return f"The design was made elsewhere, and assessed in {program} by the criteria of Becerra and Goos (2023)."
    paper = search.effort == "paper"
    if build_model(spec).prior.is_point:
        averaged = "at fixed values of the parameters (a locally optimal design)"
    else:
        mean = "geometric mean" if search.average == "geometric" else "mean"
        averaged = f"taking the {mean} over {'128 Halton' if paper else 'scrambled Sobol'} draws from a normal prior"
    return (
        f"Following Becerra and Goos (2023), the design was chosen to minimise {_CRITERIA[search.criterion]}, "
        f"{averaged}. It was found by coordinate exchange from random starts in {program} "
        f"(effort {search.effort}, seed {search.seed}{', stopped early' * (design.origin == 'stopped')})."
        + " The information from sets tasted in earlier rounds was included."
        * bool(spec.earlier.choices)
    )


def _serving(schedule: Schedule) -> str:
    return (
        f"The schedule gave {counted(len(schedule.respondents[0].trays), 'different set')} to each of "
        f"{counted(schedule.panel_size, 'respondent')}, under random three-digit codes, with the products' positions "
        "and the order of the sets balanced over the panel."
    )
