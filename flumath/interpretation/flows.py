"""The flows between states, recovered from the equations: what one state loses and another gains."""

from collections.abc import Callable
from dataclasses import dataclass

from sympy import Add, Expr, Mul, S, Symbol

from flumath.algebra.rational import Field
from flumath.algebra.tidy import tidy, written
from flumath.interpretation.terms import terms
from flumath.study.steps import Study, step
from flumath.systems.terms import factors_of, leaning, summands, written_sign

_MOST_TIDIED = 100


@dataclass(frozen=True)
class Flow:
    """With no source it is a birth or a production; with no target, a death or a decay."""

    source: Symbol | None
    target: Symbol | None
    rate: Expr


@dataclass(frozen=True)
class Transfer:
    """One term of a flow."""

    source: Symbol | None
    target: Symbol | None
    coefficient: Expr
    part: Expr


@step("the flows")
def flows(study: Study) -> tuple[Flow, ...]:
    """One for each pair of ends. Gains less losses give back each equation."""
    rates: dict[tuple[Symbol | None, Symbol | None], list[Expr]] = {}
    for transfer in transfers(study):
        rates.setdefault((transfer.source, transfer.target), []).append(transfer.coefficient * transfer.part)
    shorten: Callable[[Expr], Expr] = tidy if len(rates) <= _MOST_TIDIED else lambda rate: rate
    place = {state: i for i, state in enumerate(study.model.states)}
    ends = sorted(
        rates, key=lambda pair: (place[pair[0] or pair[1]], pair[0] is not None, place.get(pair[1], 1e9))
    )
    return tuple(Flow(source, target, shorten(Add(*rates[source, target]))) for source, target in ends)


@step("the flows")
def transfers(study: Study) -> tuple[Transfer, ...]:
    gains: dict[Expr, list[tuple[Symbol, Expr]]] = {}
    losses: dict[Expr, list[tuple[Symbol, Expr]]] = {}
    for state, own in terms(study).items():
        for part, coefficient in own.items():
            gains.setdefault(part, [])
            losses.setdefault(part, [])
            for piece in [coefficient] if part == 1 else summands(coefficient):  # 1 - p is one inflow
                if written_sign(piece) == -1:
                    losses[part].append((state, -piece))
                else:
                    gains[part].append((state, piece))
    shares = study.model.region.fractions
    return tuple(found for part in gains for found in _matched(part, gains[part], losses[part], shares))


def _matched(
    part: Expr, gains: list[tuple[Symbol, Expr]], losses: list[tuple[Symbol, Expr]], shares: frozenset[Symbol]
) -> list[Transfer]:
    """Pair off the gains and losses of one part: equal ones, then losses that are shared out."""
    found, unmatched = [], []
    for target, gain in gains:
        if equal := next(((x, loss) for x, loss in losses if loss == gain and x != target), None):
            losses.remove(equal)
            found.append(Transfer(equal[0], target, gain, part))
        else:
            unmatched.append((target, gain))
    for source, loss in losses:
        taken = [(x, gain) for x, gain in unmatched if x != source and _is_share(gain / loss, shares)]
        rest = _less(loss, taken)
        if rest != 0 and unmatched != taken and source in factors_of(part):
            multiples = [
                (x, g) for x, g in unmatched if x != source and set(Mul.make_args(loss)) <= _factors(g)
            ]
            if multiples and _less(loss, multiples) == 0:
                taken, rest = multiples, S.Zero
        if leaning(rest) == -1:
            taken, rest = [], loss
        unmatched = [gain for gain in unmatched if gain not in taken]
        found += [Transfer(source, target, gain, part) for target, gain in taken]
        if rest != 0:
            found.append(Transfer(source, None, rest, part))
    return found + [Transfer(None, target, gain, part) for target, gain in unmatched]


def _factors(formula: Expr) -> set[Expr]:
    return set(Mul.make_args(formula))


def _is_share(quotient: Expr, shares: frozenset[Symbol]) -> bool:
    return all(
        f in shares
        or (f.is_Rational and 0 < f < 1)
        or (f.is_Add and f.args[0] is S.One and leaning(f - 1) == -1)
        for f in Mul.make_args(quotient)
    )


def _less(loss: Expr, taken: list[tuple[Symbol, Expr]]) -> Expr:
    if not taken:
        return loss
    rest = loss - Add(*(gain for _, gain in taken))
    return written(Field.of(rest).convert(rest))
