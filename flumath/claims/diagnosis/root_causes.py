"""Which wrong claims only inherit their error: they would be right if an earlier claim were."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, Mul, S, sqrt

from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.analysis.next_generation.in_r0 import without_r0
from flumath.claims.admissible import comparisons
from flumath.claims.comparing.equality import equal
from flumath.claims.comparing.identities import same_sign
from flumath.claims.comparing.typed_polynomials import left_side
from flumath.claims.diagnosis.premises import premises
from flumath.claims.diagnosis.trees import ONE
from flumath.claims.finding import Finding, Slip, edits_of, joined
from flumath.claims.judging import is_numeric, judge
from flumath.claims.setting import Setting
from flumath.interpretation.flows import transfers
from flumath.interpretation.infected import infected
from flumath.model.claims import Claim
from flumath.model.prose import Prose
from flumath.model.system import R0
from flumath.study.evidence import Convention
from flumath.study.steps import Study, Unavailable, optional
from flumath.syntax.meaning import BadFormula
from flumath.syntax.tree import Call, Comparison, Conjunction, Name, Node, children, walk
from flumath.syntax.typed import typed

_MOST_CAUSES = 12  # earlier claims that are tried one by one


def excused(study: Study, found: Finding, earlier: Sequence[Finding], takes_root: bool) -> Finding | None:
    """What is right for the paper's own R0, F or V. `earlier` are the verdicts on its other formulas.

    If it `takes_root` in its formula for R0, it cannot mean the square in its other claims.
    """
    if by_convention := _by_convention(study, found.claim, _conventions(earlier)):
        return by_convention
    return _for_the_square(study, found) if found.claim.of == Name("R0") or not takes_root else None


def trace(study: Study, found: Finding, earlier: Sequence[Finding]) -> Finding:
    """A wrong claim, with the earlier one that it follows from, if there is one."""
    conventions = _conventions(earlier)
    causes = [one for one in earlier if one.verdict == "wrong" and one.slips]
    subject = found.claim.of or found.claim.holds
    if subject and Name("R0") in walk(subject) and any(one.claim.of == Name("R0") for one in earlier):
        causes = [one for one in causes if not typed(one.claim.of or subject).startswith("next_generation.")]
    causes = causes[-_MOST_CAUSES:]  # what rests on R0 rests on the paper's formula for it, if it gives one
    steps = [one for one in earlier if one.verdict == "correct" and _is_component(one.claim)]

    def assuming(chosen: Sequence[Finding]) -> list[Finding]:
        return [*conventions, *(steps if any(_is_component(c.claim) for c in chosen) else []), *chosen]

    def explained_by(chosen: Sequence[Finding]) -> bool:
        again = _on_its_terms(study, found.claim, assuming(chosen), chosen)
        return again is not None and _fits(again[0])

    for cause in causes:
        if explained_by([cause]):
            return _following(found, cause, "It only inherits the error in {}.")
    for cause in causes:
        if _is_its_threshold(study, found.claim, cause):
            return _following(found, cause, "It holds for the true threshold, and inherits the error in {}.")
        if _repeats(study, found, cause):
            return _following(found, cause, "It carries over the slip in {}.")
    if len(causes) > 1 and explained_by(causes):
        for cause in causes[::-1]:
            fewer = [other for other in causes if other is not cause]
            causes = fewer if explained_by(fewer) else causes
        return _following(found, causes[0], "It only inherits the error in {}.")
    return _in_its_convention(study, found, conventions) or _with_its_own_slip(study, found, causes)


def _fits(found: Finding) -> bool:
    """Right, with no further convention."""
    return found.right and found.evidence != Convention()


def _conventions(earlier: Sequence[Finding]) -> list[Finding]:
    """The equivalent forms that later claims may be derived from. Nothing is derived from a wider bound."""
    found = [one for one in earlier if one.evidence == Convention() and not one.rows]
    bounds = [one for one in found if isinstance(one.claim.of, Call) and one.claim.of.function == "bound"]
    return [one for one in found if one not in bounds][-_MOST_CAUSES:]


def _is_its_threshold(study: Study, claim: Claim, cause: Finding) -> bool:
    """Whether a statement's `if` sets the paper's R0 against 1, and it is right with the true R0 there."""
    if not (claim.holds and claim.condition and cause.claim.of == Name("R0") and cause.claim.stated):
        return False
    setting, region = Setting(study, claim, {}), study.model.region
    parts = []
    try:
        excess = Setting(study, cause.claim).read(cause.claim.stated) - 1
        for part in comparisons(claim.condition):
            difference = setting.condition(part.left) - setting.condition(part.right)
            sides: list[tuple[Node, Node]] = [(Name("R0"), ONE)] * same_sign(difference, excess, region)
            sides += [(ONE, Name("R0"))] * same_sign(-difference, excess, region)
            parts.append(Comparison(sides[0][0], part.relation, sides[0][1]) if sides else part)
    except (Unavailable, Undefined, BadFormula):
        return False
    mended = replace(claim, condition=Conjunction(tuple(parts)))
    return mended.condition != claim.condition and judge(Setting(study, mended, {})).proved


def _by_convention(study: Study, claim: Claim, conventions: Sequence[Finding]) -> Finding | None:
    for chosen in [conventions, *([one] for one in conventions[:-1])] if conventions else []:
        again = _on_its_terms(study, claim, chosen, chosen)
        if again and again[0].right:
            reason = (f"It is right for the paper's own convention in {again[1].claim.id}.",)
            return Finding(claim, again[0].by_convention(), reason)
    return None


def _in_its_convention(study: Study, found: Finding, conventions: Sequence[Finding]) -> Finding | None:
    """Name the slip in terms of the paper's own R0, F and V, if that takes no more edits."""
    claim, again = found.claim, None
    if claim.stated is None:
        return None
    if claim.of == Name("R0") and not is_numeric(claim.stated):
        if (power := _power(study, claim)) and not _root_order(Setting(study, claim).read(claim.stated)):
            setting = Setting(study, claim, {"R0": lambda _: power[0]})
            setting.diagnosing = True
            again = judge(setting)
            remark: Prose = ("It has no root, so it is set against ", R0 ** power[1], ".")
    elif conventions and (pair := _on_its_terms(study, claim, conventions, conventions, diagnosing=True)):
        again, remark = pair[0], (f"It is judged by the paper's own convention in {pair[1].claim.id}.",)
    if again is None or [one.sizes for one in again.slips] == [one.sizes for one in found.slips] != [None]:
        return None  # the convention makes no difference to it
    if is_numeric(claim.stated) and _miss(again) > _miss(found):
        return None
    if again.refuted and 0 < edits_of(again.slips) <= edits_of(found.slips):
        explanation = joined(remark, again.explanation)
        return replace(
            found, explanation=explanation, repair=again.repair, slips=again.slips, effect=again.effect
        )
    return None


