"""Tasters who come back, and days that score high or low."""

from dataclasses import replace

import numpy as np
import pytest

from mixchoice.inference.posterior.prior import LikingPrior
from mixchoice.inference.posterior.scores import Scores
from mixchoice.inference.record.record import Record
from mixchoice.tables.export.long_form import choice_rows
from tests.asking import asking_study
from tests.tasters import Truth


def three_days(returning, kind="varied", **panel):
    study = asking_study(3, 48, {}, attributes=[], facts=[], returning=returning, **panel)
    return Truth(study.spec, kind, 0).answer(study)


@pytest.mark.parametrize(("returning", "people"), [(False, 48), (True, 16)])
def test_a_returning_taster_is_one_person_in_the_analysis_and_the_export(returning, people):
    record = Record.of(three_days(returning))
    assert np.bincount(record.tally.tasters).tolist() == [48 * 3 // people] * people
    assert len({row[0] for row in choice_rows(record).rows}) == people


def test_days_that_score_apart_widen_the_level_and_leave_the_recipes_alone():
    record = Record.of(three_days(True))
    prior, tally = LikingPrior.of(record.spec, record.fitted_spec, record.tally.products), record.tally
    shifted = tally.scores.copy()
    shifted[:, 1] += shifted[:, 3] - 1
    even, uneven = Scores.of(prior, tally), Scores.of(prior, replace(tally, scores=shifted))
    # Three days that lie a point apart give their mean a standard error of 1 / √3.
    assert even.levels.std() < 0.4
    assert uneven.levels.std() == pytest.approx(3**-0.5, rel=0.25)
    assert uneven.posterior.liking(tally.products) == pytest.approx(even.posterior.liking(tally.products), abs=0.1)
