"""Events: one that fires at the start is part of the initial state, and later ones are named but left out."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import libsbml

from flumath.algebra.graph import reachable
from flumath.errors import SpecError
from flumath.importing.draft import in_words
from flumath.importing.sbml.mathml import TIME
from flumath.importing.sbml.network import JUST_AFTER, Network


def apply_first_events(network: Network) -> list[Any]:
    """Apply the events that fire as time starts, and never again. Return them."""
    before, after = Network(network.model, network.file), Network(network.model, network.file)
    before.instant, after.instant = 0.0, JUST_AFTER
    first = [event for event in network.model.getListOfEvents() if _fires_at_start(event, before, after)]
    set_twice = {
        name for name, count in Counter(x for e in first for x in _targets([e])).items() if count > 1
    }
    # An event is made an initial assignment. That holds only if no value at the start reads what it sets.
    formulas = [*network.assignments.values(), *(a for e in first for a in e.getListOfEventAssignments())]
    read = _inputs(network, [name for formula in formulas for name in _names(formula.getMath())])
    taken = read | set_twice | _sizes(network, network.elements)
    applied = [event for event in first if taken.isdisjoint(_targets([event]))]
    for event in applied:
        network.assignments |= {
            a.getVariable(): a for a in event.getListOfEventAssignments() if a.isSetMath()
        }
    return applied


def _fires_at_start(event: Any, before: Network, after: Network) -> bool:
    trigger = event.getTrigger()
    if trigger is None or not trigger.isSetMath() or (event.isSetDelay() and not _is_zero(event.getDelay())):
        return False
    if not _turns_once(before, trigger.getMath()):
        return False
    try:
        may_fire_at_once = event.getLevel() > 2 and not trigger.getInitialValue()
        return may_fire_at_once if _holds(before, trigger) else _holds(after, trigger)
    except SpecError:  # a trigger that cannot be read leaves its event among those named as left out
        return False


def _turns_once(network: Network, trigger: Any) -> bool:
    """Whether the trigger is constant, or compares the time with constants, and so cannot fire twice."""
    parts = [trigger.getChild(i) for i in range(trigger.getNumChildren())]
    if trigger.getType() == libsbml.AST_LOGICAL_AND:
        return all(_turns_once(network, part) for part in parts)
    fixed = (
        [x for x in parts if x.getType() != libsbml.AST_NAME_TIME] if trigger.isRelational() else [trigger]
    )
    changing = {TIME.name, *network.states, *_targets(network.model.getListOfEvents())}
    return changing.isdisjoint(_inputs(network, [name for part in fixed for name in _names(part)]))


def _inputs(network: Network, names: Iterable[str]) -> set[str]:
    """These names, and all that their rules and kinetic laws read."""
    formulas = {r.getId(): r.getKineticLaw() for r in network.model.getListOfReactions()} | network.rules
    return reachable({name: _names(x.getMath()) for name, x in formulas.items() if x is not None}, names)


def _sizes(network: Network, names: Iterable[str]) -> set[str]:
    """What sets the sizes of the compartments of those species: their concentrations change with it."""
    species = [x for x in map(network.model.getSpecies, names) if x is not None]
    return _inputs(network, [x.getCompartment() for x in species if not x.getHasOnlySubstanceUnits()])


def event_notes(network: Network, applied: list[Any], used: list[str]) -> list[str]:
    groups: dict[str, list[Any]] = {"first": [], "later": [], "idle": []}
    used = [*used, *_sizes(network, used)]
    for event in network.model.getListOfEvents():
        matters = any(name in used for name in _targets([event]))
        applies = event in applied
        groups["idle" if not matters else "first" if applies else "later"].append(event)
    notes = []
    for group, events in groups.items():
        if not events:
            continue
        named = in_words(map(_described, events))
        changed = in_words((name for name in _targets(events) if name in used), 20)
        notes.append(
            {
                "first": f"Events at time 0 were applied, and set {changed}: {named}.",
                "later": f"Events were left out: {named}. They change {changed}. The analysis is of the "
                "model as it stands at time 0, before any of these events.",
                "idle": f"Events that change nothing in the equations were left out: {named}.",
            }[group]
        )
    return notes


def _holds(network: Network, trigger: Any) -> bool:
    with network.reading("the trigger of an event", trigger):
        return network.converter.holds(trigger.getMath(), {})


def _is_zero(delay: Any) -> bool:
    return delay.isSetMath() and delay.getMath().isNumber() and bool(delay.getMath().getValue() == 0)


def _names(ast: Any) -> list[str]:
    if ast is None:
        return []
    if ast.getType() == libsbml.AST_NAME_TIME:
        return [TIME.name]
    inner = [name for i in range(ast.getNumChildren()) for name in _names(ast.getChild(i))]
    return [ast.getName(), *inner] if ast.isName() else inner


def _targets(events: list[Any]) -> list[str]:
    return list(dict.fromkeys(a.getVariable() for event in events for a in event.getListOfEventAssignments()))


def _described(event: Any) -> str:
    trigger = event.getTrigger()
    when = libsbml.formulaToL3String(trigger.getMath()) if trigger is not None and trigger.isSetMath() else ""
    name = event.getId() or event.getName() or "an unnamed event"
    return f"{name} (when {when})" if 0 < len(when) < 60 else name
