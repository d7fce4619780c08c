"""Printing and saving the kit, and what follows: the schedule is marked as printed, and the study is kept."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from mixchoice.errors import InputError, WriteError
from mixchoice.progress import Cancelled, Progress
from mixchoice.study.study import Study
from mixchoice.tasting.schedule import schedule_is_current, with_printed
from mixchoice.tasting.seating import seating
from mixchoice.text import listing
from mixchoice_app.core.document import Document
from mixchoice_app.documents.kit import DESIGN_REPORT, KitPart, font_warning
from mixchoice_app.documents.order import PrintOrder
from mixchoice_app.stages.printing import output
from mixchoice_app.widgets.messages import choose, show_error
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.wording.ways_in import TODAYS_RECIPE, way_for


class KitActions:
    """`order` gives what is to be printed, or None if the options are not ready. `outcome` reports success."""

    def __init__(
        self, document: Document, order: Callable[[], PrintOrder | None], outcome: Notice, parent: QWidget
    ) -> None:
        self._document, self._order, self._outcome, self._parent = document, order, outcome, parent

    def print_parts(self, parts: Sequence[KitPart]) -> None:
        if not output.has_printer():
            text = "This computer has no printer. Save the pages as PDF, and print them elsewhere."
            if choose(self._parent, "No printer", text, ["Save as PDF…"]) == 0:
                self.save_usual() if len(parts) > 1 else self.save_part(parts[0])
            return
        has_codes = any(part is not DESIGN_REPORT for part in parts)
        with self._explained("Printing failed"):
            if (order := self._order()) and output.print_parts(
                self._parent, order, parts, partial(self._keep, has_codes)
            ):
                self._outcome.info(f"Sent to the printer: the {listing(part.name.lower() for part in parts)}.")

    @property
    def is_by_days(self) -> bool:
        """Whether the user prints day by day, and has no use for the design's report and tables."""
        return way_for(self._document.study.description) is TODAYS_RECIPE

    def save_usual(self) -> None:
        """Save the whole kit, or only each day's papers if that is how the user works."""
        save = output.save_days if self.is_by_days else output.save_kit
        self._save(lambda order: save(self._parent, order, self._document.name), copy_saved=True)

    def save_kit(self) -> None:
        self._save(lambda order: output.save_kit(self._parent, order, self._document.name), copy_saved=True)

    def save_part(self, part: KitPart) -> None:
        self._save(lambda order: output.save_pdf(self._parent, order, part), part is not DESIGN_REPORT)

    def _save(
        self, save: Callable[[PrintOrder], Path | None], has_codes: bool = True, copy_saved: bool = False
    ) -> None:
        with self._explained("Saving failed"):
            if (order := self._order()) and (path := save(order)):
                self._keep(has_codes, copy_saved)
                opener = partial(QDesktopServices.openUrl, QUrl.fromLocalFile(path))
                self._outcome.info(
                    f"Saved {path}{', with a copy of the study' if copy_saved else ''}.", ("Open", opener)
                )

    def _keep(self, has_codes: bool, copy_saved: bool = False) -> None:
        if has_codes:
            self._document.apply(with_printed(self._document.study), "mark the schedule as printed")
            self._document.codes_printed.emit(copy_saved)

    @contextmanager
    def _explained(self, title: str) -> Iterator[None]:
        try:
            yield
        except (InputError, WriteError) as error:
            show_error(self._parent, title, str(error))
        except Cancelled:
            pass


def cautions(study: Study, _: Progress) -> tuple[list[str], bool]:
    """What to know before printing, and whether a new schedule is the cure."""
    design, changes = study.need_design(), listing(study.changes_since(study.need_design()))
    sentences = list(
        filter(None, [changes and f"This design was made before you edited {changes}.", font_warning(study)])
    )
    if design.schedule is None:
        return [*sentences, "The design has no schedule yet."], True
    if not schedule_is_current(study):
        return [*sentences, "Its schedule was made for another panel, or with other options."], True
    return [*sentences, *seating(study).notes], False
