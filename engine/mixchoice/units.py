"""The common units of process variables and amounts: their spellings, and how to convert between them."""

import re
import unicodedata

_SCALE = re.compile(r"\d+(-|to)\d+")
_SPELLINGS = (
    ("%", "percent", "pct", "percentage", "wt%", "vol%", "%w/w", "%v/v", "%m/m", "g/100g"),
    ("fraction", "proportion", "share"),
    ("g/kg", "‰", "permille"),
    ("ppm", "mg/kg"),
    ("rpm", "1/min", "rev/min"),
    ("points", "pts"),
    ("parts", "part"),
    ("c", "degc", "degreesc", "celsius"),
    ("f", "degf", "degreesf", "fahrenheit"),
    ("k", "kelvin"),
    ("s", "sec", "secs", "second", "seconds"),
    ("min", "mins", "minute", "minutes"),
    ("h", "hr", "hrs", "hour", "hours"),
    ("d", "day", "days"),
    ("mg", "milligram", "milligrams"),
    ("g", "gr", "gram", "grams", "gramm", "gramme", "grammes"),
    ("kg", "kgs", "kilo", "kilos", "kilogram", "kilograms"),
    ("oz", "ounce", "ounces"),
    ("lb", "lbs", "pound", "pounds"),
    ("ml", "cc", "cm3", "millilitre", "millilitres", "milliliter", "milliliters"),
    ("l", "litre", "litres", "liter", "liters"),
    ("tsp", "tsps", "teaspoon", "teaspoons"),
    ("tbsp", "tbsps", "tbs", "tablespoon", "tablespoons"),
    ("floz", "fluidounce", "fluidounces"),
    ("cup", "cups"),
    *((unit,) for unit in ("μg", "μl", "cl", "dl", "mm", "cm", "bar", "kpa", "mpa", "psi", "coded")),
)
_UNITS = {spelling: spellings[0] for spellings in _SPELLINGS for spelling in spellings}
_OUNCE, _US_CUP = 28.349523125, 236.5882365
_SIZES: tuple[dict[str, float], ...] = (
    {"s": 1, "min": 60, "h": 3600, "d": 86400},
    {"μg": 1e-6, "mg": 0.001, "g": 1, "kg": 1000, "oz": _OUNCE, "lb": 16 * _OUNCE},
    {"μl": 0.001, "ml": 1, "cl": 10, "dl": 100, "l": 1000}
    | {"tsp": _US_CUP / 48, "tbsp": _US_CUP / 16, "floz": _US_CUP / 8, "cup": _US_CUP},
    {"ppm": 1e-6, "g/kg": 0.001, "%": 0.01, "fraction": 1},
    {"mm": 1, "cm": 10},
    {"kpa": 1, "bar": 100, "mpa": 1000, "psi": 6.894757},
    {"c": 1, "k": 1, "f": 5 / 9},
)
_FREEZING = {"k": 273.15, "f": 32}


def known_unit(text: str) -> str | None:
    """One spelling for all ways of writing a common unit, or None for any other text."""
    bare = re.sub(r"[°˚.\s()\[\]]", "", unicodedata.normalize("NFKC", re.sub("[º˚]", "", text))).casefold()
    return "points" if _SCALE.fullmatch(re.sub("[‐-―−]", "-", bare)) else _UNITS.get(bare)


def convert(value: float, unit: str, wanted: str) -> float | None:
    """The value in the wanted unit, or None if the two are not known to measure the same thing.

    A unit that is only filled in, left out or spelt differently changes nothing.
    """
    old, new = (known_unit(each) or each.casefold() for each in (unit, wanted))
    if old == new or not old or not new:
        return value
    for sizes in _SIZES:
        if old in sizes and new in sizes:
            return (value - _FREEZING.get(old, 0)) * sizes[old] / sizes[new] + _FREEZING.get(new, 0)
    return None
