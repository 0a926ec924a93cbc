"""Invasion numbers: whether an infection that is absent from a boundary equilibrium can grow there.

They are reproduction numbers taken at the boundary state. A new infection is any flow into an absent state
from outside the absent states. That includes infecting someone who carries the resident strain.
"""

from dataclasses import dataclass
from typing import Any

from sympy import Add, Expr, S, Symbol

from flumath.algebra.calculus import slopes_at, substitute
from flumath.algebra.evaluate import Real, Undefined, evaluate, sign
from flumath.algebra.point import Point
from flumath.algebra.tidy import tidy
from flumath.analysis.confirmation import is_m_matrix, sparse_values
from flumath.analysis.equilibria.at_values import SteadyState, steady_states
from flumath.analysis.equilibria.general import equilibria
from flumath.analysis.next_generation.matrices import NextGeneration
from flumath.analysis.next_generation.reproduction import blocks_of
from flumath.interpretation.disease_free import complete
from flumath.interpretation.flows import transfers
from flumath.interpretation.infected import infected
from flumath.study.steps import NotApplicable, Study, Unavailable, optional, step

_LARGEST = 40  # infected states
_MOST_BOUNDARIES = 12


@dataclass(frozen=True)
class Invasion:
    resident: tuple[Symbol, ...]  # the infected states that are present
    invader: tuple[Symbol, ...]
    in_states: Expr  # each state stands for its value at the boundary equilibrium
    formula: Expr | None  # in parameters, where the equilibrium has one closed form
    values: tuple[tuple[SteadyState, Real | None], ...] = ()  # at each such equilibrium of the spec's values


@step("the invasion numbers")
def invasions(study: Study, point: Point) -> tuple[Invasion, ...]:
    sick = infected(study)
    if not 1 < len(sick) <= _LARGEST:
        raise NotApplicable("no boundary state is looked for")
    general, particular = optional(equilibria, study), optional(steady_states, study, point)
    branches = [branch for branch in general.branches if branch.kind == "boundary"] if general else []
    states = [state for state in particular.states if state.kind == "boundary"] if particular else []
    faces = [frozenset(x for x, value in state.values.items() if sign(value) == 0) for state in states]
    found = []
    for zero in list(dict.fromkeys([*(branch.zero for branch in branches), *faces]))[:_MOST_BOUNDARIES]:
        if not (split := _linearised(study, zero)):
            continue
        closed = [branch for branch in branches if branch.zero == zero]
        here = [state for state, face in zip(states, faces, strict=True) if face == zero]
        for block in blocks_of(split):
            formula = None
            if len(closed) == 1 and not closed[0].polynomial:
                formula = tidy(substitute(block.formula, closed[0].formulas))
            values = tuple(
                (
                    state,
                    _value(split, block.states, block.formula, {**complete(study, point), **state.values}),
                )
                for state in here
            )
            found.append(
                Invasion(
                    tuple(x for x in sick if x not in zero), block.states, block.formula, formula, values
                )
            )
    return tuple(found)


def _linearised(study: Study, zero: frozenset[Symbol]) -> NextGeneration | None:
    """F and V of the absent infected states, with the other states left as symbols."""
    absent = tuple(x for x in infected(study) if x in zero)
    new: dict[Symbol, list[Expr]] = {x: [] for x in absent}
    for t in transfers(study):
        if t.target in new and t.source not in new and not t.part.is_Symbol:
            new[t.target].append(t.coefficient * t.part)
    gains = tuple(Add(*new[x]) for x in absent)
    rates = [study.model.rates[x] for x in absent]
    at, names = dict.fromkeys(zero, S.Zero), frozenset(absent)
    try:
        F, whole = (
            {x: slopes_at(f, at, names) for x, f in zip(absent, side, strict=True)} for side in (gains, rates)
        )
        if any(substitute(rate, at) != 0 for rate in rates):
            return None  # the face is not invariant
    except Undefined:
        return None
    V = {}
    for x in absent:
        row = {y: tidy(F[x].get(y, S.Zero) - whole[x].get(y, S.Zero)) for y in absent}
        V[x] = {y: entry for y, entry in row.items() if entry != 0}
    losses = tuple(gain - rate for gain, rate in zip(gains, rates, strict=True))
    return NextGeneration(
        absent, gains, losses, {x: {y: tidy(e) for y, e in F[x].items()} for x in absent}, V
    )


def _value(
    split: NextGeneration, states: tuple[Symbol, ...], formula: Expr, at: dict[Symbol, object]
) -> Real | None:
    try:
        F, V = (sparse_values(side, states, at) for side in (split.sparse_F, split.sparse_V))
        return evaluate(formula, at) if (F >= 0).all() and is_m_matrix(V) else None
    except Undefined:
        return None


def invasion_of(study: Study, invader: Symbol, point: Point) -> Invasion:
    """The invasion by this state's infection of the equilibrium with the most other infected states.

    >>> from flumath.interpretation.opening import open_study
    >>> from flumath.reading.spec import read_spec
    >>> model = {"S": "L - a*S*I - b*S*J - m*S", "I": "a*S*I - g*I", "J": "b*S*J - h*J"}
    >>> study = open_study(read_spec({"equations": model}))
    >>> invasion_of(study, Symbol("J"), study.values).formula
    b*g/(a*h)
    """
    own = [found for found in invasions(study, point) if invader in found.invader]
    most = [found for found in own if len(found.resident) == max(len(other.resident) for other in own)]
    if len(most) != 1:
        raise Unavailable(f"{invader} is absent from {'several' if most else 'no'} boundary equilibria")
    return most[0]


def listed(study: Study) -> list[dict[str, Any]]:
    """For the JSON result: one entry for each absent infection at each boundary equilibrium."""
    return [
        {
            "resident": [x.name for x in found.resident],
            "invader": [x.name for x in found.invader],
            "formula": found.in_states if found.formula is None else found.formula,
            "value": value,
        }
        for found in optional(invasions, study, study.values) or ()
        for value in [value for _, value in found.values] or [None]
    ]
