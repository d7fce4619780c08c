"""Which thing is which: all that a study names, and giving any of it a new name wherever the study uses it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple, Self, TypeVar

from mixchoice.study.brief import Limit
from mixchoice.study.design import Design
from mixchoice.study.marks import AttributeNames, BenchmarkNames, FactNames, Names, Recipes, with_marked
from mixchoice.study.properties import content_names
from mixchoice.study.spec import Description
from mixchoice.study.value import Value, folded

_Value = TypeVar("_Value", bound=Value)
_Description = TypeVar("_Description", bound=Description)

ThingKind = Literal["column", "benchmark", "fact", "attribute"]
"""Names are unique within a kind. A column is an ingredient, a process variable, a content or a measurement."""

_MARKS: dict[ThingKind, tuple[type, ...]] = {
    "column": (Names, Recipes),
    "benchmark": (BenchmarkNames,),
    "fact": (FactNames,),
    "attribute": (AttributeNames,),
}
_REMOVED = " (removed)"


class Thing(NamedTuple):
    """Something that a study names. With an `option`, it is that category of the variable or option of the fact."""

    kind: ThingKind
    name: str
    option: str = ""

    @property
    def own_name(self) -> str:
        return self.option or self.name

    def called(self, name: str) -> "Thing":
        return self._replace(option=name) if self.option else self._replace(name=name)

    def folded(self) -> "Thing":
        return Thing(self.kind, folded(self.name), folded(self.option))


def things_of(description: Description) -> list[Thing]:
    """All that the description names, in its own order."""
    measured = [each.name for each in description.measurements]
    columns = (*description.columns, *content_names(description.ingredients), *measured)
    things = [Thing("column", name) for name in columns]
    for variable in description.process_variables:
        things += [Thing("column", variable.name, category) for category in variable.categories or ()]
    things += [Thing("benchmark", each.name) for each in description.benchmarks]
    for fact in description.panel.facts:
        things += [Thing("fact", fact.name, option) for option in ("", *fact.options)]
    return things + [Thing("attribute", each.name) for each in description.panel.attributes]


class FirstName(Value):
    """What a thing was called before it was first renamed. By this, two copies of a study know it for the same."""

    kind: ThingKind
    name: str
    option: str | None = None
    first: str


@dataclass(frozen=True)
class Renaming:
    """The new name of each thing that has one. An option goes by the old name of its variable or fact."""

    new_names: Mapping[Thing, str] = field(default_factory=dict)

    @classmethod
    def of_pairs(cls, pairs: Iterable[tuple[Thing, Thing]]) -> Self:
        """From each thing as it was and as it is."""
        return cls({was: now.own_name for was, now in pairs if was.own_name != now.own_name})

    @classmethod
    def to_first_names(cls, first_names: Iterable[FirstName]) -> Self:
        return cls({Thing(each.kind, each.name, each.option or ""): each.first for each in first_names})

    def first_names_after(self, before: Iterable[FirstName]) -> tuple[FirstName, ...]:
        """A study's first names once this renaming is made. One that is given back needs no entry."""
        back, found = self.to_first_names(before), {}
        for was in (*back.new_names, *self.new_names):
            now, first = self.thing(was), back.name_of(was)
            if first != now.own_name:
                found[now] = FirstName(kind=now.kind, name=now.name, option=now.option or None, first=first)
        return tuple(found.values())

    def name_of(self, thing: Thing) -> str:
        """Something that is gone makes way for whatever has taken its name, so that the two are never confused."""
        key = thing.folded()
        if key in self._by_folded:
            return self._by_folded[key]
        name = thing.own_name
        if key.called(key.own_name.replace(_REMOVED, "")) in self._taken:
            name += _REMOVED
        while thing.called(name).folded() in self._taken:
            name += _REMOVED
        return name

    def thing(self, was: Thing) -> Thing:
        return Thing(was.kind, self.name_of(Thing(was.kind, was.name)), was.option and self.name_of(was))

    def value(self, value: _Value) -> _Value:
        """Any part of a study that holds no description, under the new names."""
        for kind in {each.kind for each in self.new_names}:
            for mark in _MARKS[kind]:
                value = with_marked(value, mark, partial(self._entry, kind))
        return value

    def description(self, old: _Description) -> _Description:
        """The description under the new names, with all its lists in their old order."""
        if not self.new_names:
            return old
        variables = tuple(
            each.model_copy(update={"categories": self._options("column", each.name, each.categories)})
            for each in old.process_variables
        )
        facts = tuple(
            each.model_copy(update={"options": self._options("fact", each.name, each.options)})
            for each in old.panel.facts
        )
        panel = old.panel.model_copy(update={"facts": facts})
        renamed = self.value(old.model_copy(update={"process_variables": variables, "panel": panel}))
        limits = tuple(self._limit("fact" if each in old.segment else "column", each) for each in old.brief)
        return renamed.model_copy(update={"brief": limits})

    def design(self, design: Design) -> Design:
        """The design under the new names, with all that was recorded of it."""
        if not self.new_names:
            return design
        return design.model_copy(
            update={
                "spec": self.description(design.spec),
                "as_made": tuple(map(self.value, design.as_made)),
                "schedules": tuple(map(self.value, design.schedules)),
            }
        )

    @cached_property
    def _by_folded(self) -> dict[Thing, str]:
        return {was.folded(): name for was, name in self.new_names.items()}

    @cached_property
    def _taken(self) -> set[Thing]:
        return {was.called(name).folded() for was, name in self.new_names.items()}

    def _limit(self, kind: ThingKind, limit: Limit) -> Limit:
        categories = self._options(kind, limit.name, limit.categories)
        return limit.model_copy(update={"name": self._entry(kind, limit.name), "categories": categories})

    def _entry(self, kind: ThingKind, held: str | dict[str, Any]) -> str | dict[str, Any]:
        """A name, or values by name."""
        if isinstance(held, str):
            return self.name_of(Thing(kind, held))
        return {self.name_of(Thing(kind, name)): self._options(kind, name, value) for name, value in held.items()}

    def _options(self, kind: ThingKind, name: str, held: Any) -> Any:
        """What is held under a name: text is one of its options, and anything else stays."""
        if isinstance(held, tuple):
            return tuple(self._options(kind, name, each) for each in held)
        return self.name_of(Thing(kind, name, held)) if held and isinstance(held, str) else held
