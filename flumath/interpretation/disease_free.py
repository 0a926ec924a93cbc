"""The disease-free equilibria, and the one at which R0 is taken.

Of several, that is the one that is stable in the absence of disease. Of a family, as in a closed
population, it is the one with everyone susceptible, unless the spec's `disease_free` says otherwise.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice, product

from sympy import Dummy, Eq, Expr, S, Symbol

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Real, Undefined, as_constant, to_float
from flumath.algebra.identity import vanishes
from flumath.algebra.point import Point
from flumath.algebra.printing import text
from flumath.algebra.rational import Field, coefficients
from flumath.algebra.region import Region
from flumath.algebra.tidy import tidy, written
from flumath.interpretation.infected import infected
from flumath.interpretation.populations import Population, conserved, populations, tallies
from flumath.interpretation.sizes import Total, size_of, start_of, total_of
from flumath.interpretation.susceptibles import (
    first_susceptibles,
    has_susceptibles,
    susceptibles,
    unnamed_susceptibles,
)
from flumath.interpretation.terms import terms
from flumath.interpretation.uninfected import (
    WORK_A_GROUP,
    Solution,
    State,
    at_rest_if_linear,
    is_stable,
    linked_groups,
    ranked,
    solutions_of,
)
from flumath.model.prose import Prose, listed
from flumath.study.grounds import Question, Reading
from flumath.study.steps import NotApplicable, Study, Unavailable, optional, step
from flumath.systems.face_system import NotPolynomial, restricted
from flumath.systems.faces import faces
from flumath.systems.rest_points import rest_points
from flumath.systems.terms import Terms, settled, split_equations

_MOST_LISTED = 16


@dataclass(frozen=True)
class DiseaseFree:
    state: State
    others: tuple[State, ...] = ()
    family: bool = False
    totals: tuple[Total, ...] = ()
    assumptions: tuple[Prose, ...] = ()
    # Symbols for components that have no usable closed form. They are functions of the parameters, so a
    # proof for all their positive values holds, but a counterexample that chooses them freely is none.
    implicit: Mapping[Symbol, Symbol] = field(
        default_factory=dict
    )  # symbol: the state that it is the value of


@step("the disease-free equilibrium")
def disease_free(study: Study) -> DiseaseFree:
    equations, given, assumptions = _uninfected_equations(study)
    options: list[list[tuple[State, bool]]] = []
    free: list[Symbol] = []
    implicit: dict[Symbol, Symbol] = {}
    family = False
    for own in linked_groups(equations):
        group = [x for x in own if x not in given]
        try:
            with budget(WORK_A_GROUP):
                solutions = solutions_of(study, own, group)
        except (TooLarge, NotPolynomial):
            known = at_rest_if_linear(study, own, group)
            unknown = {x: Dummy(f"{x.name}_0") for x in group if x not in known}
            implicit |= {symbol: x for x, symbol in unknown.items()}
            options.append([(known | unknown, True)])
            continue
        if not solutions:
            names = ", ".join(map(str, own))
            raise Unavailable(
                f"there is no disease-free equilibrium: without infection {names} cannot be at rest"
            )
        if any(solution.free for solution in solutions):
            family, best = True, _most_susceptible(study, solutions)
            options.append([(best.state, True)])
            free += best.free
        else:
            states = [solution.state for solution in solutions]
            options.append(ranked(study, {x: own[x] for x in group}, states, susceptibles(study)))
    state, *others = _chosen_first(study, given, options)
    if others:
        assumptions.append(
            ("Of the disease-free equilibria, the one that is stable without disease is used.",)
        )
    sized, totals = _sized(study, state, free, assumptions)
    family = family or bool(_free_without_hints(study))
    unfed = susceptibles(study) and not any(sized[x] != 0 for x in susceptibles(study))
    if unfed and not has_susceptibles(study, sized):
        why = " has no lasting source, so no one is susceptible at the disease-free equilibrium."
        assumptions.append((min(susceptibles(study), key=str), why))
    return DiseaseFree(sized, () if family else tuple(others), family, totals, tuple(assumptions), implicit)


def _chosen_first(study: Study, given: State, options: list[list[tuple[State, bool]]]) -> list[State]:
    """Every combination of the groups' options. One that is unstable is live for formulas only."""
    every: list[State] = []
    readings: list[Reading[State]] = []
    for parts in islice(product(*options), _MOST_LISTED):
        found = {**given, **{x: value for part, _ in parts for x, value in part.items()}}
        every.append(state := {x: found[x] for x in study.model.states})
        if any(option[1:] for option in options) and (not readings or has_susceptibles(study, state)):
            open_states = [x for option in options if option[1:] for x in option[0][0]]
            shown = [Eq(x, state[x], evaluate=False) for x in open_states]
            line = f"disease_free: {{{', '.join(f'{x}: {text(state[x])}' for x in open_states)}}}"
            is_custom = bool(readings) and not all(stable for _, stable in parts)
            readings.append(
                Reading(state, ("The disease-free state taken has ", *listed(shown), "."), line, is_custom)
            )
    best = study.choose(Question("the disease-free state", tuple(readings))) if readings else every[0]
    return [best, *(state for state in every if state is not best)]


