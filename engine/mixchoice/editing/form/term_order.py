"""Which terms a list of numbers without names is for, going by its length."""

from typing import NamedTuple

from mixchoice.model.terms import Terms
from mixchoice.text import listing


class TermOrder(NamedTuple):
    """The terms that the numbers are for, by name and in order, and a `sentence` on those that they leave out."""

    names: tuple[str, ...]
    sentence: str


def term_order(count: int, terms: Terms) -> TermOrder | None:
    """The usual list of terms that has this length, if there is one.

    Papers mostly leave out the last ingredient's linear term. Some also leave out the benchmarks, or the squares.
    """
    last = terms.full[terms.q - 1]
    constants = [term for term in terms.full if not term.regressors]
    squares = [term for term in terms.full if term.name.endswith("^2")]
    for others in ([], constants, squares + constants):
        for left_out in ([last, *others], others):
            if len(terms.full) - len(left_out) != count:
                continue
            sentences = []
            if last in left_out:
                sentences.append(
                    f"They leave out {last.label} ({last.name}), against which papers measure the other ingredients."
                )
            if others:
                sentences.append(f"There are none for {listing(term.label for term in others)}.")
            return TermOrder(tuple(term.name for term in terms.full if term not in left_out), " ".join(sentences))
    return None
