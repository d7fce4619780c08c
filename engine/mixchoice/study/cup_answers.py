"""How the answers about single cups are saved: on a tray, in an imported choice, and in a table of ratings alike."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any

from pydantic import Field

from mixchoice.errors import InputError
from mixchoice.study.marks import AttributeNames
from mixchoice.study.value import Index, Name, Value

SCORES = range(1, 10)
ATTRIBUTE_POINTS = range(1, 6)
JUST_RIGHT = 3
MAX_COMMENT_LENGTH = 2000


class CupAnswers(Value):
    """Lists with an entry for each of the `products`, which is 0 or empty where nothing was said of that cup.

    A key that serves several questions has a list for each, by name. `mixchoice.study.questions` reads and writes them.
    """

    likings: tuple[Annotated[Index, Field(le=SCORES[-1])], ...] | None = None
    attributes: Annotated[
        dict[Name, tuple[Annotated[Index, Field(le=ATTRIBUTE_POINTS[-1])], ...]] | None, AttributeNames()
    ] = None
    comments: tuple[Annotated[str, Field(max_length=MAX_COMMENT_LENGTH)], ...] | None = None

    def __hash__(self) -> int:
        return hash(tuple(each for each in vars(self).values() if not isinstance(each, dict)))

    @property
    def cup_count(self) -> int:
        return len(vars(self)["products"])

    @property
    def says_more(self) -> bool:
        """Whether anything was said of any single cup."""
        return any(any(entries) for _, entries in self._lists())

    def of_cups(self, places: Sequence[int | None]) -> dict[str, Any]:
        """These keys, for the cups at some places. None stands for one more cup, of which nothing was said."""

        def chosen(entries: Any) -> Any:
            if not entries:
                return None
            if isinstance(entries, dict):
                return {name: kept for name, own in entries.items() if (kept := chosen(own))} or None
            blank = type(entries[0])()
            kept = tuple(blank if place is None else entries[place] for place in places)
            return kept if any(kept) else None

        return {key: chosen(vars(self)[key]) for key in _KEYS}

    def _lists(self) -> Iterator[tuple[str, Sequence[object]]]:
        for key in _KEYS:
            held = vars(self)[key]
            if isinstance(held, dict):
                yield from ((key, entries) for entries in held.values())
            elif held:
                yield key, held

    def _check_cups(self) -> None:
        for key, entries in self._lists():
            if len(entries) != self.cup_count:
                raise InputError(
                    f'"{key}" needs an entry for each of the {self.cup_count} cups, with 0 or "" for none. Correct it.',
                    (key,),
                )


_KEYS = tuple(CupAnswers.model_fields)
