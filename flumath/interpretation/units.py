"""The unit of each state: one that is counted in thousands weighs 1000 in its population.

A flow that leaves one state as r and arrives in another as r/1000 is either a change of unit, or a yield as
in virions from a cell. It is a change of unit if a second flow undoes it, if both states die at the same
rate, or if it is an infection.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from sympy import Add, Expr, Mul, S, Symbol

from flumath.interpretation.terms import shares_in, terms
from flumath.model.evolution import Evolution
from flumath.study.steps import Study, step
from flumath.systems.terms import Terms, factors_of, summands, written_sign

_LEAST_SHARE = S(1) / 20  # a number between this and 1 is taken for a share of the flow


@dataclass(frozen=True)
class _Link:
    source: Symbol
    target: Symbol
    scale: Expr  # what the source loses for each one that the target gains
    is_contact: bool


@step(valid_for=Evolution)
def weights(study: Study) -> Mapping[Symbol, Expr]:
    equations = terms(study)
    found = dict.fromkeys(equations, S.One)
    links = list(_links(equations, study.model.region.fractions))
    scaled = [link for link in links if link.scale != 1]
    sure = [link for link in scaled if _changes_unit(link, scaled, equations)]
    unit = {x: {x} for x in equations} if sure else {}  # the states whose weights are known together
    for link in [*(link for link in links if link.scale == 1), *sure] if sure else ():
        ours, theirs = unit[link.source], unit[link.target]
        if ours is not theirs:
            factor = found[link.source] * link.scale / found[link.target]
            if len(theirs) > len(ours) or (len(theirs) == len(ours) and factor.is_Rational and factor < 1):
                ours, theirs, factor = theirs, ours, 1 / factor  # most states keep the weight 1
            for x in theirs:
                found[x], unit[x] = found[x] * factor, ours
            ours |= theirs
    return found


def _links(equations: Terms, shares: frozenset[Symbol]) -> Iterator[_Link]:
    """For each loss, the gains that are multiples of it."""
    pieces: dict[Expr, dict[int, list[tuple[Symbol, Expr]]]] = {}
    for x, own in equations.items():
        for part, coefficient in own.items():
            for piece in summands(coefficient) if part != 1 else ():
                side = written_sign(piece)
                pieces.setdefault(part, {1: [], -1: []})[side].append((x, side * piece))
    for part, sides in pieces.items():
        for source, loss in sides[-1] if sides[1] else ():
            if source not in factors_of(part) or (loss.is_Number and part.is_Symbol):
                continue
            named = {factor for factor in Mul.make_args(loss) if not factor.is_Number}
            gains = [(x, gain) for x, gain in sides[1] if x != source and named <= set(Mul.make_args(gain))]
            scales = [
                (x, loss / gain) if gain == loss else (x, _unshared(loss, gain, shares)) for x, gain in gains
            ]
            is_shared_out = Add(*(1 / scale for _, scale in scales)) == 1
            for target, scale in scales:
                yield _Link(source, target, S.One if is_shared_out else scale, not part.is_Symbol)


def _unshared(loss: Expr, gain: Expr, shares: frozenset[Symbol]) -> Expr:
    quotient = gain / loss
    return 1 / Mul(*(f for f in Mul.make_args(quotient) if f not in shares and f not in shares_in(quotient)))


def _changes_unit(link: _Link, scaled: list[_Link], equations: Terms) -> bool:
    if any(
        other.scale * link.scale == 1 and (other.source == link.target or other.target == link.source)
        for other in scaled
    ):
        return True
    if not link.scale.is_Rational or 1 < link.scale <= 1 / _LEAST_SHARE:
        return False
    ours, theirs = (set(Add.make_args(equations[x].get(x, S.Zero))) for x in (link.source, link.target))
    return link.is_contact or any(not rate.is_Number for rate in ours & theirs)
