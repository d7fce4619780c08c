"""What a study has on record for each thing that it names. An edit must take care of whatever has any."""

from collections.abc import Iterator

from mixchoice.inference.record.record import has_data
from mixchoice.study.batch_entries import batch_entries
from mixchoice.study.marks import AttributeNames, BenchmarkNames, marked
from mixchoice.study.properties import content_names
from mixchoice.study.renaming import Thing
from mixchoice.study.schedule import Respondent
from mixchoice.study.study import Study
from mixchoice.study.value import folded
from mixchoice.text import counted


def recorded_of(study: Study, thing: Thing) -> str:
    """In words such as "8 readings", what is on record for the thing, or nothing."""
    if thing.kind == "fact":
        ticked = (sheet.facts[thing.name] for sheet in _sheets(study) if sheet.facts and thing.name in sheet.facts)
        count = sum(not thing.option or folded(option) == folded(thing.option) for option in ticked)
        return f"the answers of {counted(count, 'taster')}" if count else ""
    if thing.kind == "attribute":
        held = (entry for _, _, entry in marked(study, AttributeNames) if isinstance(entry, dict))
        count = sum(bool(reply) for entry in held for reply in entry.get(thing.name, ()))
        return counted(count, "answer") if count else ""
    if thing.kind == "benchmark":
        return "answers" if thing.name in _tasted_benchmarks(study) else ""
    if thing.name in (each.name for each in study.measurements):
        count = sum(field.measurement == thing.name for design in study.designs for field in batch_entries(design))
        return counted(count, "reading") if count else ""
    return "answers" if has_data(study) and thing.name not in content_names(study.ingredients) else ""


def _sheets(study: Study) -> Iterator[Respondent]:
    for design in study.designs:
        for schedule in design.schedules:
            yield from schedule.respondents


def _tasted_benchmarks(study: Study) -> set[str]:
    names = {name for table in (study.earlier, *study.imported) for _, _, name in marked(table, BenchmarkNames)}
    for design in study.designs:
        if design.has_answers:
            servings = design.servings[len(design.products) :]
            names |= {each.name for each, count in zip(design.spec.benchmarks, servings, strict=True) if count}
    return names
