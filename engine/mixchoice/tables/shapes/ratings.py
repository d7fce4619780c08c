"""Reading ratings of single products."""

import re
from functools import partial

import numpy as np

from mixchoice.errors import InputError
from mixchoice.limits import MAX_TOTAL_SETS
from mixchoice.study.observations import Ratings
from mixchoice.study.questions.liking import Liking
from mixchoice.study.questions.table import cup_questions, saved_keys
from mixchoice.study.spec import Spec
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.by_name import named_shapes
from mixchoice.tables.shapes.catalogue import Catalogue, Known
from mixchoice.tables.shapes.columns import RESPONDENT
from mixchoice.tables.shapes.cup_replies import CupColumns
from mixchoice.tables.shapes.in_serving_order import serving_order_shape
from mixchoice.tables.shapes.kind import TableKind
from mixchoice.tables.shapes.products import ProductReader, example_recipe, product_columns
from mixchoice.tables.shapes.scores import RATING, scores_in
from mixchoice.text import counted, listing, number


def ratings_table(spec: Spec, known: Known | None = None) -> TableKind[Ratings]:
    """A row for each rating. Rows without one, or with one far off the scale, are left out with a note."""
    more, catalogue = _cup_columns(spec).columns, Catalogue(spec, known or {})
    return TableKind(
        "ratings",
        [*product_columns(spec), RATING, RESPONDENT, *more],
        partial(_convert, spec),
        _summarise,
        shapes=[serving_order_shape(catalogue), *named_shapes(catalogue, [RATING, RESPONDENT, *more], RATING)],
        long_name="A row for each rating",
        example=f"respondent, {', '.join(spec.columns)}, rating\n1, {example_recipe(spec)}, 7",
    )


def _cup_columns(spec: Spec) -> CupColumns:
    """The rating is the liking."""
    return CupColumns((each for each in cup_questions(spec.panel) if each != Liking()), spec.columns)


def _convert(spec: Spec, table: Table) -> Ratings:
    reader = ProductReader(table, spec, inside=False)
    given: list[int] = []
    unrated, others = [], []
    for row in table.rows():
        if len(given) == MAX_TOTAL_SETS:
            raise table.error(row, None, f"the table has over {MAX_TOTAL_SETS:,} ratings, the limit. Use fewer.")
        if table.missing(row, RATING.name):
            unrated.append(row)
        elif re.search(r"\d ?/ ?\d", text := table.text(row, RATING.name)):
            raise table.error(row, RATING.name, f"{quoted(text)} could be a fraction or a score. Give one number.")
        elif reader.constant(row):
            others.append(row)
        else:
            given.append(row)
    scores = scores_in(table, given, RATING.name)
    rated = {row: value for row, value in scores.items() if value is not None}
    unrated = sorted([*unrated, *scores.keys() - rated.keys()])
    if not rated:
        raise InputError('The column "rating" is empty. Fill it in, or choose another file.')
    strays = _off_the_scale(rated)
    summary = _unlabelled_summary(rated)
    shown = listing(number(each) for each in sorted({rated[row] for row in strays})[:5])
    for rows, cause in (
        (unrated, "for want of a rating"),
        (others, "as benchmarks have no recipe"),
        (strays, f"as {shown} is far off the scale of the others"),
        (summary, "as it holds the mean of the rows above"),
    ):
        if rows:
            table.note(f"Left out {cause}: {table.describe(rows)}.")
    rows = sorted(rated.keys() - {*strays, *summary})
    indices = [reader.read(row) for row in rows]
    recipes = [spec.recipe(row) for row in reader.finish()]
    labels = table.labels_down(RESPONDENT.name)
    respondents = [labels[row].casefold() for row in rows]
    ratings = [rated[row] for row in rows]
    if table.remarks.is_reversed(RATING.name):
        ends = min(ratings) + max(ratings)
        ratings = [ends - each for each in ratings]
        table.note("The ratings were turned round, so that the highest is the best.")
    more = _cup_columns(spec)
    return Ratings.from_dict(
        {
            **saved_keys([more.said(table, row) for row in rows]),
            "products": [recipes[index] for index in indices],
            "ratings": ratings,
            "respondents": respondents if 1 < len(set(respondents)) < len(rows) else (),
        }
    )


def _off_the_scale(rated: dict[int, float]) -> list[int]:
    """The rows of values, such as a 99 for "no answer", that lie over two scales' lengths beyond the bulk.

    One negative value below a scale that starts at 1 is such a code too.
    """
    values = np.array(list(rated.values()))
    if len(values) < 8 or not np.ptp(values):
        return []
    low, middle, high = np.quantile(values, [0.25, 0.5, 0.75])
    bulk = values[np.abs(values - middle) <= 3 * max(high - low, min(np.diff(np.unique(values)).min(), 1))]
    reach = 2 * max(np.ptp(bulk), abs(middle) / 2, 1 if (values % 1 == 0).all() else 0)
    lowest, second = np.unique(values)[:2]
    least = second if lowest < 0 and second >= 1 and values.max() >= 5 else bulk.min() - reach
    return [row for row, value in rated.items() if not least <= value <= bulk.max() + reach]


def _unlabelled_summary(rated: dict[int, float]) -> list[int]:
    """The last row, if its rating is the mean of the others and has digits that none of them has."""
    *above, last = rated.values()
    finer = all(round(each, 1) == each for each in above) and round(last, 1) != last
    return [max(rated)] if len(above) > 7 and finer and abs(last - np.mean(above)) < 0.006 else []


def _summarise(ratings: Ratings) -> str:
    tasters = f"{counted(len(set(ratings.respondents)), 'taster')}, " if ratings.respondents else ""
    products = len({tuple(each.values()) for each in ratings.products})
    return f"{tasters}{counted(len(ratings.ratings), 'rating')} of {counted(products, 'product')}"
