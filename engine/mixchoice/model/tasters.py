"""A study's tasters who differ, as arrays in the whitened basis, and the information that a panel of them gives."""

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.hands import Hands
from mixchoice.model.model import GroupPrior, Model
from mixchoice.model.panel import Patterns, pattern_count
from mixchoice.model.prior import Seed, normal_points, sobol_normals

SPREAD_POINTS = 2048
"""So many points overstate the information of a large spread by about 0.2 %, and fewer by more, in proportion."""
_MOST_SHEETS = 256
_BLOCK = 2**19


class Tasters:
    """A spread or groups. A draw (groups, m) has each group's coefficients, and a spread counts as one group.

    `spread` (m, dimensions) is a square root of the tasters' covariance about the mean, or None for groups.
    """

    def __init__(self, model: Model, points: int | None = None) -> None:
        whiten, groups = model.moments.root, model.groups or (GroupPrior(1.0, model.prior),)
        self.m, self.shares = model.terms.m, np.array([each.share for each in groups])
        self.parameters = len(groups) * (self.m + 1) - 1
        self._means = np.array([whiten @ each.prior.mean for each in groups])
        self._roots = np.array([whiten @ each.prior.root for each in groups])
        self.spread: Floats | None = None
        if model.spread is not None:
            axes, sizes, _ = np.linalg.svd(whiten @ model.spread.root)
            self.spread = (axes * sizes)[:, : max(np.count_nonzero(sizes > 1e-6), 1)]
            self._points = normal_points(points or SPREAD_POINTS, self.spread.shape[1])

    @property
    def is_point(self) -> bool:
        return not self._roots.any()

    def draws(self, count: int, seed: Seed) -> Floats:
        """Draws (count, groups, m) from the priors, by a scrambled Sobol sequence."""
        return self.from_normals(sobol_normals(count, self._means.size, seed))

    def from_normals(self, normals: Floats) -> Floats:
        """The draws that standard normal values (count, groups · m) stand for."""
        return self._means + np.einsum("gij,dgj->dgi", self._roots, normals.reshape(len(normals), -1, self.m))

    def work(self, sheets: Hands, most: int) -> int:
        """About how many numbers `information` handles for each draw."""
        count, each, size, _ = sheets.expansions.shape
        patterns, picks = min(pattern_count(sheets), most), each * sheets.task.subsets(size).size
        if self.spread is None:
            sampling = 2 * most * each * size if pattern_count(sheets) > most else 0
            return min(count, _MOST_SHEETS) * (self.parameters * (2 * patterns + picks) + sampling)
        return min(count, _MOST_SHEETS) * (len(self._points) * (patterns // 2 + 4 * picks) + patterns * picks * 8)

    def information(self, sheets: Hands, draws: Floats, most: int, rng: np.random.Generator) -> Floats:
        """M (draws, parameters, parameters), from at most `most` answer patterns of each sheet.

        Of a great many different sheets, each draw takes its own sample.
        """
        count, work = len(sheets.copies), self.work(sheets, most)
        step = 1 if count > _MOST_SHEETS else max(_BLOCK // work, 1)
        total = np.zeros((len(draws), self.parameters, self.parameters))
        for start in range(0, len(draws), step):
            chosen = rng.permutation(count)[:_MOST_SHEETS]
            copies = sheets.copies * count / len(chosen)
            classes, shares = self._classes(draws[start : start + step], rng)
            for part in np.array_split(chosen, min(work // _BLOCK + 1, len(chosen))):
                patterns = Patterns(
                    Hands(sheets.expansions[part], copies[part], sheets.task), classes, shares, most, rng
                )
                scores = patterns.group_scores() if self.spread is None else patterns.mean_scores()
                total[start : start + step] += patterns.information(scores)
        return total

    def covariances(self, information: Floats) -> tuple[Floats, Floats, Floats]:
        """M⁻¹, the groups' covariances averaged by share (draws, m, m), and −log det V for each group (draws,).

        V is the coefficients' block of M⁻¹. A small ridge keeps a hopeless design's figures finite.
        """
        ridge = 1e-12 * np.einsum("dii->d", information) + 1e-100
        inverses = np.linalg.inv(information + ridge[:, None, None] * np.eye(self.parameters))
        groups = len(self.shares)
        block = inverses[:, : groups * self.m, : groups * self.m]
        pooled = np.einsum("g,dgigj->dij", self.shares, block.reshape(-1, groups, self.m, groups, self.m))
        return inverses, pooled, -np.linalg.slogdet(block).logabsdet / groups

    def _classes(self, draws: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        if self.spread is None:
            return draws, self.shares
        size = self.spread.shape[1]
        rotations = np.linalg.qr(rng.standard_normal((len(draws), size, size)))[0]
        classes = draws + self._points @ rotations @ self.spread.T
        # Single precision is twice as fast, and its error is far below that of the points.
        return classes.astype(np.float32), np.full(len(self._points), 1 / len(self._points))
