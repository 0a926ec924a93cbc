"""Claims that something holds: a theorem about an equilibrium, an inequality, a direction."""

from contextlib import suppress
from dataclasses import replace

from sympy import Expr, ImmutableMatrix, Symbol

from flumath.algebra.calculus import substitute
from flumath.algebra.evaluate import Undefined, evaluate_all, sign, to_float
from flumath.algebra.point import Point
from flumath.algebra.region import Inequality
from flumath.algebra.signs import example
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.catalogue.anchors import anchor, has_free_states
from flumath.catalogue.equilibria import closed_form
from flumath.catalogue.scope import DISEASE_FREE, Place, entry_of
from flumath.claims.admissible import comparisons, conjuncts, in_range
from flumath.claims.candidates import LYAPUNOV
from flumath.claims.comparing.digits import judge_numbers
from flumath.claims.comparing.inequalities import judge_comparison, require_existence
from flumath.claims.comparing.invariance import is_edge, judge_region
from flumath.claims.comparing.monotonicity import judge_direction
from flumath.claims.comparing.sampling import at_own_values
from flumath.claims.diagnosis.numbers import printed
from flumath.claims.finding import Finding, figure, joined
from flumath.claims.granted import set_against_zero
from flumath.claims.setting import RELATIONS, Setting
from flumath.interpretation.multipliers import doubt_multipliers
from flumath.interpretation.special_cases import special_case
from flumath.model.claims import Claim
from flumath.model.prose import Prose
from flumath.model.system import R0
from flumath.registry.quantities import PREDICATES
from flumath.resources import imported
from flumath.study.evidence import Counterexample, Evidence, Proof, rank
from flumath.study.steps import Study, Unavailable, optional
from flumath.study.verdicts import Kind
from flumath.syntax.meaning import FUNCTIONS
from flumath.syntax.tree import Call, Comparison, Name, Node, Number, names_in, walk
from flumath.theorems.bifurcation.direction import direction
from flumath.theorems.statements import decide


def kind_of(claim: Claim) -> Kind:
    """Which rows of the table of verdicts apply. `holds: R0 = 1.58 > 1` states a number."""
    parts = conjuncts(claim.holds)
    if all(_states_number(claim, part) or not names_in(part) for part in parts):
        return "formula"
    others = [part for part in (*parts, *conjuncts(claim.condition)) if not _sets_r0_against_one(part)]
    entries = (entry_of(x, claim.own) for part in others for x in walk(part))
    return "statement" if any(entry and entry.of_split for entry in entries) else "threshold statement"


def _sets_r0_against_one(part: Node) -> bool:
    sides = (part.left, part.right) if isinstance(part, Comparison) else ()
    return Name("R0") in sides and any(isinstance(side, Number) and side.value == 1 for side in sides)


def _states_number(claim: Claim, part: Node) -> bool:
    """`R0 = 1.58` is a number to the digits printed, where `derivative(N) = 0` is an identity."""
    number = printed(part.right) if isinstance(part, Comparison) and part.relation == "=" else None
    return number is not None and (number.unit < 1 or (claim.values is not None and number.value != 0))


def judge_statement(setting: Setting) -> Finding:
    """Of several parts joined by `and`, the one that fares worst."""
    if setting.claim.values is not None:
        setting.pin()
    found = [_judge_part(setting, part) for part in conjuncts(setting.claim.holds)]
    worst = max(found, key=lambda one: rank(one.evidence))
    if worst.refuted and not setting.pinned:
        doubt_multipliers(setting.study, setting.region)
    if not worst.proved:
        is_all_known = all(one.proved or one.holds_if for one in found)
        conditions = dict.fromkeys(c for one in found for c in one.holds_if if is_all_known)
        return replace(worst, holds_if=(*conditions,))
    return replace(worst, explanation=joined(*dict.fromkeys(one.explanation for one in found)))


