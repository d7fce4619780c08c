"""What liking may look like before any answers: a grid of normal priors, most of them on top of a hill."""

from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.assumptions import BATCH_SDS, CONSTANT_SD, UNMODELLED_INTERACTION, UNMODELLED_SD
from mixchoice.inference.likelihood.interface import taste_directions
from mixchoice.inference.posterior.basis import Basis
from mixchoice.inference.posterior.hills import Hills, stock_of_hills
from mixchoice.inference.record.fixed_amounts import departures
from mixchoice.inference.record.tally import MAX_BATCHES
from mixchoice.model.model import Model, build_model
from mixchoice.model.prior import weak_prior
from mixchoice.study.spec import Spec


class _Form(NamedTuple):
    """A kind of liking: its prior probability, and the sd of each of its parts when the whole has an sd of about 1.

    A `jump` may be large even where all else matters little, so it does not shrink with the whole.
    """

    probability: float
    hill: float
    slope: float
    polynomial: float
    process: float
    jump: float


_FORMS = (
    _Form(0.30, hill=1, slope=0, polynomial=0.1, process=0.1, jump=0.5),
    _Form(0.14, hill=1, slope=0, polynomial=0.35, process=0.1, jump=1.2),
    _Form(0.14, hill=1, slope=0, polynomial=0.1, process=0.4, jump=1.2),
    _Form(0.10, hill=1, slope=0, polynomial=0.35, process=0.4, jump=1.6),
    _Form(0.14, hill=0, slope=1, polynomial=0.12, process=0.08, jump=1.2),
    _Form(0.07, hill=0, slope=0, polynomial=1, process=0.1, jump=1.2),
    _Form(0.03, hill=0, slope=0, polynomial=0.7, process=0.8, jump=1.6),
)
_FLAT = _Form(0.08, hill=0, slope=0, polynomial=0.05, process=0.05, jump=0.05)
_SCALES = {0.4: 0.25, 1.0: 0.6, 2.4: 0.15}
"""The sd of liking over the region, in logits, with its prior probability."""
HEIGHT_SD = 0.45
"""The sd of a hill's height, as a share of its expected height."""
_PRODUCTS_AT_ONCE = 500


class PriorGrid(NamedTuple):
    """For each prior: its log probability, its hill's expected height, and the sds of its normal parts (priors,)."""

    log_weights: Floats
    hill: Floats
    slope: Floats
    polynomial: Floats
    process: Floats
    jump: Floats
    batch: Floats


