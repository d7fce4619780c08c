"""What is to be printed: a study's schedule, for all respondents or some of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from mixchoice.errors import InputError
from mixchoice.study.design import Design
from mixchoice.study.kit import Kit, Paper
from mixchoice.study.schedule import Schedule, Tray
from mixchoice.study.study import Study
from mixchoice_app.documents.flow import Flow
from mixchoice_app.documents.pages import local_paper

STAFF_ONLY = "For the staff only: keep it out of the tasters' sight."


@dataclass(frozen=True)
class PrintOrder:
    """`respondents` index the schedule's, from 0."""

    study: Study
    design: Design
    schedule: Schedule
    respondents: range

    @classmethod
    def of(cls, study: Study, respondents: range | None = None) -> Self:
        """The order for the current design, for everybody unless told otherwise. Raises `InputError`."""
        design = study.need_design()
        if design.schedule is None:
            raise InputError("The design has no schedule yet. Open the study in the app, and go to Print.")
        everybody = range(len(design.schedule.respondents))
        if respondents is not None and not 0 <= respondents.start < respondents.stop <= everybody.stop:
            raise InputError(
                f"There are no tasters {respondents.start + 1:,} to {respondents.stop:,}. "
                f"Choose a range within 1 to {everybody.stop:,}, with the lower number first."
            )
        return cls(study, design, design.schedule, respondents or everybody)

    @property
    def kit(self) -> Kit:
        return self.study.kit

    @property
    def paper(self) -> Paper:
        return self.kit.paper or local_paper()

    @property
    def is_whole(self) -> bool:
        return len(self.respondents) == len(self.schedule.respondents)

    @property
    def audience(self) -> str:
        """The respondents in words, such as "respondents 1 to 30"."""
        first, last = self.respondents[0] + 1, self.respondents[-1] + 1
        return f"taster {first}" if first == last else f"tasters {first} to {last}"

    @property
    def note(self) -> str:
        """The small print by which staff can tell that two pages belong together."""
        return f"schedule {self.schedule.mark}" + ("" if self.is_whole else f", {self.audience}")

    def flow(self, name: str) -> Flow:
        """A booklet for the staff, begun with its title."""
        flow = Flow(name, self.paper, self.study.title)
        flow.title()
        return flow

    def sittings(self) -> dict[int, range]:
        """The ordered respondents of each sitting."""
        booths = self.schedule.serving.booths or len(self.schedule.respondents)
        start, stop = self.respondents.start, self.respondents.stop
        return {
            sitting: range(max(start, sitting * booths), min(stop, (sitting + 1) * booths))
            for sitting in range(start // booths, (stop - 1) // booths + 1)
        }

    def trays(self, respondents: range | None = None) -> Iterator[tuple[int, int, Tray]]:
        """Each tray in serving order, after its respondent and its place in their order. Both count from 0."""
        for respondent in respondents or self.respondents:
            for place, tray in enumerate(self.schedule.respondents[respondent].trays):
                yield respondent, place, tray
