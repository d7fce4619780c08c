"""The two ways into the app, and the pages that each walks through. Light enough for the start screen to import."""

from typing import TYPE_CHECKING, Literal, NamedTuple

from mixchoice_app.wording.parts import PARTS, Part, part_with

if TYPE_CHECKING:
    from mixchoice.study.spec import Description


class WayIn(NamedTuple):
    """`path` has the keys of the parts that Next walks through. It ends on "lab", so that no limit binds unseen.

    Unless it `asks_for_days`, the kitchen's days are folded away.
    """

    key: Literal["study", "recipe"]
    title: str
    explanation: str
    path: tuple[str, ...]
    asks_for_days: bool

    @property
    def parts(self) -> tuple[Part, ...]:
        """Those on the path, and then the others, which are a click away."""
        return (*map(part_with, self.path), *(part for part in PARTS if part.key not in self.path))


ONE_STUDY = WayIn(
    "study",
    "Design one study",
    "From ingredients, a prior and a panel to a D- or I-optimal design, its figures and the tasters' sheets.",
    ("ingredients", "bounds", "process", "prior", "panel", "lab"),
    asks_for_days=False,
)
TODAYS_RECIPE = WayIn(
    "recipe",
    "Improve today's recipe",
    "Cook a few batches a day, learn from each tasting, and end with a recipe that beats the one you have.",
    ("ingredients", "bounds", "process", "beat", "prior", "panel", "lab"),
    asks_for_days=True,
)
WAYS_IN = {way.key: way for way in (ONE_STUDY, TODAYS_RECIPE)}


def way_for(description: "Description") -> WayIn:
    """The way that suits a study. It follows from what the study holds, so nothing of it is saved."""
    lab = description.lab
    improves = description.reference is not None or bool(description.brief or description.measurements)
    by_days = lab.products_per_day is not None or lab.days > 1 or (lab.rounds or 1) > 1
    return TODAYS_RECIPE if improves or by_days or description.search.criterion == "best" else ONE_STUDY
