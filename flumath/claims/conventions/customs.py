"""Customs of the literature under which a claim that fails as it stands is tried again."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, product

from sympy import Dummy, Expr, ImmutableMatrix, Max, S, Symbol

from flumath.algebra.calculus import jacobian, substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.identity import vanishes
from flumath.algebra.point import Point
from flumath.algebra.printing import text
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.catalogue.anchors import anchor, has_free_states
from flumath.catalogue.scope import DISEASE_FREE, Scope
from flumath.claims.admissible import conjuncts
from flumath.claims.diagnosis.formulas import Diagnosis
from flumath.claims.finding import Finding, joined
from flumath.claims.judging import is_numeric, judge
from flumath.claims.setting import Premises, Setting
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.domain import constant_totals
from flumath.interpretation.net_rates import solved_for, totals
from flumath.interpretation.populations import Population
from flumath.model.claims import Claim
from flumath.registry.quantities import OF_EQUILIBRIUM
from flumath.study.evidence import Convention, Evidence, Proof
from flumath.study.grounds import Choice
from flumath.study.steps import Study, Unavailable
from flumath.syntax.meaning import BadFormula
from flumath.syntax.tree import Call, Comparison, Name, Number, names_in, walk

_MOST_TRIED = 24


@dataclass(frozen=True)
class _Custom:
    claim: Claim
    premises: Premises
    means: Evidence | None  # if the claim is right this way; None if the custom is itself an error
    remark: str  # for an error, the repair


def reread(study: Study, found: Finding) -> Finding:
    """`found` is wrong or undecided."""
    for source in _OF_WRONG if found.refuted else _OF_UNDECIDED:
        with suppress(Unavailable, Undefined, BadFormula):
            for custom in islice(source(study, found.claim), _MOST_TRIED):
                again = judge(Setting(study, custom.claim, custom.premises))
                if again.right:
                    return _so_read(found, custom, again)
    return found


def _so_read(found: Finding, custom: _Custom, again: Finding) -> Finding:
    if custom.means is None:
        slips = tuple(replace(one, diagnosis=Diagnosis((custom.remark,))) for one in found.slips)
        return replace(found, repair=(custom.remark,), slips=slips)
    evidence = custom.means if again.proved else again.evidence
    return Finding(found.claim, evidence, joined((custom.remark,), again.explanation), rows=again.rows)


def _without_controls(study: Study, claim: Claim) -> Iterator[_Custom]:
    control = study.spec.experiments.control
    if control and claim.of and claim.stated and not is_numeric(claim.stated) and anchor(study, claim.of):
        idle = {u: S.Zero for u in control.bounds if not (claim.values or study.values).get(u)}
        if idle and {u.name for u in idle}.isdisjoint(names_in(claim.stated)):
            remark = f"It is right for the model without its controls: {' = '.join(map(str, idle))} = 0."
            yield _Custom(replace(claim, changes=claim.changes | idle), {}, Convention(), remark)


def _other_disease_free(study: Study, claim: Claim) -> Iterator[_Custom]:
    """One that cannot be meant for R0, as with nobody left. The door tries those that can be."""
    states = {x.name: x for x in study.model.states}
    if claim.of in (DISEASE_FREE, *(Name(f"disease_free.{name}") for name in states)):
        related = [states[name] for name in names_in(claim.stated) if name in states] if claim.stated else []
        remark = "It belongs to another disease-free equilibrium than the one at which R0 is taken."
        with study.recording() as grounds:
            others = disease_free(study).others
        live = [rival.meaning for one in grounds if isinstance(one, Choice) for rival in one.rivals]
        for other in (other for other in others if other not in live):
            if not related or any(other[x] != 0 for x in related):  # any multiple of nothing is nothing
                yield _Custom(claim, {DISEASE_FREE.name: partial(_vector, other)}, Proof(), remark)


def _of_lesser_term(study: Study, claim: Claim) -> Iterator[_Custom]:
    if isinstance(claim.of, Call) and claim.of.function == "sensitivity" and Name("R0") in walk(claim.of):
        formula = reproduction_number(study).formula
        for term in formula.args if isinstance(formula, Max) else ():
            remark = "is the index of a term of the maximum that is not always the largest"
            yield _Custom(claim, {"R0": partial(_given, term)}, None, remark)


def _given(value: Expr, _: Scope) -> Expr:
    return value


def _with_constant_totals(study: Study, claim: Claim) -> Iterator[_Custom]:
    subject, constant = claim.of or claim.holds, constant_totals(study)
    assert subject is not None
    sizes = " and ".join(f"{_sum(group)} = {text(size)}" for group, size in constant.items())
    given = f"given that {sizes}, which the equations preserve."
    if constant and has_free_states(study, subject) and (on_surface := _on_surface(study, claim, constant)):
        claim = on_surface
        yield _Custom(claim, {}, Convention(), f"It is right {given}")
    if not any(name.rpartition(".")[2] in OF_EQUILIBRIUM for name in names_in(subject)):
        return
    if constant:
        remark = f"It is right with the total held constant, {given}"
        yield _Custom(claim, {"jacobian": _with_totals_held(list(constant))}, Convention(), remark)
    cut = [group for group in constant if set() < set(group) - {*claim.states} < set(group)]
    for left_out in product(*([x for x in group if x not in claim.states] for group in cut)) if cut else ():
        remark = f"It is right with {' and '.join(x.name for x in left_out)} eliminated, {given}"
        reduced = _without(dict(zip(left_out, cut, strict=True)))
        yield _Custom(claim, {"jacobian": reduced}, Convention(), remark)
    if varying := [group for group in totals(study) if group not in constant]:
        remark = f"holds {_sum(varying[0])} constant, though that total varies"
        yield _Custom(claim, {"jacobian": _with_totals_held([*constant, *varying])}, None, remark)


_OF_WRONG = (_without_controls, _other_disease_free, _with_constant_totals, _of_lesser_term)
_OF_UNDECIDED = (_other_disease_free,)


def _sum(group: Population) -> str:
    return " + ".join(text(weight * x) for x, weight in group.weights.items())


def _vector(state: Mapping[Symbol, Expr], scope: Scope) -> ImmutableMatrix:
    return ImmutableMatrix([state[x] for x in scope.states or state])


def _on_surface(study: Study, claim: Claim, constant: Mapping[Population, Expr]) -> Claim | None:
    """The claim with one state of each total given by the others.

    Any multiple of a total's excess is zero there, so a zero must be stated as such, of a total with a name.
    """
    surface: dict[Symbol, Expr] = {}
    for group, size in constant.items():
        if surface.keys().isdisjoint(group):
            surface[group[0]] = solved_for(group, group[0], size)
    sides = [(claim.of, claim.stated)] if claim.of else []
    for part in conjuncts(claim.holds):
        if not isinstance(part, Comparison) or part.relation != "=":
            return None
        sides.append((part.left, part.right))
    for of, stated in sides:
        true = Setting(study, claim).scope.value(of)
        if isinstance(true, Expr) and not true.is_Matrix and vanishes(substitute(true, surface)):
            named = all(size.is_Atom for group, size in constant.items() if group[0] in symbols_of(true))
            if not (named and isinstance(stated, Number)):
                return None
    return replace(claim, changes=Point(surface) | claim.changes)


def _with_totals_held(groups: list[Population]) -> Callable[[Scope], ImmutableMatrix]:
    def matrix(scope: Scope) -> ImmutableMatrix:
        model, held = scope.study.model, {group.total: Dummy() for group in groups}
        rows = scope.states or model.states
        slopes = jacobian([model.rates[x].xreplace(held) for x in rows], rows)
        return slopes.xreplace({name: total for total, name in held.items()})

    return matrix


def _without(eliminated: Mapping[Symbol, Population]) -> Callable[[Scope], ImmutableMatrix]:
    """An eliminated state falls as any other of its total rises."""

    def matrix(scope: Scope) -> ImmutableMatrix:
        rows = scope.states or scope.study.model.states
        rates = [scope.study.model.rates[x] for x in rows]
        moves = ImmutableMatrix(
            [[-group.weights.get(x, 0) / group.weights[y] for x in rows] for y, group in eliminated.items()]
        )
        return jacobian(rates, rows) + jacobian(rates, list(eliminated)) * moves

    return matrix
