"""What the rounds so far have left behind. `inference.record` reads the answers in it."""

from pydantic import Field

from mixchoice.study.design import Design
from mixchoice.study.marks import Products, with_marked
from mixchoice.study.observations import Imported
from mixchoice.study.restate import Unreadable, restated
from mixchoice.study.rounds import Round
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe, Value


class History(Value):
    """Designs and imported tables, as the study keeps them. `formerly` has the values that their recipes lack."""

    designs: tuple[Design, ...] = ()
    imported: tuple[Imported, ...] = ()
    formerly: Recipe = Field(default_factory=dict)


class LaterSpec(Spec):
    """The specification of a round after the first, with the `history` that it builds on. That is never saved."""

    history: History = Field(exclude=True)

    def as_stated(self) -> Spec:  # type: ignore[override]
        stated = vars(super().as_stated())
        return Spec.model_construct(**{key: stated[key] for key in Spec.model_fields})


def history_of(spec: Spec) -> History:
    """What was tasted before the specification's round."""
    return spec.history if isinstance(spec, LaterSpec) else History()


def readable_round(planned: Round, spec: Spec, formerly: Recipe) -> Round:
    """The round with its recipes in the specification's terms, which an edit may have changed since it was planned.

    A head-to-head whose contestants are gone gives way to an ordinary round for the usual panel.
    """
    contest = planned.confirm
    if contest and any(each.benchmark not in (None, *spec.without_recipe) for each in contest.opponents):
        return Round(imports=planned.imports)
    try:
        return with_marked(planned, Products, lambda recipe: restated(spec.unfixed(), [recipe], {}, formerly)[0])
    except Unreadable:
        return Round(imports=planned.imports) if contest else planned.replace(focus=None, recipes=())
