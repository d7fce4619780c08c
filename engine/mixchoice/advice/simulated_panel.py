"""A simulated panel, which is as awkward as a real one: mild differences, hills, varied tasters and uneven batches."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.inference.assumptions import LOG_LIKING_SD, USUAL_BATCH_SD, USUAL_LIKING_SD, USUAL_SPREAD
from mixchoice.inference.likelihood.interface import taste_directions
from mixchoice.inference.posterior.inference import QUICK, expected_posterior
from mixchoice.inference.record.cups import AnswerSource, Taster
from mixchoice.inference.record.record import record_before
from mixchoice.inference.record.tally import Tally
from mixchoice.model.model import build_model
from mixchoice.model.task import PICK, RANK, Task, task_of
from mixchoice.model.tasters import Tasters
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.spec import Spec

_REGION_POINTS = 500
_SIMULATED = AnswerSource("A simulated panel")


class Cooking(NamedTuple):
    """One cooking's real `products` (products, columns), and its tasters' `sheets` (tasters, sets each, alternatives).

    The sheets index the products, and after them the specification's benchmarks.
    """

    products: Floats
    sheets: Ints


class _Answered(NamedTuple):
    """Sets (sets, alternatives) that index the batches, or if negative the constants from the last one backwards."""

    sets: Ints
    tasters: Ints
    answers: Ints


class Market:
    """The likings that simulated panels are drawn from."""

    def __init__(self, spec: Spec) -> None:
        self.spec, self.model = spec, build_model(spec)
        self.prior = expected_posterior(spec, QUICK)
        region = self.model.space.sample(_REGION_POINTS, np.random.default_rng(0))
        self._region = self.prior.basis.at(region)
        self.tasters = Tasters(self.model)
        self.size = USUAL_LIKING_SD
        if spec.prior is not None or self.model.groups:
            # A stated prior is heard, but it is nearly always too hopeful about how much the recipes differ.
            root, prior = self.model.moments.root[: self.model.terms.polynomial], self.model.prior
            stated = np.hypot(np.linalg.norm(root @ prior.mean), np.linalg.norm(root @ prior.root))
            self.size = float(min(stated, np.sqrt(USUAL_LIKING_SD * stated)))

    def mean_liking(self, rng: np.random.Generator) -> Floats:
        """Coefficients (size,) of the prior's basis. Named constants are about as far apart as recipes are."""
        coefficients: Floats = rng.choice(self.prior.coefficients)
        terms = self.model.terms
        coefficients[terms.polynomial : terms.m] = 0
        coefficients /= (self._region @ coefficients).std()
        coefficients[terms.polynomial : terms.m] = rng.standard_normal(terms.m - terms.polynomial)
        return coefficients * self.size * np.exp(LOG_LIKING_SD * rng.standard_normal())


