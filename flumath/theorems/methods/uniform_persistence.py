"""Persistence where R0 > 1: a solution that starts with infection keeps every state away from zero.

The disease-free state is the only invariant set on the boundary, and it repels the infected states. By the
Butler-McGehee lemma it lies in no limit set of such a solution.
"""

from sympy import S

from flumath.model.prose import say
from flumath.model.system import R0
from flumath.study.steps import Study, Unavailable, step
from flumath.theorems.dynamics import dynamics, forced_positive
from flumath.theorems.methods.comparison import Limits
from flumath.theorems.stability.disease_free_global import clear_infection
from flumath.theorems.stability.disease_free_local import irreducible, threshold_behaviour
from flumath.theorems.stability.regularity import require_bounded
from flumath.theorems.theorem import Step

_MOST_STATES = 32


@step()
def persistence(study: Study) -> Step:
    system, threshold = dynamics(study), threshold_behaviour(study)
    spreading = [block for block in threshold.blocks if not threshold.infecting.isdisjoint(block)]
    if len(system.states) > _MOST_STATES or len(spreading) != 1 or not threshold.asymptotic:
        raise Unavailable("persistence is proved only for one infection in a small model")
    require_bounded(study, True)
    if not irreducible(study, spreading[0]):
        raise Unavailable("the infected states may not all reach each other")
    if any(len(forced_positive(system, [x], at_rest=False)) < len(system.states) for x in spreading[0]):
        raise Unavailable("a state may vanish while the infection is present")
    limits = Limits(study, dynamics(study).region, threshold.isolated)
    limits.fixed |= dict.fromkeys(spreading[0], S.Zero)
    clear_infection(limits, threshold)
    if not limits.at_rest(threshold) or limits.started or limits.implicit:
        raise Unavailable("without infection, the solutions are not proved to tend to the disease-free state")
    return Step(
        say(
            "Solutions are bounded. In a limit set, either the infection is present and every state is "
            "positive, or it is absent and the solution is the disease-free state. Since {}, the infected"
            " states, weighted by the left Perron vector of their linearisation, grow near that state. By"
            " the Butler-McGehee lemma, the limit set of a solution that starts with every state positive"
            " is a compact set of positive states.",
            R0 > 1,
        )
    )
