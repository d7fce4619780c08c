"""The whole tasting kit."""

import unicodedata
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path

from mixchoice.api.overwriting import write_folder
from mixchoice.files import PathLike
from mixchoice.progress import Progress
from mixchoice.study.answers import asked_panel
from mixchoice.study.calendar import day_number
from mixchoice.study.file import EXTENSION
from mixchoice.study.study import Study
from mixchoice.tables.export.design_tables import answer_rows
from mixchoice.tables.export.files import table_files
from mixchoice.tables.writing import workbook_bytes
from mixchoice.tasting.schedule import with_printed, with_schedule
from mixchoice_app.core.font import missing_letters
from mixchoice_app.documents.design_report import design_report
from mixchoice_app.documents.labels import cup_labels
from mixchoice_app.documents.order import PrintOrder
from mixchoice_app.documents.pages import Booklet, pdf_bytes
from mixchoice_app.documents.preparation_sheets import preparation_sheets
from mixchoice_app.documents.serving_schedule import serving_schedule
from mixchoice_app.documents.tasting_sheets import tasting_sheets


@dataclass(frozen=True)
class KitPart:
    """One of the kit's booklets."""

    name: str
    lay_out: Callable[[PrintOrder, Progress], Booklet]

    def stem(self, order: PrintOrder) -> str:
        """Its file's name. That of a range differs from the whole's, so that a reprint does not replace the whole."""
        stem = self.name.lower().replace(" ", "-")
        if order.is_whole or self is DESIGN_REPORT:
            return stem
        (day, today), *other_days = order.days().items()
        if not other_days and today == order.schedule.of_day(day):
            return f"{stem}-day-{day_number(order.study, order.design, day)}"
        return f"{stem}-{min(order.respondents) + 1}-to-{max(order.respondents) + 1}"


TASTING_SHEETS = KitPart("Tasting sheets", tasting_sheets)
SERVING_SCHEDULE = KitPart("Serving schedule", serving_schedule)
PREPARATION_SHEETS = KitPart("Preparation sheets", preparation_sheets)
CUP_LABELS = KitPart("Cup labels", cup_labels)
DESIGN_REPORT = KitPart("Design report", design_report)
PARTS = (TASTING_SHEETS, SERVING_SCHEDULE, PREPARATION_SHEETS, CUP_LABELS, DESIGN_REPORT)


def parts_of(study: Study) -> tuple[KitPart, ...]:
    """The booklets that the study needs. Nothing is cooked or poured for choices that are only read."""
    return (TASTING_SHEETS, SERVING_SCHEDULE, DESIGN_REPORT) if study.kit.sheets.show_amounts else PARTS


def font_warning(study: Study) -> str:
    """Empty unless some of the study's own text cannot be printed on this computer. Qt must have started."""
    kit, spec = study.kit, study.spec_for(study.need_design())
    units = [each.unit for each in spec.process_variables]
    texts = [
        *dict(kit.words).values(),
        kit.sheets.allergens,
        kit.sheets.consent,
        study.title,
        *spec.columns,
        *units,
        *study.need_design().titles,
        *(text for each in study.panel.facts for text in (each.name, *each.options)),
        *(text or "" for each in study.panel.attributes for text in (each.name, each.low, each.high)),
    ]
    texts += [name for each in spec.process_variables for name in each.categories or ()]
    if not (letters := missing_letters("".join(texts))):
        return ""
    return (
        f"No font on this computer has some of your letters, such as {unicodedata.name(letters[0], letters[0])}, so "
        "they print as empty boxes. Install a font for them and start MixChoice again, or use other letters."
    )


def write_kit(
    study: Study,
    folder: PathLike,
    progress: Progress | None = None,
    *,
    respondents: Sequence[int] | None = None,
    decimal_comma: bool = False,
    name: str = "study",
) -> list[Path]:
    """Write the current design's PDFs and tables into the folder, which is created if need be, and list them.

    A copy of the study, called `name` and with its schedule marked as printed, goes with them. A file that somebody
    has changed is kept, and its successor gets a number.

    The saved schedule is used as it is. The tables and the report always cover all respondents. Qt must have started.
    Raises `InputError`, `WriteError` or `Cancelled`, and then earlier files are whole.
    """
    progress, folder = progress or Progress(), Path(folder)
    if study.need_design().schedule is None:
        study = with_schedule(study, progress.part(0, 0))
    order = PrintOrder.of(study, respondents)
    files = _contents(order, decimal_comma, progress)
    progress.report(1, "Saving")
    return write_folder(folder, files, with_printed(study), name + EXTENSION)


def write_day(order: PrintOrder, folder: Path, progress: Progress, name: str) -> list[Path]:
    """As `write_kit`, but only what the tasting itself needs: its papers, and the sheet for typing in its answers."""
    files = _booklets(order, progress.part(0, 0.9))
    answers = answer_rows(order.schedule, asked_panel(order.study, order.design), order.kit)
    files["answer-sheet.xlsx"] = workbook_bytes([answers])
    progress.report(1, "Saving")
    return write_folder(folder, files, with_printed(order.study), name + EXTENSION)


def _booklets(order: PrintOrder, progress: Progress) -> dict[str, bytes]:
    """The PDFs of all the parts but the report."""
    parts = [part for part in parts_of(order.study) if part is not DESIGN_REPORT]
    files = {}
    for index, part in enumerate(parts):
        start, middle, end = ((index + fraction) / len(parts) for fraction in (0, 0.4, 1))
        booklet = part.lay_out(order, progress.part(start, middle))
        files[f"{part.stem(order)}.pdf"] = pdf_bytes(booklet, progress.part(middle, end))
    return files


def _contents(order: PrintOrder, decimal_comma: bool, progress: Progress) -> dict[str, bytes]:
    scoring = Progress()
    # Scoring the design for the report is nearly all numpy, so it runs beside the rest on another core.
    with ThreadPoolExecutor(1) as pool:
        report = pool.submit(DESIGN_REPORT.lay_out, order, scoring)
        try:
            files = _booklets(order, progress.part(0, 0.5))
            tables = table_files(order.study, decimal_comma, progress.part(0.5, 0.85))
            while not wait([report], timeout=0.1).done:
                progress.report(0.85, "Scoring the design")
        finally:
            scoring.cancel()
    files[f"{DESIGN_REPORT.stem(order)}.pdf"] = pdf_bytes(report.result(), progress.part(0.9, 1))
    return files | tables
