"""The serving schedule, from which the staff fill the trays."""

from itertools import groupby
from operator import attrgetter

from mixchoice.progress import Progress
from mixchoice_app.documents.order import STAFF_ONLY, PrintOrder
from mixchoice_app.documents.pages import Booklet

_PLACES = ("1st", "2nd", "3rd", "4th", "5th", "6th")


def serving_schedule(order: PrintOrder, progress: Progress) -> Booklet:
    """Each sitting's trays, with the code and the product of each cup."""
    schedule, flow = order.schedule, order.flow("Serving schedule")
    poured = not order.kit.sheets.show_amounts
    flow.paragraph(
        f"{STAFF_ONLY} Serve each taster's sets in the order given, with the cups from left to right. "
        "A cup's code is in bold, with its product beside it. The preparation sheets say what each product is."
        if poured
        else f"{STAFF_ONLY} It gives the product behind each option. The design report lists the products."
    )
    trays = schedule.respondents[0].trays
    seated = schedule.serving.booths is not None
    cups = [
        heading for place in _PLACES[: len(trays[0].codes)] for heading in (f"{place} cup" if poured else place, "")
    ]
    header = ["Taster", *(["Booth"] if seated else []), "Set", *cups]
    sittings, seats, days = order.sittings(), schedule.seats(), order.days()
    for done, ((day, sitting), respondents) in enumerate(sittings.items()):
        progress.report(done / len(sittings), "Serving schedule")
        opens_the_day = respondents[0] == days[day][0]
        if opens_the_day:
            order.begin_day(flow, day)
        if seated:
            if not opens_the_day and len(respondents) * len(trays) > 20:
                flow.new_page()
            flow.heading(f"Sitting {sitting + 1}")
        rows = []
        for (respondent, place), tray in groupby(order.cups(respondents), key=attrgetter("respondent", "place")):
            who = f"{order.numbers[respondent]}{' (spare)' if schedule.respondents[respondent].spare else ''}"
            booth = [str(seats[respondent][1] + 1)] if seated else []
            row = [who, *booth, str(place + 1)]
            for cup in tray:
                row += [cup.code, order.batch_name(cup.sample, cup.cooking)]
            rows.append(row)
        flow.table(
            header,
            rows,
            bold_columns=range(2 + seated, len(header), 2),
            group=len(trays),
            widths=_schedule_widths(flow.width, seated, len(cups) // 2),
        )
    return flow.finish(order.note)


def _schedule_widths(width: float, seated: bool, cups: int) -> list[float]:
    """A code sits close to its product and away from the next cup, and all cups stay side by side."""
    who = [25.0, *([15.0] if seated else []), 11.0]
    cup = min((width - sum(who)) / cups, 60)
    code = 11.0 if cup > 24 else 10.0
    return who + [code, cup - code] * cups
