"""The whole study: its description, its rounds, and all that has been made for them."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from mixchoice.errors import InputError
from mixchoice.study.brief import NamedRecipe
from mixchoice.study.design import Design
from mixchoice.study.history import History, LaterSpec, readable_round
from mixchoice.study.kit import Kit
from mixchoice.study.marks import Recipes
from mixchoice.study.measured import measured_batches
from mixchoice.study.migration import migrated
from mixchoice.study.numbering import numbered
from mixchoice.study.observations import Imported
from mixchoice.study.outdated import breaks_new_limit
from mixchoice.study.renaming import FirstName
from mixchoice.study.rounds import HeadToHead, Round
from mixchoice.study.spec import Description, Required, Spec
from mixchoice.study.value import Index, Recipe, folded

FORMAT = 3


class Study(Description):
    """What a study file holds. `current_design` indexes `designs`, and is the last if not given.

    The first round is as the description says, and `later_rounds` are those planned since. `formerly` has the value,
    in answers that lack it, of each ingredient or process variable that was added later.
    """

    format: Literal[3] = 3
    kit: Kit = Kit()
    later_rounds: tuple[Round, ...] = ()
    designs: tuple[Design, ...] = ()
    current_design: Index | None = None
    imported: tuple[Imported, ...] = ()
    formerly: Annotated[Recipe | None, Recipes()] = None
    kept: tuple[NamedRecipe, ...] = ()
    first_names: tuple[FirstName, ...] = ()

    @classmethod
    def described(cls, description: Description, **others: Any) -> Self:
        """A new study with this description. Raises `InputError`."""
        return cls.from_dict({**description_keys(description), **others})

    @property
    def description(self) -> Spec:
        """What the user said, which is also the first round's specification."""
        return Spec.model_construct(**description_keys(self))

    @property
    def round(self) -> int:
        """The current round, counting from 1."""
        return 1 + len(self.later_rounds)

    @property
    def round_as_stated(self) -> Spec:
        """The current round's specification, without anything that is worked out from the answers."""
        usual = self.description
        if not self.later_rounds:
            return usual
        own = readable_round(self.later_rounds[-1], usual, self.formerly or {})
        search = usual.search.replace(criterion="best") if own.aim == "narrow" else usual.search
        aim = {"round": self.round, "aim": own.aim, "focus": own.focus, "confirm": own.confirm, "search": search}
        # An edit since the round was planned may have put one of its recipes out of bounds.
        recipes = [each for each in own.recipes if not usual.broken_by(usual.rows([each])[0])]
        required = self._required_with(recipes)
        sizes = {"panel": own.panel(usual.panel), "lab": own.lab(usual.lab)}
        return usual.model_copy(update={**aim, **sizes, "required": required})

    def _required_with(self, recipes: list[Recipe]) -> Required:
        """The must-haves with a round's own recipes, each under any name by which it is kept."""
        required = self.description.required
        products, names = (*required.products, *recipes), required.product_names
        taken, own = set(map(folded, (*self.without_recipe, *dict(self.named)))), []
        for recipe in recipes:
            free = [each.name for each in self.kept if each.recipe == recipe and folded(each.name) not in taken]
            own.append(free[0] if free else "")
            taken.add(folded(own[-1]))
        if any(own):
            names = (*names, *[""] * (len(required.products) - len(names)), *own)
        return required.model_copy(update={"products": products, "product_names": names})

    @property
    def spec(self) -> Spec:
        """The current round's specification, with the earlier rounds' answers and every measured batch."""
        spec = self._with_history(self.round_as_stated)
        if self.later_rounds and (own := self.later_rounds[-1]).prior is not None:
            return spec.expecting(own.prior, own.tastes)
        return spec

    @property
    def confirm(self) -> HeadToHead | None:
        """The current round's head-to-head, if it is one."""
        return self.round_as_stated.confirm

    @property
    def round_has_answers(self) -> bool:
        """Whether the current round has been tasted: on its own sheets, or in a table that was imported since."""
        known = self.later_rounds[-1].imports if self.later_rounds else 0
        return len(self.imported) > known or any(each.has_answers for each in self.designs if each.round == self.round)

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

    def with_next_round(self, planned: Round) -> Self:
        """A copy with one more round. It takes the place of a later round that nobody has tasted yet."""
        before = self.later_rounds if self.round_has_answers else self.later_rounds[:-1]
        return self.replace(later_rounds=(*before, planned.replace(imports=len(self.imported))))

    def with_round_changed(self, **changes: Any) -> Self:
        """A copy with these keys of the current round changed, which is not the first."""
        return self.replace(later_rounds=(*self.later_rounds[:-1], self.later_rounds[-1].replace(**changes)))

    def with_caps(self, **caps: int | None) -> Self:
        """A copy with these caps of the lab's. The cap on products goes to the current round if that has its own."""
        if "max_products" in caps and self.later_rounds and self.later_rounds[-1].products is not None:
            return self.with_round_changed(products=caps.pop("max_products")).with_caps(**caps)
        return self.replace(lab=self.lab.replace(**caps))

    def keeping(self, name: str, recipe: Recipe) -> Self:
        """A copy that keeps this recipe under a name, in place of any kept one that had it. Raises `InputError`."""
        if not name.strip():
            raise InputError("A kept recipe needs a name. Type one.", ("kept",))
        if folded(name) in map(folded, (*self.without_recipe, *dict(self.named))):
            raise InputError(f'The study already has a product called "{name}". Choose another name.', ("kept",))
        others = [each for each in self.kept if folded(each.name) != folded(name)]
        return self.replace(kept=[*others, {"name": name.strip(), "recipe": recipe}])

    def with_design(self, design: Design) -> Self:
        """A copy with one more design, which becomes the current one and is numbered if its name is taken."""
        taken = {each.name for each in self.designs}
        names = (design.name, *(f"{design.name[:190]} ({count})" for count in range(2, len(taken) + 2)))
        named = design.replace(name=next(name for name in names if name not in taken), spec=design.spec.as_stated())
        return self.replace(designs=numbered((*self.designs, named)), current_design=len(self.designs))

    def with_current(self, design: Design) -> Self:
        """A copy in which `design` stands in place of the current design."""
        self.need_design()
        return self.replace(
            designs=(*self.designs[: self.current_index], design, *self.designs[self.current_index + 1 :])
        )

    def changes_since(self, design: Design) -> list[str]:
        """The parts of the specification, in words, that have changed since the design was made."""
        spec = self.round_as_stated
        changes = spec.changes_from(design.spec.as_stated())
        return [*changes, "the brief"] if breaks_new_limit(design, spec) else changes

    def is_of_earlier_round(self, design: Design) -> bool:
        """Whether the design has been tasted, and a further round planned on its answers."""
        return design.round < self.round and design.has_answers

    def spec_for(self, design: Design) -> Spec:
        """The specification to read a design by: the present one if that can describe it, or else its own."""
        own = design.spec.as_stated()
        if design.round == self.round and self.can_read(own) and own.confirm == self.confirm:
            return self.spec
        return self.planned_spec(design)

    def planned_spec(self, design: Design) -> Spec:
        """The specification that the design was made for, with the answers of the rounds before its own."""
        return self._with_history(design.spec.as_stated())

    def _with_history(self, spec: Spec) -> Spec:
        formerly = self.formerly or {}
        if 1 < spec.round <= self.round:
            designs = tuple(each for each in self.designs if each.round < spec.round and each.has_answers)
            imported = self.imported[: self.later_rounds[spec.round - 2].imports]
            history = History.model_construct(designs=designs, imported=imported, formerly=formerly)
            spec = LaterSpec.model_construct(**vars(spec), history=history)
        return spec.model_copy(update={"measured": measured_batches(spec, self.designs, formerly)})

    @model_validator(mode="before")
    @classmethod
    def _in_present_format(cls, keys: Any) -> Any:
        if not isinstance(keys, Mapping):
            return keys
        version = keys.get("format", FORMAT)
        return migrated(keys) | {"format": FORMAT if version in range(1, FORMAT) else version}

    @model_validator(mode="after")
    def _check_rounds(self) -> Self:
        if self.current_design is not None and self.current_design >= len(self.designs):
            raise InputError('"current_design" points past the last design. Remove the key.', ("current_design",))
        for index, each in enumerate(self.later_rounds[-1:], len(self.later_rounds) - 1):
            try:
                each.panel(vars(self)["panel"])
            except InputError as error:
                raise InputError(str(error), ("later_rounds", index)) from None
        return self


def description_keys(description: Description) -> dict[str, Any]:
    """The keys of a description alone, from a study or a specification."""
    return {key: vars(description)[key] for key in Description.model_fields}
