"""From a study's sheets and tables to its cups. Nothing else reads the answers where they are kept."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from mixchoice.inference.record.batches import cooked_batches, table_batches
from mixchoice.inference.record.cups import (
    NONE_OF_THESE,
    AnswerSource,
    Cup,
    LeftOut,
    MadeBatch,
    Taster,
    first_place_shares,
)
from mixchoice.study.answers import PrintRun, expected
from mixchoice.study.brief import Limit
from mixchoice.study.design import Design
from mixchoice.study.history import History
from mixchoice.study.observations import OPT_OUT, Choices, Ratings
from mixchoice.study.questions.returning import known_facts
from mixchoice.study.questions.table import said_of_cups
from mixchoice.study.schedule import NO_PREFERENCE, Respondent, Schedule, Tray
from mixchoice.study.spec import Benchmark, Spec
from mixchoice.study.value import folded

EARLIER = AnswerSource("Earlier rounds")
"""The source of the sets that the description says were tasted elsewhere."""
RETURNING = AnswerSource("Returning tasters")
"""The source of the tasters whose number means the same person on every day."""


class Gatherer:
    """Reads a history in the specification's terms.

    `segment` has the brief's limits on facts about the tasters. They wait until somebody within them has answered.
    """

    def __init__(self, spec: Spec, history: History) -> None:
        self._spec, self._history = spec, history
        self._set_numbers = count()
        self._runs = [
            (PrintRun(index, number), design)
            for index, design in enumerate(history.designs)
            for number, schedule in enumerate(design.schedules)
            if schedule.has_answers
        ]
        self._known_facts = known_facts(history.designs) if spec.panel.returning else {}
        sheets = [each for run, design in self._runs for each in self._sheets(design.schedules[run.schedule])]
        answered = (each for each in sheets if not each.left_out and any(tray.answer for tray in each.trays))
        aimed_at = spec.segment
        self.segment = aimed_at if aimed_at and any(_in_segment(each, aimed_at) for each in answered) else ()

    def cups(self) -> Iterator[Cup]:
        """Those of the description's earlier sets, then those of the study's own sheets, and then the imported ones."""
        yield from self._of_choices(EARLIER, self._spec.earlier, {})
        for run, design in self._runs:
            yield from self._of_sheets(run, design)
        for each in self._history.imported:
            if each.choices is not None:
                yield from self._of_choices(AnswerSource(each.name), each.choices, each.units)
            elif each.ratings is not None:
                yield from self._of_ratings(AnswerSource(each.name, of_ratings=True), each.ratings, each.units)

    def _of_sheets(self, run: PrintRun, design: Design) -> Iterator[Cup]:
        source, schedule = AnswerSource(design.sheets_name(run.schedule), run, design), design.schedules[run.schedule]
        several_rounds = len({each.round for _, each in self._runs}) > 1
        prefix = f"Round {design.round} " if several_rounds else ""
        batches = cooked_batches(self._spec, design, schedule, self._history.formerly, prefix)
        spoilt = {each[:2] for each in design.batches(schedule) if design.made(each.sample, each.cooking).left_out}
        panel = RETURNING if self._spec.panel.returning else source
        for index, (number, sheet) in enumerate(zip(schedule.numbers, self._sheets(schedule), strict=True)):
            if schedule.returning and panel is source:
                # The paper repeats its numbers each day, but the study now says that other people came.
                number = index + 1
            taster = Taster(panel, str(number), tuple((sheet.facts or {}).items()))
            whole_sheet = self._reason_for_sheet(sheet)
            for tray in sheet.trays:
                if not (tray.answer or tray.says_more or expected(sheet)):
                    continue
                blank = Cup(
                    source, next(self._set_numbers), taster, sheet.day, NONE_OF_THESE, left_out=whole_sheet, sheet=index
                )
                for sample, (chosen, rank), said in zip(
                    tray.products, _verdicts(tray), said_of_cups(tray), strict=True
                ):
                    key = sample, sheet.cooking
                    served = batches.get(key) or design.spec.benchmarks[sample - len(design.products)]
                    left_out = whole_sheet or (LeftOut.BATCH if key in spoilt else _reason_for(served))
                    yield blank._replace(served=served, chosen=chosen, rank=rank, said=said, left_out=left_out)
                if design.spec.panel.opt_out:
                    yield blank._replace(chosen=float(tray.answer == OPT_OUT))

    def _sheets(self, schedule: Schedule) -> list[Respondent]:
        """A returning taster ticks their facts only once, and those hold for all their sheets."""
        return [
            sheet.model_copy(update={"facts": self._known_facts[number]}) if number in self._known_facts else sheet
            for number, sheet in zip(schedule.numbers, schedule.respondents, strict=True)
        ]

    def _of_choices(self, source: AnswerSource, table: Choices, units: Mapping[str, str]) -> Iterator[Cup]:
        alternatives: list[MadeBatch | Benchmark] = [
            *table_batches(self._spec, table.products, units, self._history.formerly),
            *(NONE_OF_THESE if name == OPT_OUT else Benchmark(name=name) for name in table.constants),
        ]
        for choice in table.choices:
            number, taster = next(self._set_numbers), Taster(source, choice.respondent or "")
            ranks = choice.ranks or (0,) * len(choice.products)
            shares = choice.chosen or first_place_shares(ranks)
            for product, chosen, rank, said in zip(choice.products, shares, ranks, said_of_cups(choice), strict=True):
                served = alternatives[product]
                yield Cup(source, number, taster, None, served, chosen, rank, None, said, self._reason_in_table(served))

    def _of_ratings(self, source: AnswerSource, table: Ratings, units: Mapping[str, str]) -> Iterator[Cup]:
        batches = table_batches(self._spec, table.products, units, self._history.formerly)
        names = table.respondents or ("",) * len(batches)
        for batch, rating, name, said in zip(batches, table.ratings, names, said_of_cups(table), strict=True):
            number, left_out = next(self._set_numbers), self._reason_in_table(batch)
            yield Cup(source, number, Taster(source, name), None, batch, rating=rating, said=said, left_out=left_out)

    def _reason_for_sheet(self, sheet: Respondent) -> LeftOut | None:
        if sheet.left_out:
            return LeftOut.SHEET
        return None if _in_segment(sheet, self.segment) else LeftOut.SEGMENT

    def _reason_in_table(self, served: MadeBatch | Benchmark) -> LeftOut | None:
        """Nothing is known of the tasters behind a table, so none of them is in a segment."""
        return LeftOut.SEGMENT if self.segment else _reason_for(served)


def _reason_for(served: MadeBatch | Benchmark) -> LeftOut | None:
    return LeftOut.UNDESCRIBED if isinstance(served, MadeBatch) and served.recipe is None else None


def _in_segment(sheet: Respondent, segment: Sequence[Limit]) -> bool:
    """Whether the taster ticked one of the options of each limit."""
    ticked = {folded(name): folded(option) for name, option in (sheet.facts or {}).items()}
    return all(ticked.get(folded(each.name), "") in map(folded, each.categories or ()) for each in segment)


def _verdicts(tray: Tray) -> list[tuple[float, int]]:
    """For each cup, its share of the first place, and its rank if the answer is a ranking."""
    if tray.answer == NO_PREFERENCE:
        return [(1 / len(tray.products), 0)] * len(tray.products)
    ranks = tray.ranks
    is_ranking = sum(map(bool, ranks)) > 1
    return [(share, rank if is_ranking else 0) for share, rank in zip(first_place_shares(ranks), ranks, strict=True)]
