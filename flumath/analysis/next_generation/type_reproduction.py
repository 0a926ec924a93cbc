"""Type and target reproduction numbers: the effort needed when control reaches only some transmission.

For a set C of entries of the next-generation matrix K, let K_C keep those entries alone. If the spectral
radius of K - K_C is below 1, that of K_C (I - K + K_C)^-1 is the target reproduction number (Shuai,
Heesterbeek and van den Driessche, 2013): it is on the same side of 1 as R0, and cutting the entries by a
share of more than 1 - 1/T eliminates the disease. Where C is whole rows it is the type reproduction
number of Roberts and Heesterbeek (2003).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from sympy import Dummy, Expr, ImmutableMatrix, S, Symbol, sqrt

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Real, Undefined, evaluate
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.graph import components
from flumath.algebra.matrices import solve
from flumath.algebra.point import Point
from flumath.algebra.rational import Field
from flumath.algebra.tidy import tidy, written
from flumath.analysis.confirmation import matrix_values
from flumath.analysis.next_generation.matrices import next_generation, next_generation_matrix
from flumath.analysis.next_generation.reproduction import reproduction_number, reproduction_value
from flumath.interpretation.disease_free import complete
from flumath.model.evolution import Evolution
from flumath.study.steps import NotApplicable, Study, Unavailable, optional, step

Entry = tuple[Symbol, Symbol]  # infections of the first type, caused by a case of the second
MOST_TYPES = 6
MOST_UNASKED = 4


@dataclass(frozen=True)
class Target:
    entries: tuple[Entry, ...]
    formula: Expr
    in_entries: Expr  # the same, in the names that `entry_names` gives
    rest: ImmutableMatrix  # K - K_C, whose spectral radius must be below 1


def types(study: Study) -> tuple[Symbol, ...]:
    """The states in which an infection can begin."""
    return tuple(x for x, row in next_generation(study).sparse_F.items() if row)


@step(valid_for=Evolution)
def entry_names(study: Study) -> dict[Entry, tuple[Symbol, Expr]]:
    """K_ij and its formula, for each non-zero entry between types; i and j count the infected states."""
    if len(types(study)) > MOST_TYPES:
        raise Unavailable(f"infections begin in more than {MOST_TYPES} states")
    K, sick = next_generation_matrix(study), next_generation(study).infected
    places, comma = [sick.index(x) for x in types(study)], "_" * (len(sick) > 9)
    pairs = ((i, j) for i in places for j in places if K[i, j] != 0)
    return {(sick[i], sick[j]): (Dummy(f"K_{i + 1}{comma}{j + 1}"), K[i, j]) for i, j in pairs}


def type_number(study: Study, *states: Symbol) -> Expr:
    """The type reproduction number of these states together. Of hosts bitten by vectors, it is R0 squared.

    >>> from flumath.interpretation.opening import open_study
    >>> from flumath.reading.spec import read_spec
    >>> model = {"S": "L - a*S*V - m*S", "I": "a*S*V - g*I", "U": "A - b*U*I - d*U", "V": "b*U*I - d*V"}
    >>> type_number(open_study(read_spec({"equations": model})), Symbol("I"))
    A*L*a*b/(d**2*g*m)
    """
    return type_reproduction(study, states).formula


def type_reproduction(study: Study, states: tuple[Symbol, ...]) -> Target:
    if others := [x.name for x in states if x not in types(study)]:
        raise Unavailable(
            f"no infection begins in {others[0]}; they begin in {', '.join(map(str, types(study)))}"
        )
    return target_reproduction(study, tuple(entry for entry in entry_names(study) if entry[0] in states))


@step(valid_for=Evolution)
def target_reproduction(study: Study, entries: tuple[Entry, ...]) -> Target:
    names, kinds = entry_names(study), types(study)
    if not entries or not names.keys() >= set(entries):
        raise Unavailable("the target must be non-zero entries of K between states in which infections begin")
    field = Field(name for name, _ in names.values())

    def part(x: Symbol, y: Symbol, targeted: bool) -> Expr:
        return names[x, y][0] if (x, y) in names and ((x, y) in entries) == targeted else S.Zero

    rows = [x for x in kinds if any(entry[0] == x for entry in entries)]
    left = [[int(x == y) - field.convert(part(y, x, False)) for y in kinds] for x in kinds]
    solved = solve(left, [[field.convert(part(y, x, True)) for y in rows] for x in kinds])
    small = [[tidy(written(solved[kinds.index(y)][i])) for y in rows] for i in range(len(rows))]
    if len(rows) == 1:  # directly, and through the other types
        direct = part(rows[0], rows[0], True)
        small = (
            [[direct + tidy(small[0][0] - direct)]]
            if direct in symbols_of(small[0][0]) and len(entries) > 1
            else small
        )
    if len(rows) == 2:
        (a, b), (c, d) = small
        in_entries = (a + d + sqrt((a - d) ** 2 + 4 * b * c)) / 2
    else:
        in_entries = small[0][0] if len(rows) == 1 else SpectralRadius(small)
    meanings = dict(names.values())
    rest = ImmutableMatrix([[meanings.get(part(x, y, False), S.Zero) for y in kinds] for x in kinds])
    return Target(entries, substitute(in_entries, meanings), in_entries, rest)


def target_value(study: Study, target: Target, point: Point) -> Real | None:
    """None if the untargeted transmission sustains the disease, so that no effort on the target is enough."""
    reproduction_value(study, point)
    point = complete(study, point)
    try:
        if np.abs(np.linalg.eigvals(matrix_values(target.rest, point))).max() >= 1:
            return None
        return evaluate(target.formula, point)
    except Undefined as why:
        raise Unavailable(str(why)) from None


def type_numbers(study: Study) -> dict[Symbol, Target]:
    """The number of each type, if there are two to four types that all infect one another."""
    blocks, kinds = reproduction_number(study).blocks, types(study)
    if len(blocks) != 1 or not 2 <= len(kinds) <= MOST_UNASKED:
        raise NotApplicable("there are not a few types of infection")
    names = entry_names(study)
    cycles = components({x: [y for y in kinds if (x, y) in names] for x in kinds})
    largest = max(cycles, key=len)
    if len(largest) < 2:
        raise NotApplicable("there is one type of infection that spreads")
    return {x: type_reproduction(study, (x,)) for x in largest}


def listed(study: Study) -> dict[Symbol, dict[str, Any]]:
    """For the JSON result."""
    return {
        x: {"formula": target.formula, "value": optional(target_value, study, target, study.values)}
        for x, target in (optional(type_numbers, study) or {}).items()
    }
