"""Sending the kit to a printer or into files.

Each function asks where, and shows progress. Each raises `InputError`, `WriteError` or `Cancelled`.
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QLocale, QMarginsF
from PySide6.QtGui import QPageLayout
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrinterInfo
from PySide6.QtWidgets import QWidget

from mixchoice.files import exists, files_in, write_files
from mixchoice.progress import Cancelled, Progress
from mixchoice.study.calendar import day_number
from mixchoice.study.kit import Paper
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.documents.kit import CUP_LABELS, TASTING_SHEETS, KitPart, write_day, write_kit
from mixchoice_app.documents.labels import LABEL_SHEETS, label_sheet_name
from mixchoice_app.documents.order import PrintOrder
from mixchoice_app.documents.pages import PAPER_SIZES, page_size, paint_booklets, pdf_bytes
from mixchoice_app.widgets.file_dialogs import ask_folder, ask_save_path, safe_file_name
from mixchoice_app.widgets.messages import choose, show_info

_ONE_SIDED = (TASTING_SHEETS, CUP_LABELS)
# QPrinter.abort does nothing on Windows, where the pages that were drawn are printed.
_AFTER_CANCEL = (
    "The pages that were ready may still be printed, and on Windows they will be. "
    "To stop them, cancel the job on the printer or in its queue."
)


def print_parts(parent: QWidget, order: PrintOrder, parts: Sequence[KitPart], on_start: Callable[[], None]) -> bool:
    """Print booklets that go on the same stock. `on_start` is called if any paper may have come out."""
    # Labels fit one size of paper, and all else is laid out for the size that the user chooses.
    papers = [LABEL_SHEETS[label_sheet_name(order.kit)].paper] if CUP_LABELS in parts else list(PAPER_SIZES)
    paper = order.paper if order.paper in papers else papers[0]
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(parts[0].name if len(parts) == 1 else "Tasting kit")
    printer.setPageSize(page_size(paper))
    printer.setDuplex(QPrinter.DuplexMode.DuplexNone)
    if not ask_printer(parent, printer):
        return False
    chosen = printer.pageLayout().pageSize()
    if fitting := [each for each in papers if chosen.isEquivalentTo(page_size(each))]:
        if CUP_LABELS not in parts and fitting[0] != order.paper:
            order = replace(order, study=order.study.replace(kit=order.kit.replace(paper=fitting[0])))
    elif not _settle_paper(parent, printer, paper):
        return False
    if any(part in _ONE_SIDED for part in parts) and not _settle_sides(parent, printer):
        return False
    printer.setPageOrientation(QPageLayout.Orientation.Portrait)
    printer.setFullPage(True)
    printer.setPageMargins(QMarginsF())

    booklets = run_with_dialog(
        parent,
        "Laying out the pages",
        lambda progress: [
            part.lay_out(order, progress.part(index / len(parts), (index + 1) / len(parts)))
            for index, part in enumerate(parts)
        ],
    )
    try:
        run_with_dialog(parent, "Printing", partial(paint_booklets, booklets, printer, abort=printer.abort))
    except Cancelled:
        show_info(parent, "Printing was cancelled", _AFTER_CANCEL)
        return False
    finally:
        on_start()
    return True


def _settle_paper(parent: QWidget, printer: QPrinter, paper: Paper) -> bool:
    """Ask what to do about paper that the pages were not made for. Returns whether to go on."""
    chosen = printer.pageLayout().pageSize().name()
    question = (
        f"The printer is set to {chosen} paper, but these pages are made for {paper}. "
        "On other paper they may be cut off, and labels miss their places."
    )
    choice = choose(parent, "Another size of paper", question, [f"Print on {paper}", f"Print on {chosen}"])
    if choice == 0:
        printer.setPageSize(page_size(paper))
    return choice is not None


def _settle_sides(parent: QWidget, printer: QPrinter) -> bool:
    """Ask what to do if the print dialog turned on both sides of the paper. Returns whether to go on."""
    if printer.duplex() == QPrinter.DuplexMode.DuplexNone:
        return True
    question = (
        "The printer is set to print on both sides of the paper. "
        "Two tasters may then share a sheet, and labels would be printed on their backing."
    )
    choice = choose(parent, "Both sides of the paper", question, ["Print on one side", "Print on both sides"])
    if choice == 0:
        printer.setDuplex(QPrinter.DuplexMode.DuplexNone)
    return choice is not None


def has_printer() -> bool:
    """Whether Print can do anything. Elsewhere than on Windows, its dialog can always make a PDF."""
    return sys.platform != "win32" or bool(QPrinterInfo.availablePrinterNames())


def ask_printer(parent: QWidget, printer: QPrinter) -> bool:
    """Let the user choose a printer, and say whether they went ahead."""
    dialog = QPrintDialog(printer, parent)
    dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted


def save_pdf(parent: QWidget, order: PrintOrder, part: KitPart) -> Path | None:
    """Save one booklet. Returns its path, or None if the user did not choose one."""

    def write(path: Path, progress: Progress) -> None:
        booklet = part.lay_out(order, progress.part(0, 0.4))
        write_files({path: pdf_bytes(booklet, progress.part(0.4, 1))})

    if path := ask_save_path(parent, f"Save the {part.name.lower()}", part.stem(order), "PDF (*.pdf)"):
        run_with_dialog(parent, "Saving the PDF", partial(write, path))
    return path


def save_kit(parent: QWidget, order: PrintOrder, name: str) -> Path | None:
    """Save every PDF and table in a folder named after the study, inside the one that the user chooses."""
    folder = _ask_kit_folder(parent, name)
    if folder is None or (folder := _free_folder(parent, folder)) is None:
        return None
    comma, stem = QLocale().decimalPoint() == ",", safe_file_name(name)
    work = partial(write_kit, order.study, folder, respondents=order.respondents, decimal_comma=comma, name=stem)
    run_with_dialog(parent, "Saving the kit", work)
    return folder


def save_days(parent: QWidget, order: PrintOrder, name: str) -> Path | None:
    """Save each day's papers in a folder such as "Day 2", inside the kit's. Returns the folder that holds them all."""
    if (kit := _ask_kit_folder(parent, name)) is None:
        return None
    orders: dict[Path, PrintOrder] = {}
    for day, respondents in order.days().items():
        folder = _free_folder(parent, kit / f"Day {day_number(order.study, order.design, day) or 1}")
        if folder is None:
            return None
        orders[folder] = replace(order, respondents=respondents)

    def write(progress: Progress) -> None:
        for index, (path, own) in enumerate(orders.items()):
            write_day(own, path, progress.part(index / len(orders), (index + 1) / len(orders)), safe_file_name(name))

    run_with_dialog(parent, "Saving the day's papers", write)
    return kit if len(orders) > 1 else next(iter(orders))


def _ask_kit_folder(parent: QWidget, name: str) -> Path | None:
    """The user may also pick the kit's folder itself, or that of an earlier day in it."""
    own = f"{safe_file_name(name)} kit"
    if (chosen := ask_folder(parent, f'Choose where to put the folder "{own}"')) is None:
        return None
    return next((each for each in (chosen, chosen.parent) if each.name == own), chosen / own)


def _free_folder(parent: QWidget, folder: Path) -> Path | None:
    """The folder, or one beside it if it holds a kit that the user wants to keep. None if they cancel."""
    if not files_in(folder, "*.pdf"):
        return folder
    names = (folder.with_name(f"{folder.name} ({number})") for number in count(2))
    beside = next(each for each in names if not exists(each))
    question = (
        f'{folder} holds a kit already. Keep both, with this one in "{beside.name}", or replace its files? '
        "Any file that somebody has changed is kept either way."
    )
    choice = choose(parent, "Save the kit", question, ["Keep both", "Replace"])
    return None if choice is None else (beside, folder)[choice]
