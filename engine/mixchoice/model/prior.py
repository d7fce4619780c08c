"""Priors in identified form, the weak default, and draws from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import FieldPath, InputError
from mixchoice.model.moments import Moments
from mixchoice.model.terms import Terms
from mixchoice.study.prior import Prior
from mixchoice.study.tastes import Spread
from mixchoice.text import listing

Seed = int | np.random.SeedSequence

_DEGREE_DECAY = 0.5
"""In the weak default, an effect has this share of the variance of one whose degree is lower by one."""
_LONE_TERM_SD = 0.25


@dataclass(frozen=True, eq=False)
class Normal:
    """A normal distribution of the m identified coefficients. Its covariance may be singular.

    `factor` is a square root of the covariance that is known already. On a thin region it has digits that the
    covariance has lost.
    """

    mean: Floats
    covariance: Floats
    factor: Floats | None = None

    @property
    def is_point(self) -> bool:
        """Whether there is no uncertainty, so that a design for it is locally optimal."""
        return not self.covariance.any()

    @cached_property
    def root(self) -> Floats:
        """A matrix (m, m) with root rootᵀ = covariance. It scales first, so tiny sds beside large ones stay exact."""
        if self.factor is not None:
            return self.factor
        sd = np.sqrt(np.diag(self.covariance))
        divisor = np.where(sd > 0, sd, 1)
        values, vectors = np.linalg.eigh(self.covariance / np.outer(divisor, divisor))
        return sd[:, None] * (vectors * np.sqrt(values.clip(min=0))) @ vectors.T

    def as_prior(self, terms: Terms) -> Prior:
        """The distribution as a study file holds it."""
        return Prior.from_dict(
            {"terms": terms.names, "mean": self.mean.tolist(), "covariance": self.covariance.tolist()}
        )

    def draws(self, count: int, seed: Seed) -> Floats:
        """The first `count` draws (count, m) of a scrambled Sobol stream. A point prior gives its mean alone."""
        if self.is_point:
            return self.mean[None]
        return self.mean + sobol_normals(count, len(self.mean), seed) @ self.root.T

    def halton_draws(self, count: int) -> Floats:
        """The paper's draws (count, m), from the unscrambled Halton points 1 to `count`."""
        if self.is_point:
            return self.mean[None]
        from scipy.special import ndtri
        from scipy.stats import qmc

        try:
            root = np.linalg.cholesky(self.covariance)
        except np.linalg.LinAlgError:
            root = self.root
        return self.mean + ndtri(qmc.Halton(len(self.mean), scramble=False).random(count + 1)[1:]) @ root.T


def sobol_normals(count: int, dimension: int, seed: Seed) -> Floats:
    """Standard normal points (count, dimension) from a scrambled Sobol sequence."""
    from scipy.special import ndtri

    return np.asarray(ndtri(sobol_points(count, dimension, seed)))


def normal_points(count: int, dimension: int) -> Floats:
    """Fixed Sobol points (count, dimension), mirrored and rescaled to the mean and covariance of a standard normal."""
    half = np.linalg.qr(sobol_normals(count // 2, dimension, 0))[0]
    return np.asarray(np.sqrt(count / 2) * np.vstack([half, -half]))


def sobol_points(count: int, dimension: int, seed: Seed) -> Floats:
    """The first points (count, dimension) of a scrambled Sobol sequence in the unit cube."""
    from scipy.stats import qmc

    points = qmc.Sobol(dimension, rng=np.random.default_rng(seed)).random_base2((count - 1).bit_length())
    # Half a lattice cell keeps a point off 0, whose normal quantile is infinite.
    return np.asarray(points[:count] + 2.0**-31)


def weak_prior(moments: Moments) -> Normal:
    """The prior of a study that gives none: mean 0, and a liking whose variance over the region is 1 on average.

    It is stated in polynomials that are orthonormal on the region, with one variance for all of a degree. So a narrow
    range counts as much as a wide one, and the order of the ingredients plays no part. Each constant has sd 1.
    """
    size = len(moments.coordinates)
    inverse_root = moments.inverse_root[:size, :size]
    directions = inverse_root.T @ moments.coordinates
    variances, axes = np.linalg.eigh(np.linalg.inv(directions / _DEGREE_DECAY**moments.degrees @ directions.T))
    factor = np.eye(len(moments.mean))
    factor[:size, :size] = inverse_root @ (axes * np.sqrt(variances / variances.sum())) @ axes.T
    return Normal(np.zeros(len(factor)), factor @ factor.T, factor)


def independent_prior(terms: Terms, moments: Moments) -> Prior:
    """A weak prior with no correlations, in full Scheffé form, to fill the gaps in one that is given term by term.

    By itself, each term gives liking an sd of a quarter over the region.
    """
    spreads = np.linalg.norm(moments.root @ terms.identify, axis=0)
    sd = _LONE_TERM_SD / np.where(spreads > 0, spreads, _LONE_TERM_SD)
    sd[len(sd) - len(terms.constants) :] = 1
    return Prior(terms=terms.full_names, mean=(0.0,) * len(sd), sd=tuple(float(f"{each:.2g}") for each in sd))


def identified_prior(prior: Prior, terms: Terms, field: FieldPath = ("prior",)) -> Normal:
    """The prior matched to the model's terms by name. A constant that it leaves out has mean 0 and sd 1.

    Raises `InputError` about `field`.
    """
    transform, listed = _matched(prior.terms, terms, "prior", field)
    if missing := [name for name in terms.names[: terms.polynomial] if name not in listed]:
        shown = missing if len(missing) <= 8 else [*missing[:7], f"{len(missing) - 7} more"]
        raise InputError(
            f"The prior has nothing for {listing(shown)}. Give each term of the model a mean and an sd, "
            "or drop those terms from the model.",
            (*field, "terms"),
        )
    unlisted = np.diag([float(name not in listed) for name in terms.names])
    return Normal(transform @ prior.mean, _covariance(prior, transform) + unlisted)


def identified_spread(spread: Spread, terms: Terms) -> Normal:
    """A taster's departure from the mean coefficients. Raises `InputError`."""
    transform, _ = _matched(spread.terms, terms, "spread", ("tastes", "spread"))
    return Normal(np.zeros(terms.m), _covariance(spread, transform))


def _matched(texts: tuple[str, ...], terms: Terms, noun: str, field: FieldPath) -> tuple[Floats, list[str]]:
    """The matrix (m, texts) from the listed terms' coefficients to the identified ones, and those terms' names."""
    listed: list[str] = []
    for index, text in enumerate(texts):
        name = terms.find(text, (*field, "terms", index))
        if name in listed:
            raise InputError(f"The {noun} lists the term {name} twice. Remove one.", (*field, "terms", index))
        listed.append(name)
    picks = np.array([[name == each for each in listed] for name in terms.full_names], float)
    return terms.identify @ picks, listed


def _covariance(given: Prior | Spread, transform: Floats) -> Floats:
    stated = np.diag(np.square(given.sd)) if given.sd is not None else np.array(given.covariance)
    covariance = transform @ stated.reshape(len(given.terms), len(given.terms)) @ transform.T
    covariance[np.diag_indices(len(covariance))] = np.diag(covariance).clip(min=0)
    return (covariance + covariance.T) / 2
