"""Headings that name a product, alone or together with a question: "Amber", "Texture (Amber)", "Amber_Overall"."""

from collections.abc import Collection

from mixchoice.tables.reading.headings import fold, split_unit, without_name
from mixchoice.tables.reading.layout import HEADER_COLUMNS, TableLayout
from mixchoice.tables.reading.rows import RowSorter

_MOST_NAMES = 2000


def products_in_headings(layout: TableLayout, names: Collection[str]) -> dict[int, tuple[str, str]]:
    """For each spare column that names one of the folded `names`: that name, and the other words of its heading.

    The heading may go on in the row above or below, and be merged over several columns.
    """
    sheet, below = layout.sheet, RowSorter(layout).subheading
    # Among other words, a short number is more likely a question's or a taster's than a product's.
    inner = [name for name in names if not (name.isdecimal() and len(name) < 3) and " on sheet " not in name]
    inner = sorted(inner, key=len, reverse=True)[:_MOST_NAMES]
    width = layout.width if below is None else max(layout.width, len(sheet.rows[below]))
    found, over, merged = {}, {}, ""
    for place in range(min(width, HEADER_COLUMNS)):
        under = "" if below is None else fold(sheet.cell(below, place))
        merged = fold(layout.heading(place)) or (merged if under else "")
        over[place] = fold(layout.heading_above(place, spanning=True))
        if place in layout.places.values() or not merged:
            continue
        for text, others in ((merged, under), (under, merged), (over[place], f"{merged} {under}")):
            if parts := _split(text, names, inner):
                found[place] = parts[0], f"{parts[1]} {others}".strip()
                break
    if len(set(found.values())) < len(found):
        # The same headings stand twice, so the row above tells them apart.
        found = {place: (name, f"{words} {over[place]}".strip()) for place, (name, words) in found.items()}
    return found


def _split(text: str, names: Collection[str], inner: list[str]) -> tuple[str, str] | None:
    if text in names:
        return text, ""
    before, bracketed = split_unit(text)
    if bracketed in names:
        return bracketed, before
    if before in names:
        return before, bracketed
    found = [(name, rest) for name in inner if name and (rest := without_name(text, name)) is not None]
    # The longest name wins, and among single letters the last: "How do you like a cup of B?"
    return max(found, key=lambda each: (len(each[0]), text.rfind(each[0])), default=None)
