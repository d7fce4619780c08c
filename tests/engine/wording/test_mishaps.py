"""Whoever was not there is told what went otherwise than planned."""

import pytest

from mixchoice.design.planner import find_design
from mixchoice.inference.record.record import Record
from mixchoice.recipe.findings import Findings
from mixchoice.study.answers import current_sheets, with_answer, with_as_made, with_sheet
from mixchoice.study.design import AsMade
from mixchoice.tasting.schedule import with_schedule
from mixchoice.wording.bars import product_bars
from mixchoice.wording.mishaps import mishaps, what_was_tasted
from tests.panels import tasted_study
from tests.studies import edited, make_study
from tests.tasters import Truth


@pytest.fixture(scope="module")
def study():
    return tasted_study(respondents=12, sets_each=3, model={"mixture": "linear", "process": "additive"})


def test_a_tasting_that_went_to_plan_tells_of_no_absence_and_no_edit(study):
    findings = Findings.of(Record.of(study))
    assert what_was_tasted(findings).startswith(f"This rests on 36 answers about {len(study.design.products)} batches.")
    assert [each for each in mishaps(findings) if "did not come" in each or "Changed" in each] == []


def test_absences_blanks_batches_and_edits_are_all_told(study):
    sheets = current_sheets(study)
    for person, line in ((0, 0), (0, 1), (0, 2), (1, 0)):
        study = with_answer(study, sheets, person, line, None)
    study = with_sheet(study, sheets, 0, absent=True)
    product = study.design.sets[-1][0]
    study = with_as_made(study, 0, [AsMade(product=product, recipe=(0.33, 0.33, 0.34, 21))])
    study = edited(
        study,
        ingredients=[{"name": "A", "upper": 0.8}, {"name": "B"}, {"name": "C"}],
        process_variables=[{"name": "Z1", "low": 10, "high": 35}],
        constraints=[{"weights": {"A": 1, "B": 1}, "lower": 0.1}],
    )
    told = mishaps(Findings.of(Record.of(study)))
    assert told[:2] == ["1 taster did not come.", "No answer was given to 1 set of cups."]
    assert study.design.labels[product] in told[2]
    assert told[3] == (
        "Changed after the tasting was planned: A may be 0 to 80 %, not 0 to 100 %; Z1 may be 10 to 35, not 10 to 30; "
        "the rules on the recipe."
    )


@pytest.mark.parametrize(("salt", "beyond"), [(0.0099, 0), (0.02, 1)])
def test_a_misweighed_batch_is_beyond_the_limits_only_if_a_fixed_amount_is_clearly_off(salt, beyond):
    ingredients = [{"name": "A"}, {"name": "B"}, {"name": "Salt", "lower": 0.01, "upper": 0.01}]
    study = make_study(ingredients=ingredients, search={"criterion": "best"})
    study = Truth(study.spec, "alike", 0).answer(with_schedule(study.with_design(find_design(study.spec))))
    study = with_as_made(study, 0, [AsMade(product=0, recipe=(0.43, 0.57 - salt, salt))])
    assert sum(not each.is_allowed for each in product_bars(Findings.of(Record.of(study)))) == beyond
