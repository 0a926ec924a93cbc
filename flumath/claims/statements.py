"""Claims that something holds: a theorem about an equilibrium, an inequality, a direction."""

from contextlib import suppress
from dataclasses import replace

from sympy import ImmutableMatrix, Symbol

from flumath.algebra.calculus import substitute
from flumath.algebra.evaluate import Undefined, evaluate_all, sign, to_float
from flumath.algebra.point import Point
from flumath.algebra.region import Inequality
from flumath.algebra.signs import example
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.catalogue.anchors import anchor
from flumath.catalogue.equilibria import closed_form
from flumath.catalogue.scope import DISEASE_FREE, Place
from flumath.claims.comparing.digits import judge_numbers
from flumath.claims.comparing.inequalities import judge_comparison
from flumath.claims.comparing.monotonicity import judge_direction
from flumath.claims.comparing.sampling import at_own_values
from flumath.claims.diagnosis.numbers import printed
from flumath.claims.finding import VERDICT_OF, VERDICTS, Finding, figure, joined
from flumath.claims.setting import RELATIONS, Setting, conjuncts
from flumath.interpretation.special_cases import special_case
from flumath.model.prose import Prose
from flumath.model.system import R0
from flumath.study.steps import Study, Unavailable, optional
from flumath.syntax.tree import Call, Comparison, Name, Node, walk
from flumath.theorems.bifurcation.direction import direction
from flumath.theorems.statements import decide


def judge_statement(setting: Setting) -> Finding:
    """Of several parts joined by `and`, the one that fares worst."""
    if setting.claim.values is not None:
        setting.meets_condition()
    found = [_judge_part(setting, part) for part in conjuncts(setting.claim.holds)]
    verdict = max((one.verdict for one in found), key=VERDICTS.index)
    chosen = [one for one in found if one.verdict == verdict][: None if verdict == "correct" else 1]
    return replace(chosen[0], explanation=joined(*dict.fromkeys(one.explanation for one in chosen)))


def _judge_part(setting: Setting, part: Node) -> Finding:
    if isinstance(part, Comparison):
        scope = setting.scope
        left, right = scope.scalar(part.left), scope.scalar(part.right)
        where = anchor(setting.study, part) or _named_equilibrium(setting, part)
        excess = scope.at(left - right, where) if where else left - right
        if part.relation == "=" and _is_rounded(setting, part.right) and not setting.varies(excess):
            return judge_numbers(setting, part.right, ImmutableMatrix([excess + right]))
        found = judge_comparison(setting, excess, part.relation)
        sides = at_own_values(setting, [left, right]) if found.verdict == "wrong" else None
        if sides and found.witness == setting.point:
            reason = ("The two sides are ", figure(sides[0]), " and ", figure(sides[1]), ".")
            return replace(found, explanation=reason)
        if sides and part.relation != "=" and RELATIONS[part.relation](*sides):
            return replace(found, effect=("It does hold at the paper's own values.",))
        return found
    assert isinstance(part, Call)
    if part.function in ("increases", "decreases"):
        return judge_direction(
            setting, part.arguments[0], part.arguments[1], rises=part.function == "increases"
        )
    if part.function in ("forward", "backward"):
        return _bifurcation(setting, (part.function == "forward") != setting.claim.negated)
    return _theorem(setting, part.function, part.arguments[0])


def _is_rounded(setting: Setting, side: Node) -> bool:
    """`R0 = 1.58` is a number to the digits printed, where `derivative(N) = 0` is an identity."""
    number = printed(side)
    return number is not None and (
        number.unit < 1 or (setting.claim.values is not None and number.value != 0)
    )


