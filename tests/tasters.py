"""Simulated tasters who break the model's assumptions, and whose true likings are known.

Each has an ideal recipe, and likes a product less with the squared distance from it, in coordinates where the region
has unit covariance. The geometry is worked out here from a plain sample, apart from the code under test.
"""

from functools import cached_property

import numpy as np
from scipy.special import expit

from mixchoice.model.model import build_model
from mixchoice.study.answers import current_sheets, with_answers
from tests.shapes import SHAPES, UNSEEN_SHAPES, shape

KINDS = ("alike", "varied", "groups", "batches")
CARELESS = ("guessers", "first box")


class Truth:
    """`kind` is one of `KINDS`, one of `CARELESS` for a quarter of the tasters, "random", or the name of a shape.

    A shape has an sd of 1 logit over the region. Each taster's whole liking is shifted, and each batch is a little off.
    All of a day's scores are off by `day_sd` points. The ideal lies about the middle, or else `near` a real product.
    """

    def __init__(self, spec, kind, seed, batch_sd=None, day_sd=0, near=None):
        self.spec, self.kind, self.rng = spec, kind, np.random.default_rng([seed, 7])
        space = build_model(spec).space
        self.region = space.decode(space.sample(3000, np.random.default_rng(0)))
        columns = self._columns(self.region)
        self._centre = columns.mean(axis=0)
        _, sizes, axes = np.linalg.svd(
            columns / columns.std(axis=0).clip(min=1e-12) - self._centre / columns.std(axis=0).clip(min=1e-12),
            full_matrices=False,
        )
        kept = sizes > 1e-4 * sizes[0]
        self._basis = (axes[kept] / sizes[kept, None] * len(columns) ** 0.5 / columns.std(axis=0).clip(min=1e-12)).T
        self.dimensions = int(kept.sum())
        self.ideal = 0.75 * self.coordinates(self.rng.choice(self.region))
        if near is not None:
            self.ideal += self.coordinates(near)
        axis = self.rng.standard_normal(self.dimensions)
        self._axis = 1.2 * axis / np.linalg.norm(axis)
        self._shape = None
        if kind in SHAPES + UNSEEN_SHAPES:
            self._shape = shape(kind, self.ideal * 0.7 / 0.75, self.rng)
            self._scale = self._shape(self.coordinates(self.region)).std()
        usual_batch_sd = 0.3 if kind == "batches" else 0.15 if self._shape else 0
        self.batch_sd = usual_batch_sd if batch_sd is None else batch_sd
        self.day_sd = day_sd
        self.population = self.people(2000)
        self.benchmark = np.quantile(self.mean_liking(self.region[:300]), 0.7)

    def _columns(self, real):
        count = len(self.spec.ingredients)
        parts = [real[..., :count][..., [not each.fixed for each in self.spec.ingredients]]]
        for column, each in enumerate(self.spec.process_variables, count):
            setting = real[..., column]
            parts.append(
                np.eye(len(each.categories))[setting.round().astype(int)] if each.categories else setting[..., None]
            )
        return np.concatenate(parts, axis=-1)

    def coordinates(self, real):
        return (self._columns(np.asarray(real)) - self._centre) @ self._basis

    def people(self, count):
        """Each one's ideal, and last their own liking of the benchmark."""
        people = np.zeros((count, self.dimensions + 1))
        if self.kind == "varied":
            people = 0.8 * self.rng.standard_normal(people.shape)
        elif self._shape:
            people = 0.4 * self.rng.standard_normal(people.shape)
        elif self.kind == "groups":
            people = np.where(self.rng.random((count, 1)) < 0.6, 0.8, -1.2) * np.append(self._axis, 0.6)
        return people + np.append(self.ideal, 0)

    def likings(self, real, people):
        """(products, people). A benchmark is a row of NaN."""
        real = np.atleast_2d(real)
        ideals = people[:, :-1]
        squares = np.square(self.coordinates(np.nan_to_num(real))[:, None] - ideals).sum(axis=2)
        own = np.square(ideals - self.ideal).sum(axis=1)
        likings = 0 * squares if self.kind == "random" else (own - squares) * 0.6 / self.dimensions**0.5
        if self._shape:
            likings = self._shape(self.coordinates(np.nan_to_num(real))[:, None] - ideals + self.ideal) / self._scale
        return np.where(np.isnan(real[:, :1]), getattr(self, "benchmark", 0) + people[:, -1], likings)

    def mean_liking(self, real):
        return self.likings(real, self.population[:200] if self._shape else np.append(self.ideal, 0)[None]).mean(axis=1)

    def share(self, real, rival):
        """The share who would pick one product over another."""
        first, second = self.likings(np.array([real, rival]), self.population)
        return expit(first - second).mean()

    @cached_property
    def rivals(self):
        """Products all over the region, and on its corners."""
        count = len(self.spec.ingredients)
        corners = np.resize(build_model(self.spec).space.region.true_vertices, (1000, count))
        return np.vstack([self.region, np.hstack([corners, self.region[:1000, count:]])])

    @cached_property
    def best(self):
        return self.rivals[self.mean_liking(self.rivals).argmax()]

    def regret(self, real):
        return max(self.mean_liking(self.best)[0] - self.mean_liking(real)[0], 0)

    def _scores(self, felt):
        """What is felt, on the 9-point scale. The same feeling decides the choice, so the two are not independent."""
        return np.rint(6 + 0.8 * (felt - self.benchmark)).clip(1, 9).astype(int)

    def mean_score(self, real):
        rng, likings = np.random.default_rng(0), self.likings(real, self.population)[0]
        felt = likings + rng.gumbel(size=len(likings)) + rng.normal(0, 0.8, len(likings))
        return self._scores(felt + rng.normal(0, self.day_sd / 0.8, len(felt))).mean()

    def answer(self, study):
        """The study with its current sheets filled in by new people. `careless` then has their sheets' numbers."""
        design, sheets = study.design, study.design.schedule.respondents
        samples = np.vstack(
            [design.tasted_products, np.full((len(design.spec.benchmarks), len(study.columns)), np.nan)]
        )
        people, panel = self.people(len(sheets)), design.spec.panel
        who = np.array(design.schedule.numbers) - 1
        people = people[who]
        likings = self.likings(samples, people)
        levels = self.rng.normal(0, 0.8, len(sheets))[who] if panel.liking else None
        if self.day_sd:
            levels += self.rng.normal(0, self.day_sd / 0.8, design.schedule.day_count)[[each.day for each in sheets]]
        batches = self.batch_sd * self.rng.standard_normal((len(samples), len(design.cooking_days)))
        likings += batches[:, [each.cooking for each in sheets]] * np.isfinite(samples[:, :1])
        self.careless = list(range(1, len(sheets) + 1, 4)) if self.kind in CARELESS else []

        def answered(tray, person):
            felt = likings[list(tray.products), person] + self.rng.gumbel(size=len(tray.codes))
            if person + 1 in self.careless:
                felt = self.rng.random(len(felt)) if self.kind == "guessers" else -np.arange(len(felt))
            order = [tray.codes[place] for place in np.argsort(-felt)]
            answer = " ".join(order) if panel.task == "rank" else order[0]
            if panel.opt_out and felt.max() < self.benchmark - 1 + self.rng.gumbel():
                answer = "opt-out"
            scores = tuple(self._scores(felt + levels[person]).tolist()) if panel.liking else None
            return tray.model_copy(update={"answer": answer, "likings": scores})

        def filled_in(sheet, person):
            facts = {each.name: each.options[self.rng.integers(len(each.options))] for each in panel.facts}
            if facts and self.kind == "groups":
                # The first fact tells the groups apart. No other fact ever matters.
                first = panel.facts[0]
                facts[first.name] = first.options[int((people[person, :-1] - self.ideal) @ self._axis > 0)]
            trays = tuple(answered(tray, person) for tray in sheet.trays)
            return sheet.model_copy(update={"trays": trays, "facts": facts or None})

        respondents = tuple(each if each.spare else filled_in(each, person) for person, each in enumerate(sheets))
        return with_answers(
            study, current_sheets(study), design.schedule.model_copy(update={"respondents": respondents})
        )
