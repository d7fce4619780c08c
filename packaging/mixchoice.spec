"""PyInstaller's description of the app: one folder, with a console and a windowed executable."""

import re
import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.config import CONF
from PyInstaller.utils.hooks import collect_data_files, collect_submodules

from mixchoice.version import __version__

HERE = Path(CONF["specpath"])
WORK = Path(CONF["workpath"])
sys.path.insert(0, str(HERE))

from icons import write_icons  # noqa: E402
from notices import is_system_library, write_notices  # noqa: E402

# Windows ignores letter case in file names, so the two cannot be "mixchoice" and "MixChoice".
EXECUTABLES = {"mixchoice": True, "mixchoice-app": False}

UNUSED_MODULES = [
    "PySide6.QtNetwork",
    "_hashlib",
    "_ssl",
    "ssl",
    "lxml.html",
    "lxml.isoschematron",
    "lxml.objectify",
    "pandas",
    "readline",
    "setuptools",
    "sqlite3",
    "tkinter",
]
UNUSED_FILES = re.compile(
    r"opengl32sw|translations/|Qt6?(Network|Pdf|Qml|Quick|VirtualKeyboard|Egl)"
    r"|plugins/(egldevice|generic|wayland-graphics|networkinformation|tls|xcbglintegrations|platformthemes/libqgtk)"
    r"|plugins/platforms/(lib)?q(direct2d|eglfs|linuxfb|minimal|vkkhr|vnc)"
    r"|plugins/imageformats/(lib)?q(?!svg|ico|jpeg|gif)"
)
# Of Linux's own libraries only Python's are bundled, and the small X11 helpers that desktops often lack.
# The others, such as fontconfig and libstdc++, have to match the PC's settings and graphics drivers.
BUNDLED_SYSTEM_LIBRARIES = re.compile(
    r"lib(python|bz2|expat|ffi|lzma|mpdec|uuid|xcb-(cursor|icccm|image|keysyms|render-util|util))|.*\.cpython-"
)

analysis = Analysis(
    [str(HERE / "entry.py")],
    # Without its table of direction numbers, scipy's Sobol engine gives wrong points and raises nothing.
    datas=[
        *collect_data_files("mixchoice_resources"),
        *collect_data_files("docx", includes=["templates/default*.*"]),
        *collect_data_files("scipy", includes=["stats/_sobol*.npz"]),
    ],
    # Subcommands, views and the engine's public names are imported by name.
    hiddenimports=collect_submodules("mixchoice_app") + collect_submodules("mixchoice"),
    excludes=UNUSED_MODULES,
    # An archive of modules would be built into each executable. As files they are shared, and compress better.
    noarchive=True,
)


def wanted(name, source, kind):
    if UNUSED_FILES.search(Path(name).as_posix()):
        return False
    return kind != "BINARY" or not is_system_library(source) or BUNDLED_SYSTEM_LIBRARIES.match(Path(name).name)


binaries = [entry for entry in analysis.binaries if wanted(*entry)]
datas = [entry for entry in analysis.datas if wanted(*entry)]
write_icons(WORK)
write_notices(WORK / "licences", {name: source for name, source, _ in (*binaries, *datas)})


def version_resource(name):
    """What Windows shows under the file's Details, and what inventory tools read."""
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, re.findall(r"\d+", __version__)[:3]), 0)
    words = {
        "CompanyName": "The MixChoice authors",
        "FileDescription": "MixChoice",
        "FileVersion": __version__,
        "LegalCopyright": "The MixChoice authors",
        "OriginalFilename": f"{name}.exe",
        "ProductName": "MixChoice",
        "ProductVersion": __version__,
    }
    table = info.StringTable("080904B0", [info.StringStruct(key, value) for key, value in words.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [0x0809, 0x04B0])])
    return info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table]), language])


archive = PYZ(analysis.pure)
executables = [
    EXE(
        archive,
        analysis.scripts,
        name=name,
        console=console,
        exclude_binaries=True,
        contents_directory="mixchoice-runtime",
        icon=str(WORK / "mixchoice.ico") if sys.platform == "win32" else None,
        version=version_resource(name) if sys.platform == "win32" else None,
        upx=False,
    )
    for name, console in EXECUTABLES.items()
]
COLLECT(*executables, binaries, datas, name="MixChoice", upx=False)
