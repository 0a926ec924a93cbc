"""Functions of matrices and polynomials."""

from collections.abc import Callable
from functools import lru_cache
from itertools import combinations

from sympy import Add, Expr, ImmutableMatrix, Mul, S, Symbol

from flumath.algebra import matrices
from flumath.algebra.budget import spend
from flumath.algebra.calculus import symbols_of
from flumath.algebra.rational import Field, Ratio
from flumath.algebra.tidy import innermost_sums, written
from flumath.analysis.equilibria.linearisation import block_factors
from flumath.catalogue.scope import Scope, whole_number
from flumath.catalogue.values import Coefficients, Polynomial, Spectrum, Value
from flumath.interpretation.infected import infected
from flumath.study.steps import Unavailable
from flumath.syntax.meaning import BadFormula
from flumath.syntax.tree import Name, Node, names_in
from flumath.syntax.typed import typed


def _rows(matrix: ImmutableMatrix) -> list[list[Ratio]]:
    """The entries as rational functions. A sum of rates is kept as one symbol, to keep results short."""
    entries = [[(-1, -e) if e.could_extract_minus_sign() else (1, e) for e in row] for row in matrix.tolist()]
    sizes = [e for row in entries for _, e in row]
    sums = {total for e in sizes for total in innermost_sums(e) or ([e] if e.is_Add else [])}
    field = Field.of(*sizes, whole=sums)
    return [[field.convert(e) * side for side, e in row] for row in entries]


def inverse(matrix: ImmutableMatrix) -> ImmutableMatrix:
    rows = _rows(matrix)
    field = rows[0][0].field
    unit = [[field.constant(int(i == j)) for j in range(matrix.rows)] for i in range(matrix.rows)]
    return ImmutableMatrix([[written(entry) for entry in row] for row in matrices.solve(rows, unit)])


def determinant(matrix: ImmutableMatrix) -> Expr:
    parts = (matrix.extract(block, block) for block in matrices.blocks(matrix))
    return Mul(*(written(matrices.determinant(_rows(part))) for part in parts))


@lru_cache(maxsize=16)
def characteristic(matrix: ImmutableMatrix) -> Polynomial:
    """Block by block, in monic irreducible factors."""
    rows, found = matrix.tolist(), []
    varying = frozenset(x for x in symbols_of(matrix) if x.is_Dummy)
    for block in matrices.blocks(matrix):
        found += block_factors([[rows[i][j] for j in block] for i in block], varying)
    return Polynomial(tuple(sorted(found, key=len)))


def product(parts: tuple[Coefficients, ...]) -> Coefficients:
    result: Coefficients = (S.One,)
    for part in parts:
        spend(100 * len(part) * len(result))
        result = tuple(
            Add(*(a * part[k - i] for i, a in enumerate(result) if 0 <= k - i < len(part)))
            for k in range(len(result) + len(part) - 1)
        )
    return result


def as_formula(polynomial: Polynomial, x: Symbol) -> Expr:
    return Mul(*(Add(*(c * x**k for k, c in enumerate(reversed(f)))) for f in polynomial.factors))


def divisors(polynomial: Polynomial, degree: int) -> list[Polynomial]:
    """The products of its factors that have that degree; those of the fewest factors first."""
    found: dict[Polynomial, None] = {}
    for count in range(1, min(degree, len(polynomial.factors)) + 1):
        if degree == polynomial.degree:
            return [polynomial]
        for chosen in combinations(polynomial.factors, count):
            spend(200)
            if Polynomial(chosen).degree == degree:
                found[Polynomial(chosen)] = None
    return list(found)


def polynomial_of(value: Value) -> Polynomial | None:
    if isinstance(value, Spectrum) and value.as_polynomial:
        return characteristic(value.matrix)
    return value if isinstance(value, Polynomial) else None


def row_names(scope: Scope, of: Node, count: int) -> tuple[Symbol, ...]:
    """The states that label a quantity's rows; none if that cannot be told."""
    generations = any(name.startswith("next_generation.") for name in names_in(of))
    rows = scope.states or (infected(scope.study) if generations else scope.study.model.states)
    return tuple(rows) if len(rows) == count else ()


def entry(scope: Scope, whole: Node, *place: Node) -> Expr:
    matrix = scope.operand(whole)
    if not matrix.is_Matrix or len(place) != (1 if matrix.cols == 1 else 2):
        raise BadFormula(f"{typed(whole)} has no entry with {len(place)} indices")

    def position(index: Node, count: int) -> int:
        names = [Name(x.name) for x in row_names(scope, whole, count)]
        found = names.index(index) if index in names else whole_number(index) - 1
        if not 0 <= found < count:
            raise BadFormula(f"{typed(whole)} has no row or column {typed(index)}")
        return found

    row, column, *_ = *map(position, place, matrix.shape), 0
    return matrix[row, column]


def _polynomial(scope: Scope, node: Node) -> Polynomial:
    if (found := polynomial_of(scope.value(node))) is None:
        raise BadFormula(f"{typed(node)} is not a polynomial")
    return found


def factor(scope: Scope, whole: Node, wanted: int) -> Polynomial:
    polynomial = _polynomial(scope, whole)
    found = [Polynomial((f,)) for f in dict.fromkeys(polynomial.factors) if len(f) - 1 == wanted]
    found = found or divisors(polynomial, wanted)
    if len(found) != 1:
        raise Unavailable(
            f"{typed(whole)} has {'several factors' if found else 'no factor'} of degree {wanted}"
        )
    return found[0]


def coefficient(scope: Scope, whole: Node, k: int) -> Expr:
    found = product(_polynomial(scope, whole).factors)
    return found[-1 - k] if k < len(found) else S.Zero


def _of_matrix(function: Callable[[ImmutableMatrix], Value]) -> Callable[[Scope, ImmutableMatrix], Value]:
    return lambda _, matrix: function(matrix)


inverse_of = _of_matrix(inverse)
det = _of_matrix(determinant)
trace = _of_matrix(lambda matrix: Add(*matrix.diagonal()))
diagonal = _of_matrix(lambda matrix: ImmutableMatrix.diag(*matrix.diagonal()))
characteristic_of = _of_matrix(lambda matrix: Spectrum(matrix, as_polynomial=True))
spectrum = _of_matrix(Spectrum)
