"""What the subcommands share: progress, output, and Qt without a display."""

import json
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from tqdm import tqdm

from mixchoice.progress import Progress

_PATIENCE = 3.0
"""For this many seconds a second Ctrl-C counts as the same one, so that a double tap does not lose a search."""


@contextmanager
def terminal_progress(title: str) -> Iterator[Progress]:
    """A `Progress` that draws a bar on standard error. Ctrl-C cancels it, and a later Ctrl-C interrupts at once.

    Work that ends within half a second draws nothing. Into a file or a pipe the bar is drawn seldom.
    """
    interactive = sys.stderr.isatty()
    bar = tqdm(
        desc=title,
        total=1.0,
        bar_format="{desc}: {percentage:3.0f} % |{bar}| {elapsed}, {remaining} left{postfix}",
        delay=0.5,
        mininterval=0.1 if interactive else 5,
        miniters=0,
        smoothing=0,
        dynamic_ncols=interactive,
        leave=False,
    )

    def report(fraction: float, text: str) -> None:
        bar.set_postfix_str("" if text.startswith(title) else text, refresh=False)
        bar.update(min(fraction, 1.0) - bar.n)

    presses: list[float] = []

    def interrupt(*_: object) -> None:
        presses.append(time.monotonic())
        if presses[-1] - presses[0] >= _PATIENCE:
            raise KeyboardInterrupt
        progress.cancel()

    progress = Progress(report)
    with bar, _on_interrupt(interrupt):
        yield progress


def uninterrupted() -> AbstractContextManager[None]:
    """Ignore Ctrl-C for a moment, so that pressing it twice cannot lose what is being saved."""
    return _on_interrupt(lambda *_: None)


@contextmanager
def _on_interrupt(handler: Callable[..., None]) -> Iterator[None]:
    on_main_thread = threading.current_thread() is threading.main_thread()
    previous = signal.signal(signal.SIGINT, handler) if on_main_thread else None
    try:
        yield
    finally:
        if previous is not None:
            signal.signal(signal.SIGINT, previous)


def warn(message: str) -> None:
    """Print a warning on standard error."""
    print(f"Warning: {message}", file=sys.stderr)


def print_json(data: Mapping[str, Any]) -> None:
    """Print JSON, in ASCII so that it survives any code page. Arrays are written as lists."""
    print(json.dumps(data, indent=2, allow_nan=False, default=lambda array: array.tolist()))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Print aligned columns: the first to the left, the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *others in rows:
        print("  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip())


def offscreen_qt() -> None:
    """Start Qt without a display, in the light theme, unless it is running already."""
    from PySide6.QtCore import qInstallMessageHandler

    from mixchoice_app.core.application import start_qt

    def report(kind: object, context: object, message: str) -> None:
        # The offscreen platform remarks on each thing that only a real window could do.
        if not message.startswith("This plugin does not support"):
            print(message, file=sys.stderr)

    qInstallMessageHandler(report)
    start_qt(offscreen=True)
