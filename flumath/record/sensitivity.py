"""Sensitivity indices of R0, of the endemic components and of the spec's definitions."""

from sympy import Expr, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.analysis.equilibria.at_values import SteadyState, steady_states
from flumath.analysis.equilibria.general import equilibria
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.analysis.sensitivity import sensitivity_formula, sensitivity_values
from flumath.model.system import R0
from flumath.record.formulas import formula, number
from flumath.record.parts import Record
from flumath.study.steps import Study, optional

_MOST_FORMULAS = 60  # of one quantity
_MOST_ENDEMIC_FORMULAS = 150
_MOST_VALUES = 200_000


def of_reproduction(study: Study) -> Record:
    if not optional(reproduction_number, study):
        return {"sensitivity": {"R0": None}}
    return {"sensitivity": {"R0": _indices(study, R0, None, len(study.model.parameters) <= _MOST_FORMULAS)}}


def of_all(study: Study) -> Record:
    """A definition that holds states is taken at the endemic equilibrium."""
    model, state = study.model, _endemic_state(study)
    general = optional(equilibria, study)
    endemic = [branch for branch in (general.branches if general else ()) if branch.kind == "endemic"]
    closed = len(endemic) == 1 and not endemic[0].unknown
    closed = closed and len(model.states) * len(model.parameters) <= _MOST_ENDEMIC_FORMULAS
    derived = {Symbol("R0"), Symbol("R_0")}.difference(model.parameters)
    quantities: dict[str, Symbol] = {}
    if state or (closed and not optional(steady_states, study, study.values)):
        quantities |= {f"endemic.{x.name}": x for x in model.states}
    for name, meaning in model.meanings.items():
        held = symbols_of(meaning)
        if (
            held
            and model.time not in held
            and derived.isdisjoint({name, *held})
            and (quantities or held.isdisjoint(model.states))
        ):
            quantities[name.name] = name
    if len(quantities) * len(model.parameters) > _MOST_VALUES:
        study.skip(
            "the sensitivity of other quantities",
            f"there are over {_MOST_VALUES} indices: ask for each by name",
        )
        quantities = {}
    indices = {}
    for name, quantity in quantities.items():
        varies = not symbols_of(model.write_out(quantity)).isdisjoint(model.states)
        few = closed and quantity in model.states if varies else len(quantities) <= _MOST_FORMULAS
        if found := _indices(study, quantity, state if varies else None, few):
            indices[name] = found
    return {"sensitivity": of_reproduction(study)["sensitivity"] | indices}


def _endemic_state(study: Study) -> SteadyState | None:
    """The endemic state, if there is only one, or only one that is stable."""
    found = optional(steady_states, study, study.values)
    endemic = [state for state in (found.states if found else ()) if state.kind == "endemic"]
    chosen = endemic if len(endemic) == 1 else [state for state in endemic if state.stable]
    return chosen[0] if len(chosen) == 1 else None


def _indices(study: Study, quantity: Expr, state: SteadyState | None, in_formulas: bool) -> Record | None:
    """The index for each parameter. A definition without states has indices only for its own parameters."""
    values = optional(sensitivity_values, study, quantity, study.values, state)
    held = symbols_of(study.model.write_out(quantity))
    constant = quantity != R0 and held.isdisjoint(study.model.states)
    entries = {}
    for p in sorted(held, key=str) if constant else study.model.parameters:
        index = optional(sensitivity_formula, study, quantity, p, True) if in_formulas else None
        entries[p.name] = {
            "formula": None if index is None else formula(study, index),
            "value": None if values is None else number(values.get(p, 0.0)),
        }
    return (
        entries if any(value is not None for entry in entries.values() for value in entry.values()) else None
    )
