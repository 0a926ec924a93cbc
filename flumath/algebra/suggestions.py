"""Admissible values at which to look for a witness. The caller confirms a witness in exact arithmetic.

Every random choice is seeded, so a search gives the same points on every run.
"""

import random
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, zip_longest

from sympy import Expr, Rational, Symbol

from flumath.algebra.point import Point
from flumath.algebra.region import Region

_FACTORS = (Rational(1, 10), Rational(1, 2), 2, 3, 10, 100)


def suggestions(
    region: Region,
    symbols: Iterable[Symbol],
    preferred: Iterable[Point] = (),
    *,
    simple: int = 0,
    optimised: Iterable[Point] = (),
    tries: int = 600,
) -> Iterator[Point]:
    """Distinct points of the region, with values for `symbols` and for the symbols of its constraints.

    First come the `preferred` points, with any value that is missing or out of bounds filled in. Then come
    so many `simple` points, and those that the caller has `optimised`. Last, in turn, come random points near
    the first preferred one, near 1, and far from 1, with so many `tries` for each range.

    >>> from sympy.abc import u, x
    >>> next(suggestions(Region(), [u, x], [Point({u: Rational(0), x: Rational(7)})], simple=1))
    Point({u: 4, x: 7})
    """
    names = region.symbols_with(symbols)
    tries = tries if names else min(tries, 1)
    known = [{x: v for x, v in region.within_bounds(point).items() if x in names} for point in preferred]
    simple_points, near_one = _simple(region, names, simple), region.samples(names, tries=tries)
    own = (next(chain(simple_points, near_one), Point()) | values for values in known)
    wide = region.samples(names, decades=3, seed=1, tries=tries)
    rounds = _rounds(region, known[0] if known else {}, near_one, wide)
    widest = region.samples(names, decades=4, tries=tries)
    seen = set()
    for point in chain(own, simple_points, optimised, rounds, widest):
        if point not in seen and all(x in point for x in names) and region.contains(point):
            seen.add(point)
            yield point


def just_inside(region: Region, point: Point) -> Point:
    """With each value that is on a bound, such as a control at rest, moved a little way into the region.

    >>> from sympy.abc import u, x
    >>> just_inside(Region(), Point({u: Rational(0), x: Rational(7)}))
    Point({u: 1/1000, x: 7})
    """
    little = Rational(1, 1000)
    while any(0 < value < little for value in point.values()):
        little /= 10
    raised = {x: little for x, value in point.items() if value == 0 and x not in region.signed}
    return point | raised | {x: 1 - little for x in region.fractions if point.get(x) == 1}


def _simple(region: Region, names: list[Symbol], count: int) -> Iterator[Point]:
    pick = random.Random(0).randint
    for _ in range(count):
        yield Point(
            {x: Rational(1, pick(2, 5)) if x in region.fractions else Rational(pick(1, 5)) for x in names}
        )


def _rounds(
    region: Region, centre: Mapping[Symbol, Expr], near_one: Iterator[Point], wide: Iterator[Point]
) -> Iterator[Point]:
    generator = random.Random(0)
    movable = sorted((x for x in centre if x not in region.fractions), key=str)
    for samples in zip_longest(near_one, wide):
        found = [sample for sample in samples if sample is not None]
        if centre:
            moved = {x: centre[x] * generator.choice(_FACTORS) for x in movable if generator.random() < 0.5}
            yield found[0] | centre | moved
        yield from found
