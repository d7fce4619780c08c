"""The plain fit of a study's polynomial: the multinomial logit for choices, and least squares for ratings."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.errors import InputError
from mixchoice.inference.classical.logit import Obstacle, fit_logit
from mixchoice.inference.record.record import Record
from mixchoice.inference.record.tally import Tally
from mixchoice.model.model import Model, build_model
from mixchoice.model.prior import Normal, weak_prior
from mixchoice.study.observations import Choices, Imported, Ratings
from mixchoice.study.spec import Spec
from mixchoice.text import counted, listing

Method = Literal["maximum likelihood", "posterior mode", "least squares"]

CONFIDENCE = 0.95

_CAUSES: dict[Obstacle, str] = {
    "separated": "Some choices all went the same way, so the answers alone cannot say how strong those preferences "
    "are (statisticians call this separation).",
    "singular": "The sets answered so far are too few or too alike to tell all the model's effects apart.",
}


@dataclass(frozen=True, eq=False)
class Fit:
    """Estimates of the model's m identified coefficients.

    They are kept in the whitened basis, as `whitened` (m,) with covariance `root @ root.T`, so that predictions keep
    their digits on a thin region. `count` is the total weight of the choices, or the number of ratings. `notice` says
    in plain words why the usual method could not be used, and is empty if it was.
    """

    model: Model
    method: Method
    whitened: Floats
    root: Floats
    count: float
    notice: str = ""
    log_likelihood: float | None = None
    null_log_likelihood: float | None = None
    residual_sd: float | None = None
    residual_df: int | None = None
    unestimated: tuple[str, ...] = ()

    @property
    def of_ratings(self) -> bool:
        return self.method == "least squares"

    @property
    def terms(self) -> tuple[str, ...]:
        return self.model.terms.names

    @property
    def estimate(self) -> Floats:
        """The coefficients (m,) in identified form."""
        return np.where(self._estimated, self.model.moments.inverse_root @ self.whitened, 0.0)

    @property
    def covariance(self) -> Floats:
        """Their covariance (m, m)."""
        root = self._estimated[:, None] * (self.model.moments.inverse_root @ self.root)
        return root @ root.T

    @property
    def se(self) -> Floats:
        """Their standard errors (m,)."""
        return np.sqrt(np.diag(self.covariance))

    @property
    def critical_value(self) -> float:
        """How many standard errors a 95 % interval reaches each way."""
        from scipy.special import ndtri, stdtrit

        level = (1 + CONFIDENCE) / 2
        return float(ndtri(level) if self.residual_df is None else stdtrit(self.residual_df, level))

    @property
    def against_chance(self) -> tuple[float, float] | None:
        """The likelihood ratio against picking at random, and its p value. Only maximum likelihood has one."""
        from scipy.special import chdtrc

        if self.method != "maximum likelihood" or self.log_likelihood is None or self.null_log_likelihood is None:
            return None
        ratio = max(2 * (self.log_likelihood - self.null_log_likelihood), 0.0)
        return ratio, float(chdtrc(len(self.terms), ratio))

    @property
    def _estimated(self) -> Bools:
        return ~np.isin(self.terms, self.unestimated)

    def features(self, real: Floats) -> Floats:
        """The whitened expansions (..., m) of real products (..., columns)."""
        return self.model.moments.whiten(self.model.expand_real(real))


def fit_record(record: Record, prefer_ratings: bool = False) -> Fit:
    """The fit of the choices, or of the ratings if they are preferred or all there is. Raises `InputError`."""
    if record.ratings.ratings and (prefer_ratings or not record.sources):
        return fit_ratings(record.rated_spec, record.ratings)
    if record.sources:
        return fit_tally(build_model(record.fitted_spec), record.tally)
    if record.undescribed:
        raise InputError(
            "The answers are about other ingredients or process variables than the study has now: "
            f"{listing(record.undescribed)}. Change those back to analyse them.",
            ("ingredients",),
        )
    raise InputError("The study has no answers yet. Type them in, or import a table of them.")


def fit_choices(spec: Spec, choices: Choices) -> Fit:
    """The multinomial logit fit by maximum likelihood. Raises `InputError`.

    If the choices separate, or cannot estimate every term, it is the posterior mode under the specification's prior.
    """
    record = Record.of_table(spec, Imported(name="the table", choices=choices))
    return fit_tally(build_model(record.fitted_spec), record.tally)


def fit_tally(model: Model, tally: Tally) -> Fit:
    """The same for choices as arrays."""
    sets, chosen, offered = tally.by_set()
    if not chosen.any():
        raise InputError("There are no answers to fit: nothing was chosen in any set. Fill in the choices.")
    moments, features = model.moments, model.alternatives(tally.products, model.terms.constants)[sets]
    features = features - features[:, :1]
    prior = _loose_prior(model)
    fit = fit_logit(features, chosen, moments.root @ prior.mean, moments.root @ prior.root, offered)
    sizes = offered.sum(axis=1)
    notice = ""
    if fit.obstacle is not None:
        notice = (
            f"{_CAUSES[fit.obstacle]} The study's prior, what was expected before any tasting, fills the gap, so the "
            "coefficients lean on it. The best recipe does not rest on them."
        )
    return Fit(
        model,
        "maximum likelihood" if fit.obstacle is None else "posterior mode",
        fit.estimate,
        fit.root,
        float(tally.weights[~tally.later].sum()),
        notice,
        log_likelihood=fit.log_likelihood,
        null_log_likelihood=-float((chosen.sum(axis=1) * np.log(sizes)).sum()),
    )


def fit_ratings(spec: Spec, ratings: Ratings) -> Fit:
    """The least squares fit. Each known taster has a level. Raises `InputError`.

    Terms that the ratings cannot estimate are held at 0.
    """
    model = build_model(spec)
    estimate, root, kept, residuals = _least_squares(spec, ratings)
    count = len(residuals)
    df = count - int(kept.sum()) - (len(set(ratings.respondents)) or 1)
    if df < 1:
        raise InputError(
            f"The model passes exactly through the {counted(count, 'rating')}, which leaves nothing to judge its "
            "error by. Add more ratings, or choose a simpler model.",
            ("model",),
        )
    sd = float(np.sqrt(residuals @ residuals / df))
    lost = np.flatnonzero(~kept)
    notice = ""
    if len(lost):
        notice = (
            f"The rated products do not vary enough to estimate {effects_left_out(model, kept)}, so the fit takes "
            f"{'that effect' if len(lost) == 1 else 'those effects'} as zero."
        )
    whiten = model.moments.root
    return Fit(
        model,
        "least squares",
        whiten @ estimate,
        sd * whiten @ root,
        count,
        notice,
        residual_sd=sd,
        residual_df=df,
        unestimated=tuple(model.terms.names[index] for index in lost),
    )


def effects_left_out(model: Model, kept: Bools) -> str:
    """The terms that are not `kept` (m,) in the user's words, or the first few of them."""
    labels = [model.terms.labels[index] for index in np.flatnonzero(~kept)]
    return listing(labels if len(labels) <= 4 else [*labels[:3], f"{len(labels) - 3} more"])


