"""R0, the spectral radius of F V^-1, in the form that its structure allows.

Infected states that cannot infect each other in both directions form separate blocks, and R0 is the
greatest of theirs. Within a block F = C D with few rows in D, and F V^-1 has the non-zero eigenvalues
of the small matrix D V^-1 C. If that has one entry, R0 is a sum over routes; if it is cyclic, a root; if
it is two by two, a radical; and otherwise its Perron root.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import arb
from sympy import Expr, ImmutableMatrix, Max, Mul, S, Symbol

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Real, Undefined, evaluate, evaluate_all, sign
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.graph import components
from flumath.algebra.point import Point
from flumath.algebra.tidy import gathered, size, tidy
from flumath.analysis.confirmation import (
    confirm,
    sparse_values,
    spectral_radius,
    trial_values,
    values_of,
)
from flumath.analysis.next_generation.matrices import (
    DEPENDS_ON_TIME,
    NextGeneration,
    is_valid_at,
    may_be_valid,
    next_generation,
    next_generation_at,
)
from flumath.analysis.next_generation.radius import Form, factored, radius
from flumath.interpretation.balanced_births import balanced
from flumath.interpretation.disease_free import disease_free, require_values
from flumath.interpretation.infected import infected
from flumath.interpretation.opening import open_study
from flumath.interpretation.special_cases import with_values
from flumath.interpretation.susceptibles import has_susceptibles
from flumath.model.spec import Spec
from flumath.study.grounds import Choice
from flumath.study.steps import NotApplicable, Study, Unavailable, optional, step
from flumath.systems.linear import Sparse, dense, solved

_LARGEST_BLOCK = 320
_LARGEST_TIDIED = 150
_INVALID = "F has a negative entry, or the infection does not die out under V alone"
_LONGEST_INVERSE = 8  # times the size of V; beyond it a Perron root is clearer in F and V themselves


@dataclass(frozen=True)
class Route:
    """The infections caused from one infectious state: its rate of infecting times the time spent in it."""

    path: tuple[Symbol, ...]  # where infection enters, if that is one other state; then the infectious state
    rate: Expr
    time: Expr

    @property
    def formula(self) -> Expr:
        return self.rate * self.time


@dataclass(frozen=True)
class Block:
    states: tuple[Symbol, ...]
    formula: Expr
    form: Form
    matrix: ImmutableMatrix | None  # D V^-1 C; None where the inverse of V is too large
    routes: tuple[Route, ...] = ()
    threshold: Expr | None = None  # free of roots, with the sign of formula - 1

    @property
    def power(self) -> tuple[Expr, int]:
        """What stands under the root, and the root's order; the formula and 1 where it is no root."""
        powers = [f.exp.q for f in Mul.make_args(self.formula) if f.is_Pow and f.exp.is_Rational]
        order = max(powers, default=1) if self.form == "root" else 1
        return self.formula**order, order


@dataclass(frozen=True)
class Reproduction:
    formula: Expr
    form: Form
    blocks: tuple[Block, ...]


@step("R0")
def reproduction_number(study: Study) -> Reproduction:
    """R0 as a formula.

    >>> from flumath.interpretation.opening import open_study
    >>> from flumath.reading.spec import read_spec
    >>> model = {"S": "L - b*S*I - m*S", "I": "b*S*I - g*I"}
    >>> reproduction_number(open_study(read_spec({"equations": model}))).formula
    L*b/(g*m)
    """
    found = next_generation(study)
    if any(study.model.time in symbols_of(entry) for entry in found.entries):
        raise NotApplicable(DEPENDS_ON_TIME)  # it may have a periodic R0 instead
    blocks = blocks_of(found)
    formulas = list(dict.fromkeys(block.formula for block in blocks))
    if len(formulas) > 1:
        result = Reproduction(Max(*formulas, evaluate=False), "maximum", blocks)
    else:
        result = (
            Reproduction(formulas[0], blocks[0].form, blocks) if blocks else Reproduction(S.Zero, "sum", ())
        )
    _confirm(study, found, blocks, result.formula)
    return result


def blocks_of(found: NextGeneration) -> tuple[Block, ...]:
    F, V = found.sparse_F, found.sparse_V
    blocks = []
    for states in components({x: [*F[x], *V[x]] for x in found.infected}):
        inner_F, inner_V = (
            {x: {y: e for y, e in m[x].items() if y in states} for x in states} for m in (F, V)
        )
        if any(inner_F.values()):
            blocks.append(_block(tuple(states), inner_F, inner_V))
    return tuple(sorted(blocks, key=lambda block: found.infected.index(block.states[0])))


def _block(states: tuple[Symbol, ...], F: Sparse, V: Sparse) -> Block:
    if len(states) > _LARGEST_BLOCK:
        raise TooLarge(f"no formula is written for more than {_LARGEST_BLOCK} states of one infection")
    entries, rates = factored(F)
    try:
        with budget(1e7):
            times = [solved(V, entry) for entry in entries]
        written_in = sum(size(time) for column in times for time in column.values())
        if len(times) > 2 and written_in > _LONGEST_INVERSE * sum(
            size(e) + 1 for x in V for e in V[x].values()
        ):
            raise TooLarge
    except TooLarge:
        return Block(states, SpectralRadius(dense(F, states), dense(V, states)), "perron", None)
    except Undefined as why:
        raise Unavailable(f"V is singular: {why}") from None
    parts = [[[rate[x] * time[x] for x in rate if x in time] for time in times] for rate in rates]
    rows = [[_short_sum(entry) for entry in row] for row in parts]
    formula, form, threshold = radius(rows)
    routes = []
    if len(rows) == 1:
        start = tuple(entries[0]) if len(entries[0]) == 1 else ()
        for x, rate in rates[0].items():
            if x in times[0]:
                routes.append(Route((*(y for y in start if y != x), x), rate, times[0][x]))
    return Block(states, formula, form, ImmutableMatrix(rows), tuple(routes), threshold)


