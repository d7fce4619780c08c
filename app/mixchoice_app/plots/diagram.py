"""Diagrams: ways of laying products out on the plane, each with its own axes."""

import numpy as np

from mixchoice.arrays import Floats
from mixchoice_app.plots.figure import Figure
from mixchoice_app.plots.ink import Ink


class Diagram(Figure):
    """Drawn alone it shows its axes, and the region if it has one. Other figures put their marks on top."""

    one_dimensional = False

    def place(self, real: Floats) -> Floats:
        """Where products (products, columns) lie on the plane (products, 2)."""
        raise NotImplementedError

    def depth(self, real: Floats) -> Floats:
        """How far products (products, columns) stand out from the plane (products,)."""
        return np.zeros(len(real))

    def draw_under(self, ink: Ink, real: Floats) -> None:
        """Whatever helps to see where products (products, columns) lie, beneath their marks."""

    def draw_over(self, ink: Ink) -> None:
        """The part that has to stay visible above a heat map."""


class Solid(Diagram):
    """A body in three dimensions, drawn as a projection that can be turned. It needs no OpenGL."""

    turnable = True
    aspect = 1.25

    def __init__(self, across: float, down: float) -> None:
        self._across, self._down = across, down

    def turn(self, across: float, down: float) -> None:
        self._across += across
        self._down = float(np.clip(self._down + down, -np.pi / 2, np.pi / 2))

    def position(self, real: Floats) -> Floats:
        """Where products (products, columns) lie in the body (products, 3)."""
        raise NotImplementedError

    def place(self, real: Floats) -> Floats:
        return self.turned(self.position(real))[:, :2]

    def depth(self, real: Floats) -> Floats:
        return self.turned(self.position(real))[:, 2]

    def turned(self, points: Floats) -> Floats:
        """Points (..., 3), whose last coordinate is upright, as right, up and towards the viewer."""
        cos_a, sin_a, cos_d, sin_d = (f(angle) for angle in (self._across, self._down) for f in (np.cos, np.sin))
        right, away, up = np.array([cos_a, -sin_a, 0]), np.array([sin_a, cos_a, 0]), np.array([0, 0, 1])
        return points @ np.array([right, cos_d * up + sin_d * away, sin_d * up - cos_d * away]).T


def convex_hull(points: Floats) -> Floats:
    """The corners, in order, of the least convex polygon around `points` (points, 2), by Andrew's monotone chain."""
    ordered = np.unique(points.round(9), axis=0).tolist()
    hull: list[list[float]] = []
    for side in (ordered, ordered[::-1]):
        start = len(hull)
        for x, y in side:
            while len(hull) >= start + 2:
                (x0, y0), (x1, y1) = hull[-2:]
                if (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0) > 1e-14:
                    break
                hull.pop()
            hull.append([x, y])
        hull.pop()
    return np.array(hull or ordered)
