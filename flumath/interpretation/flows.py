"""The flows between states, recovered from the equations: what one state loses and another gains."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from sympy import Add, Expr, Mul, S, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.rational import Field
from flumath.algebra.tidy import tidy, written
from flumath.interpretation.remainders import is_remainder
from flumath.interpretation.shares import admissible
from flumath.interpretation.terms import terms
from flumath.interpretation.ties import binding_ties
from flumath.interpretation.units import weights
from flumath.model.evolution import Evolution
from flumath.study.steps import Study, step
from flumath.systems.terms import factors_of, leaning, remainders_of, summands, written_sign

_MOST_TIDIED = 100
_Ends = list[tuple[Symbol, Expr]]  # states, each with its coefficient of one part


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


@step("the flows", valid_for=Evolution)
def flows(study: Study) -> tuple[Flow, ...]:
    """One for each pair of ends. Gains less losses give back each equation, times its state's weight."""
    rates: dict[tuple[Symbol | None, Symbol | None], list[Expr]] = {}
    for transfer in transfers(study):
        rates.setdefault((transfer.source, transfer.target), []).append(transfer.coefficient * transfer.part)
    shorten: Callable[[Expr], Expr] = tidy if len(rates) <= _MOST_TIDIED else lambda rate: rate
    place = {state: i for i, state in enumerate(study.model.states)}
    ends = sorted(
        rates, key=lambda pair: (place[pair[0] or pair[1]], pair[0] is not None, place.get(pair[1], 1e9))
    )
    return tuple(Flow(source, target, shorten(Add(*rates[source, target]))) for source, target in ends)


@step("the flows", valid_for=Evolution)
def transfers(study: Study) -> tuple[Transfer, ...]:
    gains: dict[Expr, list[tuple[Symbol, Expr]]] = {}
    losses: dict[Expr, list[tuple[Symbol, Expr]]] = {}
    for state, own in terms(study).items():
        weight = weights(study)[state]
        for part, coefficient in own.items():
            gains.setdefault(part, [])
            losses.setdefault(part, [])
            for piece in [coefficient] if part == 1 else summands(coefficient):  # 1 - p is one inflow
                piece = piece if weight is S.One else weight * piece
                if written_sign(piece) == -1:
                    losses[part].append((state, -piece))
                else:
                    gains[part].append((state, piece))
    matching = _Matching(admissible(study).fractions, binding_ties(study), frozenset(counters(study)))
    return tuple(found for part in gains for found in matching.pair_off(part, gains[part], losses[part]))


@step(valid_for=Evolution)
def counters(study: Study) -> tuple[Symbol, ...]:
    """The states on which no rate depends: they only add up flows, as the dead do."""
    used = frozenset().union(*map(symbols_of, study.model.rates.values()))
    return tuple(x for x, rate in study.model.rates.items() if x not in used and rate != 0)


def drivers(transfer: Transfer, states: frozenset[Symbol]) -> list[Symbol]:
    """The states that cause a gain: for beta*S*I from S to E it is I, and for sigma*E it is E."""
    needs = (vanishes_with(factor, states) for factor in Mul.make_args(transfer.part))
    # A function of the whole population, the source included, does not vanish with the others in it.
    causes = [x for need in needs if not (need[1:] and transfer.source in need) for x in need]
    return [x for x in causes if x != transfer.source] or causes


@lru_cache(maxsize=1 << 12)  # the same 1/N stands in many terms
def vanishes_with(factor: Expr, states: frozenset[Symbol]) -> list[Symbol]:
    """The states in a factor, if it is zero when they all are. None for a remainder such as N - S - I."""
    if factor.is_Symbol:
        return [factor] if factor in states else []
    present = sorted(symbols_of(factor) & states, key=lambda x: x.name)
    if not present or (remainders_of(factor) and is_remainder(factor, states)):
        return []
    try:
        return present if substitute(factor, dict.fromkeys(present, 0)) == 0 else []
    except Undefined:
        return []


@dataclass(frozen=True)
class _Matching:
    shares: frozenset[Symbol]
    ties: Mapping[Symbol, Expr]
    counters: frozenset[Symbol]

    def pair_off(self, part: Expr, gains: _Ends, losses: _Ends) -> list[Transfer]:
        """The gains and losses of one part: equal ones, then losses that are shared out."""
        found: list[Transfer] = []
        unmatched: _Ends = []
        for target, gain in sorted(gains, key=lambda end: end[0] in self.counters):
            equal = next(((x, loss) for x, loss in losses if loss == gain and x != target), None)
            if equal and not (target in self.counters and self._only_counts(*equal, unmatched)):
                losses.remove(equal)
                found.append(Transfer(equal[0], target, gain, part))
            else:
                unmatched.append((target, gain))
        for source, loss in losses:
            taken, rest = self._shared_out(source, loss, unmatched, source in factors_of(part))
            unmatched = [gain for gain in unmatched if gain not in taken]
            found += [Transfer(source, target, gain, part) for target, gain in taken]
            if rest != 0:
                found.append(Transfer(source, None, rest, part))
        return found + [Transfer(None, target, gain, part) for target, gain in unmatched]

    def _only_counts(self, source: Symbol, loss: Expr, gains: _Ends) -> bool:
        """Whether the loss is wholly shared out among other states, so that a counter gets none of it."""
        others = [end for end in gains if end[0] not in self.counters]
        return bool(others) and self._shared_out(source, loss, others, True)[1] == 0

    def _shared_out(self, source: Symbol, loss: Expr, gains: _Ends, is_own: bool) -> tuple[_Ends, Expr]:
        """The gains that a loss goes to, and what is left of it."""
        others = [(x, gain) for x, gain in gains if x != source]
        taken = [(x, gain) for x, gain in others if _is_share(gain / loss, self.shares)]
        if (rest := self._less(loss, taken)) != 0 and others != taken and is_own:
            multiples = [(x, gain) for x, gain in others if _factors(loss) <= _factors(gain)]
            for some in (multiples, [end for end in multiples if end[1] != loss]):
                if some and self._less(loss, some) == 0:
                    return some, S.Zero
        return ([], loss) if leaning(rest) == -1 else (taken, rest)

    def _less(self, loss: Expr, taken: _Ends) -> Expr:
        if not taken:
            return loss
        rest = substitute(loss - Add(*(gain for _, gain in taken)), self.ties)
        return written(Field.of(rest).convert(rest))


def _factors(formula: Expr) -> set[Expr]:
    return set(Mul.make_args(formula))


def _is_share(quotient: Expr, shares: frozenset[Symbol]) -> bool:
    return all(
        f in shares
        or (f.is_Rational and 0 < f < 1)
        or (f.is_Add and f.args[0] is S.One and leaning(f - 1) == -1)
        for f in Mul.make_args(quotient)
    )
