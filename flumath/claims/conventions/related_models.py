"""The same model with other infected states."""

from dataclasses import replace
from itertools import combinations, islice

from flumath.algebra.identity import vanishes
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.infected import infected
from flumath.study.steps import Study, optional, step

MOST_SETS = 20


@step()
def with_infected(study: Study, count: int) -> tuple[Study, ...]:
    """For each set of so many infected states that holds the inferred one or lies in it, and keeps R0."""
    model, sick, ours = study.model, infected(study), reproduction_number(study).formula
    empty = [x for x, value in disease_free(study).state.items() if value == 0 and x not in sick]
    if count > len(sick):
        sets = (set(sick).union(more) for more in combinations(empty, count - len(sick)))
    else:
        sets = (set(fewer) for fewer in combinations(sick, count))
    found = []
    for chosen in islice(sets, MOST_SETS if count != len(sick) else 0):
        rows = tuple(x for x in model.states if x in chosen)
        other = study.of(replace(study.spec, model=replace(model, infected=rows)), study.values)
        if (theirs := optional(reproduction_number, other)) and vanishes(theirs.formula - ours):
            found.append(other)
    return tuple(found)
