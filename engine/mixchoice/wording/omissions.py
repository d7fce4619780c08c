"""What the record holds that did not go as planned, or does not count."""

from mixchoice.inference.record.cups import Cup, LeftOut, MadeBatch
from mixchoice.inference.record.gathering import RETURNING
from mixchoice.inference.record.record import Omission, Record
from mixchoice.text import counted, listing


def left_out(record: Record) -> list[str]:
    """A sentence for each reason why cups do not count, with the number of answers that it costs."""
    sentences = []
    for reason in LeftOut:
        if own := [each for each in record.omissions if each.reason is reason]:
            answers, cups = sum(each.answers for each in own), sum(len(each.cups) for each in own)
            amount = counted(answers, "answer") if answers else counted(cups, "cup")
            sentences.append(f"Left out: {amount} {_cause(reason, own)}.")
    return sentences


def other_kind(record: Record, of_ratings: bool) -> list[str]:
    """A result rests on the choices or on the ratings. This counts the others, if the study has both."""
    if of_ratings:
        count, noun = round(sum(each.weight for each in record.answers)), "choice"
    else:
        count, noun = len(record.ratings.ratings), "rating"
    if not count:
        return []
    return [f"Not in this result: {counted(count, noun)}, since choices and ratings are analysed apart."]


def _cause(reason: LeftOut, omissions: list[Omission]) -> str:
    match reason:
        case LeftOut.SHEET:
            return f"on {listing(map(_sheets, omissions))}"
        case LeftOut.SEGMENT:
            return "from tasters whom the brief does not aim at, or of whom that is not known"
        case LeftOut.BATCH:
            served = dict.fromkeys(cup.served for each in omissions for cup in each.cups)
            titles = [each.title if isinstance(each, MadeBatch) else each.name for each in served]
            return f"about {listing(sorted(titles))}, which went wrong"
        case LeftOut.UNDESCRIBED:
            return "about recipes that the study can no longer describe"


def _sheets(omission: Omission) -> str:
    numbers = list(dict.fromkeys(map(_sheet_number, omission.cups)))
    return f"{'sheet' if len(numbers) == 1 else 'sheets'} {listing(numbers)} of {omission.source.plain_name}"


def _sheet_number(cup: Cup) -> str:
    """A returning taster has the same number on every day's sheet."""
    design = cup.source.design
    if cup.taster.source is RETURNING and design is not None and design.spec.lab.days > 1:
        return f"{cup.taster.name} (day {(cup.day or 0) + 1})"
    return cup.taster.name


def made_otherwise(record: Record) -> str:
    """Which batches count as another recipe than was planned, if any do."""
    served = dict.fromkeys(cup.served for each in record.answers for cup in each.cups)
    titles = sorted(each.title for each in served if isinstance(each, MadeBatch) and each.counts_as != each.planned)
    return f"Counted as they were really made: {listing(titles)}." if titles else ""
