"""`mixchoice self-test`: checks that an installation computes, searches, draws and prints."""

import argparse
import importlib
import math
import os
import pkgutil
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from mixchoice.study.answers import PrintRun, with_answer
from mixchoice.study.study import Study
from mixchoice_app.cli.frame import CommandFailed, Subparsers
from mixchoice_app.cli.terminal import offscreen_qt
from mixchoice_app.core.error_log import record

# Between pure A and pure B the utility differs by this much, so every answer below can be worked out by hand.
_SLOPE = 6.0
_BEST_DIFFERENCE = 2.39936
"""The difference in utility at which a pair says most about the slope: the root of x tanh(x / 2) = 2."""


def add_parser(subparsers: Subparsers) -> None:
    subparsers.add_parser(
        "self-test",
        help="check this installation",
        description="Check this installation: known values, a search, tables, the window and a PDF.",
    )


def run(args: argparse.Namespace) -> None:
    checks: dict[str, Callable[[Path], None]] = {
        "Known values": _known_values,
        "A search in two worker processes": _search,
        "Study file, workbook and examples": _files,
        "Qt's plugins": _plugins,
        "The window, its screens and the manual": _window,
        "PDF files": _pdf,
    }
    failed = 0
    for name, check in checks.items():
        print(f"{name}: ", end="", flush=True)
        try:
            with tempfile.TemporaryDirectory(prefix="mixchoice-", ignore_cleanup_errors=True) as folder:
                check(Path(folder))
        except Exception as error:
            failed += 1
            print(f"FAILED. {error} {record(error)}", flush=True)
            if check is _plugins:
                break
        else:
            print("passed", flush=True)
    if failed:
        raise CommandFailed(f"{failed} of {len(checks)} checks failed. Install MixChoice again, and repeat the test.")
    print("This installation works.")


def _study(sd: float = 0) -> Study:
    return Study.from_dict(
        {
            "title": "Self-test",
            "ingredients": [{"name": "Crème"}, {"name": "Água"}],
            "model": {"mixture": "linear"},
            "prior": {"terms": ["x1"], "mean": [_SLOPE], "sd": [sd]},
            "panel": {"respondents": 2, "sets_each": 1, "alternatives": 2},
            "search": {"criterion": "D", "effort": "quick"},
        }
    )


def _with_pure_pairs(study: Study) -> Study:
    from mixchoice.tables.shapes.design import design_table
    from mixchoice.tasting.schedule import with_schedule

    table = "set;Crème;Água\n1;100;0\n1;0;100\n2;100;0\n2;0;100".encode("cp1252")
    return with_schedule(study.with_design(design_table(study.spec).parse(table)))


def _expect(holds: bool, fault: str) -> None:
    if not holds:
        raise CommandFailed(fault)


def _expect_close(name: str, found: float, known: float, tolerance: float) -> None:
    _expect(math.isclose(found, known, rel_tol=tolerance), f"{name} is {found:.8g}, and should be {known:.8g}.")


def _known_values(folder: Path) -> None:
    from mixchoice.design.evaluation.evaluate import evaluate
    from mixchoice.inference.classical.fit import fit_choices
    from mixchoice.tables.shapes.choices import choices_table

    for sd, tolerance in ((0, 1e-9), (0.5, 1e-2)):
        study = _with_pure_pairs(_study(sd))
        evaluation = evaluate(study.spec, study.need_design())
        # Two pure pairs have 1 / M = 1 + cosh β. Over the region, x² has mean 1/3 and x has variance 1/12.
        known = 1 + math.cosh(_SLOPE) * math.exp(sd**2 / 2)
        _expect_close("D", evaluation.figure("D").value, known, tolerance)
        _expect_close("I", evaluation.figure("I").value, known / 3, tolerance)
        _expect_close("I-centred", evaluation.figure("I-centred").value, known / 12, tolerance)
    choices = choices_table(study.spec).parse("set,Crème,Água,chosen\n1,1,0,30\n1,0,1,10")
    _expect_close("The fitted slope", float(fit_choices(study.spec, choices).estimate[0]), math.log(3), 1e-6)


def _search(folder: Path) -> None:
    from mixchoice.design.optimal.run import search

    for first, second in search(_study().spec, workers=2).points[..., 0]:
        _expect_close("A pair's difference in utility", _SLOPE * abs(first - second), _BEST_DIFFERENCE, 0.02)


