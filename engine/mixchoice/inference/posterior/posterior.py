"""What is known about liking, as draws. docs/method-analysis.md has the model, and `inference.py` makes them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.likelihood.interface import class_directions, taste_directions
from mixchoice.inference.posterior.basis import Basis
from mixchoice.inference.posterior.populations import Classes, TastesName

_SURE_OF_GROUPS = 0.5
_SURE_OF_VARIETY = 0.9
"""The posterior probabilities that it takes to say that there are groups, and that tasters differ at all."""


class TasterDraws(NamedTuple):
    """How the tasters differ in some of the posterior's `draws`. The `classes` have a leading axis for those."""

    name: TastesName
    draws: slice
    classes: Classes

    @property
    def size(self) -> int:
        """How many draws these are."""
        return len(self.classes.spread)


def even_tasters(basis: Basis, spreads: Floats) -> tuple[TasterDraws, ...]:
    """Tasters who differ by an even spread (draws,) alone."""
    offsets = np.zeros((len(spreads), 1, taste_directions(basis.model).shape[1]))
    classes = Classes(offsets, np.ones((len(spreads), 1)), spreads)
    return (TasterDraws("varied" if spreads.any() else "alike", slice(None), classes),)


@dataclass(frozen=True, eq=False)
class Posterior:
    """Equally likely draws of the tasters' mean liking, as `coefficients` (draws, size) of the `basis`.

    Likings are in logits, against the region's average product, and one logit is `unit` on the answers' own scale.
    `tasted` (draws, alternatives) is the liking of each batch that was served, and then of each named constant.
    `surprises` (alternatives,) is by how many standard errors each did better than all the others foretell.
    `batch_sd` is the root mean square, over the draws, of the sd by which a batch departs from its recipe.
    `carelessness` (known tasters,) is each one's chance of having answered without regard to the samples.
    It is `guided` if the just-about-right answers have earned a say in it.
    """

    basis: Basis
    coefficients: Floats
    tasters: tuple[TasterDraws, ...]
    batch_sd: float = 0.0
    tasted: Floats = field(default_factory=lambda: np.empty((0, 0)))
    surprises: Floats = field(default_factory=lambda: np.empty(0))
    carelessness: Floats = field(default_factory=lambda: np.empty(0))
    unit: float = 1.0
    guided: bool = False

    @cached_property
    def mean(self) -> Floats:
        """The coefficients' mean (size,)."""
        return np.asarray(self.coefficients.mean(axis=0))

    @cached_property
    def root(self) -> Floats:
        """A square root (size, any) of the coefficients' covariance."""
        departures = (self.coefficients - self.mean) / np.sqrt(len(self.coefficients))
        values, vectors = np.linalg.eigh(departures.T @ departures)
        kept = values > 1e-14 * values[-1]
        return np.asarray(vectors[:, kept] * np.sqrt(values[kept]))

    def liking(self, real: Floats) -> Floats:
        """The expected liking (...) of real products (..., columns), on the answers' own scale."""
        return self.unit * self.basis.at_real(real) @ self.mean

    def draws(self, real: Floats) -> Floats:
        """Draws (draws, products) of the liking of real products (products, columns), in logits."""
        return self.coefficients @ self.basis.of(real).T

    def margin(self, contrasts: Floats) -> Floats:
        """Half the 95 % interval (...) of `contrasts @ mean`, for any sums of the basis's values (..., size)."""
        return 1.96 * np.linalg.norm(contrasts @ self.root, axis=-1)

    @cached_property
    def spreads(self) -> Floats:
        """For each draw (draws,), the sd by which one taster's liking of a recipe departs from the mean."""
        polynomial = class_directions(self.basis.model)[: self.basis.model.terms.polynomial]
        found = np.zeros(len(self.coefficients))
        for each in self.tasters:
            offsets, shares, spread = each.classes
            between = (shares * np.square(offsets @ polynomial[:, : offsets.shape[-1]].T).sum(axis=2)).sum(axis=1)
            found[each.draws] = np.sqrt(np.square(spread) + between)
        return found

    def taste_covariance(self) -> Floats:
        """The expected covariance (m, m) of one taster's whitened coefficients about the mean."""
        straight, directions = taste_directions(self.basis.model), class_directions(self.basis.model)
        total = np.zeros((self.basis.m, self.basis.m))
        for offsets, shares, spread in (each.classes for each in self.tasters):
            own = directions[:, : offsets.shape[-1]]
            total += own @ np.einsum("dc,dci,dcj->ij", shares, offsets, offsets) @ own.T
            total += (spread @ spread) * straight @ straight.T
        return total / len(self.coefficients)

    def probability(self, name: TastesName) -> float:
        """How probable it is that the tasters are like that."""
        return sum(each.size for each in self.tasters if each.name == name) / len(self.coefficients)

    @property
    def tastes(self) -> TastesName:
        """What can be said of the tasters. They count as alike until the answers clearly show otherwise."""
        if self.probability("groups") > _SURE_OF_GROUPS:
            return "groups"
        return "varied" if 1 - self.probability("alike") > _SURE_OF_VARIETY else "alike"

    def groups(self) -> list[tuple[Floats, "Posterior"]]:
        """If there are groups: for each, largest first, draws of its share and the posterior of its own liking."""
        if self.tastes != "groups":
            return []
        likeliest = max((each for each in self.tasters if each.name == "groups"), key=lambda each: each.size)
        offsets, shares, spread = likeliest.classes
        directions = class_directions(self.basis.model)[:, : offsets.shape[-1]]
        found = []
        for group in np.argsort(-shares.mean(axis=0)):
            coefficients = self.coefficients[likeliest.draws].copy()
            coefficients[:, : self.basis.m] += offsets[:, group] @ directions.T
            own = Posterior(self.basis, coefficients, even_tasters(self.basis, spread), self.batch_sd, unit=self.unit)
            found.append((shares[:, group], own))
        return found
