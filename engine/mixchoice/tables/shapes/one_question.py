"""Tasters are often asked several questions about a product. Only one is read, and they are never pooled unasked."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from mixchoice.tables.reading.asking import TableQuestion
from mixchoice.tables.reading.headings import fold
from mixchoice.tables.reading.labels import filled_down
from mixchoice.tables.reading.layout import HEADER_COLUMNS
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.reading.vocabulary import (
    is_plain,
    names_attribute,
    names_liking,
    names_repeat,
    says_overall,
    words_in,
)
from mixchoice.tables.shapes.columns import RESPONDENT, SET
from mixchoice.tables.shapes.scores import RATING
from mixchoice.text import listing

_ALL = "*"
_MOST_QUESTIONS = 40
_LISTS_QUESTIONS = re.compile(
    r"(attribute|question|descriptor|characteristic|criterion|aspect|variable|measure)s?( name)?"
)
_FREE_TEXT = re.compile(r"comment|note|remark|reason|why")


def questions_to_read(table: Table, questions: Sequence[str], doubtful: Collection[str] = ()) -> set[str]:
    """Of folded questions, the overall liking where that is plain, or else the user's choice. Raises `InputError`.

    A `doubtful` one is never taken unasked.
    """
    plain = [each for each in questions if is_plain(each)]
    overall = [each for each in plain if says_overall(each)] or [each for each in plain if names_liking(each)] or plain
    overall = overall or [each for each in questions if says_overall(each) and len(questions) > 1]
    default = overall[0] if len(overall) == 1 and overall[0] not in doubtful else None
    if default is not None and len(questions) == 1:
        return {default}
    options = {each: each.capitalize() or "The name alone" for each in questions[:_MOST_QUESTIONS]}
    shown = listing(quoted(each) for each in list(options.values())[:8])
    question = TableQuestion(
        "The question to read",
        options | ({_ALL: "All of them"} if len(questions) > 1 else {}),
        f"The table has answers on {shown}. Which is to be read as the overall preference?",
        'Call that one, and no other, "overall".',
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
    questions, seen = {}, Counter[tuple[str, str]]()
    for place, (subject, words) in found.items():
        questions[place] = words if stems[place] in numbered else stems[place]
        seen[subject, words] += 1
        if seen[subject, words] > 1:
            questions[place] = f"{questions[place]} no. {seen[subject, words]}".strip()
    return questions


def keep_one_question(table: Table) -> None:
    """Keep the rows of one question, where a column, a title over each block or each sheet's name tells them apart."""
    layout = table.layout
    titles = _titles(table)
    if len(set(titles.values())) > 1 or any(map(_is_only_a_question, set(titles.values()))):
        _keep_one(table, titles, "")
    sets = [layout.places[SET.name]] if SET.name in table else []
    for place in [*layout.unused[:HEADER_COLUMNS], *sets]:
        heading = fold(layout.heading(place))
        if _FREE_TEXT.search(heading) or not any(map(words_in, set(layout.sample(place)))):
            continue
        cells = dict(zip(table.rows(), filled_down(layout.sheet.cell(row, place) for row in table.rows()), strict=True))
        if _keep_one(table, cells, SET.name if place in sets else heading):
            table.read_places.add(place)


def _keep_one(table: Table, cells: dict[int, str], heading: str) -> bool:
    """Whether these cells, one for each row, are questions. If so, only the rows of one are kept."""
    folded = {cell: fold(cell) for cell in dict.fromkeys(cells.values())}
    questions = list(dict.fromkeys(folded.values()))
    if "" in questions or len(questions) > _MOST_QUESTIONS:
        return False
    are_named = 2 * sum(names_attribute(each) or says_overall(each) for each in questions) >= len(questions)
    if len(questions) == 1:
        are_questions = is_certain = are_named
    elif _LISTS_QUESTIONS.fullmatch(heading):
        are_questions = is_certain = True
    else:
        # A column of words may also be an answer, such as what the taster liked best about the cup.
        is_certain = _each_cup_has_all(table, cells)
        are_repeats = names_repeat(heading) or all(map(names_repeat, questions))
        rated_again = RESPONDENT.name in table and RATING.name in table.remarks.columns and not are_repeats
        are_questions = are_named or (is_certain and (rated_again or any(map(names_liking, questions))))
    if are_questions:
        wanted = questions_to_read(table, questions, () if is_certain else questions)
        table.keep_rows([row for row, cell in cells.items() if folded[cell] in wanted])
    return are_questions


def _each_cup_has_all(table: Table, cells: dict[int, str]) -> bool:
    """Whether most cups have as many rows under one of these cells as under each other."""
    columns = table.remarks.columns
    names = [name for name in table.layout.places if name in columns and not _FREE_TEXT.search(name)]
    names = [name for name in names if columns[name].measures not in ("answer", "attribute")]
    labels = [filled_down(table.text(row, name) for row in cells) for name in names]
    cups: dict[tuple[str, ...], Counter[str]] = {}
    for cell, *key in zip(cells.values(), *labels, strict=True):
        cups.setdefault(tuple(key), Counter())[cell] += 1
    questions = set(cells.values())
    return 2 * sum(len({cup[each] for each in questions}) == 1 for cup in cups.values()) > len(cups)


def _titles(table: Table) -> dict[int, str]:
    """For each row of data, the nearest line above it that has one cell and is no data."""
    data, titles, title = set(table.rows()), {}, ""
    for row, cells in enumerate(table.layout.sheet.rows):
        if row in data:
            titles[row] = title
        elif row != table.layout.header and len(filled := [cell for cell in cells if cell]) == 1:
            title = filled[0]
    return titles


def _is_only_a_question(title: str) -> bool:
    """Such as "Texture liking", and unlike "Taste test, March"."""
    words = words_in(fold(title))
    return any(map(names_attribute, words)) and all(names_attribute(each) or is_plain(each) for each in words)
