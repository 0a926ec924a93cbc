"""Which states are infected, where the spec does not say.

An infection is a cycle of states, each causing a gain of the next, that dies out when all of them are zero.
Prey, predators and immune cells form such cycles too. The infection is the cycle that turns others into
itself.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from enum import IntEnum

from sympy import Add, Expr, S, Symbol

from flumath.algebra.calculus import substitute
from flumath.algebra.evaluate import Undefined
from flumath.algebra.graph import components, reachable
from flumath.interpretation.flows import Transfer, counters, drivers, transfers
from flumath.interpretation.terms import regrouped
from flumath.model.prose import listed
from flumath.study.grounds import Question, Reading
from flumath.study.steps import Study, Unavailable, step
from flumath.syntax.letters import SOUNDS_INFECTED, SOUNDS_WELL
from flumath.systems.terms import remainders_of

_MOST_NAMED = 8


class _Growth(IntEnum):
    """How a cycle gains its members, from the least like an infection to the most."""

    LINEAR = 0  # b*y, in a linearised model
    ON_CONTACT = 1  # e*a*x*y, which is no state's loss: a predator
    INTO_REMAINDER = 2  # b*y*(1 - x): susceptibles with no equation, or logistic growth
    CONVERTS_SOME = 3  # a share of what another state loses on contact
    CONVERTS = 4  # all of it


@dataclass(frozen=True)
class _Cycle:
    states: frozenset[Symbol]
    growth: _Growth
    hosts: frozenset[Symbol]  # the states that it drains
    rooms: frozenset[Expr]  # the remainders that it fills
    fed: bool  # it has a gain from outside, and so does not stay at zero by itself
    mortal: bool  # it has no constant inflow, and a rate of leaving: without its growth it would die out


@step("the infected states")
def infected(study: Study) -> tuple[Symbol, ...]:
    """The states on a cycle of transmission, and those that such states lead to before recovery or death."""
    if study.model.infected is not None:
        return study.model.infected
    readings: dict[tuple[Symbol, ...], Reading[tuple[Symbol, ...]]] = {}
    for cycles, formulas_only in sorted(_infections(study), key=lambda found: found[1]):
        core = {x for cycle in cycles for x in cycle.states}
        carriers = _carriers(study, core)
        states = tuple(x for x in study.model.states if x in core or x in carriers)
        names = listed(states) if len(states) <= _MOST_NAMED else (states[0], ", ..., ", states[-1])
        said = (f"The infected state{'s are' if states[1:] else ' is'} taken to be ", *names, ".")
        line = f"infected: [{', '.join(x.name for x in states)}]"
        readings.setdefault(states, Reading(states, said, line, formulas_only))
    if not readings:
        raise Unavailable("no cycle of transmission was found: list the infected states under `infected`")
    return study.choose(Question("the infected states", tuple(readings.values())))


def _infections(study: Study) -> Iterator[tuple[list[_Cycle], bool]]:
    """Each set of cycles that may be the infection, best first; and whether it is for formulas only."""
    totals = {x for remainder in regrouped(study).remainders for x in Add.make_args(remainder)}  # N, of N - I
    cycles = [cycle for cycle in _cycles(study) if not cycle.states <= totals]
    cycles = [cycle for cycle in cycles if cycle.growth > _Growth.LINEAR or not cycle.fed]
    if 1 < len(cycles) <= _MOST_NAMED:
        cycles = [cycle for cycle in cycles if _can_be_absent(study, [cycle])] or cycles

    def sounds_infected(cycle: _Cycle) -> bool:
        return cycle.mortal and any(SOUNDS_INFECTED(x.name) for x in cycle.states)

    # The recovered who win others over, as with an antidote, cannot be told from a second strain but by name.
    not_well = [c for c in cycles if not (c.fed and all(SOUNDS_WELL(x.name) for x in c.states))]
    by_name = not_well if any(map(sounds_infected, cycles)) else cycles
    for some, named in ((by_name, sounds_infected), (cycles, lambda _: False)) if cycles else ():
        likely = _likeliest(some, named)
        own = [cycle for cycle in likely if not cycle.fed]
        if len(likely) == 1 or _can_be_absent(study, likely):
            yield likely, False
        else:  # two kinds that cannot both be absent, as mosquitoes with and without Wolbachia
            yield from (([cycle], False) for cycle in own[::-1] or likely)
        # One that is fed, but grows as another does and on the same hosts, is a strain of it.
        strains = [c for c in likely if any((c.growth, c.hosts) == (o.growth, o.hosts) for o in own)]
        yield from ((fewer, True) for fewer in (strains, list(filter(sounds_infected, likely))) if fewer)
        # What takes over its host, and fills the host's room too, may be a strain that superinfects another.
        filled = {room for cycle in likely for room in cycle.rooms}
        yield [c for c in some if c in likely or not filled.isdisjoint(c.rooms)], True
        weakest = min(cycle.growth for cycle in likely)
        close = [c for c in some if c not in likely and not c.fed and c.growth >= weakest]
        yield from (([cycle], True) for cycle in close[:_MOST_NAMED])


def _likeliest(cycles: list[_Cycle], named: Callable[[_Cycle], bool]) -> list[_Cycle]:
    """Without the cycles that are hosts to an infection, and without those that feed on one."""

    def is_host(cycle: _Cycle) -> bool:
        feeders = [other for other in cycles if other is not cycle and other.hosts & cycle.states]
        is_infected_itself = any(named(other) and other.hosts <= cycle.states for other in feeders)
        infects = cycle.growth >= _Growth.CONVERTS_SOME and not cycle.fed and not is_infected_itself
        return bool(feeders) and not (named(cycle) or infects)

    kept = [cycle for cycle in cycles if not is_host(cycle)] or cycles
    sick = {x for cycle in kept for x in cycle.states}
    kept = [c for c in kept if named(c) or not (c.hosts and c.hosts <= sick - c.states)] or kept
    best = max(_merit(cycle) for cycle in kept if not cycle.fed or all(other.fed for other in kept))
    return [c for c in kept if _merit(c) >= best or (named(c) and c.growth > _Growth.LINEAR)]


def _merit(cycle: _Cycle) -> tuple[_Growth, bool]:
    """Of those that fill a remainder, one that cannot die out is logistic growth."""
    return cycle.growth, cycle.mortal or cycle.growth != _Growth.INTO_REMAINDER


def _can_be_absent(study: Study, cycles: list[_Cycle]) -> bool:
    zeros = {x: S.Zero for cycle in cycles for x in cycle.states}
    try:
        for rate in study.model.rates.values():
            substitute(rate, zeros)
    except Undefined:
        return False
    return True


@step()
def _gains(study: Study) -> list[tuple[Transfer, list[Symbol], list[Symbol]]]:
    """Each gain, with the states that cause it and those that it drains."""
    moves, states, idle = transfers(study), frozenset(study.model.states), counters(study)
    losses = {(t.part, t.source) for t in moves if not t.part.is_Symbol}
    born = {t.target for t in moves if t.target and not drivers(t, states)}
    # What multiplies by itself and has no death rate, as r*x*(1 - x/K), needs no infection either.
    breeding = {t.target for t in moves if not t.source and drivers(t, states) == [t.target]}
    born |= breeding - {t.source for t in moves if t.part == t.source}
    found = []
    for t in (t for t in moves if t.target and t.target not in idle):
        causes = drivers(t, states)
        # A gain that is only a multiple of a loss, as c*beta*S*I, has no source but still drains S.
        drained = [x for x in causes if (t.part, x) in losses and x != t.target]
        active = [x for x in causes if x not in drained and x not in born]
        hosts = [t.source] * (t.source not in causes) if t.source else drained if active else []
        found.append((t, active or causes, hosts))
    return found


def _leads_to(study: Study) -> dict[Symbol, list[Symbol]]:
    found: dict[Symbol, list[Symbol]] = {x: [] for x in study.model.states}
    for t, causes, _ in _gains(study):
        for cause in causes:
            found[cause].append(t.target)
    return found


def _cycles(study: Study) -> list[_Cycle]:
    groups = list(map(frozenset, components(_leads_to(study))))
    group_of = {x: group for group in groups for x in group}
    wasted = {(t.source, t.part) for t in transfers(study) if not t.target}
    growth: dict[frozenset[Symbol], _Growth] = {}
    hosts: dict[frozenset[Symbol], set[Symbol]] = {group: set() for group in groups}
    rooms: dict[frozenset[Symbol], set[Expr]] = {group: set() for group in groups}
    fed, states = set(), frozenset(group_of)
    for t, causes, drained in _gains(study):
        group = group_of[t.target]
        if group.isdisjoint([*drivers(t, states), t.source]) or (t.part.is_Add and set(causes) - group):
            fed.add(group)
        if group.isdisjoint(causes) or t.source in causes:
            continue
        if t.source:
            how = _Growth.CONVERTS_SOME if (t.source, t.part) in wasted else _Growth.CONVERTS
        elif not drained and any(total.has(*group) for total in remainders_of(t.part)):
            how = _Growth.INTO_REMAINDER
            rooms[group].update(remainders_of(t.part))
        else:
            how = _Growth.LINEAR if t.part.is_Symbol or t.part.is_Add else _Growth.ON_CONTACT
        growth[group] = max(how, growth.get(group, how))
        hosts[group].update(set(drained) - group)
    order = {x: place for place, x in enumerate(study.model.states)}
    left = {t.source for t in transfers(study) if t.part == t.source}
    supplied = {t.target for t in transfers(study) if t.part == 1}
    mortal = {group for group in growth if group & left and not group & supplied}
    found = [
        _Cycle(group, how, frozenset(hosts[group]), frozenset(rooms[group]), group in fed, group in mortal)
        for group, how in growth.items()
    ]
    return sorted(found, key=lambda cycle: min(map(order.__getitem__, cycle.states)))


def _carriers(study: Study, core: Collection[Symbol]) -> set[Symbol]:
    """States downstream of the core that still move on, to a state other than a susceptible one.

    Here the equations cannot tell the ill from the recovered, and R0 does not depend on it. The letters
    decide.
    """
    moves, states = transfers(study), frozenset(study.model.states)
    flows = [t for t in moves if t.source and t.target]
    susceptible = {t.source for t in flows if t.source not in drivers(t, states)}.difference(core)
    onward = {x: [y for y in ys if y not in susceptible] for x, ys in _leads_to(study).items()}
    entered, left = {t.target for t in flows}, {t.source for t in moves}
    passed_on = {t.source for t in flows if t.target not in susceptible}
    carriers = {
        x
        for x in reachable(onward, core).difference(core) & entered
        if not SOUNDS_WELL(x.name) and (x in passed_on or (SOUNDS_INFECTED(x.name) and x in left))
    }
    while True:  # one that is also fed from outside the infection does not vanish with it
        inside = carriers.union(core)
        fed = {t.target for t in moves if t.target in carriers and inside.isdisjoint(drivers(t, states))}
        if not fed:
            return carriers
        carriers -= fed
