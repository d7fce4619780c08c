"""The information that earlier rounds have already gathered."""

from collections import defaultdict

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.model import Model
from mixchoice.study.spec import Spec


def earlier_sets(spec: Spec, model: Model) -> list[tuple[Floats, Floats]]:
    """The picks made so far, by size: whitened expansions (sets, alternatives, m) and how often each was made.

    A ranking counts as its successive picks. A constant that the study no longer has drops from its sets.
    """
    earlier = spec.earlier
    kept = [name for name in earlier.constants if name in model.terms.constants]
    expansions = model.alternatives(spec.rows(earlier.products), kept)
    count = len(earlier.products)
    rows = {index: index for index in range(count)}
    rows |= {count + earlier.constants.index(name): count + place for place, name in enumerate(kept)}
    by_size: dict[int, dict[tuple[int, ...], float]] = defaultdict(lambda: defaultdict(float))
    for choice in earlier.choices:
        picks = [(pick.offered, sum(pick.chosen)) for pick in choice.picks()] or [(choice.products, choice.weight)]
        for offered, weight in picks:
            members = tuple(sorted(rows[index] for index in offered if index in rows))
            if weight and len(members) > 1:
                by_size[len(members)][members] += weight
    return [(expansions[np.array(list(sets))], np.array(list(sets.values()))) for sets in by_size.values()]
