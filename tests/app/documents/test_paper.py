"""The PDFs, read back."""

import base64
import errno
import os
import re
import unicodedata
from collections import Counter

import pypdfium2
import pytest
from PySide6.QtGui import QFontMetricsF, QImage

from mixchoice.design.evaluation.evaluate import evaluate
from mixchoice.errors import InputError, WriteError
from mixchoice.progress import Cancelled, Progress
from mixchoice.study.kit import Words
from mixchoice_app.core.font import Type
from mixchoice_app.documents.design_report import design_report
from mixchoice_app.documents.flow import Flow
from mixchoice_app.documents.kit import font_warning, write_kit
from mixchoice_app.documents.labels import cup_labels
from mixchoice_app.documents.logo import load_logo
from mixchoice_app.documents.order import PrintOrder
from mixchoice_app.documents.pages import Text, pdf_bytes
from mixchoice_app.documents.preparation_sheets import preparation_sheets
from mixchoice_app.documents.serving_schedule import serving_schedule
from mixchoice_app.documents.tasting_sheets import tasting_sheets
from tests.kits import AWKWARD_NAMES, awkward_study, scheduled

CODE = re.compile(r"\b\d{3}\b")
INCH = 25.4


def printed(part, study, respondents=None):
    return pypdfium2.PdfDocument(pdf_bytes(part(PrintOrder.of(study, respondents), Progress())))


def texts(document):
    return [page.get_textpage().get_text_range().replace("\xa0", " ").replace("\r", "") for page in document]


def codes(respondents):
    return [code for each in respondents for tray in each.trays for code in tray.codes]


def with_kit(study, **keys):
    return study.replace(kit=study.kit.replace(**keys))


def assert_nothing_is_cut_or_overprinted(booklet):
    width, height = (210, 297) if booklet.paper == "A4" else (215.9, 279.4)
    for page in booklet.pages:
        boxes = [
            (mark.x, mark.y - mark.type.cap_height, mark.x + mark.type.width(mark.text), mark.y, mark.text)
            for mark in page.marks
            if isinstance(mark, Text)
        ]
        for index, (left, top, right, bottom, text) in enumerate(boxes):
            assert 5 < left < right < width - 5, text
            assert 5 < top < bottom < height - 5, text
            for other in boxes[:index]:
                assert right <= other[0] or other[2] <= left or bottom <= other[1] or other[3] <= top, (text, other)


@pytest.fixture(scope="module")
def awkward():
    return awkward_study(kit={"paper": "A4", "serving": {"booths": 3}, "portions": {"size": 33, "waste": 0.07}})


def test_each_respondent_has_a_page_with_their_codes_in_order_and_no_recipe(awkward):
    pages = texts(printed(tasting_sheets, awkward))
    for number, (page, respondent) in enumerate(zip(pages, awkward.design.schedule.respondents, strict=True), 1):
        assert f"Taster {number}" in page
        assert CODE.findall(page) == codes([respondent])
        assert not re.search(r"P\d|%|\d\.\d|°C", page)
        assert not any(name in page for name in (*awkward.columns, awkward.title))


def test_a_range_keeps_its_numbers_and_long_sheets_run_on(awkward):
    pages = texts(printed(tasting_sheets, with_kit(awkward, sheets={"comment_line": True}), range(1, 3)))
    assert [re.search(r"Taster (\d)", page)[1] for page in pages] == ["2", "2", "3", "3"]
    assert CODE.findall(" ".join(pages)) == codes(awkward.design.schedule.respondents[1:3])
    with pytest.raises(InputError, match="within 1 to 4"):
        PrintOrder.of(awkward, range(2, 9))


def test_every_word_that_a_respondent_sees_can_be_replaced(awkward):
    words = {key: f"слово{'я' * index}" for index, key in enumerate(Words.model_fields)}
    sheets = {"allergens": "γάλα", "comment_line": True, "no_preference": True}
    study = with_kit(awkward, words=words, sheets=sheets, labels={"start": 2})
    text = " ".join([*texts(printed(tasting_sheets, study)), texts(printed(cup_labels, study))[0]])
    assert set(re.findall("[A-Za-z]+", text)) == {study.design.schedule.mark}
    assert "γάλα" in text