def rating_coefficients(spec: Spec, ratings: Ratings) -> tuple[Floats, Bools]:
    """The least squares coefficients (m,), and which were estimable. This needs no ratings to spare."""
    estimate, _, kept, _ = _least_squares(spec, ratings)
    return estimate, kept


def within_tasters(values: Floats, table: Ratings) -> Floats:
    """Values (ratings, ...) less their taster's mean, or less the mean of all if the tasters are not known."""
    tasters = np.unique(table.respondents or [""] * len(values), return_inverse=True)[1]
    sums = np.zeros((tasters.max() + 1, *values.shape[1:]))
    np.add.at(sums, tasters, values)
    return values - (sums.T / np.bincount(tasters)).T[tasters]


def _least_squares(spec: Spec, table: Ratings) -> tuple[Floats, Floats, Bools, Floats]:
    """The coefficients (m,), a root (m, kept) of their covariance for unit error, the terms kept, and the residuals.

    Proportions sum to 1, so the full Scheffé form is the identified terms and a constant. Centring takes out the
    constant, and leaves exactly the full form's estimates after their transformation.
    """
    model = build_model(spec)
    if not table.ratings:
        raise InputError("There are no ratings to fit. Fill in the table's rating column.")
    expansions = within_tasters(model.expand_real(spec.rows(table.products)), table)
    ratings = within_tasters(np.array(table.ratings), table)
    # A term is estimable if what it adds to those before it is not lost in the rounding of a typed recipe.
    kept = _independent(expansions, 1e-3 * np.sqrt(len(ratings)) * np.abs(np.diag(model.moments.root)))
    if not kept.any():
        raise InputError("The ratings are all of one product, so they compare nothing. Add ratings of others.")
    orthogonal, triangle = np.linalg.qr(expansions[:, kept])
    root = np.zeros((len(kept), len(triangle)))
    root[kept] = np.linalg.inv(triangle)
    effects = ratings @ orthogonal
    return root @ effects, root, kept, ratings - orthogonal @ effects


def _independent(columns: Floats, least: Floats) -> Bools:
    """Which columns lie further than `least` (columns,) from the span of those kept before them."""
    columns = columns.copy()
    kept = np.zeros(len(least), bool)
    for index in range(len(least)):
        column = columns[:, index]
        if (length := np.linalg.norm(column)) > least[index]:
            kept[index] = True
            columns -= np.outer(column, column @ columns) / length**2
    return kept


def _loose_prior(model: Model) -> Normal:
    """The model's prior. A term with an sd of 0 is still to be estimated, so it gets the default prior's doubt."""
    prior = model.prior
    sd = np.sqrt(np.diag(prior.covariance))
    if sd.all():
        return prior
    certain = sd == 0
    weak = weak_prior(model.moments).covariance
    return Normal(prior.mean, prior.covariance + weak * np.outer(certain, certain))
