"""The units that an ingredient's amount comes in, as people write them."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from mixchoice.units import convert, known_unit

WHOLE = "whole"

_NUMBER = r"\d{1,6}(?:[.,]\d{1,6})?"
_DENSITY = re.compile(rf"(?:density|at)? ?({_NUMBER}) ?(?:g/ml|g/cm3|kg/l)\b")
_EACH = re.compile(rf"(?:.*[,=] ?)?({_NUMBER}) ?(\w+) each")
_BAKERS = re.compile(r"baker'?s'? ?(?:%|per ?cent(?:age)?s?)?|% baker'?s'?|fwb|% fwb")
_SHARE_OF = re.compile(
    r"(?:(?P<hundred>%|per ?cent|pct|(?:g|parts)? ?(?:per|/) ?100 ?(?:g|parts)?)|g ?(?:per|/) ?kg)"
    r"(?: ?(?:of|on|based on))? (?:the )?(?P<base>.+?)(?: basis)?"
)
_PER = re.compile(
    r"(?P<unit>.+?) ?(?:/|per) ?(?:l|litre|liter|(?P<tenth>100 ?ml)|(?P<batch>batch)|(?P<serving>serving))"
)
_THE_WHOLE = re.compile(r"(?:total |final )?(?:whole|total|mix|mixture|blend|recipe|formula|formulation|batch|product)")
_IDLE_WORDS = re.compile(
    r"\b(?:in|as|by|amounts?|quantity|qty|weight|weighed|wt|mass|volume|vol|actual|added|used|content|level|net|"
    r"ingredients?|us|w/w|v/v|m/m)\b|(?<!\d)[,;:]|[,;:](?!\d)|[()\[\]]"
)


class AmountUnit(NamedTuple):
    """`size` is the unit in grams, in millilitres, or as a proportion, according to its `kind`.

    A share is `of` the `WHOLE` or of an ingredient, or does not say. A volume may come with its `density` in g/ml.
    A weight or a volume may be `per` litre or serving.
    """

    kind: Literal["unstated", "parts", "weight", "volume", "share"]
    size: float = 1.0
    of: str = ""
    density: float | None = None
    per: str = ""

    @property
    def is_relative(self) -> bool:
        """Whether it is a share of another ingredient, as a baker's per cent is of the flour."""
        return self.of not in ("", WHOLE)

    @property
    def may_be_of_the_whole(self) -> bool:
        """Whether a number in this unit can be a share of the whole recipe, as it stands."""
        return self.kind in ("share", "unstated") and not self.is_relative


@lru_cache(maxsize=4096)
def amount_unit(words: str) -> AmountUnit | None:
    """The unit that folded words name, such as "kg", "tbsp", "% of flour", "ml, 1.03 g/ml" or "50 g each".

    None unless every word is understood.
    """
    if density := _DENSITY.search(words):
        volume, grams = amount_unit(words.replace(density[0], "")), float(density[1].replace(",", "."))
        return volume._replace(density=grams) if volume and volume.kind == "volume" and grams else None
    if each := _EACH.fullmatch(words):
        unit, count = _simple(each[2]), float(each[1].replace(",", "."))
        return unit._replace(size=unit.size * count) if unit and unit.kind in ("weight", "volume") and count else None
    bare = " ".join(_IDLE_WORDS.sub(" ", words).split())
    if not bare:
        return AmountUnit("unstated")
    if unit := _simple(words) or _simple(bare):
        return unit
    if _BAKERS.fullmatch(bare):
        return AmountUnit("share", 0.01, "flour")
    if bare in ("% of", "% on"):
        # All that is left of "% of weight".
        return AmountUnit("share", 0.01, WHOLE)
    if share := _SHARE_OF.fullmatch(bare):
        base = WHOLE if _THE_WHOLE.fullmatch(share["base"]) else share["base"].removeprefix("total ")
        return AmountUnit("share", 0.01 if share["hundred"] else 0.001, base)
    return None


def _simple(words: str) -> AmountUnit | None:
    if (ratio := _PER.fullmatch(words)) and (simple := _simple(ratio["unit"])):
        per = "serving" if ratio["serving"] else "" if ratio["batch"] else "litre"
        return simple._replace(size=simple.size * (10 if ratio["tenth"] else 1), per=per)
    if (unit := known_unit(words)) is None:
        return None
    if unit == "parts":
        return AmountUnit("parts")
    if size := convert(1, unit, "g"):
        return AmountUnit("weight", size)
    if size := convert(1, unit, "ml"):
        return AmountUnit("volume", size)
    if size := convert(1, unit, "fraction"):
        return AmountUnit("share", size)
    return None
