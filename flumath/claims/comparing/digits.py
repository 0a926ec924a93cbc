"""Stated numbers against the true values, to the digits printed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from flint import arb, fmpq
from sympy import Expr, Float, ImmutableMatrix, Rational

from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import Real, Undefined, evaluate, sign, to_float, to_sympy
from flumath.algebra.point import Point
from flumath.analysis.equilibria.at_values import SteadyState, steady_states
from flumath.catalogue.equilibria import starred_equations, states_for
from flumath.catalogue.scope import entry_of
from flumath.claims.comparing.arrays import count_of, entry_nodes, in_another_order, labels
from flumath.claims.comparing.identities import eliminated
from flumath.claims.comparing.state_order import best_order, cell
from flumath.claims.diagnosis.formulas import Diagnosis
from flumath.claims.diagnosis.numbers import Printed, agreement, describe, printed
from flumath.claims.finding import Finding, Slip, joined, repair_of
from flumath.claims.setting import Setting
from flumath.claims.witnesses import at_rest
from flumath.interpretation.disease_free import complete
from flumath.model.prose import Prose
from flumath.numerics import estimate
from flumath.study.evidence import Convention, Counterexample, Estimate, Evidence, NearMiss, Open, Proof, rank
from flumath.study.steps import Unavailable, optional
from flumath.syntax.meaning import to_sympy as meaning
from flumath.syntax.tree import Node, Number, walk
from flumath.theorems.dynamics import endemic_is_interior
from flumath.theorems.statements import decide

_MISS = Counterexample(None, ())
_FITS: dict[str | None, Evidence] = {
    "rounded": Proof(),
    "truncated": NearMiss(),
    "last digit": NearMiss(),
    "different": _MISS,
    None: Open(),
}
_EXACT = Fraction(1, 10**40)  # the last place of a number that is no rounding
_MOST_DIGITS = 13
_MOST_SCENARIOS = 8
NUMERICAL = "This is numerical evidence: the value comes from a solver, with an estimate of its error."


def literals(nodes: Sequence[Node], measured: bool) -> list[Printed]:
    """Each number with the place that it is good to.

    A bare 0 shows no digits. It is good to the places of its neighbours; without any it is exact,
    unless the quantity is `measured` (an index, a solution), where it is good to two decimals.
    """
    found = [_within_floats(number) if (number := printed(node)) else _computed(node) for node in nodes]
    decimals = [n.unit for n in found if _EXACT < n.unit < 1]
    zero = max(decimals, default=Fraction(1, 100) if measured else _EXACT)
    return [Printed(n.value, zero) if not n.value and n.unit == 1 else n for n in found]


def _within_floats(number: Printed) -> Printed:
    """Ignore digits past the 13th: in a number pasted from a program they are rounding errors."""
    excess = len(number.digits) - _MOST_DIGITS
    return Printed(number.value, number.unit * 10**excess) if excess > 0 else number


def _computed(node: Node) -> Printed:
    """Arithmetic such as 5/3 is exact; with decimals in it, it has as many digits as the longest of them."""
    value = evaluate(meaning(node), {})
    exact = to_sympy(value if not isinstance(value, arb) else value.mid().fmpq())
    number = Fraction(exact.p, exact.q)
    figures = [
        len(n.digits) for x in walk(node) if isinstance(x, Number) and "." in x.text and (n := printed(x))
    ]
    if not figures or not number:
        return Printed(number, _EXACT * (abs(number) or 1))
    return Printed(number, Fraction(10) ** (int(f"{float(number):e}".partition("e")[2]) - max(figures) + 1))


def _fit(number: Printed, true: Real) -> Evidence:
    is_exact = number.unit < max(abs(number.value), Fraction(1)) / 10**20
    if is_exact and isinstance(true, arb) and true.rad() < 1e-8:
        exact = fmpq(number.value.numerator, number.value.denominator)
        return _MISS if sign(true - exact) else Proof()
    return _FITS[agreement(number, true)]


def equilibria_at(setting: Setting, formulas: Sequence[Expr], point: Point) -> list[SteadyState | None]:
    """The steady states that the formulas may speak of; [None] if they speak of none."""
    return states_for(setting.scope, setting.other_place or setting.scope.place, formulas, point)


def judge_numbers(setting: Setting, node: Node, true: ImmutableMatrix) -> Finding:
    """A number, or an array of them of the true one's size."""
    nodes, formulas = entry_nodes(node), list(true)
    numbers = literals(nodes, bool(setting.scope.deferred))
    if _turns_at_one(setting):  # 1 is not 0.6 rounded
        tenth = Fraction(1, 10)
        numbers = [
            Printed(n.value, tenth, padded=True) if n.unit == 1 == abs(n.value) else n for n in numbers
        ]

    def arranged(values: list[Real]) -> tuple[list[Real], list[Prose], Prose]:
        order = tuple(range(true.rows))
        if not setting.claim.states:
            order = best_order(true.rows, true.cols, lambda k, m: _fit(numbers[k], values[m]) != _MISS)
        values = [values[cell(order, true.cols, k)] for k in range(len(values))]
        return values, labels(setting, true, order), in_another_order(setting, order)

    found = judge_values(
        setting, nodes, numbers, formulas, arranged, "components" if true.cols == 1 else "entries"
    )
    if isinstance(found.correct, ImmutableMatrix):
        return replace(found, correct=found.correct.reshape(*true.shape))
    return found


