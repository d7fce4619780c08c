"""Simulated tasters, who answer a design as the study's prior and tastes say that they would."""

from collections import defaultdict

import numpy as np

from mixchoice.analysis.data.tally import Tally
from mixchoice.arrays import Floats
from mixchoice.model.dealing import dealt_sets
from mixchoice.model.model import build_model
from mixchoice.model.task import PICK, RANK, Task, task_of
from mixchoice.model.tasters import Tasters
from mixchoice.study.design import Design
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.spec import Spec


class Tasting:
    """A design's sheets, after those of any earlier rounds. The alternatives are `products` and then the constants."""

    def __init__(self, spec: Spec, design: Design) -> None:
        self._model, earlier = build_model(spec), spec.earlier
        constants, task = self._model.terms.constants, task_of(spec)
        self.products, inverse = np.unique(
            np.vstack([design.products, spec.rows(earlier.products)]), axis=0, return_inverse=True
        )
        places, count = inverse.ravel().tolist(), len(design.products)
        named = {name: len(self.products) + index for index, name in enumerate(constants)}
        self._sheets = np.array([*places[:count], *(named[each.name] for each in design.spec.benchmarks)])[
            dealt_sets(design, spec.panel.sets_each)
        ]
        if spec.panel.opt_out:
            self._sheets = np.concatenate([self._sheets, np.full((*self._sheets.shape[:2], 1), named[OPT_OUT])], axis=2)
        self._values, self._task = self._model.alternatives(self.products, constants), task
        own = [*places[count:], *(named.get(name, -1) for name in earlier.constants)]
        people: dict[object, int] = {}
        self._earlier: dict[tuple[Task, int], list[tuple[int, list[int]]]] = defaultdict(list)
        for index, choice in enumerate(earlier.choices):
            if len(members := [own[each] for each in choice.products if own[each] >= 0]) > 1:
                for copy in range(round(choice.weight)):
                    person = people.setdefault(choice.respondent or (index, copy), len(people))
                    self._earlier[RANK if choice.ranks else PICK, len(members)].append((person, members))
        self._earlier_tasters = len(people)

    def simulate(self, tasters: int, rng: np.random.Generator) -> tuple[Floats, Tally]:
        """A true mean liking, as whitened coefficients (m,), and the answers. The new tasters come last."""
        truth, people = self._people(self._earlier_tasters + tasters, rng)
        sheets = np.resize(rng.permutation(self._sheets), (tasters, *self._sheets.shape[1:]))
        parts = [
            (task, np.array([each[0] for each in sets]), np.array([each[1] for each in sets]))
            for (task, _), sets in self._earlier.items()
        ]
        parts.append(
            (
                self._task,
                self._earlier_tasters + np.repeat(np.arange(tasters), sheets.shape[1]),
                sheets.reshape(-1, sheets.shape[2]),
            )
        )
        width, picks = max(sets.shape[1] for _, _, sets in parts), []
        for task, owners, sets in parts:
            answers = task.simulate(np.einsum("sam,sm->sa", self._values[sets], people[owners]), rng)
            padded, left = (
                np.pad(sets, ((0, 0), (0, width - sets.shape[1])), "edge"),
                np.tile(np.arange(width) < sets.shape[1], (len(sets), 1)),
            )
            for step, picked in enumerate(answers.T):
                chosen = np.eye(width)[picked]
                picks.append((padded, chosen, left, owners, np.full(len(sets), step > 0)))
                left = left & (chosen == 0)
        sets, chosen, offered, owners, later = (np.concatenate(each) for each in zip(*picks, strict=True))
        order = np.argsort(owners, kind="stable")
        return truth, Tally(
            self.products,
            sets[order],
            chosen[order],
            offered[order],
            owners[order],
            np.ones(len(people)),
            len(people),
            later[order],
        )

    def _people(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        tasters = Tasters(self._model)
        groups = tasters.from_normals(rng.standard_normal((1, len(tasters.shares) * tasters.m)))[0]
        people = groups[rng.choice(len(groups), count, p=tasters.shares)]
        if tasters.spread is not None:
            people += rng.standard_normal((count, tasters.spread.shape[1])) @ tasters.spread.T
        return tasters.shares @ groups, people
