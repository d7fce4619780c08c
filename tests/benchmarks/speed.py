"""How fast the search is, and how it scales.

    python -m tests.benchmarks.speed [PART ...]

All the parts together take about 6 minutes, or 13 if R has opdesmixr installed. They need Linux.
"""

import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from threadpoolctl import threadpool_limits

from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.draws import Stream
from mixchoice.design.optimal.criterion.objective import Objective
from mixchoice.design.optimal.local.exchange import Exchange
from mixchoice.design.optimal.local.paper import paper_pass
from mixchoice.design.optimal.local.stage import Context, run_stage
from mixchoice.design.optimal.racing.effort import Plan
from mixchoice.design.optimal.rules.starts import random_layout
from mixchoice.study.file import load_study
from tests.benchmarks.measure import configured, fresh_value, heading, row, run_design, run_parts, start_design
from tests.benchmarks.studies import LARGEST_MODEL
from tests.studies import DATA, reference_design, shared_study

# CPU seconds of opdesmixr 0.1.1 on the cocktail study, on one core of an AMD EPYC.
RECORDED_PASS = {"I": 195.0, "D": 199.0}
RECORDED_START = {"I": 2719.0, "D": 2795.0}


def _cocktail(criterion="I", **panel):
    study = configured(shared_study("cocktail"), criterion=criterion)
    return study.replace(panel=study.panel.replace(**panel))


def _fast_pass(criterion, layout):
    Exchange(criterion, layout, criterion.problem.coarse, np.random.default_rng(0)).sweep()


def _pass_seconds(study, draws=128, make_pass=_fast_pass, designs=3):
    """The median CPU time of a first pass over random designs."""
    problem, times = Problem(study), []
    for seed in range(designs):
        rng = np.random.default_rng(seed)
        layout, criterion = random_layout(problem, rng), Objective(problem, Stream(problem, seed).draws(draws, rng))
        began = time.process_time()
        make_pass(criterion, layout)
        times.append(time.process_time() - began)
    return median(times)


def _opdesmixr_pass(criterion):
    probe = ["Rscript", "-e", "loadNamespace('opdesmixr')"]
    if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode:
        return RECORDED_PASS[criterion], "recorded: R has no opdesmixr here"
    script, draws = Path(__file__).with_name("opdesmixr_pass.R"), DATA / "reference" / "cocktail-draws.csv"
    return float(subprocess.check_output(["Rscript", script, draws, criterion]).split()[-1]), "run now"


def one_pass():
    """CPU seconds of one exchange pass over the cocktail study on 128 draws: 600 times as fast as opdesmixr's"""
    heading("Criterion", "opdesmixr", "Paper effort", "Other efforts", "Times as fast")
    for criterion in "ID":
        theirs, source = _opdesmixr_pass(criterion)
        # A shared machine's speed swings from second to second, which opdesmixr's three minutes average out.
        ours = _pass_seconds(_cocktail(criterion), designs=60)
        baseline = _pass_seconds(_cocktail(criterion), make_pass=paper_pass)
        row(criterion, f"{theirs:.0f} ({source})", baseline, ours, round(theirs / ours), met=theirs / ours >= 600)


def one_start():
    """The first stage of one start, as the median of five seeds: past opdesmixr's design in 1/5,000 of its CPU time"""
    heading("Criterion", "Value", "opdesmixr's", "CPU seconds", "opdesmixr's, recorded", "Times as fast")
    for criterion in "ID":
        study = _cocktail(criterion)
        problem, values, times = Problem(study), [], []
        plan = Plan(problem, "quick")
        for seed in range(5):
            context = Context(problem, Stream(problem, seed), Stream(problem, 100 + seed), plan.judge_draws)
            began = time.process_time()
            layout = random_layout(problem, np.random.default_rng(seed))
            layout, _ = run_stage(context, plan.heats[0].stages[0], layout, np.random.SeedSequence(seed), False)
            times.append(time.process_time() - began)
            values.append(fresh_value(study, problem.design(study.spec, layout, "One start", "search")))
        theirs = fresh_value(study, reference_design(study, f"cocktail-{criterion}-opdesmixr"))
        ratio = RECORDED_START[criterion] / median(times)
        cells = median(values), theirs, median(times), round(RECORDED_START[criterion]), round(ratio)
        row(criterion, *cells, met=median(values) < theirs and ratio >= 5000)


def scaling():
    """CPU seconds of one pass for I, as the cocktail study grows"""
    heading("Sets", "Alternatives", "Draws", "Seconds", "Against the first row")
    first = None
    for respondents, size, draws in (
        (35, 2, 128),
        (350, 2, 128),
        (35, 2, 1280),
        (35, 2, 12800),
        (35, 3, 128),
        (35, 4, 128),
    ):
        seconds = _pass_seconds(_cocktail(respondents=respondents, alternatives=size), draws)
        first = first or seconds
        row(4 * respondents, size, draws, seconds, f"{seconds / first:.1f}")


def memory():
    """The largest process of a search with 120 parameters: under 2 GB"""
    heading("Effort", "Seconds", "Estimate", "MB")
    for effort in ("quick", "standard"):
        run = run_design(configured(LARGEST_MODEL, effort=effort))
        row(effort, round(run.seconds), round(run.estimate), round(run.megabytes), met=run.megabytes < 2000)


def workers():
    """The cocktail study at standard effort: two workers 1.7 times as fast as one, and the same design"""
    heading("One worker, seconds", "Two workers", "Times as fast", "Same design")
    one, two = (run_design(_cocktail(), count) for count in (1, 2))
    ratio, same = one.seconds / two.seconds, one.study.design == two.study.design
    row(f"{one.seconds:.1f}", f"{two.seconds:.1f}", f"{ratio:.2f}", "yes" if same else "no", met=ratio >= 1.7 and same)


def stopping():
    """From Ctrl-C until the command has saved its best design and ended: within 1 s"""
    heading("Study", "Seconds", "Exit status")
    for name in ("cocktail", "cocktail-weighable", "cocktail-20-products", "seven-lights"):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "study.mixchoice"
            process = start_design(shared_study(name), path, 2)
            time.sleep(6)
            began = time.perf_counter()
            process.send_signal(signal.SIGINT)
            status, seconds = process.wait(), time.perf_counter() - began
            row(name, f"{seconds:.2f}", status, met=seconds <= 1 and load_study(path).design is not None)


if __name__ == "__main__":
    with threadpool_limits(1):
        run_parts(__doc__, one_pass, one_start, scaling, memory, workers, stopping)