def _most_susceptible(study: Study, solutions: list[Solution]) -> Solution:
    """The solution with the most susceptible states and the fewest others."""
    first = first_susceptibles(study).intersection(solutions[0].state)

    def rank(found: Solution) -> tuple[int, bool, int]:
        sizes = [*(found.state[x] for x in first), *(total.xreplace(found.state) for total in unnamed)]
        return -sum(size != 0 for size in sizes), bool(first) > found.support, found.support

    unnamed = [
        total.xreplace(dict.fromkeys(infected(study), S.Zero)) for total in unnamed_susceptibles(study)
    ]
    return min(solutions, key=rank)


def _free_without_hints(study: Study) -> list[Symbol]:
    """The states that the spec fixes although their own equations do not."""
    sick = dict.fromkeys((*infected(study), *tallies(study)), S.Zero)
    hinted = restricted({x: terms(study)[x] for x in study.model.disease_free if x not in sick}, sick)
    closed = {x for group in conserved(study) for x in group} if hinted else set()
    return [x for x, own in hinted.items() if x in closed or not any(x in symbols_of(part) for part in own)]


def _uninfected_equations(study: Study) -> tuple[Terms, State, list[Prose]]:
    """The equations that remain once the infected are zero and the spec's own components are put in."""
    model, sick = study.model, dict.fromkeys(infected(study), S.Zero)
    idle = dict.fromkeys(tallies(study), S.Zero)
    given = idle | {x: model.write_out(value) for x, value in model.disease_free.items()} | sick
    try:
        rates = {
            x: settled(substitute(rate, given), model.region) for x, rate in {**model.rates, **idle}.items()
        }
    except Undefined:
        raise Unavailable("the equations are undefined when the infected states are zero") from None
    if any(model.time in symbols_of(rate) for rate in rates.values()):
        raise Unavailable("the disease-free state is not constant: its equations depend on time")
    assumptions: list[Prose] = []
    if idle:
        are = "it is" if len(idle) == 1 else "they are"
        assumptions.append(
            ("No rate depends on ", *listed(list(idle)), f", so {are} left out of the equilibria.")
        )
    for x in given:
        if symbols_of(rates[x]).isdisjoint(model.states) and not vanishes(rates[x]):
            if x in sick or not vanishes(substitute(rates[x], study.values)):
                raise Unavailable(
                    f"{x} does not stay at zero without infection, so there is no disease-free equilibrium"
                    if x in sick
                    else f"the spec's `disease_free` is no equilibrium: d{x}/dt is {rates[x]} there"
                )
            assumptions.append(("The given disease-free state needs ", Eq(rates[x], 0, evaluate=False), "."))
    unknown = frozenset(model.states) - given.keys()
    kept = {x: rate for x, rate in rates.items() if x in unknown or not unknown.isdisjoint(symbols_of(rate))}
    return split_equations(kept, unknown), given, assumptions


