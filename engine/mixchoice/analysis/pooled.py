"""All of a study's answers, from every round and import, each counted once."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from mixchoice.analysis.fit import Fit, fit_ratings, fit_tally
from mixchoice.analysis.tally import Tally
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.study.answers import AnswerCounts, PrintRun, all_sheets
from mixchoice.study.observations import Choices, Imported, Ratings
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.study.tasted import tasted_choices
from mixchoice.study.value import Recipe

_EARLIER = "Earlier rounds"


class ChoiceSource(NamedTuple):
    """One table of choices. `served` says that each lists its products in the order in which they were tasted."""

    name: str
    choices: Choices
    served: bool = False


@dataclass(frozen=True)
class Pool:
    """The data behind a fit. `spec` has the prior from before any answers, so that none of them counts again in it.

    `counts` covers the tasting sheets. `left_out` names the data whose products the present study cannot describe.
    """

    spec: Spec
    sources: tuple[ChoiceSource, ...]
    ratings: Ratings
    counts: AnswerCounts
    left_out: tuple[str, ...]

    @classmethod
    def of(cls, study: Study) -> Self:
        sheets = [each for each in all_sheets(study) if each.of(study).has_answers]
        spec = original_spec(study)
        own = [_sheet_source(study, each) for each in sheets]
        earlier = study.earlier.replace(choices=[each for each in study.earlier.choices if not each.carried])
        sources = [ChoiceSource(_EARLIER, earlier), *own]
        sources += [ChoiceSource(each.name, each.choices) for each in study.imported if each.choices is not None]
        sources = [each for each in sources if any(any(choice.chosen) for choice in each.choices.choices)]
        rated = [(each.name, each.ratings) for each in study.imported if each.ratings is not None]
        left_out = [each.name for each in sources if not _describes(spec, each.choices.products)]
        left_out += [name for name, table in rated if not _describes(spec, table.products)]
        tables = [table for _, table in rated if _describes(spec, table.products)]
        used = [each for each, source in zip(sheets, own, strict=True) if _describes(spec, source.choices.products)]
        return cls(
            spec,
            tuple(each for each in sources if _describes(spec, each.choices.products)),
            Ratings(
                products=tuple(recipe for table in tables for recipe in table.products),
                ratings=tuple(rating for table in tables for rating in table.ratings),
            ),
            AnswerCounts.of(respondent for each in used for respondent in each.of(study).respondents),
            tuple(left_out),
        )

    @classmethod
    def alone(cls, spec: Spec, table: Imported) -> Self:
        """One table by itself, under this specification's prior."""
        sources = () if table.choices is None else (ChoiceSource(table.name, table.choices),)
        return cls(spec, sources, table.ratings or Ratings(), AnswerCounts(), ())

    @cached_property
    def tally(self) -> Tally:
        return Tally.of(self.spec, (each.choices for each in self.sources))

    def fit(self, prefer_ratings: bool = False) -> Fit:
        """The fit of the choices, or of the ratings if they are preferred or all there is. Raises `InputError`."""
        if self.ratings.ratings and (prefer_ratings or not self.sources):
            return fit_ratings(self.spec, self.ratings)
        if self.sources:
            return fit_tally(build_model(self.spec), self.tally)
        if self.left_out:
            raise InputError(
                "The answers are about other ingredients or process variables than the study has now. "
                "Change those back to analyse them.",
                ("ingredients",),
            )
        raise InputError("The study has no answers yet. Type them in, or import a table of them.")


def has_data(study: Study) -> bool:
    """Whether there is anything to fit."""
    return (
        bool(study.imported)
        or any(each.of(study).has_answers for each in all_sheets(study))
        or any(any(each.chosen) and not each.carried for each in study.earlier.choices)
    )


def original_spec(study: Study) -> Spec:
    """The study's specification with the prior that it had before any fit replaced it."""
    if study.rounds is None:
        return study.spec
    spec = study.spec.replace(prior=study.rounds.original_prior, belief=None)
    try:
        build_model(spec)
    except InputError:
        # The model has been given other terms since, and that prior has nothing to say about them.
        return spec.replace(prior=None)
    return spec


def with_import(study: Study, table: Imported) -> Study:
    """A copy that holds one more imported table. Raises `InputError` if the study has those answers already."""
    if table.choices is None:
        twins = [each.name for each in study.imported if each.ratings == table.ratings]
    else:
        pool = Pool.of(study)
        new = Tally.of(pool.spec, [table.choices])
        if not len(new.sets):
            raise InputError('Nothing is chosen anywhere in this table. Fill in its "chosen" column.')
        twins = [each.name for each in pool.sources if new.same_as(Tally.of(pool.spec, [each.choices]))]
        twins += ["its answers taken together"] * new.same_as(pool.tally)
    if twins:
        raise InputError(
            f"The study has exactly these answers already, in {twins[0]}. They were not imported, "
            "because they would count twice."
        )
    return study.replace(imported=(*study.imported, table))


def _sheet_source(study: Study, sheets: PrintRun) -> ChoiceSource:
    return ChoiceSource(sheets.name(study), tasted_choices(study.designs[sheets.design], sheets.of(study)), served=True)


def _describes(spec: Spec, recipes: tuple[Recipe, ...]) -> bool:
    """Whether the model can tell these products apart. They may lie outside the present bounds."""
    columns = set(spec.columns)
    fixed = [each for each in spec.ingredients if each.fixed]
    return all(
        recipe.keys() == columns and all(abs(float(recipe[each.name]) - each.lower) < 1e-3 for each in fixed)
        for recipe in recipes
    )
