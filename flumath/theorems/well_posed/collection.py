"""The theorems of well-posedness, in the order of a paper."""

from flumath.study.steps import Study, optional
from flumath.theorems.theorem import Theorem
from flumath.theorems.well_posed.invariant_region import invariant_region
from flumath.theorems.well_posed.positivity import positivity
from flumath.theorems.well_posed.solutions import local_existence


def well_posedness(study: Study) -> tuple[Theorem, ...]:
    provers = (local_existence, lambda s: positivity(s).attempt, lambda s: invariant_region(s).attempt)
    return tuple(filter(None, (optional(Theorem, study, prove) for prove in provers)))
