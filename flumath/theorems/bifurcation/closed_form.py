"""Castillo-Chavez and Song's a and b in closed form.

At R0 = 1 let w and v be right and left null vectors of the Jacobian at the disease-free state, and phi a
transmission parameter. Then a = sum v_k w_i w_j d2f_k/dx_i dx_j and b = sum v_k w_i d2f_k/dx_i dphi.
The infected entries of w and v are not negative, by Perron and Frobenius, so the others are written in
terms of those: the sign of a can then often be read off.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from sympy import Add, Dummy, Expr, Pow, S, Symbol

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import derivative, slopes_at, substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.matrices import solve
from flumath.algebra.rational import Field, Ratio
from flumath.algebra.signs import evident_sign, sign_of
from flumath.algebra.tidy import innermost_sums, size, tidy, written
from flumath.analysis.critical_values import threshold, threshold_at
from flumath.analysis.next_generation.matrices import next_generation
from flumath.analysis.next_generation.reproduction import Block, reproduction_number
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.net_rates import net_terms
from flumath.interpretation.populations import counters, populations
from flumath.study.steps import NotApplicable, Study, Unavailable, step
from flumath.systems.terms import joined, leaning, negated
from flumath.theorems.bifurcation.setting import conservation_laws, rates_near_rest, transmission_parameters

Vector: TypeAlias = Mapping[Symbol, Expr]  # its non-zero entries
Rows: TypeAlias = Mapping[Symbol, Vector]
MOST_STATES = 16
_WORK = 1e6
_LONGEST = 120  # terms of one entry
_LARGEST_TIDIED = 130  # operations


@dataclass(frozen=True)
class Coefficients:
    """The formulas hold `parameter`, which stands for its critical value."""

    block: Block
    parameter: Symbol
    critical: Expr
    infected_entries: Vector  # of w and v, by their names, in parameters
    may_vanish: tuple[Symbol, ...]  # those of them that lie outside the block; the rest are positive
    other_entries: Vector  # of w, in the infected ones; only those that a needs
    a_in_vectors: Expr
    b_in_vectors: Expr
    a: Expr
    b: Expr


def _bifurcation_parameter(study: Study, block: Block) -> tuple[Symbol, Expr]:
    """One of this block alone. Best is a root-free threshold that, at the spec's values, is admissible."""
    others = [symbols_of(b.formula) for b in reproduction_number(study).blocks if b.formula != block.formula]
    own = [p for p in transmission_parameters(study).every if p in symbols_of(block.formula)]
    usable = []
    for parameter in [p for p in own if not any(p in names for names in others)][:4]:
        if (critical := threshold(study, parameter).formula) is not None:
            try:
                unreachable = not others and not threshold_at(study, parameter, study.values).reachable
            except NotApplicable:
                unreachable = False
            faults = (unreachable, any(not power.exp.is_Integer for power in critical.atoms(Pow)))
            usable.append((faults, parameter, critical))
            if not any(faults):
                break
    if not usable:
        raise Unavailable("no transmission parameter has a threshold in closed form")
    return min(usable, key=lambda entry: entry[0])[1:]


@step()
def coefficients(study: Study, position: int) -> Coefficients:
    """For one block of R0."""
    model, free, found = study.model, disease_free(study), next_generation(study)
    if len(model.states) > MOST_STATES or free.implicit:
        raise Unavailable("the model is too large for a and b to be written out")
    block, sick = reproduction_number(study).blocks[position], found.infected
    parameter, critical = _bifurcation_parameter(study, block)
    row = next(x for x in block.states if any(parameter in symbols_of(e) for e in found.sparse_F[x].values()))
    column = next(y for y in found.sparse_F[row] if y in block.states)
    w, v = ({x: Dummy(f"{letter}_{i}") for i, x in enumerate(model.states, 1)} for letter in "wv")
    try:
        with budget(_WORK):
            jacobian = _jacobian(study, by_totals=False)
            # With one entry 1 and one equation dropped; that equation then says that R0 = 1.
            right = _solved({x: jacobian[x] for x in sick if x != row}, {column: S.One}, sick)
            transposed = {y: {x: jacobian[x][y] for x in sick if y in jacobian[x]} for y in sick}
            left = _solved({y: transposed[y] for y in sick if y != column}, {row: S.One}, sick)
            named = {x: w[x] if x in right else S.Zero for x in sick}
            rest = _solved({x: own for x, own in jacobian.items() if x not in sick}, named, model.states)
            if not all(sign_of(entry, model.region, _WORK / 100) for entry in rest.values()):
                totals = _jacobian(study, by_totals=True)
                rest = _solved({x: own for x, own in totals.items() if x not in sick}, named, model.states)
            a, b = _sums(study, parameter, {x: w[x] for x in rest}, {x: v[x] for x in left})
    except Undefined:
        raise Unavailable("the zero eigenvalue is not simple, or the equations are not smooth") from None
    except TooLarge:
        raise Unavailable("the formulas for a and b are too long") from None
    others = {w[x]: entry for x, entry in rest.items() if x not in sick and w[x] in symbols_of(a)}
    entries = {w[x]: entry for x, entry in right.items()} | {v[x]: entry for x, entry in left.items()}
    whole = (substitute(substitute(formula, others), entries) for formula in (a, b))
    shortened = (_shortened(study, formula) for formula in whole)
    used = frozenset().union(*map(symbols_of, (a, b, *others.values())))
    entries = {name: entry for name, entry in entries.items() if name in used}
    outside = tuple(
        names[x] for names in (w, v) for x in sick if x not in block.states and names[x] in entries
    )
    return Coefficients(block, parameter, critical, entries, outside, others, a, b, *shortened)


