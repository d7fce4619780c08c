"""Fits the weights in `mixchoice/search/costs.py` to timings on this machine. It takes about a minute.

python -m tests.benchmarks.costs
"""

import time

import numpy as np
from scipy.optimize import nnls
from threadpoolctl import threadpool_limits

from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.draws import Stream
from mixchoice.design.optimal.criterion.objective import Objective
from mixchoice.design.optimal.local.exchange import Exchange
from mixchoice.design.optimal.local.polish import adam
from mixchoice.design.optimal.racing import costs
from mixchoice.design.optimal.rules.starts import random_layout
from tests.studies import make_study

# Ingredients, process variables, sets, alternatives, task
SHAPES = [
    (3, 0, 10, 2, "pick"),
    (3, 1, 140, 2, "pick"),
    (3, 1, 800, 2, "pick"),
    (3, 3, 112, 2, "pick"),
    (7, 1, 60, 2, "pick"),
    (9, 3, 300, 2, "pick"),
    (3, 1, 100, 3, "pick"),
    (4, 2, 60, 4, "pick"),
    (3, 1, 60, 6, "pick"),
    (3, 1, 100, 3, "rank"),
    (3, 1, 180, 4, "rank"),
    (4, 2, 60, 4, "rank"),
    (3, 1, 60, 6, "rank"),
]
STEPS, VISITS = 30, 12


def timings():
    for q, r, sets, alternatives, task in SHAPES:
        study = make_study(q, r, sets, 1, alternatives)
        problem, rng = Problem(study.replace(panel=study.panel.replace(task=task))), np.random.default_rng(0)
        layout, stream = random_layout(problem, rng), Stream(problem, 0)
        for draws in (128, 512, 2048):
            began = time.process_time()
            adam(stream.objectives(draws, rng), layout, problem.coarse, STEPS, 0.01)
            step = (time.process_time() - began) / (STEPS + 0.5)
            exchange = Exchange(Objective(problem, stream.draws(draws, rng)), layout, problem.coarse, rng)
            began = time.process_time()
            exchange.sweep(VISITS)
            yield problem, sets, draws, step, (time.process_time() - began) * sets / VISITS


def fitted(work, rows, column):
    """Non-negative least squares on the relative errors."""
    parts = [(*work(row[0], row[1]), row[2], row[column]) for row in rows]
    matrix = np.array([np.append(fixed, draws * np.array(each)) / seconds for fixed, each, draws, seconds in parts])
    weights = nnls(matrix / matrix.max(axis=0), np.ones(len(matrix)))[0] / matrix.max(axis=0)
    rounded, split = [float(f"{each:.2g}") for each in weights], len(parts[0][0])
    return f"{tuple(rounded[:split])}, {tuple(rounded[split:])}  # typical error {np.std(matrix @ weights):.0%}"


if __name__ == "__main__":
    with threadpool_limits(1):
        measured = list(timings())
    print("GRADIENT =", fitted(costs.gradient_work, measured, 3))
    print("PASS =", fitted(costs.pass_work, measured, 4))
