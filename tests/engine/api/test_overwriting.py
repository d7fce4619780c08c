"""No file is replaced that holds something which would be lost."""

import pytest

from mixchoice.api.overwriting import design_table_holds, digest, save_without_loss, study_holds, write_folder
from mixchoice.errors import WouldLose, WriteError
from mixchoice.files import check_writable
from mixchoice.study.file import load_study, save_study
from tests.panels import answered, with_sheets
from tests.studies import make_study


@pytest.fixture(scope="module")
def blank():
    return with_sheets(make_study(r=1))


def test_answers_may_go_only_if_the_user_has_seen_them(blank, tmp_path):
    save_study(answered(blank), path := tmp_path / "study.mixchoice")
    seen = digest(path.read_bytes())
    save_study(colleagues := answered(blank, seed=1), path)
    with pytest.raises(WouldLose, match="answers"):
        save_without_loss(blank, path, seen)
    assert (load_study(path), list(tmp_path.iterdir())) == (colleagues, [path])
    save_without_loss(blank, path, digest(path.read_bytes()))
    assert load_study(path) == blank


@pytest.mark.parametrize(("content", "is_kept"), [(b"", False), (b'{"format": 99}', True), (b"\x89PNG\0\0", True)])
def test_a_file_that_cannot_be_read_is_kept(blank, content, is_kept, tmp_path):
    (path := tmp_path / "study.mixchoice").write_bytes(content)
    assert bool(study_holds(path, blank)) == is_kept


@pytest.mark.parametrize(
    ("headings", "is_kept"),
    [
        ("set,alternative,A,B,C,Z1", False),
        ("set,alternative,A,B,C,Z1,Chosen", True),
        ("set,alternative,A,B,C,Z1,rank", True),
        ("supplier,price", True),
    ],
)
def test_a_designs_table_replaces_only_another_design(blank, headings, is_kept, tmp_path):
    path = tmp_path / "design.csv"
    assert not design_table_holds(path, blank)
    path.write_text(f"{headings}\n", "utf-8-sig")
    assert bool(design_table_holds(path, blank)) == is_kept


def test_a_kit_is_written_beside_a_sheet_that_was_filled_in(blank, tmp_path):
    write_folder(tmp_path, {"answers.csv": b"blank", "cups.csv": b"first"}, blank, "study.mixchoice")
    (tmp_path / "answers.csv").write_bytes(b"filled in")
    write_folder(tmp_path, {"answers.csv": b"blank", "cups.csv": b"second"}, blank, "study.mixchoice")
    tables = {path.name: path.read_bytes() for path in tmp_path.glob("*.csv")}
    assert tables == {"answers.csv": b"filled in", "answers-2.csv": b"blank", "cups.csv": b"second"}


def test_asking_whether_a_file_can_be_written_leaves_all_as_it_was(tmp_path):
    (path := tmp_path / "old").write_bytes(b"old")
    check_writable(path)
    check_writable(tmp_path / "new")
    with pytest.raises(WriteError, match="folder does not exist"):
        check_writable(tmp_path / "missing" / "new")
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")
