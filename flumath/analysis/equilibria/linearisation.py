"""The Jacobian, and at an equilibrium the factors of its characteristic polynomial."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from sympy import Dummy, Expr, ImmutableMatrix, S

from flumath.algebra import calculus
from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import slopes_at, substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.matrices import blocks, characteristic
from flumath.algebra.rational import Field, coefficients, factors
from flumath.algebra.tidy import innermost_sums, size, tidy, written
from flumath.analysis.confirmation import confirm, numerical_jacobian, trial_values, values_of
from flumath.analysis.equilibria.general import Branch
from flumath.model.evolution import Autonomous
from flumath.study.steps import Study, Unavailable, step
from flumath.systems.terms import leaning, negated

_MOST_STATES = 40
_LARGEST_BLOCK = 12
_MOST_TERMS = 3000  # of one block's polynomial, in its entries
_SHORT_ENTRY = 30

Rows = list[list[Expr]]


@dataclass(frozen=True)
class Factor:
    coefficients: tuple[Expr, ...]  # monic, the highest power first
    multiplicity: int = 1


@dataclass(frozen=True)
class Linearisation:
    matrix: ImmutableMatrix
    factors: tuple[Factor, ...]  # empty where the polynomial is too large to write
    in_states: bool  # the states stand for their values at the equilibrium


@step("the Jacobian")
def jacobian(study: Study) -> ImmutableMatrix:
    states = study.model.states
    if len(states) > _MOST_STATES:
        raise Unavailable(f"it is not written out for more than {_MOST_STATES} states")
    rows = calculus.jacobian_rows(list(study.model.rates.values()), states)
    for values in trial_values(study, states, count=1):
        found = values_of((entry for row in rows for entry in row), values).reshape(len(states), -1)
        confirm("the Jacobian", found, numerical_jacobian(study, values))
    return ImmutableMatrix([[_shortened(entry) for entry in row] for row in rows])


def _shortened(entry: Expr) -> Expr:
    """Put the terms that the quotient rule leaves over one denominator."""
    divided = entry.is_Add and any(f.is_Pow and f.exp == -2 for term in entry.args for f in term.args)
    return tidy(entry, work=1e5) if divided and size(entry) < 80 else entry


@step("the Jacobian at an equilibrium", valid_for=Autonomous)
def linearisation(study: Study, branch: Branch) -> Linearisation:
    """The equilibrium's formulas are put in if the entries stay short. If not, the states stay, as in papers.

    >>> from flumath.interpretation.opening import open_study
    >>> from flumath.reading.spec import read_spec
    >>> from flumath.analysis.equilibria.general import equilibria
    >>> study = open_study(read_spec({"equations": {"S": "L - b*S*I - m*S", "I": "b*S*I - g*I"}}))
    >>> at_rest = linearisation(study, equilibria(study).branches[0])  # the disease-free state
    >>> sorted(str(-factor.coefficients[1]) for factor in at_rest.factors)  # its eigenvalues
    ['-m', 'L*b/m - g']
    """
    states, general = study.model.states, jacobian(study).tolist()
    try:
        rows = _at(study, branch, general) if not branch.unknown else None
        in_states = rows is None
        if rows is None:
            zeros = dict.fromkeys(branch.zero, S.Zero)
            rows = [[substitute(entry, zeros) for entry in row] for row in general]
    except Undefined:
        raise Unavailable("the equations have no derivative there") from None
    found: Counter[tuple[Expr, ...]] = Counter()
    try:
        for block in blocks([[entry != 0 for entry in row] for row in rows]):
            found.update(block_factors([[rows[i][j] for j in block] for i in block], frozenset(states)))
    except TooLarge as why:
        study.skip(f"the characteristic polynomial at the {branch.kind} equilibrium", why)
        found.clear()
    result = Linearisation(
        ImmutableMatrix(rows),
        tuple(Factor(*pair) for pair in sorted(found.items(), key=lambda pair: len(pair[0]))),
        in_states,
    )
    _confirm(study, branch, result)
    return result


def _at(study: Study, branch: Branch, general: Rows) -> Rows | None:
    if branch.kind == "disease-free":
        states = study.model.states
        slopes = [slopes_at(rate, branch.formulas, frozenset(states)) for rate in study.model.rates.values()]
        return [[tidy(row[x], work=1e5) if x in row else S.Zero for x in states] for row in slopes]
    if len(general) > 6 or max(map(size, branch.formulas.values())) > _SHORT_ENTRY:
        return None
    rows: Rows = []
    for row in general:
        rows.append(
            [
                entry if (put := substitute(entry, branch.formulas)) == entry else tidy(put, 1e5)
                for entry in row
            ]
        )
        if max(map(size, rows[-1])) > _SHORT_ENTRY / 2:
            return None
    return rows


def block_factors(rows: Rows, states: frozenset[Expr]) -> list[tuple[Expr, ...]]:
    """The irreducible factors of one block. Some, such as x + mu, show only with all sums written out."""
    if len(rows) == 1:
        return [(S.One, negated(rows[0][0]))]
    if len(rows) > _LARGEST_BLOCK:
        raise TooLarge
    signed = [[(-1, negated(e)) if leaning(e) == -1 else (1, e) for e in row] for row in rows]
    entries = [entry for row in signed for _, entry in row]
    whole = {total for entry in entries for total in innermost_sums(entry)}
    whole |= {e for e in entries if (e.is_Add and not innermost_sums(e)) or _stays_whole(e, states)}
    named = Field.of(*entries, whole=whole)
    with budget(3e6):
        found = characteristic([[named.convert(entry) * side for side, entry in row] for row in signed])
    if sum(map(len, found)) > _MOST_TERMS:
        raise TooLarge
    if len(rows) <= 6 and len(split := _split(rows)) > 1:
        return split
    forms = [written(coefficient) for coefficient in found]
    shortest = [tidy(form, work=5e4) if size(form) < 60 else form for form in forms]
    return [tuple(b if size(b) < 0.7 * size(a) else a for a, b in zip(forms, shortest, strict=True))]


def _stays_whole(entry: Expr, states: frozenset[Expr]) -> bool:
    """Whether to treat the entry as one symbol. Quotients and long entries swell when multiplied out."""
    quotient = entry.is_Mul and any(f.is_Pow and f.exp.is_negative for f in entry.args)
    return bool(quotient or (size(entry) > 8 and symbols_of(entry) & states))


def _split(rows: Rows) -> list[tuple[Expr, ...]]:
    """The factors with every sum multiplied out; empty if there is only one, or if it is too much work."""
    x = Dummy("x")
    field = Field.of(x, *(entry for row in rows for entry in row))
    try:
        with budget(3e5):
            polynomial = field.zero
            for coefficient in characteristic([[field.convert(entry) for entry in row] for row in rows]):
                polynomial = polynomial * field.convert(x) + coefficient
            found = [
                coefficients(f, field.index(x))[::-1]
                for f, times in factors(polynomial.num)[1]
                for _ in range(times)
            ]
            found = [parts for parts in found if len(parts) > 1]
            if len(found) == 1:
                return []
            return [tuple(written(field.ratio(part, parts[0])) for part in parts) for parts in found]
    except TooLarge:
        return []


def _confirm(study: Study, branch: Branch, result: Linearisation) -> None:
    formulas = {x: f for x, f in branch.formulas.items() if x in branch.zero or not result.in_states}
    for values in trial_values(study, [*study.model.states, *formulas.values()], count=1):
        at = {**values, **dict(zip(formulas, values_of(formulas.values(), values), strict=True))}
        matrix = numerical_jacobian(study, at)
        if np.isfinite(matrix).all():
            confirm("the Jacobian", values_of(result.matrix.flat(), at).reshape(matrix.shape), matrix)
            x = 0.3 + 0.9j  # no eigenvalue, yet near enough for every coefficient to count
            parts = [np.polyval(values_of(f.coefficients, at), x) ** f.multiplicity for f in result.factors]
            if parts:
                confirm("the polynomial", np.prod(parts), np.linalg.det(x * np.eye(len(matrix)) - matrix))