def _turns_at_one(setting: Setting) -> bool:
    """For a reproduction number or a sensitivity index, a bare 1 has a meaning of its own."""
    subject = setting.claim.of or setting.claim.holds
    entries = filter(None, (entry_of(part, setting.claim.own) for part in (walk(subject) if subject else ())))
    return any(entry.convention == "same threshold" or entry.name == "sensitivity" for entry in entries)


def judge_values(
    setting: Setting,
    nodes: Sequence[Node],
    numbers: Sequence[Printed],
    formulas: list[Expr],
    arranged: Callable[[list[Real]], tuple[list[Real], list[Prose], Prose]],
    parts: str,
) -> Finding:
    """`arranged` turns the formulas' values into one for each number, with labels and any convention used."""
    claim, point, scope = setting.claim, setting.point, setting.scope
    setting.pin()

    def at_each_state(at: Point) -> list[tuple[list[Real], list[Prose], Prose]]:
        found, obstacle = [], None
        for state in equilibria_at(setting, formulas, at):
            try:
                found.append(arranged(scope.evaluate(formulas, at, state)))
            except (Unavailable, Undefined) as undefined:  # it may still speak of another equilibrium
                obstacle = undefined
        if obstacle and not found:
            raise obstacle
        return found

    def elsewhere() -> Iterator[tuple[str, list[Real]]]:
        spec = setting.study.spec
        for name, values in list({"base": spec.values, **spec.scenarios}.items())[:_MOST_SCENARIOS]:
            try:
                others = at_each_state(complete(setting.study, values)) if setting.diagnosing else []
            except (Unavailable, Undefined):
                continue
            phrase = "for the base scenario" if name == "base" else f"for the scenario {name}"
            yield from ((phrase, found) for found, _, _ in others)

    if not (candidates := at_each_state(point)):
        fitting = [at for at, values in elsewhere() if _near(numbers, values)]
        return _infeasible(setting, numbers, formulas) or _no_equilibrium(setting, fitting)
    values, names, convention = min(
        candidates, key=lambda c: sorted(map(rank, map(_fit, numbers, c[0])))[::-1]
    )
    each = list(map(_fit, numbers, values))
    worst = max(each, key=rank)
    if any(one.numerical for one in scope.deferred.values()):
        setting.note(NUMERICAL)
        worst = Estimate(max(float(arb(value).rad()) for value in values)) if worst == Proof() else worst
    if isinstance(worst, Proof | Estimate):
        return Finding(claim, Convention() if convention else worst, convention)
    others = dict(elsewhere()) if worst == _MISS else {}
    slips = []
    for k, (node, number, value) in enumerate(zip(nodes, numbers, values, strict=True)):
        if each[k] in (_MISS, NearMiss()):
            clause = describe(number, value, {phrase: found[k] for phrase, found in others.items()})
            sizes, near = (float(number.value), to_float(value)), each[k] != _MISS
            slips.append(Slip(names[k], node, decimal(value), Diagnosis((clause,), None, 0), near, sizes))
    true = ImmutableMatrix([decimal(value) for value in values])
    found = Finding(claim, worst, convention, true if len(true) > 1 else true[0], slips=tuple(slips))
    if found.open:
        return replace(found, explanation=("The true value is not known to as many digits as are stated.",))
    if not found.refuted:
        return replace(found, repair=repair_of(slips))
    if scope.place and not (_all_found(setting) or _excluded(setting, formulas, numbers)):
        reason = f"It is not the {setting.place} that was found, but the search may have missed one."
        return replace(found, evidence=Open(), explanation=(reason,))
    return replace(
        found,
        evidence=Counterexample(point, at_rest(setting.study, equilibria_at(setting, formulas, point))),
        explanation=joined(convention, count_of(each.count(_MISS), len(each), parts)),
        repair=repair_of(one for one in slips if not one.near),
    )


