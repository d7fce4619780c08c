"""Bayesian D- and I-optimal choice designs for mixtures with process variables.

The names in `__all__` are the public interface, described in docs/python.md. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from mixchoice.errors import InputError, SearchError, WriteError
from mixchoice.version import __version__

if TYPE_CHECKING:
    from mixchoice.api.functions import (
        Study,
        add_answers,
        add_design,
        add_respondents,
        edit_study,
        evaluate,
        fit,
        liking_draws,
        load_study,
        next_round,
        predict,
        record_as_made,
        save_study,
        table,
        vertices,
    )

__all__ = [
    "InputError",
    "SearchError",
    "Study",
    "WriteError",
    "__version__",
    "add_answers",
    "add_design",
    "add_respondents",
    "edit_study",
    "evaluate",
    "fit",
    "liking_draws",
    "load_study",
    "next_round",
    "predict",
    "record_as_made",
    "save_study",
    "table",
    "vertices",
]


def __getattr__(name: str) -> object:
    """Load the engine on first use: the window and each worker process start faster without all of it."""
    if name not in __all__:
        raise AttributeError(f"module 'mixchoice' has no attribute {name!r}")
    return getattr(import_module("mixchoice.api.functions"), name)


def __dir__() -> list[str]:
    return __all__
