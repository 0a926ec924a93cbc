"""Quantities that can be right without being ours: a root of R0 = 1, and a coefficient at another scale."""

from sympy import Expr, ImmutableMatrix, S

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import sign
from flumath.algebra.identity import vanishes
from flumath.algebra.region import Inequality
from flumath.algebra.signs import prove
from flumath.catalogue.bifurcation import critical
from flumath.claims.comparing.arrays import undecided
from flumath.claims.comparing.equality import equal
from flumath.claims.diagnosis.slips import shown
from flumath.claims.finding import Finding
from flumath.claims.setting import Setting
from flumath.model.system import R0
from flumath.study.evidence import Convention, Counterexample
from flumath.study.steps import Unavailable
from flumath.syntax.tree import Call, Name, Node


def as_root(setting: Setting, of: Call, stated: ImmutableMatrix) -> Finding:
    """A threshold with no closed form of ours: put the stated one into R0."""
    parameter = setting.scope.parameter(of.arguments[0])
    outcome = equal(setting, substitute(setting.scope.named("R0"), {parameter: stated[0]}), S.One)
    reason = ("At the stated value ", R0, " is not 1.") if outcome.equal is False else undecided([outcome])
    return Finding(setting.claim, outcome.evidence, reason)


def is_derived_coefficient(setting: Setting, of: Node, node: Node) -> bool:
    """As it is before the parameter's critical value is put in, which can bring in roots."""
    if of not in (Name("bifurcation.a"), Name("bifurcation.b")):
        return False
    at_one = critical(setting.scope)
    return vanishes(setting.read_scalar(node) - (at_one.a if of == Name("bifurcation.a") else at_one.b))


def up_to_scale(setting: Setting, stated: Expr, true: Expr) -> Finding:
    """Only the signs of the bifurcation's coefficients are free of the eigenvectors' scale."""
    claim, product = setting.claim, stated * true
    if symbols_of(stated):
        found = prove(Inequality(setting.special(product)), setting.region, setting.preferred)
        holds, witness = found.holds, found.witness and setting.whole(found.witness)
    else:
        setting.pin()
        holds, witness = sign(setting.scope.evaluate([product], setting.point)[0]) == 1, setting.point
    if holds is False:
        reason = "Its sign is not that of the derived coefficient."
        return Finding(claim, Counterexample(witness, ()), (reason,), shown(setting, true))
    if holds:
        reason = "It has the sign of the derived one, whose size depends on a choice of scale."
        return Finding(claim, Convention(), (reason,))
    raise Unavailable("it is not the derived coefficient, and was not proved to have its sign")
