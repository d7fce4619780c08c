"""All that is recorded of a design's batches, as a flat list: for whatever compares, counts or copies it."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from mixchoice.study.design import AsMade, Design


class BatchField(NamedTuple):
    """One field of the record of a product, or of its batch from one `cooking`. A reading has its `measurement`."""

    product: int
    cooking: int | None
    key: Literal["recipe", "left_out", "measured"]
    measurement: str = ""


def batch_entries(design: Design) -> dict[BatchField, Any]:
    """What somebody has entered. One batch's record starts as a copy of its product's, and only its changes count."""
    for_all = {each.product: each for each in design.as_made if each.cooking is None}
    entries = {}
    for record in design.as_made:
        start = AsMade(product=record.product)
        if record.cooking is not None:
            start = for_all.get(record.product, start)
        before, now = _fields(start), _fields(record)
        for key, measurement in before | now:
            if (entry := now.get((key, measurement))) != before.get((key, measurement)):
                entries[BatchField(record.product, record.cooking, key, measurement)] = entry
    return entries


def records_of(entries: Mapping[BatchField, Any]) -> list[AsMade]:
    """The records that have these entries."""
    batches = {(each.product, each.cooking) for each in entries}
    records = []
    for product, cooking in sorted(batches, key=lambda batch: (batch[0], -1 if batch[1] is None else batch[1])):
        keys: dict[str, Any] = {"product": product, "cooking": cooking}
        measured: dict[str, Any] = {}
        for source in (None, cooking):
            for field, entry in entries.items():
                if (field.product, field.cooking) == (product, source):
                    (measured if field.key == "measured" else keys)[field.measurement or field.key] = entry
        readings = {name: value for name, value in measured.items() if value is not None}
        records.append(AsMade.from_dict({**keys, "measured": readings or None}))
    return records


def _fields(record: AsMade) -> dict[tuple[Any, str], object]:
    readings = {("measured", name): value for name, value in (record.measured or {}).items()}
    return {("recipe", ""): record.recipe, ("left_out", ""): record.left_out, **readings}
