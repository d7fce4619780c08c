"""Labels for the cups, on standard sheets."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from operator import attrgetter

from mixchoice.errors import InputError
from mixchoice.progress import Progress
from mixchoice.study.kit import Kit, LabelSheetName, Paper
from mixchoice.text import counted
from mixchoice_app.core.font import Type
from mixchoice_app.documents.order import Cup, PrintOrder
from mixchoice_app.documents.pages import PAPER_SIZES, Booklet, Box, Page, local_paper

NAME = "Cup labels"

_INCH = 25.4
_INSET = 2.0


@dataclass(frozen=True)
class LabelSheet:
    """Pairs are across and down, and lengths are in millimetres."""

    paper: Paper
    count: tuple[int, int]
    size: tuple[float, float]
    margin: tuple[float, float]
    pitch: tuple[float, float]

    @property
    def labels(self) -> int:
        return self.count[0] * self.count[1]

    def centre(self, place: int) -> tuple[float, float]:
        """The middle of the label at `place`, counted from 0 along the rows."""
        row, column = divmod(place, self.count[0])
        return (
            self.margin[0] + column * self.pitch[0] + self.size[0] / 2,
            self.margin[1] + row * self.pitch[1] + self.size[1] / 2,
        )


LABEL_SHEETS: dict[LabelSheetName, LabelSheet] = {
    "Avery 5160": LabelSheet(
        "Letter", (3, 10), (2.625 * _INCH, _INCH), (0.1875 * _INCH, 0.5 * _INCH), (2.75 * _INCH, _INCH)
    ),
    "Avery L7160": LabelSheet("A4", (3, 7), (63.5, 38.1), (7.25, 15.15), (66.0, 38.1)),
    "Avery L7651": LabelSheet("A4", (5, 13), (38.1, 21.2), (4.7, 10.9), (40.6, 21.2)),
}


@dataclass(frozen=True)
class _Label:
    above: str
    middle: str
    below: str
    framed: bool = False


def label_sheet_name(kit: Kit) -> LabelSheetName:
    """The sheet that the kit names, or else the usual one for its paper."""
    return kit.labels.sheet or ("Avery 5160" if (kit.paper or local_paper()) == "Letter" else "Avery L7651")


def cup_labels(order: PrintOrder, progress: Progress) -> Booklet:
    """A label for each serving. None names a product, as respondents see them. Raises `InputError`."""
    name, start = label_sheet_name(order.kit), order.kit.labels.start
    sheet = LABEL_SHEETS[name]
    if start > sheet.labels:
        raise InputError(
            f"A sheet of {name} has no label {start:,}. Start at one from 1 to {sheet.labels}.",
            ("kit", "labels", "start"),
        )
    arranged = _by_product if order.kit.labels.order == "product" else _in_serving_order
    labels = [(day, each) for day, own in order.days().items() for each in arranged(replace(order, respondents=own))]
    days: list[dict[str, None]] = []
    pages: list[Page] = []
    for done, (day, label) in enumerate(labels):
        place = (start - 1 + done) % sheet.labels
        if not pages or place == 0:
            progress.report(done / len(labels), NAME)
            pages.append(Page())
            days.append({})
        _draw(pages[-1], label, sheet, place)
        days[-1][order.when(day)] = None
    for count, page in enumerate(pages, 1):
        # A part-used sheet has been through the printer before, and has this line already.
        if count > 1 or start == 1:
            parts = name, "print at actual size", *days[count - 1], order.note, f"sheet {count} of {len(pages)}"
            note = " · ".join(filter(None, parts))
            page.write(PAPER_SIZES[sheet.paper][0] / 2, sheet.margin[1] - 3.5, note, Type(6.5), "centre")
    return Booklet(NAME, sheet.paper, pages)


def _cup_label(order: PrintOrder, cup: Cup) -> _Label:
    on_the_tray = len(order.schedule.respondents[cup.respondent].trays[cup.place].codes)
    where = f"{order.kit.words.set} {cup.place + 1} · {cup.position + 1}/{on_the_tray}"
    return _Label(order.taster(cup.respondent), cup.code, where.strip())


def _in_serving_order(order: PrintOrder) -> Iterator[_Label]:
    return (_cup_label(order, cup) for cup in order.cups())


def _by_product(order: PrintOrder) -> Iterator[_Label]:
    """Each batch's labels after one that names it for the staff. Sittings with few products come apart."""
    sittings_apart = order.schedule.serving.few_products and order.schedule.serving.booths
    seats = order.schedule.seats()
    together: dict[str, list[Cup]] = {}
    for cup in order.cups():
        sitting = f"sitting {seats[cup.respondent][0] + 1}" if sittings_apart else ""
        above = " · ".join(filter(None, ("Not for a cup", sitting, order.batch_number(cup.cooking))))
        together.setdefault(above, []).append(cup)
    for above, cups in together.items():
        for sample, own in groupby(sorted(cups, key=attrgetter("sample", "code")), key=attrgetter("sample")):
            labels = [_cup_label(order, cup) for cup in own]
            yield _Label(above, order.design.labels[sample], f"{counted(len(labels), 'label')} next", framed=True)
            yield from labels


def _draw(page: Page, label: _Label, sheet: LabelSheet, place: int) -> None:
    x, y = sheet.centre(place)
    width, height = (length - 2 * _INSET for length in sheet.size)
    if label.framed:
        page.marks.append(Box(x - width / 2, y - height / 2, width, height, pen=0.6, radius=1.5))
    small = Type(round(0.27 * sheet.size[1] + 0.8))
    for text, type, offset in (
        (label.above, small, -0.34 * height),
        (label.middle, Type(round(1.05 * sheet.size[1]), bold=True), 0),
        (label.below, small, 0.34 * height),
    ):
        page.write(x, y + offset, text, type.fitted(text, width - 2), "centre")
