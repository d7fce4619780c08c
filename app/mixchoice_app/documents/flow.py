"""Headings, paragraphs, tables and figures that run down the page and on to the next.

flow = Flow("Analysis", local_paper(), subject=study.title)
flow.title()
flow.heading("The best recipe")
flow.table(["Ingredient", "Share"], [["Mango", "40 %"]], align=["left", "right"])
content = pdf_bytes(flow.finish())
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from mixchoice.study.kit import Paper
from mixchoice_app.core.font import Type
from mixchoice_app.documents.pages import PAPER_SIZES, Align, Booklet, Box, Drawing, Page
from mixchoice_app.documents.table_layout import PADDING, Row, TablePart, lay_out_table

if TYPE_CHECKING:
    from mixchoice_app.plots.figure import Figure

MARGIN = 15.0
BODY, STRONG, SMALL = Type(9.5), Type(9.5, bold=True), Type(7.5)
TITLE, SUBJECT, HEADING = Type(18, bold=True), Type(11), Type(12, bold=True)
DAY_HEADING = Type(15, bold=True)
_GAP = 2.5


def fact_widths(facts: Sequence[tuple[str, str]], width: float) -> list[float]:
    """The widths of the column of names and of the column of values."""
    side = min(max([42, *(STRONG.width(name) + 6 for name, _ in facts)]), width / 2)
    return [side, width - side]


class Flow:
    """Lays out one booklet. `y` is the height reached on `page`, for marks of one's own after `need`.

    `subject`, such as the study's title, goes under the title and in each footer. `on_turn` is called at the top of
    each page that the content runs on to. `when` names the day in the footer of each page from the present one on.
    """

    def __init__(self, name: str, paper: Paper, subject: str = "") -> None:
        self._name, self._paper, self._subject = name, paper, " ".join(subject.split())
        paper_width, paper_height = PAPER_SIZES[paper]
        self.left, self.right = MARGIN, paper_width - MARGIN
        self.width = self.right - self.left
        self.bottom = paper_height - MARGIN - 4
        self.on_turn: Callable[[], None] | None = None
        self.pages = [Page()]
        self.when = ""
        self._when_by_page: list[str] = []
        self.y = self._top = MARGIN
        self._headings: list[tuple[str, Type]] = []

    @property
    def page(self) -> Page:
        return self.pages[-1]

    def new_page(self) -> None:
        """Start afresh at the top of a page, unless this one is still empty."""
        if self.page.marks:
            self._when_by_page.append(self.when)
            self.pages.append(Page())
        self.y = self._top = MARGIN

    def need(self, height: float) -> None:
        """Make room for `height` in one piece, along with any headings that wait for it."""
        headings = [(type.wrap(text, self.width), type) for text, type in self._headings]
        self._headings.clear()
        height += sum(len(lines) * type.line_height + 1.5 * _GAP for lines, type in headings)
        if self.y + height > self.bottom + 1e-6 and self.y > self._top:
            self.new_page()
            if self.on_turn:
                self.on_turn()
                self._top = self.y
        for index, (lines, type) in enumerate(headings):
            self.y += _GAP * (self.y > self._top and not index)
            self.page.write_lines(self.left, self.y, lines, type)
            self.y += len(lines) * type.line_height + _GAP / 2

    def title(self) -> None:
        """The booklet's name and subject."""
        self.paragraph(self._name, TITLE, gap=0.5)
        self.paragraph(self._subject, SUBJECT)
        self.page.rule(self.left, self.y, self.width, 0.5)
        self.y += 1.5 * _GAP

    def heading(self, text: str, type: Type = HEADING) -> None:
        """A heading, which stays on one page with the start of whatever follows."""
        self._headings.append((text, type))

    def paragraph(self, text: str, type: Type = BODY, gap: float = _GAP) -> None:
        if not text.strip():
            return
        lines = type.wrap(text, self.width)
        self.need(min(len(lines), 3) * type.line_height)
        for line in lines:
            self.need(type.line_height)
            self.page.write_lines(self.left, self.y, [line], type)
            self.y += type.line_height
        self.y += gap

    def statement(self, lead: str, text: str, type: Type = BODY) -> None:
        """A paragraph that opens with a few words in bold."""
        strong, text = replace(type, bold=True), " ".join(text.split())
        *above, last = strong.wrap(lead, self.width)
        indent = strong.width(f"{last} ") if lead else 0
        beside = type.wrap(text, self.width - indent)[0] if text else ""
        if text[len(beside) : len(beside) + 1].strip():
            beside = ""
        self.paragraph("\n".join(above), strong, gap=0)
        self.need(2 * type.line_height)
        self.page.write_lines(self.left, self.y, [last], strong)
        self.page.write_lines(self.left + indent, self.y, [beside], type)
        self.y += type.line_height
        self.paragraph(text[len(beside) :].strip(), type, gap=0)
        self.y += _GAP / 2

    def facts(self, facts: Sequence[tuple[str, str]]) -> None:
        """Names in bold, each with its value beside it."""
        self.table([], facts, bold_columns=[0], widths=fact_widths(facts, self.width))

    def table(
        self,
        header: Sequence[str],
        rows: Sequence[Sequence[str]],
        align: Sequence[Align] = (),
        *,
        bold_columns: Collection[int] = (),
        bold_rows: Collection[int] = (),
        group: int = 1,
        widths: Sequence[float] = (),
        room_after: float = 0.0,
        grid: bool = False,
    ) -> None:
        """A table whose header is repeated on each page. Nothing is cut: cells wrap, and wide tables come in parts.

        The last of `align` holds for the remaining columns. Every `group` rows are ruled off and kept together.
        A short table stays in one piece, with `room_after` it. Without `widths`, the content decides them.
        In a `grid`, the columns after the first are alike in width and have lines between them.
        """
        for part in lay_out_table(header, rows, self.width, align, bold_columns, bold_rows, widths, grid):
            if part.height + room_after < (self.bottom - MARGIN) * (0.9 if room_after or grid else 0.45):
                self.need(part.height + room_after)
            self._table_part(part, group)
            self.y += 1.5 * _GAP

    def figure(self, figure: "Figure", height: float = 105.0) -> None:
        """A plot under its title. It is made a little smaller if that lets it stay on this page."""
        from mixchoice_app.plots.export import PrintSize, paint_figure

        height = min(height, self.width / figure.aspect)
        if (room := self.bottom - self.y - STRONG.line_height - 1.5 * _GAP) > 0.75 * height:
            height = min(height, room)
        width = height * figure.aspect
        self.heading(figure.title, STRONG)
        self.need(height)
        left = self.left + (self.width - width) / 2
        paint = partial(paint_figure, figure, layout=PrintSize(round(width), round(height)).pixels())
        self.page.marks.append(Drawing(left, self.y, width, height, paint))
        self.y += height + _GAP

    def footer(self, page: Page, left: str, right: str) -> None:
        """Small print below a page's content. The left part is shortened if it has to be."""
        room = self.width - SMALL.width(right) - 10
        first, *others = SMALL.wrap(left, room)
        page.write(self.left, self.bottom + 6, f"{first} …" if others else first, SMALL)
        page.write(self.right, self.bottom + 6, right, SMALL, "right")

    def finish(self, note: str = "") -> Booklet:
        """The booklet, with a footer on each page: its name, the `note`, its subject and the page's number."""
        for number, (page, when) in enumerate(zip(self.pages, [*self._when_by_page, self.when], strict=True), 1):
            left = " · ".join(filter(None, (self._name, when, note, self._subject)))
            self.footer(page, left, f"Page {number} of {len(self.pages)}")
        return Booklet(self._name, self._paper, self.pages)

    def _table_part(self, part: TablePart, group: int) -> None:
        header_height = sum(row.height for row in part.header)
        most = (self.bottom - MARGIN) / 2
        started: Page | None = None
        for index, whole_row in enumerate(part.rows):
            together = 0.0 if index % group else sum(row.height for row in part.rows[index : index + group])
            for row in whole_row.pieces(most):
                self.need(max(row.height, together if together < most else 0) + header_height * (started is None))
                if started is not self.page:
                    started = self.page
                    for heading in part.header:
                        self.page.marks.append(Box(self.left, self.y, sum(part.widths), heading.height, shade=0.1))
                        self._row(part, heading, strong=True)
                self._row(part, row, strong=group > 1 and (index + 1) % group == 0)

    def _row(self, part: TablePart, row: Row, strong: bool) -> None:
        x = self.left
        for lines, type, width, align in zip(row.cells, row.types, part.widths, part.align, strict=True):
            anchor = {"left": x + PADDING, "centre": x + width / 2, "right": x + width - PADDING}[align]
            self.page.write_lines(anchor, self.y + PADDING / 2, lines, type, align)
            x += width
            if part.grid:
                self.page.marks.append(Box(x - 0.06, self.y, 0.12, row.height, shade=0.35))
        self.y += row.height
        if strong:
            self.page.rule(self.left, self.y, x - self.left, 0.35)
        else:
            self.page.marks.append(Box(self.left, self.y - 0.06, x - self.left, 0.12, shade=0.35))
