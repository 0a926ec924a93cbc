"""The facts that make up a counterexample, each checked afresh against the equations as they were typed.

Nothing here uses the terms, the flows, F and V or any closed form, so a fault in those cannot accuse anyone.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeAlias

from flint import arb, arb_mat, ctx, fmpq
from sympy import Expr, Symbol

from flumath.algebra.evaluate import Undefined, evaluate, evaluate_all, sign, to_float
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.algebra.region import Inequality
from flumath.study.steps import Study

Values: TypeAlias = Mapping[Symbol, Any]
_ROUNDING = 1e-9  # the relative error allowed in each state of an equilibrium
_BITS = 1024
_STEP = fmpq(1, 2**300)  # of a difference quotient
_SLOWEST = 1e-20  # the least growth that counts, relative to the largest eigenvalue
_LARGEST_EXACT = 30  # states, beyond which eigenvalues are found in floating point


@dataclass(frozen=True, eq=False)
class Holds:
    """An inequality is met. `more` gives values to its symbols that are no parameters."""

    inequality: Inequality
    more: Values = field(default_factory=dict)

    def fault(self, study: Study, values: Values) -> str | None:
        side = sign(evaluate(self.inequality.expression, {**values, **self.more}))
        met = side == 1 or (side == 0 and not self.inequality.strict)
        return None if met else "an inequality that it needs is not met there"


@dataclass(frozen=True, eq=False)
class Differs:
    """Two formulas have different values. `more` gives values to their symbols that are no parameters."""

    left: Expr
    right: Expr
    more: Values = field(default_factory=dict)

    def fault(self, study: Study, values: Values) -> str | None:
        differ = sign(evaluate(self.left - self.right, {**values, **self.more}))
        return None if differ else "the two sides could not be told apart there"


@dataclass(frozen=True, eq=False)
class AtRest:
    """A state is an equilibrium; a state that it leaves out only counts, and may go on growing."""

    state: Values
    stable: bool | None = None  # whether no eigenvalue has a positive real part; None if that is not said

    def fault(self, study: Study, values: Values) -> str | None:
        # Each rate must be able to vanish within the states' rounding, which no change of units alters.
        near = {x: _ball(value) * arb(1, _ROUNDING) if value != 0 else 0 for x, value in self.state.items()}
        rates = evaluate_all(_rates(study, self.state), _with_state(study, values, near))
        if any(sign(rate) for rate in rates):
            return "the state found there is no equilibrium of the equations as typed"
        there = _with_state(study, values, self.state)
        if self.stable is not None and _grows(study, there, list(self.state)) is self.stable:
            return "the equations as typed do not give that equilibrium the stability that was found"
        return None


@dataclass(frozen=True, eq=False)
class Threshold:
    """R0 has this value, so at the disease-free state the infection grows exactly if that exceeds 1."""

    state: Values
    infected: tuple[Symbol, ...]
    value: Any

    def fault(self, study: Study, values: Values) -> str | None:
        grows = _grows(study, _with_state(study, values, self.state), list(self.infected))
        agree = grows is None or grows == bool(self.value > 1)
        return None if agree else "R0 is there on the wrong side of 1 for the equations as typed"


class Fact(Protocol):
    def fault(self, study: Study, values: Values) -> str | None:
        """Why it is not true at these values, as a clause; None if it is."""


def fault_in(study: Study, point: Point | None, facts: Iterable[Fact]) -> str | None:
    """The first fact that does not bear checking, as a clause."""
    try:
        return next(filter(None, (fact.fault(study, point or {}) for fact in facts)), None)
    except Undefined as why:
        return f"it cannot be evaluated there: {why}"


def _rates(study: Study, states: Iterable[Symbol]) -> Program:
    return Program(study.as_typed.rates[x] for x in states)


def _with_state(study: Study, values: Values, state: Values) -> Values:
    """With what a special case of the model has fixed, and zero for the states that are left out."""
    known = {**dict.fromkeys(study.as_typed.states, 0), **values, **state}
    known = {x: arb(value) if isinstance(value, float) else value for x, value in known.items()}
    for x, value in study.put.items():
        known[x] = evaluate(value, known)
    return known


def _ball(value: Any) -> arb:
    return arb(evaluate(value, {}, _BITS) if isinstance(value, Expr) else value)


def _grows(study: Study, values: Values, states: list[Symbol]) -> bool | None:
    """Whether the Jacobian in these states has an eigenvalue to the right; None if that cannot be told.

    Slopes are taken upwards, so at a corner such as max(I, 0) they are those that solutions meet.
    """
    import numpy as np

    program = _rates(study, states)
    with ctx.workprec(_BITS):
        at = {x: _ball(value).mid() for x, value in values.items()}
        base = evaluate_all(program, at, _BITS)
        moved = (evaluate_all(program, {**at, x: at[x] + _STEP}, _BITS) for x in states)
        slopes = [[arb((a - b) / _STEP).mid() for a, b in zip(row, base, strict=True)] for row in moved]
        roots = np.linalg.eigvals([[to_float(slope) for slope in row] for row in slopes])
        rightmost, largest = study.as_typed.evolution.growth(roots).max(), float(np.abs(roots).max())
        if len(states) > _LARGEST_EXACT:
            return None if abs(rightmost) <= _ROUNDING * largest else bool(rightmost > 0)
        for i, row in enumerate(slopes):  # so that the zero eigenvalue of a conserved total does not count
            row[i] -= _SLOWEST * largest + 1e-60
        return study.as_typed.evolution.is_unstable(arb_mat(slopes).charpoly().coeffs()[::-1], _BITS)