def _miss(found: Finding) -> float:
    return sum(abs(stated - true) for stated, true in (one.sizes for one in found.slips if one.sizes))


def _with_its_own_slip(study: Study, found: Finding, causes: Sequence[Finding]) -> Finding:
    """A formula that rests on earlier errors and adds one is a root cause too: say what it adds."""
    if not found.slips or all(one.diagnosis.edits == 1 for one in found.slips):
        return found
    named = [
        c
        for c in causes
        if isinstance(c.claim.stated, Name) and c.claim.stated in walk(found.slips[0].stated)
    ]
    if named:
        remark: Prose = (f"It holds the error of {named[0].claim.id}, and another of its own.",)
        return replace(found, explanation=joined(found.explanation, remark))
    causes = [cause for cause in causes if cause.claim.of != found.claim.of]
    again = _on_its_terms(study, found.claim, causes, causes, diagnosing=True)
    if again is None or not again[0].slips or edits_of(again[0].slips) >= edits_of(found.slips):
        return found
    root = again[1].follows_from or again[1].claim.id
    own = again[0].slips
    remark = (f"It is not right even with {root} taken as stated",)
    if own[0].label:
        remark += (": see ", *joined(*(one.label for one in own), separator=", "))
    elif own[0].diagnosis.edits == 1:
        remark += (" (", *own[0].diagnosis.sentence, ")")
    return replace(found, explanation=joined(found.explanation, (*remark, ".")))


def _following(found: Finding, cause: Finding, reason: str) -> Finding:
    root = cause.follows_from or cause.claim.id
    return replace(found, follows_from=root, explanation=joined(found.explanation, (reason.format(root),)))


def _is_component(claim: Claim) -> bool:
    return isinstance(claim.of, Name) and claim.of.name.startswith("endemic.")


def _on_its_terms(
    study: Study,
    claim: Claim,
    assumed: Sequence[Finding],
    suspects: Sequence[Finding],
    diagnosing: bool = False,
) -> tuple[Finding, Finding] | None:
    """The finding with the `assumed` claims taken as true, and the first suspect that it then uses."""
    setting = Setting(study, claim, premises(study, assumed))
    setting.diagnosing = diagnosing

    def used() -> list[Finding]:
        return [one for one in suspects if one.claim.of and typed(one.claim.of) in setting.scope.used]

    if claim.of is None or claim.stated is None:
        if claim.holds is None or Name("R0") not in walk(claim.holds):
            return None
    else:
        try:  # most pairs of claims have nothing to do with each other
            setting.scope.value(claim.of)
            setting.read(left_side(claim.stated) if isinstance(claim.stated, Comparison) else claim.stated)
        except (Unavailable, Undefined, BadFormula):
            return None
        if not used():
            return None
    again = judge(setting)
    return (again, used()[0]) if used() else None


