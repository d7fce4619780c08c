"""What an edit renamed, converted and added: all that two descriptions cannot tell by themselves."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self, TypeVar

from mixchoice.study.brief import Limit
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.marks import BenchmarkNames, Names, Recipes, with_marked
from mixchoice.study.spec import Description
from mixchoice.study.value import Recipe, Value, folded

_Value = TypeVar("_Value", bound=Value)
_Description = TypeVar("_Description", bound=Description)


class Correction(NamedTuple):
    """A variable's unit was mislabelled, and its numbers were right all along."""

    wrong: str
    right: str


@dataclass(frozen=True)
class Edit:
    """`names`, `benchmarks` and each variable's `categories` map old names to new, for those that changed.

    `categories` go by the variable's old name, and the rest by its new one. `units` has the unit to which a variable's
    settings are converted. `formerly` says what each added ingredient or variable was in the answers so far.
    """

    names: Mapping[str, str] = field(default_factory=dict)
    categories: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    benchmarks: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    corrected: Mapping[str, Correction] = field(default_factory=dict)
    formerly: Recipe = field(default_factory=dict)

    @classmethod
    def between(cls, old: Description, new: Description) -> Self:
        """The renaming that two versions of a description suggest, for want of the edit that was really made."""
        names = follow_names(*([each.name for each in spec.ingredients] for spec in (old, new)))
        names |= follow_names(*([each.name for each in spec.process_variables] for spec in (old, new)))
        listed = {each.name: each.categories or () for each in new.process_variables}
        return cls.from_lists(old, names, listed, [each.name for each in new.benchmarks])

    @classmethod
    def from_lists(
        cls,
        old: Description,
        names: Mapping[str, str],
        categories: Mapping[str, Sequence[str]],
        benchmarks: Sequence[str],
    ) -> Self:
        """The renaming that follows from the new name of each surviving column, and from new lists of the others."""
        followed = {
            each.name: _changed(follow_names(each.categories or (), categories.get(names.get(each.name, ""), ())))
            for each in old.process_variables
        }
        return cls(
            names=_changed(names),
            categories={name: own for name, own in followed.items() if own},
            benchmarks=_changed(follow_names([each.name for each in old.benchmarks], benchmarks)),
        )

    def renamed(self, value: _Value) -> _Value:
        """Any part of a study that holds no description, under the new names."""
        if self.names or self.categories:
            value = with_marked(with_marked(value, Recipes, self._recipe), Names, self._names)
        if self.benchmarks:
            value = with_marked(value, BenchmarkNames, lambda name: _new_name(name, self.benchmarks))
        return value

    def renamed_description(self, old: _Description) -> _Description:
        """The description under the new names, with its categories in their old order."""
        variables = [self._with_categories(each) for each in old.process_variables]
        limits = [self._with_categories(each) for each in old.brief]
        return self.renamed(old.model_copy(update={"process_variables": tuple(variables), "brief": tuple(limits)}))

    def converted(self, value: _Value, variables: Iterable[ProcessVariable]) -> _Value:
        """The value with its recipes in the new units. They are in those of `variables`, and under the new names."""
        changing = {each.name: each for each in variables if each.name in self.units}

        def convert(recipe: Recipe) -> Recipe:
            return recipe | {
                name: variable.converted(setting, self.units[name])
                for name, variable in changing.items()
                if isinstance(setting := recipe.get(name), int | float)
            }

        return with_marked(value, Recipes, convert) if changing else value

    def followed(self, old: _Description) -> _Description:
        """The description under the new names and in the new units. After this, equal names mean the same thing."""
        renamed = self.renamed_description(old)
        before = {each.name: each for each in renamed.process_variables if each.name in self.units}
        variables = [
            each.in_unit(self.units[each.name]) if each.name in before else each for each in renamed.process_variables
        ]
        limits = [
            self._converted_limit(each, before[each.name]) if each.name in before else each for each in renamed.brief
        ]
        converted = self.converted(renamed, before.values())
        return converted.model_copy(update={"process_variables": tuple(variables), "brief": tuple(limits)})

    def _converted_limit(self, limit: Limit, variable: ProcessVariable) -> Limit:
        bounds = {key: bound for key in ("lower", "upper") if (bound := getattr(limit, key)) is not None}
        return limit.replace(
            **{key: variable.converted(bound, self.units[limit.name]) for key, bound in bounds.items()}
        )

    def _with_categories(self, holder: Any) -> Any:
        if holder.name not in self.categories or holder.categories is None:
            return holder
        return holder.replace(categories=[_new_name(each, self.categories[holder.name]) for each in holder.categories])

    def _recipe(self, recipe: Recipe) -> Recipe:
        return {
            _new_name(name, self.names): _new_name(value, self.categories.get(name, {}))
            if isinstance(value, str)
            else value
            for name, value in recipe.items()
        }

    def _names(self, held: str | dict[str, Any]) -> str | dict[str, Any]:
        if isinstance(held, str):
            return _new_name(held, self.names)
        return {_new_name(name, self.names): value for name, value in held.items()}


def follow_names(old: Sequence[str], new: Sequence[str]) -> dict[str, str]:
    """Old name → new name, for those that survive: by name, by a name that gained or lost words, or else by place."""
    found = {name: name for name in old if name in new}
    words = {name: set(folded(name).split()) for name in (*old, *new)}
    alike = [
        (was, now)
        for was in old
        for now in new
        if was not in new and now not in old and (words[was] <= words[now] or words[now] <= words[was])
    ]
    found |= {was: now for was, now in alike if sum(was == one or now == other for one, other in alike) == 1}
    if len(old) == len(new):
        found |= {was: now for was, now in zip(old, new, strict=True) if was not in found and now not in found.values()}
    return found


def _new_name(name: str, names: Mapping[str, str]) -> str:
    """Something that is gone makes way for whatever has taken its name, so that the two are never confused."""
    if name in names:
        return names[name]
    return f"{name} (removed)" if name in names.values() else name


def _changed(names: Mapping[str, str]) -> dict[str, str]:
    return {old: new for old, new in names.items() if old != new}
