"""Rational functions on FLINT's sparse polynomials, with every costly operation charged to the budget."""

from collections.abc import Collection, Iterable, Mapping
from typing import TypeAlias, Union

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly, fmpz_mpoly_ctx
from sympy import Add, Expr, Integer, Mul, Pow, Rational, default_sort_key, exp

from flumath.algebra.budget import TooLarge, spend
from flumath.algebra.calculus import symbols_of
from flumath.algebra.program import Undefined

Polynomial: TypeAlias = fmpz_mpoly
Operand: TypeAlias = Union["Ratio", int]

_MOST_TERMS = 2_000_000  # of one product: some hundreds of megabytes
_MOST_TERMS_FACTORED = 20_000
_HIGHEST_DEGREE = 2_000


def multiply(p: Polynomial, q: Polynomial) -> Polynomial:
    work = len(p) * len(q)
    if work > 8:
        if work > 50 * _MOST_TERMS:
            raise TooLarge
        spend(work * (1 + p.context().nvars() // 64))
    product = p * q
    if len(product) > _MOST_TERMS:
        raise TooLarge
    return product


def gcd(p: Polynomial, q: Polynomial) -> Polynomial:
    if len(p) > 1 and len(q) > 1:
        spend(20 * (len(p) + len(q)) * (1 + p.context().nvars() // 16))
    return p.gcd(q)


def factors(p: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
    """The integer content, with the sign, and the irreducible factors with their multiplicities."""
    if len(p) > _MOST_TERMS_FACTORED or p.total_degree() > _HIGHEST_DEGREE:
        raise TooLarge
    spend(10 * len(p) * (1 + p.total_degree()) * (1 + p.context().nvars() // 16))
    try:
        content, found = p.factor()
    except OverflowError:  # python-flint 0.9 cannot sort integer factors with large coefficients
        content, found = fmpq_mpoly(p, fmpq_mpoly_ctx.get(("x", p.context().nvars()), "lex")).factor()
        found = [(p.context().from_dict({e: c.p for e, c in f.terms()}), times) for f, times in found]
    return int(content), [(factor, int(times)) for factor, times in found]


def coefficients(p: Polynomial, index: int) -> list[Polynomial]:
    """The coefficients of p as a polynomial in one generator, the constant term first."""
    found, generator = [], p.context().gen(index)
    while True:
        spend(len(p))
        found.append(p.subs({index: 0}))
        p -= found[-1]
        if p.is_zero():
            return found
        p /= generator


def common_sign(p: Polynomial) -> int | None:
    """+1 or -1 if all coefficients have that sign, so that p has it on the positive orthant; 0 for zero."""
    values = p.coeffs()
    return 0 if not values else 1 if min(values) > 0 else -1 if max(values) < 0 else None


class Field:
    """The rational functions of some generators.

    A generator is a symbol, or a formula taken as one: `exp(x)`, `sqrt(x)`, a sum to be kept whole.
    Relations between generators are not used, so what is zero here is zero, but not conversely.

    >>> from sympy.abc import x, y
    >>> formula = (x**2 - y**2) / (x + y) * exp(2 * x)
    >>> field = Field.of(formula)
    >>> field.generators
    (x, y, exp(x))
    >>> field.convert(formula)
    Ratio((x - y)*exp(2*x))
    """

    def __init__(self, generators: Iterable[Expr]) -> None:
        self.generators = tuple(generators)
        self.context = fmpz_mpoly_ctx.get(("x", len(self.generators)), "lex")
        self._indices = {generator: i for i, generator in enumerate(self.generators)}
        self._unit = self.context.constant(1)
        self.zero = Ratio(self, self.context.constant(0), self._unit)
        self.one = Ratio(self, self._unit, self._unit)
        self._known: dict[Expr, Ratio] = {}

    @staticmethod
    def of(*formulas: Expr, whole: Collection[Expr] = ()) -> "Field":
        """The smallest field that holds the formulas. Subformulas in `whole` become generators."""
        found: set[Expr] = set()
        seen: set[Expr] = set()
        pending = list(formulas)
        while pending:
            node = pending.pop()
            if node in seen or node.is_Rational:
                continue
            seen.add(node)
            if node in whole:
                found.add(node)
            elif node.is_Add or node.is_Mul:
                pending.extend(node.args)
            elif node.is_Pow and node.exp.is_Integer:
                pending.append(node.base)
            else:
                found.add(as_power(node)[0])
        symbols = sorted((x for x in found if x.is_Symbol), key=lambda x: (x.name, x.is_Dummy))
        return Field([*symbols, *sorted(found.difference(symbols), key=default_sort_key)])

    def index(self, generator: Expr) -> int:
        return self._indices[generator]

    def __contains__(self, generator: Expr) -> bool:
        return generator in self._indices

    def free(self, symbols: Iterable[Expr]) -> list[Expr]:
        """Those that are generators, and do not also occur inside one as x does in exp(x)."""
        inside = frozenset().union(*(symbols_of(g) for g in self.generators if g.args))
        return [x for x in symbols if x in self and x not in inside]

    def ratio(self, num: Polynomial, den: Polynomial | None = None) -> "Ratio":
        """num/den in lowest terms."""
        if den is None:
            return Ratio(self, num, self._unit)
        if den.is_zero():
            raise Undefined("it divides by zero")
        common = gcd(num, den)
        if den.leading_coefficient() < 0:
            common = -common
        return Ratio(self, num, den) if common.is_one() else Ratio(self, num / common, den / common)

    def constant(self, value: "int | fmpq | Rational") -> "Ratio":
        p, q = (value, 1) if isinstance(value, int) else (value.p, value.q)
        return Ratio(self, self.context.constant(p), self.context.constant(q))

    def convert(self, formula: Expr) -> "Ratio":
        found = self._known.get(formula)
        if found is None:
            found = self._known[formula] = self._convert(formula)
        return found

    def _convert(self, formula: Expr) -> "Ratio":
        if formula in self._indices:
            return self.ratio(self.context.gen(self._indices[formula]))
        if formula.is_Rational:
            return self.constant(formula)
        if formula.is_Add:
            return sum(map(self.convert, formula.args), self.zero)
        if formula.is_Mul:
            product = self.one
            for factor in formula.args:
                product *= self.convert(factor)
            return product
        if formula.is_Pow and formula.exp.is_Integer:
            return self.convert(formula.base) ** int(formula.exp)
        generator, exponent = as_power(formula)
        return self.ratio(self.context.gen(self._indices[generator])) ** exponent

    def to_sympy(self, p: Polynomial) -> Expr:
        """The polynomial as an expanded formula."""
        spend(300 * len(p))
        return Add(
            *(
                Mul(
                    Integer(int(c)), *(g ** int(e) for g, e in zip(self.generators, powers, strict=True) if e)
                )
                for powers, c in p.terms()
            )
        )


def as_power(formula: Expr) -> tuple[Expr, int]:
    """x^(3/2) as sqrt(x) cubed, and exp(-2x) as exp(x) to the power -2."""
    if formula.is_Pow or isinstance(formula, exp):
        base, exponent = formula.as_base_exp()
        multiple, rest = exponent.as_coeff_Mul(rational=True)
        if multiple.p != 1 and abs(multiple.p) <= 100:
            root = Pow(base, rest / multiple.q)
            if root.is_Pow or isinstance(root, exp):
                return root, int(multiple.p)
    return formula, 1


class Ratio:
    """A rational function in lowest terms; the leading coefficient of `den` is positive."""

    __slots__ = ("den", "field", "num")

    def __init__(self, field: Field, num: Polynomial, den: Polynomial) -> None:
        self.field, self.num, self.den = field, num, den

    def _lift(self, other: Operand) -> "Ratio":
        return other if isinstance(other, Ratio) else self.field.constant(other)

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ratio | int):
            return NotImplemented
        other = self._lift(other)
        return bool(self.num == other.num and self.den == other.den)

    def __len__(self) -> int:
        return len(self.num) + len(self.den)

    def __neg__(self) -> "Ratio":
        return Ratio(self.field, -self.num, self.den)

    def __add__(self, other: Operand) -> "Ratio":
        other = self._lift(other)
        if not self or not other:
            return self or other
        if self.den == other.den:
            return self.field.ratio(self.num + other.num, None if self.den.is_one() else self.den)
        common = gcd(self.den, other.den)
        mine, theirs = self.den / common, other.den / common
        top = self.field.ratio(multiply(self.num, theirs) + multiply(other.num, mine), common)
        return Ratio(self.field, top.num, multiply(top.den, multiply(mine, theirs)))

    def __sub__(self, other: Operand) -> "Ratio":
        return self + -other

    def __rsub__(self, other: Operand) -> "Ratio":
        return -self + other

    def __mul__(self, other: Operand) -> "Ratio":
        other = self._lift(other)
        if self.den.is_one() and other.den.is_one():
            return Ratio(self.field, multiply(self.num, other.num), self.den)
        first, second = self.field.ratio(self.num, other.den), self.field.ratio(other.num, self.den)
        return Ratio(self.field, multiply(first.num, second.num), multiply(first.den, second.den))

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Operand) -> "Ratio":
        return self * self._lift(other) ** -1

    def __rtruediv__(self, other: Operand) -> "Ratio":
        return self**-1 * other

    def __pow__(self, exponent: int) -> "Ratio":
        if abs(exponent) > _HIGHEST_DEGREE:
            raise TooLarge
        num, den = self.num, self.den
        if exponent < 0:
            if not self:
                raise Undefined("it divides by zero")
            num, den = (den, num) if num.leading_coefficient() > 0 else (-den, -num)
        top = bottom = self.field.one.num
        for _ in range(abs(exponent)):
            top, bottom = multiply(top, num), multiply(bottom, den)
        return Ratio(self.field, top, bottom)

    def depends_on(self, generator: Expr) -> bool:
        if generator not in self.field:
            return False
        i = self.field.index(generator)
        return bool(self.num.degrees()[i] > 0 or self.den.degrees()[i] > 0)

    def derivative(self, generator: Expr) -> "Ratio":
        """Other generators count as constants, even one such as exp(x) that holds this one."""
        i = self.field.index(generator)
        top = multiply(self.num.derivative(i), self.den) - multiply(self.num, self.den.derivative(i))
        return self.field.ratio(top, multiply(self.den, self.den))

    def subs(self, replacements: Mapping[Expr, "Ratio"]) -> "Ratio":
        """Replace generators one after another, in the mapping's order."""
        result = self
        for generator, value in replacements.items():
            if result.depends_on(generator):
                i = self.field.index(generator)
                (top, m), (bottom, n) = homogenised(result.num, i, value), homogenised(result.den, i, value)
                result = self.field.ratio(top, bottom) * self.field.ratio(value.den) ** (n - m)
        return result

    def to_sympy(self) -> Expr:
        """Factored, each factor expanded. `tidy.written` finds a shorter form."""
        if not self:
            return Integer(0)
        (top, above), (bottom, below) = factors(self.num), factors(self.den)
        powers = [*above, *((factor, -times) for factor, times in below)]
        return Mul(Rational(top, bottom), *(self.field.to_sympy(factor) ** times for factor, times in powers))

    def __repr__(self) -> str:
        return f"Ratio({self.to_sympy()})"


def homogenised(p: Polynomial, index: int, value: Ratio) -> tuple[Polynomial, int]:
    """Put the value in for one generator of p, and clear the denominator.

    Returns p(value) * value.den^d, and d, which is the degree of p in that generator.
    """
    *lower, result = coefficients(p, index)
    scale = value.field.one.num
    for coefficient in reversed(lower):
        scale = multiply(scale, value.den)
        result = multiply(result, value.num) + multiply(coefficient, scale)
    return result, len(lower)
