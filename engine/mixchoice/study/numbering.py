"""Numbering the products, so that a number on paper means one recipe for the whole study."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count

from mixchoice.study.design import Design

_DECIMALS = 8


def numbered(designs: Sequence[Design]) -> tuple[Design, ...]:
    """The designs, with new numbers for those that nothing depends on yet. The others keep what they printed.

    A recipe that has been served keeps its number, and new ones carry on from the highest.
    """
    meanings: dict[int, set[Hashable]] = defaultdict(set)
    for design in filter(_is_settled, designs):
        for number, recipe in zip(design.product_numbers, _recipes(design), strict=True):
            meanings[number].add(recipe)
    # The rounds of an older file each counted from 1. A number that had two meanings there is not used again.
    known = {next(iter(recipes)): number for number, recipes in meanings.items() if len(recipes) == 1}
    first_free = max(meanings, default=0) + 1
    return tuple(each if _is_settled(each) else _renumbered(each, dict(known), first_free) for each in designs)


def _is_settled(design: Design) -> bool:
    return bool(design.as_made) or any(each.in_use for each in design.schedules)


def _renumbered(design: Design, known: dict[Hashable, int], first_free: int) -> Design:
    free = count(first_free)
    numbers = tuple(known.pop(recipe) if recipe in known else next(free) for recipe in _recipes(design))
    if numbers == design.product_numbers:
        return design
    return design.model_copy(update={"numbers": numbers})


def _recipes(design: Design) -> list[Hashable]:
    """Each product in a form that is equal for the same recipe in another design.

    An ingredient that a product has none of is left out, so the recipe outlasts the adding of one.
    """
    spec = design.spec
    units = {each.name: each.unit for each in spec.process_variables}
    return [
        frozenset(
            (name, value if isinstance(value, str) else round(value, _DECIMALS), units.get(name))
            for name, value in spec.recipe(row).items()
            if value or (name in units and value is not None)
        )
        for row in design.products
    ]
