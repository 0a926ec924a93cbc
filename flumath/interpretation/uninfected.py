"""The states of rest of the uninfected, one group of linked states at a time."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from flint import fmpq, fmpq_mat
from sympy import Expr, Mul, S, Symbol, sqrt

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.elimination import Chain
from flumath.algebra.evaluate import Undefined, evaluate_all, sign, to_float
from flumath.algebra.graph import components, reachable
from flumath.algebra.program import Program
from flumath.algebra.rational import coefficients
from flumath.algebra.region import Region
from flumath.algebra.tidy import tidy, written
from flumath.interpretation.infected import infected
from flumath.interpretation.terms import terms
from flumath.study.steps import Study, step
from flumath.systems.face_system import FaceSystem, NotPolynomial, face_system, restricted
from flumath.systems.faces import faces
from flumath.systems.linear import dense, solved
from flumath.systems.terms import Terms, joined, negated

State = Mapping[Symbol, Expr]
WORK_A_GROUP = 1e6
_LARGEST_SOLVED = 12  # uninfected states that depend on each other


@dataclass(frozen=True)
class Solution:
    """A state of rest of one group of states. A state in `free` can have any value, and stands for itself."""

    state: State
    free: tuple[Symbol, ...] = ()

    @property
    def support(self) -> int:
        return sum(value != 0 for value in self.state.values())


def linked_groups(equations: Terms) -> Iterator[Terms]:
    """The equations in sets that share no state."""
    linked: dict[Symbol, list[Symbol]] = {x: [] for x in equations}
    for x, own in equations.items():
        for y in {y for part in own for y in symbols_of(part) if y in linked}:
            linked[x].append(y)
            linked[y].append(x)
    return ({x: equations[x] for x in group} for group in components(linked))


def solutions_of(study: Study, equations: Terms, states: Sequence[Symbol]) -> list[Solution]:
    if len(states) > _LARGEST_SOLVED:
        raise TooLarge
    found = []
    for zero in faces(equations, study.model.region, {x: True for x in equations if x not in states}):
        zeros = dict.fromkeys(zero, S.Zero)
        try:
            on_face = restricted(equations, zeros)
            for part in (part for part in _fragile(study) if not zero.isdisjoint(symbols_of(part))):
                substitute(part, zeros | dict.fromkeys(infected(study), S.Zero))
        except Undefined:
            continue  # outside the model's domain, as N = 0 is
        positive = [x for x in states if x not in zero]
        for with_sums in (True, False):  # sums of rates that are kept whole can hide a polynomial's factors
            system = face_system(on_face, positive, study.model.region, (), False, with_sums)
            chains = system.chains()
            if not any(chain.equations for chain in chains):
                break
        found += [Solution({**zeros, **s.state}, s.free) for chain in chains for s in _closed(system, chain)]
    return found


@step()
def _fragile(study: Study) -> frozenset[Expr]:
    """The factors of the terms that are no plain states, such as 1/N: some may be undefined at zero."""
    parts = {part for own in terms(study).values() for part in own}
    return frozenset(factor for part in parts for factor in Mul.make_args(part) if factor.args)


def at_rest_if_linear(study: Study, equations: Terms, states: Sequence[Symbol]) -> dict[Symbol, Expr]:
    """The rest values of a large linear system: all of them for a chain, otherwise only the zeros."""
    if set(equations) != set(states) or not all(p.is_Symbol or p == 1 for x in states for p in equations[x]):
        return {}
    V = {x: {part: negated(c) for part, c in equations[x].items() if part != 1} for x in states}
    births = {x: equations[x][S.One] for x in states if S.One in equations[x]}
    entries = [entry for row in dense(V, states) for entry in row]
    point = next(Region().samples({x for entry in entries for x in symbols_of(entry)}, decades=0.5))
    try:
        values = evaluate_all(entries, point)
        if not all(isinstance(v, fmpq) for v in values) or not fmpq_mat(len(V), len(V), values).det():
            return {}
    except Undefined:
        return {}
    fed = reachable({y: [x for x in V if y in V[x]] for y in V}, births)
    zeros = {x: S.Zero for x in states if x not in fed}
    try:
        with budget(WORK_A_GROUP):
            return zeros | solved(V, births)
    except TooLarge:
        return zeros


def _closed(system: FaceSystem, chain: Chain) -> Iterator[Solution]:
    """A chain in closed form: rational, or through the roots of one quadratic that may be positive."""
    field, signs = system.field, system.eliminator.sign
    left = [field.generators[i] for i in chain.unknowns]
    state = {field.generators[i]: tidy(written(value)) for i, value in chain.formulas(field).items()}
    if not chain.equations:
        yield Solution(state | {x: x for x in left}, tuple(left))
        return
    if len(left) > 1 or len(chain.equations) > 1 or chain.equations[0].total_degree() < 2:
        raise NotPolynomial
    c, b, *higher = coefficients(chain.equations[0], chain.unknowns[0])
    if len(higher) != 1:
        raise NotPolynomial
    a = higher[0]
    if signs(a) == -1:
        a, b, c = -a, -b, -c
    square, linear, constant = (written(field.ratio(p)) for p in (a, -b, -c))
    for side in (1,) if signs(a) == 1 and signs(c) == -1 else (1, -1):
        root = (linear + side * sqrt(linear**2 + 4 * square * constant)) / (2 * square)
        yield Solution(
            {x: substitute(value, {left[0]: root}) for x, value in state.items()} | {left[0]: root}
        )


def ranked(
    study: Study, equations: Terms, options: list[State], susceptible: Collection[Symbol]
) -> list[tuple[State, bool]]:
    """Best first, each with whether it is stable: at the spec's values, or without those at some values.

    After stability it counts that a state is feasible, that it has susceptibles, and how much is present.
    """
    if len(options) == 1:
        return [(options[0], True)]
    needed = {x for own in equations.values() for x in symbols_of(joined(own))} - equations.keys()
    known = needed <= study.values.keys()
    points = [study.values] if known else list(islice(study.model.region.samples(needed), 40))

    def merit(state: State) -> tuple[bool, bool, bool, int, float]:
        sizes, feasible = [0.0], False
        for point in points:
            with suppress(Undefined):
                values = dict(zip(state, evaluate_all(state.values(), point), strict=True))
                if all(sign(value) != -1 for value in values.values()):
                    feasible = True
                    if is_stable(study, equations, {**point, **values}):
                        sizes.append(1 + sum(map(to_float, values.values())))
        exposed = any(state[x] != 0 for x in state if x in susceptible)
        return max(sizes) > 0, feasible, exposed, Solution(state).support, max(sizes)

    merits = sorted(((merit(state), state) for state in options), key=lambda pair: pair[0], reverse=True)
    return [(state, stable) for (stable, *_), state in merits]


def is_stable(study: Study, equations: Terms, values: Mapping[Symbol, object]) -> bool:
    import numpy as np

    from flumath.algebra.floating import jacobian_values

    matrix = jacobian_values(Program(map(joined, equations.values())), values, list(equations))
    return bool(
        np.isfinite(matrix).all() and study.model.evolution.growth(np.linalg.eigvals(matrix)).max() < 0
    )
