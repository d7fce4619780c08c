"""A Windows Python under Debian's Wine, kept in build/wine and made on first use."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HOME = ROOT / "build" / "wine"
PYTHON = HOME / "python" / "python.exe"
WHEELS = HOME / "wheels"
DRIVE = HOME / "prefix" / "drive_c"

_ICU = 78
_NEEDS = {
    "/usr/bin/wine": "wine",
    "/usr/lib/wine/wine64": "wine64",
    "/usr/share/wine/fonts/tahoma.ttf": "fonts-wine",
    "/usr/bin/makensis": "nsis",
    "/usr/bin/x86_64-w64-mingw32-ld": "binutils-mingw-w64-x86-64",
    "/usr/bin/Xvfb": "xvfb",
}
"""A file of each Debian package that is needed."""


def check_tools() -> None:
    """Exit with the cure if anything is missing."""
    if missing := [package for path, package in _NEEDS.items() if not Path(path).exists()]:
        sys.exit(
            f"These Debian packages are missing: {', '.join(missing)}. Install them with:\n\n"
            f"    sudo apt-get install --no-install-recommends {' '.join(missing)}\n"
        )
    if not PYTHON.exists() and not shutil.which("micromamba"):
        sys.exit("micromamba is needed, to get Python for Windows from conda-forge. Install it, and try again.")


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def download(requirements: Sequence[str]) -> None:
    """Get the Windows wheels, since pip under Wine is kept off the network."""
    platform = ["--platform", "win_amd64", "--python-version", "3.11", "--only-binary=:all:"]
    pins = ["--requirement", str(ROOT / "packaging" / "pins.txt")]
    subprocess.check_call(
        [sys.executable, "-m", "pip", "download", "-q", *platform, "-d", WHEELS, *pins, *requirements]
    )


def run(*command: str | Path, folder: Path = ROOT) -> int:
    """Run a Windows program, and return its exit status."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    environment.update(PIP_NO_INDEX="1", PIP_FIND_LINKS=windows_path(WHEELS))
    # Python under Wine cannot use a file or a terminal as its output, so it gets a pipe.
    with subprocess.Popen(
        ["wine", *command],
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as process:
        assert process.stdout is not None
        for line in process.stdout:
            print(line.decode("utf-8", "replace").rstrip(), flush=True)
    return process.returncode


@contextmanager
def windows() -> Iterator[None]:
    """Within this, `run` works: Wine is up, with a screen of its own unless there is a display."""
    check_tools()
    HOME.mkdir(parents=True, exist_ok=True)
    _set_environment()
    with _display():
        (HOME / "prefix").mkdir(exist_ok=True)
        try:
            # Wine's services would inherit the first program's pipe and never close it, so they start first.
            for command in (["wineserver", "-p"], ["wine", "wineboot", "-i"], ["wine", "winecfg", "-v", "win10"]):
                subprocess.call(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            if not (stamp := HOME / "ready").exists():
                _get_python()
                _add_libraries()
                stamp.touch()
            yield
        finally:
            subprocess.call(["wineserver", "-k"])


def _set_environment() -> None:
    for name in ("PYTHONDONTWRITEBYTECODE", "XDG_DATA_HOME"):
        os.environ.pop(name, None)
    os.environ.update(
        WINEPREFIX=str(HOME / "prefix"),
        WINEARCH="win64",
        WINEDEBUG="-all",
        WINEDLLOVERRIDES="mscoree,mshtml=;winemenubuilder.exe,winedbg.exe=d;ucrtbase,mscms=n,b",
        WINEPATH=windows_path(PYTHON.parent / "Library" / "bin"),
        LC_ALL="C.UTF-8",
        PYTHONUTF8="1",
        OPENBLAS_NUM_THREADS="1",
        # Wine would otherwise look for the machine's printers.
        CUPS_SERVER=str(HOME / "no-printers.sock"),
    )


@contextmanager
def _display() -> Iterator[None]:
    if os.environ.get("DISPLAY"):
        yield
        return
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        assert server.stdout is not None
        os.environ["DISPLAY"] = f":{server.stdout.readline().strip()}"
        try:
            yield
        finally:
            server.terminate()


def _get_python() -> None:
    for folder, packages in ((PYTHON.parent, ["python=3.11", "ucrt"]), (HOME / "icu", [f"icu={_ICU}"])):
        shutil.rmtree(folder, ignore_errors=True)
        create = ["micromamba", "create", "-y", "-q", "-p", str(folder), "-c", "conda-forge", "--platform", "win-64"]
        subprocess.check_call([*create, *packages])
    # These twins of Lib and Scripts are for Linux, and Windows would take one for the other.
    for twin in ("lib", "bin"):
        shutil.rmtree(PYTHON.parent / twin, ignore_errors=True)
    shutil.copy(PYTHON.with_name("LICENSE_PYTHON.txt"), PYTHON.with_name("LICENSE.txt"))


def _add_libraries() -> None:
    """Four libraries that Windows 10 has and Wine 8 lacks, in whole or in part. None of them is shipped."""
    system = DRIVE / "windows" / "system32"
    icu = HOME / "icu" / "Library" / "bin"
    for library in (PYTHON.with_name("ucrtbase.dll"), icu / f"icuuc{_ICU}.dll", icu / f"icudt{_ICU}.dll"):
        (system / library.name).unlink(missing_ok=True)
        shutil.copy(library, system)
    download(())
    with zipfile.ZipFile(next(WHEELS.glob("pyside6_essentials*.whl"))) as wheel:
        converters = {name.decode() for name in re.findall(rb"ucnv_\w+", wheel.read("PySide6/Qt6Core.dll"))}
    profiles = ("GetColorProfileFromHandle", "CloseColorProfile", "WcsCreateIccProfile", "OpenColorProfileW")
    _link(system / "bcryptprimitives.dll", {"ProcessPrng": "advapi32.SystemFunction036"})
    _link(system / "icuuc.dll", {name: f"icuuc{_ICU}.{name}_{_ICU}" for name in converters})
    _link(system / "mscms.dll", dict.fromkeys(profiles, "nothing"))


def _link(library: Path, exports: dict[str, str]) -> None:
    """A library whose functions are another's, or `nothing`, which returns 0."""
    code, table = HOME / "nothing.o", HOME / f"{library.stem}.def"
    source = ".globl nothing\nnothing: xor %eax, %eax\nret\n"
    subprocess.run(["x86_64-w64-mingw32-as", "-o", code], input=source, text=True, check=True)
    table.write_text("\n".join(["EXPORTS", *(f"{name} = {target}" for name, target in exports.items()), ""]))
    library.unlink(missing_ok=True)
    subprocess.check_call(["x86_64-w64-mingw32-ld", "--shared", "-e", "0", "-o", library, code, table])
