"""What an edit renamed, converted, corrected and added: all that two descriptions cannot tell by themselves."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from mixchoice.study.brief import Limit
from mixchoice.study.constraint import Constraint
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.marks import Recipes, with_marked
from mixchoice.study.readings import converted_reading
from mixchoice.study.renaming import Renaming
from mixchoice.study.restate import units_of
from mixchoice.study.spec import Description
from mixchoice.study.value import Recipe, Value, folded

_Value = TypeVar("_Value", bound=Value)
_Description = TypeVar("_Description", bound=Description)


class UnitCorrection(NamedTuple):
    """A unit was mislabelled, and the numbers were right all along."""

    wrong: str
    right: str


def all_units(description: Description) -> dict[str, str]:
    """The unit of each process variable and measurement."""
    return units_of(description) | {each.name: each.unit for each in description.measurements}


@dataclass(frozen=True)
class Edit:
    """Whatever keeps its name or is in `renaming` is the same thing as before. All else is removed or new.

    The rest goes by the new names. `units` has the unit to which a variable or a measurement is converted. `formerly`
    says what each added ingredient or variable was in the answers so far. If the edit `corrects_reference`, the cups
    that were served as today's recipe really were the edited one.
    """

    renaming: Renaming = field(default_factory=Renaming)
    units: Mapping[str, str] = field(default_factory=dict)
    corrected_units: Mapping[str, UnitCorrection] = field(default_factory=dict)
    formerly: Recipe = field(default_factory=dict)
    corrects_reference: bool = False

    def followed(self, old: _Description) -> _Description:
        """The description under the new names and in the new units. After this, equal names mean the same thing."""
        renamed = self.renaming.description(old)
        variables = tuple(each.in_unit(self.units.get(each.name, each.unit)) for each in renamed.process_variables)
        changes = {
            "process_variables": variables,
            "constraints": tuple(self._converted_rule(each, renamed) for each in renamed.constraints),
            "brief": tuple(self._converted_limit(each, renamed) for each in renamed.brief),
        }
        return self.converted(renamed, renamed.process_variables).model_copy(update=changes)

    def followed_part(self, value: _Value, old: Description) -> _Value:
        """The same for anything else that is in the names and units of `old`, such as a table or a round."""
        return self.converted(self.renaming.value(value), self.renaming.description(old).process_variables)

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

    def _converted_limit(self, limit: Limit, old: Description) -> Limit:
        bounds = {}
        for name, unit in all_units(old).items():
            if limit.relative or folded(name) != folded(limit.name) or name not in self.units:
                continue
            for key, bound in (("lower", limit.lower), ("upper", limit.upper)):
                converted = None if bound is None else converted_reading(bound, unit, self.units[name])
                if converted is not None:
                    bounds[key] = converted
        return limit.model_copy(update=bounds)

    def _converted_rule(self, rule: Constraint, old: Description) -> Constraint:
        """A rule on settings that allows the same products. A temperature's new zero moves its bounds."""
        weights, shift = dict(rule.weights), 0.0
        for variable in old.process_variables:
            if variable.name in weights and variable.name in self.units:
                zero, many = (variable.converted(each, self.units[variable.name]) for each in (0, 1e6))
                weights[variable.name] = float(f"{weights[variable.name] * 1e6 / (many - zero):.12g}")
                shift += weights[variable.name] * zero
        if weights == rule.weights and not shift:
            return rule
        lower, upper = (None if each is None else round(each + shift, 10) for each in (rule.lower, rule.upper))
        return rule.model_copy(update={"weights": weights, "lower": lower, "upper": upper})
