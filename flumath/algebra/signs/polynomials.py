"""Quick signs of polynomials, read from their coefficients. They leave no certificate."""

from collections.abc import Callable, Collection, Mapping

from sympy import Expr

from flumath.algebra.calculus import symbols_of
from flumath.algebra.rational import Field, Polynomial, Ratio, common_sign, factors, homogenised
from flumath.algebra.region import Region
from flumath.algebra.signs.proving import positive, sign_of

_LARGEST_FACTORED = 15_000  # terms times degree times variables
_LONGEST_ASSUMED = 12  # terms of a polynomial whose sign may follow from `assume`


class CoefficientSigns:
    """Where every generator is positive, but for those with the indices `either_sign`.

    `is_zero` may know relations among the generators.
    """

    def __init__(
        self,
        field: Field,
        either_sign: Collection[int] = (),
        is_zero: Callable[[Polynomial], bool] = Polynomial.is_zero,
    ) -> None:
        self.field, self.either_sign, self.is_zero = field, either_sign, is_zero

    def of(self, p: Polynomial) -> int | None:
        if self.either_sign and any(map(p.degrees().__getitem__, self.either_sign)):
            return None
        return common_sign(p)

    def essential(self, p: Polynomial) -> tuple[int, Polynomial]:
        """The sign of the factors of p that have a proved sign, and the product of the other factors."""
        if p.is_zero():
            return 1, p
        if len(p) * p.total_degree() * sum(map(bool, p.degrees())) <= _LARGEST_FACTORED:
            content, found = factors(p)
        else:
            content, found = 1, [(p.term_content(), 1), (p / p.term_content(), 1)]
        direction, rest = (1 if content > 0 else -1), self.field.one.num
        for factor, times in found:
            if known := self.of(factor):
                direction *= known**times
            else:
                rest *= factor**times
        return direction, rest


class Signs(CoefficientSigns):
    """On a region. Each fraction is written t/(1 + t) before the coefficients are read.

    `sums` gives the meaning of generators that stand for sums, to be written out where a sign needs it.
    The prover is asked about short polynomials that the region constrains, or if `thorough` about all.

    >>> from sympy.abc import p, x
    >>> field = Field([p, x])
    >>> Signs(field, Region(fractions=frozenset([p]))).of(field.convert(p * x - x - 1))
    -1
    """

    def __init__(
        self, field: Field, region: Region, sums: Mapping[Expr, Ratio] | None = None, thorough: bool = False
    ) -> None:
        super().__init__(field, [i for i, x in enumerate(field.generators) if not positive(x, region)])
        self.region, self.sums, self._thorough = region, sums or {}, thorough
        self._fractions = [
            (i, field.convert(x) / (1 + field.convert(x)))
            for i, x in enumerate(field.generators)
            if x in region.fractions
        ]
        self._assumed = frozenset().union(*(symbols_of(c.expression) for c in region.constraints))

    def of(self, value: Polynomial | Ratio) -> int | None:
        if isinstance(value, Ratio):
            above, below = self.of(value.num), self.of(value.den)
            return None if above is None or not below else above * below
        if value.is_zero():
            return 0
        degrees, mapped = value.degrees(), value
        if not any(degrees[i] for i in self.either_sign):
            for i, fraction in self._fractions:
                if degrees[i] and common_sign(mapped) is None:
                    mapped = homogenised(mapped, i, fraction)[0]
            if found := common_sign(mapped):
                return found
        if (written_out := self.field.ratio(value).subs(self.sums)).num != value:
            return self.of(written_out)
        present = {x for x, degree in zip(self.field.generators, degrees, strict=True) if degree}
        if self._thorough or (len(value) <= _LONGEST_ASSUMED and present <= self._assumed):
            return sign_of(self.field.to_sympy(value), self.region)
        return None
