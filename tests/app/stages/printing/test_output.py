"""What the print dialog may change behind the kit's back."""

import pypdfium2
import pytest
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QWidget

from mixchoice_app.documents.kit import CUP_LABELS, TASTING_SHEETS
from mixchoice_app.documents.order import PrintOrder
from mixchoice_app.stages.printing import output
from tests.kits import scheduled

A4, A5, LETTER = QPageSize.PageSizeId.A4, QPageSize.PageSizeId.A5, QPageSize.PageSizeId.Letter


@pytest.fixture
def print_with(qtbot, monkeypatch, tmp_path):
    """Print to a file, with these choices in the print dialog. Gives the questions asked, and the printer if used."""
    qtbot.addWidget(parent := QWidget())

    def print_with(part, paper, answer, duplex=QPrinter.DuplexMode.DuplexNone):
        questions, printers = [], []

        def dialog(_, printer):
            printer.setOutputFileName(str(tmp_path / "printed.pdf"))
            printer.setPageSize(QPageSize(paper))
            # A printer that writes a file would forget this setting.
            sides = [duplex]
            printer.duplex, printer.setDuplex = lambda: sides[-1], sides.append
            printers.append(printer)
            return True

        monkeypatch.setattr(output, "ask_printer", dialog)
        monkeypatch.setattr(output, "choose", lambda _, title, text, actions: questions.append(text) or answer)
        order = PrintOrder.of(scheduled(distinct=3, respondents=2, kit={"paper": "A4"}))
        printed = output.print_parts(parent, order, [part], lambda: None)
        assert (tmp_path / "printed.pdf").exists() == printed
        return questions, printers[0] if printed else None

    return print_with


@pytest.mark.parametrize(
    ("part", "paper", "answer", "asked", "points_wide"),
    [
        (TASTING_SHEETS, LETTER, None, 0, 612),
        (TASTING_SHEETS, A5, 0, 1, 595),
        (CUP_LABELS, A4, None, 0, 595),
        (CUP_LABELS, LETTER, 0, 1, 595),
        (CUP_LABELS, LETTER, 1, 1, 612),
    ],
)
def test_paper_that_does_not_fit_is_asked_about(print_with, tmp_path, part, paper, answer, asked, points_wide):
    questions, _ = print_with(part, paper, answer)
    assert ["made for A4" in question for question in questions] == [True] * asked
    assert pypdfium2.PdfDocument((tmp_path / "printed.pdf").read_bytes())[0].get_width() == points_wide


def test_both_sides_of_the_paper_are_asked_about(print_with):
    questions, printer = print_with(TASTING_SHEETS, A4, 0, QPrinter.DuplexMode.DuplexLongSide)
    assert "both sides" in questions[0]
    assert printer.duplex() == QPrinter.DuplexMode.DuplexNone


def test_cancel_at_such_a_question_prints_nothing(print_with):
    assert print_with(CUP_LABELS, LETTER, None)[1] is None
