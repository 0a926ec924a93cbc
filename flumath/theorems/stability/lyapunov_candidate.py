"""A user's own Lyapunov candidate: its derivative along the solutions, and the sign of that."""

from dataclasses import replace

from sympy import Add, Eq, Expr, Function, Le, S, Symbol

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.evaluate import Undefined, as_constant, evaluate, to_float
from flumath.algebra.point import Point
from flumath.algebra.rational import Field
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import certify, refute
from flumath.algebra.tidy import size, tidy
from flumath.analysis.next_generation.in_r0 import with_r0
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.names import fresh_symbols
from flumath.interpretation.net_rates import solved_for
from flumath.model.prose import Prose, listed, say
from flumath.model.system import R0
from flumath.study.evidence import Counterexample
from flumath.study.steps import Study, optional, step
from flumath.study.witness import AtRest, Fact, Holds
from flumath.theorems.conditions import AT_MOST, BELOW, Conditions, regions
from flumath.theorems.counterexamples.facts import conditions_met
from flumath.theorems.counterexamples.search import number, unknowns
from flumath.theorems.dynamics import dynamics, split, star, starred
from flumath.theorems.methods.comparison import Limits
from flumath.theorems.methods.goh_volterra import expand
from flumath.theorems.methods.parametrisation import Chart, chart
from flumath.theorems.notation import h_defined
from flumath.theorems.stability.disease_free_local import threshold_behaviour
from flumath.theorems.stability.endemic_global import derivative_step, signed_terms
from flumath.theorems.suppositions import trial
from flumath.theorems.theorem import Attempt, Step, rate_of
from flumath.theorems.well_posed.invariant_region import invariant_region

_OPEN = ("No proof of the sign was found, and no state at which the derivative is positive.",)


@step("the Lyapunov candidate")
def candidate(study: Study, place: int) -> Attempt:
    """For the endemic state if it holds a starred infected state; otherwise for the disease-free state."""
    system, typed = dynamics(study), study.spec.lyapunov[place]
    function, name = study.model.write_out(typed), next(fresh_symbols(study, "LWU"))
    slopes = {x: slope for x in study.model.states if (slope := derivative(function, x)) != 0}
    rate = Add(*(slope * study.model.rates[x] for x, slope in slopes.items()))
    label = f" {place + 1}" * (len(study.spec.lyapunov) > 1)
    opening = ("Let ", Eq(name, typed, evaluate=False))
    claim = Attempt(f"lyapunov-{place + 1}", "Lyapunov candidate" + label, opening)
    if symbols_of(function).isdisjoint(map(star, system.infected)):
        try:
            return _at_disease_free(study, claim, name, rate)
        except Undefined:
            reason = ("Its derivative is not defined at the disease-free state.",)
            return replace(claim, statement=(*opening, ". Then ", _falls(name), "."), reason=reason)
    return _at_endemic(study, claim, name, rate, slopes)


def _at_disease_free(study: Study, claim: Attempt, name: Symbol, rate: Expr) -> Attempt:
    system = dynamics(study)
    values = {star(x): value for x, value in disease_free(study).state.items()}
    stars = (", where a star marks the disease-free value",) if symbols_of(rate) & values.keys() else ()
    rate = substitute(rate, values)
    (region,) = regions(study, (AT_MOST,))
    limits = Limits(study, region, threshold_behaviour(study).isolated)
    shown = (Step(("Along the solutions,",), (Eq(rate_of(name), _readable(study, rate), evaluate=False),)),)
    while True:
        now = limits.now(rate)
        resting = substitute(now, dict.fromkeys(system.infected, S.Zero))
        proofs = [limits.certify(-now)]
        if not all(proofs):
            proofs = [limits.certify(-resting), limits.certify(resting - now)]
        if all(proofs) or not (
            limits.bound_states() or limits.bound_totals() or limits.bound_within_totals()
        ):
            break
    bounds = [(g.total, most, g in limits.exact) for g, most in limits.totals.items()]
    bounds += [(x, most, False) for x, most in limits.upper.items()]
    within = [(Eq if exact else Le)(total, most, evaluate=False) for total, most, exact in bounds]
    where: Prose = (" with ", *listed(within)) if within else ()
    statement = say(
        "{}{}. If {}, then {} at all positive states{}.", claim.statement, stars, R0 <= 1, _falls(name), where
    )
    claim = replace(claim, statement=statement, steps=shown)
    if all(proofs):
        longest = max((proof for proof in proofs if proof), key=lambda proof: proof.terms)
        return claim.with_proof(*shown, Step(("This is not positive there.",), (), longest))
    inside = [Inequality(most - total, False) for total, most, _ in bounds]
    inside += [Inequality(total - most, False) for total, most, exact in bounds if exact]
    (below,) = regions(study, (BELOW,))
    everything = [*unknowns(study), *system.states]
    witness = refute(
        Inequality(-rate, False), below.where(*inside, *_feasible(study)), study.values, symbols=everything
    )
    return _failed(study, claim, name, rate, None if limits.implicit else witness, (BELOW,))


