"""What the answers show before any recipe is chosen: the posterior, how each batch did, and who was careless."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.inference.classical.fit import Fit, fit_pool
from mixchoice.inference.classical.position import PositionCheck, check_positions, later_ranks_are_noisy
from mixchoice.inference.likelihood.choices import ChoiceLikelihood
from mixchoice.inference.likelihood.interface import Likelihood, taste_departures
from mixchoice.inference.likelihood.ratings import RatingLikelihood
from mixchoice.inference.posterior.inference import infer
from mixchoice.inference.posterior.laplace import LEAST_REGULARS
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.inference.posterior.prior import LikingPrior
from mixchoice.inference.posterior.scores import Scores
from mixchoice.inference.posterior.segments import Split, splits_by
from mixchoice.inference.record.pooled import Pool
from mixchoice.progress import Progress
from mixchoice.study.answers import PrintRun
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.value import folded

_FALSE_ALARMS = 0.1
"""The most that the share of sound tastings may be in which some product is called a surprise."""
_SUSPECT = 0.7
"""A sheet is named once it is this likely to be careless."""


class TastedProduct(NamedTuple):
    """A batch, or a named constant if it has no `real` row. `picked` is the mean rating, for ratings.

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


class AnsweredSheet(NamedTuple):
    """One taster's answers: their name or number in a `source`, which is one of the study's print runs or a table."""

    respondent: str
    source: str
    run: PrintRun | None


@dataclass(frozen=True, eq=False)
class Evidence:
    """`fit` is the plain fit, for the statistician. `products` are best first, and `constants` those that were served.

    `careless` are the sheets that look filled in without regard to the samples. Whether tasters differ can be told
    only if there are `enough_tasters`. `splits` say whether they differ by each fact that was asked.
    """

    fit: Fit
    posterior: Posterior
    products: list[TastedProduct]
    constants: list[str]
    careless: list[AnsweredSheet]
    enough_tasters: bool
    positions: PositionCheck | None
    noisy_ranks: bool
    scores: Scores | None
    splits: list[Split]

    @classmethod
    def of(cls, pool: Pool, prefer_ratings: bool, progress: Progress) -> Self:
        """Raises `InputError`."""
        progress.report(0.02, "Fitting the model")
        if pool.sources and not len(pool.tally.products):
            raise InputError(
                "Every recipe has been left out, so the answers say nothing about recipes. Bring a batch back under "
                '"Not as planned".'
            )
        fit = fit_pool(pool, prefer_ratings)
        model, constants = fit.model, fit.model.terms.constants
        likelihood: Likelihood
        if fit.of_ratings:
            tasted, rated = np.unique(pool.spec.rows(pool.ratings.products), axis=0, return_inverse=True)
            rated, values = rated.ravel(), np.array(pool.ratings.ratings)
            tasters = np.unique(pool.ratings.respondents or [""] * len(values), return_inverse=True)[1]
            departures = taste_departures(model, tasted, ())
            likelihood = RatingLikelihood(departures, rated, values, tasters, fit.residual_sd or 0)
            served: Floats = np.bincount(rated).astype(float)
            picked: Floats = np.bincount(rated, values) / served
            positions, noisy_ranks = None, False
        else:
            likelihood, tasted = ChoiceLikelihood(model, pool.tally), pool.tally.products
            served, picked = pool.tally.served_and_picked(len(tasted) + len(constants))
            positions = check_positions(pool.spec, fit, [each.choices for each in pool.sources if each.served])
            noisy_ranks = later_ranks_are_noisy(fit, pool.tally)
        prior = LikingPrior(model, tasted)
        posterior = infer(prior, likelihood, progress=progress.part(0.1, 1))
        aimed_at = [folded(each.name) for each in pool.segment]
        facts = [each for each in pool.spec.panel.facts if folded(each.name) not in aimed_at]
        return cls(
            fit=fit,
            posterior=posterior,
            products=_products(pool, posterior, tasted, served, picked),
            constants=[name for name, count in zip(constants, served[len(tasted) :], strict=True) if count],
            careless=_careless(pool, posterior),
            enough_tasters=likelihood.regulars >= LEAST_REGULARS,
            positions=positions,
            noisy_ranks=noisy_ranks,
            scores=None if fit.of_ratings else Scores.of(prior, pool.tally),
            splits=[] if fit.of_ratings else splits_by(facts, prior, pool.tally, posterior),
        )


def _careless(pool: Pool, posterior: Posterior) -> list[AnsweredSheet]:
    names = (pool.tally.names[taster] for taster in np.flatnonzero(posterior.carelessness > _SUSPECT))
    return [AnsweredSheet(respondent, pool.sources[table].name, pool.sources[table].run) for table, respondent in names]


def _products(pool: Pool, posterior: Posterior, tasted: Floats, served: Floats, picked: Floats) -> list[TastedProduct]:
    from scipy.special import ndtri

    batches = len(tasted)
    labels = _labels(pool, tasted)
    labels += ["None of these" if name == OPT_OUT else name for name in posterior.basis.model.terms.constants]
    likings = posterior.unit * posterior.tasted
    # The batches' common level is not known, and says nothing of any one of them.
    levels = likings[:, :batches].mean(axis=1, keepdims=True)
    likings -= levels - levels.mean()
    lows, highs = np.quantile(likings, [0.025, 0.975], axis=0)
    means = likings.mean(axis=0)
    stands_out = np.abs(posterior.surprises) > ndtri(1 - _FALSE_ALARMS / 2 / batches)
    surprises = np.sign(posterior.surprises) * stands_out
    return [
        TastedProduct(
            label=labels[index],
            real=tasted[index] if index < batches else None,
            served=float(served[index]),
            picked=float(picked[index]),
            liking=float(means[index]),
            low=float(lows[index]),
            high=float(highs[index]),
            surprise=int(surprises[index]) if index < batches else 0,
        )
        for index in np.argsort(-means, kind="stable")
        if served[index]
    ]


def _labels(pool: Pool, tasted: Floats) -> list[str]:
    """Each batch's title. A recipe that was cooked several times has its titles in the order of its batches."""

    def key(row: Floats) -> tuple[float, ...]:
        return tuple(row.round(8))

    spec = pool.spec
    titles: dict[tuple[float, ...], list[str]] = {}
    for title, recipe in pool.titles:
        titles.setdefault(key(spec.rows([recipe])[0]), []).append(title)
    names = {key(spec.rows([recipe])[0]): name for name, recipe in spec.named}
    labels, unnamed = [], 0
    for row in map(key, tasted):
        if titles.get(row):
            labels.append(titles[row].pop(0))
        elif row in names:
            labels.append(names[row])
        else:
            unnamed += 1
            labels.append(f"Other {unnamed}")
    return labels
