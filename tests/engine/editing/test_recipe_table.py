"""A developer's own sheet, as it is really kept, becomes the study that it describes."""

import io
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.flour_table import in_parts
from mixchoice.editing.form.opening import draft_of
from mixchoice.editing.form.recipe_table import costing_in, pasted_costing, take_costing
from mixchoice.editing.form.reviewing import review
from mixchoice.editing.form.rows import Rule
from mixchoice.errors import InputError
from mixchoice.model.space import space_of
from mixchoice.progress import Progress
from mixchoice.study.spec import Spec
from mixchoice.tables.reading.reader import parse_sheets, pasted_cells

SHEET = Path(__file__).parents[2] / "data" / "cases" / "recipes" / "costing-sheet.xlsx"


def taken(*contents, draft=None):
    draft, told = draft or Draft.blank("recipe"), []
    for content in contents:
        is_pasted = isinstance(content, str) and not re.search("[,;]", content)
        told += take_costing(
            draft, pasted_costing(pasted_cells(content)) if is_pasted else costing_in(parse_sheets(content))
        )
    return draft, " ".join(told)


def reviewed(draft):
    return review(draft.snapshot(), "process", Progress())


def spec_of(*contents):
    found = reviewed(taken(*contents)[0])
    assert found.error is None
    return found.frame


def table(spec):
    return [
        (each.name, spec.reference.recipe[each.name], each.lower, each.upper, each.cost) for each in spec.ingredients
    ]


def test_the_costing_sheet_gives_names_amounts_bounds_prices_and_salt():
    spec = spec_of(SHEET.read_bytes())
    assert table(spec)[5:7] == [("Salt", 0.016, 0.005, 0.02, 0.3), ("Chilli", 0.004, 0, 0.01, 9)]
    assert [each.contents["Salt content"] for each in spec.ingredients] == [0.3, 0, 0, 0, 0, 100, 0, 0, 12]
    assert spec.currency == "€"


SAME_SHEETS = {
    "titles and totals": "Muesli v3,,,,\nBatch size,2000,,,\n,,,,\nCode,Raw material,Qty (g),Min (g),Max (g),"
    "Price £/kg,Cost per batch,Supplier\n,Dry,,,,,,\n1001,Oats,1200,1000,1400,£1.20,£1.44,Mill\n"
    "1002,Nuts,500,400,600,£8.00,£4.00,"
    "Grove\n,Subtotal,1700,,,,£5.44,\n2001,Honey,300,200,500,£5.50,£1.65,Hive\n"
    ",TOTAL,2000,,,,£7.09,\n,Cost per kg,,,,3.55",
    "decimal commas": "Zutat;Menge (kg);Min (kg);Max (kg);Preis\nOats;1,200;1,0;1,4;1,20 €\nNuts;0,500;0,4;0,6;8,00 €\n"
    "Honey;0,300;0,2;0,5;5,50 €\nSumme;2,000;;;\n",
    "units in cells": "Ingredient\tAmount\tRange\tPrice\nOats\t1.2 kg\t1000-1400 g\t€1.20/kg\n"
    "Nuts\t500 g\t400 to 600 g\t0.80 €/100 g\nHoney\t300g\t0.2–0.5 kg\tEUR 5.50\n",
    "a column of units": "Item,Qty,Unit,Min %,Max %,Pack size (kg),Pack price\nOats,1.2,kg,50,70,25,30\n"
    "Nuts,500,g,20,30,0.5,4\nHoney,300,g,10,25,2,11\n",
    "units beneath": "Ingredient,Current,Current,Lower,Upper,Cost,Cost\n,g,%,%,%,$/100 g,% of cost\n"
    "Oats,1200,60%,50%,70%,0.12,20\nNuts,500,25%,20%,30%,0.8,57\nHoney,300,15%,10%,25%,0.55,23\n",
    "fractions": ",Today,Min,Max,Price per tonne\nOats,0.6,0.5,0.7,1200\nNuts,0.25,0.2,0.3,8000\n"
    "Honey,0.15,0.1,0.25,5500\n",
    "across the top": "Ingredient,Oats,Nuts,Honey\nToday %,60,25,15\nMin %,50,20,10\nMax %,70,30,25\nPrice,1.2,8,5.5\n",
}


@pytest.mark.parametrize("text", SAME_SHEETS.values(), ids=SAME_SHEETS)
def test_a_sheet_reads_the_same_however_it_is_kept(text):
    names, *numbers = zip(*table(spec_of(text)), strict=True)
    assert names == ("Oats", "Nuts", "Honey")
    np.testing.assert_allclose(numbers, [(0.6, 0.25, 0.15), (0.5, 0.2, 0.1), (0.7, 0.3, 0.25), (1.2, 8, 5.5)])


