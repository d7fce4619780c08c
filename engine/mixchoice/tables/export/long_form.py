"""A study's answers with a row for each alternative, as R and JMP fit them."""

import re

from mixchoice.inference.record.pooled import Pool
from mixchoice.model.model import build_model
from mixchoice.tables.reading.headings import Column
from mixchoice.tables.shapes.columns import BENCHMARK, PLACE, own
from mixchoice.tables.writing import Cell, OutputTable


def choice_rows(pool: Pool) -> OutputTable:
    """Every answered choice, in a table that also reads back as choices.

    `set` numbers the choices through the whole table, so it serves as the stratum. `position` is the tasting order,
    where that is known. A ranking has its places under `rank`, and its first place under `chosen` as well. The last
    columns hold the model's coded terms.
    """
    spec = pool.spec
    model = build_model(spec)
    ranked = any(choice.ranks for source in pool.sources for choice in source.choices.choices)
    scored, facts = bool(len(pool.tally.scores)), [each.name for each in spec.panel.facts]
    rows: list[list[Cell]] = []
    count = 0
    for index, source in enumerate(pool.sources, 1):
        table = source.choices
        cells: list[list[Cell]] = [[*(each[name] for name in spec.columns), None] for each in table.products]
        cells += [[*[None] * len(spec.columns), name] for name in table.constants]
        whitened = model.alternatives(spec.rows(table.products), table.constants)
        coded = (whitened @ model.moments.root + model.moments.mean).round(12).tolist()
        for choice in filter(lambda each: each.answered, table.choices):
            count += 1
            # Respondent 1 of one round is not respondent 1 of the next.
            who = f"r{index}_{choice.respondent}" if choice.respondent and len(pool.sources) > 1 else choice.respondent
            weights = choice.chosen or [(rank == 1) / choice.ranks.count(1) for rank in choice.ranks]
            for place, (product, weight) in enumerate(zip(choice.products, weights, strict=True)):
                rank = [choice.ranks[place] or None if choice.ranks else None] if ranked else []
                own_cells = cells[product] if spec.constants else cells[product][:-1]
                position = place + 1 if source.served else None
                score = [choice.likings[place] or None if choice.likings else None] if scored else []
                answer = [weight, *rank, position, *score, *map(dict(choice.facts).get, facts)]
                rows.append([who, count, place + 1, *own_cells, *answer, source.name, *coded[product]])
    # An empty cell below a taster would be read back as theirs, so the answers of unknown tasters go first.
    rows.sort(key=lambda row: bool(row[0]))
    extra = [
        own(spec, column).name
        for column, used in ((BENCHMARK, spec.constants), (Column("chosen"), True), (PLACE, ranked))
        if used
    ]
    header = ("respondent", "set", "alternative", *spec.columns, *extra, "position")
    return OutputTable(
        "Choices",
        (*header, *_apart([*["liking"] * scored, *facts, "source", *_term_columns(pool)], spec.columns)),
        rows,
    )


def rating_rows(pool: Pool) -> OutputTable:
    """Every rating, with the model's coded terms."""
    spec = pool.spec
    products = spec.rows(pool.ratings.products)
    coded = build_model(spec).expand_real(products).tolist()
    rows = [
        [*spec.recipe(real).values(), rating, *terms]
        for real, rating, terms in zip(products, pool.ratings.ratings, coded, strict=True)
    ]
    header = (*spec.columns, "rating", *_apart(_term_columns(pool), spec.columns))
    if not (tasters := pool.ratings.respondents):
        return OutputTable("Ratings", header, rows)
    return OutputTable(
        "Ratings", ("respondent", *header), [[who, *row] for who, row in zip(tasters, rows, strict=True)]
    )


def _term_columns(pool: Pool) -> list[str]:
    """Names that R takes as they are: x1*z1 becomes term_x1_z1, and z1^2 becomes term_z1_sq."""
    return [
        "term_" + re.sub(r"[*[]", "_", name).replace("]", "").replace("^2", "_sq")
        for name in build_model(pool.spec).terms.names
    ]


def _apart(names: list[str], taken: tuple[str, ...]) -> list[str]:
    folded = {name.casefold() for name in taken}
    return [f"mixchoice_{name}" if name.casefold() in folded else name for name in names]
