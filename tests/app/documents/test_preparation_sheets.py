"""The cook's paper, read back."""

import re
from decimal import Decimal

import numpy as np
import pytest

from mixchoice.study.file import load_study
from mixchoice.tasting.weighing import divided
from mixchoice_app.documents.preparation_sheets import preparation_sheets
from mixchoice_app.documents.serving_schedule import serving_schedule
from tests.app.documents.test_paper import CODE, printed, texts, with_kit
from tests.kits import scheduled
from tests.studies import DATA


def test_the_quantities_add_up():
    study = scheduled(r=1, kit={"serving": {"spares": 1}, "portions": {"size": 33, "waste": 0.07}})
    design = study.design
    text = "\n".join(texts(printed(preparation_sheets, study)))
    grid, division, shopping, filling = re.split("Divide each mix.*|Shopping list|Fill the cups", text)
    codes = {}
    for each in design.schedule.respondents:
        for tray in each.trays:
            for product, code in zip(tray.products, tray.codes, strict=True):
                codes.setdefault(product, []).append(code)

    mixes = [
        [int(number) - 1 for number in re.findall(r"\d+", heading)]
        for heading in re.findall(r"P\d+(?: \+ P\d+)*", grid)
    ]
    rows = [re.findall(r"[\d.]+", line) for line in re.findall(r"^(?:A|B|C|Total, about) (.*)", grid, re.MULTILINE)]
    columns = [list(map(Decimal, column)) for column in zip(*rows, strict=True)]
    taken = {int(number) - 1: Decimal(amount) for number, amount in re.findall(r"P(\d+) ([\d.]+) ☐", division)}
    assert sorted(product for mix in mixes for product in mix) == sorted(codes)
    assert len(mixes) == len({each[:3] for each in design.products})
    assert grid.count("☐") == 3 * len(mixes)
    for mix, (*parts, total) in zip(mixes, columns, strict=True):
        takes = [taken[product] for product in mix]
        assert sum(parts) >= total >= sum(takes) >= Decimal("0.995") * sum(parts)
        assert all(each % (1 if each >= 200 else Decimal("0.1")) == 0 for each in takes)
        for product in mix:
            assert float(taken[product]) == pytest.approx(len(codes[product]) * 33 * 1.07, rel=0.005)
            assert [float(each / sum(parts)) for each in parts] == pytest.approx(
                design.products[product][:3], rel=0.005
            )
            assert CODE.findall(re.search(rf"^P{product + 1} \d+ (.*)", filling, re.MULTILINE)[1]) == sorted(
                codes[product]
            )
    listed = [Decimal(amount) * (1000 if kilo else 1) for amount, kilo in re.findall(r"([\d.]+) (k?)g", shopping)]
    for row, amount in zip(rows[:3], listed, strict=True):
        assert 1 <= amount / sum(map(Decimal, row)) <= Decimal("1.01")


@pytest.mark.parametrize("scale", [0.01, 0.1, 0.5, 1, 5])
def test_the_takes_never_add_up_to_more_than_the_mix(scale):
    rng = np.random.default_rng(0)
    for _ in range(200):
        mix, parts = round(10 ** rng.uniform(2, 5), 2), rng.uniform(1, 5, rng.integers(1, 7))
        total, takes = divided(mix, parts, scale)
        assert takes.sum() <= total <= mix + 1e-9
        assert takes == pytest.approx(mix * parts / parts.sum(), rel=0.005, abs=scale)
    total, takes = divided(1386.32, np.ones(2), 0.01)
    assert (total, *takes) == (1386, 693, 693)


def test_the_control_is_named():
    study = scheduled()
    spec = study.spec.replace(required={"control": study.spec.recipe(study.design.products[4])})
    study = study.with_current(study.design.replace(spec=spec))
    assert "P5 is the control." in texts(printed(preparation_sheets, study))[0]


def test_many_small_batches_get_a_row_each():
    study = scheduled(120, 60, respondents=20)
    pages = texts(printed(preparation_sheets, study))
    rows = re.findall(r"^P(\d+) (\S+) ☐ (\S+) ☐ (\S+) ☐ (\S+)$", "\n".join(pages), re.MULTILINE)
    assert len(rows) == len(study.design.products) > 40
    for product, *parts, total in rows:
        assert sum(map(Decimal, parts)) == Decimal(total)
        due = [33 * study.design.servings[int(product) - 1] * each for each in study.design.products[int(product) - 1]]
        assert list(map(float, parts)) == pytest.approx(due, rel=0.0025), "as rounded for the scale"


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_a_head_to_head_is_weighed_from_one_grid_and_buys_only_what_it_uses(paper):
    study = with_kit(load_study(DATA / "cases" / "week" / "day4-final.mixchoice"), paper=paper)
    pages = texts(printed(preparation_sheets, study))
    grid = " ".join(pages[0].split("Shopping list")[0].split())
    names = [f"{name} batch {number}" for name in ("P23", "P3 Today's recipe") for number in (1, 2, 3)]
    assert " ".join(names) in grid
    assert "Salt" + " 6.6 ☐" * 3 + " 9.6 ☐" * 3 in grid
    assert "Replacer: Yeast extract 12.6 g" in pages[0]
    assert "KCl" not in "".join(pages)
    schedule = " ".join(" ".join(texts(printed(serving_schedule, study))).split())
    assert "P3 Today's recipe, batch 3" in schedule
    assert "×" not in schedule
