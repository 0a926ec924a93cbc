"""That a quantity rises or falls with a parameter: by its derivative, or along a simulated sweep."""

from dataclasses import replace

from sympy import Expr, Float, Max, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.point import Point
from flumath.algebra.region import Inequality
from flumath.algebra.signs import nonnegative
from flumath.catalogue.anchors import has_free_states
from flumath.catalogue.derivatives import total_slope
from flumath.claims.admissible import is_inhabited
from flumath.claims.comparing.inequalities import judge_comparison
from flumath.claims.comparing.sampling import anywhere, at_own_values
from flumath.claims.finding import Finding, figure, joined
from flumath.claims.setting import Setting
from flumath.interpretation.ties import ties_in_derivatives
from flumath.model.prose import Prose
from flumath.numerics.trends import trend
from flumath.study.evidence import Counterexample, Estimate, Open, Proof
from flumath.syntax.tree import Call, Node


def judge_direction(setting: Setting, of: Node, by: Node, rises: bool) -> Finding:
    """By the sign of the derivative, which for a maximum may be zero in places; or by simulation."""
    claim, scope = setting.claim, setting.scope
    parameter, way = scope.parameter(by), 1 if rises else -1
    if isinstance(of, Call) and of.function == "solution":
        return _trend(setting, scope.scalar(of.arguments[0]), parameter, rises, scope.scalar(of.arguments[1]))
    if has_free_states(setting.study, of):
        return _trend(setting, scope.scalar(of), parameter, rises, None)
    quantity = scope.scalar(of)
    moving = {parameter, *ties_in_derivatives(setting.study, parameter, claim.values)}
    if not scope.starred(quantity) and moving.isdisjoint(symbols_of(scope.formula(quantity))):
        reason = ("It does not depend on ", parameter, ".")
        return Finding(
            claim, Counterexample(setting.point if setting.pinned else anywhere(setting), ()), reason
        )
    is_piecewise = isinstance(quantity, SpectralRadius) or _can_lead(setting, quantity, moving)
    if claim.values is None and is_piecewise and _moves_with(setting, quantity, parameter, way):
        parts = "term of the maximum" if isinstance(quantity, Max) else "entry of its matrix"
        return Finding(claim, Proof(), (f"Proved for each {parts} that depends on it.",))
    if claim.values is None and moving != {parameter}:
        change = way * parameter * total_slope(scope, quantity, parameter)
    else:
        change = way * scope.scalar(Call("sensitivity", (of, by))) * quantity
    found = judge_comparison(setting, change, ">")
    if not found.refuted:
        return found
    own = at_own_values(setting, [change, quantity])
    if claim.values is not None and own and own[1]:
        index = figure(way * own[0] / own[1])
        return replace(found, explanation=("Its sensitivity index there is ", index, "."))
    reason = (
        f"There it does not {'rise' if rises else 'fall'} as ",
        parameter,
        " rises.",
    )
    effect = setting.remark_if_it_holds(bool(own and own[0] > 0))
    return replace(found, explanation=reason, effect=effect)


def _can_lead(setting: Setting, formula: Expr, moving: set[Symbol]) -> bool:
    """Whether it is a maximum in which, at some admissible values, a term that moves is the largest."""
    terms = formula.args if isinstance(formula, Max) else ()
    still = [term for term in terms if moving.isdisjoint(symbols_of(term))]
    leads = ([Inequality(setting.special(x - y)) for y in still] for x in terms if x not in still)
    return any(is_inhabited(setting.region.where(*lead), setting.preferred) for lead in leads)


def _moves_with(setting: Setting, formula: Expr, parameter: Symbol, way: int) -> bool:
    """A maximum moves with its terms, and the Perron root of F V^-1 with the entries of F and against V's."""
    if isinstance(formula, Max):
        return all(_moves_with(setting, part, parameter, way) for part in formula.args)
    if isinstance(formula, SpectralRadius):
        entries = ((side, x) for side, matrix in zip((1, -1), formula.matrices, strict=False) for x in matrix)
        return all(_moves_with(setting, x, parameter, side * way) for side, x in entries)
    return nonnegative(setting.special(way * total_slope(setting.scope, formula, parameter)), setting.region)


def _trend(setting: Setting, formula: Expr, parameter: Symbol, rises: bool, time: Expr | None) -> Finding:
    setting.pin()
    found = trend(setting.study, formula, parameter, setting.point, time)
    explanation = ("Numerical evidence: ", *found.summary, ".")
    if found.direction in ("mixed", "flat"):
        return Finding(setting.claim, Open(), explanation)
    if (found.direction == "rises") == rises:
        seen = found.rising if rises else found.falling
        return Finding(setting.claim, Estimate(seen.after.error if seen else 0), explanation)
    change = found.falling if rises else found.rising
    assert change is not None
    digits = (Float(estimate.text(8)) for estimate in (change.before, change.after))
    example: Prose = (
        "At time ",
        figure(change.time),
        " it goes from ",
        next(digits),
        " to ",
        next(digits),
        " as ",
    )
    example += (parameter, " goes from ", figure(float(change.low)), " to ", figure(float(change.high)), ".")
    witness = setting.point | Point({parameter: change.low})
    return Finding(setting.claim, Counterexample(witness, ()), joined(explanation, example))
