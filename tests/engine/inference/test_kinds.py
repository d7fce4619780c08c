"""No claim beyond the evidence: about a kind of recipe that nobody tasted, or across a jump."""

import numpy as np
import pytest
from scipy.optimize import minimize

from mixchoice.api.jobs import analyse
from mixchoice.study.file import load_study
from mixchoice.wording import verdict
from tests.panels import findings_of, pick
from tests.studies import DATA, make_study

CASES = DATA / "cases" / "recipes"


def test_nothing_is_claimed_of_sugar_with_honey():
    findings, _ = analyse(load_study(CASES / "either-or-dropped.mixchoice"), None, None, CASES / "either-or.csv")
    assert not verdict.unlisted(findings)
    posterior, blend = findings.posterior, np.array([[0.8, 0.05, 0.05, 0.05, 0.05]])
    lead = posterior.unit * (posterior.draws(blend) - posterior.draws(findings.best[None]))
    assert np.quantile(lead, 0.025) < 5.9 - 8.3 < np.quantile(lead, 0.975)
    assert any("Sugar with Honey" in note for note in verdict.reach_notes(findings.anywhere()))


def test_the_first_pinch_may_do_more_than_all_the_rest():
    chilli = {"name": "Chilli", "lower": 0.002, "upper": 0.05, "optional": True}
    spec, rng = make_study(ingredients=[{"name": "A"}, {"name": "B"}, chilli]).spec, np.random.default_rng(0)
    products = np.array([[a, 1 - a - hot, hot] for a in (0.1, 0.5, 0.9) for hot in (0, 0.002, 0.02, 0.05)])
    sets = products[[rng.choice(len(products), 2, replace=False) for _ in range(900)]]
    causes = np.stack([sets[..., 2] > 0, 20 * sets[..., 2]], axis=-1)
    chosen = pick(causes @ [1.5, -1], rng)
    leads = (causes[:, 0] - causes[:, 1]) * (2 * chosen[:, :1] - 1)
    jump, slope = minimize(lambda effects: np.logaddexp(0, -leads @ effects).sum(), [0, 0]).x
    found = np.diff(findings_of(spec, sets, chosen).posterior.draws(products[4:6]))
    assert found.mean() == pytest.approx(jump + 0.04 * slope, abs=found.std())
    assert found.std() < 0.25
