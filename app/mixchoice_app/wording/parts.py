"""The parts of a study's description, and the words for its choices. Light enough for any screen to import."""

from typing import NamedTuple


class Part(NamedTuple):
    """`title` is for lists. `question` and `explanation` head the part's page, and F1 opens `help_page`."""

    key: str
    title: str
    question: str
    explanation: str
    help_page: str


class Option(NamedTuple):
    title: str
    explanation: str


PARTS = (
    Part(
        "ingredients",
        "Ingredients",
        "What goes into the mixture?",
        "The names alone are enough: every later page starts from a sound proposal.",
        "planning",
    ),
    Part(
        "bounds",
        "Bounds and rules",
        "How much of each may a recipe have?",
        "A recipe always adds up to 100 %. The design will go to these extremes, so allow only what you would serve.",
        "planning#bounds-and-rules",
    ),
    Part(
        "process",
        "Process variables",
        "Does anything else vary between products?",
        "A process variable is a setting, such as an oven temperature, or a category, such as the sweetener. Many have "
        "none.",
        "planning#process-variables",
    ),
    Part(
        "beat",
        "What to beat",
        "What must the new recipe beat?",
        "All of this is optional. If you are starting from nothing, go straight on.",
        "planning#the-goal",
    ),
    Part(
        "prior",
        "What you know",
        "What do you know already?",
        "What you expect (the prior) helps the design to avoid obvious choices. If you know little, go straight on.",
        "priors",
    ),
    Part(
        "panel",
        "Panel and goal",
        "Who will taste, and what is the goal?",
        "Each taster gets several sets, and picks a favourite from each or puts it in order.",
        "planning#kitchen-and-panel",
    ),
    Part(
        "model",
        "Model",
        "How much detail should the study be able to see?",
        "More detail takes more products and more tasters.",
        "planning#model",
    ),
    Part(
        "lab",
        "Steps and caps",
        "Which limits must the design keep to?",
        "Steps and caps make a design easier to cook, and a little less precise. The search keeps to them exactly.",
        "planning#steps-and-caps",
    ),
    Part(
        "required",
        "Must-haves",
        "Must the design include anything?",
        "All of this is optional. The search builds the best design around it.",
        "planning#must-haves",
    ),
    Part(
        "goal",
        "Search",
        "How long may the search take?",
        "A longer search finds a slightly better design.",
        "planning#search",
    ),
)


RULE_KINDS = {
    "choice": "Tick the ingredients to choose among. Each is then either left out, or within its range.",
    "total": "Tick the ingredients to add up. The same number twice makes the total exact.",
    "share": "One ingredient as a share of the ticked ones, such as salt at 2 % of the flours.",
    "weighted": "Type each ingredient's cost, fat or energy per kilogram.",
    "property": "A limit on the cost or on a content, which every recipe that is tasted must keep to.",
    "ratio": "One ingredient against another.",
    "only_with": "A setting that exists only with the ticked categories, such as the dose of a topping.",
    "forbidden": "Tick the categories that must never meet in one recipe.",
    "settings": "Type how much each counts, such as 1 for the oven and 3 for the time, to rule out hot and long.",
}
MIXTURE_MODELS = {
    "linear": Option(
        "Each ingredient on its own (linear)", "Finds the ingredients that matter. Best for a first look at many."
    ),
    "quadratic": Option(
        "Pairs of ingredients too (quadratic)", "Can find a best blend in the middle of the range. The usual choice."
    ),
    "special_cubic": Option(
        "Threes of ingredients too (special cubic)", "For when three together do what no two of them do."
    ),
}
PROCESS_MODELS = {
    "additive": Option(
        "The same way for every recipe (additive)", "Each setting makes all recipes better, or all worse."
    ),
    "additive_squares": Option("The same way, with a peak", "As additive, and a best setting may lie mid-range."),
    "compromise": Option(
        "Through each ingredient (compromise)", "A best setting may lie mid-range, and depend on the recipe."
    ),
    "crossed": Option(
        "Through each blend (crossed)",
        "Settings may change how ingredients blend. The best lies at an end of the range.",
    ),
    "extended": Option(
        "Through each blend, with a peak (extended)", "As crossed, and a best setting may lie mid-range."
    ),
}
CRITERIA = {
    "I-centred": Option(
        "Predict the best recipe (I-optimal)",
        "Predicts liking as precisely as possible across all the recipes that you allow.",
    ),
    "best": Option(
        "Home in on the best recipe",
        "Tastes where the best may be, with as few products as you like. Made for learning from day to day.",
    ),
    "D": Option(
        "Measure each effect (D-optimal)",
        "Estimates the effect of each ingredient and setting as precisely as possible.",
    ),
    "I": Option(
        "The paper's I-optimal (uncentred)", "Predicts liking against the pure last ingredient, as Becerra and Goos do."
    ),
}
EFFORTS = {
    "quick": Option("Quick", "For trying things out."),
    "standard": Option("Standard", "Good enough for almost any study."),
    "thorough": Option("Thorough", "For the last per cent or two, before a costly panel."),
    "paper": Option(
        "As in the paper", "The published algorithm, for comparison. It takes no ceilings, rules, steps or caps."
    ),
}
AVERAGES = {
    "mean": Option("Plain mean", "Guards against the least favourable coefficients."),
    "geometric": Option("Geometric mean", "Steadier when the prior is very vague."),
}
