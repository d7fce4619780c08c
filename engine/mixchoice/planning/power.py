"""How many tasters? Panels simulated from the prior, and each analysed as a real one would be."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from mixchoice.analysis.classical.fit import fit_tally
from mixchoice.analysis.classical.tastes import how_tasters_differ
from mixchoice.analysis.data.contest import standard_of
from mixchoice.analysis.data.tally import Tally
from mixchoice.analysis.findings import share_over
from mixchoice.analysis.posterior.basis import Basis
from mixchoice.analysis.posterior.likelihoods import posterior_of_choices
from mixchoice.analysis.posterior.posterior import LikingPrior
from mixchoice.analysis.recipe.best import Optimiser
from mixchoice.analysis.recipe.predictions import win_rate
from mixchoice.arrays import Bools, Floats
from mixchoice.limits import MAX_RESPONDENTS, MAX_TOTAL_SETS
from mixchoice.model.model import Model, build_model
from mixchoice.model.terms import Terms
from mixchoice.planning.tasting import Tasting
from mixchoice.progress import Cancelled, Progress
from mixchoice.search.feasibility import least_needed
from mixchoice.search.run import search
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec

PANELS = 100
_SIZE_RATIOS = (0.5, 0.75, 1, 1.5, 2, 3, 5, 8)
_STARTS = 1
_GROUPS_EVERY = 4
"""Looking for groups takes ten times as long as the rest, so only one panel in so many does."""
_ENOUGH_SETS = 200
_SETS_PER_TERM = 8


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
    least = _least_respondents(spec)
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
    respondents = max(min(panel.respondents, enough), _least_respondents(spec))
    trial = spec.replace(panel=panel.replace(respondents=respondents), search=spec.search.replace(effort="quick"))
    design = search(trial, progress=progress)
    progress.report(1, "Found a design to simulate on")
    return design


def _least_respondents(spec: Spec) -> int:
    return max(ceil(least_needed(spec)["total_sets"] / spec.panel.sets_each), 1)


def _shows_groups(model: Model, tally: Tally) -> bool:
    tastes = how_tasters_differ(fit_tally(model, tally), tally)
    return tastes is not None and tastes.name == "groups"


def simulate_panels(
    spec: Spec,
    design: Design,
    respondents: Sequence[int],
    *,
    panels: int = PANELS,
    seed: int = 0,
    progress: Progress | None = None,
    on_update: Callable[[Power], None] | None = None,
) -> Power:
    """Draw a true liking from the prior for each of `panels`, and let ever more respondents taste the design.

    The design's sheets are served in random order, and over again for as long as the tasters last. Sets of earlier
    rounds are tasted as well. `on_update` gets the result so far after each panel, and cancelling returns it.
    """
    progress = progress or Progress()
    model, sizes = build_model(spec), tuple(sorted(set(respondents)))
    tasting = Tasting(spec, design)
    basis = Basis(model, tasting.products)
    prior, optimiser, standard = LikingPrior(basis, tasting.products), Optimiser(basis), standard_of(spec)[1]
    region = basis.at(model.space.sample(1000, np.random.default_rng(0)))
    results, gains = np.zeros((3, panels, len(sizes))), np.zeros(panels)
    found = np.zeros((panels // _GROUPS_EVERY, len(sizes)), bool)

    def so_far(done: int) -> Power:
        errors, shortfalls, widths = results[:, :done].copy()
        groups_found = found[: done // _GROUPS_EVERY].copy() if model.groups else None
        return Power(sizes, errors, shortfalls, widths, groups_found, gains[:done].copy())

    for panel, stream in enumerate(np.random.SeedSequence(seed).spawn(panels)):
        truth, everybody = tasting.simulate(sizes[-1], np.random.default_rng(stream))
        truth = np.pad(truth, (0, basis.size - basis.m))
        picks = [optimiser.best(truth, _STARTS)]
        for place, size in enumerate(sizes):
            try:
                progress.report((panel + place / len(sizes)) / panels, f"Simulating panel {panel + 1} of {panels}")
            except Cancelled:
                if not panel:
                    raise
                return so_far(panel)
            tally = everybody.of_tasters(np.arange(len(everybody.copies) - sizes[-1] + size))
            posterior = posterior_of_choices(prior, tally)
            picks.append(optimiser.best(posterior.mean, _STARTS))
            lead = share_over(posterior, picks[-1], standard)
            results[0, panel, place] = np.std(region @ (posterior.mean - truth))
            results[2, panel, place] = lead.high - lead.low
            if model.groups and (panel + 1) % _GROUPS_EVERY == 0:
                row = found[panel // _GROUPS_EVERY]
                # Groups that two smaller panels have shown are taken to show in the larger ones too.
                row[place] = (place > 1 and row[place - 2 : place].all()) or _shows_groups(model, tally)
        liking = basis.of(np.array(picks)) @ truth
        gains[panel] = liking.max()
        results[1, panel] = liking.max() - liking[1:]
        if on_update is not None:
            on_update(so_far(panel + 1))
    return so_far(panels)
