"""Choosing the one cup of each set that the attributes are asked about, so that every product gets its share."""

from collections import Counter, defaultdict, deque
from collections.abc import Sequence

from mixchoice.study.schedule import Respondent


def asked_cups(sheets: Sequence[Respondent], settled: Counter[int]) -> list[list[int]]:
    """For each sheet, the place of a cup in each tray. `settled` counts the other sheets' cups, by product.

    The counts come out as even as the sets allow. Within that, a taster is asked about different products, and a
    product is asked about in each tasting position.
    """
    counts = Counter(settled)
    at_place: Counter[tuple[int, int]] = Counter()
    trays = [tray.products for sheet in sheets for tray in sheet.trays]
    places: list[int] = []
    for sheet in sheets:
        own: Counter[int] = Counter()
        for tray in sheet.trays:
            merits = [
                (own[product], counts[product], at_place[product, place], (place + len(places)) % len(tray.products))
                for place, product in enumerate(tray.products)
            ]
            place = merits.index(min(merits))
            product = tray.products[place]
            own[product] += 1
            counts[product] += 1
            at_place[product, place] += 1
            places.append(place)
    _even_out(trays, places, counts)
    remaining = iter(places)
    return [[next(remaining) for _ in sheet.trays] for sheet in sheets]


def _even_out(trays: Sequence[tuple[int, ...]], places: list[int], counts: Counter[int]) -> None:
    """Pass questions from the product with most, along a chain of trays, to one that has at least two fewer."""
    asked_in: dict[int, set[int]] = defaultdict(set)
    for index, (products, place) in enumerate(zip(trays, places, strict=True)):
        asked_in[products[place]].add(index)
    unsettled = {product for products in trays for product in products}
    while unsettled:
        fullest = max(unsettled, key=lambda product: (counts[product], product))
        reached_by, taker = _chains(fullest, trays, asked_in, counts, unsettled)
        if taker is None:
            unsettled -= reached_by.keys()
            continue
        counts[fullest] -= 1
        counts[taker] += 1
        while (tray := reached_by[taker]) is not None:
            giver = trays[tray][places[tray]]
            places[tray] = trays[tray].index(taker)
            asked_in[giver].remove(tray)
            asked_in[taker].add(tray)
            taker = giver


def _chains(
    start: int, trays: Sequence[tuple[int, ...]], asked_in: dict[int, set[int]], counts: Counter[int], among: set[int]
) -> tuple[dict[int, int | None], int | None]:
    """The tray through which each product is reached from `start`, and the first that has two fewer, if any has."""
    reached_by: dict[int, int | None] = {start: None}
    waiting = deque([start])
    while waiting:
        for index in asked_in[waiting.popleft()]:
            for product in trays[index]:
                if product in reached_by or product not in among:
                    continue
                reached_by[product] = index
                if counts[product] <= counts[start] - 2:
                    return reached_by, product
                waiting.append(product)
    return reached_by, None