def _judge_part(setting: Setting, part: Node) -> Finding:
    if isinstance(part, Comparison):
        return _comparison(setting, part)
    assert isinstance(part, Call)
    if part.function == LYAPUNOV:
        return _lyapunov(setting, part.arguments[0])
    found = imported(PREDICATES[part.function].derive)(setting, part)
    assert isinstance(found, Finding)
    return found


def _comparison(setting: Setting, part: Comparison) -> Finding:
    scope = setting.scope
    left, right = scope.scalar(part.left), scope.scalar(part.right)
    where = anchor(setting.study, part) or _named_equilibrium(setting, part)
    excess = scope.at(left - right, where) if where else left - right
    if _states_number(setting.claim, part) and not setting.varies(excess):
        return judge_numbers(setting, part.right, ImmutableMatrix([excess + right]))
    if (edge := _edge(setting, part)) is not None:
        others = (_edge(setting, other) for other in conjuncts(setting.claim.holds) if other != part)
        return judge_region(setting, edge, "=" not in part.relation, [x for x in others if x is not None])
    if (
        set_against_zero(part)
        and left + right in scope.stars.values()
        and setting.place.kind != "stable_state"
    ):
        found = _feasibility(setting, excess, part.relation)
        is_asserted = (left != 0) == (">" in part.relation)
        if found.proved and is_asserted and setting.claim.condition and not setting.pinned:
            require_existence(setting)
        return found
    found = judge_comparison(setting, excess, part.relation)
    sides = at_own_values(setting, [left, right]) if found.refuted else None
    if sides and found.witness == setting.point:
        reason = ("The two sides are ", figure(sides[0]), " and ", figure(sides[1]), ".")
        return replace(found, explanation=reason)
    if sides and part.relation != "=":
        return replace(found, effect=setting.remark_if_it_holds(RELATIONS[part.relation](*sides)))
    return found


def _edge(setting: Setting, part: Node) -> Expr | None:
    """Of a comparison that bounds the states, what it says is positive. One with a derivative does not."""
    if not isinstance(part, Comparison) or part.relation == "=" or not has_free_states(setting.study, part):
        return None
    if any(isinstance(x, Call) and x.function not in (*FUNCTIONS, "bound") for x in walk(part)):
        return None
    excess = setting.scope.scalar(part.left) - setting.scope.scalar(part.right)
    return (excess if ">" in part.relation else -excess) if is_edge(setting, excess) else None


def _feasibility(setting: Setting, excess: Expr, relation: str) -> Finding:
    """`endemic.I > 0` is how papers say that the state exists, so that may not be supposed."""
    if not setting.pinned:
        with suppress(Unavailable):
            closed_form(setting.study, setting.place)
            return judge_comparison(setting, excess, relation, feasible=False)
    if setting.place.kind == "endemic" and excess.is_Symbol == (">" in relation):
        exists = judge_theorem(setting, Call("exists", (Name("endemic"),)))
        return judge_comparison(setting, excess, relation) if exists.proved else exists
    return judge_comparison(setting, excess, relation, feasible=False)


def _lyapunov(setting: Setting, number: Node) -> Finding:
    from flumath.theorems.stability.lyapunov_candidate import candidate

    assert isinstance(number, Number)
    study = special_case(setting.study, setting.tied) if setting.tied else setting.study
    found = candidate(study, int(number.value) - 1)
    explanation = joined(("The statement is this.",), found.statement, found.reason)
    return Finding(setting.claim, _in_whole_model(setting, found.evidence), explanation)


def _in_whole_model(setting: Setting, evidence: Evidence) -> Evidence:
    """A witness in a special case, with the parameters that the case fixes."""
    if not isinstance(evidence, Counterexample):
        return evidence
    point = setting.point if evidence.point is None else evidence.point
    return Counterexample(point if setting.pinned else setting.whole(point), evidence.facts)


