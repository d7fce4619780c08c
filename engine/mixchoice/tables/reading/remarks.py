"""Nothing that is said about a column is dropped unread.

Whatever stands beside a known name, whether in its heading, in the rows above and below that, or in a cell, comes
through here. It is understood, or the user is asked.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from mixchoice.tables.reading.amount_units import amount_unit
from mixchoice.tables.reading.asking import TableQuestion
from mixchoice.tables.reading.headings import Column, fold, split_unit, without_name, words_beside
from mixchoice.tables.reading.layout import TableLayout
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.rows import RowSorter
from mixchoice.tables.reading.vocabulary import is_just_about_right, is_plain, names_attribute, words_in
from mixchoice.units import convert, known_unit

_AS_THEY_STAND = ""
_USUAL, _REVERSED = "usual", "reversed"
_AMOUNT_UNITS = {
    "g": "Grams",
    "kg": "Kilograms",
    "oz": "Ounces",
    "ml": "Millilitres",
    "cup": "Cups",
    "tbsp": "Tablespoons",
    "tsp": "Teaspoons",
    "% of the whole": "% of the whole recipe",
}
_SAYS_NOTHING = re.compile(r"(id|no|nr|number|name|code|label|optional|actual|set ?point|value|[\W\d_]|q\d)*")
_OF_SCORES = r"\b(rating|liking|score|like|dislike)"
_UNIT_IN_A_SENTENCE = re.compile(r"(?:\b(?:in|as) |^)(°? ?[^\W\d]+(?:/\w+)?)")
_RELATIVE_IN_A_TITLE = re.compile(r"baker'?s'? ?(%|per ?cent)|(%|per ?cent|per 100 ?g?) (of|on) (the )?\w+")


def _says_nothing_of_a_number(words: str) -> bool:
    return bool(_SAYS_NOTHING.fullmatch(words)) and "%" not in words


_UNDERSTOOD: dict[str, Callable[[str], bool]] = {
    "answer": is_plain,
    "attribute": is_just_about_right,
    "number": _says_nothing_of_a_number,
    "": lambda words: True,
}


class Remark(NamedTuple):
    """Folded words about a column, and the cell that they stand in."""

    words: str
    row: int
    place: int


class _Table(Protocol):
    """What the remarks need of their table."""

    layout: TableLayout
    sorter: RowSorter
    note: Callable[[str], None]

    @property
    def captions(self) -> list[Remark]: ...

    def ask(self, question: TableQuestion, row: int, name: str | None, place: int | None = None) -> str: ...


class Remarks:
    """What the words about a table's columns come to. Every method raises `Unanswered` for words that are unknown."""

    def __init__(self, table: _Table, columns: Sequence[Column]) -> None:
        self.columns = {column.name: column for column in columns}
        self._table, self._layout = table, table.layout
        self._ingredients = [column.name for column in columns if column.measures == "amount"]
        self._units: dict[tuple[str, str], str] = {}
        self._elsewhere: dict[str, list[Remark]] = {}

    def check(self) -> None:
        """Read all that is said about the layout's columns."""
        for name in [each for each in self._layout.places if each in self.columns]:
            column = self.columns[name]
            if column.measures in ("amount", "setting"):
                self.unit(name)
            elif column.measures:
                for remark in self._about(column):
                    self.check_words(name, remark)
                self.is_reversed(name)
            else:
                self._note_label(column)

    def add(self, name: str, remark: Remark) -> None:
        """Words about an answer that a shape has found in columns of its own, such as one for each product."""
        self._elsewhere.setdefault(name, []).append(remark)

    def unit(self, name: str) -> str:
        """The unit of a column of amounts or settings. Empty if nothing states one."""
        if (name, "") not in self._units:
            column = self.columns[name]
            read = self._amount_unit if column.measures == "amount" else self._setting_unit
            is_headed = name in self._layout.places
            self._units[name, ""] = read(column, self._about(column), f"Unit of {name}") if is_headed else ""
        return self._units[name, ""]

    def unit_in_cell(self, name: str, remark: Remark) -> str:
        """The unit of a number that has words of its own. They outrank the heading, which may say what "%" is of."""
        if (name, remark.words) not in self._units:
            column, label = self.columns[name], f"{quoted(remark.words)} under {name}"
            read = self._amount_unit if column.measures == "amount" else self._setting_unit
            unit, headed = read(column, [remark], label), self.unit(name)
            if column.measures == "amount" and known_unit(unit) == "%":
                stated = amount_unit(headed)
                unit = headed if stated and stated.of and stated.size == 0.01 else unit
            self._units[name, remark.words] = unit or headed
        return self._units[name, remark.words]

    def demand_unit(self, name: str, row: int, why: str) -> None:
        """Ask for the unit of an ingredient, where the other ingredients show that what is stated is not enough."""
        question = self._amount_question(
            name, f"Unit of {name}", f"{why} What is its unit?", self._amount_options(name)
        )
        self._units = {key: unit for key, unit in self._units.items() if key[0] != name or known_unit(unit) != "%"}
        self._units[name, ""] = self._table.ask(question, row, name)

    def check_words(self, name: str, remark: Remark) -> None:
        """Words about a column that has no unit must leave it what its name says."""
        column = self.columns[name]
        if _UNDERSTOOD[column.measures](remark.words):
            return
        what = f"the {name} of the product as a whole" if column.measures == "answer" else f"the {name}, as it stands"
        question = TableQuestion(
            f"{quoted(remark.words)} beside {name}",
            {"yes": f"Read it as the {name}"},
            f"MixChoice does not know what {quoted(remark.words)} means here. Is this {what}?",
            f"If it is, take those words out. If not, head the right column {quoted(name)}.",
        )
        self._ask(question, name, remark)

    def is_reversed(self, name: str) -> bool:
        """Whether an answer's scale runs the other way than usual, where the best has rank 1 or most points."""
        column = self.columns[name]
        if not column.backwards or (name not in self._layout.places and name not in self._elsewhere):
            return False
        remarks = [*self._about(column), *self._elsewhere.get(name, ()), *self._scale_notes(column)]
        against = next((each for each in remarks if re.search(column.backwards, each.words)), None)
        if not against and not column.directions:
            return False
        question = TableQuestion(
            f"Which way {name} runs",
            dict(zip((_USUAL, _REVERSED), column.directions or ["It does not: read it as it stands"], strict=False)),
            f"{quoted(against.words if against else name)} says that it runs the other way than MixChoice reads, where "
            "the best has rank 1, the tick or the highest rating. Which way does it run?",
            "Turn the values round, and correct those words.",
            None if against else _USUAL,
        )
        return self._ask(question, name, against) == _REVERSED

    def members(self, base: str) -> list[str]:
        """The ingredients that a share can be of: "flour" is every flour, and "wheat + rye" is those two."""
        members: list[str] = []
        for part in [base] if base in map(fold, self._ingredients) else re.split(r" ?\+ ?| and ", base):
            wanted = set(words_in(part.removesuffix("s")))
            named = [name for name in self._ingredients if fold(name) == part] or [
                name for name in self._ingredients if wanted and wanted <= set(words_in(fold(name).removesuffix("s")))
            ]
            if not named:
                return []
            members += named
        return list(dict.fromkeys(members))

    def _about(self, column: Column) -> list[Remark]:
        """The words beside the column's name, in the row of units under it, and in a heading that spans it."""
        layout, header = self._layout, self._layout.header
        if (place := layout.places.get(column.name)) is None:
            return []
        found = [Remark(words_beside(layout.heading(place), column), max(header, 0), place)]
        if (below := self._table.sorter.subheading) is not None:
            words = words_beside(cell := layout.sheet.cell(below, place), column, whole=True)
            # A form's question is written out in a sentence, where only an attribute can change what is meant.
            is_sentence = len(words_in(words)) > 4 or "?" in cell
            if column.measures != "answer" or not is_sentence or names_attribute(words):
                found.append(Remark(words, below, place))
        above = fold(layout.heading_above(place, spanning=column.measures == "amount"))
        if column.measures == "amount":
            stated = [each for each in (above, split_unit(above)[1]) if self._is_amount_unit(each, stated=True)]
            is_for_all = all(without_name(above, fold(each)) is None for each in self._ingredients)
            if is_for_all and not any(each.words for each in found):
                found += [Remark(each, header - 1, place) for each in stated[:1]]
        elif (column.measures == "answer" and names_attribute(above)) or (
            column.measures == "setting" and known_unit(above)
        ):
            found.append(Remark(above, header - 1, place))
        return [each for each in found if each.words]

    def _scale_notes(self, column: Column) -> list[Remark]:
        """The titles and footnotes that may speak of this column's scale."""
        if not column.directions:
            return []
        of_others = r"\brank" if re.search(_OF_SCORES, column.name) else _OF_SCORES
        return [each for each in self._table.captions if not re.search(of_others, each.words)]

    def _amount_unit(self, column: Column, remarks: list[Remark], label: str) -> str:
        name = column.name
        stated = [each for each in remarks if self._is_amount_unit(each.words, stated=True)]
        unknown = next((each for each in remarks if not self._is_amount_unit(each.words)), None)
        default: str | None = stated[0].words if stated else _AS_THEY_STAND
        where, text = next(iter(remarks), None), ""
        if unknown:
            default, where = None, unknown
            text = f"MixChoice does not know what {quoted(unknown.words)} means here. What is the unit?"
        elif len({amount_unit(each.words) for each in stated}) > 1:
            default, text = (
                None,
                f"both {quoted(stated[0].words)} and {quoted(stated[1].words)} are stated. Which holds?",
            )
        elif not default or known_unit(default) == "%":
            titled = (each for each in self._table.captions if self._speaks_of_a_base(each.words))
            if title := next(titled, None if default else self._caption_on_unit(column)):
                default, text = None, f"the table says {quoted(title.words)}. What is this column's unit?"
        options = {_AS_THEY_STAND: "No unit: shares or parts"} | self._amount_options(name)
        question = self._amount_question(
            name,
            label,
            text,
            options | {each.words: each.words for each in stated if each.words not in options},
            default,
        )
        return self._ask(question, name, where)

    def _amount_options(self, name: str) -> dict[str, str]:
        return _AMOUNT_UNITS | {f"% of {fold(each)}": f"% of {each}" for each in self._ingredients if each != name}

    def _amount_question(
        self, name: str, label: str, text: str, options: dict[str, str], default: str | None = None
    ) -> TableQuestion:
        base = next((each for each in self._ingredients if each != name), name)
        cure = f'Say so in its heading, as in "{name} (g)", "{name} (50 g each)" or "{name} (% of {base})".'
        return TableQuestion(
            label,
            options,
            text,
            cure,
            default,
            lambda reply: self._is_amount_unit(fold(reply), True),
            "50 g each",
        )

    def _is_amount_unit(self, words: str, stated: bool = False) -> bool:
        unit = amount_unit(words)
        if unit is None or (stated and unit.kind == "unstated"):
            return False
        return not unit.is_relative or bool(self.members(unit.of))

    def _caption_on_unit(self, column: Column) -> Remark | None:
        """A title or a footnote such as "Salt is in teaspoons", with another unit than the column's own."""
        for caption in self._table.captions:
            rest = without_name(caption.words, fold(column.name)) or ""
            for words in _UNIT_IN_A_SENTENCE.findall(rest):
                if known_unit(words) not in (None, known_unit(column.own_unit or "%")):
                    return caption
        return None

    def _speaks_of_a_base(self, title: str) -> bool:
        found = _RELATIVE_IN_A_TITLE.search(title)
        unit = amount_unit(found[0]) if found else None
        return bool(unit and unit.is_relative and self.members(unit.of))

    def _setting_unit(self, column: Column, remarks: list[Remark], label: str) -> str:
        """The stated unit, if it is another than the study's and converts to that."""
        name, wanted, unit = column.name, column.own_unit, _AS_THEY_STAND
        if not remarks and wanted and (caption := self._caption_on_unit(column)):
            remarks = [caption._replace(place=self._layout.places[name])]
        for remark in remarks:
            words = remark.words.removeprefix("in ")
            if _loosely(words) == _loosely(wanted) or (_SAYS_NOTHING.fullmatch(words) and not known_unit(words)):
                continue
            if known_unit(words) and not wanted and not label.startswith('"'):
                continue
            if wanted and known_unit(words) and convert(1, words, wanted) is not None:
                unit = words
                continue
            study = f"the study has {wanted}" if wanted else "the study has no unit for it"
            question = TableQuestion(
                label,
                {_AS_THEY_STAND: f"As in the study{f', {wanted}' if wanted else ''}"},
                f"MixChoice does not know what {quoted(remark.words)} means here, where {study}. What is the unit?",
                "Convert the values if they are in another unit than the study's, and take those words out.",
                accepts=lambda reply: bool(wanted and reply) and convert(1, reply, wanted) is not None,
                example=wanted,
            )
            unit = self._ask(question, name, remark)
        return unit

    def _note_label(self, column: Column) -> None:
        """Names only have to differ, so no words can change what they mean."""
        heading = self._layout.heading(self._layout.places[column.name])
        if heading.endswith((")", "]")) and not _SAYS_NOTHING.fullmatch(words_beside(heading, column)):
            self._table.note(f"The column {quoted(heading)} is read as {quoted(column.name)}.")

    def _ask(self, question: TableQuestion, name: str, remark: Remark | None) -> str:
        row, place = (remark.row, remark.place) if remark else (max(self._layout.header, 0), None)
        return self._table.ask(question, row, name, place)


def _loosely(unit: str) -> str:
    """So that "Brix" is "°Brix", and "bars" is "bar"."""
    return re.sub(r"[°\s._]|^deg(rees)?|(?<=\w\w)s$", "", fold(unit))
