"""Points that seem good in floating point, out of many drawn at once. They are only suggestions."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from sympy import Expr, Rational, Symbol

from flumath.algebra.floating import Array
from flumath.algebra.point import Point
from flumath.algebra.region import Region

Columns = dict[Symbol, Array]  # the values of each symbol in a batch of samples

_GOOD = 1e-4
_KEPT = 20
_DIGITS = (1, 2, 3, 5, 8)


@dataclass
class Screen:
    """A search for samples with a positive score, log-uniform within each of `decades` about `centre`.

    >>> from sympy.abc import x
    >>> screen = Screen(Region(), [x], lambda values: 1 - abs(values[x] - 40) / 5)
    >>> next(rounded(*screen.good(batch=300), most=1))
    Point({x: 40})
    """

    region: Region
    symbols: Sequence[Symbol]
    score: Callable[[Columns], Array]
    decades: Sequence[float] = (0.7, 1.5, 2.5)
    centre: Mapping[Symbol, Expr] = field(default_factory=dict)  # 1 where it gives no value
    either_sign: Sequence[Symbol] = ()
    _generator: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))

    def good(self, batch: int, generations: int = 0) -> tuple[Columns, Array]:
        """The good samples of a new batch, and their scores. While there is none, the best are mutated."""
        shape = (batch, len(self.symbols) + len(self.either_sign))
        logs = np.concatenate([self._generator.uniform(-d, d, shape) for d in self.decades])
        with np.errstate(all="ignore"):
            scores = self.score(self._values(logs))
            for _ in range(generations):
                if scores.max() > _GOOD:
                    break
                best = np.argsort(-scores, kind="stable")[:_KEPT]
                mutants = np.repeat(logs[best], batch // _KEPT, axis=0)
                mutants = np.clip(mutants + self._generator.normal(0, 0.5, mutants.shape), -4, 4)
                logs = np.concatenate([logs[best], mutants])
                scores = np.concatenate([scores[best], self.score(self._values(mutants))])
        return self._values(logs[scores > _GOOD]), scores[scores > _GOOD]

    def _values(self, logs: Array) -> Columns:
        """`logs` has a column for the size of each symbol, and then one for each sign."""
        values = {
            x: size / (1 + size)
            if x in self.region.fractions
            else size * (abs(float(self.centre.get(x, 1))) or 1)
            for x, size in zip(self.symbols, 10.0**logs.T, strict=False)
        }
        for x, side in zip(self.either_sign, logs.T[len(self.symbols) :], strict=True):
            values[x] = np.copysign(values[x], side)
        return values


def rounded(values: Columns, scores: Array, most: int) -> Iterator[Point]:
    """So many samples, those with moderate values and a high score first, each to more and more digits."""
    spread = sum(abs(np.log10(abs(column))) for column in values.values()) - 3 * np.log10(scores)
    for i in np.argsort(spread, kind="stable")[:most]:
        for digits in _DIGITS:
            yield Point({x: Rational(f"{column[i]:.{digits}g}") for x, column in values.items()})
