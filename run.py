"""Runs MixChoice from a checkout, after installing what it needs into .venv.

python run.py           opens the app
python run.py test      runs every check; further arguments go to pytest
python run.py ...       passes the arguments to the mixchoice command, as in "python run.py demo"
"""

from __future__ import annotations

import ctypes
import hashlib
import importlib.util
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"

# The system libraries that Qt loads, each with its Debian package.
QT_LIBRARIES = {
    "libdbus-1.so.3": "libdbus-1-3",
    "libEGL.so.1": "libegl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libX11.so.6": "libx11-6",
    "libxkbcommon.so.0": "libxkbcommon0",
}
WINDOW_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file may be started by any Python)
        sys.exit(f"MixChoice needs Python 3.11 or later, and this is {sys.version.split()[0]}. Install a newer one.")
    opens_app = not arguments or arguments[0].lower().endswith(".mixchoice")
    if opens_app and not has_display():
        sys.exit('There is no display to open the app on. To see MixChoice work without one, run "python run.py demo".')
    testing = arguments[:1] == ["test"]
    install_system_packages(window=opens_app)
    install_project(testing)
    if testing:
        return run_checks(arguments[1:])
    command = [program(ENVIRONMENT, "python"), "-P", "-m", "mixchoice_app", *arguments]
    if os.name == "posix":
        os.execv(command[0], command)
    # Ctrl-C reaches the command too, which needs time to save its best design.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def program(environment: Path, name: str) -> str:
    """The path of a program in a virtual environment."""
    return str(environment / "Scripts" / f"{name}.exe" if os.name == "nt" else environment / "bin" / name)


def install_system_packages(window: bool, others: tuple[str, ...] = ()) -> None:
    """On Debian and its kin, install what Linux lacks, or exit with the one command that does."""
    if sys.platform != "linux":
        return
    libraries = {**QT_LIBRARIES, **(WINDOW_LIBRARIES if window else {})}
    missing = {name: package for name, package in libraries.items() if not _loads(name)}
    if importlib.util.find_spec("ensurepip") is None:
        missing["Python's venv module"] = "python{}.{}-venv".format(*sys.version_info)
    missing.update({name: name for name in others})
    if not missing:
        return
    if not shutil.which("apt-get"):
        sys.exit(f"MixChoice needs {', '.join(missing)}. Install them with this system's package manager.")
    install = ["apt-get", "install", "-y", "--no-install-recommends", *missing.values()]
    if os.geteuid() != 0:
        sys.exit(
            "MixChoice needs some system packages. Install them with this command, and then try again:\n\n"
            f"    sudo sh -c 'apt-get update; {' '.join(install)}'\n"
        )
    _say(f"Installing system packages: {' '.join(missing.values())}")
    # One unreachable source makes the update fail, yet the packages may well come from another.
    subprocess.call(["apt-get", "update", "-qq"], stdout=sys.stderr)
    if subprocess.call([*install, "-qq"], stdout=sys.stderr, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"}):
        sys.exit("The system packages could not be installed. Check the internet connection, and try again.")


def install_project(testing: bool) -> None:
    """Bring .venv up to date. A stamp, written last, records what it was made for."""
    stamp = ENVIRONMENT / "installed-for"
    place = f"{ROOT} {sys.base_prefix} {sys.version.split()[0]}"
    wanted = [place, hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest(), *["test"] * testing]
    python = program(ENVIRONMENT, "python")
    found = stamp.read_text("utf-8").splitlines() if stamp.exists() and Path(python).exists() else []
    if found[: len(wanted)] == wanted:
        return
    _say(f"Installing MixChoice's libraries into {ENVIRONMENT}. This takes a few minutes, once.")
    if found[:1] != [place] and subprocess.call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT]):
        sys.exit(f"{ENVIRONMENT} could not be made. Copy the project to a folder that you may write to.")
    pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # The checks import few of the libraries' modules, so compiling them all beforehand would only take time.
    target = ["--no-compile", "--editable", ".[test]"] if testing else ["--editable", "."]
    if subprocess.call([*pip, *target], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The libraries could not be installed. Check the internet connection, and try again.")
    stamp.write_text("\n".join(wanted), "utf-8")


def run_checks(pytest_arguments: list[str]) -> int:
    """Run every check, even after one has failed. Returns the exit status."""
    static = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])
    tests = ["pytest", "-q", "--numprocesses", "2", *pytest_arguments]
    # Each test process has a core to itself, so further BLAS threads would only contend.
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"}

    def fails(check: list[str]) -> bool:
        _say(f"\n== {' '.join(check)}")
        return bool(subprocess.call([program(ENVIRONMENT, check[0]), *check[1:]], cwd=ROOT, env=environment))

    # By themselves the static checks would leave a core idle.
    with ThreadPoolExecutor(1) as pool:
        tested = pool.submit(fails, tests)
        failed = [" ".join(check) for check in static if fails(check)]
        if tested.result():
            failed.append(" ".join(tests))
    if failed:
        _say(f"\nFailed: {'; '.join(failed)}")
    return 1 if failed else 0


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _say(text: str) -> None:
    # Standard output is kept for the command's own result, such as JSON.
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
