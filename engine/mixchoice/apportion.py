"""Rounding parts so that they keep their total."""

import numpy as np

from mixchoice.arrays import Floats


def largest_remainder(exact: Floats, totals: Floats | float) -> Floats:
    """Whole numbers near `exact` (..., parts) that add up to `totals` (...). The largest remainders are rounded up."""
    parts = np.floor(exact + 1e-7)
    places = np.argsort(np.argsort(parts - exact, axis=-1, kind="stable"), axis=-1)
    return np.asarray(parts + (places < np.expand_dims(totals - parts.sum(axis=-1), -1)))
