"""The plant's sheet as a workbook of one printed page, whose amounts follow the batch size that is typed into it."""

from collections.abc import Sequence
from datetime import date
from io import BytesIO
from math import ceil
from typing import Any

from mixchoice.study.kit import Paper
from mixchoice.wording.plant import PlantRecipe

NAME = "Sheet for the pilot plant"
TIGHT = "Where to take extra care"
_HEADINGS = ("Ingredient", "Weigh", "Least", "Most", "Unit", "Share", "Least share", "Most share")
_NAME_WIDTH, _NUMBER_WIDTH = 30, 12
_LETTERS_PER_LINE = 112
_LINE_POINTS = 15
_PAPER_CODES = {"Letter": 1, "A4": 9}


def plant_workbook(recipe: PlantRecipe, paper: Paper) -> bytes:
    from xlsxwriter import Workbook

    buffer = BytesIO()
    with Workbook(buffer, {"in_memory": True}) as workbook:
        sheet = _PlantSheet(workbook, paper)
        sheet.passage(NAME, bold=True, font_size=14)
        sheet.passage(" · ".join(filter(None, (recipe.name, recipe.findings.spec.title, f"{date.today():%Y-%m-%d}"))))
        sheet.ingredients(recipe)
        sheet.table(*recipe.setting_table())
        sheet.table(*recipe.property_table(), remarks=True)
        for heading, sentences in ((TIGHT, recipe.tight_spots()), ("Notes", recipe.notes())):
            if sentences:
                sheet.row += 1
                sheet.passage(heading, bold=True)
            for text in sentences:
                sheet.passage(text)
    return buffer.getvalue()


class _PlantSheet:
    """Writes downwards from `row`. Text is always written as a string, so that no name becomes a formula."""

    def __init__(self, workbook: Any, paper: Paper) -> None:
        self._workbook, self._sheet, self.row = workbook, workbook.add_worksheet("Recipe"), 0
        self._sheet.set_column(0, 0, _NAME_WIDTH)
        self._sheet.set_column(1, len(_HEADINGS) - 1, _NUMBER_WIDTH)
        self._sheet.set_paper(_PAPER_CODES[paper])
        self._sheet.set_margins(0.5, 0.5, 0.6, 0.6)
        self._sheet.fit_to_pages(1, 1)

    def passage(self, text: str, **look: object) -> None:
        self._sheet.merge_range(self.row, 0, self.row, len(_HEADINGS) - 1, "", self._look())
        self._text(0, text, text_wrap=True, **look)
        self._next_row(ceil(len(text) / _LETTERS_PER_LINE) * (1.3 if "font_size" in look else 1))

    def ingredients(self, recipe: PlantRecipe) -> None:
        sheet, size = self._sheet, recipe.size / 1000
        self.row += 1
        self._text(0, f"Batch size ({recipe.large_unit})", bold=True)
        sheet.write_number(self.row, 1, size, self._look(bold=True, bg_color="#FFF2CC", border=1))
        rule = {"validate": "decimal", "criteria": ">", "value": 0, "error_message": "Give a size above 0."}
        sheet.data_validation(self.row, 1, self.row, 1, rule)
        self._text(2, "Change it, and the amounts follow.", italic=True, align="left", indent=1)
        size_cell = f"$B${self.row + 1}"
        self.row += 2
        self._headings(_HEADINGS)
        first = self.row + 1
        for each in recipe.amounts().values():
            self._text(0, each.name, text_wrap=True)
            self._text(4, each.unit, align="right")
            factor = "" if each.unit == recipe.large_unit else "*1000"
            for place, share in enumerate((each.share, *(each.ends or ()))):
                sheet.write_number(self.row, 5 + place, share, self._look(num_format="0.00##%"))
                formula = f"={size_cell}*{'FGH'[place]}{self.row + 1}{factor}"
                sheet.write_formula(self.row, 1 + place, formula, self._look(bold=not place), share * each.per_batch)
            self._next_row(ceil(len(each.name) / (_NAME_WIDTH - 2)))
        shares = f"F{first}:F{self.row}"
        total = {"bold": True, "top": 1}
        for column, text in enumerate(("Total", "", "", "", recipe.large_unit, "", "", "")):
            self._text(column, text, align="right" if column else "left", **total)
        sheet.write_formula(self.row, 1, f"={size_cell}*SUM({shares})", self._look(**total), size)
        sheet.write_formula(self.row, 5, f"=SUM({shares})", self._look(num_format="0.00##%", **total), 1)
        self.row += 1

    def table(self, headings: Sequence[str], rows: Sequence[Sequence[str]], remarks: bool = False) -> None:
        """With `remarks`, the last column runs on to the right."""
        if not rows:
            return
        self.row += 1
        self._headings([each for each in headings if each])
        for name, *cells in rows:
            self._text(0, name, text_wrap=True)
            if remarks:
                self._text(len(cells), cells[-1], align="left", indent=1)
                cells = cells[:-1]
            for column, text in enumerate(cells, 1):
                self._text(column, text, align="right", text_wrap=True)
            lines = [len(name) / (_NAME_WIDTH - 2), *(len(text) / _NUMBER_WIDTH for text in cells)]
            self._next_row(ceil(max(lines)))

    def _headings(self, headings: Sequence[str]) -> None:
        for column, text in enumerate(headings):
            self._text(column, text, bold=True, bottom=1, bg_color="#E6E6E6", align="right" if column else "left")
        self.row += 1

    def _next_row(self, lines: float) -> None:
        self._sheet.set_row(self.row, _LINE_POINTS * max(lines, 1))
        self.row += 1

    def _text(self, column: int, text: str, **look: object) -> None:
        self._sheet.write_string(self.row, column, text, self._look(quote_prefix=True, **look))

    def _look(self, **look: object) -> Any:
        return self._workbook.add_format({"valign": "vcenter", **look})
