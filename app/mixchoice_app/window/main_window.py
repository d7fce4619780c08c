"""The main window. It shows the start screen or one study, and guards the way from one to another."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSettings, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from mixchoice.errors import InputError
from mixchoice.files import files_in
from mixchoice.study.study import Study
from mixchoice_app.core import search_workers, workers
from mixchoice_app.core.document import Document
from mixchoice_app.widgets.file_dialogs import ask_open_path, dropped_file
from mixchoice_app.widgets.messages import choose, show_error, show_info
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.screen import fit_to_screen
from mixchoice_app.window import storage
from mixchoice_app.window.autosave import Autosave, Orphan, Snapshot
from mixchoice_app.window.describing import Describing
from mixchoice_app.window.help_viewer import help_page_of, show_help
from mixchoice_app.window.menus import Menus
from mixchoice_app.window.recovery_bar import RecoveryBar
from mixchoice_app.window.start_screen import StartScreen
from mixchoice_app.wording.ways_in import ONE_STUDY, TODAYS_RECIPE, WayIn

if TYPE_CHECKING:
    from mixchoice_app.window.workspace import Workspace

_FIRST_SIZE = QSize(1360, 860)
_GEOMETRY_KEY = "window/geometry"
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace: Workspace | None = None
        self.start_screen = StartScreen()
        self.recovery_bar = RecoveryBar()
        self.describing = Describing(self)
        self.autosave = Autosave(self._unsaved_work, self)
        self.menus = Menus(self, self.menuBar())
        self._trouble = Notice()
        self._screens = QStackedWidget()
        self._screens.addWidget(self.start_screen)
        self.setCentralWidget(centre := QWidget())
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.recovery_bar)
        layout.addWidget(self._trouble)
        layout.addWidget(self._screens, 1)

        self.start_screen.new_requested.connect(self.new_study)
        self.start_screen.open_requested.connect(self.ask_to_open)
        self.start_screen.file_chosen.connect(self.open_study)
        self.start_screen.help_requested.connect(self.help_here)
        self.recovery_bar.chosen.connect(self._recover)
        self.describing.created.connect(self._begin)
        self.autosave.failed.connect(self._trouble.warning)
        self.setAcceptDrops(True)
        self._restore_geometry()
        self._refresh()

    @property
    def document(self) -> Document | None:
        return self.workspace.document if self.workspace else None

    def new_study(self, way: WayIn = ONE_STUDY) -> None:
        if self.close_study():
            self.describing.open_wizard(way=way)

    def ask_to_open(self) -> None:
        if path := ask_open_path(self, "Open a study", f"{storage.STUDY_FILTER};;All files (*)"):
            self.open_study(path)

    def ask_to_recover(self) -> None:
        if not files_in(storage.aside_folder(), "*"):
            show_info(
                self, "Recover a closed study", "No study with answers or printed codes has been closed without saving."
            )
        elif path := ask_open_path(self, "Recover a closed study", storage.STUDY_FILTER, storage.aside_folder()):
            self.open_study(path)

    def open_study(self, path: Path) -> None:
        if not self._may_leave_study():
            return
        if (document := storage.open_document(self, path)) is not None:
            self.show_document(document).resume()
        else:
            self.start_screen.list_recent_files()

    def show_document(self, document: Document) -> "Workspace":
        """Put the document in place of the open one, with no questions asked."""
        from mixchoice_app.window.workspace import Workspace

        workspace = Workspace(document)
        workspace.edit_requested.connect(self.edit)
        document.changed.connect(self._refresh)
        document.saved.connect(self._refresh)
        document.codes_printed.connect(self._keep_codes)
        self._set_workspace(workspace)
        return workspace

    def close_study(self) -> bool:
        """Go back to the start screen, unless the user thinks better of it. Returns whether it happened."""
        if leave := self._may_leave_study():
            self._set_workspace(None)
        return leave

    def save(self) -> bool:
        return self.document is not None and storage.save(self, self.document)

    def save_as(self) -> bool:
        return self.document is not None and storage.save_as(self, self.document)

    def edit(self, part: str) -> None:
        self.describing.open_editor(self.open_workspace.document, part)

    def show_help(self, page: str) -> None:
        show_help(self, page)

    def help_here(self) -> None:
        view = self.workspace.shown_view if self.workspace else self.start_screen
        focused = self.focusWidget()
        self.show_help(help_page_of(focused if focused and view.isAncestorOf(focused) else view))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped_file(event.mimeData()) is not None:
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if (path := dropped_file(event.mimeData())) is not None:
            event.acceptProposedAction()
            # Not now: the file manager would hang for as long as a dialog stayed open.
            QTimer.singleShot(0, self, lambda: self._take_file(path))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.describing.dialog is not None:
            self.describing.dialog.reject()
        if self.describing.dialog is not None or not self._may_leave_study():
            event.ignore()
            return
        QSettings().setValue(_GEOMETRY_KEY, self.saveGeometry())
        self._set_workspace(None)
        workers.shut_down()
        search_workers.shut_down()
        self.autosave.close()
        self.recovery_bar.release()

    @property
    def open_workspace(self) -> "Workspace":
        assert self.workspace is not None
        return self.workspace

    def _set_workspace(self, workspace: "Workspace | None") -> None:
        previous, self.workspace = self.workspace, workspace
        if workspace is not None:
            self._screens.addWidget(workspace)
        self._screens.setCurrentWidget(workspace or self.start_screen)
        if previous is not None:
            previous.search.cancel()
            self._screens.removeWidget(previous)
            previous.deleteLater()
        self._refresh()

    def _may_leave_study(self) -> bool:
        if self.workspace is None:
            return True
        if (search := self.workspace.search).running:
            actions = ["Stop and keep the best design", "Abandon the search"]
            choice = choose(self, "A search is running", "The search for a design has not finished.", actions)
            if choice is None:
                return False
            if choice == 0:
                search.stop_and_wait()
        return storage.may_discard(self, self.workspace.document)

    def _keep_codes(self, copy_saved: bool) -> None:
        """Codes on paper are useless without the study, so it is saved, or else kept aside."""
        document = self.open_workspace.document
        if (document.path or not copy_saved) and not self.save() and not copy_saved:
            storage.keep_aside(self, document)

    def _begin(self, study: Study) -> None:
        self.show_document(Document.unsaved(study)).run_searches([study.spec])

    def _take_file(self, path: Path) -> None:
        if path.suffix.lower() not in _TABLE_SUFFIXES:
            self.open_study(path)
        elif self.document is None:
            text = f"{path.name} is a table. If it holds answers or a design, open its study and drop it again."
            if choose(self, "Import a table", text, ["It is today's recipe"]) == 0:
                self.describing.open_wizard(way=TODAYS_RECIPE, sheet=path)
        elif self.document.study.design is None:
            self.open_workspace.design().import_design(path)
        else:
            choice = choose(self, "Import a table", f"What does {path.name} hold?", ["Answers", "A design"])
            if choice == 0:
                self.open_workspace.answers().import_answers(path)
            elif choice == 1:
                self.open_workspace.design().import_design(path)

    def _unsaved_work(self) -> Snapshot | None:
        document, draft = self.document, self.describing.draft()
        if document is None:
            return None if draft is None else Snapshot("New study", draft=draft)
        if draft is None and not document.modified:
            return None
        path = str(document.path) if document.path else None
        return Snapshot(document.name, document.study, path, document.fingerprint, draft, self.describing.part)

    def _recover(self, orphan: Orphan) -> None:
        if not self.close_study():
            return
        try:
            work = workers.run_with_dialog(self, "Recovering…", lambda progress: orphan.read())
            if work.study is None:
                self.describing.open_wizard(work.draft)
            else:
                document = Document.unsaved(work.study, Path(work.path) if work.path else None)
                document.fingerprint = work.fingerprint
                self.show_document(document).resume()
                if work.draft is not None and work.part is not None:
                    self.describing.open_editor(document, work.part, work.draft)
        except InputError as error:
            show_error(self, "The work cannot be recovered", str(error))
        else:
            self.recovery_bar.withdraw(orphan)
            self.autosave.adopt(orphan, work)

    def _refresh(self) -> None:
        document = self.document
        name = document.name.replace("[*]", "[*][*]") if document else ""
        self.setWindowTitle(f"{name}[*] – MixChoice" if name else "MixChoice[*]")
        self.setWindowModified(document is not None and document.modified)
        self.menus.update()

    def _restore_geometry(self) -> None:
        geometry = QSettings().value(_GEOMETRY_KEY)
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            fit_to_screen(self, _FIRST_SIZE)
