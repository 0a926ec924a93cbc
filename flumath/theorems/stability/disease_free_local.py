"""Local stability of the disease-free state: van den Driessche and Watmough's theorem, with its hypotheses.

The Jacobian there is block triangular, with F - V for the infected states. If F is non-negative and V is a
non-singular M-matrix, the rightmost eigenvalue of F - V has the sign of R0 - 1.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from sympy import Add, Expr, S, Symbol

from flumath.algebra.calculus import slopes_at, substitute
from flumath.algebra.evaluate import Undefined
from flumath.algebra.graph import components
from flumath.algebra.identity import vanishes
from flumath.algebra.region import Region
from flumath.algebra.signs import nonnegative, positive
from flumath.analysis.next_generation.matrices import next_generation
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.units import weights
from flumath.model.prose import say
from flumath.model.system import R0
from flumath.study.steps import Study, Unavailable, step
from flumath.systems.linear import Sparse
from flumath.theorems.dynamics import Dynamics, affine, dynamics
from flumath.theorems.methods.hurwitz_blocks import closed_classes, is_cooperative
from flumath.theorems.theorem import Attempt, Step

_F, _V = Symbol("F"), Symbol("V")


@dataclass(frozen=True, eq=False)
class Threshold:
    """The linearisation at the disease-free state, with every hypothesis of the theorem proved."""

    matrix: Sparse  # F - V
    blocks: tuple[tuple[Symbol, ...], ...]  # its irreducible blocks, each fed only by earlier ones
    infecting: frozenset[Symbol]  # the states that gain new infections from their own block
    isolated: bool  # no eigenvalue of the uninfected states is zero
    asymptotic: bool  # none is, but for one for each conserved total
    linear: bool  # the equations are, in the absence of infection


@step()
def threshold_behaviour(study: Study) -> Threshold:
    system, split, free = dynamics(study), next_generation(study), disease_free(study)
    region = dynamics(study).region
    F, V = split.sparse_F, split.sparse_V
    outflow = {x: {y: -entry for y, entry in row.items()} for x, row in V.items()}
    if not all(nonnegative(entry, region) for row in F.values() for entry in row.values()):
        raise Unavailable("F is not proved to be non-negative")
    if not is_cooperative(outflow, region) or closed_classes(_in_one_unit(study, outflow), region) != 0:
        raise Unavailable("V is not proved to be a non-singular M-matrix")
    if not all(nonnegative(value, region) for value in free.state.values()):
        raise Unavailable("the disease-free state is not proved to be feasible")
    healthy = _without_infection(system)
    if not free.implicit and not all(vanishes(substitute(rate, free.state)) for rate in healthy.values()):
        raise Unavailable("the disease-free state is not proved to be an equilibrium for all values")
    names = frozenset(healthy)
    try:
        slopes = {x: _nonzero(slopes_at(rate, free.state, names)) for x, rate in healthy.items()}
    except Undefined:
        raise Unavailable("the rates have no derivative at the disease-free state") from None
    linear = all(affine(rate, system.states_in(rate)) for rate in healthy.values())
    slopes = _in_one_unit(study, slopes)
    zeros = closed_classes(slopes, region)
    if zeros is None or (zeros and not (linear and _compartmental(slopes, region))):
        raise Unavailable("the disease-free state is not proved to be stable in the absence of infection")
    matrix = {x: {y: F[x].get(y, S.Zero) + outflow[x].get(y, S.Zero) for y in (*F[x], *V[x])} for x in F}
    blocks = tuple(map(tuple, components({x: list(row) for x, row in matrix.items()})))
    infecting = frozenset(x for block in blocks for x in block if not F[x].keys().isdisjoint(block))
    return Threshold(matrix, blocks, infecting, zeros == 0, zeros == len(system.conserved), linear)


def _without_infection(system: Dynamics) -> dict[Symbol, Expr]:
    """The rates of the uninfected states, once it is shown that infection cannot arise from none."""
    try:
        rates = {
            x: substitute(rate, dict.fromkeys(system.infected, S.Zero)) for x, rate in system.rates.items()
        }
    except Undefined:
        raise Unavailable("the rates are undefined without infection") from None
    if not all(vanishes(rates[x]) for x in system.infected):
        raise Unavailable("an infected state has an inflow even without infection")
    return {x: rates[x] for x in system.uninfected}


def _in_one_unit(study: Study, matrix: Sparse) -> dict[Symbol, dict[Symbol, Expr]]:
    """A similar matrix, in whose column sums the transfers cancel."""
    weight = weights(study)
    return {x: {y: entry * (weight[x] / weight[y]) for y, entry in row.items()} for x, row in matrix.items()}


def _nonzero(row: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
    return {x: entry for x, entry in row.items() if not vanishes(entry)}


def _compartmental(matrix: Sparse, region: Region) -> bool:
    """Nothing is created, so solutions are bounded and a multiple zero eigenvalue has no Jordan block."""
    columns = (Add(*(row.get(y, S.Zero) for row in matrix.values())) for y in matrix)
    return is_cooperative(matrix, region) and all(nonnegative(-total, region) for total in columns)


def irreducible(study: Study, block: tuple[Symbol, ...]) -> bool:
    """For all admissible values, and not only for most: no link within the block can vanish."""
    matrix, region = threshold_behaviour(study).matrix, dynamics(study).region
    links = {
        x: [y for y, e in matrix[x].items() if y != x and y in block and positive(e, region)] for x in block
    }
    return len(components(links)) == 1


@step("the local stability of the disease-free state")
def disease_free_local(study: Study) -> Attempt:
    claim = Attempt(
        "disease-free-local-stability",
        "Local stability of the disease-free state",
        say(
            "The disease-free state is locally asymptotically stable if {}, and unstable if {}.",
            R0 < 1,
            R0 > 1,
        ),
        "the next-generation theorem",
        ("vandendriessche2002",),
    )
    dynamics(study)
    next_generation(study)
    try:
        threshold = threshold_behaviour(study)
    except Unavailable as obstacle:
        return replace(claim, reason=(f"No proof was reached: {obstacle}.",))
    rest = "The eigenvalues of the uninfected states' block have negative real parts"
    if threshold.asymptotic:
        rest += "." if threshold.isolated else ", but for a zero one for each conserved total."
    else:
        rest += (
            ", but for zero ones along the family of equilibria, which therefore attracts what is near it."
        )
        statement = say(
            "The disease-free state is one of a continuum, so it attracts no whole neighbourhood. If {}, "
            "it is stable, and a small outbreak dies out near it. If {}, it is unstable.",
            R0 < 1,
            R0 > 1,
        )
        claim = replace(claim, statement=statement)
    steps = (
        Step(("No infection arises without infection, so the Jacobian is block triangular. " + rest,)),
        Step(
            say(
                "The other block is {}. Here {} is non-negative and {} is a non-singular M-matrix, so the "
                "real part of its rightmost eigenvalue has the sign of {}.",
                _F - _V,
                _F,
                _V,
                R0 - 1,
            )
        ),
    )
    return claim.with_proof(*steps)
