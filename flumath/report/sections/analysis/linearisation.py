"""The Jacobian, and at each equilibrium its characteristic polynomial and the Routh-Hurwitz conditions."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from sympy import Add, Expr, ImmutableMatrix, Mul, S, Symbol

from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.evaluate import Undefined, evaluate, evaluate_all, sign, to_float
from flumath.algebra.hurwitz import lienard_chipart_orders, routh_column
from flumath.algebra.tidy import gathered, innermost_sums, size, tidy
from flumath.analysis.equilibria.at_values import SteadyState, steady_states
from flumath.analysis.equilibria.general import Branch, equilibria
from flumath.analysis.equilibria.linearisation import Linearisation, jacobian, linearisation
from flumath.interpretation.disease_free import complete
from flumath.interpretation.populations import conserved, tallies
from flumath.model.prose import listed
from flumath.report.document import Block, Section
from flumath.report.naming import cancelled
from flumath.report.notation import bracket, juxtapose, name_tex
from flumath.report.sections.analysis.equilibria import MOST_BRANCHES, branch_title, by_name
from flumath.report.sections.common import is_readable, named, rounded
from flumath.report.sections.shorthand import in_free_state, in_r0, letters, with_parts_named
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, Unavailable, optional, step
from flumath.systems.terms import leaning

_MOST_STATES = 16
_LONGEST_JACOBIAN = 300  # symbols
_LONGEST = 220  # symbols in the coefficients of one factor


def linearisation_section(study: Study) -> Section:
    if len(study.model.states) > _MOST_STATES:
        raise NotApplicable("the Jacobian is too large to print")
    if study.model.time:
        raise NotApplicable("eigenvalues do not decide stability where the model depends on time")
    w = Writer(study)
    blocks: list[Block] = [
        *_jacobian(study, w),
        w.paragraph(
            "An equilibrium is locally asymptotically stable if every root of its characteristic polynomial "
            "has a negative real part, and unstable if one has a positive real part. The Routh–Hurwitz "
            "conditions for the former are given in the shorter form of Liénard and Chipart."
        ),
    ]
    found, steady = optional(equilibria, study), optional(steady_states, study, study.values)
    states = by_name(steady.states) if steady else {}
    branches = sorted(
        found.branches if found else (), key=lambda b: (b.kind != "disease-free") * (1 + len(b.zero))
    )
    for branch in branches[:MOST_BRANCHES]:
        if (linear := optional(linearisation, study, branch)) and linear.factors:
            own = {name: state for name, state in states.items() if _lies_on(study, state, branch)}
            blocks.append(w.heading("At the ", _title(w, study, branch, branches)))
            blocks += _polynomial(study, branch, linear, own)
    if states:
        blocks += [
            w.heading("Eigenvalues at the given values"),
            w.items(_spectrum(w, *pair) for pair in list(states.items())[: 2 * MOST_BRANCHES]),
        ]
    return Section("Linearisation", tuple(blocks))


def _jacobian(study: Study, w: Writer) -> tuple[Block, ...]:
    """Term by term, as the equations are written; where that is too wide, with names for what recurs."""
    states = study.model.states
    n = jacobian(study).rows  # that step checks these same derivatives numerically
    entries = [w.shorten(w.defined(_slope(rate, x))) for rate in study.model.rates.values() for x in states]
    blocks = w.matrix("J", ImmutableMatrix(n, n, entries), "J")
    entries, parts = with_parts_named(study, entries, "qpDGH", products=True) if blocks[1:] else ([], [])
    if not is_readable(*{*entries}, *(meaning for *_, meaning in parts), limit=_LONGEST_JACOBIAN):
        return (w.paragraph("The Jacobian at a general state is too long to print."),)
    if parts:
        blocks = w.matrix("J", ImmutableMatrix(n, n, entries), "J")
        blocks = (*blocks, w.paragraph("and" if blocks[1:] else "where"), w.packed(*parts))
    lead = "With the states in the order of the equations, the Jacobian is" + " as follows." * (n > 10)
    return w.paragraph(lead), *blocks


def _slope(rate: Expr, x: Symbol) -> Expr:
    by_denominator: dict[Expr, list[Expr]] = {}
    for term in Add.make_args(rate):
        slope = derivative(term, x)
        if (
            slope.is_Add
            and size(slope) < 40
            and innermost_sums(short := tidy(slope, 2e4)) <= innermost_sums(slope)
        ):
            slope = short  # c I^2/(S + I)^2
        for part in Add.make_args(slope):
            below = Mul(*(f for f in Mul.make_args(part) if f.is_Pow and f.base.is_Add and f.exp.is_negative))
            by_denominator.setdefault(below, []).append(part)
    return Add(*by_denominator.pop(S.One, ()), *map(_gathered, by_denominator.values()))


def _gathered(parts: list[Expr]) -> Expr:
    return -gathered([-part for part in parts]) if leaning(Add(*parts)) == -1 else gathered(parts)


def _title(w: Writer, study: Study, branch: Branch, branches: Sequence[Branch]) -> tuple[Any, ...]:
    title = branch_title(w, study, branch)
    free = [other for other in branches if other.kind == "disease-free"]
    absent = [x for x in study.model.states if x in branch.zero - branches[0].zero]
    if branch not in free[1:]:
        return title
    return (*title, " without ", named(w, absent)) if absent else ("other ", *title)


def _point(study: Study, state: SteadyState, branch: Branch) -> dict[Symbol, Any]:
    point = {**complete(study, study.values), **state.values}
    if branch.unknown is not None and branch.meaning is not None:
        point[branch.unknown] = evaluate(branch.meaning, point)
    return point


def _lies_on(study: Study, state: SteadyState, branch: Branch) -> bool:
    try:
        point = _point(study, state, branch)
        return all(not sign(evaluate(formula - x, point)) for x, formula in branch.formulas.items()) and all(
            (x in branch.zero) == (sign(value) == 0) for x, value in state.values.items()
        )
    except Undefined:
        return False


def _shortest(study: Study, w: Writer, branch: Branch, coefficient: Expr) -> Expr:
    """In R0, where the equilibrium's components shorten all of it or a sum in it."""
    states = frozenset(study.model.states)
    if not symbols_of(coefficient) & states:
        return w.shorten(in_r0(study, coefficient))

    def shorter(formula: Expr) -> Expr:
        closed = optional(_in_parameters, study, branch, formula) if symbols_of(formula) & states else None
        return formula if closed is None else min(formula, closed, key=lambda x: size(w.shorten(x)))

    if branch.unknown is None and is_readable(coefficient, limit=150):
        partly = coefficient.xreplace({total: shorter(total) for total in innermost_sums(coefficient)})
        coefficient = min(partly, shorter(coefficient), key=lambda x: size(w.shorten(x)))
    return w.shorten(w.defined(cancelled(coefficient) if is_readable(coefficient) else coefficient))


