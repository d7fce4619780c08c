"""Runs many long lives of a study against the ledger. It stops at the first that goes wrong, and prints its steps.

Run it as `python -m tests.benchmarks.life [LIVES] [SEED]`.
"""

import sys
import time
from collections import Counter

from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.life import LargestLife, Life

STEPS = 60


def main(lives=200, first_seed=1000):
    for machine, count in ((Life, lives), (LargestLife, max(lives // 10, 1))):
        started, machine.tally = time.process_time(), Counter()
        limits = settings(
            max_examples=count,
            stateful_step_count=STEPS,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
        )
        run_state_machine_as_test(seed(first_seed)(machine), settings=limits)
        counts = ", ".join(f"{number:,} {what}" for what, number in machine.tally.items())
        print(f"{machine.__name__}: {counts}, CPU {time.process_time() - started:.0f} s", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
