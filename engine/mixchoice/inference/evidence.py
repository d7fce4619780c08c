"""What the answers show before any recipe is chosen: the posterior, how each batch did, and who was careless."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.inference.attributes.model import AttributeModel, attribute_models
from mixchoice.inference.classical.fit import Fit, fit_record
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
from mixchoice.inference.record.record import Record, without_constants
from mixchoice.progress import Progress
from mixchoice.study.answers import PrintRun
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.questions.attribute import AttributeQuestion
from mixchoice.study.spec import Spec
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


class CarelessTaster(NamedTuple):
    """A taster's name or number in a `source`, and their `sheets` among the study's own: a print run and an index."""

    respondent: str
    source: str
    sheets: list[tuple[PrintRun, int]]


@dataclass(frozen=True, eq=False)
class Evidence:
    """`fit` is the plain fit, for the statistician. `products` are best first, and `constants` those that were served.

    `careless` are the tasters who seem to answer without regard to the samples. Whether tasters differ can be told
    only if there are `enough_tasters`. `splits` say whether they differ by each fact that was asked.
    """

    fit: Fit
    posterior: Posterior
    products: list[TastedProduct]
    constants: list[str]
    careless: list[CarelessTaster]
    enough_tasters: bool
    positions: PositionCheck | None
    noisy_ranks: bool
    scores: Scores | None
    splits: list[Split]
    attributes: dict[AttributeQuestion, AttributeModel]

    @classmethod
    def of(cls, record: Record, prefer_ratings: bool, progress: Progress) -> Self:
        """Raises `InputError`."""
        progress.report(0.02, "Fitting the model")
        if record.sources and not len(record.tally.products):
            raise InputError(
                "Every recipe has been left out, so the answers say nothing about recipes. Bring a batch back under "
                '"Not as planned".'
            )
        fit = fit_record(record, prefer_ratings)
        model, constants = fit.model, fit.model.terms.constants
        likelihood: Likelihood
        if fit.of_ratings:
            tasted, rated = np.unique(record.spec.rows(record.ratings.products), axis=0, return_inverse=True)
            rated, values = rated.ravel(), np.array(record.ratings.ratings)
            tasters = np.unique(record.ratings.respondents or [""] * len(values), return_inverse=True)[1]
            departures = taste_departures(model, tasted, ())
            likelihood = RatingLikelihood(departures, rated, values, tasters, fit.residual_sd or 0)
            served: Floats = np.bincount(rated).astype(float)
            picked: Floats = np.bincount(rated, values) / served
            prior = LikingPrior.of(without_constants(record.spec), record.rated_spec, tasted)
            titles = ("",) * len(tasted)
            positions, noisy_ranks = None, False
        else:
            likelihood, tasted = ChoiceLikelihood(model, record.tally), record.tally.products
            prior = LikingPrior.of(record.spec, record.fitted_spec, tasted)
            titles = record.tally.titles
            served, picked = record.tally.served_and_picked(len(tasted) + len(constants))
            positions = check_positions(record, fit)
            noisy_ranks = later_ranks_are_noisy(fit, record.tally)
        attributes = attribute_models(record)
        posterior = infer(prior, likelihood, progress=progress.part(0.1, 1), attributes=attributes.values())
        aimed_at = [folded(each.name) for each in record.segment]
        facts = [each for each in record.spec.panel.facts if folded(each.name) not in aimed_at]
        return cls(
            fit=fit,
            posterior=posterior,
            products=_products(_labels(record.spec, tasted, titles, constants), posterior, tasted, served, picked),
            constants=[name for name, times in zip(constants, served[len(tasted) :], strict=True) if times],
            careless=_careless(record, posterior),
            enough_tasters=likelihood.regulars >= LEAST_REGULARS,
            positions=positions,
            noisy_ranks=noisy_ranks,
            scores=None if fit.of_ratings else Scores.of(prior, record.tally),
            splits=[] if fit.of_ratings else splits_by(facts, prior, record.tally, posterior),
            attributes=attributes,
        )


def _careless(record: Record, posterior: Posterior) -> list[CarelessTaster]:
    found = []
    for index in np.flatnonzero(posterior.carelessness > _SUSPECT):
        taster = record.tally.people[index]
        cups = [each.cups[0] for each in record.answers if each.taster == taster]
        sheets = [(cup.source.run, cup.sheet) for cup in cups if cup.source.run and cup.sheet is not None]
        found.append(CarelessTaster(taster.name, taster.source.plain_name, list(dict.fromkeys(sheets))))
    return found


def _products(
    labels: list[str], posterior: Posterior, tasted: Floats, served: Floats, picked: Floats
) -> list[TastedProduct]:
    from scipy.special import ndtri

    batches = len(tasted)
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


def _labels(spec: Spec, tasted: Floats, titles: Sequence[str], constants: Sequence[str]) -> list[str]:
    """Each batch's title, or else the study's name for its recipe, or else a number. The constants follow."""
    names = {tuple(spec.rows([recipe])[0].round(8)): name for name, recipe in spec.named}
    numbers = count(1)
    labels = [
        title or names.get(tuple(row.round(8))) or f"Other {next(numbers)}"
        for row, title in zip(tasted, titles, strict=True)
    ]
    return labels + ["None of these" if name == OPT_OUT else name for name in constants]