def _root_order(formula: Expr) -> int:
    """2 for a square root or a multiple of one; 0 where there is no root."""
    roots = (x for x in Mul.make_args(formula) if x.is_Pow and x.exp.is_Rational and not x.exp.is_Integer)
    return max((root.exp.q for root in roots), default=0)


def _power(study: Study, claim: Claim) -> tuple[Expr, int] | None:
    """Where R0 is a root: what it is the root of, and the order."""
    try:
        formula = Setting(study, claim).scope.named("R0")
    except Unavailable:
        return None
    return (formula**order, order) if (order := _root_order(formula)) else None


def _has_production(study: Study) -> bool:
    """Whether the infected shed into another infected state, which many count as a generation of its own."""
    sick = optional(infected, study) or ()
    return any(
        t.source is None and t.target in sick and t.part in {*sick} - {t.target} for t in transfers(study)
    )


def _for_the_square(study: Study, found: Finding) -> Finding | None:
    """A number or formula may be that for R0 squared, where R0 is the root of a two-step cycle."""
    claim = found.claim
    if claim.stated is None or claim.of is None or Name("R0") not in (*walk(claim.of), *walk(claim.stated)):
        return None
    power = _power(study, claim)
    if power is None and claim.of == Name("R0") and is_numeric(claim.stated) and _has_production(study):
        with suppress(Unavailable):
            power = sqrt(Setting(study, claim).scope.named("R0")), S.Half
    if power is None:
        return None
    again = judge(Setting(study, claim, {"R0": lambda _: power[0]}))
    if not _fits(again):
        return None
    reason = (
        "It is right for ",
        R0 ** power[1],
        ", which many papers call ",
        R0,
        ", and which crosses 1 with it.",
    )
    return Finding(claim, again.by_convention(), reason)


def _repeats(study: Study, found: Finding, cause: Finding) -> bool:
    """Whether mending in this claim what is wrong in the earlier one makes each of its slips right."""
    claim = found.claim
    if not found.slips or claim.stated is None or is_numeric(claim.stated):
        return False
    setting = Setting(study, claim, {})
    try:
        _ = setting.truth
        mends = [(setting.read(old), new) for old, new in _mends(cause)]
        return all(_mended(setting, one, mends) for one in found.slips)
    except (Unavailable, Undefined, BadFormula):
        return False


def _mends(cause: Finding) -> Iterator[tuple[Node, Node | Expr]]:
    """Wrong subformulas with the right ones: each whole slip, and each part of it that holds the edit."""
    for one in cause.slips:
        if one.truth is None or is_numeric(one.stated):
            continue
        yield one.stated, one.truth
        old, new = one.stated, one.diagnosis.repaired
        while new is not None and type(old) is type(new) and len(children(old)) == len(children(new)):
            differing = [(a, b) for a, b in zip(children(old), children(new), strict=True) if a != b]
            if len(differing) != 1 or not children(differing[0][0]):
                break
            old, new = differing[0]
            yield old, new


def _meant(setting: Setting, formula: Node | Expr) -> Expr:
    """The meaning of a typed formula, or of a true one as it is shown (with R0 and plain states)."""
    if not isinstance(formula, Expr):
        return setting.read(formula)
    formula = setting.study.model.write_out(without_r0(setting.study, formula))
    return setting.scope.at(formula, setting.where) if setting.where else formula


def _mended(setting: Setting, slip: Slip, mends: list[tuple[Expr, Node | Expr]]) -> bool:
    stated = setting.read(slip.stated)
    for old, right in mends if slip.truth is not None else ():
        is_inside, is_factor = stated.has(old, -old), _holds_part(stated, old)
        if len(symbols_of(old)) > 1 and (is_inside or is_factor):
            new, true = _meant(setting, right), _meant(setting, slip.truth)
            tried = [stated.xreplace({old: new, -old: -new})] * is_inside + [stated / old * new] * is_factor
            if any(equal(setting, formula, true).equal for formula in tried):
                return True
    return False


def _holds_part(stated: Expr, old: Expr) -> bool:
    """Whether every sum among the factors of `old` is a factor of `stated`, to whatever power."""
    bases = {factor.as_base_exp()[0] for factor in Mul.make_args(stated)}
    own = {factor.as_base_exp()[0] for factor in Mul.make_args(old) if not factor.is_number}
    return ({base for base in own if base.args} or own) <= bases
