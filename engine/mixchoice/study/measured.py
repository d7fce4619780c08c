"""The batches of a study's rounds that have been measured."""

from collections.abc import Iterator, Sequence

from mixchoice.study.brief import MeasuredBatch
from mixchoice.study.design import Design
from mixchoice.study.restate import Unreadable, restated, units_of
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe


def measured_batches(spec: Spec, designs: Sequence[Design], formerly: Recipe) -> tuple[MeasuredBatch, ...]:
    """Each measured batch as it was made, in the specification's terms. It need not have been tasted.

    A batch that went so wrong that it was left out does not count, nor does one that the study can no longer describe.
    """
    return tuple(batch for design in designs for batch in _of_design(spec, design, formerly))


def _of_design(spec: Spec, design: Design, formerly: Recipe) -> Iterator[MeasuredBatch]:
    # One batch's record starts as a copy of that for all the product's batches. Such values count only once.
    for_all = {each.product: each.measured for each in design.as_made if each.cooking is None}
    for record in design.as_made:
        is_copy = record.cooking is not None and record.measured == for_all.get(record.product)
        if not record.measured or is_copy or record.left_out or record.product >= len(design.products):
            continue
        made = design.spec.recipe(record.recipe or design.products[record.product])
        try:
            (recipe,) = restated(spec, [made], units_of(design.spec), formerly)
        except Unreadable:
            continue
        yield MeasuredBatch(recipe=recipe, values=record.measured)
