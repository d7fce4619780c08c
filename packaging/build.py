"""Builds MixChoice's downloads for this system into dist/, from the versions in pins.txt.

python packaging/build.py [--freeze-only]
"""

import os
import platform
import runpy
import shutil
import subprocess
import sys
import tarfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Final

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
sys.path.insert(0, str(ROOT))

import run  # noqa: E402

BUILD = ROOT / "build"
DIST = ROOT / "dist"
WORK = BUILD / "mixchoice"
VERSION = runpy.run_path(str(ROOT / "engine" / "mixchoice" / "version.py"))["__version__"]
MAX_DOWNLOAD_BYTES = 100_000_000
# The usual level, 6, takes minutes longer.
XZ_LEVEL: Final = 3


def main(arguments: list[str]) -> None:
    # PyInstaller finds a library's dependencies with objdump, which comes with strip.
    run.install_system_packages(window=True, others=() if shutil.which("objdump") else ("binutils",))
    DIST.mkdir(exist_ok=True)
    app = freeze(make_environment())
    call(app / "mixchoice", "self-test")
    if "--freeze-only" in arguments:
        return
    if sys.platform == "win32":
        downloads = [windows_installer(app)]
    else:
        makers = [portable_archive, *([debian_package] if shutil.which("dpkg-deb") else [])]
        with ThreadPoolExecutor() as pool:
            downloads = list(pool.map(lambda make: make(app), makers))
    report_sizes(downloads)


def report_sizes(downloads: list[Path]) -> None:
    for download in downloads:
        size = download.stat().st_size
        print(f"{download}: {size / 1e6:.1f} MB")
        if size >= MAX_DOWNLOAD_BYTES:
            sys.exit(f"{download.name} is over the limit of {MAX_DOWNLOAD_BYTES / 1e6:.0f} MB.")


def call(*command: str | Path) -> None:
    if status := subprocess.call(command, cwd=ROOT):
        sys.exit(f"This step failed with status {status}: {' '.join(map(str, command))}")


def make_environment() -> str:
    """A new environment with the pinned versions and MixChoice itself. Returns its Python."""
    call(sys.executable, "-m", "venv", "--clear", BUILD / "environment")
    python = run.program(BUILD / "environment", "python")
    pip = (python, "-m", "pip", "install", "--quiet", "--no-compile", "--constraint", HERE / "pins.txt")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    call(*pip, "pyinstaller", *project["build-system"]["requires"])
    call(*pip, "--no-build-isolation", ".")
    return python


def freeze(python: str) -> Path:
    """The folder that holds the whole app."""
    places = ("--workpath", BUILD, "--distpath", BUILD / "frozen")
    call(
        python,
        "-P",
        "-m",
        "PyInstaller",
        "--noconfirm",
        "--clean",
        "--log-level=WARN",
        *places,
        HERE / "mixchoice.spec",
    )
    app = BUILD / "frozen" / "MixChoice"
    if sys.platform == "linux":
        # Some builds of Python carry debugging symbols several times their own size.
        call("strip", "--strip-debug", *app.glob("*/libpython*"), *app.glob("*/*/lib-dynload/*.so"))
    shutil.copytree(WORK / "licences", app / "mixchoice-notices")
    shutil.copy(ROOT / "LICENSE", app / "mixchoice-licence.txt")
    return app


def windows_installer(app: Path, work: Path = WORK, options: tuple[str, ...] = ()) -> Path:
    """`work` is the folder that the freeze left its icon in, and `options` go to makensis."""
    target = DIST / f"MixChoice-{VERSION}-windows-setup.exe"
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    if not (makensis := shutil.which("makensis") or shutil.which("makensis", path=usual)):
        sys.exit("The installer needs NSIS 3. Install it, and build again.")
    values = {"VERSION": VERSION, "APP": app, "ICON": work / "mixchoice.ico", "TARGET": target}
    call(
        makensis,
        "-V2",
        "-WX",
        *options,
        *(f"-D{key}={value}" for key, value in values.items()),
        HERE / "windows" / "installer.nsi",
    )
    return target


def portable_archive(app: Path) -> Path:
    system = "macos" if sys.platform == "darwin" else sys.platform
    target = DIST / f"MixChoice-{VERSION}-{system}-{platform.machine()}.tar.xz"
    with tarfile.open(target, "w:xz", preset=XZ_LEVEL) as archive:
        archive.add(app, app.name, filter=_without_owner)
    return target


def _without_owner(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid = entry.gid = 0
    entry.uname = entry.gname = ""
    return entry


def debian_package(app: Path) -> Path:
    tree = BUILD / "deb"
    shutil.rmtree(tree, ignore_errors=True)
    shutil.copytree(app, tree / "opt" / "mixchoice", symlinks=True)
    for source, place in (
        (HERE / "linux" / "mixchoice.desktop", "applications/mixchoice.desktop"),
        (HERE / "linux" / "mixchoice.xml", "mime/packages/mixchoice.xml"),
        (WORK / "mixchoice.svg", "icons/hicolor/scalable/apps/mixchoice.svg"),
        (ROOT / "LICENSE", "doc/mixchoice/copyright"),
    ):
        (tree / "usr" / "share" / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, tree / "usr" / "share" / place)
    (tree / "usr" / "bin").mkdir()
    (tree / "usr" / "bin" / "mixchoice").symlink_to("/opt/mixchoice/mixchoice")

    libraries = {**run.QT_LIBRARIES, **run.WINDOW_LIBRARIES}
    fields = {
        "version": VERSION,
        "architecture": subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip(),
        "size": sum(path.lstat().st_size for path in tree.rglob("*")) // 1024,
        "glibc": platform.libc_ver()[1],
        "libraries": ", ".join(package for name, package in libraries.items() if not any(app.glob(f"*/{name}"))),
    }
    (tree / "DEBIAN").mkdir()
    (tree / "DEBIAN" / "control").write_text((HERE / "linux" / "control").read_text("utf-8").format(**fields), "utf-8")
    # Whatever the builder's umask, every user must be able to run the app.
    call("chmod", "-R", "u+rwX,go=rX", tree)
    target = DIST / f"mixchoice_{VERSION}_{fields['architecture']}.deb"
    call("dpkg-deb", "--root-owner-group", "-Zxz", f"-z{XZ_LEVEL}", "--build", tree, target)
    return target


if __name__ == "__main__":
    main(sys.argv[1:])
