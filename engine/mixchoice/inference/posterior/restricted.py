"""A posterior that was fitted with more ingredients free than the study has, as one over the study's own region."""

from dataclasses import replace

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.likelihood.interface import class_directions, taste_directions
from mixchoice.inference.posterior.basis import Basis
from mixchoice.inference.posterior.populations import Classes
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.model.model import build_model
from mixchoice.study.spec import Spec

_REGION_POINTS = 2000


class RestrictedBasis(Basis):
    """The region's own polynomial, followed by what that misses of each function of a `wider` basis.

    `levels` (wider size,) are those functions' means over the region, and `nearest` (m, wider size) has the whitened
    coefficients that come nearest to each. A recipe outside the region keeps the liking that the wider basis gives it.
    """

    def __init__(self, spec: Spec, wider: Basis) -> None:
        model = build_model(spec)
        super().__init__(model)
        self._wider, self.size = wider, self.m + wider.size
        coded = model.space.sample(_REGION_POINTS, np.random.default_rng(0))
        values = wider.of(model.space.decode(coded))
        self.nearest = model.nearest_polynomial(coded, values)
        self.levels: Floats = (values - model.whitened(coded) @ self.nearest).mean(axis=0)
        for place, name in enumerate(model.terms.constants, model.terms.polynomial):
            if name in wider.model.terms.constants:
                own = wider.of(spec.rows([]), [name])
            else:
                # Today's recipe lies outside the study's region, but inside the wider one.
                assert spec.reference is not None
                own = wider.of(spec.rows([spec.reference.recipe]))
            self.nearest[place] = own[0] - self.levels

    def at(self, coded: Floats) -> Floats:
        return self.at_real(self.model.space.decode(coded))

    def at_real(self, real: Floats) -> Floats:
        polynomial = self.model.whitened(self.model.space.encode(real))
        rest = self._wider.at_real(real) - self.levels - polynomial @ self.nearest
        return np.concatenate([polynomial, rest], axis=-1)


def restricted(posterior: Posterior, spec: Spec) -> Posterior:
    """The same beliefs in the terms of the specification's model, with liking measured against its average product."""
    wider, region = posterior.basis, build_model(spec)
    if wider.model.space.q == region.space.q:
        return posterior
    basis = RestrictedBasis(spec, wider)
    to_region = basis.nearest[:, : wider.m]
    to_offsets = np.linalg.lstsq(class_directions(region), to_region @ class_directions(wider.model))[0]
    slopes = taste_directions(wider.model)[:, : wider.model.slopes.shape[1]]
    share_of_spread = float(np.linalg.norm((to_region @ slopes)[: region.terms.polynomial]))
    tasters = []
    for each in posterior.tasters:
        offsets, shares, spread = each.classes
        classes = Classes(offsets @ to_offsets[:, : offsets.shape[-1]].T, shares, share_of_spread * spread)
        tasters.append(each._replace(classes=classes))
    coefficients, tasted = posterior.coefficients, posterior.tasted
    if len(tasted):
        stride = -(-len(coefficients) // len(tasted))
        tasted = tasted - (coefficients[::stride] @ basis.levels)[:, None]
    return replace(
        posterior,
        basis=basis,
        coefficients=np.hstack([coefficients @ basis.nearest.T, coefficients]),
        tasters=tuple(tasters),
        tasted=tasted,
    )
