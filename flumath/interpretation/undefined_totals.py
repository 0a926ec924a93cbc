"""Whether the N of beta*S*I/N is a constant or the population's total, where the spec does not define it."""

from dataclasses import replace

from sympy import Eq, Expr, Symbol

from flumath.algebra.calculus import substitute
from flumath.algebra.identity import vanishes
from flumath.algebra.point import Point
from flumath.algebra.printing import text
from flumath.algebra.tidy import tidy
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.populations import Population, populations, tallies
from flumath.interpretation.sizes import divisors, likeness, start_of
from flumath.model.claims import Claim
from flumath.study.grounds import Question, Reading
from flumath.study.steps import Study, optional, step
from flumath.syntax.letters import SOUNDS_LIKE_A_TOTAL

_MOST_STATES = 60


@step()
def with_totals(study: Study) -> Study:
    """The report takes it as the constant that the spec makes it."""
    defined = {}
    for name, total in possible_totals(study).items():
        constant = Reading(False, (name, " is taken as a constant."), f"parameters: {{{name}: ...}}")
        said = (name, " is taken as the total: ", Eq(name, total, evaluate=False), ".")
        summed = Reading(
            True,
            said,
            f"definitions: {{{name}: {text(total, study.model.states)}}}",
            name in study.values,
        )
        if study.choose(Question(f"what {name} is", (constant, summed), of_the_model=True)):
            defined[name] = total
    if not defined:
        return study
    spec, typed = study.spec, study.as_typed
    model = replace(spec.model, definitions={**defined, **spec.model.definitions})
    values = Point({x: value for x, value in study.values.items() if x not in defined})
    initial = {
        x: substitute(start, {n: study.values.get(n, n) for n in defined})
        for x, start in spec.initial.items()
    }
    other = study.of(replace(spec, model=model, initial=initial), values)
    other.as_typed = replace(typed, definitions={**defined, **typed.definitions})
    return other


@step()
def possible_totals(study: Study) -> dict[Symbol, Expr]:
    """Each such name with the total that it may mean. A value rules that out, unless it is that total's."""
    model = study.model
    if len(model.states) > _MOST_STATES or not any(SOUNDS_LIKE_A_TOTAL(x.name) for x in model.parameters):
        return {}
    found = {}
    users = {group: optional(divisors, study, group) or () for group in populations(study)}
    for name in dict.fromkeys(x for own in users.values() for x in own if SOUNDS_LIKE_A_TOTAL(x.name)):
        group = max((g for g, own in users.items() if name in own), key=lambda g: likeness(name, g))
        if _may_be_total(study, name, group):
            found[name] = Population({x: w for x, w in group.weights.items() if _lives(study, x)}).total
    return found


@step()
def with_initial_sizes(study: Study) -> Study:
    """A parameter with no value that is a population's size without disease gets the sum of `initial`."""
    unknown = set(study.model.parameters) - study.values.keys()
    free = optional(disease_free, study) if unknown and study.values and study.spec.initial else None
    sizes = {}
    for group in populations(study) if free else ():
        start = substitute(start_of(study, group), study.values)
        if free and (name := tidy(group.size_at(free.state))) in unknown and start.is_number and start != 0:
            said = (
                name,
                " is taken as the sum of the initial values: ",
                Eq(name, start, evaluate=False),
                ".",
            )
            reading = Reading(start, said, f"parameters: {{{name}: {text(start)}}}")
            sizes[name] = study.choose(Question(f"the value of {name}", (reading,), of_the_model=True))
    if not sizes:
        return study
    claims = tuple(_with_values(claim, sizes) for claim in study.spec.claims)
    scenarios = {name: Point(sizes) | point for name, point in study.spec.scenarios.items()}
    return study.of(replace(study.spec, claims=claims, scenarios=scenarios), study.values | sizes)


def _with_values(claim: Claim, sizes: dict[Symbol, Expr]) -> Claim:
    cells = tuple(_with_values(cell, sizes) for cell in claim.cells)
    return replace(claim, values=None if claim.values is None else Point(sizes) | claim.values, cells=cells)


def _lives(study: Study, x: Symbol) -> bool:
    return x not in tallies(study)


def _may_be_total(study: Study, name: Symbol, group: Population) -> bool:
    """Where a population's size without disease is that very constant, there is nothing to choose."""
    free = optional(disease_free, study)
    if free and any(vanishes(other.size_at(free.state) - name) for other in populations(study)):
        return False
    if name not in study.values:
        return True
    sizes = [start_of(study, group), *([group.size_at(free.state)] if free else [])]
    return any(substitute(one, study.values) == study.values[name] for one in sizes)
