"""The evidence on one claim: the comparison that it calls for, and the conventions that may excuse it."""

import math
from dataclasses import replace

from sympy import ImmutableMatrix, S

from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import Undefined, evaluate, sign
from flumath.algebra.printing import text
from flumath.algebra.tidy import tidy
from flumath.analysis.equilibria.general import equilibria
from flumath.catalogue.equilibria import rows_at_rest
from flumath.catalogue.matrices import polynomial_of
from flumath.catalogue.reproduction import F, K, V
from flumath.catalogue.scope import DISEASE_FREE, Place, entry_of
from flumath.catalogue.values import Spectrum
from flumath.claims.comparing.arrays import as_array, entry_nodes, judge_array, judge_size
from flumath.claims.comparing.digits import judge_numbers
from flumath.claims.comparing.eigenvalues import judge_eigenvalues
from flumath.claims.comparing.endemic_equation import judge_equation
from flumath.claims.comparing.inequalities import require_existence
from flumath.claims.comparing.polynomials import judge_polynomial
from flumath.claims.conventions import other_splits, related_models, same_threshold, wider_bounds
from flumath.claims.conventions.roots_and_scales import as_root, is_derived_coefficient, up_to_scale
from flumath.claims.finding import Finding, best, joined, sentence
from flumath.claims.setting import Setting
from flumath.claims.statements import judge_statement
from flumath.claims.witnesses import InSetting
from flumath.interpretation.infected import infected
from flumath.model.prose import listed
from flumath.study.evidence import Convention, Counterexample, Open, Proof
from flumath.study.grounds import Supposition
from flumath.study.steps import Unavailable, Unfinished, optional
from flumath.syntax.meaning import FUNCTIONS, BadFormula
from flumath.syntax.tree import Call, Name, Node, names_in, walk
from flumath.theorems.suppositions import trial, without


def judge(setting: Setting) -> Finding:
    """The evidence for or against the claim.

    Where a proof supposes more than is granted, the claim is tried again without that. A witness
    found then must break the supposition: elsewhere the proof stands.
    """
    found, supposed = _supposing(setting)
    if extra := tuple(one.condition for one in supposed if one.condition and not one.granted):
        bare = setting.varied(without(setting.study, extra), setting.claim.states)
        again, fewer = _supposing(bare)
        if again.witness and any(condition.holds_at(again.witness) is False for condition in extra):
            is_enough = all(one.granted or one.condition for one in supposed)
            found, supposed = replace(again, claim=found.claim, holds_if=extra if is_enough else ()), fewer
        elif again.right and all(one.granted for one in fewer):
            found, supposed = replace(again, claim=found.claim), fewer
    for supposition in supposed:
        setting.study.suppose(supposition)
    return found


def _supposing(setting: Setting) -> tuple[Finding, list[Supposition]]:
    """With what is granted, and what else a proof supposes that the claim does not itself imply."""
    with trial(setting.study) as grounds:
        found = _evidence(setting)
    made = (one for one in grounds if isinstance(one, Supposition))
    return found, [one for one in made if one.granted or (found.right and not setting.implies(one.condition))]


def _evidence(setting: Setting) -> Finding:
    """An obstacle leaves the claim open."""
    try:
        found = judge_statement(setting) if setting.claim.holds else _judge_quantity(setting)
    except (Unavailable, BadFormula) as obstacle:
        return Finding(setting.claim, Open(), sentence(obstacle))
    except (Undefined, OverflowError) as obstacle:
        return Finding(setting.claim, Open(), (f"It could not be evaluated: {obstacle}.",))
    if merged := [f"{x} = {text(other)}" for x, other in setting.study.spec.merged.items()]:
        setting.note(f"It is judged with {' and '.join(merged)}, as in the values.")
    against = found.evidence
    if isinstance(against, Counterexample) and not any(isinstance(x, InSetting) for x in against.facts):
        found = replace(found, evidence=Counterexample(against.point, (InSetting(setting, against.facts),)))
    notes = [(note,) for note, if_right in setting.notes.items() if found.right or not if_right]
    return replace(found, explanation=joined(found.explanation, *notes))


