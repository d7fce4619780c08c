import pytest

from mixchoice.editing.form.printed_numbers import printed_numbers, printed_utility
from mixchoice.editing.form.typed import use_decimal_comma
from mixchoice.errors import InputError


@pytest.fixture(params=[False, True], ids=["point", "comma"], autouse=True)
def either_kind_of_pc(request):
    use_decimal_comma(request.param)
    yield
    use_decimal_comma(False)


@pytest.mark.parametrize(
    ("text", "quantity"),
    [
        ("7.562, −1.074, 0", None),
        ("7.562,-1.074,0", None),
        ("7.562 – 1.074 0", None),
        ("7.562\r\n-1.074\r\n0\r\n", None),
        ("7,5620; -1,074; 0", None),
        ("(7,5620, −1,074, 0)", None),
        ("7.562, -1.074,\n0", None),
        ("[7.562, -1.074, 0.]", None),
        ("np.array([ 7.562 -1.074  0.   ])", None),
        ("beta <- c(7.562, -1.074, 0)", "mean"),
        ("θ = (7.562, − 1.074,\n0)T.", "mean"),
        (r"$\boldsymbol{\theta} = (7.562, -1.074, 0)^T$", "mean"),
        (r"\theta^T &= (\gamma_1^0, \gamma_2^0, \alpha_{12}) \\ &= \left(7.562,\; -1.074, 0\right).", "mean"),
        ("Means: 7.562, -1.074, 0", "mean"),
        (r"\boldsymbol{\Sigma}_0 = \mathrm{diag}(7.562, -1.074, 0)", "variance"),
        ("σ² = (7.562, -1.074, 0)", "variance"),
        ("sd = (7.562, -1.074, 0)", "sd"),
    ],
)
def test_a_vector_is_read_however_it_is_printed(text, quantity):
    assert printed_numbers(text) == [([[7.562], [-1.074], [0]], quantity)]


@pytest.mark.parametrize(
    "text",
    [
        "4\t-1\n-1\t9",
        "4 −1\n−1 9",
        "[[4, -1], [-1, 9]]",
        "4 (-1)\n-1 (9)",
        r"\begin{pmatrix*}[r] 4 & -1 \\ -1 & 9 \end{pmatrix*}",
    ],
)
def test_a_block_keeps_its_shape(text):
    assert [each.rows for each in printed_numbers(text)] == [[[4, -1], [-1, 9]]]


def test_commas_alone_separate_only_where_they_cannot_be_decimal():
    assert [printed_numbers(text)[0].rows for text in ("4,9,49", "4,9")] == [[[4], [9], [49]], [[4.9]]]


def test_a_passage_gives_its_means_and_its_variances():
    text = "The mean is θ = (1, 2, 3), by Equation (4). We took Σ0 = diag(4, 9, 16)."
    assert printed_numbers(text) == [([[1], [2], [3]], "mean"), ([[4], [9], [16]], "variance")]


@pytest.mark.parametrize("text", ["x1\t1\t2\nx2\t3\t4", "(1, 2, …, 9)", "(1, 2) or (3, 4)", "(1, 2κ, 3)", "hello"])
def test_anything_doubtful_is_not_taken_for_numbers(text):
    assert (printed_numbers(text), printed_utility(text)) == ([], [])


def test_mixed_decimal_marks_are_refused():
    with pytest.raises(InputError, match="some a decimal comma"):
        printed_numbers("1.5\t2,5")


@pytest.mark.parametrize(
    "text",
    [
        "U = 7.562 x1 − 0.9 x1x2 + 19 x3 z1 + 0 z1²",
        r"U_{js} &= 7.562 x_{1js} \\ &-0.9 x_{1js} x_{2js} + 19 x_{3js} z_{1js} + 0 z_{1js}^2 + \varepsilon_{js}.",
        "7.562*x1 - 0.9*x1*x2 + 19*x3*z1 + 0*z1^2",
    ],
)
def test_a_utility_that_is_written_out_names_its_terms(text):
    assert printed_utility(text) == [("x1", 7.562), ("x1*x2", -0.9), ("x3*z1", 19), ("z1^2", 0)]


def test_a_utility_with_subscripts():
    found = printed_utility("Uⱼₛ = 1.21x₁ − 0.85x₁x₂\n − 0.52z₁²")
    assert found == [("x1", 1.21), ("x1*x2", -0.85), ("z1^2", -0.52)]
