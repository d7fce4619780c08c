"""How many tasters? Simulated panels taste the rounds as planned, and each is analysed as a real one would be."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from mixchoice.advice.simulated_panel import Cooking, Market, SimulatedPanel
from mixchoice.arrays import Bools, Floats
from mixchoice.design.adaptive.aim import Aim
from mixchoice.design.adaptive.current_belief import CurrentBelief
from mixchoice.design.adaptive.kitchen import Kitchen
from mixchoice.design.adaptive.products import ProductSearch
from mixchoice.design.adaptive.repertoire import Repertoire
from mixchoice.design.adaptive.sets import choose_sets
from mixchoice.design.optimal.local.stage import one_thread
from mixchoice.design.planner import find_design, planner_for
from mixchoice.inference.posterior.inference import QUICK, posterior_of_choices
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.inference.posterior.prior import LikingPrior
from mixchoice.limits import MAX_RESPONDENTS, MAX_TOTAL_SETS
from mixchoice.model.dealing import dealt_sets
from mixchoice.model.terms import Terms
from mixchoice.progress import Cancelled, Progress
from mixchoice.recipe.predictions import share_over, win_rate
from mixchoice.recipe.standard import standard_of
from mixchoice.study.calendar import searching_rounds
from mixchoice.study.design import Design
from mixchoice.study.lab import share_evenly
from mixchoice.study.spec import Spec

PANELS = 100
_SIZE_RATIOS = (0.5, 1, 1.5, 2.5, 5)
_GROUPS_EVERY = 4
"""Looking for groups takes ten times as long as the rest, so only one panel in so many does."""
_ENOUGH_SETS = 200
_SETS_PER_TERM = 8
_SERVABLE = 300
_SET_STEPS = 12
"""A later round is chosen from so many products, and its sets in so many steps. A real one takes more care."""


@dataclass(frozen=True, eq=False)
class Power:
    """What became of each simulated panel at each size, as arrays (panels, sizes).

    `errors` is the root mean square over the region of predicted minus true liking, both against the average product.
    `shortfalls` is the true liking of the best product minus that of the one chosen. `widths` are those of the 95 %
    interval on its share against the standard recipe. `groups_found` has a row for some of the panels, and marks where
    the analysis finds groups. It is None for a study without any. `gains` (panels,) is the true best's lead over the
    average product.
    """

    respondents: tuple[int, ...]
    errors: Floats
    shortfalls: Floats
    widths: Floats
    groups_found: Bools | None
    gains: Floats

    @property
    def panels(self) -> int:
        return len(self.gains)

    def mistaken_share(self) -> Floats:
        """The share (sizes,) predicted for a product that is really as good as the average, given the median error."""
        return win_rate(self.error())

    def error(self, quantile: float = 0.5) -> Floats:
        """A quantile (sizes,) of the error."""
        return np.quantile(self.errors, quantile, axis=0)

    def missed(self, quantile: float | None = None) -> Floats:
        """The mean or a quantile (sizes,) of the shortfall, as a share of what there was to gain."""
        shares = self.shortfalls / np.where(self.gains > 1e-9, self.gains, np.inf)[:, None]
        return shares.mean(axis=0) if quantile is None else np.quantile(shares, quantile, axis=0)


def panel_sizes(spec: Spec) -> tuple[int, ...]:
    """Numbers of respondents around the specification's own, within what the model needs and a study may have."""
    least = planner_for(spec).fewest_tasters(spec)
    planned = max(spec.panel.respondents, least)
    most = min(MAX_RESPONDENTS, MAX_TOTAL_SETS // spec.panel.sets_each)
    return tuple(sorted({min(max(round(ratio * planned), least), most) for ratio in _SIZE_RATIOS}))


def trial_design(spec: Spec, progress: Progress | None = None) -> Design:
    """A quick design to simulate on, for a panel that is large enough for the model and small enough to be quick.

    Raises `InputError`, and `Cancelled` rather than return a design that is half done.
    """
    progress = progress or Progress()
    panel = spec.panel
    enough = ceil(max(_ENOUGH_SETS, _SETS_PER_TERM * Terms(spec).m) / panel.sets_each)
    respondents = max(min(panel.respondents, enough), planner_for(spec).fewest_tasters(spec))
    trial = spec.replace(panel=panel.replace(respondents=respondents), search=spec.search.replace(effort="quick"))
    design = find_design(trial, progress=progress)
    progress.report(1, "Found a design to simulate on")
    return design


def simulate_panels(
    spec: Spec,
    design: Design,
    respondents: Sequence[int],
    *,
    panels: int = PANELS,
    seed: int = 0,
    seconds: float = np.inf,
    progress: Progress | None = None,
    on_update: Callable[[Power], None] | None = None,
) -> Power:
    """Draw a true liking for each of `panels`, and let each number of `respondents` taste every round of the study.

    The design is the first round, and any later ones narrow in, but for one that is kept for confirming.
    `on_update` gets the result so far after each panel.
    That is also returned on cancelling, or once the next panel would not end within `seconds`.
    """
    progress, began = progress or Progress(), time.monotonic()
    sizes = tuple(sorted(set(respondents)))
    simulation = _Simulation(spec, design)
    results: list[list[tuple[float, float, float]]] = []
    gains: list[float] = []
    groups_found: list[list[bool]] = []

    def so_far() -> Power:
        errors, shortfalls, widths = np.transpose(results, (2, 0, 1))
        found = np.array(groups_found, np.bool).reshape(-1, len(sizes)) if simulation.market.model.groups else None
        return Power(sizes, errors, shortfalls, widths, found, np.array(gains))

    for panel, stream in enumerate(np.random.SeedSequence(seed).spawn(panels)):
        rng = np.random.default_rng(stream)
        truth = simulation.market.mean_liking(rng)
        look_for_groups = bool(simulation.market.model.groups) and (panel + 1) % _GROUPS_EVERY == 0
        posteriors = []
        for size in sizes:
            try:
                progress.report(max(panel / panels, (time.monotonic() - began) / seconds), "Simulating panels")
            except Cancelled:
                if not panel:
                    raise
                return so_far()
            with one_thread():
                posteriors.append(simulation.run(truth, size, look_for_groups, rng))
        results.append([simulation.judge(truth, each) for each in posteriors])
        gains.append(simulation.gain(truth))
        if look_for_groups:
            groups_found.append([each.tastes == "groups" for each in posteriors])
        if on_update is not None:
            on_update(so_far())
        if (time.monotonic() - began) * (panel + 2) / (panel + 1) > seconds:
            break
    return so_far()


class _Simulation:
    """All that the simulated panels of one study share."""

    def __init__(self, spec: Spec, design: Design) -> None:
        self._spec, self.market = spec, Market(spec)
        self._first = _cookings(design, spec.panel.sets_each)
        self._options = Repertoire(spec).products
        self._true_values = self.market.prior.basis.of(self._options)
        self._first_prior: LikingPrior | None = None
        self._kitchens: dict[int, tuple[Spec, Kitchen]] = {}
        self._servable = Repertoire(spec, _SERVABLE)

    def run(self, truth: Floats, tasters: int, look_for_groups: bool, rng: np.random.Generator) -> Posterior:
        """What is known after all the rounds, with so many tasters in each."""
        panel, rounds = SimulatedPanel(self.market, truth, rng), searching_rounds(self._spec)
        for cooking, count in zip(self._first, share_evenly(tasters, len(self._first)), strict=True):
            sheets = np.resize(rng.permutation(cooking.sheets), (count, *cooking.sheets.shape[1:]))
            panel.taste(cooking._replace(sheets=sheets))
        tally = panel.tally()
        self._first_prior = prior = self._first_prior or LikingPrior(self.market.model, tally.products)
        for _ in range(rounds - 1):
            for cooking in self._next_round(posterior_of_choices(prior, tally, QUICK), tasters, rng):
                panel.taste(cooking)
            tally = panel.tally()
            prior = LikingPrior(self.market.model, tally.products)
        return posterior_of_choices(prior, tally, QUICK._replace(patterns=look_for_groups))

    def judge(self, truth: Floats, posterior: Posterior) -> tuple[float, float, float]:
        """The error, the shortfall and the width, as `Power` has them."""
        true, expected = self._true_values @ truth, posterior.liking(self._options)
        chosen = int(expected.argmax())
        lead = share_over(posterior, self._options[chosen], standard_of(self._spec).real)
        return float(np.std(expected - true)), float(true.max() - true[chosen]), lead.high - lead.low

    def gain(self, truth: Floats) -> float:
        true = self._true_values @ truth
        return float(true.max() - true.mean())

    def _next_round(self, posterior: Posterior, tasters: int, rng: np.random.Generator) -> list[Cooking]:
        if tasters not in self._kitchens:
            spec = self._spec.model_copy(update={"panel": self._spec.panel.replace(respondents=tasters)})
            self._kitchens[tasters] = spec, Kitchen(spec)
        spec, kitchen = self._kitchens[tasters]
        aim = Aim(CurrentBelief(spec, posterior), self._servable.products)
        menu = next(ProductSearch(spec, kitchen, self._servable, aim).start(rng)).days
        sets = choose_sets(spec, aim, kitchen.days, menu, rng, _SET_STEPS)
        shape = -1, spec.panel.sets_each, spec.panel.alternatives
        return [
            Cooking(products, rng.permutation(own).reshape(shape)) for products, own in zip(menu, sets, strict=True)
        ]


def _cookings(design: Design, sets_each: int) -> list[Cooking]:
    """The design's sheets, by the cooking that serves them."""
    sheets, cookings = dealt_sets(design, sets_each), len(design.cooking_days)
    found = []
    for own in np.split(sheets, np.cumsum(share_evenly(len(sheets), cookings))[:-1]):
        cooked = np.unique(own[own < len(design.products)])
        places = np.where(
            own < len(design.products), np.searchsorted(cooked, own), own - len(design.products) + len(cooked)
        )
        found.append(Cooking(np.array(design.products)[cooked], places))
    return found
