"""Short forms of a rational formula: factored, and within each factor grouped as a person would."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import compress

from sympy import Add, Basic, Expr, Integer, Mul, Rational, S, Tuple

from flumath.algebra.budget import TooLarge, budget, spend
from flumath.algebra.program import Undefined
from flumath.algebra.rational import Field, Polynomial, Ratio, common_sign, factors

_WORK = 1e6
_MOST_TERMS_GROUPED = 120
_MOST_NAMES_GROUPED = 32
_LARGEST_TIDIED = 3000


@lru_cache(maxsize=1 << 16)
def size(formula: Basic) -> int:
    """The number of operations in the formula as it is printed."""
    inner = sum(map(size, formula.args))
    if formula.is_Add:
        negatives = [term.is_Mul and term.args[0] is S.NegativeOne for term in formula.args]
        return inner + len(formula.args) - 1 - sum(negatives) + all(negatives)
    if formula.is_Mul:
        divisors = sum(1 for factor in formula.args if factor.is_Pow and factor.exp is S.NegativeOne)
        return inner + len(formula.args) - 1 - divisors
    return inner + 1 if formula.args else 0


@lru_cache(maxsize=1 << 16)
def awkwardness(formula: Basic) -> int:
    """The size, plus a penalty for each difference, except for those as plain as 1 - x and R0 - 1."""
    return size(formula) + 2 * _differences(formula)


@lru_cache(maxsize=1 << 16)
def _differences(formula: Basic) -> int:
    inner = sum(map(_differences, formula.args))
    if formula.is_Add and not (len(formula.args) == 2 and formula.args[0].is_Number):
        negatives = sum(bool(term.as_coeff_Mul()[0].is_negative) for term in formula.args)
        return inner + min(negatives, len(formula.args) - negatives)
    return inner


def tidy(formula: Expr, work: float = _WORK) -> Expr:
    """The shortest of three forms: as given, factored with its sums kept whole, and factored after expanding.

    >>> from sympy.abc import b, g, m
    >>> tidy(b / (g + m) + b * g / (m * (g + m)))
    b/m
    """
    if not formula.args or size(formula) > _LARGEST_TIDIED:
        return formula
    formula = _tidy_inside(formula, work)
    forms = [formula]
    sums = innermost_sums(formula)
    for whole in (sums, ()) if sums else ((),):
        try:
            with budget(work):
                ratio = Field.of(formula, whole=whole).convert(formula)
                forms.append(written(ratio, longest=min(map(size, forms))))
        except (TooLarge, Undefined):
            continue
    return min(forms, key=awkwardness)


def _tidy_inside(formula: Expr, work: float) -> Expr:
    """Tidy what stands under a root or in a function, which the field takes whole."""
    if not formula.args or any(isinstance(part, Tuple) for part in formula.args):
        return formula
    rational = formula.is_Add or formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer)
    parts = tuple((_tidy_inside if rational else tidy)(part, work) for part in formula.args)
    return formula if parts == formula.args else formula.func(*parts)


def common_factor(products: Sequence[Expr]) -> Expr:
    """The product of the factors that all of them have."""
    shared = set(Mul.make_args(products[0]))
    for product in products[1:]:
        shared.intersection_update(Mul.make_args(product))
    return Mul(*shared)


def gathered(terms: Sequence[Expr]) -> Expr:
    """The sum, with the factors common to all its terms taken in front."""
    terms = [term for term in terms if term != 0]
    if len(terms) < 2:
        return Add(*terms)
    shared = Mul.make_args(common_factor(terms))
    # What is left of a product is still in sympy's order, and sorting it again would take most of the time.
    rests = (Mul._from_args([f for f in Mul.make_args(term) if f not in shared], True) for term in terms)
    return Mul(*shared, Add(*map(_distributed, rests)))


def _distributed(product: Expr) -> Expr:
    """Rebuild a product of two factors, so that sympy multiplies out a number times a sum."""
    return Mul(*product.args) if product.is_Mul and len(product.args) == 2 else product


def innermost_sums(formula: Basic) -> set[Expr]:
    """The bracketed sums that hold no other, such as mu + rho."""
    found: set[Expr] = set()

    @lru_cache(maxsize=None)  # noqa: UP033
    def holds_sum(node: Basic) -> bool:
        inner = any([holds_sum(part) for part in node.args])  # noqa: C419  (every part must be visited)
        if node.is_Add and not inner and node is not formula:
            found.add(node)
        return inner or bool(node.is_Add)

    holds_sum(formula)
    return found


def written(ratio: Ratio, longest: float = float("inf")) -> Expr:
    """The ratio in factors, each written so that it looks positive where that can be told.

    A leading minus sign goes into a factor of unknown sign: -(a - b)/c is written (b - a)/c.
    Raises `TooLarge` at once if the result cannot have a size below `longest`.
    """
    if not ratio:
        return S.Zero
    (top, above), (bottom, below) = factors(ratio.num), factors(ratio.den)
    powers = [*above, *((factor, -times) for factor, times in below)]
    if sum(len(factor) for factor, _ in powers) > 4 * longest + 4:
        raise TooLarge
    return _product(ratio.field, Rational(top, bottom), powers)


def _product(
    field: Field, constant: Rational, powers: list[tuple[Polynomial, int]], turn: bool = True
) -> Expr:
    either_sign = None
    for i, (factor, times) in enumerate(powers):
        orientation = _evident_sign(field, factor)
        if orientation is None and times % 2 and either_sign is None:
            either_sign = i
        if (orientation or sum(c * (1 + sum(powers)) for powers, c in factor.terms())) < 0:
            powers[i], constant = (-factor, times), constant * (-1) ** (times % 2)
    if turn and constant < 0 and either_sign is not None:
        factor, times = powers[either_sign]
        powers[either_sign], constant = (-factor, times), -constant
    return Mul(constant, *(_grouped(field, factor) ** times for factor, times in powers))


def _evident_sign(field: Field, p: Polynomial) -> int | None:
    """The sign that p would have if its symbols were below 1, as +1 for 1 - x and for a + b - a*x.

    It only chooses between two equal forms; nothing is concluded from it.
    """
    if (found := common_sign(p)) is not None or len(p) > _MOST_TERMS_GROUPED:
        return found
    unbounded = [i for i, generator in enumerate(field.generators) if generator.is_Dummy or generator.is_Add]
    terms = list(p.terms())
    for side in (1, -1):
        larger = [powers for powers, c in terms if c * side > 0]
        if all(
            any(
                all(a <= b for a, b in zip(big, powers, strict=True))
                and all(big[i] == powers[i] for i in unbounded)
                for big in larger
            )
            for powers, c in terms
            if c * side < 0
        ):
            return side
    return None


def _grouped(field: Field, p: Polynomial) -> Expr:
    """An irreducible polynomial as a sum of two parts that factor well, and so on within them."""
    if len(p) <= 2 or len(p) > _MOST_TERMS_GROUPED or p.total_degree() == 1:
        return field.to_sympy(p)
    used = [i for i, degree in enumerate(p.degrees()) if degree]
    if len(used) > _MOST_NAMES_GROUPED:
        return field.to_sympy(p)
    terms = tuple((tuple(int(powers[i]) for i in used), int(c)) for powers, c in p.terms())
    spend(100 * len(p) * len(used))
    return _grouped_once(tuple(field.generators[i] for i in used), terms)


@lru_cache(maxsize=1 << 12)
def _grouped_once(generators: tuple[Expr, ...], terms: tuple[tuple[tuple[int, ...], int], ...]) -> Expr:
    """Cached, since the same factor turns up in many formulas. The caller pays the same either way."""
    with budget(separate=True, seconds=10):
        field = Field(generators)
        return _best_split(field, field.context.from_dict(dict(terms)))


def _best_split(field: Field, p: Polynomial) -> Expr:
    weights = [1 + size(generator) for generator in field.generators]
    best, least = None, _weight(weights, p)
    for first, second in _splits(p):
        parts = [factors(first), factors(second)]
        cost = sum(_weight(weights, factor) + (times > 1) for _, found in parts for factor, times in found)
        if cost < least and all(len(factor) < len(p) for _, found in parts for factor, _ in found):
            best, least = parts, cost
    if best is None:
        return field.to_sympy(p)
    return Add(*(_product(field, Integer(content), found, turn=False) for content, found in best))


def _splits(p: Polynomial) -> Iterator[tuple[Polynomial, Polynomial]]:
    """Ways to write p as a sum of two: the terms with and without a generator x, or (1 - x) p(0) + x p(1)."""
    mixed = common_sign(p) is None
    for i, degree in enumerate(p.degrees()):
        if degree > 0:
            spend(len(p))
            without = p.subs({i: 0})
            yield p - without, without
            if mixed and degree == 1 and not (at_one := p.subs({i: 1})).is_zero() and len(at_one) < len(p):
                x = p.context().gen(i)
                yield (1 - x) * without, x * at_one
                yield p - at_one, at_one


def _weight(weights: Sequence[int], p: Polynomial) -> int:
    """How many names the expanded polynomial prints, those inside a generator included; more if signs mix."""
    monomials = p.monoms()
    names = sum(sum(compress(weights, powers)) or 1 for powers in monomials)
    plain = common_sign(p) is not None or (len(p) == 2 and not any(monomials[-1]))
    return names if plain else names + 2
