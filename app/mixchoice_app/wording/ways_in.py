"""The two ways into the app, and the pages that each walks through. Light enough for the start screen to import."""

from typing import TYPE_CHECKING, Literal, NamedTuple

from mixchoice_app.wording.parts import PARTS, Part

if TYPE_CHECKING:
    from mixchoice.study.spec import Description


class WayIn(NamedTuple):
    """`path` has the keys of the parts that Next walks through. It ends on "lab", so that no limit binds unseen.

    Unless it `asks_for_days`, the kitchen's days are folded away. It has its `own` words for some parts.
    Its user need not read the `technical` ones, which are shown by their titles alone.
    """

    key: Literal["study", "recipe"]
    title: str
    explanation: str
    path: tuple[str, ...]
    asks_for_days: bool
    own: tuple[Part, ...] = ()
    technical: tuple[str, ...] = ()

    def onward_from(self, key: str) -> str:
        """Where the button that leaves the order of the pages leads. Rules are a detour from the recipe's table."""
        return self.path[1] if key == "bounds" and key not in self.path else self.path[-1]

    def part(self, key: str) -> Part:
        return next(part for part in (*self.own, *PARTS) if part.key == key)

    @property
    def parts(self) -> tuple[Part, ...]:
        """Those on the path, and then the others, which are a click away."""
        others = [part.key for part in PARTS if part.key not in self.path]
        return tuple(map(self.part, (*self.path, *others)))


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
    ("ingredients", "process", "beat", "panel", "lab"),
    asks_for_days=True,
    technical=("model", "goal"),
    own=(
        Part(
            "ingredients",
            "Recipe",
            "What is today's recipe, and what may change?",
            "Type it, paste it from a spreadsheet with its headings or a column at a time, or drop the file here.",
            "planning#the-recipes-table",
        ),
        Part(
            "process",
            "Settings",
            "May the way that it is made change too?",
            "A setting is a number, such as an oven temperature, or a choice, such as the topping. Many have none.",
            "planning#process-variables",
        ),
        Part(
            "beat",
            "Goal",
            "What must the new recipe achieve?",
            "Each day's recipes and the last day's verdict follow from this.",
            "planning#the-goal",
        ),
        Part(
            "panel",
            "Kitchen and week",
            "What can you cook, and who will taste?",
            "Each taster gets several sets, and picks a favourite from each or puts it in order.",
            "planning#kitchen-and-panel",
        ),
        Part(
            "lab",
            "Weighing",
            "How finely can you weigh and set?",
            "Every recipe keeps to these steps, so that it can be cooked exactly as printed.",
            "planning#steps-and-caps",
        ),
        Part(
            "bounds",
            "Rules",
            "Which rules must every recipe keep to?",
            "Each is read back as a sentence. Rules on temperatures, times and categories are under Settings.",
            "planning#bounds-and-rules",
        ),
    ),
)
WAYS_IN = {way.key: way for way in (ONE_STUDY, TODAYS_RECIPE)}


def way_for(description: "Description") -> WayIn:
    """The way that suits a study. It follows from what the study holds, so nothing of it is saved."""
    lab = description.lab
    improves = description.reference is not None or bool(description.brief or description.measurements)
    by_days = lab.days > 1 or (lab.rounds or 1) > 1
    return TODAYS_RECIPE if improves or by_days or description.search.criterion == "best" else ONE_STUDY
