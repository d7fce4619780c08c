"""A regression in which few columns matter, of answers that share their tasters and their recipes.

An answer is a level, plus a slope for each feature, plus its recipe's own departure, its taster's, and noise. All are
normal, so each guess at the columns that drive it has an exact posterior and evidence. The draws average over them.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.model.logit import probabilities

_CHANCE_OF_DRIVERS = (0.2, 0.5, 0.3)
"""The prior probabilities that no column drives an attribute, that one does, and that two do."""
_DRIVER_SD, _OTHER_SD, _INERT_SD = 0.45, 0.08, 0.01
"""The prior sds, in points for one sd of its column, of a driver's slope, of any other, and of all without a driver."""
_RECIPE_SDS = {0.04: 0.45, 0.15: 0.45, 0.4: 0.1}
"""How far a recipe departs from the slopes, through its batches or a curve, with the prior probabilities."""
_LEVEL_SD = 1.0
_USUAL_VARIANCE, _WORTH_OF_USUAL = 0.8, 4
"""The variance of the answers about one recipe, and as how many answers that guess counts."""
_TASTERS_SHARES = 0.05, 0.8
"""The least and the most of that variance that is put down to who answered."""
_DRAWS = 1000


class Answers(NamedTuple):
    """For each answer (answers,), its `points` from just right, its recipe and its taster. Both count from 0."""

    points: Floats
    recipes: Ints
    tasters: Ints


class Regression(NamedTuple):
    """Draws of the `level` (draws,), the `slopes` (draws, features) and the tasted recipes' own `departures`
    (draws, recipes). `untasted` (draws,) is the departure of any other recipe, whose sd is `recipe_sd` (draws,).
    """

    level: Floats
    slopes: Floats
    departures: Floats
    untasted: Floats
    recipe_sd: Floats


def regress(answers: Answers, features: Floats, columns: Ints) -> Regression:
    """`features` (recipes, features) are standardised, and each belongs to one of the `columns` (features,)."""
    rng = np.random.default_rng(0)
    precision, pull = _about_recipes(answers)
    # On these axes the recipes' means are seen independently, so their departures integrate out one by one.
    seen, axes = np.linalg.eigh(precision)
    seen, pull = seen.clip(min=0), axes.T @ pull
    design = axes.T @ np.column_stack([np.ones(len(features)), features])
    prior_sds, log_chances = _guesses(columns)

    recipe_sds = np.array(list(_RECIPE_SDS))
    kept = 1 / (1 + np.square(recipe_sds)[:, None] * seen)
    information = np.einsum("sr,ri,rj->sij", kept * seen, design, design, optimize=True)
    roots = np.linalg.cholesky(information[:, None] + np.eye(design.shape[1]) / np.square(prior_sds)[:, None])
    scores = np.linalg.solve(roots, ((kept * pull) @ design)[:, None, :, None])[..., 0]
    of_departures = (np.log(kept) + np.square(recipe_sds[:, None] * pull) * kept).sum(axis=1) / 2
    of_slopes = (np.square(scores) / 2 - np.log(np.diagonal(roots, axis1=2, axis2=3) * prior_sds)).sum(axis=2)
    evidence = (of_departures + np.log(list(_RECIPE_SDS.values())))[:, None] + of_slopes + log_chances

    chosen = rng.choice(evidence.size, _DRAWS, p=probabilities(evidence.ravel()))
    which_sd, guess = np.unravel_index(chosen, evidence.shape)
    noisy_scores = scores[which_sd, guess] + rng.standard_normal((_DRAWS, design.shape[1]))
    coefficients = np.linalg.solve(roots[which_sd, guess].swapaxes(1, 2), noisy_scores[..., None])[..., 0]
    recipe_sd = recipe_sds[which_sd]
    variances = np.square(recipe_sd)[:, None] * kept[which_sd]
    departures = variances * (pull - seen * (coefficients @ design.T))
    departures += np.sqrt(variances) * rng.standard_normal(variances.shape)
    untasted = recipe_sd * rng.standard_normal(_DRAWS)
    return Regression(coefficients[:, 0], coefficients[:, 1:], departures @ axes.T, untasted, recipe_sd)


def _guesses(columns: Ints) -> tuple[Floats, Floats]:
    """For each set of drivers, the prior sds (guesses, 1 + features) of the level and slopes, and its log chance."""
    sds, log_chances = [], []
    for count, chance in enumerate(_CHANCE_OF_DRIVERS):
        guesses = list(combinations(np.unique(columns), count))
        for drivers in guesses:
            others = _OTHER_SD if drivers else _INERT_SD
            sds.append([_LEVEL_SD, *np.where(np.isin(columns, drivers), _DRIVER_SD, others)])
            log_chances.append(np.log(chance / len(guesses)))
    return np.array(sds), np.array(log_chances)


def _about_recipes(answers: Answers) -> tuple[Floats, Floats]:
    """The precision (recipes, recipes) of the recipes' means, and that times their estimate, whoever tasted which."""
    from scipy.sparse import coo_array, diags_array

    points, recipes, tasters = answers
    of_tasters, of_noise = _variances(answers)
    shrinkage = of_tasters / (of_noise + np.bincount(tasters) * of_tasters)
    counts = coo_array((np.ones(len(points)), (tasters, recipes))).tocsr()
    precision = np.diag(np.bincount(recipes)) - (counts.T @ diags_array(shrinkage) @ counts).toarray()
    pull = np.bincount(recipes, points) - counts.T @ (shrinkage * np.bincount(tasters, points))
    return precision / of_noise, pull / of_noise


def _variances(answers: Answers) -> tuple[float, float]:
    """Those of a taster's own level and of one answer's noise, from the spread within each recipe."""
    points, recipes, tasters = answers
    counts = np.bincount(recipes)
    residuals = points - (np.bincount(recipes, points) / counts)[recipes]
    squares = residuals @ residuals
    total = (squares + _WORTH_OF_USUAL * _USUAL_VARIANCE) / (len(points) - len(counts) + _WORTH_OF_USUAL)
    answered = np.bincount(tasters)
    shared = (np.square(np.bincount(tasters, residuals)).sum() - squares) / max(answered @ (answered - 1), 1)
    share = float(np.clip(shared / total, *_TASTERS_SHARES))
    return float(share * total), float((1 - share) * total)
