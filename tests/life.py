"""A study's life as a state machine: every feature, edit and merge in any order, checked against a plain ledger."""

import copy
import warnings
from collections import Counter
from itertools import count
from typing import ClassVar

import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from mixchoice import limits
from mixchoice.editing.apply import apply
from mixchoice.editing.form.following import edit_of
from mixchoice.editing.form.opening import draft_of
from mixchoice.editing.form.review import WHOLE
from mixchoice.editing.form.reviewing import review
from mixchoice.editing.merging.merge import merge
from mixchoice.editing.scripted import edit_study, edit_warnings
from mixchoice.errors import InputError
from mixchoice.inference.record.cups import NONE_OF_THESE, MadeBatch
from mixchoice.inference.record.overlap import with_import
from mixchoice.inference.record.record import Record
from mixchoice.progress import Progress
from mixchoice.study.answers import current_sheets, record_of, with_as_made, with_respondent, with_sheet
from mixchoice.study.design import Design
from mixchoice.study.file import parse_study, serialise_study
from mixchoice.study.losses import losses
from mixchoice.study.observations import OPT_OUT, Imported
from mixchoice.study.panel import MAX_ATTRIBUTES
from mixchoice.study.questions.attribute import AttributeQuestion
from mixchoice.study.questions.comment import Comment
from mixchoice.study.questions.liking import Liking
from mixchoice.study.rounds import Round
from mixchoice.study.schedule import NO_PREFERENCE
from mixchoice.study.study import Study
from mixchoice.tables.export.long_form import choice_rows
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.writing import csv_bytes
from mixchoice.tasting.schedule import with_more_sheets, with_printed, with_schedule
from tests.ledger import SIZES, USUAL_SECONDS, Ledger, rounded

SEEDS = st.integers(0, 10_000)
SMALL = {"ingredient": 4, "variable": 3, "benchmark": 2, "fact": 2, "attribute": 2, "measurement": 2}
SMALL |= {"Syrup": 3, "option": 3, "alternatives": 2}
LARGEST = {
    "ingredient": limits.MAX_VARYING_INGREDIENTS,
    "variable": limits.MAX_PROCESS_VARIABLES,
    "benchmark": limits.MAX_BENCHMARKS,
    "fact": limits.MAX_FACTS,
    "attribute": MAX_ATTRIBUTES,
    "measurement": limits.MAX_PROPERTIES,
    "Syrup": limits.MAX_CATEGORIES,
    "option": limits.MAX_OPTIONS,
    "alternatives": limits.MAX_ALTERNATIVES,
}
KINDS = ["ingredient", "variable", "Syrup", "benchmark", "fact", "option", "attribute", "measurement"]
MAIN, SECOND, OPTIONAL, OTHER = (f"ingredient {number}" for number in range(4))
LASTING = {MAIN, SECOND, "Time", "Syrup", "Heat", "Syrup 0", "Syrup 1"}
"""What today's recipe and the rules on settings cannot do without."""


def pick(rng, options):
    return list(options)[rng.integers(len(options))]


def typed_over(study, rename):
    """The study after new names were typed over old ones in the editor's form."""
    draft = draft_of(study.description)
    draft.has_answers = True
    rows = [*draft.ingredients, *draft.variables, *draft.benchmarks, *draft.facts, *draft.attributes]
    rows += [row for each in draft.variables for row in each.categories]
    rows += [row for each in draft.facts for row in each.options]
    for row in rows:
        row.name = rename.get(row.name, row.name)
    for row, each in zip(draft.measurements, study.measurements, strict=True):
        row.name = f"{rename.get(each.name, each.name)} ({each.unit})"
    found = review(draft, WHOLE, Progress())
    assert found.spec is not None, found.error
    return apply(study, found.spec, edit_of(draft, found.formerly))


