"""Importing a table without counting any answer twice."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from difflib import SequenceMatcher
from functools import partial

from mixchoice.errors import InputError
from mixchoice.inference.record.batches import table_batches
from mixchoice.inference.record.record import Record
from mixchoice.study.observations import Choice, Choices, Imported, Ratings
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.study.value import Recipe
from mixchoice.text import listing

_SAME_PEOPLE = 0.9
"""Two panels with the same sheets agree on some answers. Only a copy agrees on this share of them."""

_Answer = tuple[str, Hashable, Hashable]
"""Who answered, what they were offered, and what they said."""


def with_import(study: Study, table: Imported, on_note: Callable[[str], None] | None = None) -> Study:
    """A copy with one more table, less any answers that the study has. Raises `InputError` if none is left."""
    record = Record.of(study)
    keys = partial(_product_keys, record.spec, study.formerly or {})
    if table.choices is not None:
        new = _choices(table.choices, keys(table.choices.products, table.units))
        if not any(each.answered for each in table.choices.choices):
            raise InputError('Nothing is chosen anywhere in this table. Fill in its "chosen" column.')
        tables = (*_as_planned(study), *_tables(record))
        held = [(name, _choices(each, keys(each.products, {}))) for name, each in tables]
    else:
        ratings = table.ratings or Ratings()
        new = _ratings(ratings, keys(ratings.products, table.units))
        held = [("the imported ratings", _ratings(record.ratings, keys(record.ratings.products, {})))]
    names: dict[str, None] = {}
    for name, answers in held:
        if twins := _twins(new, answers):
            names[name] = None
            new = {index: answer for index, answer in new.items() if index not in twins}
    if names and not new:
        raise InputError(
            f"The study has these answers already, in {listing(names)}. They were not imported, because they would "
            "count twice."
        )
    if names:
        if on_note:
            on_note(
                f"Some of these answers are in {listing(names)} already. Only the other {len(new):,} were imported."
            )
        table = _only(table, list(new))
    return study.replace(imported=(*study.imported, table))


def _as_planned(study: Study) -> list[tuple[str, Choices]]:
    """The answers as an export had them before any batch was corrected or left out."""
    if not any(each.as_made for each in study.designs):
        return []
    return _tables(Record.of(study.replace(designs=[each.replace(as_made=()) for each in study.designs], imported=())))


def _tables(record: Record) -> list[tuple[str, Choices]]:
    """Each source's name, with its answers."""
    return [
        (source.name, record.as_table(each for each in record.answers if each.source is source))
        for source in record.sources
    ]


def _twins(new: dict[int, _Answer], held: dict[int, _Answer]) -> set[int]:
    """The new answers that copy held ones: matched by taster and set, or failing that by their places in the tables."""
    said: dict[tuple[str, Hashable], Counter[Hashable]] = defaultdict(Counter)
    for who, offered, answer in held.values():
        said[who, offered][answer] += 1
    comparable = [index for index, (who, offered, _) in new.items() if who and (who, offered) in said]
    # An export of several tastings may have one taster's number with the same set more often than this source does.
    pairs = (Counter(new[index][:2] for index in comparable) & Counter(each[:2] for each in held.values())).total()
    twins = set()
    for index in comparable:
        who, offered, answer = new[index]
        if said[who, offered][answer] > 0:
            said[who, offered][answer] -= 1
            twins.add(index)
    if twins and len(twins) >= max(_SAME_PEOPLE * pairs, min(len(new), len(held), 12)):
        # A taster who has no more answers here than there has the same ones, though a batch was corrected in between.
        here, there = (Counter(who for who, _, _ in each.values()) for each in (new, held))
        whole = {who for index in twins if here[who := new[index][0]] <= there[who]}
        return twins | {index for index, (who, _, _) in new.items() if who in whole}
    # The tasters may have been renamed or left out. A copy then holds the same answers as often, or in the same order.
    ours, theirs = ([answer[1:] for answer in each.values()] for each in (new, held))
    if Counter(ours) == Counter(theirs):
        return set(new)
    blocks = SequenceMatcher(None, ours[:20_000], theirs[:20_000], autojunk=len(ours) > 3000).get_matching_blocks()
    indices = list(new)
    return {
        indices[place]
        for start, _, size in blocks
        if size >= max(min(len(ours), len(theirs), 60), 20)
        for place in range(start, start + size)
    }


def _taster(name: str | None) -> str:
    """An export of several rounds puts the round before each taster."""
    return re.sub(r"^(r\d+_)+", "", (name or "").casefold())


def _product_keys(spec: Spec, formerly: Recipe, products: Sequence[Recipe], units: Mapping[str, str]) -> list[Hashable]:
    """What tells each product from others. A table from another copy may have some that the study cannot describe."""
    keys: list[Hashable] = []
    for given, batch in zip(products, table_batches(spec, products, units, formerly), strict=True):
        values = (batch.recipe or given).values()
        keys.append(tuple(round(each, 5) if isinstance(each, float) else each for each in values))
    return keys


def _choices(table: Choices, product_keys: list[Hashable]) -> dict[int, _Answer]:
    keys = [*product_keys, *table.constants]

    def answer(choice: Choice) -> _Answer:
        offered = [keys[each] for each in choice.products]
        marks = choice.ranks or [round(each, 3) for each in choice.chosen]
        return _taster(choice.respondent), frozenset(offered), frozenset(zip(offered, marks, strict=True))

    return {index: answer(each) for index, each in enumerate(table.choices) if each.answered}


def _ratings(table: Ratings, product_keys: list[Hashable]) -> dict[int, _Answer]:
    tasters = table.respondents or [""] * len(table.ratings)
    return dict(enumerate(zip(map(_taster, tasters), product_keys, table.ratings, strict=True)))


def _only(table: Imported, kept: list[int]) -> Imported:
    if table.choices is not None:
        return table.replace(choices=table.choices.replace(choices=[table.choices.choices[index] for index in kept]))
    assert table.ratings is not None
    return table.replace(ratings=table.ratings.without(set(range(len(table.ratings.ratings))) - set(kept)))
