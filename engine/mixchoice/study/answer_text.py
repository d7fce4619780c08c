"""The one parser of an answer, whether it is typed in or imported."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from mixchoice.errors import InputError
from mixchoice.study.kit import Words
from mixchoice.study.observations import OPT_OUT, without_gaps
from mixchoice.study.panel import Panel
from mixchoice.study.schedule import NO_PREFERENCE, Tray
from mixchoice.text import listing

_NO_PREFERENCE = (NO_PREFERENCE, "n", "0", "0.0", "0,0", "-", "no preference", "no pref", "no difference", "tie")
_OPT_OUT = (OPT_OUT, "opt out", "optout", "opt_out", "none of these", "none of them", "i would buy none of these")
_OPT_OUT_KEY = "x"
_BEFORE_A_CODE = ("sample", "code", "cup", "product", "option", "no", "nr")
_DASHES = re.compile("[‐-―−]")
_BETWEEN_PLACES = re.compile(r"[\s,;>→|-]+")
_WHOLE = re.compile(r"'?0*(\d+)(?:[.,]0+)?")
_UNRANKED = "0-"
_BETWEEN_BOXES = re.compile(r"[\s,;]")

TIE_KEYS = "=+"
"""Either confirms that a number is meant twice in a ranking. A numeric keypad has only the second."""


@dataclass(frozen=True)
class AnswerParser:
    """Turns text into the `answer` of a tray with these `codes`, for a panel whose sheets have these `words`.

    Each method raises `InputError` with the cause and the cure, for the caller to add the place.
    """

    panel: Panel
    words: Words = field(default_factory=Words)

    def parse(self, text: str, codes: Sequence[str], boxes_first: bool = False) -> str | None:
        """A code, no preference, the opt-out, or a ranking: codes with the best first and "=" for a tie.

        Empty text gives None. Where tasters pick one, a ranking needs ">" or "=", as two codes may be two ticks.
        Where they rank, the numbers in the boxes are read too. "213" may be both those and a code, and is then the
        code, unless `boxes_first`.
        """
        if self.is_boxes(text, codes) or (boxes_first and self._fits_boxes(text, codes)):
            return self.parse_places(text, codes)
        if text in codes:
            return text
        if not (plain := _plain(text)):
            return None
        if answer := _code(plain, codes) or self._in_words(plain):
            return answer
        tiers = self._tiers(plain, codes)
        if len(tiers) > 1 and self.panel.task == "pick" and not re.search("[>→]", plain):
            raise InputError(
                f'"{_short(text)}" names several samples, and tasters were asked to pick one. Give one code, '
                'or put "=" between samples that were liked equally.'
            )
        return _ranking(tiers, codes)

    def is_boxes(self, text: str, codes: Sequence[str]) -> bool:
        """Whether the text can only be the numbers in the boxes of a ranking."""
        return self._fits_boxes(text, codes) and _code(_plain(text), codes) is None

    def parse_places(self, text: str, codes: Sequence[str]) -> str | None:
        """As `parse`, for the numbers in the boxes of a ranking sheet from left to right: "213". 0 is an empty box."""
        if not (plain := _plain(text)):
            return None
        if answer := self._in_words(plain):
            return answer
        boxes = _BETWEEN_BOXES.sub("", plain)
        if len(boxes) != len(codes) or not all(box.isdecimal() or box in _UNRANKED for box in boxes):
            raise InputError(
                f"This set has {len(codes)} boxes. Type the number in each from left to right, with 0 for an empty "
                "box, or N for no preference."
            )
        return answer_of_places([0 if box in _UNRANKED else int(box) for box in boxes], codes)

    def is_unfinished(self, text: str, codes: Sequence[str]) -> bool:
        """Whether more keys are to come on a line that is being typed from a paper sheet."""
        plain = _plain(text)
        if self._ranked:
            boxes = _BETWEEN_BOXES.sub("", _without_tie_keys(plain))
            return len(boxes) < len(codes) and (boxes[:1] in _UNRANKED or plain not in self._phrases)
        if len(_BETWEEN_BOXES.sub("", plain)) >= max(map(len, codes)):
            return False
        return any(code.casefold().startswith(plain) for code in codes) or plain not in self._phrases

    def typed(self, text: str, codes: Sequence[str]) -> str | None:
        """A whole line as typed from a paper sheet: a code, or the places of a ranking.

        A number twice in a ranking is more often a slip than a tie, so it needs one of the `TIE_KEYS`.
        """
        if not self._ranked:
            return self.parse(text, codes)
        boxes = _without_tie_keys(_plain(text))
        answer = self.parse_places(boxes, codes)
        places = re.findall("[1-9]", boxes)
        if len(set(places)) < len(places) and boxes == _plain(text):
            raise InputError(f"{boxes} has a number twice. If the sheet shows that tie, type = or + straight after it.")
        return answer

    def keys_of(self, tray: Tray) -> str:
        """What `typed` takes for the tray's answer, or nothing if it has none."""
        if tray.answer in (NO_PREFERENCE, OPT_OUT):
            return "N" if tray.answer == NO_PREFERENCE else _OPT_OUT_KEY.upper()
        if tray.answer is None:
            return ""
        if not self._ranked:
            return tray.answer.replace(" ", ">")
        return "".join(map(str, tray.ranks)) + ("=" if "=" in tray.answer else "")

    @property
    def _ranked(self) -> bool:
        return self.panel.task == "rank"

    def _fits_boxes(self, text: str, codes: Sequence[str]) -> bool:
        boxes = _BETWEEN_BOXES.sub("", _plain(text))
        return self._ranked and re.fullmatch(f"[-0-{len(codes)}]{{{len(codes)}}}", boxes) is not None

    def _in_words(self, plain: str) -> str | None:
        answer = self._phrases.get(plain.rstrip(".!"))
        if answer == OPT_OUT and not self.panel.opt_out:
            raise InputError(
                '"None of these" was not on the sheets of this design. Give a code, or N for no preference.'
            )
        if plain == "neither" and self.panel.opt_out:
            raise InputError(f'"neither" could mean two things. Give N for no preference, or {OPT_OUT}.')
        return answer

    @cached_property
    def _phrases(self) -> dict[str, str]:
        phrases = dict.fromkeys((*_NO_PREFERENCE, "neither"), NO_PREFERENCE) | dict.fromkeys(_OPT_OUT, OPT_OUT)
        if self.panel.opt_out:
            phrases[_OPT_OUT_KEY] = OPT_OUT
        own = {self.words.no_preference: NO_PREFERENCE, self.words.opt_out: OPT_OUT}
        return {_plain(words).rstrip(".!"): answer for words, answer in own.items()} | phrases

    @cached_property
    def _labels(self) -> re.Pattern[str]:
        labels = "|".join(map(re.escape, (*_BEFORE_A_CODE, _plain(self.words.option))))
        return re.compile(rf"(?<!\w)(?:{labels})[\s.:_#]*(?=\d)|[#\[\]\"']")

    def _tiers(self, plain: str, codes: Sequence[str]) -> list[list[str]]:
        bare = re.sub(r" ?= ?", "=", self._labels.sub("", plain))
        tiers = [part.split("=") for part in _BETWEEN_PLACES.split(bare) if part] or [[plain]]
        if len(tiers) == 1 == len(tiers[0]) and (parts := _run_together(tiers[0][0], codes)):
            return [[code] for code in parts]
        for word in (word for tier in tiers for word in tier):
            if _code(word, codes) is None:
                raise InputError(f'"{_short(word if word.isdecimal() else plain)}" {self._not_a_code(codes)}')
        return [[_code(word, codes) or word for word in tier] for tier in tiers]

    def _not_a_code(self, codes: Sequence[str]) -> str:
        if self.panel.task == "rank":
            return (
                f"is not a code of this set. Give the numbers in the {len(codes)} boxes from left to right, or "
                f"{listing(codes)} with the best first, or N for no preference."
            )
        opt_out = ', X for "None of these"' if self.panel.opt_out else ""
        return f"is not a code of this set. Give {listing(codes, 'or')}{opt_out}, or N for no preference."


