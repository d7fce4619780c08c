"""What reading a draft has found: its faults, the proposals, and the specification as far as it goes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from mixchoice.arrays import Floats
from mixchoice.editing.form.parts import KEYS, part_of
from mixchoice.editing.form.weighing import WeighingSteps
from mixchoice.errors import FieldPath, InputError
from mixchoice.model.region import Region
from mixchoice.study.lab import Lab
from mixchoice.study.observations import Choices
from mixchoice.study.panel import Panel
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe

WHOLE = KEYS[-1]


def depth_for(part: str) -> str:
    """The last part to review for a page. From the panel on, the parts depend on each other."""
    return part if KEYS.index(part) < KEYS.index("panel") else WHOLE


@dataclass
class Review:
    """What was found in the parts up to `depth`. Whatever could not be worked out, because of `error`, is empty.

    Some figures are worked out only for the `page` that was open. `frame` has the parts that could be read, up to the
    prior. `spec` has them all, and may fail its check. `limited` is the frame once it has all that a limit can be on,
    and `aimed` once it has the goal.
    `sizes` has the number of parameters that each choice of model would give, and `least` the lowest workable caps.
    `loosened` says that the prior has made the proposed steps and caps looser than usual.
    `homes` has the field in the form for each of the specification's that is typed elsewhere, and `sentences` the rules
    read back, by those fields. `week` says what the days are likely to deliver.
    """

    depth: str
    page: str
    error: InputError | None = None
    notes: list[tuple[Literal["info", "warning"], FieldPath, str]] = field(default_factory=list)
    frame: Spec | None = None
    limited: Spec | None = None
    aimed: Spec | None = None
    region: Region | None = None
    steps: dict[int, float] = field(default_factory=dict)
    weighing: WeighingSteps | None = None
    terms: dict[str, str] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)
    dropped: set[str] = field(default_factory=set)
    parameters: int = 0
    loosened: bool = False
    favourites: list[Floats | None] = field(default_factory=list)
    panel: Panel | None = None
    lab: Lab | None = None
    criterion: str = ""
    earlier: Choices | None = None
    least: dict[str, int] = field(default_factory=dict)
    spec: Spec | None = None
    seconds: dict[str, float | None] = field(default_factory=dict)
    formerly: Recipe = field(default_factory=dict)
    formats: dict[str, tuple[int, int]] = field(default_factory=dict)
    homes: dict[FieldPath, FieldPath] = field(default_factory=dict)
    sentences: dict[FieldPath, str] = field(default_factory=dict)
    week: list[str] = field(default_factory=list)

    def home_of(self, path: FieldPath) -> FieldPath:
        """The field in the form at which something is mended."""
        for length in range(len(path), 0, -1):
            if path[:length] in self.homes:
                return self.homes[path[:length]] + path[length:]
        return path

    @contextmanager
    def noting_errors(self) -> Iterator[None]:
        """Keep the error that belongs to the earliest page, and carry on after the block."""
        try:
            yield
        except InputError as error:
            error.field = self.home_of(error.field)
            if self.error is None or KEYS.index(part_of(error.field)) < KEYS.index(part_of(self.error.field)):
                self.error = error
