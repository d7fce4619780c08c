"""The whole study: its specification, and all that has been made from it."""

from typing import Literal, Self

from pydantic import model_validator

from mixchoice.errors import InputError
from mixchoice.study.design import Design
from mixchoice.study.kit import Kit
from mixchoice.study.observations import Imported, Rounds
from mixchoice.study.spec import Spec
from mixchoice.study.value import Index

FORMAT = 1

_DESIGN_INPUTS = {
    "ingredients": "the ingredients",
    "constraints": "the constraints",
    "process_variables": "the process variables",
    "benchmarks": "the benchmarks",
    "model": "the model",
    "prior": "the prior",
    "tastes": "how tasters differ",
    "panel": "the panel",
    "lab": "the lab's limits",
    "required": "the required products",
    "earlier": "the earlier rounds",
}


class Study(Spec):
    """What a study file holds. `current_design` indexes `designs`, and is the last if not given."""

    format: Literal[1] = 1
    kit: Kit = Kit()
    designs: tuple[Design, ...] = ()
    current_design: Index | None = None
    imported: tuple[Imported, ...] = ()
    rounds: Rounds | None = None

    @property
    def spec(self) -> Spec:
        """The specification alone."""
        return Spec.model_construct(**{key: getattr(self, key) for key in Spec.model_fields})

    @property
    def design(self) -> Design | None:
        """The current design."""
        return self.designs[self.current_index] if self.designs else None

    @property
    def current_index(self) -> int:
        """Where the current design is in `designs`."""
        return len(self.designs) - 1 if self.current_design is None else self.current_design

    def need_design(self) -> Design:
        """The current design. Raises `InputError` if there is none."""
        if self.design is None:
            raise InputError("The study has no design yet. Search for one first (mixchoice design).", ("designs",))
        return self.design

    def with_spec(self, spec: Spec) -> Self:
        """A copy with another specification. Designs are kept, and follow a name that was changed in place."""
        designs, imported = self.designs, self.imported
        if (len(spec.ingredients), len(spec.columns)) == (len(self.ingredients), len(self.columns)):
            names = {old: new for old, new in zip(self.columns, spec.columns, strict=True) if old != new}
            if names and not set(names.values()) & set(self.columns):
                designs = tuple(
                    each.replace(spec=each.spec.renamed(names)) if each.spec.columns == self.columns else each
                    for each in designs
                )
                imported = tuple(each.renamed(names) for each in imported)
        return self.replace(
            **{key: getattr(spec, key) for key in Spec.model_fields}, designs=designs, imported=imported
        )

    def with_design(self, design: Design) -> Self:
        """A copy with one more design, which becomes the current one and is numbered if its name is taken."""
        taken = {each.name for each in self.designs}
        names = (design.name, *(f"{design.name[:190]} ({count})" for count in range(2, len(taken) + 2)))
        named = design.replace(name=next(name for name in names if name not in taken))
        return self.replace(designs=(*self.designs, named), current_design=len(self.designs))

    def with_current(self, design: Design) -> Self:
        """A copy in which `design` stands in place of the current design."""
        self.need_design()
        return self.replace(
            designs=(*self.designs[: self.current_index], design, *self.designs[self.current_index + 1 :])
        )

    def changes_since(self, design: Design) -> list[str]:
        """The parts of the specification, in words, that have been edited since the design was made."""
        same_names = [each.name for each in self.ingredients] == [each.name for each in design.spec.ingredients]
        inputs = _DESIGN_INPUTS | ({"ingredients": "the bounds"} if same_names else {})
        return [words for key, words in inputs.items() if getattr(self, key) != getattr(design.spec, key)]

    def spec_for(self, design: Design) -> Spec:
        """The specification to read a design by: the present one while their columns agree, or else its own."""
        same = (design.spec.columns, len(design.spec.ingredients)) == (self.columns, len(self.ingredients))
        if same and any(each.carried for each in self.earlier.choices) and any(s.has_answers for s in design.schedules):
            # A later round counts this design's own sets as earlier ones, and here they would count twice.
            return self.spec.model_copy(update={"earlier": design.spec.earlier})
        return self.spec if same else design.spec

    @model_validator(mode="after")
    def _check_current(self) -> Self:
        if self.current_design is not None and self.current_design >= len(self.designs):
            raise InputError('"current_design" points past the last design. Remove the key.', ("current_design",))
        return self