class Life(RuleBasedStateMachine):
    """`study` and `ledger` are one copy, and `other` is any second one. Heat is used only with the second syrup."""

    sizes = SMALL
    tally: ClassVar = Counter()
    """How much all the lives have done, for the benchmark to report."""

    @initialize(seed=SEEDS, task=st.sampled_from(["pick", "opt-out", "rank"]), copied=st.booleans())
    def begin(self, seed, task, copied):
        rng, sizes = np.random.default_rng(seed), self.sizes
        self.tally["lives"] += 1
        self.numbers, self.other, self.free_names = count(100), None, []
        self.ledger = ledger = Ledger()
        for kind in ("ingredient", "Syrup", "benchmark", "fact", "attribute", "measurement"):
            ledger.lists[kind] = [f"{kind} {number}" for number in range(sizes[kind])]
        ledger.lists["variable"] = ["Time", "Syrup", "Heat", *(f"variable {n}" for n in range(3, sizes["variable"]))]
        for fact in ledger.lists["fact"]:
            ledger.lists[fact] = [f"{fact} option {number}" for number in range(sizes["option"])]
        # All facts have options with the same names, as facts do that are answered with yes or no.
        things = [thing for listed in ledger.lists.values() for thing in listed]
        ledger.names = {thing: thing[thing.index("option") :] if "option" in thing else thing for thing in things}
        ledger.units = dict.fromkeys(ledger.lists["measurement"], "g")
        ledger.units |= {thing: "s" for thing in ledger.lists["variable"] if thing != "Syrup"}
        ledger.today = {MAIN: 0.7, SECOND: 0.3, "Syrup": "Syrup 0"}
        self.panel = {
            "respondents": 4,
            "sets_each": 2,
            "alternatives": max(sizes["alternatives"], 3 if task == "rank" else 2),
        }
        self.panel |= {"task": "rank" if task == "rank" else "pick", "opt_out": task == "opt-out", "liking": True}
        self.panel |= {"returning": bool(rng.random() < 0.3)}
        if not self.panel["returning"] and rng.random() < 0.5:
            ledger.aimed_at = "fact 0", "fact 0 option 0"
        self.study = Study.from_dict(
            {
                **self.listed(),
                **self.references(),
                "reference": {"name": "Today", "recipe": ledger.named(ledger.today)},
                "model": {"mixture": "linear", "process": "additive"},
                "lab": {"days": int(rng.integers(1, 3))},
            }
        )
        self.design(seed)
        self.answer(seed, 6)
        if copied:
            self.copy_the_file()

    def listed(self):
        """The keys that list things, as the ledger has them."""
        lists, names, units = self.ledger.lists, self.ledger.names, self.ledger.units

        def variable(thing):
            if thing == "Syrup":
                return {"name": names[thing], "categories": [names[each] for each in lists[thing]]}
            size, condition = SIZES[units[thing]], {names["Syrup"]: [names["Syrup 1"]]} if thing == "Heat" else None
            return {
                "name": names[thing],
                "unit": units[thing],
                "low": 60 / size,
                "high": 180 / size,
                "only_with": condition,
            }

        facts = [{"name": names[each], "options": [names[own] for own in lists[each]]} for each in lists["fact"]]
        return {
            "ingredients": [
                {"name": names[each], "optional": each in (OPTIONAL, OTHER)} for each in lists["ingredient"]
            ],
            "process_variables": list(map(variable, lists["variable"])),
            "benchmarks": [{"name": names[each]} for each in lists["benchmark"]],
            "measurements": [{"name": names[each], "unit": units[each]} for each in lists["measurement"]],
            "panel": self.panel
            | {"facts": facts, "attributes": [{"name": names[each]} for each in lists["attribute"]]},
        }

    def references(self):
        """The keys that refer to things, as the ledger has them. No edit gives these, so they have to follow."""
        ledger, names = self.ledger, self.ledger.names
        brief = [{"name": names[SECOND], "upper": 1.5, "relative": True}]
        if ledger.has("measurement 0"):
            brief.append({"name": names["measurement 0"], "upper": 1500 / SIZES[ledger.units["measurement 0"]]})
        if ledger.aimed_at:
            brief.append({"name": names[ledger.aimed_at[0]], "categories": [names[ledger.aimed_at[1]]]})
        among = [names[each] for each in (OPTIONAL, OTHER) if ledger.has(each)]
        return {
            "constraints": [{"weights": {names["Time"]: SIZES[ledger.units["Time"]]}, "upper": 170}],
            "choose": [{"among": among, "at_most": 1}] if among else [],
            "forbidden": [{names["Syrup"]: [names["Syrup 2"]]}] if ledger.has("Syrup 2") else [],
            "goal": {"against": ["Today", *(names[each] for each in ["benchmark 0"] if ledger.has(each))]},
            "brief": brief,
        }

    def edit(self, rename=None, formerly=None, **keys):
        before, self.study = self.study, edit_study(self.study, rename or {}, formerly or {}, keys)
        assert losses(before, self.study) == []
        return edit_warnings(before, self.study)

    def things(self, rng, kind):
        """The ledger's list of this kind, which for options is that of some fact."""
        lists = self.ledger.lists
        return lists[kind] if kind != "option" else lists[pick(rng, lists["fact"])] if lists["fact"] else []

    def recipe(self, rng):
        """Any recipe in whole per cents, without the ingredients and settings that it does not use."""
        lists = self.ledger.lists
        used = [each for each in lists["ingredient"] if each in LASTING or rng.random() < 0.4]
        amounts = 1 + rng.multinomial(100 - len(used), rng.dirichlet(np.ones(len(used))))
        recipe = dict(zip(used, (amounts / 100).tolist(), strict=True)) | {"Syrup": pick(rng, lists["Syrup"])}
        timed = [
            each for each in lists["variable"] if each != "Syrup" and (each != "Heat" or recipe["Syrup"] == "Syrup 1")
        ]
        return recipe | {each: 6 * int(rng.integers(10, 27)) + 3 for each in timed}

    def sheet_key(self, person):
        design = self.study.design
        return design.name, tuple((tray.products, tray.codes) for tray in design.schedule.respondents[person].trays)

    # The days

    @rule(seed=SEEDS)
    def design(self, seed):
        rng, ledger, spec = np.random.default_rng(seed), self.ledger, self.study.round_as_stated
        name, panel = f"Design {next(self.numbers)}", spec.panel
        rng = np.random.default_rng([seed, int(name.split()[1])])
        usual = {each: USUAL_SECONDS for each in ledger.lists["variable"] if each not in ("Syrup", "Heat")}
        recipes = [usual | ledger.today, *(self.recipe(rng) for _ in range(panel.alternatives + 2))]
        ledger.planned[name] = samples = [*recipes, *ledger.lists["benchmark"]]
        sets = [rng.choice(len(samples), panel.alternatives, replace=False).tolist() for _ in range(panel.total_sets)]
        products = spec.rows(list(map(ledger.named, recipes))).round(10).tolist()
        keys = {"name": name, "origin": "imported", "version": "1", "spec": spec, "products": products, "sets": sets}
        self.study = with_schedule(self.study.with_design(Design.from_dict(keys)))

    @rule()
    def print_sheets(self):
        self.study = with_printed(self.study)
        self.ledger.printed |= set(map(self.sheet_key, range(len(self.study.design.schedule.respondents))))

    @rule()
    def shuffle_the_sheets_again(self):
        kit = self.study.kit
        kit = kit.replace(serving=kit.serving.replace(seed=next(self.numbers)))
        self.study = with_schedule(self.study.replace(kit=kit))

    @rule(seed=SEEDS, sets=st.integers(1, 5))
    def answer(self, seed, sets):
        rng, ledger = np.random.default_rng(seed), self.ledger
        for _ in range(sets):
            respondents = self.study.design.schedule.respondents
            person = int(rng.integers(len(respondents)))
            sheet, key = respondents[person], self.sheet_key(person)
            line = int(rng.integers(len(sheet.trays)))
            codes, order = sheet.trays[line].codes, rng.permutation(len(sheet.trays[line].codes)).tolist()
            named = order if self.study.design.spec.panel.task == "rank" else order[:1]
            answer = " ".join(codes[cup] for cup in named)
            verdicts = [named.index(cup) + 1 if cup in named else 0 for cup in range(len(codes))]
            if len(named) == 1 and rng.random() < 0.3:
                refuses = self.panel["opt_out"] and rng.random() < 0.5
                answer, verdicts = (OPT_OUT, [0] * len(codes)) if refuses else (NO_PREFERENCE, ["tie"] * len(codes))
            sheet = sheet.with_tray(line, answer=answer)
            ledger.entries["answer", key, line] = verdicts
            questions = {"liking": (Liking(), int(rng.integers(1, 10))), "comment": (Comment(), f"Note {seed}")}
            for each in ledger.lists["attribute"][-2:]:
                questions[each] = AttributeQuestion(ledger.names[each]), int(rng.integers(1, 6))
            for thing, (question, reply) in questions.items():
                cup = int(rng.integers(len(codes)))
                sheet = question.with_reply(sheet, line, cup, reply)
                ledger.entries["said", key, line, cup, thing] = reply
            for fact in ledger.lists["fact"]:
                ledger.entries["fact", key, fact] = option = pick(rng, ledger.lists[fact][:2])
                sheet = sheet.with_fact(ledger.names[fact], ledger.names[option])
            self.study = with_respondent(self.study, current_sheets(self.study), person, sheet)

    @rule(seed=SEEDS, what=st.sampled_from(["burnt", "made", "reading"]))
    def record_a_batch(self, seed, what):
        rng, ledger, design = np.random.default_rng(seed), self.ledger, self.study.design
        sample = int(rng.integers(1, 4))
        record = record_of(design, sample)
        if what == "burnt":
            ledger.entries[what, design.name, sample], record = True, record.replace(left_out=True)
        elif what == "made":
            seconds, row, column = 171 + seed % 9, list(design.products[sample]), len(design.spec.ingredients)
            row[column] = seconds / SIZES[design.spec.process_variables[0].unit]
            ledger.entries[what, design.name, sample] = ledger.planned[design.name][sample] | {"Time": seconds}
            record = record.replace(recipe=row)
        elif ledger.lists["measurement"]:
            thing = pick(rng, ledger.lists["measurement"][:3])
            ledger.entries[what, design.name, sample, thing] = grams = 1 + seed
            reading = {ledger.names[thing]: grams / SIZES[ledger.units[thing]]}
            record = record.replace(measured=(record.measured or {}) | reading)
        self.study = with_as_made(self.study, self.study.current_index, [record])

    @rule(sheets=st.integers(1, 3))
    def more_come_and_one_does_not(self, sheets):
        self.study = with_sheet(with_more_sheets(self.study, sheets), current_sheets(self.study), 1, absent=True)

    @rule(person=st.integers(0, 3))
    def leave_a_sheet_out(self, person):
        key = self.sheet_key(person)
        if any(sheet == key for sheet, _ in self.ledger.of_kind("answer")):
            self.study = with_sheet(self.study, current_sheets(self.study), person, left_out=True)
            self.ledger.entries["sheet left out", key] = True

    @rule(seed=SEEDS, aim=st.sampled_from(["learn", "narrow", "confirm"]), respondents=st.sampled_from([None, 6]))
    def next_round(self, seed, aim, respondents):
        ledger = self.ledger
        contest = {
            "products": [ledger.named(self.recipe(np.random.default_rng(seed)))],
            "recipe": ledger.named(ledger.today),
        }
        planned = Round.from_dict(
            {"aim": aim, "respondents": respondents, "confirm": contest if aim == "confirm" else None}
        )
        self.study = self.study.with_next_round(planned)
        self.design(seed)
        self.answer(seed, 2)

    @rule(seed=SEEDS)
    def import_ratings(self, seed):
        rated = {float(next(self.numbers)): self.recipe(np.random.default_rng([seed, row])) for row in range(3)}
        for row, recipe in enumerate(rated.values()):
            recipe |= {each: 60 + row for each in recipe if each.startswith("variable")}
        table = {"products": list(map(self.ledger.named, rated.values())), "ratings": list(rated)}
        self.study = with_import(self.study, Imported.from_dict({"name": "Ratings", "ratings": table}))
        self.ledger.entries |= {("rating", rating): recipe for rating, recipe in rated.items()}

    @rule()
    def import_an_export(self):
        record = Record.of(self.study)
        if len(record.answers) > 3:
            with warnings.catch_warnings(action="ignore"):
                table = choices_table(record.spec).parse(csv_bytes(choice_rows(record)))
            with pytest.raises(InputError, match="twice"):
                with_import(self.study, Imported(name="Export", choices=table))

    @rule()
    def keep_todays_recipe(self):
        self.study = self.study.keeping(f"Kept {next(self.numbers)}", self.study.reference.recipe)

    @rule()
    def save_and_reopen(self):
        before, self.study = self.study, parse_study(serialise_study(self.study))
        assert self.study == before

    def teardown(self):
        if hasattr(self, "study"):
            self.save_and_reopen()

    # The edits

    def new_name(self, rng, kind):
        """A name that nothing has had, or while there is one copy, perhaps one that was given up in a renaming."""
        free = [each for each in self.free_names if each[0] == kind]
        if free and self.other is None and rng.random() < 0.7:
            self.free_names.remove(taken := pick(rng, free))
            return taken[1]
        return f"Name {next(self.numbers)}"

    @rule(seed=SEEDS, kind=st.sampled_from(KINDS), swap=st.booleans(), in_form=st.booleans())
    def rename(self, seed, kind, swap, in_form):
        rng, names = np.random.default_rng(seed), self.ledger.names
        if not (things := self.things(rng, kind)):
            return
        first, second = names[pick(rng, things[:3])], names[pick(rng, things)]
        if swap and kind != "option":
            rename = {first: second, second: first}
        else:
            rename = {first: self.new_name(rng, kind)}
            self.free_names += [] if kind == "option" else [(kind, first)]
        renamed = {thing: rename[name] for thing, name in names.items() if name in rename and self.ledger.has(thing)}
        if in_form:
            self.study = typed_over(self.study, rename)
        else:
            assert self.edit(rename) == []
        names |= renamed

    @rule(seed=SEEDS, kind=st.sampled_from(KINDS), how=st.sampled_from(["remove", "add", "both"]))
    def remove_or_add(self, seed, kind, how):
        """Both at once put something new in the very place of what was removed."""
        rng, ledger = np.random.default_rng(seed), self.ledger
        things, formerly = self.things(rng, kind), {}
        place = len(things)
        removable = [each for each in things if each not in LASTING][:3]
        if how != "add" and removable and (kind != "option" or len(things) > 2):
            place = things.index(pick(rng, removable))
            del things[place]
        if how != "remove" and len(things) < LARGEST[kind] and (things or kind != "option"):
            things.insert(place, thing := f"{kind} {next(self.numbers)}")
            ledger.names[thing] = self.new_name(rng, kind)
            if kind == "fact":
                ledger.lists[thing] = [f"{thing} option {number}" for number in range(3)]
                ledger.names |= {each: each[each.index("option") :] for each in ledger.lists[thing]}
            elif kind == "measurement":
                ledger.units[thing] = "g"
            elif kind == "ingredient":
                formerly[ledger.names[thing]] = 0
            elif kind == "variable":
                ledger.units[thing], formerly[ledger.names[thing]] = "s", USUAL_SECONDS
        if ledger.aimed_at and not ledger.has(ledger.aimed_at[1]):
            ledger.aimed_at = None
        self.edit(formerly=formerly, **self.listed())

    @rule(seed=SEEDS, kind=st.sampled_from([each for each in KINDS if each != "variable"]))
    def reorder(self, seed, kind):
        self.things(np.random.default_rng(seed), kind).reverse()
        assert self.edit(**self.listed()) == []

    @rule(thing=st.sampled_from(["Time", "Heat", "measurement 0", "measurement 1"]))
    def change_a_unit(self, thing):
        units = self.ledger.units
        units[thing] = {"s": "min", "min": "s", "g": "kg", "kg": "g"}[units[thing]]
        assert self.edit(**self.listed()) == []

    @rule(correction=st.booleans())
    def change_todays_recipe(self, correction):
        ledger, shift = self.ledger, next(self.numbers) / 10_000
        before, ledger.today = ledger.today, ledger.today | {MAIN: 0.7 + shift, SECOND: 0.3 - shift}
        reference = {"name": "Today", "recipe": ledger.named(ledger.today)}
        self.edit({"Today": "Today"} if correction else {}, reference=reference)
        for name, samples in ledger.planned.items():
            if correction and samples[0][MAIN] == before[MAIN] and name in (each.name for each in self.study.designs):
                samples[0] = samples[0] | ledger.today

    # Two copies

    @precondition(lambda self: self.other is None)
    @rule()
    def copy_the_file(self):
        self.other = self.study, copy.deepcopy(self.ledger)

    @precondition(lambda self: self.other)
    @rule()
    def turn_to_the_other_copy(self):
        (self.study, self.ledger), self.other = self.other, (self.study, self.ledger)

    @precondition(lambda self: self.other)
    @rule()
    def merge_the_other_copy(self):
        ours, (theirs, their_ledger) = self.study, self.other
        assert losses(theirs, merge(ours, theirs, prefer_theirs=True).study) == []
        self.study = merge(ours, theirs).study
        assert (losses(ours, self.study), self.study.description) == ([], ours.description)
        self.tally["merges that brought something"] += self.study != ours
        again = merge(self.study, theirs)
        assert (again.added, again.study) == (0, self.study)
        self.ledger.take(copy.deepcopy(their_ledger))
        present = [each.name for each in self.study.designs]
        self.ledger.planned = {name: samples for name, samples in self.ledger.planned.items() if name in present}

    @rule(seed=SEEDS, kind=st.sampled_from(KINDS), goes_on=st.booleans())
    def a_colleague_works_on_and_is_merged(self, seed, kind, goes_on):
        """Steps that chance alone seldom puts in a row."""
        if self.other is None:
            self.copy_the_file()
        self.turn_to_the_other_copy()
        self.answer(seed, 2)
        self.record_a_batch(seed, "reading")
        self.rename(seed, kind, swap=seed % 2, in_form=False)
        if goes_on:
            self.next_round(seed, "learn", None)
        self.turn_to_the_other_copy()
        self.merge_the_other_copy()

    # What must hold after each step

    @invariant()
    def the_record_is_the_ledger(self):
        self.tally["steps"] += 1
        record, panel = Record.of(self.study), self.study.panel
        asked = {"liking", "comment", *(each.name for each in panel.attributes)}
        options = {(fact.name, option) for fact in panel.facts for option in fact.options}

        def row(cup):
            if isinstance(cup.served, MadeBatch):
                served = rounded(cup.served.recipe)
            else:
                served = cup.served.name if cup.served in self.study.benchmarks else "a former benchmark"
            said = frozenset((question.name, reply) for question, reply in cup.said.items() if question.name in asked)
            return (
                served,
                cup.rank or ("tie" if cup.chosen % 1 else cup.chosen),
                said,
                cup.left_out and cup.left_out.name,
            )

        found = Counter()
        for each in filter(lambda each: each.answered, record.served_sets):
            facts = frozenset(() if panel.returning else options.intersection(each.taster.facts))
            found[facts, tuple(row(cup) for cup in each.cups if cup.served is not NONE_OF_THESE)] += 1
        expected = self.ledger.tasted_sets(with_facts=not panel.returning)
        assert found == expected, f"Only in the record: {found - expected}\nOnly in the ledger: {expected - found}"
        rated = Counter((rounded(cup.served.recipe), cup.rating) for cup in record.cups if cup.rating is not None)
        assert rated == self.ledger.ratings()

    @invariant()
    def the_readings_are_the_ledgers(self):
        measured = {each.name for each in self.study.measurements}
        assert self.ledger.readings() == {
            (design.name, each.product, name): round(value, 6)
            for design in self.study.designs
            for each in design.as_made
            for name, value in (each.measured or {}).items()
            if name in measured
        }

    @invariant()
    def the_description_is_the_ledgers(self):
        description = self.study.description
        assert description == description.replace(**self.listed(), **self.references())
        assert rounded(description.reference.recipe) == rounded(self.ledger.named(self.ledger.today))

    @invariant()
    def printed_codes_stay(self):
        held = {
            (design.name, tuple((tray.products, tray.codes) for tray in sheet.trays))
            for design in self.study.designs
            for schedule in design.schedules
            for sheet in schedule.respondents
        }
        assert self.ledger.printed <= held


class LargestLife(Life):
    """The same, with as many of everything as a study may have."""

    sizes = LARGEST
