"""A certificate that an inequality holds, a witness that it fails, or neither."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, replace

from sympy import S, Symbol

from flumath.algebra.point import Point
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs.certificate import Certificate
from flumath.algebra.signs.proving import WORK, certify, empty
from flumath.algebra.signs.translation import Claim

_NONE = Point()


@dataclass(frozen=True)
class Decision:
    certificate: Certificate | None = None
    witness: Point | None = None
    reason: str = ""  # why there is neither, as a clause
    vacuous: bool = False  # no admissible values meet the conditions

    @property
    def holds(self) -> bool | None:
        return True if self.certificate else None if self.witness is None else False


def prove(claim: Claim, region: Region, prefer: Point = _NONE, work: float = WORK) -> Decision:
    """Decide whether the claim holds on the whole region. Sampling may refute it, and never proves it."""
    certificate = certify(claim, region, work)
    if not certificate and (witness := refute(claim, region, prefer, work)) is not None:
        return Decision(witness=witness)
    if region.constraints and _vacuous(region, prefer):
        return Decision(reason="no admissible values meet the conditions", vacuous=True)
    if certificate:
        return Decision(certificate)
    return Decision(
        reason="no substitution gave coefficients of one sign within the budget, "
        "and a numerical search found no counterexample",
    )


def refute(
    claim: Claim, region: Region, prefer: Point = _NONE, work: float = WORK, symbols: Iterable[Symbol] = ()
) -> Point | None:
    """Simple admissible values at which the claim is false, the preferred ones where they serve.

    They cover the claim, the region's constraints and `symbols`.
    """
    from flumath.algebra.signs.witness import Hunt  # numpy is not needed for a proof

    hunt = Hunt(claim, region, prefer, symbols)
    found = hunt.at_preferred()
    return hunt.search(work) if found is None else found


def example(region: Region, symbols: Iterable[Symbol] = (), prefer: Point = _NONE) -> Point | None:
    """Simple values that meet the region's constraints, even where these are equalities."""
    return refute(Inequality(S.NegativeOne), region, prefer, symbols=symbols)


@functools.lru_cache(maxsize=128)
def _vacuous(region: Region, prefer: Point) -> bool:
    return not region.contains(prefer) and empty(region)


def allowing_zero(region: Region, symbols: Iterable[Symbol]) -> Region:
    """The region in which these symbols, usually the states, are non-negative rather than positive."""
    symbols = tuple(symbols)
    widened = replace(region, signed=region.signed.union(symbols))
    return widened.where(*(Inequality(x, False) for x in symbols))
