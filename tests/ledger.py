"""A plain account of what was cooked, served and said in one copy of a study, which uses nothing of the engine's.

Everything that a study names has an id here that never changes. Times are in seconds, and readings in grams.
"""

from collections import Counter
from dataclasses import dataclass, field

SIZES = {"s": 1, "min": 60, "g": 1, "kg": 1000}
USUAL_SECONDS = 120
"""Each time in today's recipe, and in whatever was tasted before the study had it. Heat goes only with one syrup."""


@dataclass
class Ledger:
    """`lists` has the ids that the study has, by kind, or by the id of their variable or fact. `names` has their names.

    `planned` has each design's samples: a recipe by id, or a benchmark's id. `entries` has all that was typed, under
    a key that begins with what it is. A sheet is known by its design's name and the samples and codes on it.
    """

    lists: dict = field(default_factory=dict)
    names: dict = field(default_factory=dict)
    units: dict = field(default_factory=dict)
    today: dict = field(default_factory=dict)
    planned: dict = field(default_factory=dict)
    entries: dict = field(default_factory=dict)
    printed: set = field(default_factory=set)
    aimed_at: tuple | None = None

    def has(self, thing):
        owners = [owner for owner, listed in self.lists.items() if thing in listed]
        return any(owner not in self.names or self.has(owner) for owner in owners)

    def named(self, recipe):
        """The recipe as the study should state it, or None if it has something that the study no longer does."""
        if not all(
            self.has(thing) and (not isinstance(value, str) or self.has(value)) for thing, value in recipe.items()
        ):
            return None
        found = {}
        for thing in (*self.lists["ingredient"], *self.lists["variable"]):
            usual = 0 if thing in self.lists["ingredient"] else None if thing == "Heat" else USUAL_SECONDS
            value = recipe.get(thing, usual)
            if isinstance(value, str):
                value = self.names[value]
            elif thing in self.units and value is not None:
                value /= SIZES[self.units[thing]]
            found[self.names[thing]] = value
        return found

    def take(self, other):
        """Where two copies disagree, this one's entry stays."""
        self.planned = other.planned | self.planned
        self.entries = other.entries | self.entries
        self.printed |= other.printed

    def of_kind(self, kind):
        return {key[1:]: value for key, value in self.entries.items() if key[0] == kind}

    def facts(self, sheet):
        ticks = {fact: option for (own, fact), option in self.of_kind("fact").items() if own == sheet}
        return {fact: option for fact, option in ticks.items() if self.has(fact) and self.has(option)}

    def segment(self):
        """The sheets within the brief's aim, or None if it has none or nobody within it has answered."""
        if self.aimed_at is None:
            return None
        fact, option = self.aimed_at
        within = {sheet for sheet, _ in self.of_kind("answer") if self.facts(sheet).get(fact) == option}
        return within if any(("sheet left out", sheet) not in self.entries for sheet in within) else None

    def tasted_sets(self, with_facts):
        """Each answered set, as its taster's facts and its cups in tasting order."""
        found, segment = Counter(), self.segment()
        for (sheet, line), ranks in self.of_kind("answer").items():
            design, trays = sheet
            reason = "SHEET" if ("sheet left out", sheet) in self.entries else None
            if reason is None and segment is not None and sheet not in segment:
                reason = "SEGMENT"
            cups = []
            for cup, (sample, rank) in enumerate(zip(trays[line][0], ranks, strict=True)):
                served = self.served(design, sample)
                burnt = "BATCH" if ("burnt", design, sample) in self.entries else None
                left_out = reason or burnt or ("UNDESCRIBED" if served is None else None)
                cups.append((served, rank, self.said(sheet, line, cup), left_out))
            facts = {self.names[fact]: self.names[option] for fact, option in self.facts(sheet).items()}
            found[frozenset(facts.items() if with_facts else ()), tuple(cups)] += 1
        return found

    def served(self, design, sample):
        planned = self.planned[design][sample]
        if isinstance(planned, str):
            return self.names[planned] if self.has(planned) else "a former benchmark"
        return rounded(self.named(self.entries.get(("made", design, sample), planned)))

    def said(self, *place):
        replies = {key[-1]: reply for key, reply in self.of_kind("said").items() if key[:-1] == place}
        asked = {"liking": "liking", "comment": "comment"} | {
            each: self.names[each] for each in self.lists["attribute"]
        }
        return frozenset((asked[question], reply) for question, reply in replies.items() if question in asked)

    def ratings(self):
        return Counter((rounded(self.named(recipe)), rating) for (rating,), recipe in self.of_kind("rating").items())

    def readings(self):
        return {
            (design, sample, self.names[thing]): round(grams / SIZES[self.units[thing]], 6)
            for (design, sample, thing), grams in self.of_kind("reading").items()
            if self.has(thing)
        }


def rounded(recipe):
    """A recipe in a form that can be counted."""
    if recipe is None:
        return None
    return frozenset((name, round(each, 6) if isinstance(each, int | float) else each) for name, each in recipe.items())
