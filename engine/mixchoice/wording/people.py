"""The scores and the segments, in words and as tables."""

from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.cache import cached_by_value
from mixchoice.inference.posterior.basis import Sample
from mixchoice.inference.posterior.segments import FEWEST_IN_A_SEGMENT, Segment, memberships
from mixchoice.recipe.best import Optimiser
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.groups import TasteGroup
from mixchoice.recipe.predictions import Share, share_over, summarised
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.spec import Benchmark
from mixchoice.text import listing, percent
from mixchoice.wording.tables import TextTable, recipe_cells, recipe_headings, share_text

_SURE = 0.975
_TELLING = 0.15
"""An option describes a group if its share of that group is this far above its share of everybody."""


class MeanScore(NamedTuple):
    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:.1f} ({self.low:.1f} to {self.high:.1f})"


def score_of(findings: Findings, sample: Sample) -> MeanScore:
    """The expected mean score of a sample, in a study that has scores."""
    assert findings.evidence.scores is not None
    return MeanScore(*map(float, vars(summarised(findings.evidence.scores.draws(sample))).values()))


def rival_scores(findings: Findings) -> dict[str, MeanScore]:
    """Those of the standard and of each benchmark."""
    names = [name for name in findings.against if name not in (OPT_OUT, findings.standard.name)]
    standard = {findings.standard.name: score_of(findings, findings.standard.real)}
    return standard | {name: score_of(findings, Benchmark(name=name)) for name in names}


def disagreement(findings: Findings) -> str:
    """Whether the scores clearly put something above the recipe that the choices put first."""
    scores = findings.evidence.scores
    if scores is None or findings.too_few:
        return ""
    rivals: dict[str, Sample] = {
        name: Benchmark(name=name) for name, share in findings.against.items() if name != OPT_OUT and share.share > 0.5
    }
    if findings.lead.share > 0.5:
        rivals[findings.standard.name] = findings.standard.real
    rivals["another recipe"] = Optimiser(scores.posterior.basis).best(scores.posterior.mean, 3, findings.allowed)
    own = scores.draws(findings.best)
    higher = [name for name, rival in rivals.items() if np.mean(scores.draws(rival) > own + 0.1) > _SURE]
    if not higher:
        return ""
    return (
        f"The scores and the choices disagree: {listing(higher)} would score higher than the recipe that is picked "
        "most. Check that tasters took 9 for the best score."
    )


@cached_by_value
def segment_favourites(findings: Findings) -> dict[tuple[str, str], tuple[Floats, Share]]:
    """By fact and option: a segment's best allowed recipe, and the share of it who would pick that
    over the common one.
    """
    found = {}
    for split in findings.evidence.splits:
        for option, _, posterior in split.segments:
            if posterior is not None:
                best = Optimiser(posterior.basis).best(posterior.mean, 3, findings.allowed)
                found[split.fact, option] = best, share_over(posterior, best, findings.best)
    return found


def fact_sentences(findings: Findings) -> list[str]:
    """For each fact, whether tastes differ by it. Then, how the facts describe any groups."""
    sentences = []
    for fact, differs, segments in findings.evidence.splits:
        small = listing(each.option for each in segments if len(each.tasters) < FEWEST_IN_A_SEGMENT)
        if differs is None:
            sentences.append(f"{fact}: too few tasters to judge. It takes two options with {FEWEST_IN_A_SEGMENT} each.")
            continue
        finding = "tastes differ by it." if differs else "no sign that tastes differ by it."
        sentences.append(f"{fact}: {finding}" + (f" Too few to judge: {small}." if small else ""))
    return sentences + _group_portraits(findings)


def audiences(findings: Findings) -> list[TasteGroup]:
    """The groups that were found, and then each segment that has a favourite of its own."""
    favourites, found = segment_favourites(findings), list(findings.groups)
    for split in findings.evidence.splits:
        answered = sum(len(each.tasters) for each in split.segments)
        for option, tasters, posterior in split.segments:
            if posterior is not None:
                size = Share(*[len(tasters) / answered] * 3)
                found.append(TasteGroup(f"{split.fact}: {option}", size, posterior, *favourites[split.fact, option]))
    return found


def audience_table(findings: Findings) -> TextTable:
    """Each one's size and best recipe, and what the common recipe costs it."""
    rows = [
        [each.name, share_text(each.size), share_text(each.prefers_own), *recipe_cells(findings.spec, each.best)]
        for each in audiences(findings)
    ]
    return ["", "Tasters", "Would pick their own best over the common one", *recipe_headings(findings.spec)], rows


def _group_portraits(findings: Findings) -> list[str]:
    if not findings.groups or not findings.evidence.splits:
        return []
    chances = memberships(findings.record, [(each.size.share, each.posterior) for each in findings.groups])
    portraits = []
    for group, members in zip(findings.groups, chances.T, strict=True):
        traits = [_trait(split.fact, split.segments, members) for split in findings.evidence.splits if split.differs]
        words = listing(filter(None, traits)) or "none of the facts sets it apart"
        portraits.append(f"In {group.name}, {words}.")
    return portraits


def _trait(fact: str, segments: list[Segment], members: Floats) -> str:
    """The option that is commonest in a group beyond its share of all, if that is by enough to mention."""
    in_group = np.array([members[each.tasters].sum() for each in segments])
    in_all = np.array([len(each.tasters) for each in segments], float)
    in_group, in_all = in_group / in_group.sum(), in_all / in_all.sum()
    top = int((in_group - in_all).argmax())
    if in_group[top] - in_all[top] < _TELLING:
        return ""
    return f"{percent(in_group[top], 0)} have {fact} {segments[top].option} (against {percent(in_all[top], 0)} of all)"
