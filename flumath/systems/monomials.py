"""A formula as a sum of monomials, and sums gathered out of it again.

Multiplied out, a rate is the same however it was typed. Exponents may be negative, and a sum in a denominator
or a function such as exp(x) is a variable of its own.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache, reduce
from typing import TypeAlias

from sympy import Add, Expr, Mul, Rational

from flumath.algebra.budget import spend
from flumath.algebra.calculus import symbols_of
from flumath.algebra.rational import Field, as_power, factors

Monomial: TypeAlias = frozenset[tuple[Expr, int]]  # each variable with its exponent
Monomials: TypeAlias = dict[Monomial, Fraction]
ONE: Monomial = frozenset()


def times(a: Monomial, b: Monomial, power: int = 1) -> Monomial:
    """a times b to the power."""
    exponents = dict(a)
    for x, exponent in b:
        exponents[x] = exponents.get(x, 0) + power * exponent
    return frozenset((x, exponent) for x, exponent in exponents.items() if exponent)


def added(terms: Iterable[tuple[Monomial, Fraction]]) -> Monomials:
    total: Monomials = {}
    for monomial, number in terms:
        total[monomial] = total.get(monomial, 0) + number
    return {monomial: number for monomial, number in total.items() if number}


def _product(a: Monomials, b: Monomials) -> Monomials:
    spend(30 * len(a) * len(b))
    return added((times(m, n), c * d) for m, c in a.items() for n, d in b.items())


def multiplied_out(formula: Expr, whole: Callable[[Expr], bool] = lambda _: False) -> Monomials:
    """The formula's monomials. A sum for which `whole` is true stays one variable."""
    if formula.is_Rational:
        return added([(ONE, Fraction(formula.p, formula.q))])
    if formula.is_Add and not whole(formula):
        return added(term for part in formula.args for term in multiplied_out(part, whole).items())
    if formula.is_Mul:
        return reduce(_product, (multiplied_out(factor, whole) for factor in formula.args))
    if formula.is_Pow and formula.exp.is_Integer:
        base, power = formula.base, int(formula.exp)
        if base.is_Add and power < 0:
            number, monomial = _factored(base)
            return {times(ONE, monomial, power): number**power}
        if base.is_Add:
            return reduce(_product, [multiplied_out(base, whole)] * power)
        return {frozenset([(base, power)]): Fraction(1)}
    return {frozenset([as_power(formula)]): Fraction(1)}


@lru_cache(maxsize=1 << 10)
def _factored(total: Expr) -> tuple[Fraction, Monomial]:
    """A denominator in irreducible factors."""
    field = Field.of(total)
    ratio = field.convert(total)
    (top, above), (bottom, below) = factors(ratio.num), factors(ratio.den)
    if [power for _, power in above] == [1] and abs(top) == 1:
        return Fraction(1), frozenset([(total, 1)])  # 1 + I/K stays as it is
    powers = [*above, *((factor, -power) for factor, power in below)]
    return Fraction(top, bottom), frozenset((field.to_sympy(factor), power) for factor, power in powers)


def gathered_out(
    monomials: Monomials,
    total: Expr,
    wanted: Callable[[Monomial, Fraction], bool],
    slack: int = 0,
    may_lack: Callable[[Monomial], bool] = lambda _: False,
) -> Monomials:
    """With each multiple of the sum `total` written as one monomial, in which the sum is a variable.

    `wanted` is asked of each multiplier. Up to `slack` of a multiple's terms may have merged with others, and
    those that `may_lack` may have cancelled.

    >>> from sympy.abc import b, g, x
    >>> as_formula(gathered_out(multiplied_out(b*x - b*x**2 - g*x), 1 - x, lambda *_: True))
    b*x*(1 - x) - g*x
    """
    pattern, left, found = multiplied_out(total), dict(monomials), []
    anchors = sorted(pattern, key=lambda m: (pattern[m] < 0, -len(m), order(m)))
    for allowed, anchor in [(0, anchors[0]), *((slack, anchor) for anchor in anchors[: 3 * slack][::-1])]:
        spend(20 * len(left) * len(pattern))
        for monomial in sorted(left, key=order):
            rest, number = times(monomial, anchor, -1), left.get(monomial, Fraction()) / pattern[anchor]
            multiple = {times(rest, m): number * c for m, c in pattern.items()}
            lacking = multiple.keys() - left.keys()
            if not number or len(multiple) - len(lacking) < 2 or not all(map(may_lack, lacking)):
                continue
            # In (x + y)*(1 - x - y) the term x*y stands twice, so a long sum may leave some of a term over.
            shares = [left[m] / c for m, c in multiple.items() if m not in lacking]
            merged = sum(share < 1 if len(pattern) > 2 else share != 1 for share in shares)
            if merged <= allowed and wanted(rest, number):
                left = added([*left.items(), *((m, -c) for m, c in multiple.items())])
                found.append((times(rest, frozenset([(total, 1)])), number))
    return added([*found, *left.items()])


def with_denominators_cancelled(monomials: Monomials) -> Monomials:
    """(b S I - g (S + I) I)/(S + I) as b S I/(S + I) - g I: the fewest terms that cancelling can leave."""
    while True:
        before = monomials
        for total in sorted({x for m in monomials for x, power in m if power < 0 and x.is_Add}, key=str):

            def divides(rest: Monomial, number: Fraction, total: Expr = total) -> bool:
                return dict(rest).get(total, 0) < 0

            monomials = gathered_out(monomials, total, divides, slack=len(total.args) > 2)
            # Where numbers have merged, either of two terms could be cancelled: it is the loss.
            monomials = gathered_out(monomials, total, lambda m, c: c < 0 and divides(m, c), slack=1)
        if monomials == before:
            return monomials


def parted(monomial: Monomial, states: frozenset[Expr]) -> tuple[Monomial, Monomial]:
    """The constant factors, and those that hold a state."""
    varying = frozenset(pair for pair in monomial if not states.isdisjoint(symbols_of(pair[0])))
    return monomial - varying, varying


def as_product(monomial: Monomial, number: Fraction = Fraction(1)) -> Expr:
    return Mul(Rational(number.numerator, number.denominator), *(x**power for x, power in monomial))


def as_formula(monomials: Monomials) -> Expr:
    return Add(*(as_product(monomial, number) for monomial, number in monomials.items()))


@lru_cache(maxsize=1 << 14)
def order(monomial: Monomial) -> tuple[tuple[str, int], ...]:
    """A key for sorting that is the same in every run."""
    return tuple(sorted((x.name if x.is_Symbol else str(x), power) for x, power in monomial))
