"""The words that stand beside an answer: those that leave it the overall preference, and those that do not."""

import re

_OVERALL = "overall|global|globale|general|gesamt|gesamteindruck|gesamturteil|algemeen|geral|complessivo"
_ATTRIBUTES = (
    "appearance|look|colou?r|aroma|odou?r|smell|flavou?r|taste|aftertaste|texture|mouthfeel|consistency|body|acidity|"
    "intensity|jar|purchase|intent|(?!good|liked)[a-z]{3,}ness"
)
_LIKING = "overall|liking|like|hedonic|acceptance|acceptability"
_REPEATS = "rep|replicate|replication|repeat|session|day|week|round|visit|trial|set"
_PLAIN = re.compile(
    f"{_OVERALL}|{_REPEATS}|"
    # What is asked.
    "(dis)?lik(e|es|ed|ing)|hedonic|accept(ance|ability|able)|prefer(s|red|ence)?|rat(e|ed|ing)|scor(e|ed|es)|"
    "rank(s|ed|ing)?|order|place|impression|opinion|appreciation|pleasantness|choice|cho(ose|sen)|pick(ed)?|"
    "select(ed)?|answer|response|favou?rite|winner|tick(ed)?|mark(ed)?|votes?|counts?|wins?|number|people|tasters|"
    # Its scale.
    "points?|pts?|scale|line|vas|lam|stars?|cm|mm|out|mean|average|best|worst|most|least|top|high(er|est)?|"
    "low(er|est)?|better|worse|good|bad|poor|excellent|extremely|very|much|moderately|slightly|neither|nor|neutral|"
    "yes|no|true|false|first|last|st|nd|rd|th|otherwise|else|tie|"
    # The words of a sentence that asks it.
    "how|what|which|do|did|does|would|you|your|please|the|this|these|that|it|is|are|of|to|from|for|in|on|or|and|if|"
    "with|by|each|one|all|them|samples?|products?|cups?|codes?|letter|question|[a-z]"
)
_NOT_PICKED = re.compile(r"\bnot (at all|chosen|picked|selected|preferred)\b")
# The lab's word for its products: "this yoghurt", "put the juices in order".
_PRODUCT_NOUN = re.compile(
    rf"\b((this|these|each|following) (?!({_ATTRIBUTES})s?\b)\w+|"
    rf"(put|sort|arrange|rank|order) (the|these) (following )?(?!({_ATTRIBUTES})s?\b)\w+s)\b"
)


def words_in(text: str) -> list[str]:
    """The runs of letters in folded text."""
    return re.findall(r"[^\W\d_]+", text)


def is_plain(text: str) -> bool:
    """Whether folded words only describe a preference and its scale, such as "overall, 9-point" or "1 = best"."""
    return all(map(_PLAIN.fullmatch, words_in(_PRODUCT_NOUN.sub("", _NOT_PICKED.sub("", text)))))


def is_just_about_right(text: str) -> bool:
    """Whether folded words only describe a five-point scale from too little to too much."""
    if re.search(r"\b1 ?[=:] ?(much |far )?too (much|strong|high)|\b[06-9]\b", text):
        return False
    rest = re.sub(r"\b(too \w+|not \w* ?enough)", "", text)
    return all(re.fullmatch("jar|just|about|right|much|far|to|points?|scale|q", word) for word in words_in(rest))


def says_overall(text: str) -> bool:
    return _has(_OVERALL, text) and not names_attribute(text)


def names_liking(text: str) -> bool:
    """Whether folded words can only be the question of overall liking, such as "hedonic score"."""
    return _has(_LIKING, text) and is_plain(text)


def names_attribute(text: str) -> bool:
    """Whether folded words name one side of a product, such as its texture."""
    return _has(_ATTRIBUTES, text) and not is_plain(text)


def names_repeat(text: str) -> bool:
    return _has(_REPEATS, text)


def _has(pattern: str, text: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words_in(text))
