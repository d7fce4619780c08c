"""Which products to cook on each day.

Each batch is taken to be seen once, with the noise of its cups and of its cooking, against an unknown level that
belongs to its day. So adding one changes the information by a matrix of rank one, and every product of the repertoire
can be tried at once. docs/method.md has the formulas.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.design.adaptive.aim import Aim
from mixchoice.design.adaptive.kitchen import Kitchen, matches
from mixchoice.design.adaptive.repertoire import Repertoire
from mixchoice.design.caps import Cap
from mixchoice.study.spec import Spec

_SWEEPS = 4
_SETTLED = 0.002
"""A sweep that lowers the criterion by a smaller share than this is the last."""
_PARTNERS = 4
_RECOMBINED = 200
_MOST_REMEMBERED = 200


@dataclass(frozen=True, eq=False)
class Options:
    """Real `products` (samples, columns) with their `features` (samples, axes). A benchmark's row is NaN.

    `evenness` (samples,) is the mean of p(1 − p) in a pair with a likely best. One that always loses shows little.
    """

    products: Floats
    features: Floats
    evenness: Floats

    def __len__(self) -> int:
        return len(self.products)

    def __getitem__(self, which: Bools | Ints | slice) -> Self:
        return type(self)(self.products[which], self.features[which], self.evenness[which])

    def joined(self, other: Self) -> Self:
        return type(self)(
            np.vstack([self.products, other.products]),
            np.vstack([self.features, other.features]),
            np.concatenate([self.evenness, other.evenness]),
        )


@dataclass(frozen=True, eq=False)
class Menu:
    """Each day's real products (products, columns), with its fixed ones first, and the criterion's `value`."""

    days: list[Floats]
    value: float

    @property
    def fewest(self) -> int:
        """How many products the smallest day has."""
        return min(map(len, self.days))


class ProductSearch:
    """Exchanges one product at a time for the best that the caps allow."""

    def __init__(self, spec: Spec, kitchen: Kitchen, repertoire: Repertoire, aim: Aim) -> None:
        self._spec, self._kitchen, self._repertoire, self._aim = spec, kitchen, repertoire, aim
        partners = np.searchsorted(np.cumsum(aim.weights), (np.arange(_PARTNERS) + 0.5) / _PARTNERS)
        draws = aim.likings.shape[1]
        self._partners = aim.likings[np.resize(partners, draws), np.arange(draws)]
        self._everything = Options(repertoire.products, aim.features, self._evenness(aim.likings))
        self._under_caps: dict[object, Options] = {}
        count = len(spec.benchmarks)
        benchmarks = self._options(np.full((count, len(spec.columns)), np.nan), aim.current_belief.constants[:count])
        self._fixed = [benchmarks.joined(self._options(day.fixed)) for day in kitchen.days]
        self._worth = [_comparisons(spec) * day.sets / (day.size + count) for day in kitchen.days]

    def start(self, rng: np.random.Generator) -> Iterator[Menu]:
        """Ever better menus, from a random first product on each day."""
        days = list(self._fixed)
        benchmarks = len(self._spec.benchmarks)
        for place in range(max(day.size for day in self._kitchen.days)):
            for index, day in enumerate(self._kitchen.days):
                if len(day.fixed) <= place < day.size:
                    days[index] = self._filled(days, index, rng, at_random=place == len(day.fixed))
        value = self._value(days)
        for sweep in range(_SWEEPS + 1):
            yield Menu([day.products[benchmarks:] for day in days], value)
            if sweep == _SWEEPS:
                return
            before = value
            for index, fixed in enumerate(self._fixed):
                for _ in range(len(days[index]) - len(fixed)):
                    days, value = self._exchanged(days, index, value, rng)
            if value > (1 - _SETTLED) * before:
                yield Menu([day.products[benchmarks:] for day in days], value)
                return

    def _exchanged(
        self, days: list[Options], index: int, value: float, rng: np.random.Generator
    ) -> tuple[list[Options], float]:
        """The day's first free product replaced, if that is better. Either way it goes last, so that all get a turn."""
        first, own = len(self._fixed[index]), days[index]
        rest = own[np.arange(len(own)) != first]
        tried = [*days[:index], rest, *days[index + 1 :]]
        tried[index] = self._filled(tried, index, rng)
        tried_value = self._value(tried)
        if len(tried[index]) == len(own) and tried_value < value:
            return tried, tried_value
        tried[index] = rest.joined(own[first : first + 1])
        return tried, value

    def _filled(self, days: list[Options], index: int, rng: np.random.Generator, at_random: bool = False) -> Options:
        """One day with the product added that lowers the criterion most, if the caps allow any."""
        own = days[index]
        options = self._allowed(days)
        is_new = ~matches(options.products, own.products)
        if not is_new.any():
            return own
        if at_random or not len(own):
            gains: Floats = rng.random(len(options)) * options.evenness
        else:
            gains = self._gains(days, index, options)
        best = int(np.where(is_new, gains, -np.inf).argmax())
        return own.joined(options[best : best + 1])

    def _gains(self, days: list[Options], index: int, options: Options) -> Floats:
        """How far the criterion falls (options,) if each is added to one day."""
        covariance = self._covariance(days)
        precisions = self._precisions(days[index], index)
        contrasts = options.features - precisions @ days[index].features / precisions.sum()
        noises = 1 / self._precisions(options, index) + 1 / precisions.sum()
        pulls = contrasts @ covariance
        explained = np.einsum("pa,pa->p", pulls @ self._aim.weighting, pulls)
        return np.asarray(explained / (noises + np.einsum("pa,pa->p", pulls, contrasts)))

    def _allowed(self, days: list[Options]) -> Options:
        """The products that could join the menu."""
        cooked = np.vstack([day.products[len(self._spec.benchmarks) :] for day in days])
        used = [(cap, self._kitchen.values_in_use(cap, cooked)) for cap in self._kitchen.caps]
        full = [(cap, values) for cap, values in used if len(values) >= cap.most]
        if not full:
            return self._everything
        key = tuple((cap.field, values.tobytes()) for cap, values in full)
        if key not in self._under_caps:
            if len(self._under_caps) >= _MOST_REMEMBERED:
                self._under_caps.clear()
            self._under_caps[key] = self._with_values(full)
        return self._under_caps[key]

    def _with_values(self, full: list[tuple[Cap, Floats]]) -> Options:
        """Products that take one of the values in use, for every cap that is full."""

        def keep_to_caps(products: Floats) -> Bools:
            return np.all([matches(products[:, self._kitchen.columns(cap)], values) for cap, values in full], axis=0)

        options = self._everything[keep_to_caps(self._everything.products)]
        if self._spec.lab.candidates or len(options) >= _RECOMBINED:
            return options
        rng = np.random.default_rng(0)
        products = rng.choice(self._repertoire.products, _RECOMBINED)
        for cap, values in full:
            products[:, self._kitchen.columns(cap)] = rng.choice(values, len(products))
        products = np.unique(self._spec.factors.with_idle(products), axis=0)
        return options.joined(self._options(products[keep_to_caps(products) & self._repertoire.admits(products)]))

    def _value(self, days: list[Options]) -> float:
        return float(np.vdot(self._aim.weighting, self._covariance(days)))

    def _covariance(self, days: list[Options]) -> Floats:
        information = np.eye(len(self._aim.weighting))
        for index, day in enumerate(days):
            if len(day):
                precisions = self._precisions(day, index)
                contrasts = day.features - precisions @ day.features / precisions.sum()
                information += contrasts.T * precisions @ contrasts
        return np.asarray(np.linalg.inv(information))

    def _precisions(self, options: Options, index: int) -> Floats:
        """1 / the variance (options,) with which a batch of each shows its recipe's liking, on one day."""
        return 1 / (self._aim.current_belief.batch_sd**2 + 1 / (self._worth[index] * options.evenness))

    def _options(self, products: Floats, likings: Floats | None = None) -> Options:
        likings = self._aim.current_belief.likings(products) if likings is None else likings
        return Options(products, self._aim.features_of(likings), self._evenness(likings))

    def _evenness(self, likings: Floats) -> Floats:
        # p(1 − p) for the logistic p, in a form that cannot overflow.
        evenness = (1 - np.square(np.tanh((likings - self._partners) / 2))) / 4
        return np.asarray(evenness.mean(axis=1), float).clip(min=1e-6)


def _comparisons(spec: Spec) -> float:
    """What one set tells of its products together, where a pair tells 2. It is exact if they are liked equally."""
    size = spec.panel.alternatives
    left = np.arange(size, 1, -1) if spec.panel.task == "rank" else np.array([size])
    return float(4 * (1 - 1 / left).sum())
