"""The equilibria: with values, each one that has no negative component; without, each general formula."""

from sympy import Expr

from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import Undefined, evaluate, evaluate_all, to_float
from flumath.analysis.equilibria.at_values import SteadyState, steady_states
from flumath.analysis.equilibria.equations import growing
from flumath.analysis.equilibria.general import Branch, equilibria
from flumath.analysis.next_generation.in_r0 import with_r0
from flumath.interpretation.disease_free import complete, disease_free
from flumath.record.formulas import formula, number
from flumath.record.parts import Record
from flumath.study.steps import Study, optional


def listed(study: Study) -> Record:
    particular = optional(steady_states, study, study.values)
    general = optional(equilibria, study)
    branches = general.branches if general else ()
    if particular:
        entries = [_entry(study, _branch_of(study, state, branches), state) for state in particular.states]
        return {"equilibria": entries, "equilibria_complete": particular.complete}
    return {
        "equilibria": [_entry(study, branch, None) for branch in branches] if general else None,
        "equilibria_complete": bool(general and general.complete),
    }


def _branch_of(study: Study, state: SteadyState, branches: tuple[Branch, ...]) -> Branch | None:
    """The general formulas that give this state at the study's values."""
    point = complete(study, study.values)
    for branch in (branch for branch in branches if branch.kind == state.kind):
        try:
            root = (
                {branch.unknown: evaluate(branch.meaning, {**point, **state.values})}
                if branch.unknown
                else {}
            )
            values = [to_float(v) for v in evaluate_all(branch.formulas.values(), {**point, **root})]
        except Undefined:
            continue
        expected = [to_float(state.values[x]) for x in branch.formulas]
        if all(abs(a - b) <= 1e-7 * abs(b) for a, b in zip(values, expected, strict=True)):
            return branch
    return None


def _entry(study: Study, branch: Branch | None, state: SteadyState | None) -> Record:
    free = optional(disease_free, study)
    unknowns = {*(free.implicit if free else ()), branch and branch.unknown}

    def short(expression: Expr) -> str:
        if branch and branch.kind != "disease-free":
            expression = optional(with_r0, study, expression) or expression
        return formula(study, expression)

    components = state.values if state else branch.formulas if branch else {}
    counting = growing(study, [x for x, value in components.items() if value == 0])
    formulas = branch and {
        x.name: short(value) if unknowns.isdisjoint(symbols_of(value)) and x not in counting else None
        for x, value in branch.formulas.items()
    }
    polynomial = None
    if branch and branch.unknown:
        polynomial = {
            "unknown": formula(study, branch.meaning),
            "coefficients": list(map(short, branch.polynomial)),
        }
    known = state or branch
    assert known
    return {
        "kind": known.kind,
        "formulas": formulas,
        "polynomial": polynomial,
        "values": state and {x.name: None if x in counting else number(v) for x, v in state.values.items()},
        "feasible": state and True,
        "stable": state and state.stable,
        "eigenvalues": [[z.real + 0.0, z.imag + 0.0] for z in state.eigenvalues] or None if state else None,
        "arithmetic": state and ("exact" if state.certified else "floating point"),
    }
