"""The paper's formulas written out plainly, to check the engine against."""

import numpy as np


def expansion(names, coded, q):
    """f of coded products, read off the terms' names. Every ingredient must be free."""
    columns = {f"x{index + 1}": coded[..., index] for index in range(q)}
    columns |= {f"z{index - q + 1}": coded[..., index] for index in range(q, coded.shape[-1])}
    factors = [[name[:-2]] * 2 if name.endswith("^2") else name.split("*") for name in names]
    return np.stack([np.prod([columns[each] for each in term], axis=0) for term in factors], axis=-1)


def information(sets, theta):
    """Σ Xᵀ (P − p pᵀ) X over sets (sets, alternatives, m)."""
    total = 0
    for model_matrix in sets:
        odds = np.exp(model_matrix @ theta - (model_matrix @ theta).max())
        p = odds / odds.sum()
        total = total + model_matrix.T @ (np.diag(p) - np.outer(p, p)) @ model_matrix
    return total


def criterion(name, average, sets, draws, moments):
    """D, or the average prediction variance, of unwhitened sets."""
    weighting = moments.matrix / moments.volume - (name == "I-centred") * np.outer(moments.mean, moments.mean)
    inverses = [np.linalg.inv(information(sets, theta)) for theta in draws]
    values = [
        np.linalg.det(each) ** (1 / len(each)) if name == "D" else np.trace(each @ weighting) for each in inverses
    ]
    return np.mean(values) if average == "mean" else np.exp(np.mean(np.log(values)))


def broken_rules(spec, design):
    """Every way in which a design fails its specification, in words."""
    count, points = len(spec.ingredients), design.points
    rows = np.array(design.products)
    # Today's recipe may lie anywhere.
    new = rows if design.reference is None else np.delete(rows, design.reference, axis=0)
    true, settings = new[:, :count], new[:, count:]
    sets, uses = design.distinct_sets()
    rules = {
        "size": points.shape[:2] == (spec.panel.total_sets, spec.panel.alternatives),
        "sum": np.allclose(true.sum(axis=1), 1, rtol=0, atol=1e-9),
        "product twice in a set": all(len(set(each)) == len(each) for each in design.sets),
        "set used too often": uses.max() <= spec.panel.respondents,
        "max_sets": len(sets) <= (spec.lab.max_sets or np.inf),
        "max_products": len(rows) <= (spec.lab.max_products or np.inf),
        "max_mixtures": len({*map(tuple, true)}) <= (spec.lab.max_mixtures or np.inf),
        "max_settings": len({*map(tuple, settings)}) <= (spec.lab.max_settings or np.inf),
        "negative zero": not np.signbit(true).any(),
    }
    has_exact_rule = any(each.lower == each.upper for each in spec.constraints)
    for each, column in zip(spec.ingredients, true.T, strict=True):
        may_lack = each.optional or any(each.name in choice.among for choice in spec.choose)
        rules[f"bounds of {each.name}"] = _within(column[(column > 0) | (not may_lack)], each.lower, each.upper)
        if each.name != spec.lab.balance and not (each.fixed and spec.lab.balance) and not has_exact_rule:
            rules[f"step of {each.name}"] = _on_steps(column, each.step or spec.lab.proportion_step)
    for each in spec.constraints:
        total = new @ [each.weights.get(name, 0) for name in spec.columns]
        rules[each.formula] = _within(total, each.lower, each.upper)
    for each in spec.choose:
        present = (new[:, [name in each.among for name in spec.columns]] > 0).sum(axis=1)
        rules[f"choice among {each.among}"] = _within(present, each.at_least, each.at_most)
    for each in spec.forbidden:
        rules[f"forbidden {each}"] = not _matching(spec, settings, each).any()
    for each, column in zip(spec.process_variables, settings.T, strict=True):
        rules[f"range of {each.name}"] = _within(column, each.low, each.high)
        rules[f"step of {each.name}"] = _on_steps(column - each.low, each.step)
        rules[f"levels of {each.name}"] = set(column) <= set(each.levels or column)
        if each.only_with:
            rules[f"unused {each.name}"] = set(column[~_matching(spec, settings, each.only_with)]) <= {each.idle}
        rules[f"max_levels of {each.name}"] = len(set(column)) <= (each.max_levels or np.inf)
    days = design.set_cookings
    tasters = [len(each) for each in np.array_split(range(spec.panel.respondents), spec.lab.days)]
    rules["tasters by day"] = np.bincount(days).tolist() == [each * spec.panel.sets_each for each in tasters]
    for day, people in enumerate(tasters):
        today = np.sort(design.sets)[days == day]
        cooked = set(today[today < len(rows)].tolist())
        rules[f"products on day {day + 1}"] = len(cooked) <= (spec.lab.products_per_day or np.inf)
        rules[f"reference on day {day + 1}"] = spec.reference is None or design.reference in cooked
        rules[f"set used too often on day {day + 1}"] = np.unique(today, axis=0, return_counts=True)[1].max() <= people
    if design.respondents is not None:
        hands = np.sort(design.sets, axis=1)[design.hands].tolist()
        rules["set twice for a taster"] = all(len({*map(tuple, each)}) == spec.panel.sets_each for each in hands)
    served = [frozenset(map(tuple, each)) for each in points]
    rules["required products"] = {*map(tuple, spec.rows(spec.required.products))} <= set(design.products)
    rules["must-have sets"] = all(frozenset(map(tuple, spec.rows(each))) in served for each in spec.required.sets)
    if spec.required.control:
        rules["control"] = all(tuple(spec.rows([spec.required.control])[0]) in each for each in served)
    return [rule for rule, kept in rules.items() if not kept]


def _matching(spec, settings, categories):
    """Which rows of settings have one of the listed categories of every variable that is named."""
    found = np.ones(len(settings), bool)
    for each, column in zip(spec.process_variables, settings.T, strict=True):
        if each.name in categories:
            found &= np.isin(column, [each.categories.index(name) for name in categories[each.name]])
    return found


def _within(values, lower, upper):
    return (lower is None or all(values >= lower - 1e-9)) and (upper is None or all(values <= upper + 1e-9))


def _on_steps(values, step):
    return step is None or np.allclose(values / step, np.round(values / step), rtol=0, atol=1e-6)


def chance(utilities, answer):
    """The probability that the alternatives in `answer` are picked one after another."""
    odds, result = dict(enumerate(np.exp(utilities))), 1.0
    for pick in answer:
        result *= odds[pick] / sum(odds.values())
        del odds[pick]
    return result
