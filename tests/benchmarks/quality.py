"""How good the designs are, and how long the command takes to find them with two workers.

    python -m tests.benchmarks.quality [PART ...]

All the parts together take about an hour. They need a machine with nothing else to do, and Linux.
"""

import numpy as np

from mixchoice.design.evaluation.evaluate import evaluate
from mixchoice.design.optimal.local.paper import PAPER_DRAWS
from mixchoice.model.model import build_model
from tests.benchmarks.measure import configured, fresh_value, heading, row, run_design, run_parts
from tests.benchmarks.studies import EIGHT_NARROW, SMALL_STUDIES
from tests.studies import reference_design, shared_study

PAPER_CASES = [(name, criterion) for name in ("cocktail", "fish-kappa-5") for criterion in "ID"]
COLUMNS = ("Study", "Criterion", "Value", "Target", "Seconds", "Estimate", "MB")


def _known(name, criterion, kind="best"):
    """A reference design's value on the same draws as ours."""
    study = configured(shared_study(name), criterion=criterion)
    return fresh_value(study, reference_design(study, f"{name}-{criterion}-{kind}"))


def _report(label, study, target, seconds):
    run = run_design(study)
    value, times = run.value, (f"{run.seconds:.1f}", f"{run.estimate:.0f}", f"{run.megabytes:.0f}")
    met = (target is None or value <= target) and run.seconds <= seconds and run.megabytes < 400
    row(label, study.search.criterion, value, target or "", *times, met=met)


def _paper_studies(effort, seconds, target):
    heading(*COLUMNS)
    for name, criterion in PAPER_CASES:
        study = configured(shared_study(name), criterion=criterion, effort=effort)
        _report(name, study, target(name, criterion), seconds)


def quick():
    """Quick effort: in 6 s, better than opdesmixr (cocktail) or within 3 % of the reference (fish)"""
    _paper_studies("quick", 6, lambda *case: _known(*case, "opdesmixr") if "cocktail" in case else 1.03 * _known(*case))


def standard():
    """Standard effort: in 45 s, within 1.5 % of the reference. Seven lights: in 120 s, better than it"""
    _paper_studies("standard", 45, lambda *case: 1.015 * _known(*case))
    _report("seven-lights", shared_study("seven-lights"), _known("seven-lights", "I"), 120)


def thorough():
    """Thorough effort: in 360 s, better than the reference"""
    _paper_studies("thorough", 360, _known)


def lab():
    """Steps and caps at standard effort, in 90 s. Eight narrow ingredients at quick effort, in 60 s"""
    heading(*COLUMNS)
    for criterion, target in (("I", 24.9), ("D", 7.0)):
        _report("cocktail-weighable", configured(shared_study("cocktail-weighable"), criterion=criterion), target, 90)
    for name, cap, criterion, target in (
        ("cocktail", 20, "I", 28.5),
        ("cocktail", 40, "I", 24.3),
        ("fish-kappa-5", 30, "I", 6.85),
        ("fish-kappa-5", 30, "D", 0.85),
    ):
        study = configured(shared_study(name), {"max_products": cap}, criterion=criterion)
        _report(f"{name}, {cap} products", study, target, 90)
    _report("eight narrow ingredients", configured(EIGHT_NARROW, effort="quick"), None, 60)


def beyond():
    """Rankings in 60 s, and tasters who differ in 90 s, or 15 s at quick effort. Standard beats the reference"""
    heading(*COLUMNS)
    for name in ("lemonade-ranked", "cocktail-ranked", "lemonade-varied", "lemonade-groups"):
        study = shared_study(name)
        reference = fresh_value(study, reference_design(study, f"{name}-best"))
        _report(name, configured(study, effort="standard"), reference, 90 if study.tastes else 60)
        _report(f"{name}, quick", configured(study, effort="quick"), None, 15)


def small():
    """Small designs at standard effort: five seeds within 0.5 % of each other"""
    heading("Study", "Best", "Worst", "Spread", "Longest, seconds", "Estimate")
    for name, study in SMALL_STUDIES.items():
        runs = [run_design(configured(study, seed=seed)) for seed in range(1, 6)]
        values = [run.value for run in runs]
        spread, times = max(values) / min(values) - 1, (max(run.seconds for run in runs), runs[0].estimate)
        row(name, min(values), max(values), f"{100 * spread:.2f} %", *map(round, times), met=spread <= 0.005)


def tight():
    """The cocktail with 16 products, 8 mixtures and steps of 1 °C: seeds' geometric means within a factor of 1.5"""
    heading("Range, °C", "Least I", "Most I", "Least geometric mean", "Most")
    cocktail, lab = shared_study("cocktail"), {"max_products": 16, "max_mixtures": 8, "proportion_step": 0.01}
    for high in (20, 14):
        study = cocktail.replace(process_variables=[cocktail.process_variables[0].replace(high=high, step=1)])
        runs = [run_design(configured(study, lab, seed=seed)) for seed in range(1, 5)]
        plain = [run.value for run in runs]
        means = [fresh_value(configured(run.study, average="geometric"), run.study.design) for run in runs]
        row(f"4 to {high}", min(plain), max(plain), min(means), max(means), met=max(means) <= 1.5 * min(means))


def fds():
    """FDS medians at standard effort: lower for the I-optimal design than for the D-optimal, in 120 s each"""
    heading("Study", "D-optimal", "I-optimal", "Longest, seconds")
    for name in ("cocktail", "fish-kappa-0.5", "fish-kappa-5", "fish-kappa-10", "fish-kappa-30"):
        runs = [run_design(configured(shared_study(name), criterion=criterion)) for criterion in "DI"]
        medians = [float(np.median(evaluate(run.study, run.study.design).fds)) for run in runs]
        seconds = max(run.seconds for run in runs)
        row(name, *medians, round(seconds), met=medians[1] < medians[0] and seconds <= 120)


def paper():
    """The paper's algorithm on the cocktail study"""
    heading("Criterion", "Own draws", "Fresh draws", "FDS median, own", "FDS median, fresh", "Paper's", "Seconds")
    for criterion, printed in (("D", "21.6"), ("I", "10.9")):
        run = run_design(configured(shared_study("cocktail"), criterion=criterion, effort="paper"))
        own = build_model(run.study).prior.halton_draws(PAPER_DRAWS)
        scored = [evaluate(run.study, run.study.design, draws) for draws in (own, None)]
        values, medians = [each.figure(criterion).value for each in scored], [np.median(each.fds) for each in scored]
        row(criterion, *values, *medians, printed, f"{run.seconds:.0f} (estimate {run.estimate:.0f})")


if __name__ == "__main__":
    run_parts(__doc__, quick, standard, thorough, lab, beyond, small, tight, fds, paper)
