"""Reading tables of the model's coefficients: a prior, or draws from one."""

import re
from dataclasses import replace
from functools import partial
from itertools import permutations

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.model.prior import identified_prior, independent_prior
from mixchoice.model.terms import Terms, all_terms
from mixchoice.study.prior import Prior
from mixchoice.study.spec import Spec
from mixchoice.tables.reading.asking import TableQuestion
from mixchoice.tables.reading.headings import Column, Headings, fold
from mixchoice.tables.reading.layout import NO_HEADER, TableLayout
from mixchoice.tables.reading.numbers import is_number, quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.kind import TableKind
from mixchoice.text import counted, listing

_TERM = Column("term", aliases=("terms", "parameter", "effect", "name"))
_MEAN_WORDS = ("prior mean", "estimate", "coefficient", "coef")
_MEAN_WITH_SD = tuple(
    f"{mean} {sd}"
    for mean in ("mean", *_MEAN_WORDS)
    for word in ("se", "s.e.", "sd", "std. error", "standard error")
    for sd in (f"({word})", f"± {word}")
)
_MEAN = Column("mean", aliases=(*_MEAN_WORDS, *_MEAN_WITH_SD), measures="number")
_SD = Column(
    "sd",
    False,
    ("prior sd", "standard deviation", "std dev", "stdev", "se", "std error", "standard error"),
    measures="number",
)
_VARIANCE = Column("variance", False, ("var",), measures="number")
_TERM_NAME = re.compile(r"[xz]\d+(\^2)?(\*[xz]\d+)*")
_STARS = re.compile(r"[*∗⁎†‡]+")
_WITH_SECOND_NUMBER = re.compile(r"([^(±]+)(?:\(([^()]+)\)|±(.+))")
_MOST_NAMED = 7


def draws_table(spec: Spec) -> TableKind[Floats]:
    """A row for each draw, and a column for each term. The value is (draws, m), in identified form.

    With a column for the last ingredient's linear term, the draws are in full Scheffé form and are transformed.
    """
    terms = Terms(spec)
    columns = [
        Column(name, name in terms.names, _spellings(spec, name), measures="number") for name in terms.full_names
    ]
    return TableKind("draws", columns, partial(_draws, terms), lambda draws: counted(len(draws), "draw"))


def prior_table(spec: Spec) -> TableKind[Prior]:
    """A row for each term, by name or label: its mean, and its sd, its variance or its row of the covariance.

    As in a paper, a mean may have stars and its standard error in brackets, and the table may lack some terms.
    """
    terms = Terms(spec)
    names = (*terms.full_names, *sorted(set(map(terms.find, spec.model.drop))))
    named = [Column(name, False, _spellings(spec, name)) for name in names]
    headings = Headings(named)
    return TableKind(
        "prior",
        [_TERM, _MEAN, _SD, _VARIANCE, *named],
        partial(_prior, spec, terms, headings),
        lambda prior: f"{counted(len(prior.terms), 'term')}, with {'a covariance' if prior.covariance else 'sds'}",
        partial(_complete, headings),
    )


def _spellings(spec: Spec, name: str) -> tuple[str, ...]:
    """A term by symbols or by the user's names, in any order, and with the signs that other programs use."""
    words = {f"x{index}": each.name for index, each in enumerate(spec.ingredients, 1)}
    words |= {f"z{index}": each.name for index, each in enumerate(spec.process_variables, 1)}
    words |= dict(all_terms(spec)) | {
        f"z{index}[{place}]": f"{each.name} [{category}]"
        for index, each in enumerate(spec.process_variables, 1)
        for place, category in enumerate(each.categories or (), 1)
    }
    symbols = name.replace("^2", f"*{name[:-2]}").split("*")
    spellings = []
    for factors in (symbols, [words[symbol] for symbol in symbols]):
        spellings += [sign.join(order) for order in permutations(factors) for sign in (" × ", " x ", "*", ":")]
        if name.endswith("^2"):
            spellings += [factors[0] + square for square in ("²", "^2", "**2", " squared")]
    return tuple(dict.fromkeys(spellings))


def _draws(terms: Terms, table: Table) -> Floats:
    names = [name for name in terms.full_names if name in table]
    for heading in table.layout.unused_headings():
        if _TERM_NAME.fullmatch(heading):
            table.read_places |= {place for place in table.layout.unused if table.layout.heading(place) == heading}
            table.note(f"The column {quoted(heading)} is not used, as the model has no such term.")
    draws = np.array([np.array([table.number(row, name) for name in names]) for row in table.rows()])
    return draws @ terms.identify.T if len(names) > terms.m else draws


def _prior(spec: Spec, terms: Terms, headings: Headings, table: Table) -> Prior:
    rows: dict[str, int] = {}
    for row in table.rows():
        text = table.text(row, _TERM.name)
        try:
            name = match.name if (match := headings.match(text)) else terms.find(" ".join(text[:100].split()))
        except InputError as error:
            raise table.error(row, _TERM.name, str(error)) from None
        if rows.setdefault(name, row) != row:
            raise table.error(row, _TERM.name, f"{name} is also in {table.describe([rows[name]])}. Delete one.")
    values: dict[str, object] = {"terms": list(rows), "mean": [_mean(table, row) for row in rows.values()]}
    if any(name in table for name in rows):
        values["covariance"] = _covariance(table, rows)
    elif _SD.name in table:
        values["sd"] = [_spread(table, row, _SD.name) for row in rows.values()]
    elif _VARIANCE.name in table:
        values["sd"] = [_spread(table, row, _VARIANCE.name) ** 0.5 for row in rows.values()]
    elif _has_sds_beside_means(table):
        values["sd"] = [_sd_beside_mean(table, row) for row in rows.values()]
    else:
        raise InputError('The table has no column "sd". Add one, or the covariance as a column for each term.')
    prior = _with_lacking_terms(Prior.from_dict(values), spec, terms, table)
    identified_prior(prior, terms)
    return prior