def _at_endemic(
    study: Study, claim: Attempt, name: Symbol, rate: Expr, slopes: dict[Symbol, Expr]
) -> Attempt:
    system, found = dynamics(study), chart(study, False)
    opening = (
        *claim.statement,
        ", where a star marks the value at a positive equilibrium. Then ",
        _falls(name),
    )
    claim = replace(claim, statement=(*opening, " at all positive states."))
    if proof := _as_volterra(study, found, name, slopes):
        closing = Step(("Each term is negative or zero.",))
        return claim.with_proof(Step(h_defined(study)), proof, closing)
    solved = {
        starred(system, x): starred(system, found.at(value).to_sympy())
        for x, value in found.found.solved.items()
    }
    level = {x: solved_for(members, x, system.conserved[members]) for x, members in system.dependent.items()}

    def charted(formula: Expr) -> Expr:
        return substitute(substitute(formula, level), solved)

    known = [Inequality(starred(system, c.expression), c.strict) for c in found.region().constraints]
    region = Region(system.region.fractions, system.region.signed, tuple(known))
    region = region.where(*(Inequality(charted(x)) for x in level))
    falls = Inequality(-charted(rate), False)
    shown = (Step(("Along the solutions,",), (Eq(rate_of(name), rate, evaluate=False),)),)
    claim = replace(claim, steps=shown)
    if certificate := certify(falls, region):
        steps = (
            *shown,
            found.explanation(),
            Step(("Then the derivative is not positive.",), (), certificate),
        )
        return claim.with_proof(*steps)
    if absent := [x for x in slopes if x in system.rates and star(x) not in symbols_of(slopes[x])]:
        meant = ("It may be meant for an equilibrium without ", *listed(absent), ", which is not examined.")
        return replace(claim, reason=meant)
    inside = (Inequality(charted(c.expression), c.strict) for c in _feasible(study))
    wanted = [*unknowns(study), *map(star, system.states), *system.states]
    free = [x for x in wanted if x not in solved and x not in level]
    if (witness := refute(falls, region.where(*inside), study.values, symbols=free)) is not None:
        witness = Point({x: as_constant(evaluate(charted(x), witness)) for x in wanted})
    return _failed(study, claim, name, rate, witness, ())


def _as_volterra(study: Study, found: Chart, name: Symbol, slopes: dict[Symbol, Expr]) -> Step | None:
    """Where each slope is a constant times 1 - x*/x, the grouping of the derived proof applies."""
    system, weights = found.system, {}
    for x, slope in slopes.items():
        weight = tidy(slope * x / (x - star(x)))
        if x not in system.rates or system.states_in(weight):
            return None
        weight = weight.xreplace({star(y): y for y in system.states})
        if not all(generator in found.field for generator in Field.of(weight).generators):
            return None
        weights[x] = found.plain(weight)
    try:
        with budget(2e6):
            expansion = expand(found, {x: system.terms[x] for x in weights})
            if expansion and (negative := signed_terms(found, expansion, weights)) is not None:
                return derivative_step(study, found, name, expansion, weights, negative)
    except TooLarge:
        pass
    return None


def _feasible(study: Study) -> list[Inequality]:
    """The invariant region, outside which no author means the candidate to fall."""
    with trial(study):
        region = optional(invariant_region, study)
    bounds = (
        b for b in (region.bounds if region else ()) if b.limit is not None and not b.limit.has(Function)
    )
    return [Inequality(bound.limit - bound.total, False) for bound in bounds]


def _readable(study: Study, rate: Expr) -> Expr:
    """Term by term, each coefficient written with R0 where that is shorter."""
    terms = split(rate, study.model.states)
    return min(Add(*(with_r0(study, tidy(c)) * part for part, c in terms.items())), tidy(rate), key=size)


def _falls(name: Symbol) -> Expr:
    return Le(rate_of(name), 0, evaluate=False)


def _failed(
    study: Study, claim: Attempt, name: Symbol, rate: Expr, witness: Point | None, conditions: Conditions
) -> Attempt:
    if witness is None:
        return replace(claim, reason=_OPEN)
    slope = Eq(rate_of(name), number(to_float(evaluate(rate, witness))), evaluate=False)
    facts: list[Fact] = [*conditions_met(study, conditions, witness), Holds(Inequality(rate))]
    if stars := {x: witness[star(x)] for x in dynamics(study).states if star(x) in witness}:
        facts.append(AtRest(stars))
    return replace(
        claim,
        evidence=Counterexample(witness, tuple(facts)),
        reason=("There ", slope, ", which is positive."),
    )
