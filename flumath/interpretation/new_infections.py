"""Which terms are new infections: those that enter an infected state through contact with an uninfected one.

Progression, relapse, shedding, travel and infected births are transitions.
"""

from dataclasses import dataclass

from sympy import Expr, Mul, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.interpretation.flows import transfers
from flumath.interpretation.infected import infected, vanishes_with
from flumath.interpretation.terms import terms
from flumath.study.steps import Study, step
from flumath.systems.terms import factors_of, leaning, remainders_of


@dataclass(frozen=True)
class Contact:
    target: Symbol
    coefficient: Expr
    part: Expr
    susceptible: tuple[Symbol, ...]  # empty where the susceptibles have no equation


@step("the new infections")
def contacts(study: Study) -> tuple[Contact, ...]:
    sick, equations = frozenset(infected(study)), terms(study)
    states = frozenset(equations)
    losers: dict[Expr, list[Symbol]] = {}
    for state, own in equations.items():
        for part, coefficient in own.items():
            if leaning(coefficient) == -1:
                losers.setdefault(part, []).append(state)
    gains = [
        (state, coefficient, part)
        for state in infected(study)
        for part, coefficient in equations[state].items()
        if leaning(coefficient) != -1 and not part.is_Symbol and not sick.isdisjoint(symbols_of(part))
    ]

    def susceptible(part: Expr) -> tuple[Symbol, ...]:
        """The uninfected states that the term drains, or else those that it needs."""
        lost = losers.get(part, [])
        needed = [x for factor in Mul.make_args(part) for x in vanishes_with(factor, states)]
        drained = tuple(x for x in lost if x not in sick and x in symbols_of(part))
        return drained or (
            () if lost or sick.isdisjoint(needed) else tuple(x for x in needed if x not in sick)
        )

    explicit = [Contact(*gain, found) for gain in gains if (found := susceptible(gain[2]))]
    known = {x for contact in explicit for x in contact.susceptible}

    def meets_remainder(target: Symbol, part: Expr) -> bool:
        """b*y*(1 - x) is contact with those not in x. Beside explicit contacts, r*B*(1 - B/K) is growth."""
        crowding = bool(explicit) and (target in factors_of(part) or not known.isdisjoint(symbols_of(part)))
        return bool(remainders_of(part)) and part not in losers and not crowding

    implicit = [
        Contact(*gain, ()) for gain in gains if not susceptible(gain[2]) and meets_remainder(gain[0], gain[2])
    ]
    if explicit or implicit:
        return (*explicit, *implicit)
    # A model of the infected alone: its gains that are nobody's loss.
    made = [t for t in transfers(study) if t.target in sick and not t.source and t.part != 1]
    nonlinear = [t for t in made if not t.part.is_Symbol]
    return tuple(Contact(t.target, t.coefficient, t.part, ()) for t in nonlinear or made)
