"""Which terms are new infections: those that enter an infected state through contact with an uninfected one.

Progression, relapse, shedding, travel and infected births are transitions. Papers make other splits too,
which give another R0 with the same threshold.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from sympy import Add, Expr, Mul, S, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.graph import reachable
from flumath.algebra.printing import text
from flumath.interpretation.eliminated import rooms
from flumath.interpretation.flows import transfers, vanishes_with
from flumath.interpretation.infected import infected
from flumath.interpretation.populations import Population, populations
from flumath.interpretation.terms import regroup, shares_in, terms
from flumath.interpretation.units import weights
from flumath.model.prose import Prose, listed
from flumath.study.grounds import Question, Reading
from flumath.study.steps import Study, step
from flumath.systems.terms import (
    Terms,
    collected,
    factors_of,
    joined,
    leaning,
    remainders_of,
    summands,
    written_sign,
)

_MOST_WITH_RIVALS = 12  # infected states


@dataclass(frozen=True)
class Contact:
    target: Symbol
    coefficient: Expr
    part: Expr
    susceptible: tuple[Symbol, ...]  # empty where the susceptibles have no equation


def new_infections(study: Study, is_valid: Callable[[Terms], bool]) -> Terms:
    """For each infected state. A split that is not valid at the spec's values yields to one that is."""
    model, sick = study.model, infected(study)
    if model.new_infections:
        given = {x: model.write_out(model.new_infections.get(x, S.Zero)) for x in model.states}
        return {x: own for x, own in regroup(given).terms.items() if x in sick}
    readings: dict[str, Reading[Terms]] = {}
    splits = [(_by_target(study, gains), said) for gains, said in _splits(study)]
    if not splits[1:]:
        return splits[0][0]
    for split, said in splits:
        formulas = ", ".join(f"{x}: {text(joined(own))}" for x, own in split.items() if own)
        readings.setdefault(formulas, Reading(split, said, f"new_infections: {{{formulas}}}", yields=True))
    live = list(readings.values())
    first = next((place for place, reading in enumerate(live) if is_valid(reading.meaning)), 0)
    return study.choose(Question("the new infections", tuple(live[first:]), same_threshold=True))


def _by_target(study: Study, gains: list[Contact]) -> Terms:
    found: dict[Symbol, list[tuple[Expr, Expr]]] = {x: [] for x in infected(study)}
    for gain in gains:
        found[gain.target].append((gain.coefficient, gain.part))
    return {x: collected(pieces) for x, pieces in found.items()}


def _splits(study: Study) -> Iterator[tuple[list[Contact], Prose]]:
    usual = list(contacts(study))
    yield usual, ("New infections are taken to be those by contact; every other gain is a transition.",)
    if len(infected(study)) > _MOST_WITH_RIVALS:
        return
    counted = {(contact.target, contact.part) for contact in usual}
    if made := [
        gain for gain in (*_made(study), *_inherited(study)) if (gain.target, gain.part) not in counted
    ]:
        yield [*usual, *made], ("Shedding and infected births are counted as new infections.",)
    if (gains := [*_gains_only(usual)]) != usual:
        yield gains, ("A loss in the same form as the new infections is counted as a transition.",)
    for group in populations(study):
        own = [contact for contact in usual if contact.target in group]
        if 0 < len(own) < len(usual) and _dies_out(study, [one for one in usual if one not in own]):
            targets = listed(list(dict.fromkeys(contact.target for contact in own)))
            yield own, ("Only the infections that enter ", *targets, " are counted as new.")


def _inherited(study: Study) -> Iterator[Contact]:
    """The infected births p*m*I that a loss -(1 - p)*m*I hides."""
    newborn = {None, *(x for contact in contacts(study) for x in contact.susceptible)}
    for t in transfers(study):
        if t.source == t.part and t.source in infected(study) and t.target in newborn:
            for share in filter(lambda share: len(share.args) == 2, shares_in(t.coefficient)):
                births = (1 - share) * t.coefficient / share
                yield Contact(t.source, births / weights(study)[t.source], t.part, ())


