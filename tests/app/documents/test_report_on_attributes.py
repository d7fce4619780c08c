from mixchoice.inference.record.record import Record
from mixchoice.progress import Progress
from mixchoice.recipe.findings import Findings
from mixchoice_app.documents.findings_report import report_pages
from tests.app.documents.test_sheet_questions import words
from tests.asking import rated_buns


def test_the_manager_reads_the_main_complaint_and_the_rest_follow():
    first, *others = report_pages(Findings.of(Record.of(rated_buns())), "A4", Progress()).pages
    assert "Colour: Too much for" in words([first])
    assert "Juiciness:" not in words([first])
    assert all(f"{name}:" in words(others[:1]) for name in ("Saltiness", "Juiciness", "Sourness", "Colour"))