@step(work=3e5)
def _in_parameters(study: Study, branch: Branch, formula: Expr) -> Expr:
    try:
        closed = tidy(substitute(formula, branch.formulas), 1e5)
    except Undefined as why:
        raise Unavailable(str(why)) from None
    return in_r0(study, closed) if is_readable(closed, limit=120) else formula


def _polynomial(
    study: Study, branch: Branch, linear: Linearisation, states: Mapping[str, SteadyState]
) -> list[Block]:
    w = Writer(study, star="0" if branch.kind == "disease-free" else "*", zero=branch.zero)
    taken = {b.unknown.name for b in equilibria(study).branches if b.unknown is not None}
    x = name_tex(letters(study, [n for n in ("lambda", "z", "x", "s", "zeta", "chi") if n not in taken])[0])
    stems = iter(letters(study, "abcdeghuvwy"))
    product: list[str] = []
    roots: list[Expr] = []
    named_factors: list[tuple[list[Symbol], Sequence[Expr]]] = []
    meanings: dict[Symbol, Expr] = {}
    for factor in sorted(linear.factors, key=lambda factor: factor.coefficients[1:] != (0,)):
        coefficients = [_shortest(study, w, branch, c) for c in factor.coefficients]
        if len(coefficients) == 2 and is_readable(coefficients[1], limit=14):
            roots.append(-coefficients[1])
        else:
            stem = next(stems, f"a_{len(product)}")
            names = [Symbol(f"{stem}_{i}") for i in range(1, len(coefficients))]
            meanings |= zip(names, coefficients[1:], strict=True)
            coefficients = [S.One, *names]
            named_factors.append((names, factor.coefficients))
        body = w.polynomial(coefficients, x)
        power = f"^{{{factor.multiplicity}}}" * (factor.multiplicity > 1)
        product.append((body if body == x or not (power or linear.factors[1:]) else bracket(body)) + power)
    blocks: list[Block] = []
    if branch == equilibria(study).branches[0] and branch.kind == "disease-free" and linear.matrix.rows <= 10:
        matrix = linear.matrix.applyfunc(lambda entry: in_free_state(study, entry))
        blocks += [w.paragraph("The Jacobian is"), *w.matrix("J", matrix, "J")]
    determinant = w.display((rf"\det({x}\,\mathrm{{Id}} - J)", "=", juxtapose(product)))
    blocks += [w.paragraph("The characteristic polynomial is"), determinant]
    long = [names for names, _ in named_factors if not is_readable(*map(meanings.get, names), limit=_LONGEST)]
    short = {name: c for name, c in meanings.items() if not any(name in names for names in long)}
    if short:
        formulas, parts = with_parts_named(study, list(short.values()), "qpDGH")
        lines = [(name, "=", formula) for name, formula in zip(short, formulas, strict=True)]
        blocks += w.where([*lines, *parts])
    sentence = [
        w.phrase("The formulas for {} are too long to print. ", listed(w.math(*_range(x)) for x in long))
        * bool(long),
        ("The explicit root", "s are " if roots[1:] else " is ", *listed(roots), ". ") * bool(roots),
        "Each conserved total, and each state that only counts, has a root 0 that does not matter here. "
        * bool(0 in roots and (conserved(study) or tallies(study))),
        f"The {'other ' * bool(roots)}roots all have negative real parts exactly when" * bool(meanings),
        " these conditions hold:" * bool(meanings and states),
    ]
    points = {name: _point(study, state, branch) for name, state in states.items()}
    return [*blocks, w.paragraph(*sentence), *_conditions(w, named_factors, points)]


