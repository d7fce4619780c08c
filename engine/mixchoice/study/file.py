"""The study file: UTF-8 JSON with the extension .mixchoice."""

import json
import re
from collections.abc import Callable
from itertools import accumulate
from pathlib import Path
from typing import Any

from mixchoice.decoding import decode
from mixchoice.errors import InputError, WriteError
from mixchoice.files import PathLike, read_bytes, write_files
from mixchoice.limits import MAX_FILE_BYTES, MAX_JSON_DEPTH
from mixchoice.study.study import FORMAT, Study

EXTENSION = ".mixchoice"

# More than the largest study that can be saved has.
_MAX_BRACKETS = 4_000_000
_MAX_KEYS = 1000
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')


def load_study(path: PathLike) -> Study:
    """Read a study file. Raises `InputError`."""
    content = read_bytes(path)
    try:
        return parse_study(content)
    except InputError as error:
        raise InputError(f"{Path(path).name}: {error}", error.field) from None


def save_study(study: Study, path: PathLike, holds: Callable[[Path], str] | None = None) -> None:
    """Write a study file atomically. Raises `WriteError`, and then any earlier file is whole. See `write_files`."""
    content = serialise_study(study)
    if len(content) > MAX_FILE_BYTES:
        raise WriteError(
            f"{path} could not be written: it would be over {MAX_FILE_BYTES // 2**20} MB, too large to open again. "
            "Delete the designs that you no longer need."
        )
    write_files({Path(path): content}, holds)


def parse_study(content: bytes) -> Study:
    """The study in a file's content. Raises `InputError`."""
    data = _parse_json(decode(content))
    if not isinstance(data, dict) or "format" not in data:
        raise InputError(f'This is not a MixChoice study: it has no "format" key. Choose a {EXTENSION} file.')
    if type(data["format"]) in (int, float) and data["format"] > FORMAT:
        raise InputError(
            f"This study is in format {data['format']}, from a newer MixChoice. This one reads format {FORMAT}. "
            "To open it, update MixChoice.",
            ("format",),
        )
    return Study.from_dict(data)


def serialise_study(study: Study) -> bytes:
    """The content of the study's file. Defaults are written out, so that a later default cannot alter the study."""
    data = study.model_dump(mode="json", exclude_none=True)
    return (_layout(data, 0) + "\n").encode()


def _parse_json(text: str) -> Any:
    if not text.strip():
        raise InputError("The file is empty. Open a backup, or another copy.")
    _check_shape(text)
    try:
        data = json.loads(text, object_pairs_hook=_unique_keys)
        if re.search(r"\\u[dD]", text):
            # JSON can spell half of a character, which could then never be saved.
            json.dumps(data, ensure_ascii=False).encode()
        return data
    except UnicodeEncodeError as error:
        code = f"\\u{ord(error.object[error.start]):x}"
        raise InputError(f"The file holds {code}, which is half of a character. Remove it in a text editor.") from None
    except json.JSONDecodeError as error:
        if '"format"' not in text and text.lstrip()[0] != "{":
            raise InputError(f"This is not a MixChoice study. Choose a {EXTENSION} file.") from None
        if text.count("{") > text.count("}") and (error.pos >= len(text.rstrip()) or "}" not in text[error.pos :]):
            raise InputError(
                f"The file is cut off at line {error.lineno}. Copy it again from where it came, or open a backup."
            ) from None
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        if text.startswith(("/", "#", "`"), error.pos):
            cause = "JSON has no comments"
        elif re.search(r",\s*[]}]", text[max(error.pos - 200, 0) : error.pos + 1].rpartition('"')[2]):
            cause = "there is a comma too many before this bracket"
        raise InputError(
            f"The file is not valid JSON at line {error.lineno}, column {error.colno}: {cause}. "
            "Correct that place in a text editor, or open a backup."
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("The file holds a number with thousands of digits. Correct it in a text editor.") from None


def _check_shape(text: str) -> None:
    """Refuse, before it is parsed, what would exhaust the stack or the memory."""
    if text.count("[") + text.count("{") > _MAX_BRACKETS:
        raise InputError(
            f"The file has over {_MAX_BRACKETS:,} pairs of brackets, as no study has. Choose another file."
        )
    brackets = re.sub(r"[^][{}]+", "", _STRING.sub("", text))
    if any(depth > MAX_JSON_DEPTH for depth in accumulate(1 if each in "[{" else -1 for each in brackets)):
        raise InputError(f"The file is nested over {MAX_JSON_DEPTH} levels deep, as no study is. Choose another file.")


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > _MAX_KEYS:
        raise InputError(f"The file has over {_MAX_KEYS:,} keys in one place, as no study has. Choose another file.")
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f'The key "{key}" is given twice in one place. Remove one of them.')
        data[key] = value
    return data


def _layout(value: Any, depth: int) -> str:
    """JSON with one line for each innermost record or row, so that people can read it and compare versions."""
    children = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    nested = any(
        isinstance(child, dict) or (isinstance(child, list) and (depth < 2 or isinstance(value, list) or _deep(child)))
        for child in children
    )
    if not nested:
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, dict):
        brackets = "{}"
        lines = [f"{json.dumps(key, ensure_ascii=False)}: {_layout(child, depth + 1)}" for key, child in value.items()]
    else:
        brackets = "[]"
        lines = [_layout(child, depth + 1) for child in value]
    indent = "\n" + "  " * depth
    return f"{brackets[0]}{indent}  {f',{indent}  '.join(lines)}{indent}{brackets[1]}"


def _deep(items: list[Any]) -> bool:
    return bool(items) and isinstance(items[0], dict | list)
