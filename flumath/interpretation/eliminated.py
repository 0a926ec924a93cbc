"""The compartments that a model leaves without an equation, as the susceptibles 1 - I - R."""

from sympy import Expr

from flumath.algebra.calculus import symbols_of
from flumath.interpretation.flows import drivers, transfers
from flumath.interpretation.infected import infected
from flumath.interpretation.terms import regrouped
from flumath.study.steps import Study, optional, step
from flumath.systems.terms import remainders_of


@step()
def eliminated(study: Study) -> tuple[Expr, ...]:
    """Each remainder that the equations hold, but for the room that logistic growth fills."""
    return tuple(total for total in regrouped(study).remainders if total not in rooms(study))


@step()
def rooms(study: Study) -> frozenset[Expr]:
    """The remainders in which the uninfected multiply, or a pathogen that is also shed: r*B*(1 - B/K)."""
    gains = [t for t in transfers(study) if t.target and not t.source]
    if not any(remainders_of(t.part) for t in gains):
        return frozenset()
    sick, states = frozenset(optional(infected, study) or ()), frozenset(study.model.states)
    shed = {t.target for t in gains if t.part in sick and t.part != t.target}
    return frozenset(
        total
        for t in gains
        for total in remainders_of(t.part)
        if (t.target not in sick and not sick.issuperset(drivers(t, states)))
        or (t.target in shed and symbols_of(t.part) & states == {t.target})
        if total.xreplace(dict.fromkeys(states, 0)) != 0  # N - S - I, with N a state, is people and not room
    )
