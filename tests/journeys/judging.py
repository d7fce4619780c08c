"""Judging the files that a journey leaves, without the engine."""

import csv
import re
from math import factorial

import numpy as np
import pypdfium2
from scipy.stats import norm, qmc

from tests import plain


def read_table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def pdf_pages(path):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path)]


def coded_sets(rows, lower_bounds, ranges):
    """A design's table as coded products (sets, alternatives, q + r). Both dictionaries go by the columns' names."""
    room = 1 - sum(lower_bounds.values())
    coded = [
        [
            *((float(row[name]) - lower) / room for name, lower in lower_bounds.items()),
            *(2 * (float(row[name]) - low) / (high - low) - 1 for name, (low, high) in ranges.items()),
        ]
        for row in rows
    ]
    return np.reshape(coded, (len({row["set"] for row in rows}), -1, len(coded[0])))


def papers_i(sets, q, terms, mean, covariance, draws=512):
    """The Bayesian I of coded sets on the whole simplex and cube, on the paper's scale."""
    rng, r = np.random.default_rng(0), sets.shape[-1] - q
    region = np.hstack([rng.dirichlet(np.ones(q), 50_000), rng.uniform(-1, 1, (50_000, r))])
    expansions = plain.expansion(terms, region, q)
    moments = expansions.T @ expansions / len(region) * 2**r / factorial(q - 1)
    thetas = mean + norm.ppf(qmc.Sobol(len(terms), rng=rng).random(draws)) @ np.linalg.cholesky(covariance).T
    matrices = plain.expansion(terms, sets, q)
    return np.mean([np.trace(np.linalg.solve(plain.information(matrices, theta), moments)) for theta in thetas])


def codes_on(page):
    return re.findall(r"\b\d{3}\b", page)


def has_words(page, words):
    """A figure's text is read back with breaks between some of its letters."""
    return "".join(words.split()) in "".join(page.split())
