"""The prior in the design report: what it expects of each ingredient and setting, and all its coefficients."""

from collections.abc import Sequence

import numpy as np

from mixchoice.model.model import Model, build_model
from mixchoice.model.prior import Normal
from mixchoice.recipe.prior_summary import group_favourites
from mixchoice.recipe.profile import paths
from mixchoice.recipe.standard import middle_recipe
from mixchoice.study.prior import Prior
from mixchoice.study.spec import Spec
from mixchoice.study.tastes import Group
from mixchoice.wording.tables import amounts
from mixchoice_app.documents.flow import BODY, SMALL, Flow
from mixchoice_app.wording.description import summary
from mixchoice_app.wording.recipes import favourite_lines

_LARGEST_DERIVED_COVARIANCE = 24


def prior_section(flow: Flow, spec: Spec) -> None:
    model = build_model(spec)
    groups = (spec.tastes and spec.tastes.groups) or ()
    priors = [each.prior for each in model.groups] or [model.prior]
    titles = [f"{each.name}: " for each in groups] or [""]
    flow.heading("Prior")
    flow.heading(" ".join(summary(spec, "prior")), BODY)
    if groups:
        flow.paragraph("\n".join(["The expected favourites:", *favourite_lines(spec, group_favourites(spec))]))
    _effects(flow, spec, model, priors, titles)
    sources: Sequence[Group | Spec] = groups or (spec,)
    for title, source, normal in zip(titles, sources, priors, strict=True):
        is_derived = source.belief is not None and source.belief.explains(source.prior)
        is_stated = source.prior is not None and not is_derived and spec.before_answers is None
        _coefficients(flow, model, source.prior or normal.as_prior(model.terms), title, is_stated)


def _effects(flow: Flow, spec: Spec, model: Model, priors: list[Normal], titles: list[str]) -> None:
    """A trace ingredient's coefficients are huge and mean nothing alone. Its effect over its range can be read."""
    rows = []
    for path in paths(model, middle_recipe(model)):
        first, last = model.expand(model.space.encode(path.products[[0, -1]]))
        change = last - first
        figures = [(change @ prior.mean, np.linalg.norm(change @ prior.root)) for prior in priors]
        span = " to ".join(amounts(spec, each)[path.column] for each in path.products[[0, -1]])
        rows.append([spec.columns[path.column], span, *(f"{each:z.2f}" for pair in figures for each in pair)])
    headings = (f"{title}{word}" for title in titles for word in ("Mean", "SD"))
    flow.table(["Effect of", "From", *headings], rows, ["left", "left", "right"])
    flow.paragraph("The change in utility as each crosses its range, from the middle of the region.", SMALL)


def _coefficients(flow: Flow, model: Model, prior: Prior, title: str, is_stated: bool) -> None:
    """A prior that the user stated is printed whole. One that was worked out may have too large a covariance."""
    terms = model.terms
    labels = dict(zip(terms.full_names, terms.full_labels, strict=True))
    names = [terms.find(text) for text in prior.terms]
    covariance = np.array(prior.covariance) if prior.sd is None else np.diag(np.square(prior.sd))
    variances = np.diag(covariance)
    rows = [
        [name, labels.get(name, "not in the model"), *map(_digits, (mean, np.sqrt(variance), variance))]
        for name, mean, variance in zip(names, prior.mean, variances, strict=True)
    ]
    flow.heading(f"{title}Coefficients", BODY)
    flow.table(["Term", "Effect of", "Mean", "SD", "Variance"], rows, ["left", "left", "right"])

    notes = ["The prior is normal, for pseudocomponents and for settings coded from −1 to 1."]
    if (last := terms.full[terms.q - 1]).name not in names:
        notes.append(f"The linear terms are measured against {last.label}.")
    if not (covariance - np.diag(variances)).any():
        notes.append("The coefficients are independent.")
    elif is_stated or len(names) <= _LARGEST_DERIVED_COVARIANCE:
        matrix = [[name, *(_digits(each, 4) for each in row)] for name, row in zip(names, covariance, strict=True)]
        flow.table(["Covariance", *names], matrix, ["left", "right"], bold_columns=[0])
    else:
        notes.append("The coefficients are correlated, as follows from the study file.")
    flow.paragraph(" ".join(notes), SMALL)


def _digits(value: float, digits: int = 6) -> str:
    return f"{round(value, 12):z.{digits}g}"