def answer_of_places(places: Sequence[float], codes: Sequence[str]) -> str | None:
    """The answer that gives each code its place, where 0 is unranked. None if none is ranked. Raises `InputError`."""
    ranks = checked_ranks(places)
    tiers = [[code for code, rank in zip(codes, ranks, strict=True) if rank == tier] for tier in sorted({*ranks} - {0})]
    return _ranking(tiers, codes) if tiers else None


def checked_ranks(places: Sequence[float]) -> tuple[int, ...]:
    """The places as ranks 1, 2, … without gaps, and 0 for the unranked. Raises `InputError` if they are impossible.

    A tie may be written 1, 1, 2 or 1, 1, 3 or 1.5, 1.5, 3. Unranked samples come last, or fill a single gap in the
    places, so that "best and worst of three" is a whole ranking.
    """
    return _checked_ranks(tuple(places))


@lru_cache(maxsize=4096)
def _checked_ranks(places: tuple[float, ...]) -> tuple[int, ...]:
    given = sorted(filter(None, places))
    shown = listing(f"{place:g}" for place in given)
    if given and not 1 <= given[0] <= given[-1] <= len(places):
        raise InputError(f"The places {shown} are impossible among {len(places)} samples. Use 1 to {len(places)}.")
    blanks = len(places) - len(given)
    gap = [place for place in range(1, len(places) + 1) if place not in given]
    if 0 < blanks == len(gap) == gap[-1] - gap[0] + 1 and gap[0] > 1 and gap[-1] < len(places):
        return _checked_ranks(tuple(place or gap[0] for place in places))
    tiers = sorted(set(given))
    first = [given.index(tier) + 1 for tier in tiers]
    last = [place + given.count(tier) - 1 for place, tier in zip(first, tiers, strict=True)]
    middle = [(low + high) / 2 for low, high in zip(first, last, strict=True)]
    if tiers not in (list(range(1, len(tiers) + 1)), first, middle, last):
        raise InputError(
            f"The places {shown} leave a gap. Number the samples from 1 for the best. Tied ones share a place."
        )
    return without_gaps(places)


