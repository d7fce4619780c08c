"""A table of estimates reads as a paper prints it."""

import pytest

from mixchoice.errors import InputError
from mixchoice.tables.reading.asking import Interview, Unanswered
from mixchoice.tables.shapes.coefficients import prior_table
from tests.studies import make_study

PRIOR = prior_table(make_study(q=2).spec)


@pytest.mark.parametrize(
    "text",
    [
        "Table 3. Estimates\nEffect\tEstimate (SE)\nx₁\t1.21** (0.40)\nx₁x₂\t−0.85 (0.5)*\n* p < 0.05; ** p < 0.01",
        "Effect\tEstimate\tSE\nx₁\t1.21**\t0.40\nx₁x₂\t−0.85†\t0.5",
        "Term;Mean ± SD\nx1;1,21 ± 0,40\nx1*x2;-0,85 ± 0,5",
    ],
)
def test_stars_and_standard_errors(text):
    prior = PRIOR.parse(text)
    assert (prior.terms, prior.mean, prior.sd) == (("x1", "x1*x2"), (1.21, -0.85), (0.4, 0.5))


def test_a_number_in_brackets_that_no_heading_explains_is_asked_about():
    text = "Effect\tEstimate\nx1\t1.2 (3.1)\nx1*x2\t2 (0.5)"
    with pytest.raises(Unanswered, match="not a t or a p"):
        PRIOR.parse(text)
    assert PRIOR.parse(text, interview=Interview({"The number beside each mean": "sd"})).sd == (3.1, 0.5)


def test_a_mean_without_its_standard_error_is_refused():
    with pytest.raises(InputError, match=r"Row 3.*needs an sd"):
        PRIOR.parse("Effect\tEstimate (SE)\nx1\t1.2 (3.1)\nx1*x2\t2")


def test_terms_that_a_paper_dropped_get_a_weak_prior_if_the_user_agrees():
    with pytest.raises(Unanswered, match=r"nothing for x1\*x2"):
        PRIOR.parse("term,mean,sd\nx1,1,0.5")
    agreed = Interview({"Terms that the table lacks": "weak"})
    prior = PRIOR.parse("term,mean,sd\nx1,1,0.5", interview=agreed)
    # For a uniform x, x(1 - x) has a variance of 1/180, and the term alone should give liking an sd of a quarter.
    wide = 0.25 * 180**0.5
    assert (prior.terms, prior.mean) == (("x1", "x1*x2"), (1, 0))
    assert prior.sd == pytest.approx((0.5, wide), rel=0.02)
    covariance = PRIOR.parse("term,mean,x1\nx1,1,0.25", interview=agreed).covariance
    assert [*covariance[0], *covariance[1]] == pytest.approx([0.25, 0, 0, wide**2], rel=0.04)
