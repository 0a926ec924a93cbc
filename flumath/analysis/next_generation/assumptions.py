"""The five assumptions under which R0 is a threshold (van den Driessche and Watmough, 2002, Theorem 2)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sympy import Add, Expr, S, Symbol

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import slopes_at, substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.graph import components
from flumath.algebra.hurwitz import lienard_chipart
from flumath.algebra.identity import vanishes
from flumath.algebra.matrices import characteristic, determinant
from flumath.algebra.rational import Field
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import evident_sign, nonnegative, positive
from flumath.algebra.tidy import size, tidy, written
from flumath.analysis.next_generation.matrices import next_generation
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.populations import conserved, tallies
from flumath.interpretation.terms import terms
from flumath.model.prose import Prose
from flumath.study.steps import Study, step
from flumath.systems.linear import Sparse, dense
from flumath.systems.terms import negated, remainders_of, settled

_LARGEST_BLOCK = 6
_WORK = 5e4

Needs = list[Inequality] | None  # the conditions under which something is proved; None if it is not


@dataclass(frozen=True)
class Assumption:
    """`holds` is True if it is proved for all admissible parameters, and then `needs` is empty.

    Otherwise it is None, and a non-empty `needs` lists conditions on the parameters under which it is proved.
    """

    label: str
    statement: Prose
    holds: bool | None
    needs: tuple[Inequality, ...] = ()


@step("the next-generation assumptions")
def assumptions(study: Study) -> tuple[Assumption, ...]:
    found, model = next_generation(study), study.model
    region = _where_sizes_are_nonnegative(study)
    healthy = dict.fromkeys(found.infected, S.Zero)
    new = dict(zip(found.infected, found.new_infections, strict=True))
    moves = dict(zip(found.infected, found.transitions, strict=True))
    inflows = [negated(moves[x]) if x in moves else rate for x, rate in model.rates.items()]
    try:
        empty = [
            settled(substitute(inflow, {x: S.Zero}), region)
            for x, inflow in zip(model.states, inflows, strict=True)
        ]
        no_loss = _all_nonnegative(empty, region, model.states)
        no_source = all(
            vanishes(settled(substitute(f, healthy), region)) for f in (*new.values(), *moves.values())
        )
    except Undefined:
        no_loss, no_source = None, False
    stable = _both(_m_matrix(found.sparse_V, model.region), _stable_without_disease(study))
    return (
        _assumption(
            "A1", "New infections are never negative.", _all_nonnegative(new.values(), region, model.states)
        ),
        _assumption("A2", "Nothing flows out of an empty state.", no_loss),
        _assumption("A3", "New infections enter infected states only.", []),
        _assumption(
            "A4", "Without the infected there is no flow into an infected state.", [] if no_source else None
        ),
        _assumption(
            "A5", "Without new infections the disease-free state is locally asymptotically stable.", stable
        ),
    )


@step()
def defining_r0(study: Study) -> tuple[Inequality, ...]:
    """The needs under which F is non-negative and V is a non-singular M-matrix."""
    return (
        *assumptions(study)[0].needs,
        *(_m_matrix(next_generation(study).sparse_V, study.model.region) or ()),
    )


def _assumption(label: str, sentence: str, needs: Needs) -> Assumption:
    return Assumption(label, (sentence,), True if needs == [] else None, tuple(dict.fromkeys(needs or ())))


def _both(first: Needs, second: Needs) -> Needs:
    return None if first is None or second is None else first + second


def _where_sizes_are_nonnegative(study: Study) -> Region:
    """The region in which eliminated compartments, such as 1 - I - R, are not negative either."""
    infection = [part for x in next_generation(study).infected for part in terms(study)[x]]
    remainders = dict.fromkeys(total for part in infection for total in remainders_of(part))
    sizes = [Inequality(total, strict=False) for total in remainders if all(size(t) < 4 for t in total.args)]
    return study.model.region.where(*sizes)


def _all_nonnegative(formulas: Iterable[Expr], region: Region, states: Sequence[Symbol]) -> Needs:
    """What makes the formulas non-negative at positive states, and so on the boundary too."""
    needs: Needs = []
    for formula in formulas:
        if evident_sign(formula, region) not in (0, 1) and not nonnegative(formula, region, work=_WORK):
            unsigned = [
                factor
                for term in Add.make_args(formula)
                for factor in term.args
                if factor.is_Add
                and symbols_of(factor).isdisjoint(states)
                and not positive(factor, region, work=_WORK)
            ]
            wanted = [Inequality(factor) for factor in unsigned]
            proved = wanted and nonnegative(formula, region.where(*wanted), work=_WORK)
            needs = _both(needs, wanted if proved else None)
    return needs


def _positive(formulas: Iterable[Expr], region: Region) -> Needs:
    needs = []
    for formula in formulas:
        if evident_sign(formula, region) in (0, -1):
            return None
        if not positive(formula, region, work=_WORK):
            needs.append(Inequality(tidy(formula, work=_WORK)))
    return needs


def _m_matrix(matrix: Sparse, region: Region) -> Needs:
    """No entry off the diagonal is positive, and every eigenvalue has a positive real part."""
    needs = _positive((negated(e) for x, row in matrix.items() for y, e in row.items() if y != x), region)
    for block in components({x: list(row) for x, row in matrix.items()}):
        totals = [Add(*(matrix[x].get(y, S.Zero) for x in block)) for y in block]
        if len(block) == 1:
            needs = _both(needs, _positive(totals, region))
        elif not _leaks(totals, region):
            needs = _both(needs, _leading_minors(dense(matrix, block), region))
    return needs


def _leaks(column_sums: Sequence[Expr], region: Region) -> bool:
    """In an irreducible block it is enough that no column sum is negative and one is positive."""
    return all(nonnegative(total, region, work=_WORK) for total in column_sums) and any(
        positive(total, region, work=_WORK) for total in column_sums
    )


def _leading_minors(rows: list[list[Expr]], region: Region) -> Needs:
    if len(rows) > _LARGEST_BLOCK:
        return None
    field = Field.of(*(entry for row in rows for entry in row))
    try:
        with budget(10 * _WORK):
            ratios = [[field.convert(entry) for entry in row] for row in rows]
            minors = [written(determinant([row[:k] for row in ratios[:k]])) for k in range(1, len(rows) + 1)]
    except TooLarge:
        return None
    return _positive(minors, region)


def _stable_without_disease(study: Study) -> Needs:
    """What makes the disease-free state stable without disease, with conserved totals held fixed."""
    free, sick = disease_free(study), next_generation(study).infected
    rates = study.model.rates
    well = frozenset(rates) - {*sick, *tallies(study)}
    try:
        slopes = {x: slopes_at(rate, free.state, well) for x, rate in rates.items() if x in well}
    except Undefined:
        return None
    for group in conserved(study):
        if members := [x for x in group if x in well]:
            last = max(members, key=lambda x: free.state[x] != 0)
            del slopes[last]
            for row in slopes.values():
                if (through := row.pop(last, 0)) != 0:
                    scale = through / group.weights[last]
                    others = (y for y in members if y != last)
                    row.update({y: tidy(row.get(y, S.Zero) - scale * group.weights[y]) for y in others})
    decay = {x: {y: negated(e) for y, e in row.items() if e != 0} for x, row in slopes.items()}
    needs: Needs = []
    for block in components({x: list(row) for x, row in decay.items()}):
        inner = {x: {y: e for y, e in decay[x].items() if y in block} for x in block}
        if all(
            evident_sign(e, study.model.region) == -1 for x in block for y, e in inner[x].items() if y != x
        ):
            found = _m_matrix(inner, study.model.region)
        else:
            found = _hurwitz(dense(slopes, block), study.model.region)
        needs = _both(needs, found)
    implicit = needs and any(not symbols_of(need.expression).isdisjoint(free.implicit) for need in needs)
    return None if implicit else needs


def _hurwitz(rows: list[list[Expr]], region: Region) -> Needs:
    if len(rows) > 4:
        return None
    field = Field.of(*(entry for row in rows for entry in row))
    try:
        with budget(10 * _WORK):
            conditions = lienard_chipart(characteristic([[field.convert(e) for e in row] for row in rows]))
            return _positive(map(written, conditions), region)
    except TooLarge:
        return None
