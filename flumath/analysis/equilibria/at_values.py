"""Every non-negative equilibrium at given values, with its eigenvalues and stability."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from flint import arb_mat, ctx, fmpq, fmpq_mat
from sympy import Symbol

from flumath.algebra.budget import TooLarge
from flumath.algebra.calculus import jacobian_rows
from flumath.algebra.evaluate import BITS, Real, Undefined, evaluate, evaluate_all, sign, to_float
from flumath.algebra.matrices import blocks
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.algebra.region import Region
from flumath.analysis.confirmation import numerical_jacobian
from flumath.analysis.equilibria.equations import KINDS, Kind, balance_equations, kind_of
from flumath.analysis.next_generation.reproduction import reproduction_number, restructured
from flumath.interpretation.disease_free import disease_free, require_values
from flumath.interpretation.infected import infected
from flumath.interpretation.populations import conserved, tallies
from flumath.study.steps import Study, Unavailable, optional, step
from flumath.systems.face_system import restricted
from flumath.systems.faces import faces
from flumath.systems.rest_points import RestPoint, rest_points
from flumath.systems.terms import Terms

_LARGEST_CERTIFIED = 30
_MOST_CHOICES = 40


@dataclass(frozen=True, eq=False)
class SteadyState:
    kind: Kind
    values: Mapping[Symbol, Real]
    eigenvalues: tuple[complex, ...] = field(default=())  # by falling real part; none for a conserved total
    stable: bool | None = None  # None where the linearisation does not decide
    certified: bool = False  # the values and `stable` rest on exact or interval arithmetic


@dataclass(frozen=True)
class SteadyStates:
    states: tuple[SteadyState, ...]
    complete: bool
    method: Literal["exact", "numerical search"]


@step("the equilibria at the given values", work=2e8)
def steady_states(study: Study, point: Point) -> SteadyStates:
    """Of a family of disease-free states, only the one at which R0 is taken is listed.

    >>> from flumath.interpretation.opening import open_study
    >>> from flumath.reading.spec import read_spec
    >>> model = {"S": "L - b*S*I - m*S", "I": "b*S*I - g*I"}
    >>> study = open_study(read_spec({"equations": model, "parameters": {"L": 4, "b": 1, "m": 1, "g": 2}}))
    >>> [(state.kind, state.stable) for state in steady_states(study, study.values).states]
    [('disease-free', False), ('endemic', True)]
    """
    if (special := restructured(study, point)) is not study:
        return steady_states(special, point)
    general = balance_equations(study)
    point = require_values(study, point, [c for own in general.values() for c in own.values()])
    try:
        equations = restricted(general, {x: value for x, value in point.items() if x not in general})
    except Undefined:
        raise Unavailable("the equations divide by zero at these values") from None
    sick, chosen = infected(study), _chosen_disease_free(study, point)
    free = optional(disease_free, study)
    scale = sum(map(to_float, chosen.values.values())) if chosen else 0
    try:
        zeros, exact = faces(equations, Region()), True
    except TooLarge:
        zeros, exact = _main_faces(study, point, equations), False
    found: list[RestPoint] = []
    for zero in zeros:
        if not (free and free.family and zero >= set(sick)):
            points, all_found = rest_points(equations, zero, sick, scale or 1.0)
            found, exact = found + points, exact and all_found
    if chosen:
        found = [chosen, *(other for other in found if not _coincide(other, chosen))]
    states = [_with_stability(study, point, rest, equations) for rest in found]
    load = {id(s): sum(to_float(s.values[x]) for x in sick) for s in states}
    states.sort(key=lambda s: (KINDS.index(s.kind), [s.values[x] == 0 for x in sick], load[id(s)]))
    if not exact:
        study.skip("a proof that the list of equilibria is complete", "some were found by a numerical search")
    return SteadyStates(tuple(states), exact, "exact" if exact else "numerical search")


def _main_faces(study: Study, point: Point, equations: Terms) -> list[frozenset[Symbol]]:
    """Where the faces are too many: each infection alone, and the strongest two, three and so on."""
    found, sick = optional(reproduction_number, study), infected(study)
    blocks = list(found.blocks) if found else []
    with suppress(Undefined):
        blocks.sort(key=lambda block: -to_float(evaluate(block.formula, point)))
    present = [*(blocks[:k] for k in range(1, len(blocks))), *([block] for block in blocks[1:])]
    choices = [
        {x: block in some for block in blocks for x in block.states} for some in present[:_MOST_CHOICES]
    ]
    choices.append(dict.fromkeys(sick, True))
    return list(dict.fromkeys(zero for choice in choices for zero in faces(equations, Region(), choice)[-1:]))


def _chosen_disease_free(study: Study, point: Point) -> RestPoint | None:
    free = optional(disease_free, study)
    try:
        values = evaluate_all(free.state.values(), point) if free else []
    except Undefined:
        return None
    if not free or any(sign(value) not in (0, 1) for value in values):
        return None
    state = dict(zip(free.state, values, strict=True))
    rounded = free.implicit and any(evaluate_all(study.model.rates.values(), {**point, **state}))
    return RestPoint(state, certified=not rounded)


def _coincide(first: RestPoint, second: RestPoint) -> bool:
    a, b = ([to_float(value) for value in rest.values.values()] for rest in (first, second))
    return bool(np.allclose(a, b, rtol=1e-9, atol=0))


@step()
def _jacobian_program(study: Study) -> Program:
    return Program(
        e for row in jacobian_rows(list(study.model.rates.values()), study.model.states) for e in row
    )


def _with_stability(study: Study, point: Point, rest: RestPoint, equations: Terms) -> SteadyState:
    """Stability comes from Routh's array, block by block, or in a large model from the eigenvalues."""
    kind = kind_of(study, [x for x, value in rest.values.items() if value == 0], equations)
    values, order = {**point, **rest.values}, len(rest.values)
    small = order <= _LARGEST_CERTIFIED and rest.certified
    try:
        entries = evaluate_all(_jacobian_program(study), values) if small else None
    except Undefined:
        return SteadyState(kind, rest.values, certified=True)
    with ctx.workprec(BITS):
        full = np.array(entries, dtype=object) if entries else numerical_jacobian(study, values)
        matrix = within_totals(study, full.reshape(order, order), point)
    rounded = np.vectorize(to_float, otypes=[float])(matrix)
    if not np.isfinite(rounded).all():
        return SteadyState(kind, rest.values)
    parts = [np.ix_(block, block) for block in blocks([[not e == 0 for e in row] for row in matrix])]  # noqa: SIM201
    eigenvalues = [complex(value) for part in parts for value in np.linalg.eigvals(rounded[part])]
    eigenvalues.sort(key=lambda value: (-value.real, -value.imag))
    unstable = [_is_unstable(study, matrix[part]) for part in parts] if small else [None]
    if True in unstable or None not in unstable:
        return SteadyState(kind, rest.values, tuple(eigenvalues), True not in unstable, True)
    leading = float(study.model.evolution.growth(np.array(eigenvalues)).max())
    noise = 1e-9 * max(map(abs, eigenvalues))
    stable = None if abs(leading) <= noise else leading < 0
    return SteadyState(kind, rest.values, tuple(eigenvalues), stable, small and stable is None)


def within_totals(study: Study, jacobian: Any, values: Mapping[Symbol, Any]) -> Any:
    """The Jacobian without tallies, and with one state of each conserved population eliminated."""
    states, matrix = study.model.states, jacobian.copy()
    dropped = [states.index(x) for x in tallies(study)]
    for group in conserved(study):
        *others, last = (states.index(x) for x in group)
        weights = evaluate_all(
            (weight / group.weights[group[-1]] for weight in group.weights.values()), values
        )
        for j, weight in zip(others, weights, strict=False):
            matrix[:, j] = matrix[:, j] - matrix[:, last] * (
                weight if matrix.dtype == object else to_float(weight)
            )
        dropped.append(last)
    kept = [i for i in range(len(states)) if i not in dropped]
    return matrix[np.ix_(kept, kept)]


def _is_unstable(study: Study, block: Any) -> bool | None:
    kind = fmpq_mat if all(isinstance(entry, fmpq) for entry in block.flat) else arb_mat
    with ctx.workprec(BITS):
        return study.model.evolution.is_unstable(kind(block.tolist()).charpoly().coeffs()[::-1])
