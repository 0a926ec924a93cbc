"""One of a paper's systems as a draft spec."""

from collections import defaultdict

from flumath.importing.draft import Draft, Entry, Unreadable, in_words
from flumath.importing.paper.claims import Claims
from flumath.importing.paper.definitions import Assignment, Definition, Glossary
from flumath.importing.paper.equilibria import claim_equilibria
from flumath.importing.paper.formulas import Formula
from flumath.importing.paper.names import skeleton
from flumath.importing.paper.reproduction import claim_matrices, claim_reproduction_number
from flumath.importing.paper.search import stray_derivatives
from flumath.importing.paper.source import Source
from flumath.importing.paper.statements import JOINED, Statement
from flumath.importing.paper.system import System
from flumath.importing.paper.tables import tables
from flumath.importing.paper.tabulated import read_table
from flumath.importing.paper.totals import assumed_totals
from flumath.importing.paper.values import Values
from flumath.syntax.letters import SOUNDS_LIKE_A_TOTAL
from flumath.syntax.tree import Call, Name, Node, Sum, names_in, walk
from flumath.syntax.typed import typed

UNREAD = "?"  # no formula, so that a spec with a hole in it is refused and not analysed


def draft_of(source: Source, statements: list[Statement], system: System) -> Draft:
    draft = Draft(title=source.title)
    glossary = Glossary(source, system, statements)
    equations = _equations(draft, glossary)
    for number, statement in enumerate(stray_derivatives(system, statements), 1):
        printed = source.original[statement.line - 1].strip()
        draft.equations[f"unread_{number}"] = Entry(
            UNREAD, f"not read; see {statement.place}: {printed[:200]}"
        )
        draft.remarks.append(
            f"{statement.place}: an equation was not read: its left side is not the derivative of one name."
        )
    _totals(draft, glossary, equations)
    nodes = list(equations.values())
    _definitions(draft, glossary, nodes)
    names = dict.fromkeys(name for node in nodes for name in names_in(node))
    parameters = [name for name in names if name not in (*system.states, *draft.definitions, "t")]
    _doubts(draft, glossary, parameters, nodes)

    claims = Claims(glossary, parameters)
    claim_reproduction_number(claims)
    claim_equilibria(claims)
    claim_matrices(claims)
    draft.claims = claims.claims
    draft.definitions |= claims.abbreviations

    values = Values(glossary, parameters, list(draft.definitions))
    for table in tables(source):
        read_table(table, values)
    values.read_text()
    draft.parameters = {name: values.entry(name) for name in parameters}
    if totals := [n for n, entry in draft.parameters.items() if SOUNDS_LIKE_A_TOTAL(n) and not entry.formula]:
        draft.notes.append(
            f"No formula or value was found for {in_words(totals)}: held constant, and not a sum of states."
        )
    draft.initial = _initial(values, system.states)
    if len(values.units) > 1:
        units = in_words(f"{name} in {unit}s" for unit, name in values.units.items())
        draft.notes.append(f"Units are not converted, and the paper mixes them: {units}.")
    draft.remarks += [*glossary.remarks, *values.remarks, *claims.remarks]
    return draft


def _initial(values: Values, states: list[str]) -> dict[str, Entry]:
    """The initial values; none if the first state has none, as the rest would understate the population."""
    if not any(values.found[f"{state}(0)"] for state in states):
        return {}
    entries = {state: values.entry(f"{state}(0)") for state in states}
    initial = {
        state: Entry(entry.formula, entry.comment) for state, entry in entries.items() if entry.formula
    }
    if initial and states[0] not in initial:
        values.remarks.append(f"The initial values were left out, since none was found for {states[0]}.")
        return {}
    if initial and (missing := [state for state in states if state not in initial]):
        values.remarks.append(
            f"No initial value was found for {in_words(missing)}; a state left out starts at 0."
        )
    return initial


def _equations(draft: Draft, glossary: Glossary) -> dict[str, Node]:
    nodes = {}
    for equation in glossary.system.equations:
        place = equation.statement.place
        try:
            if equation.formula is None:
                raise equation.fault or Unreadable()
            node = glossary.settle(equation.formula.node)
        except Unreadable as error:
            draft.remarks.append(
                f"{place}: the equation for {equation.state} was not read: {error}. Type it in."
            )
            printed = glossary.source.original[equation.statement.line - 1].strip()
            draft.equations[equation.state] = Entry(
                UNREAD, f"not read; type it in from {place}: {printed[:200]}"
            )
            continue
        nodes[equation.state] = node
        draft.equations[equation.state] = Entry(typed(node), place)
        doubts = [JOINED] * equation.statement.doubtful
        draft.remarks += [f"{place}: {doubt}." for doubt in [*equation.formula.doubts, *doubts]]
    return nodes


def _totals(draft: Draft, glossary: Glossary, equations: dict[str, Node]) -> None:
    if len(equations) < len(glossary.system.states):
        return
    formulas = {name: definition.formula.node for name, definition in glossary.definitions.items()}
    for name, states in assumed_totals(equations, formulas).items():
        total = Sum(tuple((1, Name(state)) for state in states))
        assignment = Assignment(name, [], glossary.system.equations[0].statement, [])
        glossary.definitions[name] = Definition(assignment, Formula(total))
        draft.definitions[name] = Entry(typed(total), "assumed")
        draft.notes.append(f"No formula was found for {name}; it is taken to be {typed(total)}.")


def _definitions(draft: Draft, glossary: Glossary, nodes: list[Node]) -> None:
    """Add to the draft the definitions that the equations use, and append their formulas to `nodes`."""
    for node in nodes:  # grows as it is walked
        for name in names_in(node):
            if name in glossary.definitions and name not in draft.definitions:
                definition = glossary.definitions[name]
                place = definition.assignment.statement.place
                draft.definitions[name] = Entry(typed(definition.formula.node), place)
                draft.remarks += [
                    f"{place}: in the definition of {name}, {doubt}." for doubt in definition.formula.doubts
                ]
                nodes.append(definition.formula.node)


def _doubts(draft: Draft, glossary: Glossary, parameters: list[str], nodes: list[Node]) -> None:
    system = glossary.system
    formulas = [*system.formulas, *(definition.formula for definition in glossary.definitions.values())]
    if timed := [name for name in parameters if any(name in formula.timed for formula in formulas)]:
        draft.notes.append(
            f"Written as a function of time, with no formula read, so held constant: {in_words(timed)}."
        )
    alike = defaultdict(list)
    for name in [*system.states, *draft.definitions, *parameters]:
        alike[skeleton(name)].append(name)
    for names in alike.values():
        if len(names) > 1:
            draft.remarks.append(f"{system.lines}: {in_words(names)} look alike, and were kept apart.")
    if "pi" in parameters and any(part == Call("pi", ()) for node in nodes for part in walk(node)):
        draft.remarks.append(
            f"{system.lines}: pi is both a parameter and the constant; rename the parameter."
        )
    indices = {state.rpartition("_")[2] if "_" in state else "" for state in system.states}
    if indices in ({"i"}, {"j"}, {"k"}):
        draft.remarks.append(f"{system.lines}: no range was found for the index, so this is one group.")
    bases = {state.partition("_")[0] for state in system.states} & set("SEIR")
    if strays := [name for name in parameters if name.partition("_")[0] in bases and name[-1] != "0"]:
        draft.remarks.append(f"{system.lines}: with no equation, taken as constant: {in_words(strays)}.")
