"""The text in the As made dialog's cells, and the records that it stands for. It needs no widget."""

from dataclasses import dataclass

from mixchoice.errors import InputError
from mixchoice.study.design import AsMade, Design
from mixchoice.study.spec import Spec
from mixchoice.tasting.as_made import (
    checked_setting,
    mixture_doubt,
    present_variables,
    proportions,
    settings_doubt,
    total_doubt,
)
from mixchoice.text import listing, percent
from mixchoice.units import known_unit
from mixchoice_app.widgets.number_field import local_number, typed_number

_DECIMALS = 4


@dataclass(frozen=True)
class Reading:
    """A row's recipe, in the design's units, and any reason to ask before it is accepted."""

    recipe: tuple[float, ...]
    doubt: str


class RecipeCells:
    """Writes and reads a recipe's cells. Ingredients are in per cent, or with a `batch`, in grams of that many."""

    def __init__(self, design: Design, now: Spec) -> None:
        self.batch: float | None = None
        self._design = design
        self._spec = design.spec
        self._count = len(design.spec.ingredients)
        self._variables = present_variables(design.spec, now)

    @property
    def unit(self) -> str:
        return "%" if self.batch is None else "g"

    @property
    def headings(self) -> list[str]:
        ingredients = [f"{each.name} ({self.unit})" for each in self._spec.ingredients]
        return [*ingredients, *(each.heading for each in self._variables)]

    def recipe_of(self, record: AsMade) -> tuple[float, ...] | None:
        """The recipe on record, or else the planned one. A benchmark has none."""
        if record.product >= len(self._design.products):
            return None
        return record.recipe or self._design.products[record.product]

    def texts(self, recipe: tuple[float, ...]) -> list[str]:
        """The cells to type over."""
        whole = self.batch or 100
        texts = [local_number(whole * share, _DECIMALS) for share in recipe[: self._count]]
        for variable, setting in zip(self._variables, self._settings_shown(recipe), strict=True):
            texts.append(variable.show(setting) if variable.categories else local_number(setting, _DECIMALS))
        return texts

    def words(self, recipe: tuple[float, ...]) -> list[str]:
        """The recipe to be read: always in per cent, and with its units."""
        settings = zip(self._variables, self._settings_shown(recipe), strict=True)
        shares = [_share_words(share) for share in recipe[: self._count]]
        return [*shares, *(variable.show(setting, _DECIMALS) for variable, setting in settings)]

    def read(self, product: int, before: tuple[float, ...], typed: list[str]) -> Reading:
        """What became of the cells that showed `before`. One left as it was loses no digits. Raises `InputError`."""
        shown = self.texts(before)
        values = list(before)
        for column, text in enumerate(typed):
            if text.strip() == shown[column]:
                continue
            if column < self._count:
                values[column] = self._amount(column, text) / (self.batch or 100)
            else:
                values[column] = self._setting(column - self._count, text, before[column])
        amounts, settings = values[: self._count], values[self._count :]
        recipe = (*proportions(amounts), *settings)
        doubts = [
            total_doubt(amounts) if self.batch is None else "",
            mixture_doubt(self._spec, self._design.products[product], recipe),
            settings_doubt(self._variables, self._settings_shown(recipe)),
        ]
        return Reading(recipe, listing(filter(None, doubts)))

    def _settings_shown(self, recipe: tuple[float, ...]) -> list[float]:
        each = zip(self._spec.process_variables, self._variables, recipe[self._count :], strict=True)
        return [own.converted(setting, shown.unit) for own, shown, setting in each]

    def _amount(self, column: int, text: str) -> float:
        """An empty cell is an ingredient that was forgotten."""
        name = self._spec.ingredients[column].name
        typed_unit = known_unit(text.lstrip("0123456789., "))
        if typed_unit in ("%", "g") and typed_unit != self.unit:
            wanted = "per cent" if typed_unit == "%" else "grams"
            raise InputError(
                f"{name} is in {wanted}, and the others are not. Choose {wanted} above, and type it again."
            )
        return typed_number(text, name, self.unit) or 0.0

    def _setting(self, place: int, text: str, before: float) -> float:
        shown = self._variables[place]
        if shown.categories:
            return shown.to_setting(text.strip())
        value = typed_number(text, shown.name, shown.unit)
        if value is None:
            raise InputError(f"{shown.name} is empty. Type what it was set to.")
        return checked_setting(self._spec.process_variables[place], value, shown.unit, before)


def _share_words(share: float) -> str:
    """To two decimals, or to four for a trace, such as of a sweetener."""
    return percent(share, 2 if share >= 0.001 else 4)
