"""The serving schedule, from which the staff fill the trays."""

import numpy as np

from mixchoice.progress import Progress
from mixchoice.text import counted
from mixchoice_app.documents.flow import SMALL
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
    in_batches = order.design.spec.confirm is not None and len(order.design.cooking_days) > 1
    seated = schedule.serving.booths is not None
    cups = [
        heading for place in _PLACES[: len(trays[0].codes)] for heading in (f"{place} cup" if poured else place, "")
    ]
    header, titles = ["Taster", *(["Booth"] if seated else []), "Set", *cups], order.design.titles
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
        servings = schedule.servings(order.design.samples, respondents)
        needed = [f"{titles[each]}\u00a0×\u00a0{servings[each]}" for each in np.flatnonzero(servings).tolist()]
        if poured and servings.max() > 1:
            flow.paragraph(f"Cups to pour, of {counted(len(needed), 'product')}: {', '.join(needed)}", SMALL)
        rows = []
        for respondent, place, tray in order.trays(respondents):
            who = f"{order.numbers[respondent]}{' (spare)' if schedule.respondents[respondent].spare else ''}"
            booth = [str(seats[respondent][1] + 1)] if seated else []
            batch = f", batch {schedule.respondents[respondent].cooking + 1}" if in_batches else ""
            served = zip(tray.codes, (titles[each] + batch for each in tray.products), strict=True)
            rows.append([who, *booth, str(place + 1), *(cell for cup in served for cell in cup)])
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
