"""Whether the N of beta*S*I/N is a constant or the population's total, where the spec does not define it."""

from dataclasses import replace

from sympy import Eq, Expr, Symbol

from flumath.algebra.calculus import substitute
from flumath.algebra.identity import vanishes
from flumath.algebra.point import Point
from flumath.algebra.printing import text
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.populations import Population, populations, tallies
from flumath.interpretation.sizes import divisors, likeness, start_of
from flumath.study.grounds import Question, Reading
from flumath.study.steps import Study, optional, step
from flumath.syntax.letters import SOUNDS_LIKE_A_TOTAL

_MOST_STATES = 60


@step()
def with_totals(study: Study) -> Study:
    """The report takes it as the constant that the spec makes it."""
    defined = {}
    for name, total in possible_totals(study).items():
        constant = Reading(False, (name, " is taken as a constant."), f"parameters: {{{name}: a number}}")
        said = (name, " is taken as the total: ", Eq(name, total, evaluate=False), ".")
        summed = Reading(
            True,
            said,
            f"definitions: {{{name}: {text(total, study.model.states)}}}",
            not is_in_doubt(study, name),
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


def is_in_doubt(study: Study, name: Symbol) -> bool:
    """It has no value, and is not the size of a population without disease: the readings then differ."""
    free = optional(disease_free, study)
    sizes = (group.size_at(free.state) for group in populations(study)) if free else ()
    return name not in study.values and not any(vanishes(size - name) for size in sizes)


def _lives(study: Study, x: Symbol) -> bool:
    return x not in tallies(study)


def _may_be_total(study: Study, name: Symbol, group: Population) -> bool:
    """Where a population's size without disease is that very constant, the two readings agree."""
    free = optional(disease_free, study)
    sized = [other for other in populations(study) if free and vanishes(other.size_at(free.state) - name)]
    if sized:  # then only `initial` can add anything: a value
        return sized == [group] and name not in study.values and start_of(study, group).is_positive is True
    if name not in study.values:
        return True
    sizes = [start_of(study, group), *([group.size_at(free.state)] if free else [])]
    return any(substitute(one, study.values) == study.values[name] for one in sizes)
