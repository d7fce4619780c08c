"""The checks that a study's names can be told apart in its tables."""

import re
from collections.abc import Sequence

from mixchoice.errors import FieldPath, InputError
from mixchoice.study.factors import Ingredient, ProcessVariable
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.schedule import NO_PREFERENCE
from mixchoice.study.value import folded

TABLE_COLUMNS = ("set", "alternative", "respondent", "order", "position", "code", "chosen", "answer", "rating")


def check_column_names(ingredients: Sequence[Ingredient], variables: Sequence[ProcessVariable]) -> None:
    """Raises `InputError` unless each ingredient and process variable can head a column of its own."""
    listed = {
        "ingredients": [each.name for each in ingredients],
        "process_variables": [each.name for each in variables],
    }
    seen: set[str] = set()
    for key, names in listed.items():
        for index, name in enumerate(names):
            if folded(name) in TABLE_COLUMNS:
                raise InputError(
                    f'The name "{name}" is taken by a column of the study\'s tables. Choose another.',
                    (key, index, "name"),
                )
            if folded(name) in seen:
                raise InputError(
                    f'The name "{name}" is used twice. Give each ingredient and process variable its own.',
                    (key, index, "name"),
                )
            seen.add(folded(name))


def check_product_names(names: Sequence[tuple[FieldPath, str]]) -> None:
    """Raises `InputError` unless each name, given with its field, can stand for one product. It may be empty."""
    seen: set[str] = set()
    for field, name in names:
        if folded(name) in (OPT_OUT, NO_PREFERENCE) or re.fullmatch(r"p\d+", folded(name)):
            raise InputError(f'"{name}" already has a meaning in the study\'s tables. Choose another name.', field)
        if name and folded(name) in seen:
            raise InputError(f'Two products are called "{name}". Give each its own name.', field)
        seen.add(folded(name))
