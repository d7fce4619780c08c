"""A paragraph on the design, to adapt for a report or an article."""

from mixchoice.design.planner import planner_for
from mixchoice.model.model import build_model
from mixchoice.recipe.findings import Findings
from mixchoice.study.design import Design
from mixchoice.study.schedule import Schedule
from mixchoice.study.spec import Spec
from mixchoice.text import counted, listing
from mixchoice.version import __version__

REFERENCE = (
    "Becerra, M. and Goos, P. (2023). Bayesian D- and I-optimal designs for choice experiments involving mixtures "
    "and process variables. arXiv:2307.02604."
)

_PROCESS_TERMS = {
    "compromise": "the linear mixture terms times each process variable, and second-order process terms",
    "additive": "the process variables' main effects and any two-way interactions",
    "additive_squares": "the process variables' main effects, squares and any two-way interactions",
    "crossed": "its linear and two-way terms crossed with the process variables and any two-way interactions",
    "extended": "its linear and two-way terms crossed with the process variables and any two-way interactions, "
    "and squared process terms",
}


def methods(design: Design, schedule: Schedule) -> str:
    """What was varied, the model, how the design was found, and how it is served."""
    if design.spec.confirm is not None:
        return " ".join((_search(design), _size(design), _serving(schedule)))
    return " ".join((_factors(design), _size(design), _model(design), _search(design), _serving(schedule)))


def _factors(design: Design) -> str:
    spec = design.spec
    free = [each.name for each in spec.ingredients if not each.fixed]
    settings = [each.name for each in spec.process_variables]
    varied = f"the proportions of {listing(free)}"
    if settings:
        varied += f", and the process {'variables' if len(settings) > 1 else 'variable'} {listing(settings)}"
    return f"A choice experiment varied {varied}."


def _size(design: Design) -> str:
    spec = design.spec
    served = sorted({sample for samples in design.sets for sample in samples})
    benchmarks = listing(design.labels[sample] for sample in served if sample >= len(design.products))
    sentences = [
        f"The design had {counted(len(design.sets), 'choice set')} of {len(design.sets[0])} alternatives, made from "
        f"{counted(len(design.products), 'different product')}.",
        f"{benchmarks} also served as a benchmark." if benchmarks else None,
        spec.panel.task == "rank" and "Tasters ranked each set.",
        spec.panel.opt_out and "Each set also had a no-choice option.",
    ]
    return " ".join(each for each in sentences if isinstance(each, str))


def _model(design: Design) -> str:
    spec = design.spec
    kind = "rank-ordered logit" if spec.panel.task == "rank" else "multinomial logit"
    if spec.tastes:
        kind = f"{'panel mixed' if spec.tastes.spread else 'latent class'} {kind}"
    whose = f"in each of whose {len(groups)} classes" if (groups := build_model(spec).groups) else "whose"
    return f"The design assumed a {kind} model, {whose} utility was {_polynomial(spec)}."


def _polynomial(spec: Spec) -> str:
    words = f"a {spec.model.mixture.replace('_', ' ')} Scheffé polynomial in pseudocomponents"
    if spec.process_variables:
        words += f" with {_PROCESS_TERMS[spec.model.process]}"
    if spec.model.drop:
        words += f", leaving out {listing(spec.model.drop)}"
    return f"{words} ({counted(build_model(spec).terms.m, 'parameter')})"


def analysis_methods(findings: Findings) -> str:
    """How the answers were analysed."""
    if findings.fit.of_ratings:
        levels = ", with a level and a random slope for each taster" if findings.record.ratings.respondents else ""
        likelihood = f"Ratings were analysed by a normal linear model{levels}"
    else:
        kind = "rank-ordered" if findings.record.tally.later.any() else "multinomial"
        likelihood = (
            f"Answers were analysed by a Bayesian panel mixed {kind} logit, with a random slope for each taster"
        )
    sentences = [
        f"{likelihood}, in MixChoice {__version__}. A product's mean utility had a prior in four parts: a hill of "
        f"unknown place and shape, {_polynomial(findings.spec)}, a Gaussian process, and noise for each batch. The "
        "posterior averages over the sizes of these parts, and over tasters who are alike, vary or fall into "
        "groups, by "
        "their Laplace evidence. The recommended recipe maximises the posterior mean utility, and intervals are 95 % "
        "credible intervals.",
        not findings.fit.of_ratings
        and "The model allowed for tasters who answer without regard to the samples, and for ties by Davidson's model.",
        findings.outcomes
        and "Head-to-head results are posterior probabilities from a flat prior on the share, allowing for repeated "
        "picks by a taster and for uneven or faulty batches, with Holm's correction for several contenders.",
    ]
    return " ".join(each for each in sentences if isinstance(each, str))


def _search(design: Design) -> str:
    if design.origin == "imported":
        return (
            f"The design was made elsewhere, and assessed in MixChoice {design.version} by the criteria of "
            "Becerra and Goos (2023)."
        )
    return planner_for(design.spec).method(design)


def _serving(schedule: Schedule) -> str:
    return (
        f"The schedule gave {counted(len(schedule.respondents[0].trays), 'different set')} to each of "
        f"{counted(schedule.panel_size, 'taster')}, under random three-digit codes, with the products' positions "
        "and the order of the sets balanced over the panel."
    )
