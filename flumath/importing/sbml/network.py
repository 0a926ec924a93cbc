"""The differential equations that an SBML model's reactions and rules stand for."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import libsbml

from flumath.importing.draft import Unreadable
from flumath.importing.sbml.document import refusal
from flumath.importing.sbml.mathml import TIME, Converter, OnState, approximate
from flumath.importing.sbml.trees import divided, number, product, total
from flumath.syntax.tree import ONE, ZERO, Name, Node, names_in, replace_names

JUST_AFTER = 1e-9  # conditions are settled here, so that `time > 0` and `time >= 0` agree


class Network:
    """Identifiers are looked up on demand, so a formula that the dynamics do not use is never read.

    A species stands for its concentration, unless it `hasOnlySubstanceUnits`; a kinetic law is always
    substance per time. An event that fires at the start is applied, and the others are not.
    """

    def __init__(self, model: Any, file: str) -> None:
        self.model, self.file = model, file
        lists = [model.getListOfSpecies(), model.getListOfParameters(), model.getListOfCompartments()]
        self.elements: dict[str, Any] = {e.getId(): e for elements in lists for e in elements}
        self.changes: dict[str, list[tuple[int, Any, Any]]] = defaultdict(list)
        for reaction in model.getListOfReactions():
            self._index(reaction)
        self.rate_rules = {r.getVariable(): r for r in model.getListOfRules() if r.isRate()}
        self.rules = {r.getVariable(): r for r in model.getListOfRules() if r.isAssignment()}
        self.assignments = {a.getSymbol(): a for a in model.getListOfInitialAssignments() if a.isSetMath()}
        assigned = (a.getVariable() for e in model.getListOfEvents() for a in e.getListOfEventAssignments())
        self._set = {*self.rules, *self.rate_rules, *self.assignments, *assigned}
        self.states = [name for name in self.elements if name in self.rate_rules or self._reacts(name)]
        self.converter = Converter(model, self.meaning, self._condition_value)
        self.definitions: dict[str, Node] = {}  # each after those that it uses
        self.values: dict[str, Node | None] = {}
        self.descriptions: dict[str, str] = {}  # of local parameters
        self.switches: dict[str, list[str]] = defaultdict(list)  # piecewise formula: names in its conditions
        self.instant: float | None = None  # the time at which a formula is read, if it holds only then
        self._meanings: dict[str, Node] = {}
        self._starts: dict[str, Node | None] = {}
        self._rates: dict[str, Node] = {}
        self._reading: list[str] = []
        self._numbers: dict[tuple[str, float], float] = {}

    def _index(self, reaction: Any) -> None:
        self.elements[reaction.getId()] = reaction
        for sign, references in [(-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())]:
            for reference in references:
                if reference.getSpecies() not in self.elements:
                    raise refusal(self.file, reference, f"there is no species `{reference.getSpecies()}`")
                self.changes[reference.getSpecies()].append((sign, reaction, reference))
                if reference.isSetId():
                    self.elements[reference.getId()] = reference

    def _reacts(self, name: str) -> bool:
        species = self.elements[name]
        if name not in self.changes or name in self.rules or not isinstance(species, libsbml.Species):
            return False
        return not (species.getBoundaryCondition() or species.getConstant())

    @contextmanager
    def reading(self, what: str, element: Any) -> Iterator[None]:
        """Report anything unreadable in the enclosed code at this element of the file."""
        if what in self._reading:
            raise refusal(self.file, element, f"{what} depends on itself")
        self._reading.append(what)
        try:
            yield
        except Unreadable as error:
            raise refusal(self.file, element, f"in {what}: {error}") from None
        finally:
            self._reading.pop()

    def read(
        self, what: str, element: Any, bound: Mapping[str, Node] | None = None, instant: float | None = None
    ) -> Node:
        outer, self.instant = self.instant, instant
        try:
            with self.reading(what, element):
                return self.converter.formula(element.getMath(), bound or {})
        finally:
            self.instant = outer

    def equation(self, state: str) -> Node:
        if state in self.rate_rules:
            return self.read(f"the rate rule for {state}", self.rate_rules[state])
        species = self.elements[state]
        volume = ONE if species.getHasOnlySubstanceUnits() else self._volume(species)
        conversion = species.getConversionFactor() or self.model.getConversionFactor()
        scale = self.meaning(conversion) if conversion else ONE
        net: dict[str, list[tuple[int, Node]]] = defaultdict(list)
        for sign, reaction, reference in self.changes[state]:
            net[reaction.getId()].append((sign, self._stoichiometry(reference)))
        terms = []
        for reaction, counts in net.items():
            sign, count = counts[0] if len(counts) == 1 else self._net(counts)
            if count != ZERO:  # S + I -> 2 I gives I once, and a catalyst nothing
                terms.append(
                    (sign, product((1, scale), (1, count), (1, divided(self.rate(reaction), volume))))
                )
        for name in names_in(volume):
            if name in self.rate_rules:  # a growing compartment dilutes its contents
                terms.append((-1, product((1, Name(state)), (1, self.equation(name)), (-1, volume))))
            elif self.varies(name):
                cause = f"the size of `{species.getCompartment()}` varies by an assignment rule"
                raise refusal(self.file, species, cause, "give its species `hasOnlySubstanceUnits`")
        return total(*terms)

    def _net(self, counts: list[tuple[int, Node]]) -> tuple[int, Node]:
        net = total(*counts)
        if names_in(net):
            return 1, net
        value = approximate(net, self._number)
        return (1 if value > 0 else -1), number(abs(value))

    def _volume(self, species: Any) -> Node:
        compartment = self.model.getCompartment(species.getCompartment())
        if compartment is None:
            raise refusal(self.file, species, f"there is no compartment `{species.getCompartment()}`")
        return self.meaning(compartment.getId())

    def _stoichiometry(self, reference: Any) -> Node:
        what = f"the stoichiometry of {reference.getSpecies()}"
        if reference.isSetStoichiometryMath():
            return self.read(what, reference.getStoichiometryMath())
        if reference.getId() in self._set:
            return self.meaning(reference.getId())
        with self.reading(what, reference):
            return self._count(reference)

    def _count(self, reference: Any) -> Node:
        """libsbml keeps a rational stoichiometry as a numerator and a denominator."""
        return product((1, number(reference.getStoichiometry())), (-1, number(reference.getDenominator())))

    def rate(self, name: str) -> Node:
        if name not in self._rates:
            law = self.elements[name].getKineticLaw()
            if law is None or not law.isSetMath():
                cause = f"the reaction `{name}` has no kinetic law, so there is no differential equation"
                raise refusal(self.file, self.elements[name], cause)
            local = law.getListOfLocalParameters() if law.getLevel() > 2 else law.getListOfParameters()
            bound: dict[str, Node] = {}
            for parameter in local:
                key = f"{parameter.getId()}.{name}"
                bound[parameter.getId()] = Name(key)
                with self.reading(parameter.getId(), parameter):
                    self.values[key] = number(parameter.getValue()) if parameter.isSetValue() else None
                self.descriptions[key] = f"in the reaction {self.elements[name].getName() or name}"
            self._rates[name] = self.read(f"the rate of {name}", law, bound)
        return self._rates[name]

    def meaning(self, name: str) -> Node:
        if name not in self.elements:
            raise Unreadable(f"the file does not define `{name}`")
        if name not in self._meanings:
            self._meanings[name] = Name(name) if name in self.states else self._classify(name)
        return self._meanings[name]

    def _classify(self, name: str) -> Node:
        """Make a name that is not a state a definition or a parameter. An alias or a size of 1 is dropped."""
        element = self.elements[name]
        if isinstance(element, libsbml.Reaction):
            formula = self.rate(name)
        elif name in self.rules:
            formula = self.read(f"the rule for {name}", self.rules[name])
        elif self._is_diluted(element):
            volume = self._volume(element)
            first, size = self.start(name), self.at_start(volume)
            if first is None or size is None:
                raise Unreadable(f"`{name}` is in a compartment that changes, and one of them has no value")
            formula = product((1, first), (1, size), (-1, volume))
        elif name in self.assignments and not any(
            map(self.varies, names_in(assigned := self._assigned(name)))
        ):
            formula = assigned
        else:
            value = self.start(name)
            if isinstance(element, libsbml.Compartment) and value in (ONE, None) and name not in self._set:
                return ONE
            self.values[name] = value
            return Name(name)
        if isinstance(formula, Name):  # an alias, such as COPASI's ModelValue_3
            return formula
        if names_in(formula):
            self.definitions[name] = formula
        else:
            self.values[name] = formula
        return Name(name)

    def _is_diluted(self, element: Any) -> bool:
        """A species that nothing changes keeps its amount, so its concentration follows its compartment."""
        if not isinstance(element, libsbml.Species) or element.getHasOnlySubstanceUnits():
            return False
        return any(map(self.varies, names_in(self._volume(element))))

    def _assigned(self, name: str) -> Node:
        return self.read(f"the initial assignment of {name}", self.assignments[name], instant=0.0)

    def reach(self, names: list[str]) -> list[str]:
        """These names, and all that their definitions use."""
        found = dict.fromkeys(names)
        for name in reversed(self.definitions):
            if name in found:
                found.update(dict.fromkeys(names_in(self.definitions[name])))
        return list(found)

    def varies(self, name: str) -> bool:
        return any(used == TIME.name or used in self.states for used in self.reach([name]))

    def start(self, name: str) -> Node | None:
        """The value at time 0, in parameters."""
        if name not in self._starts:
            with self.reading(f"the initial value of {name}", self.elements.get(name)):
                if name == TIME.name:
                    value: Node | None = ZERO
                elif name in self.definitions:
                    value = self.at_start(self.definitions[name])
                elif name in self.assignments:
                    value = self.at_start(self._assigned(name))
                else:
                    value = self._given(self.elements[name])
            self._starts[name] = value
        return self._starts[name]

    def at_start(self, formula: Node) -> Node | None:
        starts = {name: self.start(name) for name in names_in(formula) if self.varies(name)}
        known = {name: value for name, value in starts.items() if value is not None}
        if len(known) < len(starts):
            return None
        result = replace_names(formula, known)
        self.converter.spend(self.converter.size(result))
        return result

    def _given(self, element: Any) -> Node | None:
        if isinstance(element, libsbml.Compartment):
            return number(element.getSize()) if element.isSetSize() else None
        if isinstance(element, libsbml.SpeciesReference):
            return self._count(element)
        if isinstance(element, libsbml.Parameter):
            return (
                number(element.getValue())
                if math.isfinite(element.getValue()) and element.isSetValue()
                else None
            )
        in_amounts = element.isSetInitialAmount()
        if not (in_amounts or element.isSetInitialConcentration()):
            return None
        value = number(element.getInitialAmount() if in_amounts else element.getInitialConcentration())
        if in_amounts == element.getHasOnlySubstanceUnits() or value == ZERO:
            return value
        return self.at_start(product((1, value), (-1 if in_amounts else 1, self._volume(element))))

    def _condition_value(self, formula: Node) -> float:
        if self.instant is None:
            if states := [name for name in self.reach(names_in(formula)) if name in self.states]:
                raise OnState(
                    f"the case that applies depends on the state `{states[0]}`. That is read only where "
                    "two cases meet at the border of one inequality, as `min` and `max` do"
                )
            self.switches[self._reading[-1]] += names_in(formula)
        try:
            return approximate(formula, self._number)
        except (ArithmeticError, ValueError, TypeError):
            raise Unreadable("a condition has no value at time 0") from None

    def _number(self, name: str) -> float:
        time = JUST_AFTER if self.instant is None else self.instant
        if name == TIME.name:
            return time
        if (name, time) not in self._numbers:
            formula = self.definitions.get(name) or self.values.get(name) or self.start(name)
            if formula is None:
                raise Unreadable(f"a condition needs `{name}`, which has no value")
            self._numbers[name, time] = approximate(formula, self._number)
        return self._numbers[name, time]
