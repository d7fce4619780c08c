"""A study's answers with a row for each alternative, as R and JMP fit them."""

from mixchoice.analysis.pooled import Pool
from mixchoice.model.model import build_model
from mixchoice.tables.export_formats import Cell, OutputTable


def choice_rows(pool: Pool) -> OutputTable:
    """Every answered choice, in a table that also reads back as choices.

    `set` numbers the choices through the whole table, so it serves as the stratum. `position` is the tasting order,
    where that is known. The last columns hold the model's coded terms.
    """
    spec = pool.spec
    model = build_model(spec)
    rows: list[list[Cell]] = []
    count = 0
    for index, source in enumerate(pool.sources, 1):
        products = spec.rows(source.choices.products)
        real, coded = products.tolist(), model.expand_real(products).tolist()
        for choice in source.choices.choices:
            if not any(choice.chosen):
                continue
            count += 1
            # Respondent 1 of one round is not respondent 1 of the next.
            who = f"r{index}_{choice.respondent}" if choice.respondent and len(pool.sources) > 1 else choice.respondent
            for place, (product, weight) in enumerate(zip(choice.products, choice.chosen, strict=True), 1):
                position = place if source.served else None
                rows.append([who, count, place, *real[product], weight, position, source.name, *coded[product]])
    header = ("respondent", "set", "alternative", *spec.columns, "chosen", "position")
    return OutputTable("Choices", (*header, *_apart(["source", *_term_columns(pool)], spec.columns)), rows)


def rating_rows(pool: Pool) -> OutputTable:
    """Every rating, with the model's coded terms."""
    spec = pool.spec
    products = spec.rows(pool.ratings.products)
    coded = build_model(spec).expand_real(products).tolist()
    rows = [
        [*real, rating, *terms]
        for real, rating, terms in zip(products.tolist(), pool.ratings.ratings, coded, strict=True)
    ]
    return OutputTable("Ratings", (*spec.columns, "rating", *_apart(_term_columns(pool), spec.columns)), rows)


def _term_columns(pool: Pool) -> list[str]:
    """Names that R takes as they are: x1*z1 becomes term_x1_z1, and z1^2 becomes term_z1_sq."""
    return [f"term_{name.replace('*', '_').replace('^2', '_sq')}" for name in build_model(pool.spec).terms.names]


def _apart(names: list[str], taken: tuple[str, ...]) -> list[str]:
    folded = {name.casefold() for name in taken}
    return [f"mixchoice_{name}" if name in folded else name for name in names]
