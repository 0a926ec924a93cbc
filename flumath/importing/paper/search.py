"""Group a paper's differential equations into systems, and tell its models from the workings around them."""

import re
from collections import defaultdict
from contextlib import suppress
from itertools import groupby

from flumath.importing.draft import Unreadable, in_words
from flumath.importing.paper.derivatives import (
    by_component,
    has_derivative,
    other_kind,
    state_in,
    summed_states,
)
from flumath.importing.paper.formulas import (
    Formula,
    calls_in,
    head_of,
    is_total,
    is_zero,
    meaning,
    read_formula,
)
from flumath.importing.paper.names import Lexicon, skeleton
from flumath.importing.paper.numbers import is_numeric
from flumath.importing.paper.passages import assign_passages
from flumath.importing.paper.source import Source
from flumath.importing.paper.statements import Statement
from flumath.importing.paper.system import Equation, System
from flumath.importing.paper.tokens import flat
from flumath.syntax.scanner import Token
from flumath.syntax.tree import Name, names_in, replace_names

ADJACENT = 60  # characters of prose between equations of one display, or of displays that are set as one
NEARBY = 500  # and between the parts of a system, such as hosts and vectors
MAX_RUNS = 500
MAX_REREAD = 500_000  # characters; a system is read again each time that it gains a state


def find_systems(source: Source, statements: list[Statement]) -> tuple[list[System], list[str]]:
    """The models in the order of the paper, and a remark on each system that was passed over."""
    groups = [group for group in _merged(source, statements) if _is_coupled(group)]
    models: list[System] = []
    remarks = []
    for system in [group for group in groups if len(group.equations) > 1] or groups:
        if reason := _passed_over(system, models, groups):
            remarks.append(
                f"{system.lines}: the equations for {in_words(system.states)} were passed over: {reason}."
            )
        else:
            models.append(system)
    wholes: list[System] = []
    for system in models:
        system.others = [other for other in models if other is not system]
        if not (wholes and _is_reduction(system, wholes[-1])):
            wholes.append(system)
    assign_passages(source, statements, wholes)
    for position, system in enumerate(models):
        later = (other.start for other in models[position + 1 :] if not _is_reduction(other, system))
        system.passages = system.passages or [(system.start, next(later, len(source.text) + 1))]
    return models, remarks


def _is_coupled(system: System) -> bool:
    """Whether the rates depend on the states, as far as can be told."""
    if set(system.names) & set(system.states) or system.other_kind or system.lexicon.functions:
        return True
    return len(system.equations) > max(len(system.formulas), 1)


def stray_derivatives(system: System, statements: list[Statement]) -> list[Statement]:
    """Statements set among the equations that have a derivative on the left but were not understood."""
    taken = {equation.statement.display.start for equation in system.equations}
    used = {equation.statement.at for equation in system.equations}
    return [
        statement
        for statement in statements
        if (
            statement.display.start in taken
            or (system.start < statement.at < system.stop and not statement.display.inline)
        )
        and statement.at not in used
        and len(statement.sides) > 1
        and (has_derivative(statement.sides[0]) or other_kind(statement))
        and not any(token.text == "<matrix>" for token in statement.sides[0])
        and flat(statement.sides[-1]) != "0"
        and not summed_states(statement)
    ]


def _equation(statement: Statement) -> Equation | None:
    sides = statement.sides
    if summed_states(statement):
        return None
    if len(sides) < 2 or flat(sides[-1]) == "0" or any(token.text == "<" for token in statement.tokens):
        return None
    for position, side in enumerate(sides[:-1][:2]):
        is_negated = flat(side[:1]) == "-"
        if found := state_in(side[is_negated:]):
            rest = [side for side in sides[position + 1 :] if not state_in(side)]
            if not rest or (statement.display.inline and has_derivative(rest[0])):
                return None
            # In `dS/dt = f_1(S, I) = ...` the formula is the side that is more than a name.
            right = next((side for side in rest if not head_of(side, Lexicon(), False)), rest[0])
            return Equation(
                *found, statement, [Token("-"), Token("("), *right, Token(")")] if is_negated else right
            )
    return None


class _Meanings:
    """The names on the right of each `name = ...`, roughly read, before any system is known."""

    def __init__(self, statements: list[Statement]) -> None:
        self.uses: dict[str, set[str]] = defaultdict(set)
        self.sums: dict[str, list[set[str]]] = defaultdict(list)
        for statement in statements:
            sides, plain = statement.sides, statement.display.plain
            if len(sides) > 1 and (head := head_of(sides[0], Lexicon(), plain)) and not is_numeric(sides[1]):
                with suppress(Unreadable):
                    node = read_formula(sides[1], Lexicon(), plain).node
                    self.uses[head[0]].update(names_in(node))
                    if is_total(node):
                        self.sums[head[0]].append(set(names_in(node)))

    def reach(self, system: System) -> set[str]:
        return set(system.names).union(
            *(self.uses[name] for name in system.names if name not in system.states)
        )

    def is_sum_of(self, name: str, states: set[str]) -> bool:
        return any(
            parts & states and all(p in states or self.sums.get(p) for p in parts)
            for parts in self.sums[name][:20]
        )


