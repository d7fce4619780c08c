"""Typing in paper sheets, key by key, so that a slip of the hand cannot run on into other sheets.

Answers follow each other with no key between them, so one key too few or too many would shift all the rest. Two rules
stop that. A refusal holds, and takes no further answer until it is rubbed out. And every sheet ends at a checkpoint
that only Enter or Down passes, where a key too many is refused and a key too few leaves a line unfinished.

A line of free text is the exception: it opens with the text that it has, and ends with Enter.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

from mixchoice.errors import InputError
from mixchoice.study.answer_text import TIE_KEYS
from mixchoice.tasting.sheet_lines import Line


class Typist:
    """Where the typing is, and what each key does there.

    `lines_of` gives the lines of a sheet, and `record` is given a sheet, a line, and its answer or None to clear it.
    `sheet` and `line` count from 0. One past the last line is the checkpoint. `text` is what has been typed on the
    line, and `refusal` says why it cannot be taken. `hint` is any other news of the last key.
    """

    def __init__(
        self, sheets: int, lines_of: Callable[[int], Sequence[Line]], record: Callable[[int, int, str | None], object]
    ) -> None:
        self.sheets = sheets
        self.sheet = 0
        self.line = 0
        self.text = ""
        self.refusal = ""
        self.hint = ""
        self._lines_of = lines_of
        self._record = record
        self._ran_on = False
        """Whether keys have followed the refusal. A tie key among them belongs to some later line."""
        self._spare_enter = False
        """Whether the next Enter only ends what came before, and so must not skip a line."""
        self._ends_with_enter = False
        """Whether this typist presses Enter after each answer."""

    @property
    def at_checkpoint(self) -> bool:
        return self.line == len(self._lines)

    @property
    def on_free_text(self) -> bool:
        return not self.at_checkpoint and self._lines[self.line].free_text

    def go_to(self, sheet: int, line: int = 0) -> None:
        """Go there, and drop whatever was being typed."""
        self.sheet = min(max(sheet, 0), self.sheets - 1)
        self.line = min(max(line, 0), len(self._lines))
        self._spare_enter = False
        self.rub_out()

    def rub_out(self) -> None:
        """Drop what is typed, and any refusal of it."""
        self.text = self.refusal = self.hint = ""
        self._ran_on = False
        if self.on_free_text:
            self.text = self._lines[self.line].keys

    def keep_text(self) -> None:
        """Record any free text as far as it has been typed, before the typist goes elsewhere."""
        if self.on_free_text and self.text.strip() and not self.refusal:
            with suppress(InputError):
                self._record(self.sheet, self.line, self._lines[self.line].read(self.text, True))

    def edit(self, text: str) -> None:
        """The field now holds this text."""
        shortened = len(text) < len(self.text)
        confirms_tie = not self._ran_on and text in (self.text + key for key in TIE_KEYS)
        if self.refusal and not shortened and not confirms_tie:
            self._ran_on = True
            return
        if self.at_checkpoint:
            self.refusal = "The sheet has no more lines. Either Enter was missed, or a key too many was typed above."
            return
        if self._spare_enter and self.line > 0:
            self._ends_with_enter = False
        self._spare_enter = False
        self.rub_out()
        self.text = text
        if not shortened:
            self._read(final=False)

    def backspace(self) -> None:
        """Take back the last key. From an empty line, open the answer before it."""
        if self.text:
            self.edit(self.text[:-1])
        elif self.refusal:
            self.rub_out()
        elif self.sheet or self.line:
            self.up()
            # With all of its keys in the field, a Backspace too many cannot let the next answer overwrite it.
            self.text = self._lines[self.line].keys

    def enter(self) -> None:
        """End an answer, skip a blank line, or pass the checkpoint."""
        if not self._spare_enter:
            self.down()
            return
        self._spare_enter = False
        if not self.at_checkpoint and self.line > 0:
            self._ends_with_enter = True
        self.hint = "Press Enter again to go on." if self.at_checkpoint else "Press Enter again to skip this line."

    def down(self) -> None:
        if self.refusal:
            return
        if self.text.strip() or self.on_free_text:
            self._read(final=True)
            self._spare_enter = False
        elif not self.at_checkpoint:
            self.go_to(self.sheet, self.line + 1)
        elif self.sheet + 1 < self.sheets:
            self.go_to(self.sheet + 1)
            # On a sheet of one line, a spare Enter would hide a dropped answer.
            self._spare_enter = len(self._lines) > 1

    def up(self) -> None:
        if self.refusal:
            return
        self.keep_text()
        if self.line > 0 or self.sheet == 0:
            self.go_to(self.sheet, self.line - 1)
        else:
            self.go_to(self.sheet - 1, len(self._lines_of(self.sheet - 1)) - 1)

    def turn_page(self, by: int) -> None:
        """Go to the top of another sheet."""
        if not self.refusal:
            self.keep_text()
            self.go_to(self.sheet + by)

    def clear(self) -> None:
        """Drop what is typed or refused, or else clear the line's answer."""
        if self.text or self.refusal:
            self.rub_out()
        elif not self.at_checkpoint:
            self._record(self.sheet, self.line, None)

    @property
    def _lines(self) -> Sequence[Line]:
        return self._lines_of(self.sheet)

    def _read(self, final: bool) -> None:
        sheet, line = self.sheet, self.line
        before = self._lines[line].keys
        try:
            answer = self._lines[line].read(self.text, final)
        except InputError as error:
            self.refusal = str(error)
            return
        if answer is None:
            return
        self._record(sheet, line, answer or None)
        self.go_to(sheet, line + 1)
        self._spare_enter = self._ends_with_enter or not (self.at_checkpoint or self.on_free_text)
        after = self._lines[line].keys
        if before and before != after and not self._lines[line].free_text:
            self.hint = f"The line before was {before}, and is now {after or 'empty'}."
