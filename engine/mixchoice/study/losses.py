"""The guard on lost work: what would be lost if one study took another's place."""

from collections import Counter
from collections.abc import Hashable, Iterator

from mixchoice.study.batch_entries import batch_entries
from mixchoice.study.copies import cups_of, in_terms_of
from mixchoice.study.design import Design
from mixchoice.study.marks import BenchmarkNames, Names, Products, with_marked
from mixchoice.study.observations import Imported
from mixchoice.study.questions.replies import replies
from mixchoice.study.study import Study
from mixchoice.text import counted

_SHEET, _BATCH, _READING, _TABLE = "printed sheet", "batch", "reading", "imported table"

_Work = tuple[str, Hashable]
"""What one piece of work is called in a count, and what tells it from all others."""


def losses(old: Study, new: Study | None) -> list[str]:
    """In words, the work in `old` that cannot be made again and that `new` does not have, under any name."""
    lost = Counter(_work_in(old if new is None else in_terms_of(new, old)))
    if new is not None:
        lost -= Counter(_work_in(new))
    counts = Counter(noun for noun, _ in lost.elements())
    nouns = sorted(counts, key=lambda noun: (noun != "answer", noun in (_SHEET, _BATCH, _READING, _TABLE)))
    return [_words(noun, counts[noun]) for noun in nouns]


def answers_in(table: Imported) -> str:
    """What is known of a table in every copy, whatever its columns are called there."""
    bare = with_marked(table, Products, lambda _: {})
    bare = with_marked(with_marked(bare, Names, lambda _: {}), BenchmarkNames, lambda _: "")
    return bare.model_dump_json(exclude={"name"})


def _words(noun: str, count: int) -> str:
    if noun == _SHEET:
        return f"the codes of {counted(count, noun)}"
    if noun == _BATCH:
        return f"{counted(count, 'record')} of how a batch was made"
    return counted(count, noun) + (" about the tasters" if noun == "fact" else "")


def _work_in(study: Study) -> Iterator[_Work]:
    for design in study.designs:
        yield from _work_in_design(design)
    for table in study.imported:
        yield _TABLE, answers_in(table)
    for choice in study.earlier.choices:
        if choice.answered:
            yield "answer", choice


def _work_in_design(design: Design) -> Iterator[_Work]:
    sets = hash(design.sets)
    for field, entry in batch_entries(design).items():
        if field.key == "measured":
            yield _READING, (sets, field, entry and f"{entry:.10g}")
        else:
            yield _BATCH, (sets, field, entry)
    for schedule in design.schedules:
        for sheet in schedule.respondents:
            cups = hash(cups_of(sheet))
            if schedule.printed:
                yield _SHEET, cups
            for slot, reply in replies(sheet).items():
                yield slot.question.noun, (cups, slot, reply)
