"""A design arranged for plots and tables, and what can be selected in it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.model.model import build_model
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.tables.reading.headings import Column
from mixchoice.tables.shapes.columns import PRODUCT, own
from mixchoice.tables.writing import Cell, OutputTable
from mixchoice.text import counted, listing
from mixchoice_app.wording.recipes import recipe_lines

_MOST_IN_A_TIP = 6


@dataclass(frozen=True)
class Selection:
    """Indices of samples (the products, and then the benchmarks) and of distinct sets."""

    products: tuple[int, ...] = ()
    sets: tuple[int, ...] = ()


class DesignData:
    """`sets` (distinct sets, alternatives) index the samples, in order of first use. `uses` counts each one's repeats.

    A benchmark has no place in a plot, so `products` and `servings` leave it out.

    Build it on a worker, as a large region is slow to work out.
    """

    def __init__(self, spec: Spec, design: Design) -> None:
        self.products: Floats = np.array(design.products)
        # Bounds that were tightened after the design was made would leave its products outside the plots.
        self.spec = spec if _holds(spec, self.products) else design.spec
        self.region = build_model(self.spec).space.region
        self.design, self.titles = design, design.titles
        self.servings: Ints = design.servings[: len(self.products)]
        numbers: dict[tuple[int, ...], list[int]] = {}
        for number, products in enumerate(design.sets, 1):
            numbers.setdefault(tuple(sorted(products)), []).append(number)
        self.sets: Ints = np.array([design.sets[each[0] - 1] for each in numbers.values()])
        self.uses: Ints = np.array([len(each) for each in numbers.values()])
        self.set_labels = [_set_label(each) for each in numbers.values()]

    def has_axes_of(self, other: "DesignData") -> bool:
        """Whether it can be drawn on the other design's diagrams."""
        return other.spec.can_read(self.spec) and _holds(other.spec, self.products)

    def plotted(self, selection: Selection) -> list[int]:
        """The selected products, without the benchmarks."""
        return [each for each in selection.products if each < len(self.products)]

    def select_products(self, products: Iterable[int]) -> Selection:
        """The products, with every set that they are in."""
        chosen = tuple(sorted(map(int, products)))
        return Selection(chosen, tuple(np.flatnonzero(np.isin(self.sets, chosen).any(axis=1)).tolist()))

    def select_sets(self, sets: Iterable[int]) -> Selection:
        """The sets, with their products."""
        chosen = sorted(map(int, sets))
        return Selection(tuple(np.unique(self.sets[chosen]).tolist()), tuple(chosen))

    def joined_pairs(self, sets: Ints) -> Ints:
        """The products (sets, lines, 2) at the ends of the lines round each set. A benchmark has no line of its own."""
        count = len(self.products)
        corners = np.where(sets < count, sets, sets.min(axis=1, keepdims=True) % count)
        return corners[:, None] if sets.shape[1] == 2 else np.stack([corners, np.roll(corners, 1, axis=1)], axis=2)

    def product_table(self) -> OutputTable:
        """A row for each product, in true proportions and real settings, with its cups and its sets' numbers."""
        sets: list[list[str]] = [[] for _ in self.titles]
        for number, samples in enumerate(self.design.sets, 1):
            for sample in samples:
                sets[sample].append(str(number))
        rows: list[list[Cell]] = [
            [label, *self.spec.recipe(product).values(), int(cups), " ".join(numbers)]
            for label, product, cups, numbers in zip(
                self.design.labels, self.products, self.servings, sets, strict=False
            )
        ]
        label, cups, numbers = (own(self.spec, each).name for each in (PRODUCT, Column("cups"), Column("sets")))
        return OutputTable("Products", [label, *self.spec.columns, cups, numbers], rows)

    def describe_products(self, products: Ints) -> str:
        """The recipe of one product, or a line on each of several."""
        if len(products) == 1:
            heading = f"{self.titles[products[0]]}, {counted(int(self.servings[products[0]]), 'cup')}"
            return "\n".join([heading, *recipe_lines(self.spec, self.products[products[0]])])
        lines = [f"{counted(len(products), 'product')}, {counted(int(self.servings[products].sum()), 'cup')}"]
        lines += [self._product_line(product) for product in products[:_MOST_IN_A_TIP]]
        return "\n".join([*lines, "…"] if len(products) > _MOST_IN_A_TIP else lines)

    def describe_set(self, index: int, chances: Floats | None = None) -> str:
        """The set's recipes, with each one's chance (alternatives,) of being picked if given."""
        lines = [self._product_line(product) for product in self.sets[index]]
        if chances is not None:
            lines = [f"{100 * chance:.0f} % pick {line}" for chance, line in zip(chances, lines, strict=True)]
        return "\n".join([f"{'Sets' if self.uses[index] > 1 else 'Set'} {self.set_labels[index]}", *lines])

    def _product_line(self, product: int) -> str:
        if product >= len(self.products):
            return self.titles[product]
        return f"{self.titles[product]}: {listing(recipe_lines(self.spec, self.products[product]))}"


def _holds(spec: Spec, products: Floats) -> bool:
    space = build_model(spec).space
    coded = space.encode(products)
    inside = space.region.contains(coded[:, : space.q], 1e-6).all() and (np.abs(coded[:, space.q :]) < 1 + 1e-6).all()
    return bool(inside and np.allclose(space.decode(coded), products))


def _set_label(numbers: list[int]) -> str:
    """The numbers that a repeated set has in the design, such as "4–6" or "2, 9, 11, …"."""
    if len(numbers) > 1 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"{numbers[0]}–{numbers[-1]}"
    first = ", ".join(map(str, numbers[:3]))
    return f"{first}, …" if len(numbers) > 3 else first
