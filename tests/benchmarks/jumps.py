"""Do the 95 % intervals hold when liking jumps where an optional ingredient comes in?

Run it as `python -m tests.benchmarks.jumps [PANELS]`. The burger's panel tastes random recipes for one day or three.
"""

import sys

import numpy as np

from mixchoice.inference.posterior.inference import QUICK, posterior_of_choices
from mixchoice.inference.posterior.prior import LikingPrior
from mixchoice.inference.record.record import Record
from mixchoice.model.model import build_model
from mixchoice.study.observations import Imported
from tests.panels import as_choices, pick
from tests.shapes import SHAPES
from tests.studies import shared_study
from tests.tasters import Truth

CARE = QUICK._replace(draws=1000, hills=128, stages=4)


def panel(spec, jump, products, pairs, seed):
    """The coverage of what adding an optional ingredient does, that of the named recipe's lead, and the regret."""
    rng, model = np.random.default_rng(seed), build_model(spec)
    truth, switches = Truth(spec, SHAPES[seed % len(SHAPES)], seed), model.space.region.switches
    jumps = jump * rng.choice([-1, 1], len(switches))

    def liking(real):
        return truth.likings(real, truth.population[:40]).mean(axis=1) + (real[:, switches] > 0) @ jumps

    tasted = model.grid.real(model.grid.sample(products, rng))
    sets = np.array([rng.choice(products, 2, replace=False) for _ in range(pairs)])
    chosen = pick((liking(tasted) + 0.15 * rng.standard_normal(products))[sets], rng)
    tally = Record.of_table(spec, Imported(name="Panel", choices=as_choices(spec, tasted[sets], chosen))).tally
    posterior = posterior_of_choices(LikingPrior(model, tally.products), tally, CARE)

    def coverage(first, second):
        low, high = np.quantile(posterior.draws(first) - posterior.draws(second), [0.025, 0.975], axis=0)
        lead = liking(first) - liking(second)
        return np.mean((low <= lead) & (lead <= high))

    recipes = model.grid.real(model.grid.sample(600, rng))
    of_jumps = []
    for index in switches:
        least = recipes[recipes[:, index] > 0][:20]
        least[:, index] = spec.ingredients[index].lower
        without = least * (np.arange(least.shape[1]) != index)
        for real in (least, without):
            real[:, 0] += 1 - real[:, spec.factors.mixture].sum(axis=1)
        of_jumps.append(coverage(least, without))
    best = recipes[[posterior.liking(recipes).argmax()]]
    return np.mean(of_jumps), coverage(best, recipes[:50]), liking(recipes).max() - liking(best)[0]


def main(panels, first_seed=100):
    spec = shared_study("burger").spec.replace(benchmarks=[], goal=None)
    seeds = range(first_seed, first_seed + panels)
    print("jump, products, pairs: coverage of the jump, of the lead, and regret")
    for jump in (0, 1):
        for products, pairs in ((8, 72), (24, 216), (60, 900)):
            figures = np.mean([panel(spec, jump, products, pairs, seed) for seed in seeds], axis=0)
            print(jump, products, pairs, figures.round(2), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 30)
