"""Text from bytes, in whichever encoding Excel, Notepad or another program saved it."""

import chardetng_py
import webencodings

from mixchoice.errors import InputError

SAVE_AS_UTF8 = 'If letters have come out wrong, save the file as "CSV UTF-8".'


def decode(content: bytes) -> str:
    """The text, as a web browser reads it: by its byte-order mark, or else as detected. Raises `InputError`."""
    # The two libraries spell the Thai code page differently.
    detected = chardetng_py.detect(content, allow_utf8=True).replace("cp874", "windows-874")
    text: str = webencodings.decode(content, detected)[0]
    # Old programs end a file with Ctrl-Z, and joining files leaves marks in the middle.
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(
            "The file is not text that MixChoice can read. Check that it is the file that you meant to choose, and "
            'save it as UTF-8, which for a table is "CSV UTF-8".'
        )
    return text
