"""From one round's answers to the next round's specification."""

from mixchoice.analysis.fit import fit_tally
from mixchoice.analysis.pooled import Pool
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.study.observations import Choices, Rounds
from mixchoice.study.study import Study


def next_round(study: Study) -> Study:
    """A copy whose prior is the fit of all its choices, and whose `earlier` holds the sets that they were made in.

    Both are worked out afresh from the original answers and the original prior, so planning twice changes nothing.
    Raises `InputError`.
    """
    given = [each for each in study.earlier.choices if not each.carried]
    pool = Pool.of(study)
    if not pool.sources:
        raise InputError("The next round builds on choices, and the study has none. Type in or import some first.")
    fit = fit_tally(build_model(pool.spec), pool.tally)

    own = Pool.of(study.model_copy(update={"earlier": Choices()})) if given else pool
    carried = own.tally.as_choices(study.spec, carried=True)
    kept = study.earlier.products[: max((max(each.products) + 1 for each in given), default=0)]
    shifted = [each.replace(products=[len(kept) + index for index in each.products]) for each in carried.choices]
    return study.replace(
        prior=fit.as_prior(),
        belief=None,
        earlier=Choices(products=kept + carried.products, choices=(*given, *shifted)),
        rounds=study.rounds or Rounds(original_prior=study.prior),
    )