def _files(folder: Path) -> None:
    from mixchoice.study.file import load_study, save_study
    from mixchoice.tables.export.design_tables import study_tables
    from mixchoice.tables.shapes.design import design_table
    from mixchoice.tables.writing import workbook_bytes
    from mixchoice_resources.examples import examples

    study, path = _with_pure_pairs(_study()), folder / "dégustation à deux.mixchoice"
    save_study(study, path)
    _expect(load_study(path) == study, "A saved study did not read back the same.")
    design = study.need_design()
    read = design_table(study.spec).parse(workbook_bytes(study_tables(study)))
    _expect(read.points.tolist() == design.points.tolist(), "A workbook did not read back the same.")
    for example in examples():
        load_study(example.path)


def _plugins(folder: Path) -> None:
    """Qt ends the process if it cannot load the platform, so the later checks could not say what is wrong."""
    from PySide6.QtCore import QCoreApplication, QPluginLoader

    name = {"win32": "qwindows.dll", "darwin": "libqcocoa.dylib"}.get(sys.platform, "libqxcb.so")
    found = [path for each in QCoreApplication.libraryPaths() if (path := Path(each, "platforms", name)).exists()]
    _expect(bool(found), f"{name}, which opens the window, is missing.")
    # A server without a desktop lacks X11's libraries, and can still run every command.
    if sys.platform != "linux" or os.environ.get("DISPLAY"):
        loader = QPluginLoader(str(found[0]))
        _expect(loader.load(), f"{name}, which opens the window, cannot be loaded: {loader.errorString()}")


def _window(folder: Path) -> None:
    offscreen_qt()
    from PySide6.QtCore import QCoreApplication, QSettings, Qt

    import mixchoice_app
    from mixchoice_app.core.document import Document
    from mixchoice_app.core.workers import running_jobs
    from mixchoice_app.window.main_window import MainWindow
    from mixchoice_app.window.stages import Stage
    from mixchoice_resources import docs_folder

    # A frozen build may lack a library that only one screen needs.
    for module in pkgutil.walk_packages(mixchoice_app.__path__, "mixchoice_app."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
    _expect((docs_folder() / "index.md").exists(), "The manual is missing.")
    # Closing the window saves its size, which must not replace the user's.
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    # Qt hands an exception in a slot to this hook, and carries on.
    errors: list[BaseException] = []
    hook, sys.excepthook = sys.excepthook, lambda _kind, error, _traceback: errors.append(error)
    try:
        window = MainWindow()
        window.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        window.show()
        _expect(not window.windowIcon().pixmap(32).isNull(), "The icon cannot be drawn.")
        study = _with_pure_pairs(_study())
        tray = study.need_design().schedules[0].respondents[0].trays[0]
        workspace = window.show_document(Document(with_answer(study, PrintRun(0, 0), 0, 0, tray.codes[0])))
        for stage in Stage:
            workspace.show_stage(stage)
            deadline = time.monotonic() + 60
            QCoreApplication.processEvents()
            while running_jobs() and time.monotonic() < deadline:
                time.sleep(0.01)
                QCoreApplication.processEvents()
            _expect(not window.grab().isNull(), "The window cannot be drawn.")
        _expect(workspace.best_recipe().findings is not None, "The answers were not analysed.")
        window.close()
    finally:
        sys.excepthook = hook
    if errors:
        raise errors[0]


def _pdf(folder: Path) -> None:
    offscreen_qt()
    from mixchoice.files import read_bytes
    from mixchoice.inference.record.record import Record
    from mixchoice.progress import Progress
    from mixchoice.recipe.findings import Findings
    from mixchoice.study.answers import PrintRun, with_answer
    from mixchoice_app.documents.findings_report import write_report
    from mixchoice_app.documents.kit import write_kit

    write_kit(_with_pure_pairs(_study()), folder)
    content = (folder / "tasting-sheets.pdf").read_bytes()
    _expect(content.startswith(b"%PDF") and b"/FontFile" in content, "The tasting sheets are not a PDF with text.")
    study = _with_pure_pairs(_study())
    study = with_answer(study, PrintRun(0, 0), 0, 0, study.need_design().schedules[0].respondents[0].trays[0].codes[0])
    write_report(Findings.of(Record.of(study)), folder / "report.docx", Progress(), "A4")
    _expect(read_bytes(folder / "report.docx").startswith(b"PK"), "The report is not a Word file.")