def _sized(
    study: Study, state: State, free: list[Symbol], assumptions: list[Prose]
) -> tuple[State, tuple[Total, ...]]:
    """Fix each free state by the size of its population."""
    totals: list[Total] = []
    chosen: dict[Symbol, Expr] = {}
    for group in populations(study) if free else ():
        own = [x for x in group if x in free]
        if len(own) == 1:
            size = size_of(study, group, own[0], totals)
            if isinstance(size, Total):
                totals.append(size)
                size = size.symbol
            chosen[own[0]] = _solved(group.size_at(state) - size, own[0])
            equation = Eq(group.total, size, evaluate=False) if len(group) <= 8 else size
            first = next((x for x in group if x in first_susceptibles(study)), None)
            taken = (
                "Everyone is taken as susceptible, with "
                if first and state[first] != 0
                else "It is taken as "
            )
            assumptions.append(("The equations do not fix the population's size. ", taken, equation, "."))
        elif own:
            for x in own:
                totals.append(total_of(study, Population({x: S.One}), totals))
                chosen[x] = totals[-1].symbol
            said = ("The equations do not fix ", *listed(own), ": each is taken at its initial size.")
            line = f"disease_free: {{{', '.join(f'{x}: its size' for x in own)}}}"
            assumptions.append(study.choose(Question(f"the size of {own[0]}", (Reading(said, said, line),))))
    return {x: tidy(substitute(value, chosen)) if chosen else value for x, value in state.items()}, tuple(
        totals
    )


def _solved(equation: Expr, x: Symbol) -> Expr:
    field = Field.of(equation)
    parts = coefficients(field.convert(equation).num, field.index(x))
    if len(parts) != 2:
        raise Unavailable(f"the disease-free states form a curve: choose {x} under `disease_free`")
    return written(field.ratio(-parts[0], parts[1]))


@step()
def complete(study: Study, values: Point) -> Point:
    """The values, with those of closed populations' sizes and of components with no closed form."""
    with study.recording(passed_up=False):
        found = optional(disease_free, study)
    if not (found and (found.totals or found.implicit)):
        return values
    sizes = {}
    for total in found.totals:
        size = substitute(start_of(study, total.states), values)
        if total.symbol not in values and size != 0 and not symbols_of(size):
            sizes[total.symbol] = size
    if found.implicit and values.keys() >= set(study.model.parameters):
        sizes |= _implicit_values(study, found, values | sizes)
    return values | sizes


def require_values(
    study: Study, point: Point, formulas: Iterable[Expr] = (), whole_model: bool = True
) -> Point:
    """The point, completed. Raises where the formulas, or the whole model, need a value that it lacks."""
    point, parameters = complete(study, point), study.model.parameters
    needed = {x for formula in formulas for x in symbols_of(formula)}.union(parameters if whole_model else ())
    if not (missing := needed - point.keys()):
        return point
    if names := [x.name for x in parameters if x not in point]:
        kind = NotApplicable if len(names) == len(parameters) else Unavailable
        raise kind(f"there is no value for {', '.join(names[:8])}{', ...' * (len(names) > 8)}")
    for total in disease_free(study).totals:
        if total.symbol in missing:
            hint = f"`disease_free: {{{total.states[0]}: ...}}`"
            raise Unavailable(f"the population's size is not given: add {hint} or `initial`")
    raise Unavailable(f"there is no value for {min(missing, key=str)}")


def _implicit_values(study: Study, found: DiseaseFree, values: Point) -> dict[Symbol, Expr]:
    """The components that have no closed form, from the largest disease-free state that is stable."""
    unknown = frozenset(found.implicit.values())
    known = {**values, **{x: substitute(v, values) for x, v in found.state.items() if x not in unknown}}
    rates = {x: substitute(rate, known) for x, rate in study.model.rates.items() if x in unknown}
    sizes: dict[Symbol, Real] = {}
    for group in linked_groups(split_equations(rates, unknown)):
        points = [p.values for zero in faces(group, Region()) for p in rest_points(group, zero, (), 1e3)[0]]
        stable = [point for point in points if is_stable(study, group, point)]
        if not stable:
            raise Unavailable(
                "no disease-free equilibrium that is stable without disease was found at these values"
            )
        sizes |= max(stable, key=lambda point: sum(map(to_float, point.values())))
    return {symbol: as_constant(sizes[x]) for symbol, x in found.implicit.items()}
