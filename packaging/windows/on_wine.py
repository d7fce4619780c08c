"""Builds and tests the Windows version on Debian, under Wine.

python packaging/windows/on_wine.py build                      leaves a checked installer in dist/
python packaging/windows/on_wine.py test [pytest arguments]    runs the tests on Windows Python
python packaging/windows/on_wine.py run PROGRAM [arguments]    runs a Windows program, such as the installer
"""

import shutil
import subprocess
import sys
import time
import tomllib
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import build
import wine

_NOT_FOR_PYTEST = ("import-linter", "mypy", "pandas-stubs", "ruff", "types-")
_STUDY = "kept.mixchoice"
_UNINSTALLER = "mixchoice-uninstall.exe"
_PATIENCE = 60
_UNINSTALL_KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\MixChoice"
_EACH_USER_KEY = r"Software\Microsoft\Active Setup\Installed Components\MixChoice"


def main(arguments: list[str]) -> int:
    match arguments:
        case ["build"]:
            with wine.windows():
                build_installer()
            return 0
        case ["test", *options]:
            with wine.windows():
                return test(options)
        case ["run", program, *options]:
            with wine.windows():
                return wine.run(program, *options)
    sys.exit(__doc__)


def build_installer() -> None:
    """Freeze a copy of the checkout, so that a Linux build beside it is left alone."""
    wine.download(())
    source = wine.HOME / "source"
    shutil.rmtree(source, ignore_errors=True)
    shutil.copytree(wine.ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "dist", "tests", "__pycache__"))
    _expect(not wine.run(wine.PYTHON, "packaging/build.py", "--freeze-only", folder=source), "The app did not build.")
    build.DIST.mkdir(exist_ok=True)
    # Wine is installed for 64 bits alone, and so is MixChoice.
    made = source / "build"
    installer = build.windows_installer(made / "frozen" / "MixChoice", made / "mixchoice", ("-XTarget amd64-unicode",))
    try:
        check_installer(installer)
    except SystemExit:
        installer.unlink()
        raise
    build.report_sizes([installer])


def check_installer(installer: Path) -> None:
    _check_upgrades(installer)
    for options, folder, registry in (
        (["/S", "/AllUsers"], wine.DRIVE / "Program Files" / "MixChoice", "HKLM"),
        (["/S", r"/D=C:\Dégustation"], wine.DRIVE / "Dégustation", "HKCU"),
    ):
        print(f"Installing with {' '.join(options)}", flush=True)
        _expect(not wine.run(installer, *options) and _registered(registry), "The installer failed.")
        _expect(not wine.run(folder / "mixchoice.exe", "self-test"), "The installed app failed its self-test.")
        if registry == "HKCU":
            next(folder.rglob("qwindows.dll")).unlink()
            _expect(wine.run(folder / "mixchoice.exe", "self-test") != 0, "The self-test passed a broken installation.")
        _check_removal(folder, registry)


def _check_upgrades(installer: Path) -> None:
    """Whatever is installed over whatever, one copy is left. This leaves the one for all users."""
    own, moved = wine.DRIVE / "Own", wine.DRIVE / "Moved"
    _expect(not wine.run(installer, "/S", r"/D=C:\Own") and _registered("HKCU"), "The installer failed.")
    (wine.DRIVE / "a-file").touch()
    for impossible in (r"Q:\MixChoice", r"C:\a-file\MixChoice"):
        _expect(wine.run(installer, "/S", f"/D={impossible}") != 0, f"Installing in {impossible} did not fail.")
    _expect((own / "mixchoice.exe").exists(), "An installation that failed removed the older copy.")
    _expect(not wine.run(installer, "/S", r"/D=C:\Moved"), "The installer failed in another folder.")
    _expect(_registered("HKCU") and not own.exists(), "The copy in the former folder was not removed.")
    _expect(not wine.run(installer, "/S", "/AllUsers"), "The installer failed beside a copy for one user.")
    _expect(not _registered("HKCU") and not moved.exists(), "The copy for one user was not replaced.")
    # This stands for another user's copy, which is met when they next sign in.
    _expect(not wine.run(installer, "/S", r"/D=C:\Own") and _registered("HKLM"), "The copy for all users was removed.")
    _expect(not _run_registered(rf"HKLM\{_EACH_USER_KEY}", "StubPath"), "The command for signing in failed.")
    _expect(_registered("HKLM") and not own.exists(), "Signing in did not replace the user's own copy.")


def _check_removal(folder: Path, registry: str) -> None:
    key, program = rf"{registry}\{_UNINSTALL_KEY}", folder / "mixchoice.exe"
    # A folder cannot be opened for writing, just like a program that is running.
    program.unlink()
    program.mkdir()
    _expect(_run_registered(key, "QuietUninstallString") != 0, "The uninstaller did not report its failure.")
    program.rmdir()
    (folder / _STUDY).touch()
    _expect(not _run_registered(key, "QuietUninstallString") and not _registered(registry), "The uninstaller failed.")
    left = sorted(each.name for each in folder.iterdir())
    _expect(left == [_STUDY, _UNINSTALLER], "An uninstaller that is waited for must leave only itself and studies.")
    # Otherwise it works from a copy of itself, which cannot be waited for.
    wine.run(folder / _UNINSTALLER, "/S")
    deadline = time.monotonic() + _PATIENCE
    while (folder / _UNINSTALLER).exists() and time.monotonic() < deadline:
        time.sleep(0.5)
    _expect([each.name for each in folder.iterdir()] == [_STUDY], "The uninstaller must leave studies, and no more.")
    shutil.rmtree(folder)


def test(options: list[str]) -> int:
    project = tomllib.loads((wine.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    tools = [name for name in project["optional-dependencies"]["test"] if not name.startswith(_NOT_FOR_PYTEST)]
    python = wine.DRIVE / "tests" / "Scripts" / "python.exe"
    stamp, wanted = python.with_name("installed-for"), repr(project)
    if not stamp.exists() or stamp.read_text("utf-8") != wanted:
        wine.download(["editables", *tools])
        _expect(not wine.run(wine.PYTHON, "-m", "venv", "--clear", r"C:\tests"), "The environment was not made.")
        _expect(not wine.run(python, "-m", "pip", "install", "-q", "-e", ".", *tools), "The libraries did not install.")
        stamp.write_text(wanted, "utf-8")
    return wine.run(python, "-m", "pytest", "-q", "--numprocesses", "2", *options)


def _registered(registry: str) -> bool:
    return not subprocess.run(["wine", "reg", "query", rf"{registry}\{_UNINSTALL_KEY}"], capture_output=True).returncode


def _run_registered(key: str, name: str) -> int:
    """Run the command that the registry holds, as Windows would, and return its exit status."""
    script = (
        "import subprocess, sys, winreg; root, key = sys.argv[1].split(chr(92), 1); "
        "root = winreg.HKEY_LOCAL_MACHINE if root == 'HKLM' else winreg.HKEY_CURRENT_USER; "
        "sys.exit(subprocess.call(winreg.QueryValueEx(winreg.OpenKey(root, key), sys.argv[2])[0]))"
    )
    return wine.run(wine.PYTHON, "-c", script, key, name)


def _expect(holds: bool, failure: str) -> None:
    if not holds:
        sys.exit(failure)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
