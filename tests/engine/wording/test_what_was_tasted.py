from mixchoice.inference.record.record import Record
from mixchoice.recipe.findings import Findings
from mixchoice.study.observations import Imported, Ratings
from mixchoice.wording.mishaps import what_was_tasted
from tests.kits import scheduled
from tests.panels import answered


def test_ratings_that_the_result_does_not_use_add_no_batches():
    study = answered(scheduled(), utility=lambda real: real[:, 0])
    old = Ratings(products=[study.spec.recipe(study.design.products[0])] * 5, ratings=(4, 5, 6, 5, 4))
    findings = Findings.of(Record.of(study.replace(imported=[Imported(name="Old", ratings=old)])))
    assert f"about {len(study.design.products)} batches" in what_was_tasted(findings)