class SimulatedPanel:
    """One true liking, and all the answers that it has been given so far."""

    def __init__(self, market: Market, truth: Floats, rng: np.random.Generator) -> None:
        self._market, self._truth, self._rng = market, truth, rng
        self._batches: list[Floats] = [market.spec.rows([])]
        self._answered: list[_Answered] = []
        self._count = 0
        self._taste_earlier()

    def taste(self, cooking: Cooking) -> None:
        """Let new tasters answer these sheets."""
        spec = self._market.spec
        tasters, sets_each, size = cooking.sheets.shape
        sets = cooking.sheets.reshape(-1, size)
        if spec.panel.opt_out:
            sets = np.column_stack([sets, np.full(len(sets), len(cooking.products) + len(spec.benchmarks))])
        owners = np.repeat(np.arange(tasters), sets_each)
        self._answer(cooking.products, spec.without_recipe, [(task_of(spec), sets, owners)], tasters)

    def tally(self) -> Tally:
        products, constants = np.vstack(self._batches), self._market.model.terms.constants
        width = max(each.sets.shape[1] for each in self._answered)
        picks = []
        for sets, tasters, answers in self._answered:
            places = np.where(sets < 0, len(products) + len(constants) + sets, sets)
            padded = np.hstack([places, np.repeat(places[:, :1], width - sets.shape[1], axis=1)])
            left = np.tile(np.arange(width) < sets.shape[1], (len(sets), 1))
            for step, picked in enumerate(answers.T):
                chosen = np.eye(width)[picked]
                picks.append((padded, chosen, left, tasters, np.full(len(sets), step > 0)))
                left = left & (chosen == 0)
        order = np.argsort(np.concatenate([each[3] for each in picks]), kind="stable")
        sets, chosen, offered, tasters, later = (np.concatenate(each)[order] for each in zip(*picks, strict=True))
        never = np.zeros(len(sets), bool)
        return Tally(
            products=products,
            sets=sets,
            chosen=chosen,
            offered=offered,
            tasters=tasters,
            copies=np.ones(self._count),
            people=tuple(Taster(_SIMULATED, str(each)) for each in range(self._count)),
            later=later,
            tied=never,
            may_tie=never,
            in_order=never,
            opt_out=len(products) + constants.index(OPT_OUT) if OPT_OUT in constants else -1,
        )

    def _taste_earlier(self) -> None:
        """The sets that were tasted before this round are answered afresh, by this panel's liking."""
        spec = self._market.spec
        earlier = record_before(spec).tasted_before
        usable = [name for name in earlier.constants if name in spec.constants]
        places = [*range(len(earlier.products))]
        places += [len(earlier.products) + usable.index(name) if name in usable else -1 for name in earlier.constants]
        people: dict[object, int] = {}
        by_kind: dict[tuple[Task, int], list[list[int]]] = defaultdict(list)
        for index, choice in enumerate(earlier.choices):
            members = [places[each] for each in choice.products if places[each] >= 0]
            for copy in range(round(choice.weight) if len(members) > 1 else 0):
                person = people.setdefault(choice.respondent or (index, copy), len(people))
                by_kind[RANK if choice.ranks else PICK, len(members)].append([person, *members])
        parts = [(task, np.array(rows)[:, 1:], np.array(rows)[:, 0]) for (task, _), rows in by_kind.items()]
        if parts:
            self._answer(spec.rows(earlier.products), tuple(usable), parts, len(people))

    def _answer(
        self, products: Floats, constants: tuple[str, ...], parts: list[tuple[Task, Ints, Ints]], tasters: int
    ) -> None:
        """Each part has a task, sets of the products and constants, and who gets each set."""
        basis, names = self._market.prior.basis, self._market.model.terms.constants
        values = basis.of(products, constants)
        likings = values @ self._truth
        likings[: len(products)] += USUAL_BATCH_SD * self._rng.standard_normal(len(products))
        own = likings + self._departures(tasters) @ values[:, : basis.m].T
        first = sum(map(len, self._batches))
        places = np.array(
            [*range(first, first + len(products)), *(names.index(name) - len(names) for name in constants)]
        )
        for task, sets, owners in parts:
            answers = task.simulate(own[owners[:, None], sets], self._rng)
            self._answered.append(_Answered(places[sets], self._count + owners, answers))
        self._batches.append(products)
        self._count += tasters

    def _departures(self, count: int) -> Floats:
        """Whitened coefficients (tasters, m) by which each taster departs from the mean liking."""
        model, tasters = self._market.model, self._market.tasters
        if tasters.spread is not None:
            return self._rng.standard_normal((count, tasters.spread.shape[1])) @ tasters.spread.T
        directions = taste_directions(model)
        steps = USUAL_SPREAD * self._rng.standard_normal((count, directions.shape[1])) @ directions.T
        if not model.groups:
            return steps
        means = np.array([model.moments.root @ each.prior.mean for each in model.groups])
        members = self._rng.choice(len(means), count, p=tasters.shares)
        return np.asarray((means - tasters.shares @ means)[members] + steps / 2)