def judge_trend(setting: Setting, call: Call) -> Finding:
    return judge_direction(setting, call.arguments[0], call.arguments[1], rises=call.function == "increases")


def judge_bifurcation(setting: Setting, call: Call) -> Finding:
    """At given values the direction needs no closed form."""
    claim = setting.claim
    forward = (call.function == "forward") != claim.negated
    if claim.values is None:
        stated = judge_comparison(
            setting, setting.scope.scalar(Name("bifurcation.a")), "<" if forward else ">"
        )
        reason = (f"There the bifurcation is not {'forward' if forward else 'backward'}.",)
        return replace(stated, explanation=reason) if stated.refuted else stated
    if (found := direction(setting.study, setting.point).direction) is None:
        raise Unavailable("the direction could not be told at these values")
    evidence = Proof() if (found == "forward") == forward else Counterexample(setting.point, ())
    return Finding(claim, evidence, (f"It is {found} at these values.",))


def _named_equilibrium(setting: Setting, part: Comparison) -> Node | None:
    """In `R0u + R0v = R0`, a population size left in a definition is the disease-free one."""
    names = [x for x in walk(part) if isinstance(x, Name)]
    direct = any(Symbol(x.name) in setting.variables for x in names) or any(
        isinstance(x, Call) and x.function == "derivative" for x in walk(part)
    )
    return DISEASE_FREE if Name("R0") in names and not direct else None


def judge_theorem(setting: Setting, call: Call) -> Finding:
    claim, predicate, subject = setting.claim, call.function, call.arguments[0]
    assert isinstance(subject, Name)
    study, conditions = _hypotheses(setting) if claim.values is None else (setting.study, ())
    point = None if claim.values is None else setting.point
    found = decide(study, predicate, subject.name, conditions, point, negated=claim.negated)
    for other in _across_the_threshold(setting) if found.holds is None and study is setting.study else ():
        there = decide(study, predicate, subject.name, (), other, negated=claim.negated)
        if there.holds is False and (subject == DISEASE_FREE or predicate == "exists"):
            return Finding(claim, there.evidence, there.reason, holds_if=found.holds_if)
    judged = Finding(claim, _in_whole_model(setting, found.evidence), found.reason, holds_if=found.holds_if)
    if judged.witness and subject != DISEASE_FREE:
        return replace(judged, effect=_negative_component(setting, judged.witness))
    return judged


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
    """The claim's `if`. An equality or a tie makes a special case of the model, with theorems of its own."""
    parts = comparisons(setting.claim.condition)
    equalities = [part for part in parts if part.relation == "="]
    is_special = bool(equalities) and not any(Name("R0") in walk(part) for part in equalities)
    fixed = setting.fixed if is_special else setting.tied
    conditions = [need for pair in fixed.items() for need in in_range(setting.study.model.region, *pair)]
    for part in (part for part in parts if not (is_special and part in equalities)):
        left, right = (
            R0 if side == Name("R0") else substitute(setting.closed(setting.condition(side)), fixed)
            for side in (part.left, part.right)
        )
        if ">" not in part.relation:
            conditions.append(Inequality(right - left, "=" not in part.relation))
        if "<" not in part.relation:
            conditions.append(Inequality(left - right, "=" not in part.relation))
    return special_case(setting.study, fixed) if fixed else setting.study, tuple(conditions)


def _across_the_threshold(setting: Setting) -> list[Point]:
    """Where the condition is the paper's own threshold: values that meet it on either side of R0 = 1."""
    found = None if setting.pinned else optional(reproduction_number, setting.study)
    if setting.claim.condition is None or found is None:
        return []
    excess, model = setting.special(found.formula - 1), setting.study.model
    regions = [setting.region.where(Inequality(side * excess)) for side in (1, -1)]
    points = [
        example(region, set(model.parameters) - set(setting.fixed), setting.preferred) for region in regions
    ]
    return [setting.whole(point) for point in points if point is not None]
