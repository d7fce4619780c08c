"""Tasters are often asked several questions about a product. Only one is read, and they are never pooled unasked."""

import re
from collections.abc import Sequence

from mixchoice.tables.reading.asking import TableQuestion
from mixchoice.tables.reading.headings import fold
from mixchoice.tables.reading.labels import filled_down
from mixchoice.tables.reading.layout import HEADER_COLUMNS
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.reading.vocabulary import is_plain, names_attribute, names_repeat, says_overall, words_in
from mixchoice.tables.shapes.columns import SET
from mixchoice.text import listing

_ALL = "*"
_MOST_QUESTIONS = 40
_LISTS_QUESTIONS = re.compile(
    r"(attribute|question|descriptor|characteristic|criterion|aspect|variable|measure)s?( name)?"
)
_FREE_TEXT = re.compile(r"comment|note|remark|reason|why")


def questions_to_read(table: Table, questions: Sequence[str]) -> set[str]:
    """Of folded questions, the overall liking where that is plain, or else the user's choice. Raises `InputError`."""
    plain = [each for each in questions if is_plain(each)]
    overall = [each for each in plain if says_overall(each)] or plain
    overall = overall or [each for each in questions if says_overall(each) and len(questions) > 1]
    default = overall[0] if len(overall) == 1 else None
    if default is not None and len(questions) == 1:
        return {default}
    options = {each: each.capitalize() or "The name alone" for each in questions[:_MOST_QUESTIONS]}
    shown = listing(quoted(each) for each in list(options.values())[:8])
    question = TableQuestion(
        "The question to read",
        options | ({_ALL: "All, as repeats of one question"} if len(questions) > 1 else {}),
        f"The table has answers on {shown}, and none is plainly the one overall preference. Which is to be read?",
        'Call that one "overall".',
        default,
    )
    if (reply := table.interview.ask(question)) == _ALL:
        return set(questions)
    if others := [quoted(options[each]) for each in options if each != reply]:
        table.note(
            f"Only the answers on {quoted(options[reply])} are read, and not those on {listing(others[:8], 'or')}."
        )
    return {reply}


def by_question(found: dict[int, tuple[str, str]]) -> dict[int, str]:
    """From each column's subject and other words, its question.

    Numbers tell questions apart only where one subject has several, and they are not called repeats.
    """
    stems = {place: " ".join(words_in(words)) for place, (_, words) in found.items()}
    spellings: dict[tuple[str, str], set[str]] = {}
    for place, (subject, words) in found.items():
        spellings.setdefault((stems[place], subject), set()).add(words)
    numbered = {stem for (stem, _), own in spellings.items() if len(own) > 1 and not names_repeat(stem)}
    return {place: words if stems[place] in numbered else stems[place] for place, (_, words) in found.items()}


def keep_one_question(table: Table) -> None:
    """Where a column says which question each row answers, or each sheet is a question, keep the rows of one."""
    layout = table.layout
    sets = [layout.places[SET.name]] if SET.name in table else []
    for place in [*layout.unused[:HEADER_COLUMNS], *sets]:
        heading = fold(layout.heading(place))
        seen = {fold(cell) for cell in set(layout.sample(place)) if cell}
        if _FREE_TEXT.search(heading) or not any(map(words_in, seen)):
            continue
        cells = dict(zip(table.rows(), filled_down(layout.sheet.cell(row, place) for row in table.rows()), strict=True))
        folded = {cell: fold(cell) for cell in dict.fromkeys(cells.values())}
        questions = list(dict.fromkeys(folded.values()))
        if "" in questions or len(questions) > _MOST_QUESTIONS:
            continue
        named = sum(names_attribute(each) or says_overall(each) for each in questions)
        is_headed = place not in sets and _LISTS_QUESTIONS.fullmatch(heading) and len(questions) > 1
        if is_headed or 2 * named >= len(questions):
            wanted = questions_to_read(table, questions)
            table.keep_rows([row for row, cell in cells.items() if folded[cell] in wanted])
            table.read_places.add(place)