def _ranking(tiers: list[list[str]], codes: Sequence[str]) -> str:
    """One spelling for each meaning: ties are in the tray's order, and a last place that follows is written out."""
    named = [code for tier in tiers for code in tier]
    for code in named:
        if named.count(code) > 1:
            raise InputError(
                f"{code} is in the ranking twice. Give each of {listing(codes)} once, with the best first."
            )
    if len(tiers[0]) == len(codes):
        return NO_PREFERENCE
    if len(named) == len(codes) - 1 > 1:
        tiers = [*tiers, [code for code in codes if code not in named]]
    return " ".join("=".join(code for code in codes if code in tier) for tier in tiers)


def _code(word: str, codes: Sequence[str]) -> str | None:
    """A spreadsheet may have turned the code 047 into 47 or 47.0."""
    whole = _WHOLE.fullmatch(word)
    for code in codes:
        if code.casefold() == word or (whole and code.lstrip("0") == whole[1]):
            return code
    return None


def _run_together(word: str, codes: Sequence[str]) -> list[str]:
    """The codes in a ranking that a spreadsheet took for one number: "286,510" becomes 286510 or 286.51."""
    width = len(codes[0])
    digits = "".join(part.ljust(width, "0") for part in word.split("."))
    parts = [digits[start : start + width] for start in range(0, len(digits), width)]
    return parts if len(parts) > 1 and set(parts) <= set(codes) else []


def _without_tie_keys(text: str) -> str:
    return "".join(key for key in text if key not in TIE_KEYS)


def _plain(text: str) -> str:
    return " ".join(_DASHES.sub("-", unicodedata.normalize("NFKC", text[:500])).casefold().split())


def _short(text: str) -> str:
    line = " ".join(text[:200].split())
    return line if len(line) <= 50 else f"{line[:49]}…"
