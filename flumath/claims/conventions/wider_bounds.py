"""A stated bound on a total of states, which can be valid without being the derived one."""

from dataclasses import replace

from sympy import Expr

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.identity import vanishes
from flumath.algebra.region import Inequality
from flumath.algebra.signs import certify, nonnegative
from flumath.catalogue.scope import DISEASE_FREE
from flumath.claims.comparing.equality import equal
from flumath.claims.comparing.inequalities import judge_comparison
from flumath.claims.feasible import ceilings, room, within
from flumath.claims.finding import Finding
from flumath.claims.setting import Setting
from flumath.study.evidence import Convention, Open, Proof
from flumath.study.steps import optional
from flumath.syntax.tree import Call, Name, Node


def reconsider(setting: Setting, found: Finding, total: Node, stated: Expr, true: Expr | None) -> Finding:
    """It is valid if it is wider or the total cannot cross it, and wrong if an equilibrium exceeds it."""
    claim, scope = setting.claim, setting.scope
    values = setting.fixed if symbols_of(stated) else setting.point
    if true is not None and nonnegative(substitute(stated - true, values), setting.region):
        wider = ("It is a valid bound, though wider than the derived one.",)
        return Finding(claim, Convention(), wider, correct=found.correct)
    at_rest: Expr = scope.at(scope.scalar(total), DISEASE_FREE)
    is_sharp = vanishes(substitute(stated - at_rest, values)) or equal(setting, stated, at_rest).equal
    limit = at_rest if is_sharp else stated
    if nonnegative(substitute(limit - at_rest, values), setting.region):
        below = (value - x for x, value in (optional(ceilings, setting.study) or {}).items())
        beyond = within(setting.region, (*room(setting.study), *below, scope.scalar(total) - limit), values)
        fall = substitute(-scope.scalar(Call("derivative", (total,))), values)
        if certify(Inequality(fall, strict=False), beyond):
            reason = ("It is a valid bound: within the invariant region the total cannot cross it upwards.",)
            return Finding(claim, Proof() if is_sharp else Convention(), reason)
    for name, place in (("disease-free", DISEASE_FREE), ("endemic", Name("endemic"))):
        there = Setting(setting.study, claim if symbols_of(stated) else replace(claim, values=values), {})
        exceeded = judge_comparison(there, stated - there.scope.at(there.scope.scalar(total), place), ">=")
        if exceeded.refuted:
            reason = (f"The {name} state itself can exceed it.",)
            if any(one.diagnosis.edits != 1 for one in found.slips):  # the derived bound is only one of many
                found = replace(found, repair=(), slips=())
            setting.pinned = not symbols_of(stated)
            return replace(found, evidence=exceeded.evidence, explanation=reason)
    reason = ("It was neither proved to be a bound, nor exceeded by an equilibrium.",)
    return Finding(claim, Open(), reason, correct=found.correct)
