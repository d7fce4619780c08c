"""The information that earlier rounds have already gathered."""

from collections import defaultdict

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.model import Model
from mixchoice.study.spec import Spec


def earlier_sets(spec: Spec, model: Model) -> list[tuple[Floats, Floats]]:
    """The sets tasted so far, by size: whitened expansions (sets, alternatives, m) and how often each was tasted."""
    expansions = model.moments.whiten(model.expand_real(spec.rows(spec.earlier.products)))
    by_size: dict[int, dict[tuple[int, ...], float]] = defaultdict(lambda: defaultdict(float))
    for choice in spec.earlier.choices:
        if choice.weight:
            by_size[len(choice.products)][tuple(sorted(choice.products))] += choice.weight
    return [(expansions[np.array(list(sets))], np.array(list(sets.values()))) for sets in by_size.values()]
