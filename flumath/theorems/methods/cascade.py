"""A model as a nonlinear core, and linear equations downstream that converge once the core does."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sympy import Eq, Expr, S, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.graph import components, reachable
from flumath.algebra.signs import positive
from flumath.interpretation.net_rates import solved_for
from flumath.model.prose import listed
from flumath.study.steps import Study, optional
from flumath.theorems.dynamics import Dynamics, Terms, dynamics, split
from flumath.theorems.methods.comparison import Limits
from flumath.theorems.methods.uniform_persistence import persistence
from flumath.theorems.theorem import Step


@dataclass(frozen=True)
class Cascade:
    core: Mapping[Symbol, Terms]
    downstream: tuple[Symbol, ...]
    steps: tuple[Step, ...] = ()  # that lead from the model to these equations
    persistent: bool = False  # they hold only on limit sets, so the argument needs R0 > 1


def cascades(study: Study) -> Iterator[Cascade]:
    """The model itself; its limit system; and that system with a state removed for each constant total."""
    system = dynamics(study)
    yield _cascade(system, system.terms)
    if not (persists := optional(persistence, study)):
        return
    limits = Limits(study, dynamics(study).region, isolated=not system.conserved)
    limits.settle()
    limits.bound_totals(only_exact=True)
    rates = {x: limits.now(rate) for x, rate in system.rates.items() if x not in limits.fixed}
    steps = (
        persists,
        Step(("Take a solution within such a limit set.",)),
        *limits.steps,
    )
    yield _cascade(system, {x: split(rate, system.states) for x, rate in rates.items()}, steps)
    removed = {}
    for members in limits.groups:
        x = next((x for x in members if x in rates and x in system.uninfected), None)
        if members in limits.exact and x:
            removed[x] = limits.now(solved_for(members, x, limits.totals[members]))
    if removed:
        shown = tuple(Eq(x, value, evaluate=False) for x, value in removed.items())
        terms = {
            x: split(substitute(rate, removed), system.states)
            for x, rate in rates.items()
            if x not in removed
        }
        yield _cascade(system, terms, (*steps, Step(("Eliminate ", *listed(list(removed)), " by"), shown)))


def _cascade(system: Dynamics, terms: Mapping[Symbol, Terms], steps: tuple[Step, ...] = ()) -> Cascade:
    uses = {x: [y for y in terms if any(y in symbols_of(part) for part in own)] for x, own in terms.items()}
    hard = [x for block in components(uses) if not _converges(system, terms, block) for x in block]
    core = reachable(uses, hard)
    downstream = tuple(x for x in terms if x not in core)
    return Cascade({x: own for x, own in terms.items() if x in core}, downstream, steps, bool(steps))


def _converges(system: Dynamics, terms: Mapping[Symbol, Terms], block: Sequence[Symbol]) -> bool:
    """x' = A x + b, with A irreducible and non-negative off its diagonal, and b non-negative and not zero.

    At a positive equilibrium A x* = -b, which makes A stable.
    """
    fed = False
    for x in block:
        for part, coefficient in terms[x].items():
            inside: list[Expr] = [y for y in block if y in symbols_of(part)] or [S.One]
            if len(inside) > 1 or inside[0] in symbols_of(part / inside[0]):
                return False
            if not positive(part, system.region) or (
                inside != [x] and not positive(coefficient, system.region)
            ):
                return False
            fed = fed or inside == [S.One]
    return fed
