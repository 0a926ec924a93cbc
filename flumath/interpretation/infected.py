"""Which states are infected, where the spec does not say."""

import re
from functools import lru_cache

from sympy import Expr, Mul, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.graph import components, reachable
from flumath.interpretation.flows import Transfer, transfers
from flumath.study.steps import Study, Unavailable, step

# Beyond the last infectious state the equations cannot tell the ill from the recovered, and R0 does not
# depend on the choice. There the field's usual names decide.
_SOUNDS_INFECTED = re.compile(r"[EI](?![a-z]{3})|[Ii]nfect|[Ee]xpos")
_SOUNDS_SUSCEPTIBLE = re.compile(r"S(?![a-z]{3})|[Ss]uscep")
_SOUNDS_WELL = re.compile(r"[RS](?![a-z]{3})|[Rr]ecov|[Rr]emov|[Ss]uscep|[Ii]mmun|[Vv]accin")


@step("the infected states")
def infected(study: Study) -> tuple[Symbol, ...]:
    """The states on a cycle of transmission, and those that such states lead to before recovery or death."""
    if study.model.infected is not None:
        return study.model.infected
    healthy = _healthy(study)
    unlikely = _self_sustaining(study) | _dead_ends(study)
    found = _transmitting(study, healthy | unlikely) or _transmitting(study, healthy)
    if not found:
        raise Unavailable("no cycle of transmission was found: list the infected states under `infected`")
    return found


def _transmitting(study: Study, healthy: set[Symbol]) -> tuple[Symbol, ...]:
    states = study.model.states
    drained = {(t.part, t.source) for t in transfers(study) if not t.part.is_Symbol}
    gains = []
    for t in transfers(study):
        if t.target and t.target not in healthy:
            causes = [x for x in drivers(t, frozenset(states)) if x not in healthy]
            # A gain that is only a multiple of a loss, c*beta*S*I, has no source but still drains S.
            gains.append(
                (t, causes if t.source else [x for x in causes if (t.part, x) not in drained] or causes)
            )
    leads_to: dict[Symbol, list[Symbol]] = {state: [] for state in states}
    for transfer, causes in gains:
        for cause in causes:
            leads_to[cause].append(transfer.target)
    cycle_of = {state: i for i, members in enumerate(components(leads_to)) for state in members}
    closing = [(t, causes) for t, causes in gains if any(cycle_of[x] == cycle_of[t.target] for x in causes)]

    # Infection moves an individual on contact. Where the susceptibles have no equation it is a gain from
    # nowhere instead: b*y*(1 - x), or in a linearised model b*y.
    contacts = [t for t, causes in closing if t.source and t.source not in causes]
    made = [t for t, _ in closing if not t.source]
    for chosen in (contacts, [t for t in made if not t.part.is_Symbol], made):
        cycles = {cycle_of[t.target] for t in chosen}
        if core := {x for x in states if cycle_of[x] in cycles}:
            carriers = _carriers(study, core, leads_to)
            return tuple(x for x in states if x in core or x in carriers)
    return ()


def _self_sustaining(study: Study) -> set[Symbol]:
    """States that multiply by themselves and have no death rate, as r*x*(1 - x/K): they need no infection."""
    moves = transfers(study)
    states = frozenset(study.model.states)
    growing = {t.target for t in moves if t.target and not t.source and drivers(t, states) == [t.target]}
    return growing - {t.source for t in moves if t.part == t.source}


def _dead_ends(study: Study) -> set[Symbol]:
    """States that nobody leaves and that draw others only to themselves, as a rumour's stiflers do."""
    moves, states = transfers(study), frozenset(study.model.states)
    active = {t.source for t in moves} | {x for t in moves for x in drivers(t, states) if x != t.target}
    return {x for x in states - active if not _SOUNDS_INFECTED.match(x.name)}


def _healthy(study: Study) -> set[Symbol]:
    """States that persist without infection: those with births, the susceptible, and what they turn into."""
    states, moves = frozenset(study.model.states), transfers(study)
    born = [
        t.target
        for t in moves
        if t.target and not t.source and (t.part == 1 or (t.part.is_Add and t.target in t.part.args))
    ]
    met = [
        t.source for t in moves if t.source and len(drivers(t, states)) and t.source not in drivers(t, states)
    ]
    seeds = [*born, *(x for x in met if _SOUNDS_SUSCEPTIBLE.match(x.name))]
    onward: dict[Symbol, list[Symbol]] = {}
    for t in moves:
        if (to := t.target) and t.part == t.source and not _SOUNDS_INFECTED.match(to.name):
            onward.setdefault(t.part, []).append(to)
    return reachable(onward, [x for x in seeds if not _SOUNDS_INFECTED.match(x.name)])


def drivers(transfer: Transfer, states: frozenset[Symbol]) -> list[Symbol]:
    """The states that cause a gain: for beta*S*I from S to E it is I, and for sigma*E it is E."""
    causes = [x for factor in Mul.make_args(transfer.part) for x in vanishes_with(factor, states)]
    others = [x for x in causes if x != transfer.source]
    return others or causes


@lru_cache(maxsize=1 << 12)  # the same 1/N stands in many terms
def vanishes_with(factor: Expr, states: frozenset[Symbol]) -> list[Symbol]:
    """The states in a factor, if it is zero when they all are."""
    if factor.is_Symbol:
        return [factor] if factor in states else []
    present = sorted(symbols_of(factor) & states, key=lambda x: x.name)
    try:
        return present if present and substitute(factor, dict.fromkeys(present, 0)) == 0 else []
    except Undefined:
        return []


def _carriers(study: Study, core: set[Symbol], leads_to: dict[Symbol, list[Symbol]]) -> set[Symbol]:
    """States downstream of the core that still move on, to a state other than a susceptible one."""
    moves = [t for t in transfers(study) if t.source and t.target]
    states = frozenset(study.model.states)
    susceptible = {t.source for t in moves if t.source not in drivers(t, states)} - core
    onward = {x: [y for y in leads_to[x] if y not in susceptible] for x in leads_to}
    carriers = {
        x
        for x in reachable(onward, core) - core
        if any(t.target == x for t in moves)
        and not _SOUNDS_WELL.match(x.name)
        and any(t.source == x and t.target and t.target not in susceptible for t in moves)
        | bool(_SOUNDS_INFECTED.match(x.name) and any(t.source == x for t in transfers(study)))
    }
    while True:  # one that is also fed from outside the infection does not vanish with it
        inside = core | carriers
        fed = {
            t.target
            for t in transfers(study)
            if t.target in carriers and inside.isdisjoint(drivers(t, states))
        }
        if not fed:
            return carriers
        carriers -= fed
