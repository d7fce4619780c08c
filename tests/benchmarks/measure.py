"""What the benchmarks of the search share: running the real command, and printing a table beside its targets."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from mixchoice.design.evaluation.evaluate import evaluate
from mixchoice.design.optimal.estimate import estimate_seconds
from mixchoice.study.file import load_study, save_study
from mixchoice.study.study import Study


@dataclass(frozen=True)
class Run:
    """One `mixchoice design`. `seconds` includes its start-up, and `megabytes` is the peak of its largest process."""

    study: Study
    seconds: float
    estimate: float
    megabytes: float

    @property
    def value(self):
        return fresh_value(self.study, self.study.design)


def configured(study, lab=None, **search):
    return study.replace(search=study.search.replace(**search), lab=study.lab.replace(**lab or {}))


def fresh_value(study, design):
    """The study's criterion on the draws that are kept for reports."""
    return evaluate(study, design).figure(study.search.criterion, study.search.average).value


def start_design(study, path, workers):
    save_study(study, path)
    command = [sys.executable, "-m", "mixchoice_app", "design", path, "--out", path, "--workers", str(workers)]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def run_design(study, workers=2):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.mixchoice"
        began = time.perf_counter()
        process = start_design(study, path, workers)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - began, os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, process.args)
        return Run(load_study(path), seconds, estimate_seconds(study.spec, workers), usage.ru_maxrss / 1024)


def heading(*names):
    print()
    row(*names)
    row(*["---"] * len(names))


def row(*cells, met=None):
    """A row of a Markdown table. `met` says whether the row's targets hold."""
    shown = (f"{cell:#.4g}".rstrip(".") if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(shown)} |{'' if met is None or met else '  MISSED'}", flush=True)


def run_parts(description, *parts):
    """Run the functions that the command line names, or all of them."""
    named = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of: {', '.join(named)}")
    chosen = parser.parse_args().parts or list(named)
    if unknown := [name for name in chosen if name not in named]:
        parser.error(f"there is no part called {unknown[0]}")
    for name in chosen:
        print(f"\n## {named[name].__doc__}")
        named[name]()
