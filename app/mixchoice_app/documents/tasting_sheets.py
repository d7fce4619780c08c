"""The sheets that respondents tick. Every word on them comes from the kit's settings."""

from collections.abc import Sequence
from functools import partial

from mixchoice.progress import Progress
from mixchoice.study.panel import Panel
from mixchoice.study.questions.table import printed_questions
from mixchoice.study.schedule import Tray
from mixchoice.tasting.quantities import shares
from mixchoice_app.core.font import Type
from mixchoice_app.documents.flow import Flow
from mixchoice_app.documents.logo import logo_image
from mixchoice_app.documents.order import PrintOrder
from mixchoice_app.documents.pages import Booklet, Box, Drawing
from mixchoice_app.documents.sheet_questions import (
    CAPTION,
    NARROWEST_BESIDE,
    NOTICE,
    TEXT,
    Cards,
    ask_fact,
    ask_to_tick,
    question_blocks,
)

NAME = "Tasting sheets"

_HEADING, _WHO, _QUESTION = Type(18, bold=True), Type(14, bold=True), Type(13, bold=True)
_SMALLEST = Type(7.5)
_TALLEST_SET = 120.0
_SET, _CODE = Type(11.5, bold=True), Type(17, bold=True)
_LOGO_WIDTH, _LOGO_HEIGHT = 48.0, 20.0
_TICK, _GAP = 8.0, 2.5
_LOWEST_CARD, _HIGHEST_CARD, _STACKED_CARD = 11.0, 20.0, 20.0


def tasting_sheets(order: PrintOrder, progress: Progress) -> Booklet:
    """A page for each respondent, or more if their sets need it."""
    sheets = _TastingSheets(order)
    for done, respondent in enumerate(order.respondents):
        progress.report(done / len(order.respondents), NAME)
        sheets.add(respondent)
    return Booklet(NAME, order.paper, sheets.flow.pages)


def sentence_keys(panel: Panel, show_amounts: bool) -> tuple[str, str]:
    """Which of the kit's words are the instructions and the question on these sheets."""
    if panel.task == "rank":
        return "rank_instructions", "rank_question"
    return "amount_instructions" if show_amounts else "instructions", "question"