def _shortened(study: Study, formula: Expr) -> Expr:
    """A shorter form, unless that hides a sign that was evident."""
    short = tidy(formula) if size(formula) <= _LARGEST_TIDIED else formula
    before, after = (evident_sign(form, study.model.region) for form in (formula, short))
    return formula if before and not after else short


def _jacobian(study: Study, by_totals: bool) -> dict[Symbol, Vector]:
    """With `by_totals`, the rate of each population's total, which is simpler, replaces a susceptible's."""
    model, state, sick = study.model, disease_free(study).state, next_generation(study).infected
    rates = dict(rates_near_rest(study))
    for group in populations(study) if by_totals and rates == model.rates else ():
        if first := next((x for x in group if x not in sick and state[x] != 0), None):
            rates[first] = joined(
                net_terms(study, {x: w for x, w in group.weights.items() if x not in counters(study)})
            )
    rates |= {x: group.total for x, group in conservation_laws(study).items()}
    return {x: slopes_at(rate, state, frozenset(model.states)) for x, rate in rates.items()}


def _solved(rows: Rows, known: Vector, states: tuple[Symbol, ...]) -> dict[Symbol, Expr]:
    """The vector with some known entries that these rows annihilate."""
    signed = {
        e: (-1, negated(e)) if leaning(e) == -1 else (1, e) for own in rows.values() for e in own.values()
    }
    sizes = [entry for _, entry in signed.values()]
    whole = {x for entry in sizes for x in innermost_sums(entry) or [entry] if x.is_Add and leaning(x) == 1}
    field = Field.of(*sizes, *known.values(), whole=whole)

    def entry(own: Vector, x: Symbol) -> Ratio:
        return field.convert(signed[own[x]][1]) * signed[own[x]][0] if x in own else field.zero

    unknowns = [x for x in states if x not in known]
    left = [[entry(own, x) for x in unknowns] for own in rows.values()]
    right = [
        [-sum((entry(own, x) * field.convert(known[x]) for x in known), field.zero)] for own in rows.values()
    ]
    found = {x: _written(value) for x, (value,) in zip(unknowns, solve(left, right), strict=True)}
    return {x: value for x in states if (value := (found | dict(known))[x]) != 0}


def _written(entry: Ratio) -> Expr:
    """With the minus sign of a negative entry in front."""
    side = -1 if sum(entry.num.coeffs()) * sum(entry.den.coeffs()) < 0 else 1
    return side * written(entry * side, _LONGEST)


def _sums(study: Study, parameter: Symbol, w: Vector, v: Vector) -> tuple[Expr, Expr]:
    """By differentiating along the line through the disease-free state in the direction w."""
    state, h = disease_free(study).state, Dummy("h")
    line = {x: value + h * w.get(x, S.Zero) for x, value in state.items()}
    slopes = {weight: derivative(substitute(rates_near_rest(study)[x], line), h) for x, weight in v.items()}

    def total(by: Symbol) -> Expr:
        parts = (weight * tidy(substitute(derivative(f, by), {h: S.Zero})) for weight, f in slopes.items())
        return Add(*parts)

    return total(h), total(parameter)
