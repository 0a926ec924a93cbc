"""Global stability of the endemic state: by a Lyapunov function and LaSalle's principle, or in the plane."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from sympy import Add, Eq, Expr, Le, Mul, Symbol

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.rational import Ratio
from flumath.interpretation.names import fresh_symbols
from flumath.model.prose import Prose, listed, say
from flumath.model.system import R0
from flumath.study.steps import NotApplicable, Study, Unavailable, optional, step
from flumath.theorems.conditions import ABOVE, has_threshold
from flumath.theorems.counterexamples.search import RIVAL, refutation, rivalry
from flumath.theorems.dynamics import dynamics, endemic_name, star, starred
from flumath.theorems.methods.bendixson_dulac import dulac
from flumath.theorems.methods.cascade import Cascade, cascades
from flumath.theorems.methods.composite_lyapunov import with_squares
from flumath.theorems.methods.descartes import hardly_ever_positive, unique_above_threshold
from flumath.theorems.methods.goh_volterra import Expansion, Weights, derive_weights, expand
from flumath.theorems.methods.lasalle import pin_down
from flumath.theorems.methods.parametrisation import MOST_STATES, Chart, chart, charts
from flumath.theorems.methods.routh_hurwitz import routh_hurwitz
from flumath.theorems.methods.uniform_persistence import persistence
from flumath.theorems.notation import h_defined, volterra_h
from flumath.theorems.theorem import Attempt, Step, rate_of
from flumath.theorems.well_posed.positivity import suppose_start

_WORK = 2e6
_MOST_SHOWN = 12
_MOST_WEIGHTS = 8  # that are printed


@dataclass(frozen=True)
class Attraction:
    """A proof that a positive equilibrium is stable and attracts every positive solution."""

    steps: tuple[Step, ...]
    method: str
    sources: tuple[str, ...]
    above: bool  # it needs R0 > 1, where it also shows that the equilibrium exists


@step()
def attraction(study: Study) -> Attraction:
    if len(dynamics(study).states) > MOST_STATES:
        raise Unavailable(f"the model has more than {MOST_STATES} states")
    planar = []
    for cascade in cascades(study):
        for named in charts(study):
            try:
                with budget(_WORK):
                    steps = _volterra(study, chart(study, named), cascade)
            except TooLarge:
                break
            if steps:
                method = "a Volterra function and LaSalle's invariance principle"
                whole = (*cascade.steps, *steps, *_downstream(cascade))
                return Attraction(whole, method, ("shuai2013", "lasalle1960"), cascade.persistent)
        if not cascade.persistent and (steps := with_squares(study, cascade.core)):
            method = "a Lyapunov function of Volterra and quadratic terms"
            return Attraction((*steps, *_downstream(cascade)), method, ("lasalle1960",), False)
        planar += [cascade] * (len(cascade.core) == 2 and cascade.persistent)
    for cascade in planar:
        if steps := _poincare_bendixson(study, cascade):
            method = "Dulac's criterion and the Poincaré-Bendixson theorem"
            return Attraction((*cascade.steps, *steps, *_downstream(cascade)), method, ("perko2001",), True)
    raise Unavailable("no weights were found that sign the derivative of a Volterra function")


def signed_terms(found: Chart, expansion: Expansion, weights: Weights) -> dict[Expr, Ratio] | None:
    """The coefficients of the h that remain, if the weights are positive and these are all negative."""
    region, negative = found.region(), {}

    def is_positive(value: Ratio) -> bool:
        return found.sign(value) == 1 or bool(
            region.constraints and found.certify(found.at(value), region, 2e4)
        )

    if not all(map(is_positive, weights.values())):
        return None
    for part, coefficient in expansion.coefficients(weights).items():
        if value := found.at(coefficient):
            if not is_positive(-coefficient):
                return None
            negative[part] = min(coefficient, value, key=lambda form: (found.signs.of(form) != -1, len(form)))
    return negative


def _volterra(study: Study, found: Chart, cascade: Cascade) -> tuple[Step, ...]:
    if not cascade.core or (expansion := expand(found, cascade.core)) is None:
        return ()
    weights = derive_weights(found, list(cascade.core), expansion)
    if (negative := signed_terms(found, expansion, weights)) is None:
        return ()
    constant = list(dict.fromkeys([*negative, *(x for x, _, _ in expansion.squares)]))
    if (used := pin_down(found, cascade.core, constant)) is None:
        return ()
    L, h = next(fresh_symbols(study, "LWU")), volterra_h(study)
    opening = (*h_defined(study), " Mark the values at a positive equilibrium by a star, and take")
    zero: Prose = ("So the derivative is never positive. Where it is zero, ",)
    ratios = [relative(found, part) for part in constant[:_MOST_SHOWN]]
    zero += (*listed(ratios), " and the other arguments" * (len(constant) > _MOST_SHOWN), " equal 1.")
    if used:
        zero += (
            " On a solution that stays there, the equation" + "s" * (len(used) > 1) + " of ",
            *listed(used),
        )
        zero += (" then put" + "s" * (len(used) == 1) + " every state of ", L, " at its equilibrium value.")
    closing: Prose = say(
        " Since {} is least at the equilibrium and has compact level sets among the positive states, ", L
    )
    closing += ("the equilibrium is stable, and by LaSalle's principle these states tend to it.",)
    if len(weights) > _MOST_WEIGHTS:
        text = say(
            " for {} a sum of terms {} with positive weights, one for each state",
            L,
            h(relative(found, next(iter(weights)))),
        )
        return (
            Step((*opening, *text, ". Its derivative is a sum of such terms with negative coefficients.")),
            Step((*zero, *closing)),
        )
    function = Add(*(found.formula(weight) * star(x) * h(x / star(x)) for x, weight in weights.items()))
    return (
        Step(opening, (Eq(L, function, evaluate=False),)),
        derivative_step(study, found, L, expansion, weights, negative),
        Step((*zero, *closing)),
    )


def relative(found: Chart, part: Expr) -> Expr:
    return part / starred(found.system, part)


def derivative_step(
    study: Study,
    found: Chart,
    name: Symbol,
    expansion: Expansion,
    weights: Weights,
    negative: Mapping[Expr, Ratio],
) -> Step:
    h = volterra_h(study)
    terms = [Mul(-1, found.formula(-c), h(relative(found, part))) for part, c in negative.items()]
    for x, part, size in expansion.squares:
        terms.append(-found.formula(weights[x] * size) * relative(found, part / x) * (x / star(x) - 1) ** 2)
    text: Prose = ("By the equilibrium equations the logarithms cancel",)
    for part, x in list(expansion.saturating.items())[:3]:
        bound = Le(h(relative(found, part)), h(x / star(x)), evaluate=False)
        text += (". As ", part, " rises with ", x, " but less than in proportion, ", bound)
    relation = Le if expansion.saturating else Eq
    return Step((*text, ", and"), (relation(rate_of(name), Add(*terms), evaluate=False),))


def _poincare_bendixson(study: Study, cascade: Cascade) -> tuple[Step, ...]:
    if not (optional(routh_hurwitz, study, ()) or optional(routh_hurwitz, study, (ABOVE,))):
        return ()
    if not (no_cycle := dulac(dynamics(study), cascade.core)):
        return ()
    text = (
        "Every positive equilibrium is locally asymptotically stable, by the theorem above. So by the "
        "Poincaré-Bendixson theorem each positive solution tends to one. Their basins are open and cover "
        "a connected set, so there is only one."
    )
    return no_cycle, Step((text,))


def _downstream(cascade: Cascade) -> tuple[Step, ...]:
    steps = []
    if rest := cascade.downstream:
        names = listed(list(rest)) if len(rest) <= _MOST_SHOWN else ("the other states",)
        text = (
            "is linear, with coefficients that converge to those of a stable equation, so it converges too."
            if len(rest) == 1
            else "are linear when taken in turn, with coefficients that tend to those of a stable system, "
            "so they converge too."
        )
        steps.append(Step(("The equation" + "s" * (len(rest) > 1) + " of ", *names, " " + text)))
    if cascade.persistent:
        steps.append(Step(("Hence the only compact invariant set of positive states is the equilibrium.",)))
    return tuple(steps)


@step("the global stability of the endemic state")
def endemic_global(study: Study) -> Attempt:
    if hardly_ever_positive(study):
        raise NotApplicable("there is no endemic equilibrium")
    name, side = endemic_name(study), (ABOVE,) * has_threshold(study)
    subject: Prose = ("If ", R0 > 1, f", the {name}") if side else (f"The {name}",)
    attracts = (
        "globally asymptotically stable: it attracts every solution that starts with every state positive."
    )
    suppose_start(study)
    claim = Attempt(
        "endemic-global-stability",
        "Global stability of the endemic state",
        (*subject, " is globally asymptotically stable, wherever it exists."),
    )
    try:
        found = attraction(study)
    except Unavailable as obstacle:
        return refutation(study, claim, obstacle, side, RIVAL, rivalry)
    statement: Prose = (f"Wherever there is an {name}, it is the only one, and is {attracts}",)
    if found.above or unique_above_threshold(study) or optional(persistence, study) is not None:
        statement = ("If ", R0 > 1, f", the {name} is unique and {attracts}")
    claim = replace(claim, method=found.method, sources=found.sources)
    return claim.with_proof(*found.steps, statement=statement)
