"""The sets that tasters get, as arrays."""

from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.task import Task


class Hands(NamedTuple):
    """Tasters' sets, as whitened `expansions` (sheets, sets each, alternatives, m). Each goes to `copies` (sheets,)."""

    expansions: Floats
    copies: Floats
    task: Task

    def apart(self) -> tuple[Floats, Floats]:
        """The sets (sets, alternatives, m) and how often each is tasted (sets,), whoever tastes them."""
        _, each, alternatives, m = self.expansions.shape
        return self.expansions.reshape(-1, alternatives, m), np.repeat(self.copies, each)

    def information(self, draws: Floats) -> Floats:
        """Their information (draws, m, m) if tasters are alike."""
        sets, counts = self.apart()
        return self.task.information(sets, draws, counts)