def test_a_logo_is_kept_small_and_printed(awkward, tmp_path):
    picture = QImage(3000, 1000, QImage.Format.Format_ARGB32)
    picture.fill(0x80102030)
    picture.save(str(tmp_path / "logo.png"))
    logo = load_logo(tmp_path / "logo.png")
    assert QImage.fromData(base64.b64decode(logo)).width() == 900
    page = printed(tasting_sheets, with_kit(awkward, sheets={"logo": logo}))[0]
    assert any(isinstance(each, pypdfium2.PdfImage) for each in page.get_objects())
    (tmp_path / "logo.png").write_text("not a picture")
    with pytest.raises(InputError, match="Choose a PNG or JPEG"):
        load_logo(tmp_path / "logo.png")


def test_amounts_stand_in_for_codes_and_add_up_to_the_budget():
    study = scheduled(
        process_variables=[{"name": "Budget", "unit": "€", "low": 800, "high": 2400}],
        kit={"sheets": {"show_amounts": True, "total": "Budget"}},
    )
    page = texts(printed(tasting_sheets, study))[0]
    shown = [[int(each) for each in row] for row in re.findall(r"(\d+) € (\d+) €", page)]
    for index, tray in enumerate(study.design.schedule.respondents[0].trays):
        for product, (*parts, total) in zip(tray.products, zip(*shown[4 * index :][:4], strict=True), strict=True):
            *proportions, budget = study.design.products[product]
            assert sum(parts) == total == round(budget)
            assert parts == pytest.approx([budget * each for each in proportions], abs=1.5)


def test_the_serving_schedule_pairs_each_code_with_its_product(awkward):
    text = "\n".join(texts(printed(serving_schedule, awkward)))
    trays = [tray for each in awkward.design.schedule.respondents for tray in each.trays]
    expected = [(code, str(each + 1)) for tray in trays for code, each in zip(tray.codes, tray.products, strict=True)]
    assert re.findall(r"(\d{3}) P(\d+)", text) == expected
    assert re.findall(r"Sitting \d", text) == ["Sitting 1", "Sitting 2"]


@pytest.mark.parametrize(
    ("name", "page_size", "count", "size", "margin", "pitch"),
    [
        (
            "Avery 5160",
            (8.5 * INCH, 11 * INCH),
            (3, 10),
            (2.625 * INCH, INCH),
            (0.1875 * INCH, INCH / 2),
            (2.75 * INCH, INCH),
        ),
        ("Avery L7160", (210, 297), (3, 7), (63.5, 38.1), (7.25, 15.15), (66.0, 38.1)),
        ("Avery L7651", (210, 297), (5, 13), (38.1, 21.2), (4.7, 10.9), (40.6, 21.2)),
    ],
)
def test_labels_sit_where_the_sheet_has_them(awkward, name, page_size, count, size, margin, pitch):
    document = printed(cup_labels, with_kit(awkward, labels={"sheet": name, "start": 5}))
    pages = [(page, page.get_textpage()) for page in document]
    for place, code in enumerate(codes(awkward.design.schedule.respondents), 4):
        sheet, row, column = place // (count[0] * count[1]), place // count[0] % count[1], place % count[0]
        page, text = pages[sheet]
        assert [each * INCH / 72 for each in page.get_size()] == pytest.approx(page_size, abs=0.2)
        first, _ = text.search(code).get_next()
        boxes = [text.get_charbox(first + index) for index in range(3)]
        across = (boxes[0][0] + boxes[2][2]) / 2
        down = page.get_height() - (min(box[1] for box in boxes) + max(box[3] for box in boxes)) / 2
        centre = (margin[0] + column * pitch[0] + size[0] / 2, margin[1] + row * pitch[1] + size[1] / 2)
        assert (across * INCH / 72, down * INCH / 72) == pytest.approx(centre, abs=0.5)


def test_labels_by_product_follow_a_label_that_names_it(awkward):
    text = " ".join(texts(printed(cup_labels, with_kit(awkward, labels={"order": "product"}))))
    _, *groups = re.split(r"\bP(\d+)\b", text)
    found = Counter(
        (int(name) - 1, code)
        for name, labels in zip(groups[::2], groups[1::2], strict=True)
        for code in CODE.findall(labels)
    )
    trays = [tray for each in awkward.design.schedule.respondents for tray in each.trays]
    assert found == Counter(cup for tray in trays for cup in zip(tray.products, tray.codes, strict=True))


