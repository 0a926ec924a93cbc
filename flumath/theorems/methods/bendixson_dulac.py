"""No closed orbit in a system of two states, by Dulac's criterion."""

from collections.abc import Mapping

from sympy import Add, Lt, Mul, S, Symbol

from flumath.algebra.calculus import derivative
from flumath.algebra.region import Inequality
from flumath.algebra.signs import certify, positive
from flumath.algebra.tidy import tidy
from flumath.model.prose import listed
from flumath.theorems.dynamics import Dynamics, Terms
from flumath.theorems.theorem import Step

_WORK = 2e4


def dulac(system: Dynamics, terms: Mapping[Symbol, Terms]) -> Step | None:
    """Try the reciprocals of the states, of their product, and of each factor of incidence."""
    x, y = terms
    nonlinear = [part for own in terms.values() for part in own if not part.is_Atom]
    reduced = [Mul(*(f for f in Mul.make_args(part) if f != z)) for part in nonlinear for z in (x, y)]
    for divisor in dict.fromkeys([x, y, x * y, *nonlinear, *reduced, S.One]):
        if not positive(divisor, system.region):
            continue
        slopes = (c * derivative(part / divisor, z) for z, own in terms.items() for part, c in own.items())
        divergence = Add(*slopes)
        if proof := certify(Inequality(-divergence), system.region, _WORK):
            text = ("Multiplied by Dulac's function ", 1 / divisor, ", the vector field of ", *listed([x, y]))
            formula = Lt(tidy(divergence), 0, evaluate=False)
            return Step((*text, " has a negative divergence, so it has no closed orbit:"), (formula,), proof)
    return None