class LikingPrior:
    """The grid of priors for tasted batches `products` (batches, columns), followed by the model's named constants.

    Apart from its hill, a liking is linear in independent normal *sources*, with `sds` (priors, sources). `to_basis`
    (size, sources) turns them into coefficients. The last belong to single `batches` (alternatives, those sources).
    Answers can show no more than the *reduced* likings, which are those along the orthonormal `axes`
    (alternatives, rank). `to_reduced` (rank, sources) gives these, and `covariances` (priors, rank, rank) are theirs.
    """

    def __init__(self, model: Model, products: Floats, off: Floats | None = None, study: Spec | None = None) -> None:
        """`off` are the products' `departures` in fixed ingredients. The posterior is for the region of any `study`."""
        self.products, self.study = products, study
        self.basis = Basis(model, products)
        self.values = self.basis.of(products, model.terms.constants)
        self._standard = model.standard_coordinates(model.space.encode(products))
        noise = np.eye(len(self.values), len(products) if len(products) <= MAX_BATCHES else 0)
        own = np.zeros((len(self.values), 0)) if off is None else _own_likings(off, len(self.values))
        self.batches = np.hstack([own, noise])
        self.grid = _grid()

        m, size, constants = model.terms.m, self.basis.size, len(model.terms.constants)
        slopes = taste_directions(model)[:, : model.slopes.shape[1]]
        polynomial = (model.moments.root @ weak_prior(model.moments).root)[:, : m - constants]
        jumps = size - self.basis.jumps
        parts = [
            (self.grid.slope, np.pad(slopes, ((0, size - m), (0, 0)))),
            (self.grid.polynomial, np.pad(polynomial, ((0, size - m), (0, 0)))),
            (np.full_like(self.grid.slope, CONSTANT_SD), np.eye(size)[:, m - constants : m]),
            (self.grid.process, np.eye(size)[:, m:jumps]),
            (self.grid.jump, np.eye(size)[:, jumps:]),
            (np.ones_like(self.grid.batch), np.zeros((size, own.shape[1]))),
            (self.grid.batch, np.zeros((size, noise.shape[1]))),
        ]
        part_sds = np.column_stack([sd for sd, _ in parts])
        part_of_source = np.repeat(np.arange(len(parts)), [columns.shape[1] for _, columns in parts])
        self.sds = part_sds[:, part_of_source]
        self.to_basis = np.hstack([columns for _, columns in parts])

        to_likings = self.values @ self.to_basis
        to_likings[:, len(part_of_source) - self.batches.shape[1] :] = self.batches
        axes, sizes, _ = np.linalg.svd(to_likings, full_matrices=False)
        self.axes = axes[:, sizes > 1e-7 * sizes.max(initial=0)]
        self.to_reduced = self.axes.T @ to_likings
        kernels = [(self.to_reduced * (part_of_source == part)) @ self.to_reduced.T for part in range(len(parts))]
        self.covariances = np.tensordot(np.square(part_sds), np.array(kernels), 1)

    @classmethod
    def of(cls, spec: Spec, fitted: Spec, products: Floats) -> Self:
        """For products that were tasted in a study with this `spec`, under the model of the `fitted` one."""
        return cls(build_model(fitted), products, departures(fitted, products), spec)

    def reduced(self, hills: Hills) -> Floats:
        """The reduced likings (hills, rank) of hills of unit height."""
        found = np.zeros((len(hills), self.axes.shape[1]))
        for start in range(0, len(self._standard), _PRODUCTS_AT_ONCE):
            standard = self._standard[start : start + _PRODUCTS_AT_ONCE]
            found += hills.at(standard).T @ self.axes[start : start + len(standard)]
        return found

    @cached_property
    def reduced_stock(self) -> Floats:
        return self.reduced(stock_of_hills(self.basis.model))

    @cached_property
    def outline(self) -> tuple[Floats, Floats]:
        """The mean (rank,) and the precision (rank, rank) of the reduced likings over all the priors and hills."""
        weights, hills = np.exp(self.grid.log_weights), self.reduced_stock
        mean = (weights @ self.grid.hill) * hills.mean(axis=0)
        mean_square_height = (1 + HEIGHT_SD**2) * weights @ np.square(self.grid.hill)
        moments = np.tensordot(weights, self.covariances, 1) + mean_square_height * hills.T @ hills / len(hills)
        return mean, np.linalg.inv(moments - np.outer(mean, mean) + 1e-6 * np.eye(len(mean)))


def _own_likings(off: Floats, alternatives: int) -> Floats:
    """What unit sources add (alternatives, sources) to batches with these departures (batches, ingredients).

    Batches with the same amounts share most of it, so that a whole day with more salt still compares its recipes.
    """
    distinct, kind_of_batch = np.unique(off, axis=0, return_inverse=True)
    if len(distinct) > MAX_BATCHES:
        return np.zeros((alternatives, 0))
    sds = np.minimum(UNMODELLED_SD * np.linalg.norm(off, axis=1), CONSTANT_SD)[:, None]
    sources = [sds * np.eye(len(distinct))[kind_of_batch.ravel()]]
    if len(off) <= MAX_BATCHES:
        sources.append(UNMODELLED_INTERACTION * sds * np.eye(len(off)))
    own = np.hstack(sources)
    return np.pad(own[:, own.any(axis=0)], ((0, alternatives - len(off)), (0, 0)))


def _grid() -> PriorGrid:
    scaled = [(form, scale, probability) for form in _FORMS for scale, probability in _SCALES.items()]
    rows = [
        (
            np.log(form.probability * of_scale * of_batch),
            scale * form.hill,
            scale * form.slope,
            scale * form.polynomial,
            scale * form.process,
            max(scale, 1) * form.jump,
            batch_sd,
        )
        for form, scale, of_scale in [*scaled, (_FLAT, 1.0, 1.0)]
        for batch_sd, of_batch in BATCH_SDS.items()
    ]
    return PriorGrid(*np.array(rows).T)
