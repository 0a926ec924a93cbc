"""The optimality system of a control problem."""

from functools import partial

from sympy import Expr, Symbol

from flumath.catalogue.scope import Scope
from flumath.numerics.pontryagin import optimality_system
from flumath.study.steps import Unavailable
from flumath.syntax.meaning import BadFormula


def hamiltonian(scope: Scope) -> Expr:
    return optimality_system(scope.study).hamiltonian


def adjoint(scope: Scope, state: Symbol) -> Expr:
    return optimality_system(scope.study).adjoint_rates[state]


def final(scope: Scope, state: Symbol) -> Expr:
    return optimality_system(scope.study).transversality[state]


def _of_law(part: str, scope: Scope, control: Symbol) -> Expr:
    if (law := optimality_system(scope.study).laws.get(control)) is None:
        raise BadFormula(f"{control.name} is not a control")
    if (found := getattr(law, part)) is None:
        raise Unavailable(f"the optimal {control.name} has no closed form: see switching({control.name})")
    return found


switching = partial(_of_law, "gradient")
stationary = partial(_of_law, "stationary")
optimal = partial(_of_law, "optimal")
