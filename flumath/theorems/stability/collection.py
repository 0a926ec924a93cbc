"""The theorems on existence and stability that are tried for every model, in the order of a paper."""

from collections.abc import Callable
from functools import partial

from flumath.study.steps import Study, optional
from flumath.theorems.dynamics import dynamics
from flumath.theorems.stability.disease_free_global import disease_free_global
from flumath.theorems.stability.disease_free_local import disease_free_local
from flumath.theorems.stability.endemic_global import endemic_global
from flumath.theorems.stability.endemic_local import endemic_local
from flumath.theorems.stability.existence import existence
from flumath.theorems.theorem import Attempt, Theorem, tied


def theorems(study: Study) -> tuple[Theorem, ...]:
    """One that could not even be stated is listed as skipped."""
    if optional(dynamics, tied(study)) is None:
        return ()
    provers: list[Callable[[Study], Attempt]] = [
        disease_free_local,
        disease_free_global,
        existence,
        endemic_local,
        endemic_global,
    ]
    if study.spec.lyapunov:
        from flumath.theorems.stability.lyapunov_candidate import candidate

        provers += [partial(candidate, place=place) for place in range(len(study.spec.lyapunov))]
    return tuple(filter(None, (optional(Theorem, study, prove) for prove in provers)))
