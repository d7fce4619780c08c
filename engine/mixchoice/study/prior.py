"""What is believed about the coefficients before tasting."""

import hashlib
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from mixchoice.errors import InputError
from mixchoice.study.marks import Recipes
from mixchoice.study.value import Number, Recipe, Value

Differences = Literal["unknown", "slight", "clear", "striking"]
Sureness = Literal["guess", "fairly_sure", "very_sure"]


class Prior(Value):
    """A normal distribution of the coefficients of named terms, in identified or in full Scheffé form."""

    terms: tuple[str, ...]
    mean: tuple[Number, ...]
    sd: tuple[Number, ...] | None = None
    covariance: tuple[tuple[Number, ...], ...] | None = None

    @property
    def digest(self) -> str:
        """A short text that changes whenever the prior does."""
        return hashlib.sha256(repr((self.terms, self.mean, self.sd, self.covariance)).encode()).hexdigest()[:12]

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_normal("The prior", self.terms, self.mean, self.sd, self.covariance)
        return self


class Belief(Value):
    """The plain answers that a prior was made from: "I know little", or with a `hunch`, a guess at the best product.

    The hunch may leave out any ingredient or setting. These answers let the prior be made again when the region or
    the model changes. `made` is the digest of the prior that they last gave, so that a prior which was since edited
    or replaced is never overwritten.
    """

    differences: Differences = "unknown"
    hunch: Annotated[Recipe | None, Recipes()] = None
    sureness: Sureness = "fairly_sure"
    made: str | None = None

    @property
    def says_nothing(self) -> bool:
        """Whether it leaves the weak default prior in force."""
        return self.hunch is None and self.differences == "unknown"

    def explains(self, prior: Prior | None) -> bool:
        """Whether the prior came from these answers, or is yet to be made from them."""
        return prior is None or prior.digest == self.made


def check_normal(
    subject: str,
    terms: tuple[str, ...],
    mean: tuple[float, ...] | None,
    sds: tuple[float, ...] | None,
    covariance: tuple[tuple[float, ...], ...] | None,
) -> None:
    """Raise `InputError`, about `subject`, unless these describe a normal distribution of the terms' coefficients."""
    if (sds is None) == (covariance is None):
        raise InputError(
            f'{subject} needs either standard deviations ("sd") or a "covariance". Give exactly one.', ("sd",)
        )
    for key, values in (("mean", mean), ("sd", sds), ("covariance", covariance)):
        if values is not None and len(values) != len(terms):
            raise InputError(
                f'{subject} has {len(terms)} terms, but its "{key}" has {len(values)} entries. Give one for each term.',
                (key,),
            )
    for index, sd in enumerate(sds or ()):
        if sd < 0:
            raise InputError(f"{subject}'s sd of {terms[index]} is negative. Give 0 or more.", ("sd", index))
    if covariance:
        _check_covariance(subject, terms, covariance)


def _check_covariance(subject: str, terms: tuple[str, ...], rows: tuple[tuple[float, ...], ...]) -> None:
    for index, (term, row) in enumerate(zip(terms, rows, strict=True)):
        if len(row) != len(terms):
            raise InputError(
                f"{subject}'s covariance is not square: the row of {term} has {len(row)} entries. "
                f"Give it {len(terms)}.",
                ("covariance", index),
            )
        if row[index] < 0:
            raise InputError(
                f"{subject}'s covariance gives {term} a negative variance. Put 0 or more on the diagonal.",
                ("covariance", index),
            )
    covariance = np.array(rows)
    sd = np.sqrt(np.diag(covariance)).clip(min=1e-12)
    correlation = covariance / np.outer(sd, sd)
    asymmetry = np.abs(correlation - correlation.T)
    if asymmetry.max() > 1e-6:
        first, second = (int(index) for index in np.unravel_index(asymmetry.argmax(), asymmetry.shape))
        raise InputError(
            f"{subject}'s covariance is not symmetric: its two entries for {terms[first]} and {terms[second]} "
            "differ. Make them equal.",
            ("covariance", first),
        )
    if np.linalg.eigvalsh(correlation)[0] < -1e-6:
        raise InputError(
            f"{subject}'s covariance is not positive semi-definite, so no distribution has it. Check its entries, "
            "give them with more digits, or give standard deviations instead.",
            ("covariance",),
        )
