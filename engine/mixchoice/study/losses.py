"""What would be lost if one study took another's place."""

from collections import Counter

from mixchoice.study.study import Study
from mixchoice.text import counted


def losses(old: Study, new: Study | None) -> list[str]:
    """In words, the work in `old` that cannot be made again and that `new` does not have."""
    lost = _holdings(old) - (_holdings(new) if new else Counter())
    counts = Counter(kind for kind, *_ in lost.elements())
    words = {
        "answer": counted(counts["answer"], "answer"),
        "score": f"the scores of {counted(counts['score'], 'set')}",
        "fact": f"{counted(counts['fact'], 'fact')} about the tasters",
        "sheet": f"the codes of {counted(counts['sheet'], 'printed sheet')}",
        "table": counted(counts["table"], "imported table"),
        "mishap": f"the record of {counted(counts['mishap'], 'product')} as made",
    }
    return [text for kind, text in words.items() if counts[kind]]


def _holdings(study: Study) -> Counter[tuple[object, ...]]:
    found: Counter[tuple[object, ...]] = Counter()
    for design in study.designs:
        products = hash(design.products)
        found.update(("mishap", products, each) for each in design.as_made)
        for schedule in design.schedules:
            for number, respondent in enumerate(schedule.respondents):
                sheet = hash((products, number, *((tray.products, tray.codes) for tray in respondent.trays)))
                found["sheet", sheet] += schedule.printed
                found.update(
                    ("answer", sheet, line, tray.answer) for line, tray in enumerate(respondent.trays) if tray.answer
                )
                found.update(
                    ("score", sheet, line, each.likings) for line, each in enumerate(respondent.trays) if each.likings
                )
                found.update(("fact", sheet, each) for each in (respondent.facts or {}).items())
    for table in study.imported:
        found["table", hash(table.choices.choices if table.choices else table.ratings and table.ratings.ratings)] += 1
    found.update(("answer", each) for each in study.earlier.choices if each.answered)
    return found
