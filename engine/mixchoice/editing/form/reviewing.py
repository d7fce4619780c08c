"""Turning a draft into a specification: read it, fill in the proposals, and have the engine check it.

This can be slow, so it runs on a worker thread, on a snapshot of the draft.
"""

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.following import follow_products, follow_setting_rules, source
from mixchoice.editing.form.frame_review import FrameReviewer
from mixchoice.editing.form.plan_review import PlanReviewer
from mixchoice.editing.form.review import WHOLE, Review
from mixchoice.progress import Progress


def review(draft: Draft, depth: str, progress: Progress) -> Review:
    """Review the parts up to `depth`. Raises only `Cancelled`."""
    follow_products(draft)
    follow_setting_rules(draft)
    found = Review(depth, draft.part)
    reviewer = FrameReviewer(draft, found)
    stages = {
        "ingredients": reviewer.names,
        "bounds": reviewer.bounds,
        "process": reviewer.process,
        "beat": reviewer.beat,
        "model": reviewer.model,
        "prior": reviewer.prior,
        WHOLE: PlanReviewer(reviewer, progress).whole,
    }
    # A setting's proposed step follows the prior.
    last = "prior" if depth == "process" and source(draft, "prior") is not None else depth
    if depth == "ingredients" and draft.way_in == "recipe":
        last = "bounds"
    with found.noting_errors():
        for done, (part, stage) in enumerate(stages.items()):
            progress.report(done / len(stages))
            stage()
            if part == last:
                break
    return found
