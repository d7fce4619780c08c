"""Over a study's whole life, the record has each answer once, with the recipe that was tasted."""

import pytest
from hypothesis import settings
from hypothesis.stateful import run_state_machine_as_test

from tests.life import LargestLife, Life


@pytest.mark.parametrize(("machine", "lives"), [(Life, 10), (LargestLife, 2)])
def test_the_record_agrees_with_a_plain_ledger_after_every_step(machine, lives):
    limits = settings(max_examples=lives, stateful_step_count=25, report_multiple_bugs=False)
    run_state_machine_as_test(machine, settings=limits)
