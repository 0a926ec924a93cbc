"""The next-generation matrix of van den Driessche and Watmough.

The infected equations are split as x' = 𝓕(x) - 𝓥(x), new infections less transitions. F and V are the
Jacobians of the two at the disease-free state, and K = F V^-1.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from sympy import Add, Expr, ImmutableMatrix, Mul, S, Symbol

from flumath.algebra.calculus import slopes_at, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.tidy import size, tidy
from flumath.analysis.confirmation import (
    Values,
    confirm_next_generation,
    confirm_product,
    is_m_matrix,
    sparse_values,
)
from flumath.interpretation.infected import infected
from flumath.interpretation.new_infections import new_infections
from flumath.interpretation.outbreak import state_for_r0
from flumath.interpretation.terms import terms
from flumath.study.steps import NotApplicable, Study, Unavailable, step
from flumath.systems.linear import Sparse, dense, solved
from flumath.systems.terms import Terms, collected, joined, negated, settled

DEPENDS_ON_TIME = "the model depends on time, so F V^-1 gives no R0"
_LARGEST_INVERTED = 30
_TRIES = 200


@dataclass(frozen=True, eq=False)
class NextGeneration:
    infected: tuple[Symbol, ...]
    new_infections: tuple[Expr, ...]
    transitions: tuple[Expr, ...]
    sparse_F: Sparse
    sparse_V: Sparse

    @cached_property
    def entries(self) -> list[Expr]:
        """Those of F and V that are not zero."""
        return [e for side in (self.sparse_F, self.sparse_V) for row in side.values() for e in row.values()]

    @cached_property
    def F(self) -> ImmutableMatrix:
        return ImmutableMatrix(dense(self.sparse_F, self.infected))

    @cached_property
    def V(self) -> ImmutableMatrix:
        return ImmutableMatrix(dense(self.sparse_V, self.infected))


@step("the next-generation matrices F and V")
def next_generation(study: Study) -> NextGeneration:
    """F and V at the disease-free state, here of SIS with its susceptibles eliminated.

    >>> from flumath.interpretation.opening import open_study
    >>> from flumath.reading.spec import read_spec
    >>> found = next_generation(open_study(read_spec({"equations": {"x": "x*(b - g - b*x)"}})))
    >>> found.F, found.V
    (Matrix([[b]]), Matrix([[g]]))
    """
    return next_generation_at(study, state_for_r0(study))


def next_generation_at(study: Study, state: Mapping[Symbol, Expr]) -> NextGeneration:
    splits: dict[int, NextGeneration] = {}

    def split(gains: Terms) -> NextGeneration:
        return splits.get(id(gains)) or splits.setdefault(id(gains), _split(study, gains, state))

    def serves(gains: Terms) -> bool:
        return any(split(gains).sparse_F.values()) and may_be_valid(study, split(gains))

    found = split(new_infections(study, serves))
    confirm_next_generation(study, state, found.sparse_F, found.sparse_V)
    return found


def is_valid_at(found: NextGeneration, values: Values, states: Sequence[Symbol] = ()) -> bool:
    """F >= 0 and V is a non-singular M-matrix, so R0 - 1 has the sign of F - V's rightmost eigenvalue."""
    F, V = (
        sparse_values(side, states or found.infected, values) for side in (found.sparse_F, found.sparse_V)
    )
    return bool((F >= 0).all()) and is_m_matrix(V)


def may_be_valid(study: Study, found: NextGeneration, at_own_values: bool = True) -> bool:
    """Whether the split is valid at the spec's values or, without those, at some sampled ones."""
    names = frozenset().union(*map(symbols_of, found.entries))
    if names <= study.values.keys():
        valid = is_valid_at(found, study.values)
        if valid or at_own_values:
            return valid
    samples = (study.model.region.samples(names, decades=decades, tries=_TRIES) for decades in (1, 3))
    return any(is_valid_at(found, values) for values in chain.from_iterable(samples))


def _split(study: Study, gains: Terms, state: Mapping[Symbol, Expr]) -> NextGeneration:
    sick = infected(study)
    rest = {
        x: collected(
            [*((c, p) for p, c in gains[x].items()), *((negated(c), p) for p, c in terms(study)[x].items())]
        )
        for x in sick
    }
    new, transitions = (tuple(joined(side[x]) for x in sick) for side in (gains, rest))
    F, V = (_linearised(study, side, state) for side in (new, transitions))
    shown = tuple(tidy(formula) if size(formula) < 60 else formula for formula in new)
    return NextGeneration(sick, shown, transitions, F, V)


def _linearised(study: Study, formulas: Sequence[Expr], state: Mapping[Symbol, Expr]) -> Sparse:
    """The Jacobian of one formula for each infected state, at a state without infection."""
    sick, names = infected(study), frozenset(infected(study))
    try:
        return {x: _shortened(study, slopes_at(f, state, names)) for x, f in zip(sick, formulas, strict=True)}
    except Undefined:
        raise Unavailable("the infected equations have no derivative at the disease-free state") from None


def _shortened(study: Study, row: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
    """A total such as S/(S + V) at the disease-free state needs cancelling; a plain product does not."""
    entries = {x: settled(row[x], study.model.region) for x in infected(study) if x in row}
    entries = {x: tidy(entry) if _has_nested_sum(entry) else entry for x, entry in entries.items()}
    return {x: entry for x, entry in entries.items() if entry != 0}


def _has_nested_sum(formula: Expr) -> bool:
    sums = [formula] if formula.is_Add else [f.as_base_exp()[0] for f in Mul.make_args(formula)]
    return any(total.is_Add and any(size(term) > 1 for term in total.args) for total in sums)


@step("the inverse of V")
def transition_inverse(study: Study) -> ImmutableMatrix:
    found = next_generation(study)
    if len(found.infected) > _LARGEST_INVERTED:
        raise Unavailable(f"it is not written out for more than {_LARGEST_INVERTED} infected states")
    try:
        columns = [solved(found.sparse_V, {x: S.One}) for x in found.infected]
    except Undefined as why:
        raise Unavailable(f"V is singular: {why}") from None
    inverse = ImmutableMatrix([[column.get(x, S.Zero) for column in columns] for x in found.infected])
    confirm_product(study, found.V, inverse, ImmutableMatrix.eye(len(columns)))
    return inverse


@step("the next-generation matrix K")
def next_generation_matrix(study: Study) -> ImmutableMatrix:
    if study.model.time:
        raise NotApplicable(DEPENDS_ON_TIME)
    found, inverse = next_generation(study), transition_inverse(study).tolist()
    place = {x: i for i, x in enumerate(found.infected)}

    def entry(x: Symbol, column: int) -> Expr:
        total = Add(*(e * inverse[place[y]][column] for y, e in found.sparse_F[x].items()))
        return tidy(total) if total.is_Add and size(total) < 80 else total

    matrix = ImmutableMatrix([[entry(x, column) for column in place.values()] for x in found.infected])
    confirm_product(study, matrix, found.V, found.F)
    return matrix
