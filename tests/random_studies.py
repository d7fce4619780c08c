"""Seeded random studies for property tests."""

import numpy as np

from mixchoice.design.optimal.feasibility import least_needed
from mixchoice.model.terms import all_terms
from tests.designs import random_design
from tests.studies import make_study


def random_study(seed, cut=False, steps=False, caps=False, required=False):
    """A small study that allows a design, with the features asked for."""
    rng = np.random.default_rng(seed)
    q, r = int(rng.integers(2, 5)), int(rng.integers(0, 3))
    centre = rng.dirichlet(np.full(q, 8))
    ingredients = [
        {"name": name, "lower": round(share * rng.uniform(0, 0.6), 2)}
        for name, share in zip("ABCD", centre, strict=False)
    ]
    constraints = []
    if cut:
        for each, share in zip(ingredients, centre, strict=True):
            each["upper"] = min(round(share + rng.uniform(0.08, 0.4), 3), 1)
        weights = rng.uniform(-1, 3, q).round(1)
        limit = round(weights @ centre + 0.05 * np.ptp(weights) + 0.01, 3)
        constraints.append({"weights": dict(zip("ABCD", weights.tolist(), strict=False)), "upper": limit})
    variables = [{"name": f"Z{index}", "low": -5.5, "high": 24.5} for index in range(r)]
    for each in variables if steps else ():
        each |= [{"step": 1}, {"step": 7}, {"levels": [-5.5, 0, 3, 20]}][rng.integers(3)]
    study = make_study(
        ingredients=ingredients,
        constraints=constraints,
        process_variables=variables,
        model={
            "mixture": str(rng.choice(["linear", "quadratic"] + ["special_cubic"] * (q == 3))),
            "process": str(rng.choice(["compromise", "additive"] + ["crossed", "extended"] * (q + r < 5))),
        },
        lab={"proportion_step": float(rng.choice([0.005, 0.01, 0.02])) if steps else None},
        search={
            "criterion": str(rng.choice(["D", "I", "I-centred"])),
            "average": str(rng.choice(["mean", "geometric"])),
            "effort": "quick",
            "seed": int(seed),
        },
    )
    terms, size, sets_each = list(all_terms(study)), int(rng.choice([2, 2, 3, 4])), int(rng.integers(1, 4))
    respondents = -(-(len(terms) // (size - 1) + int(rng.integers(4, 12))) // sets_each)
    study = study.replace(
        prior={"terms": terms, "mean": rng.normal(0, 1, len(terms)).tolist(), "sd": [rng.uniform(0, 2)] * len(terms)},
        panel={"respondents": respondents, "sets_each": sets_each, "alternatives": size},
    )
    if required:
        first, second = (list(map(study.recipe, each)) for each in random_design(study.spec, 1).points[[0, -1]])
        wishes = [
            {"control": first[0], "products": second[-1:], "sets": [first]},
            {"products": second, "sets": [first]},
        ]
        study = study.replace(required=wishes[rng.integers(2)])
    if caps:
        least = least_needed(study.spec)
        chosen = [key for key in ("max_mixtures", "max_settings", "max_products", "max_sets") if rng.random() < 0.6]
        lab = {key: least[key] + size + int(rng.integers(0, 4)) for key in chosen or ["max_products"]}
        variables = [
            each | {"max_levels": 4 + 2 * size * required if rng.random() < 0.4 else None} for each in variables
        ]
        study = study.replace(lab=study.lab.replace(**lab), process_variables=variables)
    return study