class _TastingSheets:
    def __init__(self, order: PrintOrder) -> None:
        self._order, self._words, self._options = order, order.kit.words, order.kit.sheets
        self.flow = Flow(NAME, order.paper)
        self._logo = logo_image(self._options.logo) if self._options.logo else None
        self._make_up = _MakeUp(order) if self._options.show_amounts else None
        trays = order.schedule.respondents[0].trays
        panel, words = order.design.spec.panel, self._words
        self._extras = [
            text
            for text, wanted in ((words.no_preference, self._options.no_preference), (words.opt_out, panel.opt_out))
            if wanted
        ]
        self._questions = printed_questions(order.study.panel, self._options)
        self._cards = len(trays[0].codes) + len(self._extras)
        self._instructions, self._question = (
            getattr(words, key) for key in sentence_keys(panel, self._options.show_amounts)
        )
        if self._make_up:
            self._side = min(max(self._make_up.name_width + 8, 30), self.flow.width - 19 * self._cards, 70)
        else:
            self._side = min(_SET.width(f"{self._words.set} {len(trays)}") + 5, 32)
        self._pitch = (self.flow.width - self._side) / self._cards
        self._stacked = self._pitch < NARROWEST_BESIDE
        cards = Cards(self._side, self._pitch, len(trays[0].codes))
        self._blocks = question_blocks(self.flow, cards, words, self._questions, panel.task == "rank")

    def add(self, respondent: int) -> None:
        flow, words = self.flow, self._words
        flow.new_page()
        first = len(flow.pages) - 1
        flow.on_turn = partial(self._running_head, respondent)
        self._head(respondent)
        flow.paragraph(self._instructions, TEXT, gap=3)
        self._allergens()
        if consent := self._options.consent.strip():
            ask_to_tick(flow, [consent])
        sheet = self._order.schedule.respondents[respondent]
        for fact in () if sheet.skips_facts else self._order.study.panel.facts:
            ask_fact(flow, fact)
        flow.paragraph(self._question, _QUESTION, gap=3)
        for question in self._questions:
            flow.paragraph(question.instructions(words), TEXT, gap=3)
        height = max(self._card_height(sheet.trays), self._height_for_extras())
        for place, tray in enumerate(sheet.trays, 1):
            self._tray(f"{words.set} {place}".strip(), tray, height)
        pages = flow.pages[first:]
        for count, page in enumerate(pages, 1):
            closing = words.thanks if count == len(pages) else words.continued
            page.write(
                flow.left + flow.width / 2, flow.bottom + 1.5, closing, TEXT.fitted(closing, flow.width), "centre"
            )
            flow.footer(
                page,
                " · ".join(filter(None, (self._order.schedule.mark, self._when(respondent)))),
                f"{words.page} {count}/{len(pages)}".strip(),
            )

    def _when(self, respondent: int) -> str:
        return self._order.when(self._order.schedule.respondents[respondent].day)

    def _head(self, respondent: int) -> None:
        flow, words, schedule = self.flow, self._words, self._order.schedule
        width, top = flow.width, flow.y
        if (logo := self._logo) is not None:
            scale = min(_LOGO_WIDTH / logo.width(), _LOGO_HEIGHT / logo.height())
            size = (scale * logo.width(), scale * logo.height())
            flow.page.marks.append(
                Drawing(flow.right - size[0], top, *size, lambda painter, rect, _: painter.drawImage(rect, logo))
            )
            width -= size[0] + 5
        for text, type in ((words.heading, _HEADING), (self._order.taster(respondent), _WHO)):
            type = type.fitted(text, width, 2)
            lines = type.wrap(text, width)
            flow.page.write_lines(flow.left, flow.y, lines, type)
            flow.y += (len(lines) * type.line_height + 0.5) * bool(text)
        flow.y = max(flow.y, top + _LOGO_HEIGHT * (logo is not None) - 2)
        sitting, booth = schedule.seat(respondent)
        seat = f"{words.sitting} {sitting + 1} · {words.booth} {booth + 1}" if schedule.serving.booths else ""
        seat = " · ".join(filter(None, (self._when(respondent), seat)))
        middle = flow.y + 3 + 2 * (logo is not None)
        flow.page.write(flow.left, middle, seat, TEXT.fitted(seat, flow.width - 85))
        if words.date:
            flow.page.write(flow.right - 42, middle, words.date, TEXT.fitted(words.date, 40), "right")
            flow.page.rule(flow.right - 40, middle + 2, 40)
        flow.y = middle + 5
        flow.page.rule(flow.left, flow.y, flow.width, 0.5)
        flow.y += 3

    def _running_head(self, respondent: int) -> None:
        """A loose second page must still find its owner."""
        flow = self.flow
        flow.paragraph(self._order.taster(respondent), _WHO, gap=1.5)
        flow.page.rule(flow.left, flow.y, flow.width, 0.5)
        flow.y += 3
        flow.paragraph(self._question, _QUESTION, gap=3)

    def _allergens(self) -> None:
        flow, notice = self.flow, self._options.allergens.strip()
        if notice:
            text = f"{self._words.allergens}: {notice}".removeprefix(": ")
            type = NOTICE.fitted(text, flow.width - 6, 14)
            lines = type.wrap(text, flow.width - 6)
            height = len(lines) * type.line_height + 4
            flow.need(height)
            flow.page.marks.append(Box(flow.left, flow.y, flow.width, height, pen=0.6))
            flow.page.write_lines(flow.left + 3, flow.y + 2, lines, type)
            flow.y += height + 3

    def _card_height(self, trays: Sequence[Tray]) -> float:
        """As tall as lets all the sets share one page."""
        if self._stacked:
            return _STACKED_CARD
        room = (self.flow.bottom - 2 - self.flow.y) / len(trays) - _GAP - self._below(trays[0])
        return 13.0 if self._make_up or room < _LOWEST_CARD else min(room, _HIGHEST_CARD)

    def _height_for_extras(self) -> float:
        """The least in which words such as "No preference" can be read."""
        room, besides = (self._pitch - 4, _TICK + 3) if self._stacked else (self._pitch - 9 - _TICK, 1)
        lines = max((len(_SMALLEST.wrap(text, room)) for text in self._extras), default=0)
        return lines * _SMALLEST.line_height + besides

    def _below(self, tray: Tray) -> float:
        return sum(block.height(tray) for block in self._blocks)

    def _tray(self, name: str, tray: Tray, height: float) -> None:
        flow, words = self.flow, self._words
        whole = height + _GAP + self._below(tray)
        if self._make_up:
            options = [f"{words.option} {code}".strip() for code in tray.codes]
            widths = [self._side, *[self._pitch] * len(options)]
            rows = self._make_up.rows(tray)
            flow.table(
                [name, *options],
                rows,
                ["left", "centre"],
                bold_rows=self._make_up.bold_rows,
                widths=widths,
                room_after=whole + 6,
            )
            flow.y -= 2
        # A set that is taller than half a page starts where it is, and its rows run on.
        flow.need(whole + 2 if whole < _TALLEST_SET else height + 55)
        if not self._make_up:
            self._caption(name, _SET, flow.left, self._side - 2, flow.y + height / 2, height)
        for index, text in enumerate((*tray.codes, *self._extras)):
            self._card(
                text, index < len(tray.codes), flow.left + self._side + index * self._pitch + 1, self._pitch - 2, height
            )
        flow.y += height
        for block in self._blocks:
            block.draw(tray)
        flow.y += _GAP + 4 * bool(self._make_up)

    def _card(self, text: str, is_code: bool, left: float, width: float, height: float) -> None:
        """A frame that ties a box to its code, or to words such as "No preference"."""
        page, top = self.flow.page, self.flow.y
        page.marks.append(Box(left, top, width, height, pen=0.15, radius=2))
        tick = (left + (width - _TICK) / 2, top + (height - _TICK) / 2)
        if not is_code or not self._make_up:
            type = _CODE if is_code else CAPTION
            if self._stacked:
                tick = (tick[0], top + height - _TICK - 2)
                room = height - _TICK - 3
                self._caption(text, type, left + 1, width - 2, top + 0.5 + room / 2, room, centred=True)
            else:
                taken = min(type.width(text), width - _TICK - 7)
                start = left + (width - taken - _TICK - 3) / 2
                tick = (start + taken + 3, tick[1])
                self._caption(text, type, start, taken, top + height / 2, height - 1)
        page.marks.append(Box(*tick, _TICK, _TICK, pen=0.5))

    def _caption(
        self, text: str, type: Type, left: float, width: float, middle: float, height: float, centred: bool = False
    ) -> None:
        usual, type = type, type.fitted(text, width, max(1, int(height / type.line_height)))
        if type.size < _SMALLEST.size < usual.size:
            # Smaller type has room for more lines.
            type = _SMALLEST.fitted(text, width, max(1, int(height / _SMALLEST.line_height + 1e-6)))
        lines = type.wrap(text, width)
        top = middle - len(lines) * type.line_height / 2
        self.flow.page.write_lines(left + centred * width / 2, top, lines, type, "centre" if centred else "left")


class _MakeUp:
    """Each product in words, for choices that are read and not tasted."""

    def __init__(self, order: PrintOrder) -> None:
        design = order.design
        spec = order.study.spec_for(design)
        count = len(spec.ingredients)
        variables = {each.name: (count + index, each) for index, each in enumerate(spec.process_variables)}
        total = order.kit.sheets.total
        total = total if total in variables and not variables[total][1].categories else None
        amounts, decimals = shares(design, total)
        unit = variables.pop(total)[1].unit if total else "%"
        self._names = [*spec.columns[:count], *filter(None, [total]), *variables]
        self.name_width = max(CAPTION.width(name) for name in self._names)
        self.bold_rows = [count] if total else []
        self._cells = [
            [f"{amount:.{decimals}f} {unit}".strip() for amount in ((*parts, parts.sum()) if total else parts)]
            + [variable.show(product[column], 4) for column, variable in variables.values()]
            for parts, product in zip(amounts, design.products, strict=True)
        ]

        self._cells += [[each.name, *[""] * (len(self._names) - 1)] for each in design.spec.benchmarks]

    def rows(self, tray: Tray) -> list[list[str]]:
        return [[name, *(self._cells[each][row] for each in tray.products)] for row, name in enumerate(self._names)]
