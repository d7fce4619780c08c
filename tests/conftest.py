import os

import pytest
from hypothesis import HealthCheck, settings

from mixchoice.design.evaluation import inverses
from mixchoice.design.optimal.racing import effort

os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def brief_plans(monkeypatch):
    """Cuts every quick search down to the least that it can be, and scores on fewer draws."""
    monkeypatch.setattr(inverses, "_WORK", 1)
    monkeypatch.setattr("mixchoice.model.tasters.SPREAD_POINTS", 64)
    monkeypatch.setitem(effort.BUDGETS, "quick", effort.Budget(0.05, 4, 0.6))
