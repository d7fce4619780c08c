"""The settings of the tasting kit: how the day is run, and what its paper says."""

import base64
import binascii
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from mixchoice.errors import InputError
from mixchoice.study.value import Index, Line, Number, Value, Whole
from mixchoice.text import number, percent

Paper = Literal["A4", "Letter"]
LabelSheetName = Literal["Avery 5160", "Avery L7160", "Avery L7651"]
Word = Annotated[Line, Field(max_length=60)]
Passage = Annotated[str, Field(max_length=1000)]

MAX_SPARES = 500
MAX_BOOTHS = 500


class Serving(Value):
    """All that shapes a schedule, apart from the design and the panel.

    Without `booths` everybody tastes in one sitting. Without `codes_per_product` each serving has its own code.
    """

    spares: Annotated[Index, Field(le=MAX_SPARES)] = 0
    booths: Annotated[Whole, Field(ge=1, le=MAX_BOOTHS)] | None = None
    few_products: bool = False
    codes_per_product: Literal[2, 3] | None = None
    seed: Index = 0


class Portions(Value):
    """The size of one serving, and what else decides how much is weighed.

    `waste` is the share to make on top of all servings, for what is spilt or left in the pot. `loss` is the share of a
    batch that cooks away. `smallest_batch` is the least that can go into the pot, and `scale` the smallest difference
    that the lab's best scale shows. Both are in the serving's unit.
    """

    size: Number = 30.0
    unit: Literal["g", "ml"] = "g"
    waste: Number = 0.1
    smallest_batch: Number | None = None
    loss: Number = 0.0
    scale: Number = 0.01

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 0.01 <= self.size <= 100_000:
            raise InputError(
                f"A serving cannot be {number(self.size)} {self.unit}. Give a size from 0.01 to 100,000.", ("size",)
            )
        if not 0 <= self.waste <= 5:
            raise InputError(
                f"The allowance for waste cannot be {percent(self.waste)}. Give one from 0 to 500 % "
                "(in a study file, a proportion from 0 to 5).",
                ("waste",),
            )
        if not 0 <= self.loss <= 0.95:
            raise InputError(
                f"The loss in cooking cannot be {percent(self.loss)}. Give one from 0 to 95 % "
                "(in a study file, a proportion from 0 to 0.95).",
                ("loss",),
            )
        if self.smallest_batch is not None and not 0 <= self.smallest_batch <= 1e7:
            raise InputError(
                f"The smallest batch cannot be {number(self.smallest_batch)} {self.unit}. "
                "Give a size up to 10,000,000, or leave it out.",
                ("smallest_batch",),
            )
        if not 0.0001 <= self.scale <= 100:
            raise InputError(
                f"A scale cannot read to {number(self.scale)} {self.unit}. Give a reading from 0.0001 to 100.",
                ("scale",),
            )
        return self


class Words(Value):
    """Every fixed word that a respondent sees, on the tasting sheets and the cup labels."""

    heading: Line = "Tasting sheet"
    instructions: Passage = (
        "Take the sets in the order below. Check that the codes on the cups match, and taste from left to right. "
        "Tick one box in each set. Rinse your mouth with water between sets."
    )
    amount_instructions: Passage = (
        "Take the sets in the order below. Compare the options, and tick one box in each set."
    )
    question: Line = "Which one do you prefer?"
    rank_instructions: Passage = (
        "Take the sets in the order below. Check that the codes on the cups match, and taste from left to right. "
        "In each set, write 1 by the one that you like best, 2 by the next, and so on. Rinse your mouth with water "
        "between sets."
    )
    rank_question: Line = "Put them in order: 1 is the best."
    liking_question: Passage = (
        "Also score each cup from 1 to 9, in the box below it: 1 = dislike extremely, 5 = neither like nor dislike, "
        "9 = like extremely."
    )
    liking: Word = "Score (1 to 9)"
    circle: Word = "Circle one number for each cup"
    attribute_question: Line = "Tick one box in each row, for cup"
    too_little: Word = "too little"
    just_right: Word = "just right"
    too_much: Word = "too much"
    far: Word = "far"
    opt_out: Word = "I would buy none of these"
    respondent: Word = "Taster"
    sitting: Word = "Sitting"
    booth: Word = "Booth"
    round: Word = "Round"
    day: Word = "Day"
    date: Word = "Date"
    set: Word = "Set"
    option: Word = "Option"
    no_preference: Word = "No preference"
    comment: Word = "Comment"
    allergens: Word = "Allergens"
    page: Word = "Page"
    continued: Line = "Please go on to the next page."
    thanks: Line = "Thank you for taking part."


class Sheets(Value):
    """The optional parts of a tasting sheet. `logo` is a PNG or JPEG picture in base 64.

    `show_amounts` is for choices that are read and not tasted: each alternative's make-up is printed. Its shares
    are then amounts of the process variable named by `total`, or percentages if there is no such variable.
    `consent` is a statement for the taster to tick.
    """

    logo: Annotated[str, Field(max_length=4_000_000)] | None = None
    allergens: Passage = ""
    consent: Passage = ""
    comment_line: bool = False
    no_preference: bool = False
    show_amounts: bool = False
    total: Line | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        try:
            base64.b64decode(self.logo or "", validate=True)
        except (binascii.Error, ValueError):
            raise InputError('The logo is damaged. Remove the key "logo", and choose it again.', ("logo",)) from None
        return self


class Labels(Value):
    """Cup labels. `start` counts from 1 along the rows of a part-used sheet. No `sheet` means the usual one."""

    sheet: LabelSheetName | None = None
    order: Literal["serving", "product"] = "serving"
    start: Annotated[Whole, Field(ge=1)] = 1


class Kit(Value):
    """Everything that can be chosen about the kit. No `paper` means the usual size where the computer is."""

    serving: Serving = Serving()
    portions: Portions = Portions()
    words: Words = Words()
    sheets: Sheets = Sheets()
    labels: Labels = Labels()
    paper: Paper | None = None
