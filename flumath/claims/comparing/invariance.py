"""A linear comparison in the states, such as `S + I <= 1`, says that solutions never leave that region.

By Nagumo's condition they do not, if on its boundary the equations never point outwards.
"""

from collections.abc import Sequence
from dataclasses import replace

from sympy import Add, Expr

from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.region import Inequality
from flumath.algebra.signs import prove
from flumath.algebra.tidy import tidy
from flumath.claims.comparing.identities import linear_solution
from flumath.claims.comparing.inequalities import judge_comparison
from flumath.claims.feasible import ceilings, room, within
from flumath.claims.finding import Finding
from flumath.claims.setting import Setting
from flumath.study.evidence import Counterexample, Open, Proof
from flumath.study.steps import Unavailable, optional
from flumath.study.witness import Holds
from flumath.theorems.suppositions import suppose
from flumath.theorems.well_posed.positivity import positivity


def is_edge(setting: Setting, formula: Expr) -> bool:
    """Whether it is linear in the states, and holds nothing else that varies."""
    states = symbols_of(formula) & {*setting.study.model.states}
    others = (symbols_of(formula) & setting.variables) - states
    is_linear = states and not any(setting.varies(derivative(formula, x)) for x in states)
    return bool(is_linear) and not others and not setting.scope.starred(formula)


def judge_region(setting: Setting, edge: Expr, strict: bool, others: Sequence[Expr]) -> Finding:
    """That `edge` stays positive, or not negative. `others` are the edges that the claim states with it."""
    study = setting.study
    if {*Add.make_args(edge)} <= {*study.model.states}:
        return _stays_positive(setting, edge)
    everywhere = judge_comparison(setting, edge, ">" if strict else ">=")
    if everywhere.proved or (found := _on_boundary(setting, edge, others)) is None:
        return everywhere
    if found.proved and not positivity(study).attempt.has_proof:
        suppose(study, ("solutions stay non-negative",))
    return found


def _stays_positive(setting: Setting, edge: Expr) -> Finding:
    """Free states are otherwise taken to be positive, which would make this say nothing."""
    domain = positivity(setting.study)
    if edge.is_Symbol and (domain.assumed or not domain.attempt.has_proof):
        found = _on_boundary(setting, edge, ())
        if found and found.refuted:
            return replace(found, holds_if=domain.assumed)
    if not domain.attempt.has_proof:
        raise Unavailable("the solutions were not proved to stay non-negative for all admissible values")
    return Finding(setting.claim, Proof(), domain.attempt.statement)


def _on_boundary(setting: Setting, edge: Expr, others: Sequence[Expr]) -> Finding | None:
    """None if the boundary does not cut through the region in which the states are meant to lie."""
    study, values, states = setting.study, setting.given, setting.study.model.states
    rate = Add(*(derivative(edge, x) * study.model.rates[x] for x in states))
    solved = linear_solution(substitute(setting.scope.formula(edge), values), states, setting.region)
    if solved is None or (solved[1] == 0 and not edge.is_Symbol):
        return None
    x, value = solved
    rate = tidy(substitute(substitute(setting.scope.formula(rate), values), {x: value}))
    below = (most - y for y, most in (optional(ceilings, study) or {}).items())
    spare = [substitute(setting.scope.formula(one), values) for one in (*room(study), *below, *others)]
    boundary = within(setting.region, tuple(spare), {x: value}).where(*[Inequality(value)] * (value != 0))
    found = prove(Inequality(rate, strict=False), boundary, setting.preferred)
    if found.vacuous:
        return None
    if found.holds:
        reason = "The region is positively invariant: on its boundary the equations never point outwards."
        return Finding(setting.claim, Proof(), (reason,))
    if found.witness is None:
        return Finding(setting.claim, Open(), ("On its boundary the sign of ", rate, " was not settled."))
    point = setting.witness(found.witness)
    point |= {x: substitute(value, point)}
    reason = "The region is not invariant: from that point of its boundary the solution leaves it."
    return Finding(setting.claim, Counterexample(point, (Holds(Inequality(-rate)),)), (reason,))
