"""How many positive equilibria there can be under some conditions, by signs and Descartes' rule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, pairwise, product

from flint import fmpq_mpoly_ctx

from flumath.algebra.budget import TooLarge
from flumath.algebra.evaluate import Real, evaluate_all, sign
from flumath.algebra.rational import Field, Ratio
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import Certificate, RatioInequality, certify, evident_sign
from flumath.study.steps import Study, optional, step
from flumath.theorems.conditions import ABOVE, AT_MOST, BELOW, Conditions, has_threshold, regions
from flumath.theorems.dynamics import abbreviated, dynamics, endemic_is_interior
from flumath.theorems.methods.endemic_polynomial import Reduction, reduction
from flumath.theorems.methods.parametrisation import chart

Possible = tuple[int, ...]  # the signs that a quantity may have
_ANY = (1, 0, -1)
_MOST_OPEN_SIGNS = 6
_LONGEST_TRIED = 600
_WORK = 3e4
_SAMPLES = 12


@dataclass(frozen=True)
class Count:
    least: int
    most: float  # infinite where the polynomial might vanish identically
    signs: tuple[Possible, ...] = ()  # of the polynomial's coefficients
    certificates: tuple[Certificate, ...] = ()


@step()
def count(study: Study, conditions: Conditions) -> Count:
    reduced = reduction(study)
    certificates: list[Certificate] = []
    cases = regions(study, conditions)

    def possible(value: Ratio) -> Possible:
        found = {s for region in cases for s in _possible(reduced, value, region, certificates)}
        return tuple(s for s in _ANY if s in found)

    if reduced.exception and all(0 in possible(value) for value in reduced.exception):
        return Count(0, float("inf"))
    if reduced.impossible or not cases:
        return Count(0, 0, (), tuple(certificates))
    feasible = [possible(condition) for condition in reduced.conditions]
    if any(1 not in signs for signs in feasible):
        return Count(0, 0, (), tuple(certificates))
    sure = all(signs == (1,) for signs in feasible)
    if not reduced.polynomial:
        return Count(int(sure), 1, (), tuple(certificates))
    signs = tuple(map(possible, reduced.polynomial))
    if sum(len(s) > 1 for s in signs) > _MOST_OPEN_SIGNS:
        raise TooLarge("too many coefficients have no fixed sign")
    changes = [sign_changes(pattern) for pattern in product(*signs)]
    most = float("inf") if all(0 in s for s in signs) else max(changes)
    return Count(int(sure and all(n % 2 for n in changes)), most, signs, tuple(certificates))


@step()
def never_positive(study: Study) -> bool:
    """Whether it is proved that no equilibrium has every state positive."""
    system, reduced = dynamics(study), optional(reduction, study)
    if reduced and reduced.impossible and not reduced.exception:
        return True
    if found := optional(chart, study, optional(abbreviated, study) is not None):
        return found.found.impossible
    signs = (
        {evident_sign(c * part, system.region) for part, c in own.items()} for own in system.terms.values()
    )
    return any(s in ({1}, {-1}) for s in signs)


def never_endemic(study: Study) -> bool:
    return never_positive(study) and endemic_is_interior(study)


def hardly_ever_positive(study: Study) -> bool:
    """Whether a positive equilibrium exists only if the parameters meet an equation, or never."""
    reduced = optional(reduction, study)
    return never_positive(study) or bool(reduced and reduced.impossible)


def unique_above_threshold(study: Study) -> bool:
    """Exactly one positive equilibrium if R0 > 1, and none otherwise."""
    if not has_threshold(study):
        return False
    above, below = optional(count, study, (ABOVE,)), optional(count, study, (BELOW,))
    if not (above and below and (above.least, above.most, below.most) == (1, 1, 0)):
        return False
    return count(study, (AT_MOST,)).most == 0


def sign_changes(signs: Sequence[int]) -> int:
    return sum(a != b for a, b in pairwise(s for s in signs if s))


def patterns(signs: Sequence[Possible]) -> Iterator[tuple[int, ...]]:
    """The rows of Descartes' table. A coefficient that may vanish adds no case with more changes of sign."""
    return product(*(tuple(s for s in possible if s) or (0,) for possible in signs))


def _possible(reduced: Reduction, value: Ratio, region: Region, certificates: list[Certificate]) -> Possible:
    if (known := reduced.signs.of(value)) is not None:
        return (known,)
    value = value.subs(reduced.signs.sums)
    for constraint in region.constraints:
        if side := proportional(reduced, value, constraint):
            return (side,) if constraint.strict else (side, 0)
    if len(value) > _LONGEST_TRIED:
        return _ANY
    sides = [side for side in (1, -1) if -side not in _sampled_signs(value, region)]
    for strict in (True, False) if any(not c.strict for c in region.constraints) else (True,):
        for side in sides:
            if proof := certify(RatioInequality(value.field, value * side, strict), region, work=_WORK):
                certificates.append(proof)
                return (side,) if strict else (side, 0)
    return _ANY


def _sampled_signs(value: Ratio, region: Region) -> set[int | None]:
    """The signs that it has at some samples. No proof is sought of a sign that they contradict."""
    context = fmpq_mpoly_ctx.get(("x", len(value.field.generators)), "lex")
    parts = [context.from_dict(p.to_dict()) for p in (value.num, value.den)]
    return {sign(parts[0](*point) * parts[1](*point)) for point in _samples(value.field, region)}


@lru_cache(maxsize=16)
def _samples(field: Field, region: Region) -> list[list[Real]]:
    if not all(generator.is_Symbol for generator in field.generators):
        return []
    points = islice(region.samples(field.generators, decades=2, tries=3 * _SAMPLES), _SAMPLES)
    return [evaluate_all(field.generators, point) for point in points]


def proportional(reduced: Reduction, value: Ratio, constraint: Inequality) -> int | None:
    """The sign of value/constraint where it has one: the usual case of a positive multiple of R0 - 1."""
    field = value.field
    if not all(generator in field for generator in Field.of(constraint.expression).generators):
        return None
    other = field.convert(constraint.expression)
    return reduced.signs.of(value / other) if other else None