def test_a_workbook_is_read_by_its_formats_and_from_the_sheet_that_has_the_recipe():
    book = openpyxl.Workbook()
    book.active.append(["Notes on the trial"])
    sheet = book.create_sheet("Costing")
    for row in (
        ["Muesli"],
        ["Ingredient", "Recipe", "Price"],
        ["Oats", 0.6, 1.2],
        ["Nuts", 0.4, 8],
        ["Total", "=B3+B4"],
    ):
        sheet.append(row)
    for row in (3, 4):
        sheet.cell(row, 2).number_format, sheet.cell(row, 3).number_format = "0.0%", "[$£-809]#,##0.00"
    book.save(content := io.BytesIO())
    draft, told = taken(content.getvalue())
    assert table(reviewed(draft).frame) == [("Oats", 0.6, 0.5, 0.7, 1.2), ("Nuts", 0.4, 0.3, 0.5, 8)]
    assert (draft.amounts_in, draft.currency, 'The sheet "Costing" was read' in told) == ("percent", "£", True)


def test_what_each_ingredient_costs_in_the_batch_is_no_price():
    sheet = "Ingredient,g,Cost\nOats,600,0.72\nNuts,400,3.20\n"
    draft, told = taken(sheet + ",1000,3.92\n")
    assert ([row.cost for row in draft.ingredients], 'Columns not used: "Cost"' in told) == (["", ""], True)
    assert '"Cost" was taken as the price of a kilogram' in taken(sheet)[1]


def test_ingredients_with_the_names_of_headings_stay_ingredients():
    names = ("Sugar", "Salt", "Low fat milk", "Cocoa 70%", "Standard flour")
    rows = "".join(f"{name}\t20\n" for name in names)
    assert spec_of(f"Ingredient\tg\n{rows}").columns == names
    assert pasted_costing(pasted_cells(rows)) is None


def test_all_that_is_passed_over_is_told():
    told = taken(SAME_SHEETS["titles and totals"])[1]
    for words in (
        "2 rows above",
        '"Dry"',
        '"Subtotal"',
        '"TOTAL"',
        '"Cost per kg"',
        '"Code"',
        '"Cost per batch"',
        "Supplier",
    ):
        assert words in told


@pytest.mark.parametrize("cell", ["2 tsp", "q.s.", "to taste", "3 eggs", "50 ml"])
def test_a_cell_that_is_no_weight_is_kept_and_pointed_at(cell):
    draft = taken(f"Ingredient\tWeight (g)\nOats\t600\nSalt\t{cell}\nHoney\t150\n")[0]
    error = reviewed(draft).error
    assert (error.field, cell in str(error)) == (("ingredients", 1, "today"), True)


def test_columns_come_one_at_a_time_by_name_or_in_order():
    spec = spec_of(
        "Ingredient\tg\nOats\t600\nSugar\t400\n",
        "Price €/kg\n1.2\n0.9\n",
        "Name\tSugar (g/100 g)\nsugar\t100\nOATS\t1\n",
    )
    assert [(each.cost, each.contents) for each in spec.ingredients] == [
        (1.2, {"Sugar content": 1}),
        (0.9, {"Sugar content": 100}),
    ]
    with pytest.raises(InputError, match="3 rows of numbers, and the table has 2"):
        taken("Ingredient\tg\nOats\t600\nSugar\t400\n", "Price €/kg\n1.2\n0.9\n3\n")


@pytest.mark.parametrize("text", ["Sugar\nSalt\nFat\n", "Oats\t60\nSugar\t40\n", "Salt\t2\nItem\t98\n", "1.2\n8\n"])
def test_cells_without_headings_are_no_sheet(text):
    assert pasted_costing(pasted_cells(text)) is None


def test_ranges_are_proposed_around_todays_amounts():
    spec = spec_of("Ingredient,Today %\nBeans,55\nOats,43.4\nSalt,1.6\n")
    assert [(each.lower, each.upper) for each in spec.ingredients] == [(0.45, 0.65), (0.34, 0.53), (0.01, 0.022)]


def test_of_forty_ingredients_the_user_says_which_twelve_vary():
    draft = taken(
        "Ingredient,Weight (g)\n" + "".join(f"Spice {chr(65 + k % 26)}{k // 26},{10 + k}\n" for k in range(40))
    )[0]
    assert "Which ingredients may vary?" in str(reviewed(draft).error)
    for row in draft.ingredients[:13]:
        row.fixed = False
    assert "13 ingredients vary, and the limit is 12" in str(reviewed(draft).error)
    draft.ingredients[0].fixed = True
    spec = reviewed(draft).frame
    assert sum(not each.fixed for each in spec.ingredients) == 12
    assert (spec.ingredients[39].lower, spec.outside_reference) == (pytest.approx(49 / 1180), None)


