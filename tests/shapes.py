"""Likings with peaks, cliffs and plateaus, as functions of standard coordinates. None is in the analysis's prior."""

import numpy as np
from scipy.special import expit

SHAPES = ("parabola", "slope", "bell", "tent", "cliff", "plateau")
UNSEEN_SHAPES = ("two peaks", "ridge", "saddle")
"""Nothing was tuned on these."""


def shape(name, top, rng):
    """A function of coordinates (..., d), on no particular scale. `top` (d,) is about where it is highest."""
    d = len(top)
    axes = np.linalg.qr(rng.standard_normal((d, d)))[0]
    stretch = np.exp(0.4 * rng.standard_normal(d))
    curvature = 0.05 * rng.standard_normal((d, d))

    def liking(w):
        a = (w - top) @ axes
        squares = np.square(a).sum(axis=-1)
        match name:
            case "parabola":
                return -np.square(stretch * a).sum(axis=-1)
            case "slope":
                return w @ axes[:, 0] + ((w @ curvature) * w).sum(axis=-1)
            case "bell":
                return np.exp(-squares / d)
            case "tent":
                return -(stretch * np.maximum(2 * a, -a)).sum(axis=-1)
            case "cliff":
                return -np.square(a - 0.7 * np.eye(d)[0]).mean(axis=-1) - 2.5 * expit(6 * (a[..., 0] - 0.5))
            case "plateau":
                return np.tanh(1.5 * (w[..., 0] + 0.6)) - np.square(a[..., 1:]).mean(axis=-1) / 2
            case "two peaks":
                return np.exp(-2 * squares / d) + 0.7 * np.exp(-2 * np.square(w + 1.2 * top).sum(axis=-1) / d)
            case "ridge":
                return -np.abs(a[..., 0] - 0.4 * a[..., 1] ** 2) - 0.15 * squares / d
            case "saddle":
                return a[..., 0] * a[..., 1] / 2 - squares / d
        raise ValueError(name)

    return liking
