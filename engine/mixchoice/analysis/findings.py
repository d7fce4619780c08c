"""Everything that a study's answers say, in numbers. `verdict.py` and `report_tables.py` put it into words."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from mixchoice.analysis.classical.fit import Fit, fit_pool
from mixchoice.analysis.classical.position import PositionCheck, check_positions, later_ranks_are_noisy
from mixchoice.analysis.classical.tastes import TastesFit, group_names, how_tasters_differ
from mixchoice.analysis.data.contest import Contest, standard_of
from mixchoice.analysis.data.pooled import Pool, without_constants
from mixchoice.analysis.posterior.basis import Basis
from mixchoice.analysis.posterior.likelihoods import posterior_of_choices, posterior_of_ratings
from mixchoice.analysis.posterior.posterior import LikingPrior, Posterior
from mixchoice.analysis.recipe.best import Optimiser
from mixchoice.analysis.recipe.certainty import Area, area_around, as_good, bounds_met, limits_broken
from mixchoice.analysis.recipe.predictions import Curve, curves, shares, win_rate
from mixchoice.arrays import Floats
from mixchoice.progress import Progress
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.spec import Spec

_FALSE_ALARMS = 0.1
"""The most that the share of sound tastings may be in which some product is called a surprise."""


class Share(NamedTuple):
    """The share of all tasters who would pick one thing over another, with its 95 % interval."""

    share: float
    low: float
    high: float


class TastedProduct(NamedTuple):
    """A product, or a named constant if it has no `real` row. `picked` is the mean rating, for ratings.

    `surprise` is 1 or −1 if it did far better or worse than the others foretell, and otherwise 0.
    """

    label: str
    real: Floats | None
    served: float
    picked: float
    liking: float
    low: float
    high: float
    surprise: int


class TasteGroup(NamedTuple):
    """`coefficients` (m,) are whitened. `prefers_own` is the share who would pick its `best` over everybody's."""

    name: str
    share: float
    coefficients: Floats
    best: Floats
    prefers_own: float


@dataclass(frozen=True, eq=False)
class Findings:
    """`best` is the best real product (columns,), and `bounds` the limits that it lies on, in words.

    `fit` is the plain fit, for the statistician. All else comes from the `posterior`. `lead` is over `standard`, and
    `against` has the same for each benchmark and for the opt-out. `products` are best first. If a head-to-head has
    `confirmed` a recipe that may be as good as any, that is the best, since it is the one that the lab has tried.
    """

    pool: Pool
    spec: Spec
    fit: Fit
    posterior: Posterior
    best: Floats
    area: Area
    bounds: list[str]
    curves: list[Curve]
    standard: tuple[str, Floats]
    lead: Share
    against: dict[str, Share]
    products: list[TastedProduct]
    positions: PositionCheck | None
    tastes: TastesFit | None
    groups: list[TasteGroup]
    noisy_ranks: bool
    confirmed: Contest | None

    @classmethod
    def of(cls, pool: Pool, prefer_ratings: bool = False, progress: Progress | None = None) -> Self:
        """Analyse the pooled answers. Raises `InputError`."""
        progress = progress or Progress()
        progress.report(0.02, "Fitting the model")
        fit = fit_pool(pool, prefer_ratings)
        spec, model = without_constants(pool.spec) if fit.of_ratings else pool.spec, fit.model
        if fit.of_ratings:
            posterior, tasted, rated = posterior_of_ratings(
                spec, pool.ratings, fit.residual_sd or 0, progress.part(0.1, 0.5)
            )
            served: Floats = np.bincount(rated).astype(float)
            picked: Floats = np.bincount(rated, pool.ratings.ratings) / served
        else:
            tasted = pool.tally.products
            posterior = posterior_of_choices(
                LikingPrior(Basis(model, tasted), tasted), pool.tally, progress.part(0.1, 0.5)
            )
            served, picked = pool.tally.served_and_picked(len(tasted) + len(spec.constants))
        progress.report(0.5, "Finding the best recipe")
        best = Optimiser(posterior.basis).best(posterior.mean)
        best, confirmed = _confirmed(pool, spec, posterior, best)
        progress.report(0.6, "Working out how sure that is")
        area, standard = area_around(posterior, best), standard_of(spec)
        tastes = None if fit.of_ratings else how_tasters_differ(fit, pool.tally, progress=progress.part(0.7, 1))
        sheets = [each.choices for each in pool.sources if each.served and not fit.of_ratings]
        return cls(
            pool,
            spec,
            fit,
            posterior,
            best,
            area,
            bounds_met(spec, best),
            curves(posterior, best),
            standard,
            share_over(posterior, best, standard[1]),
            {
                name: share_over(posterior, best, name)
                for name, count in zip(spec.constants, served[len(tasted) :], strict=True)
                if count
            },
            _products(pool, spec, posterior, tasted, served, picked),
            check_positions(spec, fit, sheets),
            tastes,
            _groups(pool, fit, tastes, best),
            not fit.of_ratings and later_ranks_are_noisy(fit, pool.tally),
            confirmed,
        )

    @property
    def scale(self) -> str:
        """The name of the axis on which liking is drawn."""
        return "Rating above average" if self.fit.of_ratings else "Liking (average recipe = 0)"

    @property
    def spans(self) -> Floats:
        """How far each column can vary (columns,)."""
        space = self.fit.model.space
        return np.concatenate([np.ptp(space.region.reach, axis=0), space.high - space.low])

    @property
    def tasted(self) -> Floats:
        """The real products (products, columns) that were tasted, best first."""
        return np.array([each.real for each in self.products if each.real is not None])

    @property
    def answers_needed(self) -> int:
        """Fewer answers than this cannot name a recipe."""
        terms = self.fit.model.terms.m
        return (
            terms + 4
            if self.fit.of_ratings
            else max(round(3 * terms * self.fit.count / self.pool.tally.weights.sum()), 12)
        )

    @property
    def too_few(self) -> bool:
        return self.fit.count < self.answers_needed


