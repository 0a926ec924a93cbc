"""Identities between formulas with roots, maxima and exponentials in them, however those are written."""

from collections.abc import Iterable

from sympy import Expr, Max, Min, Mul, Rational, Symbol, exp, log

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.elimination import Eliminator, Pivot
from flumath.algebra.evaluate import Undefined
from flumath.algebra.identity import Identity, compare, vanishes
from flumath.algebra.point import Point
from flumath.algebra.rational import Field, factors
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import nonnegative, positive, refute, sign_of
from flumath.algebra.signs.polynomials import Signs

_WORK = 2e6


def identity(left: Expr, right: Expr, region: Region, prefer: Point) -> Identity:
    if left == right:
        return Identity(True, "expansion")
    found = compare(left, right, region, prefer)
    if found.equal is not None:
        return found
    if same(left, right, region):
        return Identity(True, "expansion")
    for excess in (left - right, right - left):  # they may differ only on a thin part of the region
        if witness := refute(Inequality(excess, strict=False), region, prefer):
            return Identity(False, "witness", witness)
    return found


def same(left: Expr, right: Expr, region: Region) -> bool:
    """True is a proof."""
    if vanishes(left - right):
        return True
    try:
        with budget(_WORK):
            difference = canonical(left, region) - canonical(right, region)
    except (TooLarge, Undefined):
        return False
    if difference == left - right and not difference.has(Max, Min):
        return False
    return vanishes(difference) or (nonnegative(difference, region) and nonnegative(-difference, region))


def same_sign(a: Expr, b: Expr, region: Region) -> bool:
    """True is a proof: their quotient, cancelled, is positive."""
    try:
        with budget(_WORK):
            field = Field.of(a, b)
            return positive((field.convert(a) / field.convert(b)).to_sympy(), region)
    except (TooLarge, Undefined):
        return False


def canonical(formula: Expr, region: Region) -> Expr:
    """The same function on the region, with what is inside each root or function in one normal form."""
    if not formula.args or (not formula.is_Atom and not all(isinstance(x, Expr) for x in formula.args)):
        return formula
    parts = [canonical(part, region) for part in formula.args]
    if formula.is_Add or formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer):
        return formula.func(*parts)
    if formula.is_Pow and formula.exp.is_Rational:
        return _root(parts[0], formula.exp, region)
    parts = [Field.of(part).convert(part).to_sympy() for part in parts]
    if isinstance(formula, Max | Min):
        return _extreme(formula.func, parts, region)
    if isinstance(formula, log) and isinstance(parts[0], exp):
        return parts[0].exp
    if isinstance(formula, exp):
        field = Field.of(parts[0])
        ratio = field.convert(parts[0])
        terms = field.to_sympy(ratio.num).as_ordered_terms()
        return Mul(*(exp(term / field.to_sympy(ratio.den)) for term in terms))
    return formula.func(*parts)


def _root(radicand: Expr, exponent: Rational, region: Region) -> Expr:
    """Each factor of known sign gets a root of its own."""
    field = Field.of(radicand)
    ratio = field.convert(radicand)
    (top, above), (bottom, below) = factors(ratio.num), factors(ratio.den)
    constant, outside, inside = Rational(top, bottom), [], []
    for polynomial, times in (*above, *((factor, -times) for factor, times in below)):
        factor = field.to_sympy(polynomial)
        if side := sign_of(factor, region):
            outside.append((side * factor) ** (times * exponent))
            constant *= side ** abs(times)
        else:
            inside.append(factor**times)
    return Mul(abs(constant) ** exponent, *outside, Mul(1 if constant > 0 else -1, *inside) ** exponent)


def _extreme(function: type, parts: list[Expr], region: Region) -> Expr:
    """Without the arguments that are proved never to decide it."""
    way = 1 if function is Max else -1
    kept = list(dict.fromkeys(x for part in parts for x in (part.args if part.func is function else [part])))
    for part in kept[:]:
        if any(other != part and nonnegative(way * (other - part), region) for other in kept):
            kept.remove(part)
    return function(*kept, evaluate=False)


def _steps(equations: list[Expr], unknowns: list[Symbol], region: Region) -> tuple[Pivot, ...]:
    """Solve the equation with the fewest symbols first, for the first unknown that serves."""
    field = Field.of(*equations)
    free = field.free(unknowns)

    def rank(pivot: Pivot) -> tuple[bool, int, int]:
        symbols = sum(map(bool, pivot.polynomial.degrees()))
        return pivot.unknown not in free, symbols, pivot.equation

    eliminator = Eliminator(Signs(field, region, thorough=True), "signed slope", rank)
    indices = [field.index(x) for x in unknowns if x in field]
    return eliminator.solve((field.convert(equation).num for equation in equations), indices)[0].steps


def linear_solution(equation: Expr, unknowns: Iterable[Symbol], region: Region) -> tuple[Symbol, Expr] | None:
    """An unknown that the equation is linear in, with a slope that cannot be zero; and its value."""
    steps = _steps([equation], Field.of(equation).free(unknowns), region)
    return (steps[0].unknown, steps[0].value.to_sympy()) if steps else None


def rarest_first(unknowns: Iterable[Symbol], equations: list[Expr]) -> list[Symbol]:
    """Solving for an unknown that few equations hold lengthens the others least."""
    return sorted(unknowns, key=lambda x: sum(x in symbols_of(equation) for equation in equations))


def eliminated(equations: list[Expr], unknowns: list[Symbol], region: Region, *carried: Expr) -> list[Expr]:
    """The `carried` formulas and then the unsolved equations, once the others are solved for unknowns."""
    steps = _steps(equations, unknowns, region)
    used = {step.equation for step in steps}
    kept = [*carried, *(equation for i, equation in enumerate(equations) if i not in used)]
    for step in steps:
        solved = {step.unknown: step.value.to_sympy()}
        kept = [substitute(formula, solved) for formula in kept]
    return kept
