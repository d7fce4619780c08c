"""What the just-about-right answers say of a recipe, in a sentence or three for each attribute."""

from typing import Any

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.attributes.penalties import Penalty, penalties
from mixchoice.recipe.attributes import Remedy, Ticks, expected_ticks, remedies
from mixchoice.recipe.findings import Findings
from mixchoice.study.kit import Words
from mixchoice.study.questions.attribute import AttributeQuestion
from mixchoice.study.spec import Spec
from mixchoice.text import capitalised, listing
from mixchoice.wording.manager import has_todays_recipe

_MANY = 0.25
"""A side with fewer of the tasters than this is not worth a change."""
_LOPSIDED = 0.15
"""Unless one side leads by this much, a change would displease as many as it pleases."""
_MENDS = 0.7
"""A remedy that goes this share of the way is said to mend, and any other to help."""


def attribute_sentences(findings: Findings, real: Floats) -> dict[str, str]:
    """By each attribute's name: how many find a real product (columns,) off, what would mend it, and what it costs."""
    expected = expected_ticks(findings, real)
    sentences = {}
    for question in AttributeQuestion.asked_of(findings.record.spec.panel):
        if question in expected:
            sentences[question.name] = _sentences(findings, question, real, expected[question])
        elif findings.record.cups_with(question):
            sentences[question.name] = "Too few answers yet."
    return sentences


def main_complaint(findings: Findings, real: Floats) -> str:
    """The most lopsided attribute of a real product (columns,) with its cure, if any is worth a change."""
    faulty = {question: ticks for question, ticks in expected_ticks(findings, real).items() if _is_faulty(ticks)}
    if not faulty:
        return ""
    question = max(faulty, key=lambda each: abs(faulty[each].too_little - faulty[each].too_much))
    return f"{question.name}: {_complaint(findings, question, real, faulty[question])}"


def leading_recipes(findings: Findings, real: Floats) -> dict[str, Floats]:
    """By name: the real product (columns,) that the verdicts are about, the best if that differs, and today's."""
    recipes = {} if np.allclose(real, findings.best) else {"The recipe on trial": real}
    recipes["The best recipe"] = findings.best
    if has_todays_recipe(findings):
        recipes[capitalised(findings.standard.name)] = findings.standard.real
    return recipes


def say_in_the_best(findings: Findings) -> str:
    """Whether the attributes helped to name the best recipe."""
    if not findings.evidence.attributes:
        return ""
    if findings.posterior.guided:
        return "Recipes nearer to just right were liked better, so these answers helped to find the best."
    return "These answers had no say in the best recipe: recipes nearer to just right were not clearly liked more."


def attribute_figures(findings: Findings) -> dict[str, Any]:
    """For the best recipe, under the keys of `mixchoice fit --json`."""
    figures = {}
    for question, ticks in expected_ticks(findings, findings.best).items():
        drivers = [findings.spec.columns[each.column] for each in findings.evidence.attributes[question].drivers]
        figures[question.name] = {"too_little": ticks.too_little, "too_much": ticks.too_much, "drivers": drivers}
    return figures


def side_names(question: AttributeQuestion) -> tuple[str, str]:
    """What too little and too much are called."""
    _, low, _, high, _ = question.labels(Words())
    return low, high


def _sentences(findings: Findings, question: AttributeQuestion, real: Floats, ticks: Ticks) -> str:
    if _is_faulty(ticks):
        too_little, too_much = penalties(findings.record, question)
        cost = _cost(too_much if ticks.too_much > ticks.too_little else too_little)
        return f"{_complaint(findings, question, real, ticks)} {cost}".strip()
    if max(ticks.too_little, ticks.too_much) < _MANY:
        return f"Just right for {_in_ten(ticks.just_right)}. {_drivers(findings, question)}"
    low, high = side_names(question)
    sides = f"{low} for {_in_ten(ticks.too_little)} and {high} for {_in_ten(ticks.too_much)}"
    return f"Balanced: {sides}. {_drivers(findings, question)}"


def _is_faulty(ticks: Ticks) -> bool:
    return max(ticks.too_little, ticks.too_much) >= _MANY and abs(ticks.too_little - ticks.too_much) >= _LOPSIDED


def _complaint(findings: Findings, question: AttributeQuestion, real: Floats, ticks: Ticks) -> str:
    share, name = max(zip((ticks.too_little, ticks.too_much), side_names(question), strict=True))
    cure = _cure(findings.spec, remedies(findings, question, real)) or _drivers(findings, question)
    return f"{capitalised(name)} for {_in_ten(share)}. {cure}"


def _in_ten(share: float) -> str:
    return f"{round(10 * share)} in 10"


def _drivers(findings: Findings, question: AttributeQuestion) -> str:
    model = findings.evidence.attributes[question]
    if model.drivers:
        return f"It follows {listing(findings.spec.columns[each.column] for each in model.drivers)}."
    if model.moved:
        return "It is not yet clear what drives it."
    return "Nothing that you varied has been seen to move it."


def _cure(spec: Spec, found: list[Remedy]) -> str:
    """The strongest driver that can still move, or else why the strongest cannot."""
    if not found:
        return ""
    remedy = next((each for each in found if each.reach), found[0])
    name, effect = spec.columns[remedy.column], "would mend that" if remedy.reach >= _MENDS else "would help"
    if remedy.category is not None:
        if not remedy.reach:
            return f"It follows {name}, but no other would do better."
        return (
            f"{capitalised(str(spec.factors.variables[remedy.column].to_value(remedy.category)))} as {name} {effect}."
        )
    less, more = ("Less", "More") if spec.factors.is_ingredient(remedy.column) else ("A lower", "A higher")
    change = f"{more if remedy.direction > 0 else less} {name}"
    return f"{change} {effect}." if remedy.reach else f"{change} would help, but your limits do not allow it."


def _cost(penalty: Penalty | None) -> str:
    if penalty is None:
        return ""
    if penalty.drop <= penalty.margin:
        return "It has not been seen to cost liking."
    if penalty.in_points:
        return f"Those who say so score a cup {penalty.drop:.1f} points lower."
    return f"Such cups won {round(100 * penalty.off)} in 100, against {round(100 * penalty.just_right)} if just right."
