"""An SBML model as a draft spec, with a note for everything that was assumed."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from flumath.algebra.graph import reachable
from flumath.importing.draft import Draft, Entry, in_words
from flumath.importing.sbml.document import refusal
from flumath.importing.sbml.events import apply_first_events, event_notes
from flumath.importing.sbml.mathml import TIME
from flumath.importing.sbml.network import Network
from flumath.reading.limits import MAX_STATES
from flumath.syntax.meaning import FUNCTIONS
from flumath.syntax.spelling import canonical
from flumath.syntax.tree import ZERO, Call, Name, Node, Product, children, names_in, replace_names, walk
from flumath.syntax.typed import typed


def draft_of(model: Any, file: str) -> Draft:
    network = Network(model, file)
    if len(network.states) > MAX_STATES:
        raise refusal(
            file, model, f"the model has {len(network.states):,} states; the limit is {MAX_STATES:,}"
        )
    applied = apply_first_events(network)
    equations = _equations(network)
    if not equations:
        raise refusal(
            file, model, "no reaction or rate rule changes anything, so there is no differential equation"
        )
    starts = {state: network.start(state) for state in equations}
    initial = {state: value for state, value in starts.items() if value is not None and value != ZERO}
    if not initial and None not in starts.values():  # a spec with no `initial` is not simulated
        initial = dict.fromkeys(starts, ZERO)
    dynamic = _used(network, equations.values())
    used = _used(network, [*equations.values(), *initial.values()])
    definitions = {name: formula for name, formula in network.definitions.items() if name in used}
    order = {name: position for position, name in enumerate(network.elements)}
    parameters = sorted(
        (name for name in network.values if name in used), key=lambda n: order.get(n, len(order))
    )
    spelling = _spelling([*equations, *definitions, *parameters])

    def entry(name: str, formula: Node | None, label: str = "comment") -> Entry:
        for part in walk(formula or ZERO):
            if isinstance(part, Call) and part.function not in (*FUNCTIONS, "pi"):
                cause = f"the formula for `{name}` uses `{part.function}`, which flumath cannot analyse"
                raise refusal(file, network.rules.get(name) or network.elements.get(name), cause)
        title = network.descriptions.get(name) or network.elements[name].getName()
        text = typed(replace_names(formula, spelling)) if formula else ""
        return Entry(text, **({label: title} if title != name and label else {}))

    draft = Draft(title=model.getName() or model.getId())
    draft.equations = {spelling[name].name: entry(name, formula) for name, formula in equations.items()}
    draft.definitions = {spelling[name].name: entry(name, formula) for name, formula in definitions.items()}
    draft.parameters = {spelling[n].name: entry(n, network.values[n], "description") for n in parameters}
    draft.initial = {spelling[name].name: entry(name, value, "") for name, value in initial.items()}
    draft.notes += event_notes(network, applied, [*equations, *used])
    draft.notes += _switch_notes(network)
    zeros = [name for name in used if network.values.get(name) == ZERO]
    timed = [name for name, formula in (definitions | equations).items() if _has_time(formula, zeros)]
    if timed and TIME.name in dynamic:
        draft.notes.append(
            f"The model depends on time, through {in_words(timed)}. Nothing was assumed of this: the "
            "model is not autonomous, so the R0 and equilibria of constant rates do not apply. To hold the "
            "rates at their values at time 0, run `flumath import` and add `t: 0` to the parameters."
        )
    species = [name for name in parameters if model.getSpecies(name) is not None]
    if constant := [name for name in species if name in dynamic and name not in network.rules]:
        draft.notes.append(f"Species that no reaction or rule changes are parameters: {in_words(constant)}.")
    if unknown := [state for state, value in starts.items() if value is None]:
        draft.notes.append(f"The file gives no initial value for {in_words(unknown)}.")
    renamed = [
        f"{old} is {new.name}" for old, new in spelling.items() if old in network.elements and old != new.name
    ]
    if renamed:
        draft.notes.append(f"Names were changed to fit a spec: {in_words(renamed)}.")
    if idle := [p.getId() for p in model.getListOfParameters() if p.getId() not in {*used, *equations}]:
        draft.remarks.append(f"Left out, as the equations do not use them: {in_words(idle)}.")
    return draft


def _has_time(formula: Node, zeros: list[str]) -> bool:
    if isinstance(formula, Product) and any((1, Name(zero)) in formula.factors for zero in zeros):
        return False
    return formula == TIME or any(_has_time(part, zeros) for part in children(formula))


def _equations(network: Network) -> dict[str, Node]:
    """The equations. A species whose reactions cancel, or whose rate rule is 0, becomes a constant."""
    equations = {state: network.equation(state) for state in network.states}
    for state in [state for state, formula in equations.items() if formula == ZERO]:
        network.values[state] = network.start(state)
        del equations[state]
    return equations


def _used(network: Network, formulas: Iterable[Node]) -> set[str]:
    """The names in these formulas, and all that their own definitions and values use."""
    uses = {name: names_in(x) for name, x in (network.values | network.definitions).items() if x}
    return reachable(uses, (name for formula in formulas for name in names_in(formula)))


def _spelling(identifiers: list[str]) -> dict[str, Name]:
    """Identifiers stay as they are wherever a spec allows. The local `k1.reaction` is `k1` if it can be."""
    counts = Counter(identifier.partition(".")[0] for identifier in identifiers)
    spelling, taken = {TIME.name: Name("t")}, {"t"}
    for identifier in sorted(identifiers, key=lambda x: canonical(x) != x or "" in x.split("_")):
        short = identifier.partition(".")[0]
        words = (short if counts[short] == 1 else identifier).replace(".", "_").split("_")
        name = "_".join(filter(None, words))
        name = canonical(name) or canonical(f"x_{name}") or "x"
        while name in taken or name in FUNCTIONS:
            name += "_1"
        taken.add(name)
        spelling[identifier] = Name(name)
    return spelling


def _switch_notes(network: Network) -> list[str]:
    places: dict[str, list[str]] = {}
    for place, names in network.switches.items():
        causes = [name for name in network.reach(names) if name not in network.definitions]
        if causes:
            places.setdefault(in_words(("time" if c == TIME.name else c for c in causes), 6), []).append(
                place
            )
    return [
        f"Cases depend on {causes} in {in_words(where, 4)}. The case that holds at time 0, at the file's "
        "values, was taken throughout."
        for causes, where in places.items()
    ]
