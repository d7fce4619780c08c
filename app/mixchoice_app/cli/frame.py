"""Picks the subcommand, and turns its outcome into an exit status.

A subcommand's `run(args)` returns nothing on success. It raises `InputError` for bad input, and `WriteError` or
`CommandFailed` for any other failure that it can explain.
"""

import argparse
import difflib
import importlib
import io
import multiprocessing
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import NoReturn, TextIO, TypeAlias

from mixchoice.errors import InputError, WriteError
from mixchoice.files import exists
from mixchoice.progress import Cancelled
from mixchoice.version import __version__
from mixchoice_app.core.error_log import record, report_failed_start
from mixchoice_app.core.exits import BAD_INPUT, FAILURE, INTERRUPTED, SUCCESS, WITHOUT_DISPLAY

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

COMMANDS = ("design", "evaluate", "region", "sheets", "plots", "fit", "report", "demo", "self-test")


class CommandFailed(Exception):
    """A failure that is not the input's fault. The message names the cause and the cure."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f'{message}. See "{self.prog} --help".')


def main(arguments: Sequence[str] | None = None) -> int:
    """Run `mixchoice` with these arguments, by default the process's own, and return the exit status."""
    multiprocessing.freeze_support()
    _mend_streams()
    try:
        _dispatch(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error), BAD_INPUT)
    except (WriteError, CommandFailed) as error:
        return _fail(str(error), FAILURE)
    except (KeyboardInterrupt, Cancelled) as interruption:
        return _fail(f"Interrupted. {interruption}".strip(), INTERRUPTED)
    except BrokenPipeError:
        # The reader has left, as `head` does.
        return FAILURE
    except Exception as error:
        if isinstance(error, OSError) and not _flushed(sys.stdout):
            return _fail(f"The output could not be written: {error.strerror}. Send it somewhere else.", FAILURE)

        return _fail(f"An unexpected error occurred: {error!r}. {record(error)}", FAILURE)
    finally:
        _flushed(sys.stdout)
        _flushed(sys.stderr)
    return SUCCESS


def add_reply_option(parser: argparse.ArgumentParser) -> None:
    """For a command that reads a table. `dict(args.reply)` has the replies."""
    parser.add_argument(
        "--reply",
        nargs=2,
        action="append",
        default=[],
        metavar=("QUESTION", "REPLY"),
        help="answer a question about the table, as its message shows; may be repeated",
    )


def _dispatch(arguments: list[str]) -> None:
    first = arguments[0] if arguments else ""
    if first in COMMANDS:
        # Only the module that is needed gets imported: some take a second to load.
        _command(first).run(_parser([first]).parse_args(arguments))
    elif first in ("-h", "--help", "--version"):
        _parser(COMMANDS if first != "--version" else ()).parse_args(arguments)
    elif first.startswith("-"):
        raise InputError(f'{first} is not an option, or needs a command before it. See "mixchoice --help".')
    elif first and not Path(first).suffix and not exists(first):
        close = difflib.get_close_matches(first, COMMANDS, 1)
        cure = f'Did you mean "{close[0]}"?' if close else 'See "mixchoice --help".'
        raise InputError(f'"{first}" is neither a command nor a study file. {cure}')
    elif len(arguments) > 1:
        raise InputError('The app opens one study at a time, and a command goes before it. See "mixchoice --help".')
    else:
        _open_app(Path(first) if first else None)


def _open_app(study: Path | None) -> None:
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, displays)):
        raise CommandFailed(f"There is no display, so the app cannot open. {WITHOUT_DISPLAY}")
    try:
        from mixchoice_app.window.launch import run_app

        run_app(study)
    except Exception as error:
        report_failed_start(error)
        raise CommandFailed(f"The app could not start: {error}. Install MixChoice again.") from error


def _command(name: str) -> ModuleType:
    return importlib.import_module(f"mixchoice_app.cli.{name.replace('-', '_')}")


def _parser(commands: Sequence[str]) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = _Parser(
        prog="mixchoice",
        usage="mixchoice [STUDY]\n       mixchoice COMMAND ...",
        description="Plans tasting studies. With no command it opens the app, on STUDY if one is given.",
        epilog="Exit status: 0 on success, 2 for bad input, 130 after Ctrl-C, 1 for any other failure.",
    )
    parser.add_argument("--version", action="version", version=f"MixChoice {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", prog="mixchoice", required=True)
    for name in commands:
        _command(name).add_parser(subparsers)
    return parser


def _mend_streams() -> None:
    """A windowed build has no streams at all, and a console's code page may lack the letters of a name."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def _flushed(stream: TextIO) -> bool:
    """Flush the stream, or else give it up: Python would try again at exit, complain, and change the exit status."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return False
    return True


def _fail(message: str, status: int) -> int:
    with suppress(OSError):
        print(f"mixchoice: {message}", file=sys.stderr)
    return status