def _range(names: list[Symbol]) -> tuple[Any, ...]:
    return (names[0], r", \dots,", names[-1]) if names[1:] else (names[0],)


def _conditions(
    w: Writer, factors: list[tuple[list[Symbol], Sequence[Expr]]], points: Mapping[str, Mapping[Symbol, Any]]
) -> list[Block]:
    rows: list[list[Any]] = []
    notes: list[Block] = []
    for names, coefficients in factors:
        orders, a = lienard_chipart_orders(len(names)), name_tex(names[0].name.rpartition("_")[0])
        sides: list[Any] = list(names)
        if len(names) == 3:
            sides.append(names[0] * names[1] - names[2])
        elif len(names) == 4:
            sides.append(math.prod(names[:3]) - names[2] ** 2 - names[0] ** 2 * names[3])
        elif orders:
            sides += [rf"\Delta_{{{k}}}({a})" for k in orders]
            meaning = w.say(
                "Here {} is the determinant of order $k$ whose entry $(i, j)$ is {}, with {} and zero for "
                "any other missing coefficient.",
                *map(w.math, (rf"\Delta_{{k}}({a})", f"{{{a}}}_{{2j - i}}", f"{{{a}}}_{{0}} = 1")),
            )
            notes = notes or [meaning]
        columns = [_values(coefficients, orders, point) for point in points.values()]
        rows += [[w.math(side, "> 0"), *(column[i] for column in columns)] for i, side in enumerate(sides)]
    if not points:
        return [w.packed(*((row[0],) for row in rows)), *notes]
    header = [f"Left side, {name}" if len(points) > 1 else "Left side at the given values" for name in points]
    return [w.table(["Condition", *header], rows), *notes]


def _values(coefficients: Sequence[Expr], orders: range, point: Mapping[Symbol, Any]) -> list[Any]:
    """Of the coefficients and then the determinants, each with whether it is positive."""
    try:
        values = evaluate_all(coefficients, point)
    except Undefined:
        return [""] * (len(coefficients) - 1 + len(orders))
    column, found = routh_column(values), values[1:]
    for order in orders:
        found.append(math.prod(column[:order]) if len(column) >= order else None)
    verdicts = {1: " (holds)", 0: " (fails)", -1: " (fails)", None: " (too near zero to tell)"}
    return ["" if x is None else (to_float(x) if sign(x) else 0, verdicts[sign(x)]) for x in found]


def _spectrum(w: Writer, name: str, state: SteadyState) -> tuple[Any, ...]:
    """Conjugate pairs once, and the rightmost first."""
    scale = max(map(abs, state.eigenvalues), default=0)
    values = [complex(rounded(z.real, scale), rounded(z.imag, 1e5 * scale)) for z in state.eigenvalues]
    shown = [
        w.math(w.number(z.real, 4), *((r"\pm", w.number(z.imag, 4), r"\,\mathrm{i}") if z.imag else ()))
        for z in sorted(values, key=lambda z: -z.real)
        if z.imag >= 0
    ]
    return f"{name.capitalize()}: ", *listed(shown or ["not computed"]), "."
