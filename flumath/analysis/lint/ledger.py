"""Every term of a model as a move, a loss or a gain, and which states seem to be one population."""

from collections import defaultdict
from collections.abc import Iterable

from sympy import Expr, Mul, S, Symbol

from flumath.algebra.budget import spend
from flumath.algebra.calculus import symbols_of
from flumath.algebra.graph import components, reachable
from flumath.interpretation.flows import Transfer, transfers
from flumath.interpretation.infected import infected
from flumath.interpretation.populations import populations
from flumath.study.steps import Study, optional
from flumath.systems.terms import factors_of


def named_factors(formula: Expr) -> set[Expr]:
    return {factor for factor in Mul.make_args(formula) if not factor.is_Number}


def is_multiple(gain: Transfer, loss: Transfer) -> bool:
    """A yield, such as the N virions of a burst cell, or a change of scale between two groups."""
    return gain.part == loss.part and named_factors(loss.coefficient) <= named_factors(gain.coefficient)


def distance(a: Transfer, b: Transfer) -> int:
    """How many factors one term has and the other lacks."""
    return len(named_factors(a.coefficient * a.part) ^ named_factors(b.coefficient * b.part))


class Ledger:
    def __init__(self, study: Study) -> None:
        model = study.model
        self.states = model.states
        self.fractions = model.region.fractions
        self.moves: dict[Symbol, list[Transfer]] = {x: [] for x in self.states}  # by source
        self.lost: dict[Symbol, list[Transfer]] = {x: [] for x in self.states}  # and gained by no state
        self.made: list[Transfer] = []  # and lost by no state
        self.leaving: dict[Expr, list[Transfer]] = defaultdict(list)  # linear terms, by coefficient
        for term in transfers(study):
            if term.source is None:
                self.made.append(term)
                continue
            (self.lost if term.target is None else self.moves)[term.source].append(term)
            if term.part == term.source:
                self.leaving[term.coefficient].append(term)
        dying = {rate: [t.source for t in terms if t.target is None] for rate, terms in self.leaving.items()}
        self.deaths = {rate: states for rate, states in dying.items() if len(states) > 2 and rate.is_Symbol}
        self.supplied = {t.target for t in self.made if t.part == 1 or t.part.is_Add}
        self.onward = {x: [move.target for move in moves] for x, moves in self.moves.items()}
        self.breeding = {t.target for t in self.made if t.part == t.target}
        self.entered = {target for targets in self.onward.values() for target in targets}
        used = frozenset().union(*map(symbols_of, model.rates.values()))
        self.tallies = {x for x in self.states if x not in used}  # cumulative cases, or the final class
        totals = [m.args for m in model.meanings.values() if m.is_Add and all(x in self.lost for x in m.args)]
        self.counted = {x for total in totals for x in total}
        self._joined = self._grouped(populations(study))
        self._hosts = self._grouped([*self.deaths.values(), *totals])
        self._kin = self._grouped([*self.deaths.values(), *totals, *populations(study)])
        self.infected = set(optional(infected, study) or ())
        if model.infected is None:  # an infection term that does not balance can mislead the inference
            meeting = {x for x in self.states if any(len(factors_of(t.part)) > 1 for t in self.out_of(x))}
            self.infected -= meeting if len(self.infected) == len(self.states) else meeting & self.supplied

    def _grouped(self, sets: Iterable[Iterable[Symbol]]) -> dict[Symbol, int]:
        neighbours: dict[Symbol, list[Symbol]] = {x: [] for x in self.states}
        for first, *rest in sets:
            neighbours[first] += rest
            for x in rest:
                neighbours[x].append(first)
        return {x: i for i, group in enumerate(components(neighbours)) for x in group}

    def joined(self, a: Symbol, b: Symbol) -> bool:
        return self._joined[a] == self._joined[b]

    def same_hosts(self, a: Symbol, b: Symbol) -> bool:
        """They share a death rate, or a definition adds them."""
        return self._hosts[a] == self._hosts[b]

    def akin(self, a: Symbol, b: Symbol) -> bool:
        """They are the same hosts, or flows join them."""
        return self._kin[a] == self._kin[b]

    def downstream(self, start: Symbol) -> set[Symbol]:
        spend(10 * len(self.states))
        return {start, *reachable(self.onward, {start})}

    def out_of(self, source: Symbol) -> list[Transfer]:
        return [*self.lost[source], *self.moves[source]]

    def is_contact(self, loss: Transfer) -> bool:
        """A loss through meeting the infected, which is not the crowding of logistic growth."""
        if loss.source not in factors_of(loss.part) or not self.infected & set(factors_of(loss.part)):
            return False
        force = loss.coefficient * loss.part / loss.source
        if any(t.coefficient * t.part == force * x for x in self.infected for t in self.lost[x]):
            return False  # the infected suffer it alike, as in a culture that is diluted to keep its size
        others = (other for other in self.lost[loss.source] if other.coefficient == loss.coefficient)
        return all(symbols_of(other.part) & self.infected for other in others)

    def is_birth(self, gain: Transfer) -> bool:
        """Its rate is a death rate, or also multiplies the state itself, the whole population or nothing."""
        own = symbols_of(gain.coefficient) - self.fractions
        spend(len(self.made))
        return bool(own & self.deaths.keys()) or any(
            own & symbols_of(other.coefficient)
            for other in self.made
            if other.part in (other.target, S.One)
            or other.part.is_Add
            or (other.target in factors_of(other.part) and other.target not in self.infected)
        )
