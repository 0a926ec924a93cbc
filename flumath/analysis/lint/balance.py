"""Flows that leave one state and arrive differently in another, or not at all.

A loss that no state gains is usually a death, and a gain that no state loses a birth, shedding or the
production of virions. So an unmatched term is reported only where the rest of the model marks it as a move
of individuals.
"""

from collections import defaultdict
from collections.abc import Iterator

from sympy import Expr, Mul, Symbol

from flumath.algebra.budget import spend
from flumath.algebra.calculus import symbols_of
from flumath.analysis.lint.fault import Fault, worded
from flumath.analysis.lint.ledger import Ledger, distance, is_multiple, named_factors
from flumath.interpretation.flows import Transfer
from flumath.model.prose import Prose, listed
from flumath.study.steps import Study, step
from flumath.systems.terms import factors_of


@step("the check of the flows")
def flow_faults(study: Study) -> tuple[Fault, ...]:
    audit = _Audit(study)
    sentences = (
        *audit.misrouted(),
        *audit.arrivals(),
        *audit.departures(),
        *audit.shares(),
        *audit.revivals(),
    )
    return tuple(Fault("flow", sentence) for sentence in dict.fromkeys(sentences))


class _Audit:
    def __init__(self, study: Study) -> None:
        self.book = Ledger(study)
        meanings = study.model.meanings.items()
        self.names = {meaning: name for name, meaning in meanings if meaning.is_Add}
        self.explained: set[Transfer] = set()

    def rate(self, term: Transfer) -> Expr:
        return term.coefficient.xreplace(self.names) * term.part.xreplace(self.names)

    def misrouted(self) -> Iterator[Prose]:
        """One state loses a rate times itself, and another gains that rate times some other state."""
        book = self.book
        gains: dict[Expr, list[Transfer]] = defaultdict(list)
        for gain in book.made:
            for x in factors_of(gain.part) if gain.part.args else ():
                gains[gain.coefficient * gain.part / x].append(gain)
        for source, losses in book.lost.items() if gains else ():
            if source in book.breeding:
                continue  # a total that grows, beside the proportions in it
            for loss in (loss for loss in losses if loss.part.args and source in factors_of(loss.part)):
                is_gained = any(is_multiple(gain, loss) for gain in book.made)
                for gain in () if is_gained else gains.get(loss.coefficient * loss.part / source, ()):
                    if gain.target != source and not book.is_birth(gain) and not gain.coefficient.is_Number:
                        yield self._unmatched(gain, source, [loss])

    def arrivals(self) -> Iterator[Prose]:
        """Gains that look like the end of a flow."""
        book = self.book
        for gain in book.made:
            catching = gain.target in book.infected and bool(symbols_of(gain.part) & book.infected)
            for source in factors_of(gain.part):
                if source not in book.lost or source == gain.target:
                    continue
                if any(is_multiple(gain, loss) for loss in book.out_of(source)):
                    yield from self._counted_twice(gain, source)
                elif gain.part == source:
                    yield from self._progression(gain, source, gain.target)
                elif catching and source not in book.infected:
                    yield from self._infection(gain, source)

    def _infection(self, gain: Transfer, source: Symbol) -> Iterator[Prose]:
        book = self.book
        losses = [loss for loss in book.lost[source] if book.is_contact(loss) and distance(gain, loss) <= 3]
        # In b*(N - E - I)*I the state N is a total, and the rest of the bracket shows as losses.
        total = any(loss.coefficient == gain.coefficient for loss in book.lost[gain.target])
        if losses:
            yield self._unmatched(gain, source, [min(losses, key=lambda loss: distance(gain, loss))])
        elif book.akin(source, gain.target) and not book.is_birth(gain) and not total:
            yield self._unmatched(gain, source, [])

    def _progression(self, gain: Transfer, source: Symbol, target: Symbol) -> Iterator[Prose]:
        book = self.book
        recovers = not book.downstream(target) <= book.infected  # unlike the stages of a virus
        passes_on = recovers and any(move.part == target for move in book.moves[target])
        dead_end = source in book.infected and not book.moves[source] and passes_on
        if not (book.akin(source, target) or dead_end) or book.is_birth(gain):
            return
        reservoir = target in book.infected and not book.joined(source, target) and bool(book.moves[source])
        if (reservoir or target in book.tallies) and target not in book.counted:
            return
        cradle = target not in book.supplied | book.entered
        if target in book.breeding - book.infected or (
            (cradle or target in book.infected) and source in book.downstream(target)
        ):
            return  # offspring
        losses = [t for t in book.leaving.get(gain.coefficient, ()) if t.target is None]
        if len(losses) != 1:
            losses = [t for t in book.lost[source] if t.part == source and t.coefficient not in book.deaths]
        yield self._unmatched(gain, source, losses)

    def _unmatched(self, gain: Transfer, source: Symbol, losses: list[Transfer]) -> Prose:
        self.explained.update(losses)
        if len(losses) == 1:
            ends = losses[0].source, self.rate(losses[0]), gain.target, self.rate(gain)
            return worded("A flow leaves {} as {} but arrives in {} as {}.", *ends)
        opening = worded(
            "The state {} gains {}, which {} does not lose", gain.target, self.rate(gain), source
        )
        rates = listed(list(map(self.rate, losses)))
        return worded("{}; it loses {}, which no state gains.", opening, rates) if losses else (*opening, ".")

    def _counted_twice(self, gain: Transfer, source: Symbol) -> Iterator[Prose]:
        book = self.book
        for move in book.moves[source]:
            extra = named_factors(gain.coefficient) - named_factors(move.coefficient)
            if (
                is_multiple(gain, move)
                and all(symbols_of(factor) <= book.fractions for factor in extra)
                and book.same_hosts(gain.target, move.target)
                and not {gain.target, move.target} & book.tallies
            ):
                yield worded(
                    "The state {} loses {}, all of which arrives in {}, yet {} gains {} as well.",
                    *(source, self.rate(move), move.target, gain.target, self.rate(gain)),
                )

    def departures(self) -> Iterator[Prose]:
        """Losses that look like the start of a flow."""
        book = self.book
        for source, losses in book.lost.items():
            infections = [move for move in book.moves[source] if move.target in book.infected]
            for loss in losses:
                if loss in self.explained:
                    continue
                if loss.part == source:
                    yield from self._vanishing(loss, source)
                elif (
                    source not in book.infected
                    and book.is_contact(loss)
                    and all(move.part != loss.part for move in infections)
                    and any(book.same_hosts(source, move.target) for move in infections)
                ):
                    yield worded(
                        "The infections {} leave {} but arrive in no state.", self.rate(loss), source
                    )

    def _vanishing(self, loss: Transfer, source: Symbol) -> Iterator[Prose]:
        """At a rate that moves individuals wherever else it stands."""
        book = self.book
        alike = book.leaving[loss.coefficient]
        if loss.coefficient in book.deaths or loss.coefficient.is_Number or len(alike) == 1:
            return
        others = [term for term in alike if term != loss]
        if any(term.target in (None, source) for term in others):
            return
        like = others[0]
        beyond = book.downstream(like.target)
        if source in beyond and like.source not in beyond and not book.moves[source]:
            return  # the last of a chain, whose end the model leaves out
        if book.akin(source, like.target):
            yield worded(
                "The term {} leaves {} but arrives in no state, whereas {} passes from {} to {}.",
                *(self.rate(loss), source, self.rate(like), like.source, like.target),
            )

    def shares(self) -> Iterator[Prose]:
        """A loss is split in two, one share is 1 - p, and the other is not p."""
        book = self.book
        arrivals: dict[Expr, list[Transfer]] = defaultdict(list)
        for term in (*(move for moves in book.moves.values() for move in moves), *book.made):
            arrivals[term.part].append(term)
        for part, terms in arrivals.items():
            terms.sort(key=lambda term: book.states.index(term.target))
            for term in terms:
                for share in Mul.make_args(term.coefficient):
                    if share.is_Add and 1 - share in book.fractions:
                        yield from self._split(term.coefficient / share, part, terms)

    def _split(self, whole: Expr, part: Expr, arrivals: list[Transfer]) -> Iterator[Prose]:
        book = self.book
        spend(len(arrivals))
        ends = [term for term in arrivals if named_factors(whole) <= named_factors(term.coefficient)]
        if len(ends) != 2 or symbols_of(whole) & book.fractions:
            return
        first, second = (end.coefficient / whole for end in ends)
        if first + second == 1 or not all({x, 1 - x} & book.fractions for x in (first, second)):
            return
        for source in factors_of(part):
            # The whole leaves: either what the shares leave over is lost, or they exceed it.
            lost = [loss.coefficient for loss in book.lost.get(source, ()) if loss.part == part]
            if any(named_factors(whole) <= named_factors(rate) for rate in lost):
                yield worded(
                    "Of the flow {} out of {}, the shares {} for {} and {} for {} do not add up to 1.",
                    *(
                        (whole * part).xreplace(self.names),
                        source,
                        first,
                        ends[0].target,
                        second,
                        ends[1].target,
                    ),
                )

    def revivals(self) -> Iterator[Prose]:
        """A whole rate of leaving, deaths included, is passed on to the next state."""
        book = self.book
        found: dict[tuple[Symbol, Symbol], list[Expr]] = defaultdict(list)
        for moves in book.moves.values():
            for move in moves:
                for death in sorted(named_factors(move.coefficient) & book.deaths.keys(), key=str):
                    beside = (
                        m for m in moves if m != move and (m.target, m.part) == (move.target, move.part)
                    )
                    added = any((m.coefficient * death / move.coefficient).is_Symbol for m in beside)
                    if added and move.target in book.deaths[death]:
                        found[death, move.target].append(self.rate(move))
        for (death, target), rates in found.items():
            yield worded(
                "Elsewhere {} is a death rate, but here it moves individuals alive: {} gains {}.",
                *(death, target, listed(rates)),
            )
