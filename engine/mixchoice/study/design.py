"""A design: the products to make, and the choice sets that they are tasted in."""

from collections import Counter
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from mixchoice.arrays import Floats, Ints
from mixchoice.errors import InputError
from mixchoice.limits import MAX_ALTERNATIVES, MAX_DISTINCT_SETS
from mixchoice.study.marks import Names
from mixchoice.study.schedule import Schedule
from mixchoice.study.spec import Spec
from mixchoice.study.value import Index, Name, Number, Value
from mixchoice.version import __version__

Origin = Literal["search", "stopped", "imported"]

PRODUCT_DECIMALS = 10
"""Products that agree to this many decimals are the same."""


class Batch(NamedTuple):
    """One of a design's samples from one cooking. `cooking` and `day` count from 0, and a sample's `number`s from 1."""

    sample: int
    cooking: int
    day: int
    number: int


class AsMade(Value):
    """How the product with this index really came out: as another `recipe`, or so badly that it is `left_out`.

    The record is of its batch from one `cooking`, or else of all its batches. `measured` goes by measurement's name.
    """

    product: Index
    cooking: Index | None = None
    recipe: tuple[Number, ...] | None = None
    left_out: bool = False
    measured: Annotated[dict[str, Number] | None, Names()] = None


class Design(Value):
    """`products` are distinct rows of true proportions and real settings, in the order of `spec.columns`.

    `sets` index the samples, with repeats written out. The samples are the products, and after them the benchmarks
    of `spec`, which is the specification that the design was made for. `respondents` says who gets each set, counting
    from 0, if the design depends on that. The last of `schedules` is in use, and any before it are kept because they
    were printed or have answers.

    A cooking makes one batch of each product in its sets. `cookings` says which one serves each set, counting from 0,
    if there are several. Each has a day to itself, unless `days` gives the day of each.
    `numbers` are those by which the lab knows the products, unless they run from 1 in order.
    `trace` has the criterion of each start of its search after each step, with the best start first.
    """

    name: Name
    origin: Origin
    version: str
    spec: Spec
    products: tuple[tuple[Number, ...], ...]
    sets: Annotated[tuple[tuple[Index, ...], ...], Field(min_length=1)]
    respondents: tuple[Index, ...] | None = None
    cookings: tuple[Index, ...] | None = None
    days: tuple[Index, ...] | None = None
    numbers: tuple[Annotated[Index, Field(ge=1)], ...] | None = None
    trace: tuple[Annotated[tuple[Annotated[Number, Field(gt=0)], ...], Field(min_length=1)], ...] = ()
    schedules: tuple[Schedule, ...] = ()
    as_made: tuple[AsMade, ...] = ()

    @classmethod
    def from_points(
        cls,
        spec: Spec,
        points: Floats,
        name: str,
        origin: Origin,
        benchmarks: Ints | None = None,
        respondents: Ints | None = None,
        cookings: Ints | None = None,
    ) -> Self:
        """The design whose sets are `points` (sets, alternatives, columns).

        Its products come out sorted, within the first of the `cookings` (sets,) that makes each.
        Where `benchmarks` (sets, alternatives) is 0 or more, that benchmark is served and the point is ignored.
        """
        benchmarks = np.full(points.shape[:2], -1) if benchmarks is None else benchmarks
        rows = np.round(points[benchmarks < 0], PRODUCT_DECIMALS) + 0.0
        products, indices = np.unique(rows, axis=0, return_inverse=True)
        if cookings is not None:
            first = np.full(len(products), cookings.max())
            np.minimum.at(first, indices.ravel(), cookings[np.nonzero(benchmarks < 0)[0]])
            order = np.argsort(first, kind="stable")
            products, indices = products[order], np.argsort(order)[indices]
        sets = len(products) + benchmarks
        sets[benchmarks < 0] = indices.ravel()
        return cls.from_dict(
            {
                "name": name,
                "origin": origin,
                "version": __version__,
                "spec": spec,
                "products": products.tolist(),
                "sets": sets.tolist(),
                "respondents": None if respondents is None else respondents.tolist(),
                "cookings": None if cookings is None or not cookings.any() else cookings.tolist(),
            }
        )

    @property
    def round(self) -> int:
        """The round that it was made for, counting from 1."""
        return self.spec.round

    @property
    def has_answers(self) -> bool:
        return any(each.has_answers for each in self.schedules)

    def sheets_name(self, schedule: int) -> str:
        """What the sheets of one of its schedules are called."""
        is_replaced = schedule < len(self.schedules) - 1
        return f"{self.name}, earlier sheets {schedule + 1}" if is_replaced else self.name

    @property
    def samples(self) -> int:
        """How many different things can be served: the products and the benchmarks."""
        return len(self.products) + len(self.spec.benchmarks)

    @property
    def product_numbers(self) -> tuple[int, ...]:
        return self.numbers or tuple(range(1, len(self.products) + 1))

    @property
    def labels(self) -> tuple[str, ...]:
        """Each sample's short name: "P3" for a product, and its own for a benchmark."""
        return (*(f"P{number}" for number in self.product_numbers), *(each.name for each in self.spec.benchmarks))

    @property
    def titles(self) -> tuple[str, ...]:
        """Each sample as the staff see it: its label, with any name that the user gave it, as "P3 Today's recipe"."""
        titles = list(self.labels)
        for name, recipe in self.spec.named:
            same = np.isclose(self.products, self.spec.rows([recipe]), rtol=0, atol=1e-8).all(axis=1)
            for index in np.flatnonzero(same):
                titles[index] = f"P{self.product_numbers[index]} {name}"
        return tuple(titles)

    @property
    def reference(self) -> int | None:
        """The index of the product that is today's recipe, if the design has it."""
        if self.spec.reference is None:
            return None
        gaps = np.abs(self.products - self.spec.rows([self.spec.reference.recipe])).max(axis=1)
        return int(gaps.argmin()) if gaps.min() < 1e-8 else None

    @property
    def points(self) -> Floats:
        """True proportions and real settings (sets, alternatives, columns). A benchmark's are NaN."""
        blanks = np.full((len(self.spec.benchmarks), len(self.spec.columns)), np.nan)
        return np.vstack([self.products, blanks])[np.array(self.sets)]

    @property
    def tasted_products(self) -> Floats:
        """The products (products, columns) as they were really made, where that holds for all their batches."""
        products = np.array(self.products)
        for each in self.as_made:
            if each.recipe is not None and each.cooking is None:
                products[each.product] = each.recipe
        return products

    @property
    def left_out(self) -> frozenset[int]:
        """The samples whose tastings do not count."""
        return frozenset(each.product for each in self.as_made if each.left_out and each.cooking is None)

    @property
    def set_cookings(self) -> Ints:
        """The cooking that is planned to serve each set (sets,)."""
        return np.zeros(len(self.sets), int) if self.cookings is None else np.array(self.cookings)

    @property
    def cooking_days(self) -> tuple[int, ...]:
        """The day of each planned cooking."""
        return self.days or tuple(range(max(self.cookings or (0,)) + 1))

    def batches(self, schedule: Schedule | None = None) -> list[Batch]:
        """All that is cooked for a schedule, by sample and then by cooking.

        The default is the schedule in use, and without one, the design's own plan.
        """
        schedule = schedule or self.schedule
        if schedule is None:
            days = self.cooking_days
            planned = zip(self.set_cookings.tolist(), self.sets, strict=True)
            served = {(sample, cooking, days[cooking]) for cooking, samples in planned for sample in samples}
        else:
            served = {
                (sample, each.cooking, each.day)
                for each in schedule.respondents
                for tray in each.trays
                for sample in tray.products
            }
        so_far: Counter[int] = Counter()
        batches = []
        for sample, cooking, day in sorted(served):
            so_far[sample] += 1
            batches.append(Batch(sample, cooking, day, so_far[sample]))
        return batches

    def made(self, sample: int, cooking: int) -> AsMade:
        """How one batch came out: by its own record, or else by that of all the sample's batches, or as planned."""
        records = {each.cooking: each for each in self.as_made if each.product == sample}
        return records.get(cooking) or records.get(None) or AsMade(product=sample)

    @property
    def servings(self) -> Ints:
        """How often each sample appears in the sets (samples,)."""
        return np.bincount(np.ravel(self.sets), minlength=self.samples)

    @property
    def schedule(self) -> Schedule | None:
        return self.schedules[-1] if self.schedules else None

    @property
    def hands(self) -> Ints:
        """Which sets each taster gets (tasters, sets each), in a design that has `respondents`."""
        assert self.respondents is not None
        return np.argsort(self.respondents, kind="stable").reshape(len(set(self.respondents)), -1)

    def distinct_sets(self) -> tuple[Ints, Ints]:
        """Each different set's sorted products (distinct sets, alternatives), and how often it is used."""
        return np.unique(np.sort(self.sets, axis=1), axis=0, return_counts=True)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if {*map(len, self.products)} - {len(self.spec.columns)}:
            raise InputError(
                "A product needs a value for each ingredient and process variable. Add those missing.", ("products",)
            )
        if not len(set(self.product_numbers)) == len(self.product_numbers) == len(self.products):
            raise InputError("Each product needs a number of its own. Correct the list, or remove it.", ("numbers",))
        sizes = {len(products) for products in self.sets}
        if len(sizes) > 1 or not 2 <= sizes.pop() <= MAX_ALTERNATIVES:
            raise InputError(
                f"Every set needs the same number of alternatives, from 2 to {MAX_ALTERNATIVES}. Correct the sets.",
                ("sets",),
            )
        if max(map(max, self.sets)) >= self.samples:
            raise InputError("A set refers to a product that is not listed. Add the product.", ("sets",))
        if (count := len(set(map(frozenset, self.sets)))) > MAX_DISTINCT_SETS:
            raise InputError(
                f"The design has {count:,} different sets, and the limit is {MAX_DISTINCT_SETS:,}. Use fewer.",
                ("sets",),
            )
        if self.respondents is not None and len(self.respondents) != len(self.sets):
            raise InputError("The design must say who gets every set, or none. Correct the list.", ("respondents",))
        if len(set(Counter(self.respondents or ()).values())) > 1:
            raise InputError(
                "The design gives some tasters more sets than others. Give all the same number.", ("respondents",)
            )
        for each in self.as_made:
            if each.product >= self.samples or (
                each.recipe is not None
                and (each.product >= len(self.products) or len(each.recipe) != len(self.spec.columns))
            ):
                raise InputError("A product as made does not match the design's products. Correct it.", ("as_made",))
        for schedule in self.schedules:
            for tray in (tray for respondent in schedule.respondents for tray in respondent.trays):
                if tray.set >= len(self.sets) or sorted(tray.products) != sorted(self.sets[tray.set]):
                    raise InputError(
                        "A tray of the schedule does not match its set. Go back to an unedited copy of the file.",
                        ("schedules",),
                    )
        return self

    @model_validator(mode="after")
    def _check_cookings(self) -> Self:
        if self.cookings is not None and len(self.cookings) != len(self.sets):
            raise InputError("The design must give the cooking of every set, or none. Correct the list.", ("cookings",))
        cookings = self.cookings or (0,) * len(self.sets)
        count = len(set(cookings))
        if max(cookings) >= count:
            raise InputError("A cooking serves no set. Number the cookings from 0, with no gaps.", ("cookings",))
        if self.days is not None:
            steps = {later - earlier for earlier, later in pairwise(self.days)}
            if len(self.days) != count or self.days[0] != 0 or not steps <= {0, 1}:
                raise InputError("Each cooking needs a day. List the days in order from 0, with no gaps.", ("days",))
        if self.respondents is not None:
            visits = set(zip(self.respondents, cookings, strict=True))
            if len(visits) > len(set(self.respondents)):
                raise InputError(
                    "A taster's sets come from more than one cooking. Give each taster one day's sets.", ("cookings",)
                )
        return self
