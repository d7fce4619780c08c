"""The common units of process variables and amounts: their spellings, and how to convert between them."""

import re
import unicodedata

_SCALE = re.compile(r"\d+(-|to)\d+")
_SPELLINGS = (
    ("%", "percent", "pct", "proportion", "fraction", "share", "wt%", "vol%", "%w/w", "%v/v", "%m/m", "g/100g"),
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
    ("g", "gram", "grams"),
    *((unit,) for unit in ("mg", "kg", "ml", "cl", "l", "mm", "cm", "bar", "kpa", "mpa", "psi", "coded")),
)
_UNITS = {spelling: spellings[0] for spellings in _SPELLINGS for spelling in spellings}
_SIZES: tuple[dict[str, float], ...] = (
    {"s": 1, "min": 60, "h": 3600, "d": 86400},
    {"mg": 0.001, "g": 1, "kg": 1000},
    {"ml": 1, "cl": 10, "l": 1000},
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
