"""Where R0 is taken: at the disease-free state, or, as papers on one outbreak do, at the outbreak's start."""

from sympy import S

from flumath.algebra.identity import vanishes
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.infected import infected
from flumath.interpretation.populations import populations
from flumath.interpretation.sizes import start_of
from flumath.interpretation.susceptibles import first_susceptibles, has_susceptibles
from flumath.interpretation.uninfected import State
from flumath.study.grounds import Question, Reading
from flumath.study.steps import Study, Unfinished, optional

_MOST_STATES = 60
_UNKNOWN: State = {}


def state_for_r0(study: Study) -> State:
    """The start is a second reading where the disease-free state is not one that the equations single out."""
    free, model = optional(disease_free, study), study.model
    is_settled = free and not free.family and has_susceptibles(study, free.state)
    if is_settled or model.disease_free or len(model.states) > _MOST_STATES:
        return disease_free(study).state
    readings: list[Reading[State | None]] = []
    for state, said, line in (
        (_all_susceptible(study), "with everyone susceptible", "everyone susceptible"),
        (_initial(study), "at the initial values", "the initial values"),
    ):
        known = [*(reading.meaning for reading in readings), free.state if free else None]
        if state and not any(other and all(vanishes(state[x] - other[x]) for x in state) for other in known):
            readings.append(Reading(state, (f"R0 is taken {said}.",), line, formulas_only=True, yields=True))
    empty = [x for x, size in _all_susceptible(study).items() if size == x]
    if free and empty:  # R0 is then 0 for want of susceptibles, and no other size is known
        line = f"disease_free: {{{empty[0]}: its size}}"
        readings.append(
            Reading(_UNKNOWN, ("R0 is taken at a state that is not given.",), line, formulas_only=True)
        )
    at_rest: Reading[State | None] = Reading(None, ("R0 is taken at the disease-free state.",), "at rest")
    chosen = study.choose(Question("where R0 is taken", (at_rest, *readings))) if readings else None
    if chosen is _UNKNOWN:
        raise Unfinished("the spec does not say how many are susceptible")
    return chosen or disease_free(study).state


def _initial(study: Study) -> State:
    start, sick = study.spec.initial, infected(study)
    return start and {
        x: S.Zero if x in sick else study.model.write_out(start.get(x, S.Zero)) for x in study.model.states
    }


def _all_susceptible(study: Study) -> State:
    """A population of unknown size keeps its first state's name for that size."""
    free = optional(disease_free, study)
    state = dict(free.state) if free else dict.fromkeys(study.model.states, S.Zero)
    for group in populations(study):
        first = next((x for x in group if x in first_susceptibles(study)), None)
        if first and state[first] == 0:
            size = group.size_at(state) or start_of(study, group) or first
            state |= dict.fromkeys(group, S.Zero) | {first: size / group.weights[first]}
    return state