def is_numeric(stated: Node) -> bool:
    return not names_in(stated) and not any(
        isinstance(x, Call) and x.function not in FUNCTIONS for x in walk(stated)
    )


def _judge_quantity(setting: Setting) -> Finding:
    of, node = setting.claim.of, setting.claim.stated
    assert of is not None and node is not None
    if of == Name("endemic.polynomial"):
        return judge_equation(setting, node)
    rows = () if setting.claim.states else rows_at_rest(setting.study, of)
    if rows and len(entry_nodes(node)) == len(rows):
        found = judge(setting.varied(setting.study, rows))
        return replace(found, claim=setting.claim, rows=found.rows or rows)
    if isinstance(of, Call) and of.function == "bound":
        return _judge_bound(setting, of.arguments[0], node)
    if is_derived_coefficient(setting, of, node):
        return Finding(setting.claim, Proof())
    try:
        true = setting.truth
    except Unavailable as obstacle:
        return Finding(setting.claim, Open(absent=not isinstance(obstacle, Unfinished)), sentence(obstacle))
    if polynomial := polynomial_of(true):
        return judge_polynomial(setting, node, polynomial)
    if isinstance(true, Spectrum):
        return judge_eigenvalues(setting, node, true.matrix)
    stated, true = as_array(setting.read(node)), as_array(true)
    if stated.shape != true.shape:
        return _other_size(setting, stated, true)
    found = _judge_entries(setting, node, stated, true)
    if setting.scope.place == Place("endemic"):
        if not found.right:
            return _as_boundary(setting, found, node, stated, true)
        if setting.claim.condition and not setting.pinned:
            require_existence(setting)
    return _excused(setting, found, stated, true) if found.refuted else found


def _excused(setting: Setting, found: Finding, stated: ImmutableMatrix, true: ImmutableMatrix) -> Finding:
    """Some quantities have more than one right form."""
    of, node = setting.claim.of, setting.claim.stated
    assert of is not None and node is not None
    name = of.name if isinstance(of, Name) else of.function if isinstance(of, Call) else ""
    convention = entry.convention if (entry := entry_of(of, setting.claim.own)) else ""
    if convention == "up to scale":
        return up_to_scale(setting, stated[0], true[0])
    if "endemic.polynomial" in names_in(of):
        raise Unavailable("a coefficient depends on the scale and the unknown: state the whole polynomial")
    if is_numeric(node) or not _has_formula(setting, true):
        return found
    if convention == "same threshold":
        return same_threshold.reconsider(setting, found, stated[0], true[0])
    if name in other_splits.PARTNERS:
        return other_splits.reconsider(setting, found, stated)
    return other_splits.as_other_product(setting, found, stated) if name == K else found


def _judge_bound(setting: Setting, total: Node, node: Node) -> Finding:
    stated = as_array(setting.scope.at(setting.read_scalar(node), DISEASE_FREE))
    if not setting.varies(setting.scope.scalar(total)) or setting.scope.place:
        raise BadFormula("a bound is a formula in the parameters, for a total of states")
    try:
        true = as_array(setting.truth)
    except Unavailable:
        return wider_bounds.reconsider(setting, Finding(setting.claim, Open()), total, stated[0], None)
    found = _judge_entries(setting, node, stated, true)
    return wider_bounds.reconsider(setting, found, total, stated[0], true[0]) if found.refuted else found


