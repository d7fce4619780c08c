"""Prediction variance over the region, and its fraction of design space (FDS) curve."""

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.model import Model
from mixchoice.model.prior import sobol_points

FDS_POINTS = 10_000


def prediction_variance(model: Model, covariance: Floats, real: Floats, centred: bool) -> Floats:
    """The variance (...,) of the predicted utility of real products (..., columns).

    `covariance` (m, m) is in the whitened basis. A centred variance is that of the difference from the region's average
    product, and a plain one that of the difference from the pure last pseudocomponent.
    """
    expansions = model.whitened(model.space.encode(real)) + (0 if centred else model.moments.whitened_mean)
    return np.asarray(((expansions @ covariance) * expansions).sum(axis=-1))


def fds_points(model: Model) -> Floats:
    """Fixed coded products (FDS_POINTS, q + r) that are uniform on the region.

    They are Sobol points: as many random ones would leave the median variance uncertain by 2 %.
    """
    q, r = model.space.q, model.space.r
    cube = sobol_points(FDS_POINTS, q + r, 0)
    mixtures = model.space.region.place(cube[:, :q])
    return np.hstack([mixtures, model.space.settings.place(cube[:, q:])])
