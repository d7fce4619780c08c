"""How many tasters? Panels simulated from the prior, and each analysed as a real one would be."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from mixchoice.analysis.best import Optimiser
from mixchoice.analysis.fit import fit_counts
from mixchoice.analysis.predictions import win_rate
from mixchoice.arrays import Bools, Floats
from mixchoice.limits import MAX_RESPONDENTS, MAX_TOTAL_SETS
from mixchoice.model.logit import probabilities
from mixchoice.model.model import Model, build_model
from mixchoice.model.terms import Terms
from mixchoice.progress import Cancelled, Progress
from mixchoice.search.feasibility import least_needed
from mixchoice.search.run import search
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec

PANELS = 200
_SIZE_RATIOS = (0.5, 0.75, 1, 1.5, 2, 3, 5, 8)
_STARTS = 2
_ENOUGH_SETS = 200
_SETS_PER_TERM = 8


@dataclass(frozen=True, eq=False)
class Power:
    """What became of each simulated panel at each size, as arrays (panels, sizes).

    `errors` is the root mean square over the region of predicted minus true liking, both against the average product.
    `shortfalls` is the true liking of the best product minus that of the one chosen. `needed_prior` marks the fits
    that had no maximum likelihood estimate. `gains` (panels,) is the true best's lead over the average product.
    """

    respondents: tuple[int, ...]
    errors: Floats
    shortfalls: Floats
    needed_prior: Bools
    gains: Floats

    @property
    def panels(self) -> int:
        return len(self.gains)

    @property
    def prior_use(self) -> Floats:
        """The share (sizes,) of the panels whose fit needed the prior."""
        return np.asarray(self.needed_prior.mean(axis=0))

    def mistaken_share(self) -> Floats:
        """The share (sizes,) predicted for a product that is really as good as the average, given the median error."""
        return win_rate(self.error())

    def error(self, quantile: float = 0.5) -> Floats:
        """A quantile (sizes,) of the error. Its mean would be ruled by the few panels that nearly separate."""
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

    The design's sets are served in random order, and over again for as long as the respondents last. Sets of earlier
    rounds are tasted as well. `on_update` gets the result so far after each panel, and cancelling returns it.
    """
    progress = progress or Progress()
    model = build_model(spec)
    sizes = tuple(sorted(set(respondents)))
    tasting = _Tasting(spec, model, design)
    optimiser = Optimiser(model)
    results = np.zeros((3, panels, len(sizes)))
    gains = np.zeros(panels)

    def so_far(done: int) -> Power:
        errors, shortfalls, needed_prior = results[:, :done].copy()
        return Power(sizes, errors, shortfalls, needed_prior > 0, gains[:done].copy())

    for panel, stream in enumerate(np.random.SeedSequence(seed).spawn(panels)):
        rng = np.random.default_rng(stream)
        truth = model.prior.mean + model.prior.root @ rng.standard_normal(model.terms.m)
        whitened = model.moments.root @ truth
        picks = [optimiser.best(truth, _STARTS)]
        for place, chosen in enumerate(tasting.answers(truth, sizes, rng)):
            try:
                progress.report((panel + place / len(sizes)) / panels, f"Simulating panel {panel + 1} of {panels}")
            except Cancelled:
                if not panel:
                    raise
                return so_far(panel)
            fit = fit_counts(model, tasting.real, chosen, tasting.offered)
            picks.append(optimiser.best(fit.estimate, _STARTS))
            # The whitened terms are orthonormal over the region, so this length is the root mean square there.
            results[0, panel, place] = np.linalg.norm(fit.whitened - whitened)
            results[2, panel, place] = bool(fit.notice)
        liking = model.moments.whiten(model.expand_real(np.array(picks))) @ whitened
        gains[panel] = liking.max()
        results[1, panel] = liking.max() - liking[1:]
        if on_update is not None:
            on_update(so_far(panel + 1))
    return so_far(panels)


class _Tasting:
    """The design's distinct sets and then those of earlier rounds, as `real` (sets, alternatives, columns)."""

    def __init__(self, spec: Spec, model: Model, design: Design) -> None:
        distinct, self._set_of = np.unique(np.sort(design.sets, axis=1), axis=0, return_inverse=True)
        products = np.vstack([design.products, spec.rows(spec.earlier.products)])
        sets = distinct.tolist()
        sets += [[len(design.products) + index for index in each.products] for each in spec.earlier.choices]
        width = max(map(len, sets))
        self.real: Floats = products[np.array([each + each[:1] * (width - len(each)) for each in sets])]
        self.offered: Bools = np.arange(width) < np.array([len(each) for each in sets])[:, None]
        self._earlier = np.array([0] * len(distinct) + [round(each.weight) for each in spec.earlier.choices])
        self._expansions = model.expand_real(self.real)
        self._sets_each = spec.panel.sets_each

    def answers(self, truth: Floats, sizes: Sequence[int], rng: np.random.Generator) -> list[Floats]:
        """Counts (sets, alternatives) for each rising size. Each keeps the answers of the last, to steady the curve."""
        chances = probabilities(np.where(self.offered, self._expansions @ truth, -np.inf))
        order = rng.permutation(self._set_of.ravel())
        chosen: Floats = np.zeros(chances.shape)
        tables = []
        for size in sizes:
            served = self._earlier + np.bincount(np.resize(order, size * self._sets_each), minlength=len(chances))
            chosen = chosen + rng.multinomial(served - chosen.sum(axis=1).astype(int), chances)
            tables.append(chosen)
        return tables
