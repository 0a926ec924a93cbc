"""What a paper states, as it was typed."""

from dataclasses import dataclass, field

from sympy import Symbol

from flumath.algebra.point import Point
from flumath.syntax.tree import Node

EQUILIBRIA = ("disease_free", "endemic", "stable_state")
OF_EQUILIBRIUM = ("jacobian", "characteristic", "eigenvalues")  # besides each state and definition
NEXT_GENERATION = ("F", "V", "V_inverse", "K", "new_infections", "transitions")
OTHER_QUANTITIES = (
    "R0",
    "jacobian",
    "endemic.polynomial",
    "bifurcation.a",
    "bifurcation.b",
    "bifurcation.saddle_node",
    "hamiltonian",
    "optimal_cost",
    *(f"next_generation.{part}" for part in NEXT_GENERATION),
)

# Each function of quantities, with an example of its use and the least and most arguments that it takes.
FUNCTIONS = {
    "sensitivity": ("sensitivity(R0, beta)", 2, 2),
    "threshold": ("threshold(beta)", 1, 1),
    "derivative": ("derivative(S + I)", 1, 1),
    "partial": ("partial(derivative(S), I)", 2, 9),
    "bound": ("bound(S + I + R)", 1, 1),
    "at": ("at(jacobian, endemic)", 2, 2),
    "entry": ("entry(jacobian, 1, 2)", 2, 3),
    "inverse": ("inverse(next_generation.V)", 1, 1),
    "diagonal": ("diagonal(next_generation.V)", 1, 1),
    "trace": ("trace(endemic.jacobian)", 1, 1),
    "det": ("det(endemic.jacobian)", 1, 1),
    "characteristic": ("characteristic(next_generation.K)", 1, 1),
    "eigenvalues": ("eigenvalues(next_generation.K)", 1, 1),
    "factor": ("factor(endemic.characteristic, 3)", 2, 2),
    "coefficient": ("coefficient(endemic.characteristic, 0)", 2, 2),
    "boundary": ("boundary(I_1)", 1, 99),
    "invasion": ("invasion(I_2)", 1, 1),
    "type_reproduction": ("type_reproduction(I_h)", 1, 99),
    "solution": ("solution(I, 10)", 2, 2),
    "series": ("series(S, 2)", 2, 2),
    "adjoint": ("adjoint(S)", 1, 1),
    "transversality": ("transversality(S)", 1, 1),
    "switching": ("switching(u)", 1, 1),
    "stationary": ("stationary(u)", 1, 1),
    "optimal": ("optimal(u)", 1, 1),
}
PREDICATES = {
    "stable": ("stable(endemic)", 1, 1),
    "unstable": ("unstable(disease_free)", 1, 1),
    "exists": ("exists(endemic)", 1, 1),
    "unique": ("unique(endemic)", 1, 1),
    "globally_stable": ("globally_stable(disease_free)", 1, 1),
    "forward": ("forward(bifurcation)", 1, 1),
    "backward": ("backward(bifurcation)", 1, 1),
    "increases": ("increases(R0, beta)", 2, 2),
    "decreases": ("decreases(R0, gamma)", 2, 2),
}
ORIGIN = "origin"  # in `at`: every state zero


@dataclass(frozen=True, eq=False)
class Claim:
    """That `stated` is the quantity `of`; or that `holds` is true; or a table, whose `cells` are claims."""

    id: str
    where: str = ""  # its place in the paper
    note: str = ""
    of: Node | None = None
    stated: Node | None = None
    holds: Node | None = None
    negated: bool = False  # it says that `holds` does not
    condition: Node | None = None
    scenario: str = ""  # the name, if the values have one
    values: Point | None = None  # None: those of the run, and for `holds` all admissible ones
    changes: Point = field(default_factory=Point)  # what `at`, or a table's row, sets on top of those
    states: tuple[Symbol, ...] = ()  # the rows of a stated vector or matrix, where they are not the spec's
    cells: tuple["Claim", ...] = ()
