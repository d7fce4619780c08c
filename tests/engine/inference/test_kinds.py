"""No claim beyond the evidence: about a kind of recipe that nobody tasted, or across a jump."""

import numpy as np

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
    posterior = findings_of(spec, sets, pick(1.5 * (sets[..., 2] > 0) - 20 * sets[..., 2], rng)).posterior
    low, high = np.quantile(np.diff(posterior.draws(products[4:6])), [0.025, 0.975])
    assert 0 < low < 1.46 < high
