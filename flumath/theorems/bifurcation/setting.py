"""What is varied to bring R0 to 1, and what must hold for a simple bifurcation to happen there."""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Abs, Add, Expr, Heaviside, Max, Min, Mul, S, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.signs import sign_of
from flumath.analysis.next_generation.matrices import next_generation
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.populations import Population, conserved
from flumath.study.steps import NotApplicable, Study, Unavailable, step
from flumath.systems.terms import split_equations
from flumath.theorems.dynamics import left_out


@dataclass(frozen=True)
class Transmission:
    """Parameters that scale new infections and are not in the disease-free state, nor, if possible, V."""

    every: tuple[Symbol, ...]  # names such as beta first
    covering: tuple[Symbol, ...]  # the fewest of them that together scale every such term


@step()
def transmission_parameters(study: Study) -> Transmission:
    model, found = study.model, next_generation(study)
    if model.time:
        raise NotApplicable("the model depends on time")
    in_r0 = symbols_of(reproduction_number(study).formula)
    resting = model.region.signed.union(*map(symbols_of, disease_free(study).state.values()))
    moving = resting.union(*(symbols_of(e) for row in found.sparse_V.values() for e in row.values()))
    gains = split_equations(
        dict(zip(found.infected, found.new_infections, strict=True)), frozenset(model.states)
    )
    rates = [c for own in gains.values() for c in own.values()]
    slopes = [entry for row in found.sparse_F.values() for entry in row.values()]
    for formulas, barred in ((rates, moving), (slopes, moving), (slopes, resting)):
        products = (Mul.make_args(term) for formula in formulas for term in Add.make_args(formula))
        options = [{p for p in product if p in in_r0 and p not in barred} for product in products]
        if any(options):
            break
    counts: dict[Symbol, int] = {}
    for parameter in (p for option in options for p in option):
        counts[parameter] = counts.get(parameter, 0) + 1
    chosen: list[Symbol] = []
    every = sorted(
        counts,
        key=lambda p: (
            p in model.region.fractions,
            not p.name.lower().startswith("beta"),
            -counts[p],
            p.name,
        ),
    )
    for parameter in every:
        if any(parameter in option for option in options):
            chosen.append(parameter)
            options = [option for option in options if parameter not in option]
    if not chosen:
        raise NotApplicable("no parameter governs transmission alone")
    return Transmission(tuple(every), tuple(chosen))


def conservation_laws(study: Study) -> dict[Symbol, Population]:
    """For some states, the constant total that takes the place of the state's own equation.

    There is one for each closed population; and a counter, which affects nothing, is simply held fixed.
    """
    free, sick, idle = disease_free(study), next_generation(study).infected, left_out(study)
    laws: dict[Symbol, Population] = {x: Population({x: S.One}) for x in idle}
    for group in conserved(study) if free.family else ():
        present = [x for x in group if x not in sick and free.state[x] != 0]
        if present and not any(x in idle for x in group):
            laws[present[0]] = group
    return laws


@step()
def rates_near_rest(study: Study) -> Mapping[Symbol, Expr]:
    """The rates near the disease-free state, where a treatment min(r I, k) is r I."""
    rates, state = dict(study.model.rates), disease_free(study).state
    corners = {node for rate in rates.values() for node in rate.atoms(Min, Max, Abs, Heaviside)}
    branches = {}
    for corner in (corner for corner in corners if not symbols_of(corner).isdisjoint(rates)):
        first, second, *more = (*corner.args, -corner.args[0]) if isinstance(corner, Abs) else corner.args
        side = sign_of(substitute(first - second, state), study.model.region)
        if more or not side or isinstance(corner, Heaviside) or len(corner.atoms(Min, Max, Abs)) > 1:
            raise Unavailable(f"{corner} may not be smooth at the disease-free state")
        branches[corner] = first if (side < 0) == isinstance(corner, Min) else second
    return {x: rate.xreplace(branches) for x, rate in rates.items()} if branches else rates
