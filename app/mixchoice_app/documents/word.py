"""A report as an editable Word file, written through the same calls as a `Flow`."""

import re
from collections.abc import Collection, Sequence
from io import BytesIO
from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer

from mixchoice.study.kit import Paper
from mixchoice_app.core.font import Type
from mixchoice_app.documents.flow import BODY, HEADING, MARGIN
from mixchoice_app.documents.pages import PAPER_SIZES, Align

if TYPE_CHECKING:
    from docx.table import _Row

    from mixchoice_app.plots.figure import Figure

_PICTURE_DPI = 200
_TABLE_POINTS = 9
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class WordFlow:
    def __init__(self, name: str, paper: Paper, subject: str = "") -> None:
        from docx import Document
        from docx.shared import Mm, Pt

        self._name, self._subject = name, _legal(subject)
        self._document = document = Document()
        width, height = PAPER_SIZES[paper]
        self._width = width - 2 * MARGIN
        section = document.sections[0]
        section.page_width, section.page_height = Mm(width), Mm(height)
        section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(MARGIN)
        document.styles["Normal"].font.size = Pt(BODY.size + 0.5)
        document.styles["Normal"].paragraph_format.space_after = Pt(4)
        properties = document.core_properties
        properties.title, properties.author, properties.comments = name, "", ""

    def title(self) -> None:
        self._document.add_heading(self._name, 0)
        self.paragraph(self._subject)

    def new_page(self) -> None:
        self._document.add_page_break()

    def heading(self, text: str, type: Type = HEADING) -> None:
        self._document.add_heading(_legal(text), 1 if type == HEADING else 2)

    def paragraph(self, text: str, type: Type = BODY) -> None:
        if text.strip():
            self._document.add_paragraph().add_run(_legal(text)).bold = type.bold

    def facts(self, facts: Sequence[tuple[str, str]]) -> None:
        self.table([], facts, bold_columns=[0])

    def table(
        self,
        header: Sequence[str],
        rows: Sequence[Sequence[str]],
        align: Sequence[Align] = (),
        *,
        bold_columns: Collection[int] = (),
    ) -> None:
        if not rows:
            return
        table = self._document.add_table(0, len(rows[0]), "Table Grid")
        if header:
            self._fill(table.add_row(), header, align, range(len(header)))
        for cells in rows:
            self._fill(table.add_row(), cells, align, bold_columns)
        self._document.add_paragraph()

    def figure(self, figure: "Figure", height: float = 105.0) -> None:
        from docx.shared import Mm

        from mixchoice_app.plots.export import figure_image

        buffer = QBuffer()
        figure_image(figure, _PICTURE_DPI).save(buffer, "PNG")  # type: ignore[call-overload]
        self._document.add_picture(BytesIO(buffer.data().data()), width=Mm(min(self._width, height * figure.aspect)))

    def content(self) -> bytes:
        stream = BytesIO()
        self._document.save(stream)
        return stream.getvalue()

    def _fill(self, row: "_Row", cells: Sequence[str], align: Sequence[Align], bold: Collection[int]) -> None:
        from docx.enum.text import WD_ALIGN_PARAGRAPH
        from docx.shared import Pt

        for column, (cell, text) in enumerate(zip(row.cells, cells, strict=True)):
            paragraph = cell.paragraphs[0]
            run = paragraph.add_run(_legal(text))
            run.bold, run.font.size = column in bold, Pt(_TABLE_POINTS)
            # Each row stays with the next, so that a table which fits on a page is not split.
            paragraph.paragraph_format.keep_with_next = True
            paragraph.paragraph_format.space_after = Pt(0)
            if align and align[min(column, len(align) - 1)] == "right":
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)