def share_over(posterior: Posterior, real: Floats, rival: Floats | str) -> Share:
    """The share who would pick a real product (columns,) over another, or over a named constant."""
    found = (
        shares(posterior, real[None], [rival]) if isinstance(rival, str) else shares(posterior, np.array([real, rival]))
    )
    return Share(float(found.value[0]), float(found.low[0]), float(found.high[0]))


def _confirmed(pool: Pool, spec: Spec, posterior: Posterior, best: Floats) -> tuple[Floats, Contest | None]:
    """The best liked confirmed recipe that the study still allows and that may be as good as `best`, or else `best`."""
    found = []
    for contest in pool.contests:
        if contest.confirmed and contest.recipe:
            real = spec.rows([contest.recipe])[0]
            if not limits_broken(spec, real) and as_good(posterior, best, real[None])[0]:
                found.append((real, contest))
    return max(found, key=lambda each: posterior.liking(each[0][None])[0]) if found else (best, None)


def _products(
    pool: Pool, spec: Spec, posterior: Posterior, tasted: Floats, served: Floats, picked: Floats
) -> list[TastedProduct]:
    from scipy.special import ndtri

    titles: dict[tuple[float, ...], list[str]] = {}
    for title, recipe in (*pool.titles, *spec.required.named):
        own = titles.setdefault(tuple(spec.rows([recipe])[0].round(8)), [])
        own += [] if any(title in each for each in own) else [title]
    unnamed = iter(range(1, len(tasted) + 1))
    labels = [", ".join(titles.get(tuple(row.round(8)), ())) or f"Other {next(unnamed)}" for row in tasted]
    labels += ["None of these" if name == OPT_OUT else name for name in spec.constants]
    likings = posterior.unit * posterior.tasted
    # The batches' common level is not known, and says nothing of any one of them.
    likings -= (level := likings[:, : len(tasted)].mean(axis=1, keepdims=True)) - level.mean()
    means, (lows, highs) = likings.mean(axis=0), np.quantile(likings, [0.025, 0.975], axis=0)
    surprises = np.sign(posterior.surprises) * (
        np.abs(posterior.surprises) > ndtri(1 - _FALSE_ALARMS / 2 / len(tasted))
    )
    return [
        TastedProduct(
            labels[index],
            tasted[index] if index < len(tasted) else None,
            float(served[index]),
            float(picked[index]),
            float(means[index]),
            float(lows[index]),
            float(highs[index]),
            int(surprises[index]) if index < len(tasted) else 0,
        )
        for index in np.argsort(-means, kind="stable")
        if served[index]
    ]


def _groups(pool: Pool, fit: Fit, tastes: TastesFit | None, best: Floats) -> list[TasteGroup]:
    if tastes is None or tastes.name != "groups":
        return []
    optimiser, groups = Optimiser(Basis(fit.model)), []
    names = group_names(pool, tastes)
    for name, share, coefficients in zip(names, tastes.shares, tastes.coefficients, strict=True):
        own = optimiser.best(coefficients, 3)
        groups.append(
            TasteGroup(
                name,
                float(share),
                coefficients,
                own,
                float(win_rate((fit.features(own) - fit.features(best)) @ coefficients)),
            )
        )
    return groups