@pytest.mark.parametrize(("alternatives", "amounts"), [(2, False), (6, False), (6, True)])
def test_the_longest_allowed_words_are_neither_cut_nor_overprinted(alternatives, amounts):
    lengths = {"heading": 200, "question": 200, "continued": 200, "thanks": 200, "instructions": 1000}
    words = {key: ("Широкое слово " * 99)[: lengths.get(key, 60)] for key in Words.model_fields}
    sheets = {"allergens": "Nuts, " * 160, "no_preference": True, "comment_line": True, "show_amounts": amounts}
    kit = {"paper": "Letter", "words": words, "sheets": sheets, "serving": {"booths": 1, "spares": 1}}
    study = awkward_study(1, alternatives, kit=kit)
    for part in (tasting_sheets, serving_schedule, preparation_sheets, cup_labels)[: 1 if amounts else 4]:
        assert_nothing_is_cut_or_overprinted(part(PrintOrder.of(study), Progress()))


def test_names_are_printed_as_typed(awkward):
    text = "".join(texts(printed(preparation_sheets, awkward))[0].split())
    assert all("".join(name.split()) in text for name in (*AWKWARD_NAMES, awkward.title))


def test_text_without_spaces_wraps_at_full_size():
    chinese, thai = "本产品含有牛奶、鸡蛋和坚果𠮷。" * 9, "มีนมที่นี่" * 30
    for text in (chinese, thai):
        assert Type(10).fitted(text, 60, 40) == Type(10)
        lines = Type(10).wrap(text, 60)
        assert "".join(lines) == text
        assert all(Type(10).width(line) <= 60.01 for line in lines)
        assert not any(unicodedata.category(line[0]) in ("Po", "Mn") for line in lines)


def test_letters_that_no_font_has_are_named(awkward, monkeypatch):
    assert not font_warning(awkward)
    monkeypatch.setattr(QFontMetricsF, "inFontUcs4", lambda _, letter: chr(letter) != "ม")
    assert "THAI CHARACTER MO MA" in font_warning(with_kit(awkward, sheets={"allergens": "Milk\nนม"}))


def test_a_code_with_two_meanings_is_listed_with_its_respondent():
    study = scheduled(2000, 480, q=5, respondents=80, sets_each=6)
    text = " ".join(" ".join(texts(printed(preparation_sheets, study))).split())
    cups = [
        (code, product, str(number))
        for number, each in enumerate(study.design.schedule.respondents, 1)
        for tray in each.trays
        for code, product in zip(tray.codes, tray.products, strict=True)
    ]
    due = {(code, who) for code, own, who in cups if any(each[0] == code and each[1] != own for each in cups)}
    assert due
    assert set(re.findall(r"(\d{3})\s\(T(\d+)\)", text)) == due


def test_a_table_too_wide_and_too_tall_loses_nothing():
    flow = Flow("Wide", "A4")
    header = [f"Heading{column}" for column in range(30)]
    flow.table(header, [[f"r{row}c{column}." for column in range(30)] for row in range(3)])
    flow.facts([("Long", " ".join(f"w{index}." for index in range(2000)))])
    booklet = flow.finish()
    assert_nothing_is_cut_or_overprinted(booklet)
    found = set(" ".join(texts(pypdfium2.PdfDocument(pdf_bytes(booklet)))).split())
    assert {f"r2c{column}." for column in range(30)} | {f"w{index}." for index in range(2000)} <= found


def test_the_report_records_how_to_make_the_design_again():
    study = scheduled(search={"seed": 4711, "criterion": "D"})
    study = study.with_current(study.design.replace(origin="search"))
    text = " ".join(" ".join(texts(printed(design_report, study))).split())
    for words in (
        "4711 for the search",
        f"MixChoice {study.design.version}",
        "Becerra and Goos",
        "D-criterion",
        f"{evaluate(study.spec, study.design).figure('D').value:.4g}",
        "Fraction of design space",
        "Effect of",
    ):
        assert words in text


@pytest.mark.parametrize(
    ("fault", "words"), [(errno.ENOSPC, "disk is full"), (errno.EACCES, "read-only"), (None, None)]
)
def test_a_failure_or_cancel_leaves_earlier_files_whole(tmp_path, monkeypatch, fault, words):
    # Too few sets to score, which spares the test the report's plots.
    study = scheduled(distinct=3, respondents=2)
    write_kit(study, tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    synced = []

    def fail_on_the_third(_):
        synced.append(1)
        if len(synced) == 3:
            raise OSError(fault, os.strerror(fault))

    monkeypatch.setattr(os, "fsync", fail_on_the_third)
    progress = Progress(lambda fraction, _: fault is None and fraction > 0.5 and progress.cancel())
    with pytest.raises(WriteError if fault else Cancelled, match=words):
        write_kit(with_kit(study, words={"heading": "Changed"}), tmp_path, progress)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