def _judge_entries(setting: Setting, node: Node, stated: ImmutableMatrix, true: ImmutableMatrix) -> Finding:
    of = setting.claim.of
    if not is_numeric(node) or setting.varies(true) or len(entry_nodes(node)) != len(true):
        if isinstance(of, Call) and of.function == "threshold" and not _has_formula(setting, true):
            return as_root(setting, of, stated)
        if of == Name("R0") and not _has_formula(setting, true):
            return same_threshold.by_values(setting, stated[0], true[0])
        return judge_array(setting, node, stated, true)
    try:
        return judge_numbers(setting, node, true)
    except (Unavailable, Undefined) as obstacle:
        if not _has_formula(setting, true):
            raise
        reason = obstacle
    # Without values a number can still be right for all of them, or be set against a constant.
    constants = setting.scope.formula(true).applyfunc(tidy)
    if not symbols_of(constants):
        return judge_numbers(setting, node, constants)
    found = judge_array(setting, node, stated, true)
    if found.right:
        return found
    if any(
        not symbols_of(b) and sign(evaluate(a - b, {}))
        for a, b in zip(stated, constants, strict=True)
        if a.is_Integer
    ):
        return found
    return Finding(setting.claim, Open(), sentence(reason), correct=found.correct)


def _has_formula(setting: Setting, true: ImmutableMatrix) -> bool:
    try:
        setting.scope.formula(true)
    except Unavailable:
        return False
    return True


def _other_size(setting: Setting, stated: ImmutableMatrix, true: ImmutableMatrix) -> Finding:
    """A vector or matrix of another size. F and V are often written for all the states, infected first."""
    claim, states = setting.claim, setting.study.model.states
    name = claim.of.name if isinstance(claim.of, Name) else ""
    is_whole = stated.rows == len(states) and (stated.cols > 1) == (name in (F, V))
    if name in other_splits.PARTNERS and is_whole and not claim.states:
        sick = infected(setting.study)
        orders = dict.fromkeys([(*sick, *(x for x in states if x not in sick)), states])
        return replace(best(judge(setting.varied(setting.study, order)) for order in orders), claim=claim)
    found = judge_size(setting, stated, true)
    if name == K and other_splits.is_small_domain(setting, stated, true):
        reason = "It is right for the states that new infections enter, which gives the same spectral radius."
        return Finding(claim, Convention(), (reason,), rows=infected(setting.study))
    if setting.study.model.infected is None and name.startswith("next_generation.") and not claim.states:
        return _with_other_infected(setting, found, stated.rows)
    return found


def _with_other_infected(setting: Setting, found: Finding, count: int) -> Finding:
    """The paper may count as infected a state that transmits nothing, or leave one out."""
    tried = []
    for study in related_models.with_infected(setting.study, count):
        other, rows = judge(setting.varied(study)), infected(study)
        reason = ("It is read with the infected states ", *listed(rows), ".")
        explanation = joined(reason, other.explanation)
        tried.append(
            replace(other, evidence=other.by_convention(), explanation=explanation, rows=other.rows or rows)
        )
    if tried:
        return replace(best(tried), claim=setting.claim)
    if (
        count < (inferred := len(infected(setting.study)))
        and math.comb(inferred, count) <= related_models.MOST_SETS
    ):
        return found  # every smaller set loses a route of infection
    reason = ("The infected states were inferred: list the paper's own under `infected`.",)
    return Finding(setting.claim, Open(), joined(found.explanation, reason), correct=found.correct)


def _as_boundary(
    setting: Setting, found: Finding, node: Node, stated: ImmutableMatrix, true: ImmutableMatrix
) -> Finding:
    """Papers call an equilibrium endemic when one of several infections persists in it."""
    solved = optional(equilibria, setting.study)
    kinds = {branch.kind for branch in solved.branches} if solved else set()
    if "boundary" not in kinds:
        return found
    setting.other_place, diagnosing = Place("boundary"), setting.diagnosing
    setting.diagnosing, notes = False, dict(setting.notes)
    try:
        other = _judge_entries(setting, node, stated, true)
    finally:
        setting.other_place, setting.diagnosing, setting.notes = None, diagnosing, notes
    if not other.right:
        return found
    reason = "It is that of a boundary state, in which some of the infections are absent."
    if "endemic" in kinds and found.refuted and found.slips and S.Zero not in stated:
        return replace(found, explanation=joined(found.explanation, (reason,)))
    return Finding(setting.claim, Convention(), (reason,))
