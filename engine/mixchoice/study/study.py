"""The whole study: its specification, and all that has been made from it."""

from collections.abc import Mapping
from typing import Literal, Self

from pydantic import model_validator

from mixchoice.errors import InputError
from mixchoice.study.brief import NamedRecipe
from mixchoice.study.design import Design
from mixchoice.study.kit import Kit
from mixchoice.study.observations import Imported, Rounds
from mixchoice.study.properties import rule_weights
from mixchoice.study.renaming import Renaming
from mixchoice.study.spec import Spec
from mixchoice.study.value import Index, Recipe, renamed_recipe
from mixchoice.units import convert

FORMAT = 2

_DESIGN_INPUTS = {
    "ingredients": "the ingredients",
    "constraints": "the rules",
    "process_variables": "the process variables",
    "benchmarks": "the benchmarks",
    "reference": "today's recipe",
    "model": "the model",
    "prior": "the prior",
    "tastes": "how tasters differ",
    "panel": "the panel",
    "lab": "the lab's limits",
    "required": "the must-haves",
    "earlier": "the earlier rounds",
    "focus": "the round's aim",
    "confirm": "the round's aim",
}


class Study(Spec):
    """What a study file holds. `current_design` indexes `designs`, and is the last if not given.

    `formerly` has the value, in answers that lack it, of each ingredient or process variable that was added since.
    """

    format: Literal[1, 2] = 1
    kit: Kit = Kit()
    designs: tuple[Design, ...] = ()
    current_design: Index | None = None
    imported: tuple[Imported, ...] = ()
    rounds: Rounds | None = None
    formerly: Recipe | None = None
    kept: tuple[NamedRecipe, ...] = ()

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

    def with_spec(self, spec: Spec, names: Mapping[str, str] | None = None) -> Self:
        """A copy with another specification. Designs and answers are kept, and follow whatever was renamed.

        `names` says what became of each ingredient and process variable, if the editor knows.
        """
        renaming = Renaming.between(self, spec, names)
        units = {each.name: each.unit for each in self.process_variables}
        now = {each.name: each.unit for each in spec.process_variables}
        changed = {name: unit for name, unit in units.items() if now.get(renaming.names.get(name, name)) != unit}
        imported = [each.replace(units=changed | each.units) if changed else each for each in self.imported]
        if renaming != Renaming({}, {}, {}):
            imported = [each.renamed(renaming.names, renaming.categories, renaming.benchmarks) for each in imported]
        formerly = renamed_recipe(self.formerly or {}, renaming.names, renaming.categories)
        for name, unit in changed.items():
            name = renaming.names.get(name, name)
            if isinstance(value := formerly.get(name), float) and (same := convert(value, unit, now.get(name, unit))):
                formerly[name] = same
        return self.replace(
            **{key: getattr(spec, key) for key in Spec.model_fields},
            designs=[_relabelled(renaming.of_design(each), spec) for each in self.designs],
            imported=imported,
            formerly=formerly or None,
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
        now, then = _without_labels(self), _without_labels(design.spec)
        return list(dict.fromkeys(words for key, words in inputs.items() if now[key] != then[key]))

    def is_of_earlier_round(self, design: Design) -> bool:
        """Whether the design has been tasted, and a further round planned on its answers."""
        return self._is_tasted_with_rounds_carried(design) and design.spec.earlier != self.earlier

    def _is_tasted_with_rounds_carried(self, design: Design) -> bool:
        return any(each.carried for each in self.earlier.choices) and any(each.has_answers for each in design.schedules)

    def spec_for(self, design: Design) -> Spec:
        """The specification to read a design by: the present one while their columns agree, or else its own."""
        same = self.can_read(design.spec)
        if same and self._is_tasted_with_rounds_carried(design):
            # A later round counts this design's own sets as earlier ones, and here they would count twice.
            return self.spec.model_copy(
                update={
                    key: getattr(design.spec, key)
                    for key in ("earlier", "focus", "confirm", "panel")
                    if key != "panel" or self.confirm or design.spec.confirm
                }
            )
        return self.spec if same else design.spec

    @model_validator(mode="after")
    def _check_current(self) -> Self:
        if self.current_design is not None and self.current_design >= len(self.designs):
            raise InputError('"current_design" points past the last design. Remove the key.', ("current_design",))
        return self


def _without_labels(spec: Spec) -> dict[str, object]:
    """The specification's parts, without the prices and the products' and groups' names, on which no design depends."""
    groups = spec.tastes and spec.tastes.groups
    return dict(spec) | {
        "tastes": [(each.share, each.prior) for each in groups] if groups else spec.tastes,
        "ingredients": [(each.name, each.lower, each.upper, each.step) for each in spec.ingredients],
        "reference": spec.reference and spec.reference.recipe,
        "constraints": [
            (rule_weights(each, spec.ingredients).tolist(), each.lower, each.upper) for each in spec.constraints
        ],
        "required": (spec.required.products, spec.required.control, spec.required.sets),
    }


def _relabelled(design: Design, spec: Spec) -> Design:
    """The design with the present names of its must-haves, if those are the same."""
    if (
        design.spec.required == spec.required
        or _without_labels(design.spec)["required"] != _without_labels(spec)["required"]
    ):
        return design
    return design.model_copy(update={"spec": design.spec.model_copy(update={"required": spec.required})})
