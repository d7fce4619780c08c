"""What the latest round taught."""

from mixchoice.inference.posterior.inference import posterior_of_spec
from mixchoice.inference.record.record import record_before
from mixchoice.recipe.best import Optimiser
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.predictions import share_over
from mixchoice.study.study import Study
from mixchoice.text import percent
from mixchoice.wording.verdict import in_100

_SAME_FAVOURITE = 0.52
_NEARLY_ALL = 0.98


def what_was_learnt(study: Study, findings: Findings) -> str:
    """How much has been ruled out, and whether the latest round moved the best recipe."""
    ruled_out = f"The answers so far rule out about {percent(min(1 - findings.area.share, 0.99), 0)} of the recipes."
    if findings.area.share > _NEARLY_ALL:
        ruled_out = "The answers so far rule out hardly any recipe."
    if study.round == 1 or not study.round_has_answers or not record_before(study.spec).answers:
        return ruled_out
    before = posterior_of_spec(study.spec.with_stated_prior())
    former = Optimiser(before.basis).best(before.mean, 3, findings.allowed)
    share = share_over(findings.posterior, findings.best, former)
    if share.share < _SAME_FAVOURITE:
        return f"{ruled_out} This round bore out the favourite from before it."
    return f"{ruled_out} This round moved the best: {in_100(share, 'would pick it over the favourite before')}"
