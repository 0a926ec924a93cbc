"""The positive equilibria, one for one, as the positive roots of a polynomial or a closed form."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from sympy import Add, Expr, S, Symbol

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.elimination import Pivot, eliminate
from flumath.algebra.rational import Field, Ratio, coefficients, factors
from flumath.algebra.region import Inequality
from flumath.algebra.signs import RatioInequality, certify, positive
from flumath.algebra.signs.polynomials import Signs
from flumath.algebra.tidy import written
from flumath.interpretation.flows import flows
from flumath.interpretation.names import fresh_symbols
from flumath.study.steps import Study, Unavailable, step
from flumath.theorems.dynamics import Dynamics, abbreviated, dynamics

MOST_STATES = 16
_WORK = 2e6
_LONGEST_SIMPLIFIED = 400  # terms of all conditions


@dataclass(frozen=True, eq=False)
class Reduction:
    signs: Signs
    impossible: bool  # no equilibrium is positive, whatever the parameters
    conditions: tuple[Ratio, ...]  # each must be positive; they may hold the unknown
    unknown: Symbol | None = None  # None where every state has a closed form
    meaning: Expr | None = None  # of an unknown that is a force of infection
    polynomial: tuple[Ratio, ...] = ()  # in the unknown, the highest power first
    exception: tuple[Ratio, ...] = ()  # nothing is said of parameters at which all of these vanish

    def formula(self, value: Ratio) -> Expr:
        return written(value).xreplace({name: total.to_sympy() for name, total in self.signs.sums.items()})


@step(work=_WORK)
def reduction(study: Study) -> Reduction:
    system = dynamics(study)
    if len(system.states) > MOST_STATES:
        raise Unavailable(f"the model has more than {MOST_STATES} states")
    with suppress(Unavailable, TooLarge), budget(_WORK / 4):
        if (found := _reduced(study, abbreviated(study))).unknown is None and not found.exception:
            return found
    return _reduced(study, system)  # sums kept whole can hide a factor of the polynomial, or a sign


def _reduced(study: Study, system: Dynamics) -> Reduction:
    equations, forces = _with_forces(study, system)
    field = Field.of(*equations, *system.meanings, *system.meanings.values())
    signs = Signs(
        field, system.region, {name: field.convert(total) for name, total in system.meanings.items()}
    )
    if any(generator.args and system.states_in(generator) for generator in field.generators):
        raise Unavailable("the rates are not rational in the states")
    if not all(signs.of(field.convert(equation).den) for equation in equations):
        raise Unavailable("a denominator of the rates may vanish")

    def rank(pivot: Pivot) -> tuple[bool, bool, int]:
        """Keep a force of infection for the last, or else an infected state."""
        return pivot.unknown in forces, pivot.unknown in system.infected, len(pivot.polynomial)

    unknowns = [*reversed(system.states), *reversed(forces)]
    found = eliminate(signs, equations, unknowns, rank)
    if found.impossible:
        return Reduction(signs, True, ())
    conditions = _essential(signs, found.conditions)
    left = [x for x in unknowns if x not in found.solved]
    if not left and not found.remaining:
        return Reduction(signs, False, _simplified(signs, conditions))
    for equation in map(field.ratio, found.remaining):
        if not any(x in field and equation.depends_on(x) for x in left):  # as for two rival strains
            return Reduction(signs, True, (), exception=(equation,))
    if len(left) != 1 or len(found.remaining) != 1 or left[0] not in field:
        raise Unavailable("the equilibrium equations do not reduce to one equation in one unknown")
    polynomial = [field.ratio(c) for c in reversed(coefficients(found.remaining[0], field.index(left[0])))]
    if len(polynomial) == 2:
        root = -polynomial[1] / polynomial[0]
        at_root = _essential(signs, (root, *(condition.subs({left[0]: root}) for condition in conditions)))
        essential = (field.ratio(signs.essential(c.num)[1]) for c in polynomial)
        isolated = any(_sign_given(signs, c, conditions) for c in essential)
        exception = () if isolated else tuple(polynomial)
        return Reduction(
            signs, not all(at_root), _simplified(signs, at_root) if all(at_root) else (), exception=exception
        )
    if signs.of(polynomial[0]) == -1:
        polynomial = [-c for c in polynomial]
    return Reduction(signs, False, conditions, left[0], forces.get(left[0]), tuple(polynomial))


def _essential(signs: Signs, values: Iterable[Ratio]) -> tuple[Ratio, ...]:
    """Polynomials that are all positive exactly where the values are, without their evident factors."""
    conditions: list[Ratio] = []
    for value in values:
        (above, top), (below, bottom) = signs.essential(value.num), signs.essential(value.den)
        condition = signs.field.ratio(top * bottom * above * below)
        if condition != 1 and condition not in conditions:
            conditions.append(condition)
    return tuple(conditions)


def _simplified(signs: Signs, conditions: tuple[Ratio, ...]) -> tuple[Ratio, ...]:
    """The same conditions, each without the factors whose sign follows from the others."""
    if len(conditions) < 2 or sum(map(len, conditions)) > _LONGEST_SIMPLIFIED:
        return conditions
    kept = sorted(conditions, key=len, reverse=True)
    for place, condition in enumerate(kept):
        others = [c for c in (*kept[:place], *kept[place + 1 :]) if c != 1]
        content, found = factors(condition.num)
        kept[place] = signs.field.one * (1 if content > 0 else -1)
        for factor, times in ((signs.field.ratio(p), times) for p, times in found):
            kept[place] *= (_sign_given(signs, factor, others) or factor) ** times
    return tuple(c for c in reversed(kept) if c != 1)


def _sign_given(signs: Signs, value: Ratio, conditions: Iterable[Ratio]) -> int | None:
    region = signs.region.where(*(Inequality(c.subs(signs.sums).to_sympy()) for c in conditions))
    claims = {side: RatioInequality(signs.field, value.subs(signs.sums) * side) for side in (1, -1)}
    return next((side for side, claim in claims.items() if certify(claim, region, _WORK / 200)), None)


def _with_forces(study: Study, system: Dynamics) -> tuple[list[Expr], dict[Symbol, Expr]]:
    """The equations with each force of infection as an unknown of its own, which makes the rest linear."""
    infections: dict[tuple[Symbol, Symbol], list[Expr]] = {}
    for flow in flows(study):
        if flow.source in system.uninfected and flow.target in system.infected:
            infections.setdefault((flow.source, flow.target), []).append(flow.rate)
    changes: dict[Symbol, Expr] = dict.fromkeys(system.states, S.Zero)
    forces: dict[Symbol, Expr] = {}
    fresh = fresh_symbols(study, ("lambda", "phi", "psi", "chi"))
    for (source, target), rates in infections.items():
        force = Add(*(system.on_level(rate).xreplace(system.names) / source for rate in rates))
        if len(system.states_in(force)) < 2 or not positive(force, system.region):
            continue
        field = Field.of(force, *forces.values())
        for name, other in forces.items():
            multiple = field.convert(force) / field.convert(other)
            if not any(map(multiple.depends_on, system.states)):
                replacement = multiple.to_sympy() * name
                break
        else:
            replacement = next(fresh)
            forces[replacement] = force
        changes[target] += source * (replacement - force)  # zero where the unknown equals the force
        changes[source] -= source * (replacement - force)
    sized = {members[0] for members in system.conserved}
    equations = [
        equation if x in sized else equation + changes[x]
        for x, equation in zip(system.states, system.steady, strict=True)
    ]
    return [*equations, *(name - force for name, force in forces.items())], forces
