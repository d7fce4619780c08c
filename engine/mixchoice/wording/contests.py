"""The counts of a head-to-head in words."""

from math import ceil, floor

from mixchoice.recipe.confirming import Outcome
from mixchoice.recipe.contests import Contest
from mixchoice.text import capitalised, counted


def contest_counts(outcome: Outcome) -> str:
    """Those of all the days on which the two have met."""
    contest = outcome.total
    if not contest.batches:
        return " ".join([f"Nothing counts for {contest.contender} against {contest.standard}.", *_not_counted(contest)])
    decided = contest.wins + contest.losses
    if contest.answers > contest.tasters:
        over_days = f" over {len(outcome.days)} head-to-heads" if outcome.earlier else ""
        result = f"{contest.contender} won {contest.wins} of {decided} pairs with {contest.standard}{over_days}"
    else:
        who = "with a preference" if decided < contest.answers else "tasters"
        result = f"{contest.wins} of {decided} {who} picked {contest.contender} over {contest.standard}"
    sentences = [
        f"{capitalised(result)}, so its true share is {floor(100 * outcome.low)} to {ceil(100 * outcome.high)} in 100."
    ]
    if len(contest.batches) > 1:
        sentences.append(f"By batch: {', '.join(f'{wins} : {losses}' for wins, losses in contest.batches)}.")
    else:
        sentences.append("That speaks of one batch of each, and not of the recipes.")
    if not outcome.passed and outcome.low > 0.5 - contest.margin:
        sentences.append(f"With {outcome.contenders} contenders, one could do that well by luck.")
    if contest.opted_out:
        sentences.append(f"{contest.opted_out} of {contest.answers} would buy neither.")
    if contest.ties:
        sentences.append(f"{contest.ties} had no preference.")
    return " ".join([*sentences, *_not_counted(contest)])


def _not_counted(contest: Contest) -> list[str]:
    kinds = {
        "about batches that were not made to the recipe": contest.other_recipes,
        "from tasters whom the brief does not aim at": contest.other_tasters,
    }
    return [f"Not counted: {counted(count, 'answer')} {words}." for words, count in kinds.items() if count]
