"""A total such as N that the paper divides by but never writes as a sum.

Held constant, it would stay in R0, and the paper's right formulas would be called wrong.
"""

from collections import defaultdict
from collections.abc import Mapping

from flumath.importing.paper.terms import Term, terms_of
from flumath.syntax.letters import SOUNDS_LIKE_A_TOTAL, label
from flumath.syntax.tree import Node, names_in


def assumed_totals(equations: Mapping[str, Node], definitions: Mapping[str, Node]) -> dict[str, list[str]]:
    """For each undefined total, the states that it is taken to be the sum of.

    The total must occur only as a divisor, and its name must fit exactly one population, which has
    recruitment. Otherwise it is left a constant: that is right for a closed population, and for a system
    with terms such as mu*N or N - S - I, which often leaves a state out.
    """
    try:
        terms = terms_of(equations, definitions)
    except OverflowError:
        return {}
    flows = _flows(terms)
    factors = {factor for own in terms.values() for _, factors in own for factor in factors}
    recruited = {x for x, own in terms.items() for sign, by in own if sign > 0 and not equations.keys() & by}
    populations: list[set[str]] = []
    for ends in flows.values():
        joined = ends.union(*(other for other in populations if other & ends))
        populations = [*(other for other in populations if not other & ends), joined]
    used = {name for node in (*equations.values(), *definitions.values()) for name in names_in(node)}
    found = {}
    for name in sorted({factor[1:] for flow in flows for factor in flow if factor[0] == "/"} - factors):
        if name in equations or name in definitions or not SOUNDS_LIKE_A_TOTAL(name):
            continue
        fitting = [p for p in populations if label(name) in ("", *map(label, p))]
        if len(fitting) == 1 and fitting[0] & recruited:  # the dead, who enter no equation, are left out
            found[name] = [x for x in equations if x in fitting[0] and (x in used or x[0] == "R")]
    return {name: states for name, states in found.items() if list(found.values()).count(states) == 1}


def _flows(terms: Mapping[str, list[Term]]) -> dict[tuple[str, ...], set[str]]:
    """The terms that leave one state and enter another, with those states."""
    ends: dict[int, dict[tuple[str, ...], set[str]]] = {1: defaultdict(set), -1: defaultdict(set)}
    for state, own in terms.items():
        for sign, factors in own:
            ends[sign][tuple(sorted(factors))].add(state)
    both = {factors: ends[1][factors] | sources for factors, sources in ends[-1].items() if ends[1][factors]}
    return {factors: states for factors, states in both.items() if len(states) > 1}
