"""Simulated tasters, with the model written out by hand so that tests do not lean on the code under test."""

import numpy as np

from mixchoice.inference.classical.fit import fit_choices
from mixchoice.inference.posterior.basis import Basis
from mixchoice.inference.posterior.posterior import Posterior, even_tasters
from mixchoice.inference.record.record import Record
from mixchoice.model.prior import normal_points
from mixchoice.recipe.findings import Findings
from mixchoice.study.design import Design
from mixchoice.study.observations import Choices, Imported
from mixchoice.study.rounds import Round
from mixchoice.study.schedule import Respondent, Schedule, Tray
from mixchoice.tasting.schedule import with_schedule
from tests.studies import make_study

TERMS = ("x1", "x2", "x1*x2", "x1*x3", "x2*x3", "x1*z1", "x2*z1", "x3*z1", "z1^2")
TRUTH = np.array([0.8, -0.4, 5.0, 4.0, 6.0, 0.9, -0.3, 0.5, -1.2])


def expand(real):
    """The terms of `make_study(q=3, r=1)`."""
    x1, x2, x3, setting = np.moveaxis(real, -1, 0)
    z = (setting - 20) / 10
    return np.stack([x1, x2, x1 * x2, x1 * x3, x2 * x3, x1 * z, x2 * z, x3 * z, z**2], axis=-1)


def random_products(shape, rng):
    mixtures = rng.multinomial(10, rng.dirichlet(np.full(3, 0.7), shape)) / 10
    return np.concatenate([mixtures, rng.choice([10.0, 15, 20, 25, 30], (*shape, 1))], axis=-1)


def pick(utilities, rng):
    """A row of ticks for each set."""
    return np.eye(utilities.shape[-1])[(utilities + rng.gumbel(size=utilities.shape)).argmax(axis=-1)]


def as_choices(spec, sets, chosen):
    """`sets` and `chosen` may be ragged."""
    products, choices = [], []
    for rows, weights in zip(sets, chosen, strict=True):
        choices.append({"products": range(len(products), len(products) + len(rows)), "chosen": list(weights)})
        products += [spec.recipe(row) for row in rows]
    return Choices.from_dict({"products": products, "choices": choices})


def with_sheets(study, seed=0):
    """The study with one more random design, and a plain schedule for it."""
    panel = study.panel
    points = random_products((panel.total_sets, panel.alternatives), np.random.default_rng(seed))
    design = Design.from_points(study.spec, points, f"Design {len(study.designs) + 1}", "imported")
    trays = [
        Tray(
            set=index,
            products=products,
            codes=tuple(str(100 * (1 + cup) + index % 100) for cup in range(len(products))),
        )
        for index, products in enumerate(design.sets)
    ]
    each = panel.sets_each
    respondents = [Respondent(trays=trays[start : start + each]) for start in range(0, len(trays), each)]
    return study.with_design(design.replace(schedules=[Schedule(respondents=respondents)]))


def answered(study, seed=0, utility=lambda real: expand(real) @ TRUTH, first_cup_bonus=0.0):
    """The study with every tray of its current schedule answered."""
    rng, design = np.random.default_rng(seed), study.design
    utilities = utility(np.array(design.products))

    def answer(tray):
        own = utilities[list(tray.products)]
        own[0] += first_cup_bonus
        return tray.replace(answer=tray.codes[pick(own, rng).argmax()])

    respondents = [each.replace(trays=list(map(answer, each.trays))) for each in design.schedule.respondents]
    return study.with_current(design.replace(schedules=[design.schedule.replace(respondents=respondents)]))


def tasted_study(respondents=40, sets_each=4, **keys):
    return answered(with_sheets(make_study(q=3, r=1, respondents=respondents, sets_each=sets_each, **keys)))


def fit_counts(spec, real, chosen):
    return fit_choices(spec, as_choices(spec, real, chosen))


def findings_of(spec, real, chosen):
    return Findings.of(Record.of_table(spec, Imported(name="Panel", choices=as_choices(spec, real, chosen))))


def normal_posterior(fit):
    """The plain fit's normal approximation, for tasters who are alike."""
    basis, draws = Basis(fit.model), fit.whitened + normal_points(8192, len(fit.whitened)) @ fit.root.T
    return Posterior(basis, draws, even_tasters(basis, np.zeros(len(draws))))


def with_second_day(study):
    """The study with a second round that serves the same products in other sets, all answered."""
    study, first = study.with_next_round(Round(aim="narrow")), study.design
    design = Design.from_points(study.round_as_stated, np.roll(first.points, 1, axis=0), "Second day", "imported")
    return answered(with_schedule(study.with_design(design)), utility=lambda real: real[:, 0])
