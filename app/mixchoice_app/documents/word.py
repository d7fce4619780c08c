"""A report as an editable Word file, written through the same calls as a `Flow`, and with the same column widths."""

import re
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from io import BytesIO
from typing import TYPE_CHECKING, Any

from docx import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.table import _Row
from docx.text.paragraph import Paragraph
from PySide6.QtCore import QBuffer

from mixchoice.study.kit import Paper
from mixchoice_app.core.font import Type
from mixchoice_app.documents.flow import BODY, HEADING, MARGIN, SMALL, STRONG, SUBJECT, TITLE, fact_widths
from mixchoice_app.documents.pages import PAPER_SIZES, Align
from mixchoice_app.documents.table_layout import PADDING, Row, TablePart, lay_out_table

if TYPE_CHECKING:
    from mixchoice_app.plots.figure import Figure

_FONT = "Arial"
"""Every office has it, and it is narrower than the PDF's font, so what fits a column there fits here."""
_STYLES = {TITLE: "Title", SUBJECT: "Subtitle", HEADING: "Heading 1", STRONG: "Heading 2"}
_ALIGNMENTS = {"left": WD_ALIGN_PARAGRAPH.LEFT, "centre": WD_ALIGN_PARAGRAPH.CENTER, "right": WD_ALIGN_PARAGRAPH.RIGHT}
_PICTURE_DPI = 200
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class WordFlow:
    def __init__(self, name: str, paper: Paper, subject: str = "") -> None:
        self._name, self._subject = name, " ".join(_legal(subject).split())
        self._document = document = Document()
        self._starts_a_page = False
        width, height = PAPER_SIZES[paper]
        self.width = width - 2 * MARGIN
        self._height = height - 2 * MARGIN
        section = document.sections[0]
        section.page_width, section.page_height = Mm(width), Mm(height)
        section.left_margin = section.right_margin = section.top_margin = Mm(MARGIN)
        section.bottom_margin, section.footer_distance = Mm(MARGIN + 4), Mm(10)
        self._style("Normal", BODY, 0, 6)
        self._style("Footer", SMALL, 0, 0)
        self._style("Title", TITLE, 0, 2)
        self._style("Subtitle", SUBJECT, 0, 8)
        self._style("Heading 1", HEADING, 10, 4)
        self._style("Heading 2", STRONG, 6, 3)
        properties = document.core_properties
        properties.title, properties.subject = name, self._subject
        properties.author = properties.last_modified_by = properties.comments = ""
        properties.created = properties.modified = datetime.now(UTC)

    def title(self) -> None:
        self._add(self._name, "Title")
        self._add(self._subject, "Subtitle")

    def new_page(self) -> None:
        """What follows starts a page. A break of its own could leave a blank one."""
        self._starts_a_page = True

    def heading(self, text: str, type: Type = HEADING) -> None:
        self._add(text, _STYLES[type])

    def paragraph(self, text: str, type: Type = BODY) -> None:
        if text.strip():
            (run,) = self._add(text).runs
            run.bold, run.font.size = type.bold, Pt(type.size)

    def statement(self, lead: str, text: str, type: Type = BODY) -> None:
        paragraph = self._add("")
        paragraph.paragraph_format.space_after = Pt(4)
        for words, bold in ((f"{lead} ".lstrip(), True), (text, False)):
            run = paragraph.add_run(_legal(words))
            run.bold, run.font.size = bold, Pt(type.size)

    def facts(self, facts: Sequence[tuple[str, str]]) -> None:
        self.table([], facts, bold_columns=[0], widths=fact_widths(facts, self.width))

    def table(
        self,
        header: Sequence[str],
        rows: Sequence[Sequence[str]],
        align: Sequence[Align] = (),
        *,
        bold_columns: Collection[int] = (),
        widths: Sequence[float] = (),
    ) -> None:
        for part in lay_out_table(header, rows, self.width, align, bold_columns, widths=widths):
            table = self._document.add_table(0, len(part.widths))
            table.autofit = False
            borders = _child(table._tbl.tblPr, "tblBorders", before="tblLayout")
            for side in ("bottom", "insideH"):
                _child(borders, side, val="single", sz="4", color="A6A6A6")
            margins = _child(table._tbl.tblPr, "tblCellMar", before="tblLook")
            for side, length in (("top", PADDING / 2), ("left", PADDING), ("bottom", PADDING / 2), ("right", PADDING)):
                _child(margins, side, w=str(Mm(length).twips), type="dxa")
            for column, width in zip(table.columns, part.widths, strict=True):
                column.width = Mm(width)
            is_short = part.height < 0.45 * self._height
            for row in part.header:
                self._fill(table.add_row(), part, row, is_heading=True, keep_with_next=True)
            for row in part.rows:
                self._fill(table.add_row(), part, row, keep_with_next=is_short and row is not part.rows[-1])
            gap = self._add("").paragraph_format
            gap.line_spacing, gap.space_after = Pt(6), Pt(0)

    def figure(self, figure: "Figure", height: float = 105.0) -> None:
        from mixchoice_app.plots.export import PrintSize, figure_image

        width, buffer = min(self.width, height * figure.aspect), QBuffer()
        size = PrintSize(round(width), round(width / figure.aspect))
        figure_image(figure, _PICTURE_DPI, size=size).save(buffer, "PNG")  # type: ignore[call-overload]
        self.heading(figure.title, STRONG)
        paragraph = self._add("")
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        picture = paragraph.add_run().add_picture(BytesIO(buffer.data().data()), width=Mm(width))
        picture._inline.docPr.set("descr", _legal(figure.title))

    def content(self, note: str) -> bytes:
        """The file, with the same footer on each page as a `Flow` has."""
        footer = self._document.sections[0].footer.paragraphs[0]
        stops = self._document.styles["Footer"].paragraph_format.tab_stops
        stops.clear_all()
        stops.add_tab_stop(Mm(self.width), WD_TAB_ALIGNMENT.RIGHT)
        left, *cut = SMALL.wrap(" · ".join(filter(None, (self._name, note, self._subject))), self.width - 30)
        footer.add_run(f"{left}{' …' if cut else ''}\tPage ")
        _child(footer._p, "fldSimple", instr="PAGE")
        footer.add_run(" of ")
        _child(footer._p, "fldSimple", instr="NUMPAGES")
        stream = BytesIO()
        self._document.save(stream)
        return stream.getvalue()

    def _add(self, text: str, style: str | None = None) -> Paragraph:
        paragraph = self._document.add_paragraph(_legal(text), style)
        if self._starts_a_page:
            paragraph.paragraph_format.page_break_before = True
            self._starts_a_page = False
        return paragraph

    def _style(self, name: str, type: Type, before: float, after: float) -> None:
        """Replace the template's fonts, colours and rules with the PDF's plain look."""
        style = self._document.styles[name]
        style.element._remove_rPr()
        for rule in style.element.xpath("w:pPr/w:pBdr"):
            rule.getparent().remove(rule)
        style.font.name, style.font.size, style.font.bold = _FONT, Pt(type.size), type.bold
        style.font.color.rgb = RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.05

    def _fill(self, row: _Row, part: TablePart, content: Row, keep_with_next: bool, is_heading: bool = False) -> None:
        _child(row._tr.get_or_add_trPr(), "cantSplit")
        if is_heading:
            _child(row._tr.get_or_add_trPr(), "tblHeader")
        for cell, text, type, align in zip(row.cells, content.texts, content.types, part.align, strict=True):
            if is_heading:
                _child(cell._tc.get_or_add_tcPr(), "shd", val="clear", fill="E6E6E6")
            paragraph = cell.paragraphs[0]
            run = paragraph.add_run(_legal(text))
            run.bold, run.font.size = type.bold, Pt(type.size)
            paragraph.alignment = _ALIGNMENTS[align]
            paragraph.paragraph_format.keep_with_next = keep_with_next
            paragraph.paragraph_format.space_after = Pt(0)


def _child(parent: Any, tag: str, before: str = "", **attributes: str) -> Any:
    """Add an element that python-docx has no call for. Word insists on their order, hence `before`."""
    child = OxmlElement(f"w:{tag}", {qn(f"w:{key}"): value for key, value in attributes.items()})
    if before:
        parent.find(qn(f"w:{before}")).addprevious(child)
    else:
        parent.append(child)
    return child


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)
