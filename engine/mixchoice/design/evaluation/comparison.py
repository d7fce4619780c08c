"""Which designs can be compared, and the paper's comparison of a D-optimal design with an I-optimal one."""

from mixchoice.inference.record.record import record_before
from mixchoice.study.design import Design
from mixchoice.study.spec import Criterion
from mixchoice.study.study import Study


def same_round(study: Study, design: Design, other: Design) -> bool:
    """Whether both are judged after the same earlier sets, so that their figures compare."""
    first, second = (record_before(study.spec_for(each)).tasted_before for each in (design, other))
    return first == second


def i_criterion(study: Study) -> Criterion:
    """The form of I that the study uses: its own goal, or that of its latest I-optimal design, or else I-centred."""
    goals = [study.search, *(each.spec.search for each in reversed(study.designs) if each.origin != "imported")]
    return next((goal.criterion for goal in goals if goal.criterion in ("I", "I-centred")), "I-centred")


def optimal_design(study: Study, criterion: Criterion) -> Design | None:
    """The up-to-date design that was searched by this criterion: the current one if it is such, or else the latest."""
    candidates = [study.designs[study.current_index], *reversed(study.designs)] if study.designs else []
    for design in candidates:
        if (
            design.origin != "imported"
            and design.spec.search.criterion == criterion
            and not study.changes_since(design)
        ):
            return design
    return None


def rival(study: Study, design: Design) -> Design | None:
    """The D-optimal design to set beside an I-optimal one, or the other way round, if the study has it."""
    if design.origin == "imported" or design.spec.search.criterion == "best" or design.spec.columns != study.columns:
        return None
    return optimal_design(study, i_criterion(study) if design.spec.search.criterion == "D" else "D")


def is_centred(study: Study, design: Design) -> bool:
    """Whether the design's prediction variance is best shown centred, to match its criterion."""
    criterion = design.spec.search.criterion
    return (i_criterion(study) if criterion == "D" else criterion) != "I"
