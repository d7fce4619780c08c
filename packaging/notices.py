"""Gathers the licence notices of everything that a build bundles."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Mapping
from importlib.metadata import distribution, packages_distributions
from pathlib import Path

_LICENCES = Path(__file__).with_name("licences")
_NOTICE = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)
# On macOS each library is a framework, whose file has neither the version nor an extension.
_QT_LIBRARY = r"Qt6(?P<name>\w+)\.(dll|so)|^Qt(?P<framework>[A-Z]\w+)$"
_COVERED_ELSEWHERE = {"PySide6", "shiboken6"}
_QT_BASE = ("Core", "DBus", "Gui", "OpenGL", "OpenGLWidgets", "PrintSupport", "Test", "Widgets", "XcbQpa", "Xml")
_QT_WAYLAND = ("WaylandClient", "WlShellIntegration")
_QT_NOTICES = dict.fromkeys((*_QT_BASE, *_QT_WAYLAND), "Qt-base.txt") | dict.fromkeys(
    ("Svg", "SvgWidgets"), "Qt-svg.txt"
)
"""The notice of each of Qt's libraries. Its Wayland client is part of Qt Base."""


def is_system_library(source: str) -> bool:
    """Whether the file belongs to the Linux system that is building."""
    return sys.platform == "linux" and source.startswith(("/lib", "/usr/lib"))


def write_notices(folder: Path, bundled: Mapping[str, str]) -> None:
    """Fill `folder` with a subfolder for each owner of the `bundled` files (place → source)."""
    notices = {f"Qt-{distribution('shiboken6').version}": _qt_notices(bundled), "Python": [_python_licence()]}
    modules = {Path(place).parts[0].partition(".")[0] for place in bundled} - _COVERED_ELSEWHERE
    owners = packages_distributions()
    # PyInstaller's own part is the loader inside each executable.
    for name in {"pyinstaller", *(name for module in modules for name in owners.get(module, ()))}:
        package = distribution(name)
        files = [file for file in package.files or () if _NOTICE.search(file.name) and ".py" not in file.suffix]
        if not files:
            raise FileNotFoundError(f"{name} is bundled, but has no licence file.")
        notices[f"{name}-{package.version}"] = [Path(str(file.locate())) for file in files]
        if name == "lxml":
            # Its libiconv is under the LGPL 2.1, which lxml's notice names but does not hold.
            notices[f"{name}-{package.version}"].append(_LICENCES / "LGPL-2.1.txt")
    for source in bundled.values():
        if is_system_library(source) and Path(source).name.startswith("lib"):
            owner = _debian_package(Path(source))
            notices[owner] = [Path("/usr/share/doc", owner, "copyright")]

    shutil.rmtree(folder, ignore_errors=True)
    for owner, paths in notices.items():
        (folder / owner).mkdir(parents=True)
        for path in paths:
            target = folder / owner / path.name
            # Packages such as numpy hold many files of one name, one for each library inside them.
            with target.open("ab") as file:
                file.write((b"\n\n" if file.tell() else b"") + path.read_bytes())


def _qt_notices(bundled: Iterable[str]) -> list[Path]:
    """Those of the Qt libraries that are bundled. A library with none stops the build."""
    names = {"README.txt", "LGPL-3.txt", "GPL-3.txt"}
    for place in bundled:
        if library := re.search(_QT_LIBRARY, Path(place).name):
            name = library["name"] or library["framework"]
            if name not in _QT_NOTICES:
                raise FileNotFoundError(f"{place} is bundled, but packaging/licences has no notice for it.")
            names.add(_QT_NOTICES[name])
        elif "libicu" in place:
            names.add("ICU.txt")
    return [_LICENCES / name for name in sorted(names)]


def _python_licence() -> Path:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    return next(path for path in places if path.exists())


def _debian_package(library: Path) -> str:
    owners = subprocess.check_output(["dpkg-query", "--search", f"*/{library.resolve().name}"], text=True)
    return owners.partition(":")[0]
