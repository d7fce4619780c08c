"""The sets that earlier rounds have tasted, whose information a new design adds to."""

from collections import defaultdict

import numpy as np

from mixchoice.inference.record.record import record_before
from mixchoice.model.hands import Hands
from mixchoice.model.model import Model
from mixchoice.model.task import PICK, RANK, Task
from mixchoice.study.spec import Spec


def earlier_hands(spec: Spec, model: Model) -> list[Hands]:
    """What was tasted so far, by task and shape. A constant that the study no longer has drops from its sets.

    Where tasters are alike, or it is not known who answered, each set is a sheet by itself.
    """
    earlier = record_before(spec).tasted_before
    kept = [name for name in earlier.constants if name in model.terms.constants]
    expansions = model.alternatives(spec.rows(earlier.products), kept)
    count = len(earlier.products)
    rows = {index: index for index in range(count)}
    rows |= {count + earlier.constants.index(name): count + place for place, name in enumerate(kept)}
    by_taster: dict[tuple[str, Task, int], list[tuple[int, ...]]] = defaultdict(list)
    copies: dict[tuple[Task, int, int], dict[tuple[tuple[int, ...], ...], float]] = defaultdict(
        lambda: defaultdict(float)
    )
    for choice in earlier.choices:
        members = tuple(sorted(rows[index] for index in choice.products if index in rows))
        task = RANK if sum(map(bool, choice.ranks)) > 1 else PICK
        if len(members) < 2 or not choice.weight:
            continue
        if spec.tastes and choice.respondent:
            by_taster[choice.respondent, task, len(members)].append(members)
        else:
            copies[task, 1, len(members)][members,] += choice.weight
    for (_, task, size), sets in by_taster.items():
        copies[task, len(sets), size][tuple(sorted(sets))] += 1
    return [
        Hands(expansions[np.array(list(sheets))], np.array(list(sheets.values())), task)
        for (task, _, _), sheets in copies.items()
    ]
