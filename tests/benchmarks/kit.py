"""Times the tasting kit for 300 respondents, and the schedule for the largest panels.

Run it as `python -m tests.benchmarks.kit`.
"""

import tempfile
import time
from contextlib import contextmanager

import numpy as np

from mixchoice.progress import Progress
from mixchoice.tasting.schedule import with_schedule
from mixchoice_app.core.application import start_qt
from mixchoice_app.documents.kit import write_kit
from tests.kits import awkward_study, designed, scheduled
from tests.studies import make_study

TARGET_S = 15


@contextmanager
def timed(name):
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    print(f"{name:<62}{time.perf_counter() - wall:6.1f} s, CPU {time.process_time() - cpu:5.1f} s")


def time_kit(name, study):
    reports = []
    with tempfile.TemporaryDirectory() as folder, timed(name):
        write_kit(study, folder, Progress(lambda *_: reports.append(time.perf_counter())))
    print(f"    longest wait for Cancel: {np.diff(reports).max():.1f} s")


def main():
    start_qt(offscreen=True)
    print(f"The kit for 300 tasters should take under {TARGET_S} s.")
    time_kit("Kit: 300 × 8 pairs, 4 ingredients", scheduled(20, 60, q=4, r=1, respondents=300, sets_each=8))
    time_kit("Kit: 300 × 6 pairs, no set repeated", scheduled(3000, 1800, q=5, r=1, respondents=300, sets_each=6))
    time_kit("Kit: 300 × 12 triples, 12 ingredients", awkward_study(300))
    for respondents, sets_each, alternatives in ((300, 12, 3), (5000, 8, 2), (5000, 20, 2)):
        study = designed(make_study(4, 1, respondents, sets_each, alternatives), 40, 200)
        with timed(f"Schedule: {respondents:,} × {sets_each} sets of {alternatives}"):
            with_schedule(study)


if __name__ == "__main__":
    main()
