"""Designs that need no search, for tests and benchmarks of what is done with one."""

import numpy as np

from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.rules.starts import random_layout
from mixchoice.model.model import build_model
from mixchoice.study.design import Design


def sampled_design(spec, products, seed=0, name="Sampled", origin="imported"):
    """Random sets of that many products, which are uniform on the region."""
    rng = np.random.default_rng(seed)
    space = build_model(spec).space
    table = space.decode(space.sample(products, rng))
    sets = [rng.choice(products, spec.panel.alternatives, replace=False) for _ in range(spec.panel.total_sets)]
    return Design.from_points(spec, table[np.array(sets)], name, origin)


def point_prior(*mean):
    """A prior without uncertainty on the first ingredients' linear terms, under which scoring takes no time."""
    return {"terms": [f"x{index + 1}" for index in range(len(mean))], "mean": mean, "sd": [0] * len(mean)}


def random_design(spec, seed):
    """A random start of the search, which keeps the steps and caps."""
    problem = Problem(spec)
    return problem.design(spec, random_layout(problem, np.random.default_rng(seed)), "Random", "search")