def _printed(table: Table, row: int) -> tuple[str, str]:
    """A mean without its stars, and the number in brackets or after ±, if there is one."""
    text = _STARS.sub("", table.text(row, _MEAN.name)).strip()
    if match := _WITH_SECOND_NUMBER.fullmatch(text):
        return match[1].strip(), (match[2] or match[3]).strip()
    return text, ""


def _mean(table: Table, row: int) -> float:
    digits, _ = _printed(table, row)
    if digits == table.text(row, _MEAN.name):
        return table.number(row, _MEAN.name)
    return table.number_within(row, _MEAN.name, digits)


def _has_sds_beside_means(table: Table) -> bool:
    """Papers also put t or p in brackets, so either the heading says that they are sds, or the user does."""
    row = next((row for row in table.rows() if _printed(table, row)[1]), None)
    if row is None:
        return False
    if fold(table.layout.heading(table.layout.places[_MEAN.name])) not in _MEAN_WITH_SD:
        question = TableQuestion(
            "The number beside each mean",
            {"sd": "Its standard error or sd"},
            "is the second number a standard error, and not a t or a p?",
            'If so, head the column "Estimate (SE)". If not, add a column "sd".',
        )
        table.ask(question, row, _MEAN.name)
    return True


def _sd_beside_mean(table: Table, row: int) -> float:
    _, digits = _printed(table, row)
    if not digits or (sd := table.number_within(row, _MEAN.name, digits)) < 0:
        raise table.error(row, _MEAN.name, "this needs an sd of 0 or more in brackets, as in 1.2 (0.4).")
    return sd


def _with_lacking_terms(prior: Prior, spec: Spec, terms: Terms, table: Table) -> Prior:
    """A paper often prints only the terms that it kept. If the user agrees, little is known of the others."""
    lacking = [name for name in terms.names[: terms.polynomial] if name not in prior.terms]
    if not lacking:
        return prior
    named = lacking
    if len(lacking) > _MOST_NAMED + 1:
        named = [*lacking[:_MOST_NAMED], f"{len(lacking) - _MOST_NAMED} more"]
    question = TableQuestion(
        "Terms that the table lacks",
        {"weak": "A mean of 0, and a wide sd"},
        f"The prior has nothing for {listing(named)}. Is little known of them?",
        "Give each term of the model a mean and an sd, or drop those terms from the model.",
    )
    table.interview.ask(question)
    weak = independent_prior(terms, build_model(spec).moments)
    assert weak.sd is not None
    wide = [weak.sd[weak.terms.index(name)] for name in lacking]
    values: dict[str, object] = {"terms": [*prior.terms, *lacking], "mean": [*prior.mean, *[0.0] * len(lacking)]}
    if prior.sd is not None:
        values["sd"] = [*prior.sd, *wide]
    else:
        given = len(prior.terms)
        covariance = np.diag(np.square([*[0.0] * given, *wide]))
        covariance[:given, :given] = prior.covariance
        values["covariance"] = covariance.tolist()
    return Prior.from_dict(values)


def _spread(table: Table, row: int, name: str) -> float:
    if (value := table.number(row, name)) < 0:
        raise table.error(row, name, f"{quoted(table.text(row, name))} is negative. Give 0 or more.")
    return value


def _covariance(table: Table, rows: dict[str, int]) -> list[list[float]]:
    if absent := [name for name in rows if name not in table]:
        raise InputError(f"The covariance has no column for {absent[0]}. Give it a column for each term.")

    def entry(first: str, second: str) -> float:
        # Many programs print only one triangle.
        mirrored = table.missing(rows[first], second) and not table.missing(rows[second], first)
        return table.number(rows[second], first) if mirrored else table.number(rows[first], second)

    covariance = [[entry(first, second) for second in rows] for first in rows]
    if _SD.name not in table:
        return covariance
    sd = np.array([_spread(table, row, _SD.name) for row in rows.values()])
    if (np.diag(covariance) == 1).all():
        return (np.outer(sd, sd) * np.array(covariance)).tolist()
    for (name, row), stated, variance in zip(rows.items(), sd, np.diag(covariance), strict=True):
        if abs(abs(variance) ** 0.5 - stated) > 0.01 + 0.05 * stated:
            raise table.error(row, _SD.name, f"the sd of {name} disagrees with the covariance. Keep one or the other.")
    return covariance


def _complete(headings: Headings, layout: TableLayout) -> TableLayout:
    """R and pandas leave the terms' column without a heading, and a pasted block may have no headings at all."""
    sheet = layout.sheet
    if _TERM.name in layout.places:
        return layout
    if _MEAN.name in layout.places:
        first = min(layout.header + 1, len(sheet.rows) - 1)
        place = next((place for place, cell in enumerate(sheet.rows[first]) if headings.match(cell)), None)
        return layout if place is None else replace(layout, places={_TERM.name: place, **layout.places})
    places = [place for place, cell in enumerate(sheet.rows[-1]) if cell]
    if len(places) < 3 or not is_number(sheet.cell(0, places[1])):
        return layout
    names = [_SD.name]
    if len(places) > 3:
        matches = [headings.match(sheet.cell(row, places[0])) for row in range(min(len(sheet.rows), len(places)))]
        names = [match.name for match in matches if match]
    if len(names) != len(places) - 2:
        return layout
    return TableLayout(sheet, NO_HEADER, dict(zip((_TERM.name, _MEAN.name, *names), places, strict=True)))
