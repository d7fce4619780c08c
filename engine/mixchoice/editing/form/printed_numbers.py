"""The numbers of a prior as papers and programs print them: a vector, a block, or the utility written out."""

import re
from typing import Literal, NamedTuple

from mixchoice.editing.form.typed import typed_number
from mixchoice.errors import InputError
from mixchoice.tables.reading.numbers import decimal_mark, is_number, parse_number

Quantity = Literal["mean", "sd", "variance"]

_MOST_CHARACTERS = 1_000_000
_LABELS: dict[Quantity, re.Pattern[str]] = {
    "variance": re.compile(r"diag|Σ|Sigma|[Vv]ariances?\b|\bvar\b|(σ|sigma)\W*[2²]"),
    "sd": re.compile(r"σ|sigma|(?i:\bsds?\b|\bs\.?e\b|standard (deviation|error))"),
    "mean": re.compile(r"[θβμ]|theta|beta|\bmu\b|(?i:\bmeans?\b)"),
}
_LATEX = re.compile(r"\\(begin|end)\{\w+\*?\}(\[\w\])?|\\(left|right|quad|[,;! ])|\$")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ⱼₛ", "0123456789js")
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_FACTOR = re.compile(r"([xz])_?\{?(\d+)(?:js)?\}?(\^\{?2\}?|²)?")
_ADDEND = re.compile(rf"([-+]?)(\d+(?:[.,]\d+)?)((?:[*·×]?{_FACTOR.pattern})+)")
_ERROR_TERM = re.compile(r"(\+(\\varepsilon|\\epsilon|ε)[_{}js]*)?\.?$")


class PrintedNumbers(NamedTuple):
    """A vector has one number in each of its `rows`. `quantity` is what the text calls them, if it says."""

    rows: list[list[float | None]]
    quantity: Quantity | None = None


def printed_numbers(text: str) -> list[PrintedNumbers]:
    """The numbers in the text, as one piece, or as several that it names. Empty if they are not plainly such.

    Raises `InputError` for a number that can be read in two ways.
    """
    text = _tidy(text)
    if rows := _bare_rows(text):
        return [PrintedNumbers(_read(rows))]
    groups = [(match, words) for match in _BRACKETED.finditer(text) if len(words := _words(match[1])) > 1]
    if not groups:
        label, rest = re.match(r"(?s)(?:([^=:]*)[=:])?(.*)", text).groups("")  # type: ignore[union-attr]
        words = _words(rest)
        return [PrintedNumbers(_read([[word] for word in words]), _quantity(label))] if len(words) > 1 else []

    ends = [0, *(match.end() for match, _ in groups)]
    labels = [text[end : match.start()] for end, (match, _) in zip(ends, groups, strict=False)]
    if len(groups) > 1 and not any(re.search(r"\w", label) for label in labels[1:]):
        return [PrintedNumbers(_read([words for _, words in groups]), _quantity(labels[0]))]
    pieces = [
        PrintedNumbers(_read([[word] for word in words]), _quantity(label))
        for label, (_, words) in zip(labels, groups, strict=True)
    ]
    quantities = [piece.quantity for piece in pieces]
    told_apart = None not in quantities and len(set(quantities)) == len(pieces)
    return pieces if len(pieces) == 1 or told_apart else []


def printed_utility(text: str) -> list[tuple[str, float]]:
    """Each term and its coefficient in a sum such as "U = 7.5 x1 − 0.9 x1 x2". Empty unless it is all such a sum."""
    rest = re.sub(r"\s|&", "", _tidy(text).translate(_SUBSCRIPTS).rpartition("=")[2])
    rest = _ERROR_TERM.sub("", rest, count=1)
    addends = list(_ADDEND.finditer(rest))
    if "".join(each[0] for each in addends) != rest or not all(each[1] for each in addends[1:]):
        return []
    found = []
    for addend in addends:
        factors = [f"{letter}{index}{'^2' if square else ''}" for letter, index, square in _FACTOR.findall(addend[3])]
        found.append(("*".join(factors), float(addend[1] + addend[2].replace(",", "."))))
    return found


def _tidy(text: str) -> str:
    """The text with plain minus signs, and without LaTeX's markup. A matrix becomes lines of cells."""
    text = _LATEX.sub(" ", text[:_MOST_CHARACTERS].replace("\\\\", "\n"))
    return re.sub(r"[−–‐-] *(?=[\d.])", "-", text.replace("\r\n", "\n"))


def _bare_rows(text: str) -> list[list[str]]:
    """The rows of a block that holds nothing but numbers, or else nothing. A list gives one row for each number."""
    lines = [line for line in text.replace("&", "\t").splitlines() if line.strip()]
    if any("\t" in line for line in lines):
        rows = [[cell.strip() for cell in line.split("\t")] for line in lines]
        if not all(is_number(cell) for row in rows for cell in row if cell):
            return []
    else:
        # A table may give each estimate's standard error in brackets.
        rows = [_words(re.sub(r"(?<=\d) *\(([^()]*)\)\s*$", r" \1", line)) for line in lines]
        if not all(rows):
            return []
        is_wrapped = any(line.rstrip().endswith((",", ";")) for line in lines) or len(set(map(len, rows))) > 1
        if is_wrapped:
            rows = [[word for row in rows for word in row]]
    return [[cell] for cell in rows[0]] if len(rows) == 1 else rows


def _words(text: str) -> list[str]:
    """The numbers of a list, or nothing if it holds anything else.

    A comma separates them where it cannot be a decimal comma: before a space, beside a point, or as in "4,9,49".
    """
    text = text.strip().rstrip(".,;")
    commas_separate = "." in text or re.search(r",-|,\d+,\d", text)
    words = re.split(r"[\s;,&]+" if commas_separate else r",?[\s;&]+", text)
    return words if all(word[:1] != "(" and is_number(word) for word in words) else []


def _read(rows: list[list[str]]) -> list[list[float | None]]:
    """A coefficient such as 7.562 has decimals, whatever this PC's habit, unless other cells have decimal commas."""
    marks = {decimal_mark(cell) for row in rows for cell in row} - {None}
    if len(marks) > 1:
        raise InputError("Some of these numbers have a decimal point, and some a decimal comma. Use one of the two.")

    def read(cell: str) -> float | None:
        if cell and (marks or "." in cell):
            return parse_number(cell, "," if "," in marks else ".")
        return typed_number(cell, "A pasted number")

    return [[read(cell) for cell in row] for row in rows]


def _quantity(label: str) -> Quantity | None:
    """What the numbers are, by the word or sign nearest before them."""
    ends = {quantity: [each.end() for each in pattern.finditer(label)] for quantity, pattern in _LABELS.items()}
    return max((quantity for quantity in ends if ends[quantity]), key=lambda each: ends[each][-1], default=None)
