"""The one list of caps on what the lab makes. It binds every planner."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import FieldPath, InputError
from mixchoice.study.design import PRODUCT_DECIMALS, Design
from mixchoice.study.spec import Description, Spec

Counted = Literal["settings", "mixtures", "products", "sets"]


@dataclass(frozen=True)
class Cap:
    """At most `most` different things of one kind, in the whole round or if `daily` on each day.

    `field` is where the study says so, and `noun` names the things in a sentence. A cap on settings is on those of one
    process `variable`, or else on their combinations. A benchmark is not made, so it counts towards no cap.
    """

    field: FieldPath
    most: int
    noun: str
    counts: Counted
    variable: int | None = None
    daily: bool = False

    def columns(self, ingredients: int) -> slice:
        """The columns whose values are counted, in products that begin with so many ingredients."""
        if self.variable is not None:
            return slice(ingredients + self.variable, ingredients + self.variable + 1)
        if self.counts == "settings":
            return slice(ingredients, None)
        if self.counts == "mixtures":
            return slice(0, ingredients)
        return slice(None)

    def needed_for(self, spec: Description, products: Floats) -> int:
        """How many places these real products (products, columns) take if they are made together.

        Today's recipe is made as it always is, so its settings need no place.
        """
        if self.counts == "settings" and spec.reference is not None:
            is_today = np.isclose(products, spec.rows([spec.reference.recipe]), rtol=0, atol=1e-8).all(axis=1)
            products = products[~is_today]
        values = products[:, self.columns(len(spec.ingredients))]
        return len(np.unique(values.round(PRODUCT_DECIMALS) + 0.0, axis=0))

    def used_by(self, design: Design) -> int:
        """How many places a design takes."""
        if self.counts == "sets":
            return len(design.distinct_sets()[0])
        if self.daily:
            made = Counter(batch.day for batch in design.batches() if batch.sample < len(design.products))
            return max(made.values(), default=0)
        return self.needed_for(design.spec, np.array(design.products))

    def set_to(self, spec: Spec, most: int | None) -> Spec:
        """The specification with another value for this cap. None lifts it."""
        if self.variable is None:
            return spec.replace(lab=spec.lab.replace(**{str(self.field[1]): most}))
        variables = list(spec.process_variables)
        variables[self.variable] = variables[self.variable].replace(max_levels=most)
        return spec.replace(process_variables=variables)

    def too_low(self, purpose: str, least: int, cure: str = "Raise the cap.") -> InputError:
        """The refusal of this cap for a `purpose`, such as "to fill the sets"."""
        return InputError(
            f"A cap of {self.most} on {self.noun} is too low {purpose}. The smallest that works is {least}. {cure}",
            self.field,
        )


def caps_of(spec: Description) -> list[Cap]:
    """Every cap in force, from the narrowest columns to the widest, and last the one on sets."""
    lab, caps = spec.lab, []
    for index, variable in enumerate(spec.process_variables):
        if variable.max_levels:
            field = ("process_variables", index, "max_levels")
            caps.append(Cap(field, variable.max_levels, f"different settings of {variable.name}", "settings", index))
    if lab.max_settings and spec.process_variables:
        caps.append(Cap(("lab", "max_settings"), lab.max_settings, "different combinations of settings", "settings"))
    if lab.max_mixtures:
        caps.append(Cap(("lab", "max_mixtures"), lab.max_mixtures, "different mixtures", "mixtures"))
    if lab.max_products:
        caps.append(Cap(("lab", "max_products"), lab.max_products, "different products", "products"))
    if lab.products_per_day:
        caps.append(Cap(("lab", "products_per_day"), lab.products_per_day, "products a day", "products", daily=True))
    if lab.max_sets:
        caps.append(Cap(("lab", "max_sets"), lab.max_sets, "different sets", "sets"))
    return caps


def check_caps(design: Design) -> None:
    """Raises `InputError` if the design breaks a cap of the specification that it was made for."""
    for cap in caps_of(design.spec):
        if (used := cap.used_by(design)) > cap.most:
            raise cap.too_low("for this round", used)
