"""The two studies of Becerra and Goos, from a blank window to a design, its figures and the printed sheets."""

import re

import numpy as np

from tests.journeys.judging import coded_sets, codes_on, has_words, papers_i, pdf_pages, read_table

BEST_KNOWN_FISH = 6.193
PRIOR_TABLE = "Coefficients of the prior"


def name_ingredients(person, names):
    person.click("Design one study")
    person.wait_to_read("What goes into the mixture?")
    person.type("".join(f"{name}\n" for name in names))
    person.click("Next")


def add_variables(person, ranges, units):
    for (name, (low, high)), unit in zip(ranges.items(), units, strict=True):
        person.click("Add a process variable")
        person.type(f"{name}\t{unit}\t{low}\t{high}")
    person.click("Next")


def open_coefficients(person):
    person.wait_for(person.find("I have coefficients").isEnabled)
    person.wait_for_quiet()
    person.click("I have coefficients")


def find_the_design(person, tasters):
    """Every step and cap stays as proposed. Only the effort is lowered, which makes the design a little worse."""
    person.fill({"Tasters": str(tasters), "Sets for each": "4"})
    person.click("The paper's I-optimal (uncentred)")
    person.click("Next")
    person.pick("Search")
    person.click("Quick")
    person.click("To the last page")
    shown = {name: person.find(name).text() for name in ("Weighing step", "Different products")}
    person.click("Find the design")
    person.wait_to_read("They are compared in")
    return float(shown["Weighing step"]) / 100, int(shown["Different products"])


def save_figures(person, folder):
    """The text of each figure that the Design stage opens on, saved as a PDF."""
    person.wait_for(lambda: [each.isEnabled() for each in person.find_all("Export")] == [True] * 3)
    texts = []
    for index in range(3):
        path = folder / f"figure {index}.pdf"
        person.click(
            "Export",
            lambda: person.pick("Save as PNG, SVG or PDF…"),
            lambda: person.click("Save"),
            lambda path=path: person.name_file(path),
            nth=index,
        )
        person.wait_for(path.exists)
        texts += pdf_pages(path)
    return texts


def save_kit(person, folder):
    person.click("Next: print the kit")
    person.click("Save as PDF and tables…", lambda: person.name_file(folder))
    person.wait_to_read("with a copy of the study")
    return {path.name: path for path in folder.rglob("*.*")}


def check_the_kit(kit, ingredients, step, cap, tasters):
    """The design keeps to the limits that were on screen, and each sheet has its taster's codes in order."""
    design = read_table(kit["design.csv"])
    shares = np.array([[float(row[name]) for name in ingredients] for row in design])
    assert (len(design), shares.sum(axis=1).round(9).tolist()) == (tasters * 8, [1] * len(design))
    assert np.allclose(shares / step, np.round(shares / step))
    assert len({tuple(row.values())[2:] for row in design}) <= cap

    schedule, sheets = read_table(kit["schedule.csv"]), pdf_pages(kit["tasting-sheets.pdf"])
    assert len(sheets) >= tasters
    for number, sheet in enumerate(sheets, 1):
        codes = [row["code"] for row in schedule if int(row["respondent"]) == number]
        assert codes_on(sheet) == codes
        assert len(codes) == 8
    return design


def test_the_cocktail(person, tmp_path):
    lower, ranges = {"Mango juice": 0.3, "Blackcurrant syrup": 0.15, "Lemon juice": 0.1}, {"Temperature": (4, 20)}
    terms = ["x1", "x2", "x1*x2", "x1*x3", "x2*x3", "x1*z1", "x2*z1", "x3*z1", "z1^2"]
    mean = [7.562, 0.907, 5.109, 14.573, 17.1806, 19.2705, 19.2705, 19.2705, 0]
    variances = [4, 9, 49, 36, 49, 900, 900, 900, 900]

    name_ingredients(person, lower)
    person.fill({f"Least {name}": f"{100 * share:g}" for name, share in lower.items()})
    person.click("Next")
    add_variables(person, ranges, ["°C"])
    open_coefficients(person)
    person.click_cell(PRIOR_TABLE, 0, "Mean")
    person.type("".join(f"{each}\n" for each in mean))
    person.click("Yes, move them")
    person.paste("Σ0 = diag(4, 9, 49, 36, 49, 900, 900, 900, 900)")
    person.click("Next")
    step, cap = find_the_design(person, 35)
    figures = save_figures(person, tmp_path)
    kit = save_kit(person, tmp_path)

    design = check_the_kit(kit, lower, step, cap, 35)
    assert papers_i(coded_sets(design, lower, ranges), 3, terms, mean, np.diag(variances)) <= 30
    for figure, words in zip(figures, ("Fraction", "Blackcurrant syrup", "Temperature"), strict=True):
        assert has_words(figure, words)
        assert not has_words(figure, "Lower and flatter")
    report = " ".join(pdf_pages(kit["design-report.pdf"]))
    for term, centre, variance in zip(terms, mean, variances, strict=True):
        assert re.search(rf"(?m)^{re.escape(term)} .* {centre} {variance**0.5:g} {variance}\s", report), term


def test_the_fish_patty(person, tmp_path):
    lower = dict.fromkeys(("Mullet", "Sheepshead", "Croaker"), 0)
    ranges = {"Oven temperature": (375, 425), "Oven time": (25, 40), "Frying time": (25, 40)}
    printed = (
        "(2.864, 1.074, 2.003, −0.974, −0.834, 0.356, 0.376, 0.106, 0.206, 0.642, 0.2, 0.403, −0.078, −0.087, −0.01, "
        "0.027, 0.001, −0.008)."
    )

    name_ingredients(person, lower)
    person.click("Next")
    add_variables(person, ranges, ["°F", "min", "s"])
    open_coefficients(person)
    person.click_cell(PRIOR_TABLE, 0, "Mean")
    person.paste(printed)
    person.fill({"κ": "5"})
    person.click("Next")
    step, cap = find_the_design(person, 28)
    figures = save_figures(person, tmp_path)
    kit = save_kit(person, tmp_path)

    # The identified prior, as the paper derives it.
    blends = [f"x{i}*z{k}" for k in (1, 2, 3) for i in (1, 2, 3)]
    terms = ["x1", "x2", "x1*x2", "x1*x3", "x2*x3", *blends, "z1*z2", "z1*z3", "z2*z3", "z1^2", "z2^2", "z3^2"]
    mean = [0.861, -0.929, *map(float, re.findall(r"-?\d\.\d+", printed.replace("−", "-"))[3:]), 0, 0, 0]
    covariance = 5 * np.eye(20)
    covariance[:2, :2] += 5
    design = check_the_kit(kit, lower, step, cap, 28)
    assert BEST_KNOWN_FISH / papers_i(coded_sets(design, lower, ranges), 3, terms, mean, covariance) >= 0.8
    assert all(has_words(figures[1], name) for name in lower)
    assert all(has_words(figures[2], name) for name in ranges)
    assert re.search(r"(?m)^x3 Croaker 2.003 2.23607 5\s", " ".join(pdf_pages(kit["design-report.pdf"])))
