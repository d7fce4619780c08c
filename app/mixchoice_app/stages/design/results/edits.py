"""Edits to a study's list of designs."""

from mixchoice.errors import InputError
from mixchoice.limits import MAX_NAME_LENGTH
from mixchoice.study.study import Study


def renamed_design(study: Study, index: int, name: str) -> Study:
    """Raises `InputError` for a name that is empty, too long or taken."""
    name = " ".join(name.split())
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise InputError(f"A design needs a name of 1 to {MAX_NAME_LENGTH} characters. Type another.")
    designs = list(study.designs)
    if any(each.name == name for place, each in enumerate(designs) if place != index):
        raise InputError(f'Another design is called "{name}" already. Choose another name.')
    designs[index] = designs[index].replace(name=name)
    return study.replace(designs=designs)


def without_design(study: Study, index: int) -> Study:
    """The current design stays so, unless it is the one that goes. Then the last is current."""
    current = study.current_index
    return study.replace(
        designs=(*study.designs[:index], *study.designs[index + 1 :]),
        current_design=None if index == current else current - (index < current),
    )