def _near(numbers: Sequence[Printed], values: list[Real]) -> bool:
    return len(numbers) == len(values) and {*map(_fit, numbers, values)} <= {Proof(), NearMiss()}


def _all_found(setting: Setting) -> bool:
    solved = steady_states(setting.study, setting.point)
    if solved.complete:
        return True
    return setting.place.kind == "endemic" and bool(decide(setting.study, "unique", "endemic").holds)


def _excluded(setting: Setting, formulas: list[Expr], numbers: Sequence[Printed]) -> bool:
    """Whether no equilibrium is near the stated components: with the rest solved for, an equation fails."""
    stars = setting.scope.stars
    if setting.place.kind != "endemic" or not set(formulas) <= set(stars.values()):
        return False
    if not optional(endemic_is_interior, setting.study):  # the elimination divides by the states
        return False
    balls = {x: arb(float(n.value), 2 * float(n.unit)) for x, n in zip(formulas, numbers, strict=True)}
    equations = starred_equations(setting.study)
    left = eliminated(list(equations.values()), [x for x in equations if x not in balls], setting.region)
    values = {**setting.point, **balls}
    with suppress(Undefined):
        return any(sign(evaluate(rest, values)) for rest in left if symbols_of(rest) <= values.keys())
    return False


def _infeasible(setting: Setting, numbers: Sequence[Printed], formulas: list[Expr]) -> Finding | None:
    """A paper may print a negative component, to show that the state does not exist."""
    if len(numbers) == len(formulas) and any(number.value < 0 for number in numbers):
        with suppress(Unavailable, Undefined):
            closed = [setting.closed(formula) for formula in formulas if formula.is_Symbol]
            if _near(numbers, values := setting.scope.evaluate(closed, setting.point)):
                reason = f"It is the value of the formula; there is no {setting.place} at these values."
                return Finding(setting.claim, max(map(_fit, numbers, values), key=rank), (reason,))
    return None


def _no_equilibrium(setting: Setting, fitting: list[str]) -> Finding:
    if not steady_states(setting.study, setting.point).complete:
        return Finding(setting.claim, Open(), (f"No {setting.place} was found at these values.",))
    repair = (f"is the value {fitting[0]}",) if fitting else ()
    explanation = (f"There is no {setting.place} at these values.",)
    return Finding(setting.claim, Counterexample(setting.point, ()), explanation, repair=repair)


def decimal(value: Real) -> Expr:
    """Up to ten digits that the value's error supports, or the number itself if it is whole."""
    number = estimate.Estimate.of(value).rounded() if sign(value) else 0.0
    return Rational(int(number)) if number.is_integer() and abs(number) < 1e10 else Float(number)
