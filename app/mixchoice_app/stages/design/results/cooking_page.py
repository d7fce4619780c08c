"""What to cook on one day: the recipes in one table, across the whole window."""

from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from mixchoice.study.calendar import Week, day_number, days_before
from mixchoice.study.design import Design
from mixchoice.study.study import Study
from mixchoice_app.plots.plot import OptionList
from mixchoice_app.stages.design.results.tables import Rows, RowsView
from mixchoice_app.widgets.text import Hint

_RECIPE = slice(2, None)
"""The columns of `product_rows` that follow the name and the cups."""


class CookingPage(QWidget):
    """A design of several days opens on the first that has not been tasted."""

    def __init__(self) -> None:
        super().__init__()
        self._days: dict[int, Rows] = {}
        self.day, self.table = OptionList("The day to cook for", 8), RowsView("What to cook")
        self.day.activated.connect(self._show_day)
        self.table.hold_names()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.day, 0, Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(self.table, 1)
        layout.addWidget(Hint("The preparation sheets at the Print stage have the weights and the shopping list."))

    def show_design(self, study: Study, design: Design, products: Rows) -> None:
        """`products` are the design's `product_rows`."""
        days = sorted({each.day for each in design.batches()})
        self._days = {day: _rows_of_day(study, design, products, day) for day in days}
        tasted = Week.of(study).done - days_before(study, design.round)
        self.day.offer([(f"Day {day_number(study, design, day)}", day) for day in days])
        self.day.setCurrentIndex(min(max(tasted, 0), len(days) - 1))
        self._show_day()

    def _show_day(self) -> None:
        self.table.show_rows(self._days[self.day.currentData()])


def _rows_of_day(study: Study, design: Design, products: Rows, day: int) -> Rows:
    cooked = Counter(each.sample for each in design.batches() if each.day == day and each.sample < len(design.products))
    repeats = max(cooked.values(), default=1) > 1
    names, rows = _names(study, design), []
    for product, count in sorted(cooked.items(), key=lambda each: design.product_numbers[each[0]]):
        batches = [str(count)] if repeats else []
        rows.append([names[product], *batches, *products.cells[product][_RECIPE]])
    return Rows(["Product", *(["Batches"] if repeats else []), *products.headings[_RECIPE]], rows)


def _names(study: Study, design: Design) -> list[str]:
    """The names on paper. A week's day serves the favourite as the last of the recipes that it must have."""
    names = list(design.titles)
    required = design.spec.required.products
    if design.spec.aim != "narrow" or not Week.of(study).ends_in_verdict or not required:
        return names
    for product, real in enumerate(design.products):
        is_favourite = design.spec.recipe(real) == required[-1] and required[-1] not in study.required.products
        if is_favourite and names[product] == design.labels[product]:
            names[product] += " (the favourite)"
    return names
