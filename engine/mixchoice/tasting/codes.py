"""Three-digit blinding codes."""

from collections import Counter, deque
from collections.abc import Sequence
from functools import cache
from itertools import permutations

import numpy as np

from mixchoice.arrays import Ints
from mixchoice.study.schedule import Schedule
from mixchoice.tasting.quantities import split

Codes = list[list[tuple[str, ...]]]
"""Each respondent's trays, with a code for each product in tasting order."""

_DIGITS = "0123456789"
# Emergency numbers, slang, and numbers that people know from clocks, calendars, aircraft and error pages.
_MEANINGFUL = "112 120 187 247 250 313 314 360 365 404 411 420 502 514 520 707 711 727 737 747 748 750 757 767 786 787"
_RECYCLE_AFTER = 64


def _plain(code: str) -> bool:
    first, second, third = map(int, code)
    pattern = (second - first == third - second and abs(second - first) <= 1) or code.endswith("00")
    reads_upside_down = set(code) <= set("01689")
    return not (pattern or reads_upside_down or code in _MEANINGFUL.split())


CODES = tuple(code for code in map(str, range(100, 1000)) if _plain(code))


@cache
def look_alikes(code: str) -> frozenset[str]:
    """The code itself, and those that one wrong digit or a change of order turns it into."""
    slips = (code[:place] + digit + code[place + 1 :] for place in range(3) for digit in _DIGITS)
    return frozenset((*slips, *map("".join, permutations(code))))


def further_codes(schedule: Schedule, products: Ints, rng: np.random.Generator) -> Codes:
    """Codes for more sheets of a schedule. No code comes to stand for a second product while that can be avoided."""
    meanings: dict[str, set[int]] = {}
    for tray in (tray for each in schedule.respondents for tray in each.trays):
        for code, product in zip(tray.codes, tray.products, strict=True):
            meanings.setdefault(code, set()).add(product)
    unused = [code for code in CODES if code not in meanings]
    if not schedule.serving.codes_per_product and len(unused) >= products.size + _RECYCLE_AFTER:
        return codes_by_serving(products, rng, unused)
    if any(len(each) > 1 for each in meanings.values()):
        return codes_by_serving(products, rng)
    own = {
        product: deque(rng.permutation([code for code in meanings if product in meanings[code]]).tolist())
        for product in np.unique(products).tolist()
    }

    def next_code(product: int) -> str:
        own[product].rotate()
        return own[product][0]

    return [[tuple(map(next_code, tray)) for tray in trays] for trays in products.tolist()]


def codes_by_serving(products: Ints, rng: np.random.Generator, codes_free: Sequence[str] = CODES) -> Codes:
    """A code for each serving of `products` (respondents, sets each, alternatives).

    A respondent never meets a code twice. If the study needs more codes than there are, each rests as long as it can,
    and comes back for the same product wherever there are codes enough for that.
    """
    shuffled = [codes_free[index] for index in rng.permutation(len(codes_free))]
    recycle = products.size > len(CODES)
    common, own = deque(shuffled), _own_decks(products, shuffled) if recycle else []
    spent: list[str] = []
    codes: Codes = []
    for trays in products.tolist():
        met: set[str] = set()
        codes.append([])
        for served in trays:
            tray: list[str] = []
            close: set[str] = set()
            for product in served:
                deck = own[product] if own else common
                code = next((each for each in deck if each not in met and each not in close), None)
                code = code or next(each for each in deck if each not in met)
                deck.remove(code)
                (deck if own else spent).append(code)
                tray.append(code)
                met.add(code)
                close |= look_alikes(code)
            codes[-1].append(tuple(tray))
            if recycle and len(spent) >= _RECYCLE_AFTER:
                common.extend(spent[index] for index in rng.permutation(len(spent)))
                spent.clear()
    return codes


def _own_decks(products: Ints, codes: list[str]) -> list[deque[str]]:
    """The codes shared out among the products by their servings. Empty if a respondent would then meet one twice."""
    servings = np.bincount(products.ravel())
    least = np.zeros_like(servings)
    for trays in products:
        served, counts = np.unique(trays, return_counts=True)
        least[served] = np.maximum(least[served], counts)
    if least.sum() > len(codes):
        return []
    sizes = least + split((servings - least)[None].astype(float), np.array([len(codes) - least.sum()]), 0)[0].astype(
        int
    )
    return [deque(codes[end - size : end]) for end, size in zip(np.cumsum(sizes), sizes, strict=True)]


def enough_codes(sets: Ints, each: int) -> bool:
    """Whether every product in `sets` (sets, alternatives) can have `each` codes of its own, none twice on a tray."""
    ordered = np.sort(sets, axis=1)
    return len(np.unique(sets)) * each <= len(CODES) and not (ordered[:, each:] == ordered[:, :-each]).any()


def codes_by_product(products: Ints, each: int, rng: np.random.Generator) -> Codes:
    """Codes for the servings of `products` (respondents, sets each, alternatives), from `each` for every product.

    A product's codes take turns, so they are poured equally often and a respondent meets one again as late as can be.
    """
    beside: dict[int, set[int]] = {}
    for tray in np.unique(products.reshape(-1, products.shape[2]), axis=0).tolist():
        for product in tray:
            beside.setdefault(product, set()).update(tray)
    deck = [CODES[index] for index in rng.permutation(len(CODES))]
    own: dict[int, list[str]] = {}
    for product, others in beside.items():
        close = {alike for other in others for code in own.get(other, ()) for alike in look_alikes(code)}
        own[product] = sorted(deck, key=close.__contains__)[:each]
        deck = [code for code in deck if code not in own[product]]
    turns: Counter[int] = Counter()

    def next_code(product: int) -> str:
        turns[product] += 1
        return own[product][turns[product] % each]

    return [[tuple(map(next_code, tray)) for tray in trays] for trays in products.tolist()]
