"""What a column of a developer's recipe sheet holds, by its heading."""

import re
from typing import Literal, NamedTuple

from mixchoice.tables.reading.amount_units import AmountUnit, amount_unit
from mixchoice.tables.reading.headings import fold
from mixchoice.units import convert

Holds = Literal["name", "today", "least", "most", "range", "unit", "price", "pack", "content", "other"]

CURRENCY = re.compile(r"[€$£¥₹]|\b(?:eur|usd|gbp|chf|sek|nok|dkk|pln|cad|aud|nzd|inr|zar|brl|kr)\b", re.IGNORECASE)

_NAME = (
    r"(?:name of )?(?:ingr[eé]dient\w*|(?:raw )?materials?|components?|items?|zutat(?:en)?|rohstoff)?"
    r" ?(?:name|description)?"
)
_PRICE = r"prices?|costs?|preis|kosten|prix|precio"
_FOR_THE_BATCH = r"batch|line|total|contribution|portion|serving|extended|recipe|formula|share"
_LEAST = r"min|minimum|least|low|lower|lowest|from"
_MOST = r"max|maximum|most|high|upper|highest|to"
_TODAY = (
    r"today'?s?|current|now|existing|standard|control|reference|recipe|formula(?:tion)?|batch|inclusion|dos(?:e|age)|"
    r"usage|amount|quantity|qty|weight|share|proportion|menge|quantité|cantidad"
)
_CONTENTS = (
    r"salt|sodium|fat|saturates|sugars?|protein|fib(?:re|er)|energy|kcal|kj|calories|carb\w*|moisture|solids|brix|"
    r"alcohol|content|salz|fett|zucker"
)
_NO_CONTENT = r"waste|yield|loss|margin|vat|tax|trial|version|v\d+|new|target|proposed|change|code|no|number|id|sku"
_CONTENT_UNIT = re.compile(
    r"[\s,(\[]*(?:\bin )?(?:%|(?:\b(?:[mµ]?g|kcal|kj) ?)?(?:/|\bper\b|\bin\b) ?100 ?(?:g|ml)|\b[mµ]?g ?/ ?kg)[\s)\]]*",
    re.IGNORECASE,
)
_PER = re.compile(r"(?:/|\bper\b|\bpro\b) ?(\d+)? ?([^\W\d]+)")
_IN_A_BATCH = re.compile(r"(k?g) ?(?:/|per|in) ?(?:1[,. ]?000 ?(?:k?g|m?l|lit(?:re|er)s)|t|tonne|l|lit(?:re|er))")
_OTHER_GRAMS = {"t": 1e6, "tonne": 1e6, "kilo": 1e3}


class Heading(NamedTuple):
    """`words` are the rest of an amount's heading, such as its unit, or else a content's name."""

    holds: Holds
    words: str = ""


def heading_of(text: str) -> Heading:
    words = fold(text).replace("_", " ").strip(" :*")
    if not words:
        return Heading("other")
    if re.fullmatch(_NAME, words):
        return Heading("name")
    if re.fullmatch(r"units?|uom", words):
        return Heading("unit")
    if _has(_PRICE, words) or CURRENCY.search(words):
        is_for_the_batch = "%" in words or _has(_FOR_THE_BATCH, words)
        return Heading("other" if is_for_the_batch else "price", words)
    if _has("pack|package|bag", words):
        return Heading("pack", _without("pack|package|bag|size", words))
    if _has(_NO_CONTENT, words):
        return Heading("other")
    if _has(_CONTENTS, words):
        return Heading("other") if _has(_FOR_THE_BATCH, words) else Heading("content", _content_name(text))
    return _amount_heading(text, words)


def unit_of(words: str) -> AmountUnit | None:
    """The unit of an amount, from what is left of its heading or stands beside its number."""
    return amount_unit(fold(words).strip(" ./-"))


def grams_priced(words: str) -> float | None:
    """The weight that a price is for, as in "€/100 g". None if the words name none."""
    if (per := _PER.search(fold(words))) is None:
        return None
    grams = _OTHER_GRAMS.get(per[2]) or convert(1, per[2], "g")
    return grams and grams * int(per[1] or 1)


def _amount_heading(text: str, words: str) -> Heading:
    rest = _without(f"{_LEAST}|{_MOST}|{_TODAY}|range|limits?|bounds?|allowed|per(?= batch)", words)
    if _has("range", words) or (_has(_LEAST, words) and _has(_MOST, words)):
        return Heading("range", rest)
    if _has(_LEAST, words):
        return Heading("least", rest)
    if _has(_MOST, words):
        return Heading("most", rest)
    if in_a_batch := _IN_A_BATCH.fullmatch(rest.strip("()[] ")):
        return Heading("today", in_a_batch[1])
    if _has(_TODAY, words) or unit_of(words):
        return Heading("today", rest)
    return Heading("content", _content_name(text)) if _CONTENT_UNIT.search(text) else Heading("other")


def _content_name(text: str) -> str:
    return " ".join(_CONTENT_UNIT.sub(" ", text).split()) or text


def _has(pattern: str, words: str) -> bool:
    return re.search(rf"\b(?:{pattern})\b", words) is not None


def _without(pattern: str, words: str) -> str:
    return " ".join(re.sub(rf"\b(?:{pattern})\b\.?", " ", words).split())