def _runs(source: Source, statements: list[Statement], meanings: _Meanings) -> list[list[Equation]]:
    """The equations, grouped into those that are printed together."""
    runs: list[list[Equation]] = []
    seen: set[str] = set()  # the states of this run
    earlier: set[str] = set()  # and of the one before
    for display, group in groupby(statements, lambda statement: statement.display):
        equations = [e for statement in group for e in map(_equation, by_component(statement)) if e]
        states = seen if seen & earlier else seen | earlier
        if all(meanings.is_sum_of(equation.state, states) for equation in equations):
            continue  # dN/dt, found by adding the equations
        end = runs[-1][-1].statement.display.end if runs else 0
        is_close = source.distance(end, display.start) < ADJACENT
        is_next = runs and is_close and source.section(end) == source.section(display.start)
        is_rescaled = equations[0].state.swapcase() in seen  # s = S/N
        for equation in equations:
            if equation.state in seen or (equation is equations[0] and (is_rescaled or not is_next)):
                runs.append([])
                seen, earlier = set(), seen
            runs[-1].append(equation)
            seen.add(equation.state)
        if len(runs) > MAX_RUNS:
            raise source.too_large(display.start, f"{MAX_RUNS} separate sets of equations")
    return runs


def _merged(source: Source, statements: list[Statement]) -> list[System]:
    """Join runs that prose keeps apart but that are coupled, as when each equation is explained in turn."""
    systems: list[System] = []
    piecemeal, reread = False, 0
    meanings = _Meanings(statements)
    for system in map(System, _runs(source, statements, meanings)):
        if systems and _continues(source, systems[-1], system, meanings, piecemeal):
            piecemeal = len(system.equations) == 1 and (piecemeal or len(systems[-1].equations) == 1)
            systems[-1] = System(systems[-1].equations + system.equations)
            reread += sum(len(flat(equation.tokens)) for equation in systems[-1].equations)
            if reread > MAX_REREAD:
                raise source.too_large(system.start, "can be pieced together into one system")
        else:
            piecemeal = False
            systems.append(system)
    return systems


def _continues(source: Source, last: System, system: System, meanings: _Meanings, piecemeal: bool) -> bool:
    is_aside = system.equations[0].statement.display.inline != last.equations[0].statement.display.inline
    if set(last.states) & set(system.states) or _is_adjoint(system) or is_aside:
        return False
    gap, is_derived = source.distance(last.stop, system.start), _is_derived(system, last)
    if set(system.states) & meanings.reach(last):
        return gap < (NEARBY if is_derived else 10 * NEARBY)
    is_rescaled = {state.lower() for state in system.states} & {state.lower() for state in last.states}
    if is_rescaled or is_derived or source.section(last.stop) != source.section(system.start):
        return False
    return gap < NEARBY * (4 if piecemeal else 1) and bool(meanings.reach(system) & set(last.states))


def _is_derived(system: System, earlier: System) -> bool:
    """Whether the equations follow from the model, as dN/dt or a Lyapunov function's derivative does."""
    is_lyapunov = len(system.states) == 1 and system.states[0] not in earlier.names + system.names
    is_lyapunov = is_lyapunov and system.equations[0].written.base in ("L", "V", "U", "W")
    return not system.formulas or is_lyapunov or all(e.written.base == "N" for e in system.equations)


def _is_adjoint(system: System) -> bool:
    bases = {equation.written.base for equation in system.equations}
    return len(bases) == 1 and bases <= {"lambda", "psi", "xi", "p", "q", "phi", "Lambda", "theta", "zeta"}


def _passed_over(system: System, models: list[System], groups: list[System]) -> str | None:
    is_general = all(
        "ellipsis" in str(equation.fault) or _is_bare_call(equation) for equation in system.equations
    )
    if (
        is_general
        and not system.other_kind
        and any(len(group.formulas) > 1 for group in groups if group is not system)
    ):
        return "they are a general form, with no model in it"
    if all(equation.written.base == "N" for equation in system.equations) and models:
        return "they are for totals"
    for number, model in enumerate(models, 1):
        own = _skeletons(system)
        if len(own) == len(system.states) and own.items() <= _skeletons(model).items():
            model.reductions.append(system.states)
            return f"they repeat system {number}"
        bare = {re.sub(r"(_(star|bar|hat|tilde|0))+$", "", name) for name in system.names if name != "R_0"}
        borrowed = (bare & set(model.states)) - set(system.states)
        shares_states = set(system.states) & set(model.states)
        if (borrowed and set(system.states) < set(model.states)) or (not shares_states and len(borrowed) > 1):
            return f"they need the states of system {number}, as a linearised or adjoint system does"
        numbered = [f"{system.equations[0].written.base}_{n}" for n in range(1, len(model.states) + 1)]
        if system.states == numbered and not shares_states and not _is_adjoint(system):
            return f"they are system {number} with its states numbered"
        if _is_adjoint(system) and not shares_states:
            return f"they look like the adjoint equations of system {number}"
    return None


def _is_bare_call(equation: Equation) -> bool:
    return bool(equation.formula and [equation.formula.node] == calls_in(equation.formula.node)[:1])


def _skeletons(system: System) -> dict[str, object]:
    def blurred(formula: Formula) -> object:
        return meaning(
            replace_names(formula.node, {name: Name(skeleton(name)) for name in names_in(formula.node)})
        )

    try:
        return {
            skeleton(e.state): blurred(e.formula)
            for e in system.equations
            if e.formula and not is_zero(e.formula.node)
        }
    except Unreadable:
        return {}


def _is_reduction(system: System, whole: System) -> bool:
    """The same model with a state eliminated: fewer states, the same rates, and most equations unchanged."""
    if not (set(system.states) < set(whole.states) and system.rates == whole.rates):
        return False
    return 2 * len(_skeletons(system).items() & _skeletons(whole).items()) >= len(system.states)
