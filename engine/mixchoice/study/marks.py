"""Marks that say, on a field, what it holds and what depends on it.

Edits, checks and "out of date" all find their fields by these marks, so a new key is named in no other list.
"""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar, get_args

from mixchoice.errors import FieldPath
from mixchoice.study.value import Value


@dataclass(frozen=True)
class Outdates:
    """A design is out of date once this key has changed. `words` name the key in the message that says so."""

    words: str


@dataclass(frozen=True)
class Label:
    """No design depends on this field, though it lies within a key that `Outdates`."""


@dataclass(frozen=True)
class Names:
    """The field's text, or its keys, name ingredients, process variables or properties.

    Text under a variable's name is one of its categories.
    """


@dataclass(frozen=True)
class BenchmarkNames:
    """The field's text names a benchmark."""


@dataclass(frozen=True)
class FactNames:
    """The field's text, or its keys, name facts about the tasters. Text under a fact's name is one of its options."""


@dataclass(frozen=True)
class AttributeNames:
    """The field's text, or its keys, name attributes of a cup."""


@dataclass(frozen=True)
class Recipes:
    """The field holds recipes, which may leave out some amounts and settings."""


@dataclass(frozen=True)
class Products(Recipes):
    """The field holds whole recipes. `words` name one in a message, with {} for its number."""

    words: str


_Mark = TypeVar("_Mark")
_Value = TypeVar("_Value", bound=Value)


def marks_of(kind: type[Value], mark: type[_Mark]) -> dict[str, _Mark]:
    """Those fields of `kind` itself that have such a mark, each with it."""
    fields = kind.model_fields.items()
    return {key: each for key, field in fields for each in field.metadata if isinstance(each, mark)}


def marked(
    value: Value, mark: type[_Mark], field: FieldPath = (), keys: Container[str] | None = None
) -> Iterator[tuple[FieldPath, _Mark, Any]]:
    """Each entry of the fields with such a mark, at any depth under these `keys`, with its place and its mark."""
    kind: type = mark
    for key, own in _routes(type(value), kind).items():
        if keys is not None and key not in keys:
            continue
        for place, entry in _entries(vars(value)[key], (*field, key)):
            if own is None:
                yield from marked(entry, mark, place)
            else:
                yield place, own, entry


def with_marked(value: _Value, mark: type, change: Callable[[Any], Any]) -> _Value:
    """An unchecked copy in which each entry of the fields with such a mark, at any depth, is changed."""

    def deeper(entry: Value) -> Value:
        return with_marked(entry, mark, change)

    changes = {
        key: _with_entries(vars(value)[key], deeper if own is None else change)
        for key, own in _routes(type(value), mark).items()
    }
    return value.model_copy(update=changes) if changes else value


def without_labels(held: Any) -> Any:
    """What a key holds, with every `Label` in it blanked, for comparison."""
    if isinstance(held, tuple):
        return tuple(map(without_labels, held))
    if not isinstance(held, Value):
        return held
    routes = _routes(type(held), Label)
    return {**vars(held), **{key: None if own else without_labels(vars(held)[key]) for key, own in routes.items()}}


@cache
def _routes(kind: type[Value], mark: type) -> dict[str, Any]:
    """The fields that have such a mark, each with it, and with None those that hold values with such fields."""
    own: dict[str, Any] = marks_of(kind, mark)
    return {
        key: own.get(key)
        for key, field in kind.model_fields.items()
        if key in own or any(_routes(inner, mark) for inner in _kinds(field.annotation))
    }


def _kinds(annotation: Any) -> Iterator[type[Value]]:
    if isinstance(annotation, type) and issubclass(annotation, Value):
        yield annotation
    for part in get_args(annotation):
        yield from _kinds(part)


def _entries(held: Any, field: FieldPath) -> Iterator[tuple[FieldPath, Any]]:
    if isinstance(held, tuple):
        for index, each in enumerate(held):
            yield from _entries(each, (*field, index))
    elif held is not None:
        yield field, held


def _with_entries(held: Any, change: Callable[[Any], Any]) -> Any:
    if isinstance(held, tuple):
        return tuple(_with_entries(each, change) for each in held)
    return None if held is None else change(held)
