"""The errors that MixChoice raises on purpose."""

FieldPath = tuple[str | int, ...]


class InputError(ValueError):
    """Bad input. The message names the cause and the cure, in words fit to show to the user.

    `field` locates the cause in the study file's keys, such as ("ingredients", 0, "lower"). It may be empty.
    """

    def __init__(self, message: str, field: FieldPath = ()) -> None:
        super().__init__(message)
        self.field = field


class WriteError(OSError):
    """A file could not be written. The message names the cause and the cure, and any earlier file is whole."""


class WouldLose(WriteError):
    """A file was not replaced, because it holds something that would be lost."""


class SearchError(RuntimeError):
    """No start of a search got anywhere, because its workers failed."""
