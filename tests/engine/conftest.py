from concurrent.futures import ThreadPoolExecutor

import pytest

from mixchoice.design.optimal.run import search


@pytest.fixture
def brief_search(brief_plans):
    with ThreadPoolExecutor(1) as executor:
        yield lambda study, **options: search(study.spec, executor=executor, **options)
