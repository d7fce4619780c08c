"""The paper's priors, typed and pasted as it prints them."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice_app.stages.describe.prior.coefficients_way import CoefficientsWay
from tests.studies import shared_study

MEANS = [7.562, 0.907, 5.109, 14.573, 17.1806, 19.2705, 19.2705, 19.2705, 0]
VARIANCES = [4, 9, 49, 36, 49, 900, 900, 900, 900]
MEAN, SPREAD = 2, 3


@pytest.fixture
def open_way(qtbot):
    def open_way(study="cocktail"):
        qtbot.addWidget(way := CoefficientsWay())
        way.set_spec(shared_study(study).spec.replace(prior=None))
        with qtbot.waitActive(way):
            way.show()
        return way

    return open_way


def paste(way, text, row=0, column=MEAN):
    if row is not None:
        way.view.setCurrentIndex(way.table.index(row, column))
    QGuiApplication.clipboard().setText(text)
    way.view.paste()


def type_down(qtbot, way, values, column):
    way.view.setFocus()
    way.view.setCurrentIndex(way.table.index(0, column))
    for value in values:
        for letter in str(value):
            qtbot.keyClicks(way.focusWidget(), letter)
        qtbot.keyClick(way.focusWidget(), Qt.Key.Key_Return)
        qtbot.wait(1)


def identified(way):
    return build_model(way.spec.replace(prior=way.answer(way.spec))).prior


def assert_is_the_cocktails(way):
    assert identified(way).mean == pytest.approx(MEANS)
    assert identified(way).covariance == pytest.approx(np.diag(VARIANCES))


def test_nine_rows_go_to_their_terms_in_a_table_of_ten(open_way):
    way = open_way()
    assert way.table.rowCount() == 10
    paste(way, "\n".join(f"{mean}\t{variance**0.5}" for mean, variance in zip(MEANS, VARIANCES, strict=True)))
    assert_is_the_cocktails(way)
    assert "leave out Lemon juice (x3)" in way.report.text()


def test_a_bare_vector_in_the_sd_column_says_so_and_can_be_variances(open_way):
    way = open_way()
    paste(way, str(MEANS), row=4)
    paste(way, str(VARIANCES), column=SPREAD)
    assert "9 standard deviations" in way.report.text()
    way.report.button.click()
    assert_is_the_cocktails(way)


def test_enter_moves_down_and_nine_typed_rows_are_noticed(open_way, qtbot):
    way = open_way()
    qtbot.keyClicks(way.spread, "V")
    for column, values in ((MEAN, MEANS), (SPREAD, VARIANCES)):
        type_down(qtbot, way, values, column)
        assert "typed 9 of 10 rows" in way.report.text()
        way.report.button.click()
    assert_is_the_cocktails(way)
    type_down(qtbot, way, range(10), MEAN)
    assert (way.answer(way.spec).mean, way.report.text()) == (tuple(range(10)), "")


@pytest.mark.parametrize("count", [7, 11])
def test_a_vector_of_another_length_changes_nothing_and_says_why(open_way, count):
    way = open_way()
    before = way.draft()
    paste(way, str(list(range(count))))
    assert (way.draft(), way.report.level) == (before, "error")
    assert "10 terms, or 9 without Lemon juice" in way.report.text()


def test_a_covariance_without_the_last_ingredient_goes_with_means_that_have_it(open_way):
    way, covariance = open_way(), np.diag(VARIANCES) + 1
    paste(way, str([MEANS[0] + 2, MEANS[1] + 2, 2, *MEANS[2:]]))
    paste(way, str(covariance))
    assert identified(way).mean == pytest.approx(MEANS)
    assert identified(way).covariance == pytest.approx(covariance)


@pytest.mark.parametrize("form", ["18 estimates", "20 identified", "21 in full"])
def test_the_fish_is_the_same_prior_from_each_of_the_papers_vectors_and_kappa(open_way, qtbot, form):
    spec, way = shared_study("fish-kappa-5").spec, open_way("fish-kappa-5")
    expected = build_model(spec).prior
    vectors = {"18": spec.prior.mean[:18], "20": expected.mean.tolist(), "21": spec.prior.mean}
    way.kappa.setFocus()
    qtbot.keyClicks(way.kappa, "5")
    paste(way, str(vectors[form[:2]]).replace("-", "−"))
    assert identified(way).mean == pytest.approx(expected.mean)
    assert identified(way).covariance == pytest.approx(expected.covariance)


def test_kappa_is_shown_for_a_saved_prior_and_a_bad_one_is_refused(open_way, qtbot):
    way = open_way("fish-kappa-5")
    way.view.setFocus()
    way.adopt(shared_study("fish-kappa-5").spec.prior)
    assert way.kappa.text() == "5"
    way.kappa.setFocus()
    qtbot.keyClicks(way.kappa, "x")
    with pytest.raises(InputError, match="κ"):
        way.answer(way.spec)


def test_one_value_fills_a_selected_column(open_way):
    way = open_way()
    way.view.selectColumn(SPREAD)
    paste(way, "3\n", row=None)
    assert (way.answer(way.spec).sd, way.kappa.text()) == ((3,) * 10, "9")


def test_the_utility_as_the_paper_writes_it_out(open_way):
    way = open_way()
    paste(way, "U = 7.562x1 + 0.907x2 + 5.109x1x2 + 14.573x1x3 + 17.1806x2x3 + 19.2705x1z1 + 19.2705x2z1 + 19.2705x3z1")
    assert identified(way).mean == pytest.approx(MEANS)
    paste(way, "1 x1 + 2 x4")
    assert '"x4" is not a term' in way.report.text()
