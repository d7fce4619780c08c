"""Simulated tasters whose liking comes from hidden attributes, and who say of some whether they are just right.

Each attribute is driven by one column of the recipe, and a little by two more. All figures are in sds of the attribute
over the region.
"""

import numpy as np

from mixchoice.model.model import build_model
from mixchoice.study.answers import current_sheets, with_answers
from tests.studies import make_study
from tests.tasters import Truth

HIDDEN = 6
IDEALS_SD, NOISE_SD, BIAS_SD = 0.5, 1.5, 0.3
"""How far tasters' ideals differ, how noisy an answer is, and how far "just right" is from what is liked best."""
_CUTS = (-3.0, -1.0, 1.0, 3.0)
_FLANK = 0.75
"""Liking falls with this power of the squared distance from a taster's ideal: between a cone and a parabola."""


def burger(attributes=4, **panel):
    """Eight dimensions, with 8 products and 24 tasters of 4 pairs a day."""
    bounds = {"Beans": (0.45, 0.65), "Mushroom": (0.08, 0.25), "Oats": (0.06, 0.18), "Oil": (0.03, 0.1)}
    bounds |= {"Onion": (0.04, 0.14), "Salt": (0.005, 0.02), "Chilli": (0.0, 0.01)}
    asked = [{"name": name} for name in ("Saltiness", "Heat", "Juiciness", "Firmness")[:attributes]]
    today = dict(zip(bounds, (0.55, 0.18, 0.1, 0.07, 0.08, 0.016, 0.004), strict=True))
    return make_study(
        ingredients=[{"name": name, "lower": lower, "upper": upper} for name, (lower, upper) in bounds.items()],
        process_variables=[{"name": "Grill", "low": 170, "high": 230}, {"name": "Mixing", "low": 2, "high": 8}],
        reference={"name": "Today", "recipe": today | {"Grill": 200, "Mixing": 5}},
        panel={"respondents": 24, "sets_each": 4, "alternatives": 2, "attributes": asked, **panel},
        lab={"products_per_day": 8, "proportion_step": 0.001},
        search={"criterion": "best", "effort": "quick"},
    )


class Discerning(Truth):
    """The attributes that are asked are `"relevant"` to liking, `"irrelevant"` to it, or `"inert"`: nothing moves them.

    Mean liking has an sd of 1 logit, and its top is a random recipe. `weights` (asked, columns) are what each column
    adds to an attribute, for one sd of its own.
    """

    kind, batch_sd, day_sd = "discerning", 0.15, 0

    def __init__(self, spec, asked, seed):
        self.spec, self.rng, self._asked = spec, np.random.default_rng([seed, 7]), asked
        self._saying = rng = np.random.default_rng([seed, 11])
        space = build_model(spec).space
        self.region = space.decode(space.sample(1000, np.random.default_rng(0)))
        self._mean, self._sd = self.region.mean(axis=0), self.region.std(axis=0)
        self._hidden, unrelated = self._attributes(rng), self._attributes(rng)
        self.best, elsewhere = rng.choice(self.region, 2)
        self.population = self.people(1000)
        self._importance, self._scale = rng.uniform(0.5, 1.5, HIDDEN), 1.0
        self._scale = self.mean_liking(self.region[:300]).std()
        self.weights = {"relevant": self._hidden, "irrelevant": unrelated, "inert": 0 * unrelated}[asked]
        just_right = self.best if asked == "relevant" else elsewhere
        self._just_right = self._standard(just_right) @ self.weights.T + rng.normal(0, BIAS_SD, HIDDEN)

    def _standard(self, real):
        return (real - self._mean) / self._sd

    def _attributes(self, rng):
        columns = np.arange(len(self._sd))
        weights = np.zeros((HIDDEN, len(columns)))
        for own, driver in zip(weights, rng.permutation(columns), strict=False):
            own[rng.permutation(np.delete(columns, driver))[:2]] = rng.normal(0, 0.3, 2)
            own[driver] = rng.choice([-1, 1])
        return weights / (self._standard(self.region) @ weights.T).std(axis=0)[:, None]

    def people(self, count):
        """How far each one's ideals are from the common ones."""
        self._last_people = IDEALS_SD * self.rng.standard_normal((count, HIDDEN))
        return self._last_people

    def likings(self, real, people):
        off = (np.atleast_2d(real) - self.best) / self._sd @ self._hidden.T
        return -((1 + np.square(off[:, None] - people) @ self._importance) ** _FLANK) / self._scale

    def mean_liking(self, real):
        return self.likings(real, np.vstack([self.population[:100], -self.population[:100]])).mean(axis=1)

    def replies(self, real, people):
        """The points (people, hidden) that these people tick for one product."""
        felt = self._standard(real) @ self.weights.T - self._just_right - people
        return 1 + np.searchsorted(_CUTS, felt + self._saying.normal(0, NOISE_SD, people.shape))

    def answer(self, study):
        study = super().answer(study)
        design, people = study.design, self._last_people
        if self._asked != "relevant":
            people = self._saying.normal(0, IDEALS_SD, people.shape)

        def with_replies(tray, person):
            if tray.asked is None:
                return tray
            points = self.replies(design.tasted_products[tray.products[tray.asked]], person[None])[0].tolist()
            said = {}
            for attribute, point in zip(study.panel.attributes, points, strict=False):
                said[attribute.name] = tuple(point * (cup == tray.asked) for cup in range(len(tray.codes)))
            return tray.model_copy(update={"attributes": said})

        sheets = []
        for sheet, person in zip(design.schedule.respondents, people, strict=True):
            sheets.append(sheet.model_copy(update={"trays": tuple(with_replies(each, person) for each in sheet.trays)}))
        schedule = design.schedule.model_copy(update={"respondents": tuple(sheets)})
        return with_answers(study, current_sheets(study), schedule)