def _gains_only(found: list[Contact]) -> Iterator[Contact]:
    """Of b*y*(1 - y) - c*y*(1 - y), the first term alone."""
    for contact in found:
        pieces = summands(contact.coefficient)
        gains = Add(*(piece for piece in pieces if written_sign(piece) == 1))
        is_mixed = not contact.susceptible and {*map(written_sign, pieces)} == {1, -1}
        yield replace(contact, coefficient=gains) if is_mixed else contact


def _dies_out(study: Study, others: list[Contact]) -> bool:
    """Whether these contacts form no cycle among the populations, as vectors' infections alone do not."""
    group_of = {x: group for group in populations(study) for x in group}
    infects: dict[Population, list[Population]] = {group: [] for group in populations(study)}
    for contact in others:
        for factor in Mul.make_args(contact.part):
            for x in vanishes_with(factor, frozenset(infected(study))):
                infects[group_of[x]].append(group_of[contact.target])
    return not any(group in reachable(infects, targets) for group, targets in infects.items())


def _made(study: Study) -> list[Contact]:
    """The gains of the infected states that are no state's loss."""
    sick = frozenset(infected(study))
    gains = (t for t in transfers(study) if t.target in sick and not t.source and t.part != 1)
    return [Contact(t.target, t.coefficient / weights(study)[t.target], t.part, ()) for t in gains]


@step("the new infections")
def contacts(study: Study) -> tuple[Contact, ...]:
    sick, equations = frozenset(infected(study)), terms(study)
    states = frozenset(equations)
    losers: dict[Expr, list[Symbol]] = {}
    for state, own in equations.items():
        for part, coefficient in own.items():
            if leaning(coefficient) == -1:
                losers.setdefault(part, []).append(state)
    gains = [
        (state, coefficient, part)
        for state in infected(study)
        for part, coefficient in equations[state].items()
        if leaning(coefficient) != -1 and not part.is_Symbol and not sick.isdisjoint(symbols_of(part))
    ]

    def susceptible(part: Expr) -> tuple[Symbol, ...]:
        """The uninfected states that the term drains, or else those that it needs."""
        lost = losers.get(part, [])
        needed = [x for factor in Mul.make_args(part) for x in vanishes_with(factor, states)]
        if drained := tuple(x for x in lost if x not in sick and x in symbols_of(part)):
            return drained
        return () if lost or sick.isdisjoint(needed) else tuple(x for x in needed if x not in sick)

    def meets_eliminated(part: Expr) -> bool:
        return part not in losers and not rooms(study).issuperset(remainders_of(part))

    # In the a - 1/K of infection less crowding, or less recovery on contact, the second term is a loss.
    taken: dict[tuple[Symbol, Expr], Expr] = {}
    for t in (t for t in transfers(study) if t.source in sick and t.target not in sick and t.part.args):
        taken[t.source, t.part] = taken.get((t.source, t.part), 0) + t.coefficient
    found = [
        Contact(x, coefficient + taken.get((x, part), 0) / weights(study)[x], part, met)
        for x, coefficient, part in gains
        if (met := susceptible(part))
    ]
    found += [Contact(*gain, ()) for gain in gains if not susceptible(gain[2]) and meets_eliminated(gain[2])]
    if found:
        return (*found, *_reductions(study, found))
    made = _made(study)  # a model of the infected alone, or of an infection that passes only to offspring
    return tuple([gain for gain in made if not gain.part.is_Symbol] or made)


def _reductions(study: Study, found: list[Contact]) -> Iterator[Contact]:
    """The losses that only take back a part of some contact: the -e*b*V*I of b*(1 - I - e*V)*I.

    Such a loss goes to no state, and holds the contact's own rate of transmission.
    """
    shares, rates = study.model.region.fractions, {}
    for contact in (contact for contact in found if not contact.susceptible):
        rates[contact.target] = symbols_of(contact.coefficient) - shares
    for t in transfers(study) if rates else ():
        if t.source in rates and not t.target and t.part.args and not remainders_of(t.part):
            is_met = any(x not in infected(study) for x in factors_of(t.part))
            if is_met and rates[t.source] and rates[t.source] <= symbols_of(t.coefficient):
                yield Contact(t.source, -t.coefficient / weights(study)[t.source], t.part, ())
