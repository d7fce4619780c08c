"""The menu bar and its shortcuts."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from PySide6.QtCore import QCoreApplication, QEvent, QObject
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent, QKeySequence, QUndoGroup
from PySide6.QtWidgets import QApplication, QMenu, QMenuBar

from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.widgets.text import caption
from mixchoice_app.window import preferences
from mixchoice_app.window.about import show_about
from mixchoice_app.window.stages import Stage
from mixchoice_app.wording.parts import PARTS
from mixchoice_app.wording.ways_in import ONE_STUDY, TODAYS_RECIPE, WayIn, way_for

if TYPE_CHECKING:
    from mixchoice_app.window.workspace import Workspace

Key = QKeySequence.StandardKey

_THEMES: dict[theme.Mode, str] = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}


class Commands(Protocol):
    """What the menus ask of the main window."""

    @property
    def document(self) -> Document | None: ...
    @property
    def open_workspace(self) -> "Workspace": ...
    def new_study(self, way: WayIn) -> None: ...
    def ask_to_open(self) -> None: ...
    def ask_to_recover(self) -> None: ...
    def open_study(self, path: Path) -> None: ...
    def close_study(self) -> bool: ...
    def save(self) -> bool: ...
    def save_as(self) -> bool: ...
    def close(self) -> bool: ...
    def edit(self, part: str) -> None: ...
    def show_help(self, page: str) -> None: ...
    def help_here(self) -> None: ...


class Menus(QObject):
    def __init__(self, window: Commands, bar: QMenuBar) -> None:
        super().__init__(bar)
        self._window, self._bar = window, bar
        self._history = QUndoGroup(self)
        self._need_study: list[QAction] = []
        self._need_design: list[QAction] = []
        self._parts: list[QAction] = []
        self._fill_file(bar.addMenu("&File"))
        self._fill_edit(bar.addMenu("&Edit"))
        self._fill_study(bar.addMenu("&Study"))
        self._fill_view(bar.addMenu("&View"))
        self._fill_help(bar.addMenu("&Help"))

    def update(self) -> None:
        """Enable what the open study allows."""
        document = self._window.document
        self._history.setActiveStack(document.history if document else None)  # type: ignore[arg-type]
        for action in self._need_study:
            action.setEnabled(document is not None)
        way = way_for(document.study.description) if document else ONE_STUDY
        for action, part in zip(self._parts, PARTS, strict=True):
            action.setText(f"{way.part(part.key).title}…")
        for action in self._need_design:
            action.setEnabled(document is not None and document.study.design is not None)

    def _fill_file(self, menu: QMenu) -> None:
        window, study, design = self._window, self._need_study, self._need_design
        _add(menu, f"{ONE_STUDY.title}…", lambda: window.new_study(ONE_STUDY), Key.New)
        _add(menu, f"{TODAYS_RECIPE.title}…", lambda: window.new_study(TODAYS_RECIPE), "Ctrl+Shift+N")
        _add(menu, "&Open…", window.ask_to_open, Key.Open)
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        _add(menu, "Reco&ver a closed study…", window.ask_to_recover)
        study.append(_add(menu, "&Close study", window.close_study, "Ctrl+W"))
        menu.addSeparator()
        study.append(_add(menu, "&Save", window.save, Key.Save))
        study.append(_add(menu, "Save &as…", window.save_as, "Ctrl+Shift+S"))
        menu.addSeparator()
        study.append(_add(menu, "&Import a design…", lambda: window.open_workspace.design().import_design()))
        design.append(_add(menu, "Import ans&wers…", lambda: window.open_workspace.answers().import_answers()))
        design.append(
            _add(menu, "&Export the design…", lambda: window.open_workspace.design().export_design(), "Ctrl+E")
        )
        menu.addSeparator()
        design.append(_add(menu, "Save the tasting &kit…", lambda: window.open_workspace.kit().save_kit()))
        design.append(_add(menu, "&Print…", lambda: window.open_workspace.kit().print_kit(), Key.Print))
        menu.addSeparator()
        _add(menu, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _fill_edit(self, menu: QMenu) -> None:
        self.undo = self._history.createUndoAction(self, "&Undo")
        self.undo.setShortcuts(Key.Undo)
        self.redo = self._history.createRedoAction(self, "&Redo")
        self.redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addActions([self.undo, self.redo])
        menu.addSeparator()
        for words, key in (
            ("Cu&t", Key.Cut),
            ("&Copy", Key.Copy),
            ("&Paste", Key.Paste),
            ("Select &all", Key.SelectAll),
        ):
            # The keys are only shown. As a shortcut of the menu they would never reach a table or a plot.
            keys = QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)
            _add(menu, f"{words}\t{keys}", partial(_press, key))

    def _fill_study(self, menu: QMenu) -> None:
        for part in PARTS:
            self._parts.append(_add(menu, f"{part.title}…", partial(self._window.edit, part.key)))
        self._need_study += self._parts
        menu.addSeparator()
        self._need_study.append(
            _add(menu, "&Search for a design…", lambda: self._window.open_workspace.offer_search(), "Ctrl+R")
        )

    def _fill_view(self, menu: QMenu) -> None:
        for stage in Stage:
            show = partial(self._show_stage, stage)
            self._need_study.append(_add(menu, f"&{stage + 1} {stage.title}", show, f"Ctrl+{stage + 1}"))
        menu.addSeparator()
        group = QActionGroup(self)
        for mode, words in _THEMES.items():
            action = group.addAction(_add(menu, words, partial(_choose_theme, mode)))
            action.setCheckable(True)
            action.setChecked(mode == preferences.theme_mode())

    def _fill_help(self, menu: QMenu) -> None:
        window = self._window
        _add(menu, "&Help on this page", window.help_here, "F1")
        _add(menu, "Your &first study", partial(window.show_help, "first-study"))
        _add(menu, "A &week with a burger", partial(window.show_help, "week"))
        _add(menu, "&Manual", partial(window.show_help, "index"))
        menu.addSeparator()
        _add(menu, "&About MixChoice", partial(show_about, self._bar.window())).setMenuRole(QAction.MenuRole.AboutRole)

    def _show_stage(self, stage: Stage) -> None:
        self._window.open_workspace.show_stage(stage)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent_files():
            _add(self._recent, caption(f"{path.stem}  ({path.parent})"), partial(self._window.open_study, path))
        if self._recent.isEmpty():
            self._recent.addAction("No studies yet").setEnabled(False)


def _add(menu: QMenu, words: str, function: Callable[[], object], keys: Key | str = "") -> QAction:
    action = menu.addAction(words)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: function())
    return action


def _press(key: Key) -> None:
    """Do what the standard key does in the widget that has the focus."""
    if (widget := QApplication.focusWidget()) is not None:
        keys = QKeySequence(key)[0]  # type: ignore[index]
        QCoreApplication.sendEvent(widget, QKeyEvent(QEvent.Type.KeyPress, keys.key(), keys.keyboardModifiers()))


def _choose_theme(mode: theme.Mode) -> None:
    preferences.set_theme_mode(mode)
    theme.apply(mode)