def _short_sum(parts: Sequence[Expr]) -> Expr:
    """The sum over routes with their common factor in front, or its factored form if much shorter."""
    total = gathered(parts)
    if len(parts) > 6 or size(total) > _LARGEST_TIDIED or (len(parts) == 1 and size(total) < 12):
        return total
    shortest = tidy(total, work=2e5)
    return shortest if size(shortest) < (0.8 if len(parts) > 1 else 1) * size(total) else total


def _confirm(study: Study, found: NextGeneration, blocks: Sequence[Block], formula: Expr) -> None:
    """Refuses R0 if the split is never valid, or if the formula is not the radius of F V^-1."""
    inside = [x for block in blocks for x in block.states]
    trials = [values for values in trial_values(study, found.entries) if is_valid_at(found, values)]
    if not (trials or may_be_valid(study, found, at_own_values=False)):
        raise Unavailable(f"{_INVALID}, at all the values tried: give `infected` or `new_infections`")
    for values in trials if inside else ():
        F, V = (sparse_values(side, inside, values) for side in (found.sparse_F, found.sparse_V))
        confirm("the formula for R0", values_of([formula], values)[0], spectral_radius(F, V))


@step()
def outbreak_number(study: Study) -> Expr:
    """The radius of F V^-1 with the uninfected states left free: R0 where they have no state of rest."""
    state = {x: S.Zero if x in infected(study) else x for x in study.model.states}
    found = next_generation_at(study, state)
    blocks = blocks_of(found)
    if len(blocks) != 1 or study.model.time:
        raise Unavailable("it has no simple form")
    _confirm(study, found, blocks, blocks[0].formula)
    return blocks[0].formula


@step()
def restructured(study: Study, values: Point) -> Study:
    """The study to use at these values. It is another where they change the model's structure.

    With no births or deaths, say, Lambda/mu is 0/0 and the model is in truth a closed one. So is one whose
    birth rate equals its death rate, though in general it would grow or die out.
    """
    zeros: dict[Symbol, Expr] = {x: S.Zero for x in study.model.parameters if values.get(x) == 0}
    if not (special := {**(optional(balanced, study, values) or {}), **zeros}):
        return study
    with suppress(Undefined, Unavailable):
        formula = reproduction_number(study).formula
        for component in disease_free(study).state.values():
            substitute(component, zeros)
        is_whole = special == zeros or has_susceptibles(study, disease_free(study).state)
        if is_whole and substitute(formula, zeros) != 0:
            return study
    with suppress(Undefined, Unavailable):
        other = with_values(study, values, special)
        if reproduction_number(other).formula != 0:
            return other
    return study


@step()
def specialised(study: Study, values: Point) -> Study:
    """The study of a scenario, whose values may also call for another disease-free state or split."""
    with study.recording(passed_up=False) as grounds:
        optional(next_generation, study)
    is_open = any(isinstance(one, Choice) and one.rivals for one in grounds)
    if is_open and values != study.values:
        with study.recording(passed_up=False) as theirs:
            optional(next_generation, other := study.of(study.spec, values))
        if theirs.keys() != grounds.keys():
            study = other
    return restructured(study, values)


def studied(spec: Spec, values: Point, time_limit: float) -> Study:
    """The study for a whole run. A spec that claims, varies or controls anything keeps its rates of 0."""
    study = open_study(spec, values, time_limit)
    asked, ranges = spec.experiments, any(parameter.range for parameter in spec.parameters.values())
    if spec.claims or spec.scenarios or ranges or asked.simulation or asked.control or asked.symbols:
        return study
    return optional(restructured, study, values) or study


@step("the value of R0")
def reproduction_value(study: Study, point: Point) -> Real:
    """R0 at the point: exact or in a ball, or in floating point if it has no formula."""
    if (special := restructured(study, point)) is not study:
        return reproduction_value(special, point)
    if study.model.time:
        reproduction_number(study)  # it says whether F and V depend on the time
    general, found, free = optional(reproduction_number, study), next_generation(study), disease_free(study)
    point = require_values(study, point, [general.formula] if general else found.entries, whole_model=False)
    known = [value for value in free.state.values() if symbols_of(value) <= point.keys()]
    try:
        if any(sign(value) == -1 for value in evaluate_all(known, point)):
            raise Unavailable(
                "at these values the disease-free state at which R0 is taken has a negative component"
            )
        if all(symbols_of(entry) <= point.keys() for entry in found.entries):
            inside = [x for block in general.blocks for x in block.states] if general else found.infected
            if not is_valid_at(found, point, inside):
                raise Unavailable(f"at these values {_INVALID}")
        if general:
            return evaluate(general.formula, point)
    except Undefined as why:
        raise Unavailable(f"at these values {why}") from None
    value = spectral_radius(
        *(sparse_values(side, inside, point) for side in (found.sparse_F, found.sparse_V))
    )
    return arb(value, 1e-9 * value)
