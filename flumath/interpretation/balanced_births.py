"""Whether a birth rate that equals the death rate in the values is meant to equal it always."""

from sympy import Add, Eq, Expr, Mul, S, Symbol

from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.point import Point
from flumath.algebra.printing import text
from flumath.algebra.tidy import tidy
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.flows import transfers
from flumath.interpretation.net_rates import net_terms
from flumath.interpretation.populations import populations
from flumath.interpretation.special_cases import with_values
from flumath.interpretation.susceptibles import has_susceptibles
from flumath.model.prose import listed
from flumath.study.grounds import Question, Reading
from flumath.study.steps import Study, optional, step
from flumath.syntax.tree import names_in

_MOST_STATES = 40


@step()
def with_balanced_births(study: Study) -> Study:
    """It is meant so if the population has no rest otherwise, and the spec never varies the two apart.

    Otherwise a paper's formulas may still take it so.
    """
    rates = balanced(study, study.values)
    free = optional(disease_free, study) if rates else None
    is_needed = bool(rates) and not (free and has_susceptibles(study, free.state))
    if not (rates := rates if is_needed else _equal_inflows(study)):
        return study
    equations = listed([Eq(birth, death, evaluate=False) for birth, death in rates.items()])
    line = f"definitions: {{{', '.join(f'{birth}: {text(death)}' for birth, death in rates.items())}}}"
    parted = not is_needed or _are_parted(study, rates)
    equal = Reading(
        True, ("Births are taken to equal deaths, as in the values: ", *equations, "."), line, parted
    )
    apart = Reading(False, ("Births are taken to be free to differ from deaths.",), "other values")
    question = Question("the births", (apart, equal) if parted else (equal,), of_the_model=True)
    return with_values(study, study.values, rates) if study.choose(question) else study


@step()
def balanced(study: Study, values: Point) -> dict[Symbol, Expr]:
    """Each birth rate per head that the values make equal to the deaths, as a formula in those."""
    if not values or len(study.model.states) > _MOST_STATES:
        return {}
    found: dict[Symbol, Expr] = {}
    per_head = [t for t in transfers(study) if not t.source and (t.part.is_Symbol or t.part.is_Add)]
    for group in populations(study) if per_head else ():
        change = net_terms(study, group.weights)
        for birth in (t for t in per_head if t.target in group):
            parent = next((x for x in group if x in Add.make_args(birth.part)), None)
            net = substitute(change.get(parent, S.Zero), found)
            if parent and (solved := _solved(tidy(net), birth.coefficient, values)):
                found |= solved
    return found


def _equal_inflows(study: Study) -> dict[Symbol, Expr]:
    """The b of an inflow b*N, where it stands nowhere else and has the value of that state's death rate."""
    if not study.values or len(study.model.states) > _MOST_STATES:
        return {}
    moves, values = optional(transfers, study) or (), study.values
    elsewhere = {x for t in moves if t.part != 1 for x in symbols_of(t.coefficient * t.part)}
    deaths = [t for t in moves if t.part == t.source and not t.target and t.coefficient in values]
    return {
        x: death.coefficient
        for birth in moves
        for x in Mul.make_args(birth.coefficient)
        if birth.part == 1 and x in values and x not in elsewhere and x not in study.model.ties
        for death in deaths
        if death.source == birth.target and values[x] == values[death.coefficient] != 0
    }


def _solved(net: Expr, birth: Expr, values: Point) -> dict[Symbol, Expr]:
    """net = 0 for a parameter of the births, if it holds at the values: best for one that is not 1 there."""
    try:
        if net == 0 or substitute(net, values) != 0 or substitute(birth, values) == 0:
            return {}
        for x in sorted(symbols_of(birth) & symbols_of(net), key=lambda x: (values.get(x) == 1, x.name)):
            if x not in symbols_of(slope := derivative(net, x)):
                return {x: tidy(-substitute(net, {x: S.Zero}) / slope)}
    except Undefined:
        pass
    return {}


def _are_parted(study: Study, rates: dict[Symbol, Expr]) -> bool:
    spec = study.spec
    claims = [one for claim in spec.claims for one in (claim, *claim.cells)]
    points = [*spec.scenarios.values(), *(claim.values for claim in claims if claim.values is not None)]
    varied = spec.experiments.symbols | {x for x, parameter in spec.parameters.items() if parameter.range}
    supposed = {name for claim in claims if claim.condition for name in names_in(claim.condition)}
    return any(
        not varied.isdisjoint({birth, *symbols_of(death)})
        or birth.name in supposed
        or any(point.get(birth) != substitute(death, point) for point in points)
        for birth, death in rates.items()
    )