@pytest.mark.parametrize("flours", ["White flour,100,,", "White flour,80,70,90\nRye flour,20,10,30"])
def test_ranges_per_100_of_the_flour_hold_of_the_flour(flours):
    spec = spec_of(f"Ingredient,Baker's %,Min,Max\n{flours}\nWater,65,60,72\nButter,5,0,10\nSalt,2,,\n")
    corners = space_of(spec).region.true_vertices
    per_100 = 100 * corners / corners[:, :-3].sum(axis=1, keepdims=True)
    np.testing.assert_allclose(
        [per_100.min(axis=0)[-3:], per_100.max(axis=0)[-3:]], [(60, 0, 2), (72, 10, 2)], atol=1e-6
    )
    assert len(corners) == (4 if len(spec.ingredients) == 4 else 8)
    assert (spec.reference.recipe["Water"], spec.outside_reference) == (pytest.approx(65 / 172), None)


@pytest.mark.parametrize("heading", ["kg per 1000 kg", "g/L", "Quantity (kg/t)", "kg / 1,000 litres"])
def test_amounts_for_a_standard_batch_are_todays(heading):
    spec = spec_of(f"Ingredient\t{heading}\nWater\t800\nJuice\t115\nSugar\t85".encode())
    assert spec.reference.recipe == pytest.approx({"Water": 0.8, "Juice": 0.115, "Sugar": 0.085})


def test_the_proposed_step_lets_a_recipe_come_near_the_goals_limit():
    """30 % less than today's sugar is 5.95 %, of which whole per cents would allow only 4 and 5."""
    draft, _ = taken("Ingredient\tToday (%)\tMin\tMax\nWater\t79.5\t70\t88\nJuice\t12\t8\t16\nSugar\t8.5\t4\t12")

    def steps():
        weighing = review(draft.snapshot(), "lab", Progress()).weighing
        return [weighing.step_of(row.key) for row in draft.used_ingredients[1:]]

    assert steps() == [0.01, 0.01]
    draft.restate("brief", reviewed(draft).frame.replace(brief=[{"name": "Sugar", "upper": 0.7, "relative": True}]))
    assert steps() == [0.01, 0.002]


LOAF = (
    "Ingredient,Baker's %,Min,Max\nWheat flour,80,60,90\nRye flour,20,10,40\nWater,68,62,76\nSalt,2,2,2\nHoney,4,1,8\n"
    "Walnuts,10,6,18\nYeast,1.2,,\n"
)
EXTRAS = "Butter,5,,\nMilk powder,2,,\nMalt,0.5,,\nCaraway,0.4,,\nZest,0.6,,\nCocoa,1,,\nVinegar,0.8,,\n"


def loaf(sheet):
    draft = taken(sheet)[0]
    draft.ingredients[5].optional, draft.ingredients[3].fixed = True, False
    return reviewed(draft).frame


def reopened(spec):
    draft = draft_of(Spec.from_dict(spec.model_dump(mode="json", exclude_none=True)))
    draft.way_in = "recipe"
    return in_parts(draft)


@pytest.mark.parametrize("sheet", [LOAF, LOAF + EXTRAS], ids=["seven", "fourteen"])
def test_a_table_per_100_of_the_flour_reopens_as_it_was_typed(sheet):
    draft = reopened(spec := loaf(sheet))
    water = draft.ingredients[2]
    assert (draft.amounts_in, draft.rules, draft.ingredients[6].fixed) == ("flour", [], True)
    assert (draft.today.values[water.key], water.lower, water.upper) == (0.68, 0.62, 0.76)
    again = reviewed(draft).frame
    assert (again.ingredients, again.constraints) == (spec.ingredients, spec.constraints)
    assert again.reference == spec.reference
    water.upper = "80"
    corners = space_of(reviewed(draft).frame).region.true_vertices
    assert max(corners[:, 2] / corners[:, :2].sum(axis=1)) == pytest.approx(0.8)


def test_a_table_that_a_program_has_changed_reopens_in_per_cent():
    spec = loaf(LOAF)
    draft = reopened(spec.replace(constraints=spec.constraints[1:]))
    assert (draft.amounts_in, len(draft.rules)) == ("percent", len(spec.constraints) - 1)


def test_none_or_at_least_six_per_100_of_the_flour_is_never_five():
    corners = space_of(loaf(LOAF + EXTRAS)).region.true_vertices
    walnuts = 100 * corners[:, 5] / corners[:, :2].sum(axis=1)
    assert (walnuts.min(), walnuts.max()) == pytest.approx((0, 18), abs=1e-6)
    assert 6 <= walnuts[walnuts > 1e-6].min() < 6.1


def test_flours_that_are_not_100_are_pointed_out():
    notes = reviewed(taken(LOAF.replace("Wheat flour,80", "Wheat flour,70"))[0]).notes
    assert any(level == "warning" and "add up to 90 parts" in text for level, _, text in notes)


def test_a_share_that_conflicts_is_not_cured_by_a_formula():
    draft = taken(LOAF)[0]
    wheat, rye, *_, honey = (row.key for row in draft.ingredients[:5])
    draft.rules = [Rule(kind="share", first=honey, weights={wheat: 1, rye: 1}, relation="exactly", times="12")]
    assert "exactly 12 % of Wheat flour + Rye flour. Change that last share" in str(reviewed(draft).error)