def _bifurcation(setting: Setting, forward: bool) -> Finding:
    """At given values the direction needs no closed form."""
    claim = setting.claim
    if claim.values is None:
        stated = judge_comparison(
            setting, setting.scope.scalar(Name("bifurcation.a")), "<" if forward else ">"
        )
        reason = (f"There the bifurcation is not {'forward' if forward else 'backward'}.",)
        return replace(stated, explanation=reason) if stated.verdict == "wrong" else stated
    if (found := direction(setting.study, setting.point).direction) is None:
        raise Unavailable("the direction could not be told at these values")
    holds = (found == "forward") == forward
    return Finding(
        claim, VERDICT_OF[holds], (f"It is {found} at these values.",), None if holds else setting.point
    )


def _named_equilibrium(setting: Setting, part: Comparison) -> Node | None:
    """In `R0u + R0v = R0`, a population size left in a definition is the disease-free one."""
    names = [x for x in walk(part) if isinstance(x, Name)]
    direct = any(Symbol(x.name) in setting.variables for x in names) or any(
        isinstance(x, Call) and x.function == "derivative" for x in walk(part)
    )
    return DISEASE_FREE if Name("R0") in names and not direct else None


def _theorem(setting: Setting, predicate: str, subject: Node) -> Finding:
    claim = setting.claim
    assert isinstance(subject, Name)
    study, conditions = _hypotheses(setting) if claim.values is None else (setting.study, ())
    point = None if claim.values is None else setting.point
    found = decide(study, predicate, subject.name, conditions, point, negated=claim.negated)
    for other in (
        _across_the_threshold(setting)
        if found.holds is None and point is None and study is setting.study
        else ()
    ):
        there = decide(setting.study, predicate, subject.name, (), other, negated=claim.negated)
        if there.holds is False and (subject == DISEASE_FREE or predicate == "exists"):
            return Finding(claim, "wrong", there.reason, other)
    witness = (found.witness or point) if found.holds is False else None
    if witness is not None and study is not setting.study:
        witness = setting.whole(witness)
    effect = _negative_component(setting, witness) if witness and subject != DISEASE_FREE else ()
    return Finding(claim, VERDICT_OF[found.holds], found.reason, witness, effect=effect)


def _negative_component(setting: Setting, point: Point) -> Prose:
    """Why there is no endemic state, where it has a closed form."""
    with suppress(Unavailable, Undefined):
        state = closed_form(setting.study, Place("endemic"))
        for x, value in zip(state, evaluate_all(state.values(), point), strict=True):
            if sign(value) == -1:
                return (
                    "There the formula for the endemic ",
                    Symbol(x.name),
                    " gives ",
                    figure(to_float(value)),
                    ".",
                )
    return ()


def _hypotheses(setting: Setting) -> tuple[Study, tuple[Inequality, ...]]:
    """The claim's `if`. An equality makes a special case of the model, which has theorems of its own."""
    parts = [part for part in conjuncts(setting.claim.condition) if isinstance(part, Comparison)]
    equalities = [part for part in parts if part.relation == "="]
    is_special = bool(equalities) and not any(Name("R0") in walk(part) for part in equalities)
    fixed = setting.fixed if is_special else Point()
    conditions = [Inequality(value) for value in fixed.values() if not value.is_number]
    for part in (part for part in parts if not (is_special and part in equalities)):
        left, right = (
            R0 if side == Name("R0") else substitute(setting.closed(setting.condition(side)), fixed)
            for side in (part.left, part.right)
        )
        if ">" not in part.relation:
            conditions.append(Inequality(right - left, "=" not in part.relation))
        if "<" not in part.relation:
            conditions.append(Inequality(left - right, "=" not in part.relation))
    return special_case(setting.study, fixed) if is_special else setting.study, tuple(conditions)


def _across_the_threshold(setting: Setting) -> list[Point]:
    """Where the condition is the paper's own threshold: values that meet it on either side of R0 = 1."""
    if setting.claim.condition is None or (found := optional(reproduction_number, setting.study)) is None:
        return []
    excess, model = setting.special(found.formula - 1), setting.study.model
    regions = [setting.region.where(Inequality(side * excess)) for side in (1, -1)]
    points = [
        example(region, set(model.parameters) - set(setting.fixed), setting.preferred) for region in regions
    ]
    return [setting.whole(point) for point in points if point is not None]
