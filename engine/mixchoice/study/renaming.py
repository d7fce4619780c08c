"""Telling a renamed ingredient, process variable, category or benchmark from a new one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from mixchoice.errors import InputError
from mixchoice.study.design import Design
from mixchoice.study.factors import Ingredient, ProcessVariable
from mixchoice.study.spec import Spec
from mixchoice.study.value import follow_names


@dataclass(frozen=True)
class Renaming:
    """Old name → new name, for those that changed. `categories` go by their variable's old name."""

    names: dict[str, str]
    categories: dict[str, dict[str, str]]
    benchmarks: dict[str, str]

    @classmethod
    def between(cls, old: Spec, new: Spec, names: Mapping[str, str] | None = None) -> Self:
        """What an edit renamed. Unless `names` says what became of each column, that is told by its place."""
        if names is None:
            names = _by_place(old.ingredients, new.ingredients) | _by_place(
                old.process_variables, new.process_variables
            )
        after = {each.name: each.categories or () for each in new.process_variables}
        categories = {
            each.name: _changed(follow_names(each.categories or (), after.get(names.get(each.name, each.name), ())))
            for each in old.process_variables
        }
        benchmarks = follow_names(*([each.name for each in spec.benchmarks] for spec in (old, new)))
        return cls(_changed(names), {name: own for name, own in categories.items() if own}, _changed(benchmarks))

    def of_design(self, design: Design) -> Design:
        """The design under the new names. One that has a column of such a name already stays as it is."""
        spec = design.spec
        if not (self.names or self.categories or self.benchmarks):
            return design
        benchmarks = [{"name": self.benchmarks.get(each.name, each.name)} for each in spec.benchmarks]
        confirm = spec.confirm and spec.confirm.replace(
            benchmark=self.benchmarks.get(spec.confirm.benchmark or "", spec.confirm.benchmark)
        )
        try:
            spec = spec.replace(benchmarks=benchmarks, confirm=confirm).renamed(self.names, self.categories)
        except InputError:
            return design
        return design.model_copy(update={"spec": spec})


def _by_place(
    old: Sequence[Ingredient | ProcessVariable], new: Sequence[Ingredient | ProcessVariable]
) -> dict[str, str]:
    """Names that trade places have been swapped if the bounds stayed where they were, and otherwise reordered."""
    before, after = ([each.name for each in factors] for factors in (old, new))
    nameless = [[{**each.model_dump(), "name": ""} for each in factors] for factors in (old, new)]
    if sorted(before) == sorted(after) and nameless[0] == nameless[1] and set(map(repr, old)) != set(map(repr, new)):
        return dict(zip(before, after, strict=True))
    return follow_names(before, after)


def _changed(names: Mapping[str, str]) -> dict[str, str]:
    return {old: new for old, new in names.items() if old != new}
