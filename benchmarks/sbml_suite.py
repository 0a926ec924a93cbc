"""Import each semantic case of the SBML test suite, simulate it, and compare it with the suite's values.

    python benchmarks/sbml_suite.py FOLDER [CASE ...]

FOLDER is `cases/semantic` of github.com/sbmlteam/sbml-test-suite. Every level and version of a case is read,
and the case counts under the worst of their outcomes. The exit status is 1 if any case differs.
"""

import re
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import libsbml
import numpy as np
from sympy import Symbol

from flumath.algebra.program import Program
from flumath.errors import SpecError
from flumath.importing import import_spec
from flumath.interpretation.opening import open_study
from flumath.model.spec import Spec
from flumath.numerics.simulation import start, system
from flumath.numerics.values import rows
from flumath.reading.spec import read_text
from flumath.study.steps import Unavailable

DIFFERS, UNSOLVED, AGREES = "differs", "the simulation is withheld", "agrees"
ALTERED = "imported with a note that events or later cases are left out"
UNSEEN, REFUSED = "none of the suite's variables is in the equations", "refused with a cause"
OUTCOMES = (DIFFERS, UNSOLVED, AGREES, ALTERED, UNSEEN, REFUSED)  # the worst first
_ALTERATION = re.compile(r"Events were left out|Cases depend on [^.]*\btime\b[^.]* in ")


class Case:
    def __init__(self, folder: Path) -> None:
        self.files = sorted(folder.glob("*-sbml-l*.xml"))
        lines = (folder / f"{folder.name}-settings.txt").read_text().splitlines()
        self.settings = {key: value.strip() for key, _, value in (line.partition(":") for line in lines)}
        self.results = folder / f"{folder.name}-results.csv"

    def names(self, key: str) -> list[str]:
        return re.findall(r"\w+", self.settings.get(key, ""))

    def outcome(self) -> tuple[str, str]:
        found = {}
        for file in self.files:
            try:
                text = import_spec(file.read_bytes(), file.name).text
                body = re.sub(r"(?m)^(#|source:|title:).*", "", text)  # most levels give the same spec
                if body not in found:
                    outcome, detail = self.compare(read_text(text), file)
                    found[body] = outcome, f"{file.name} {detail}"
            except SpecError:
                found[file.name] = REFUSED, ""
        return min(found.values(), key=lambda pair: OUTCOMES.index(pair[0]))

    def compare(self, spec: Spec, file: Path) -> tuple[str, str]:
        if any(_ALTERATION.match(note) for note in spec.notes):
            return ALTERED, ""
        times, *columns = np.loadtxt(self.results, delimiter=",", skiprows=1, ndmin=2).T
        expected = dict(zip(self.names("variables"), columns, strict=True))
        try:
            found = simulated(spec, times)
        except Unavailable as obstacle:
            return UNSOLVED, str(obstacle)
        document, compared = libsbml.readSBMLFromFile(str(file)), False
        for name in expected.keys() & found.keys():
            value = self.in_suites_units(document.getModel(), name, found[name], expected | found)
            if value is None:
                continue
            allowed = float(self.settings["absolute"]) + float(self.settings["relative"]) * abs(
                expected[name]
            )
            if (off := ~np.isclose(value, expected[name], 0, allowed, equal_nan=True)).any():
                k = off.argmax()
                return DIFFERS, f"{name}({times[k]:g}) is {value[k]:.8g}, not {expected[name][k]:.8g}"
            compared = True
        return AGREES if compared else UNSEEN, ""

    def in_suites_units(self, model: Any, name: str, value: Any, known: dict[str, Any]) -> Any:
        """A species as an amount or as a concentration. None if that takes a size that is not at hand."""
        species = model.getSpecies(name)
        if species is None or species.getHasOnlySubstanceUnits() == (name in self.names("amount")):
            return value
        place = model.getCompartment(species.getCompartment())
        if place.getId() in known:
            size = known[place.getId()]
        elif model.getRule(place.getId()) or model.getInitialAssignment(place.getId()):
            return None
        else:
            size = place.getSize() if place.isSetSize() else 1
        return value / size if species.getHasOnlySubstanceUnits() else value * size


def simulated(spec: Spec, times: Any) -> dict[str, Any]:
    """The states, definitions and parameters at the times, by their names in the file."""
    study = open_study(spec)
    model, grid = study.model, np.union1d(0, times)
    states = system(study).solve(study.values, start(study, study.values), grid, 1e-11).states
    values = {**study.values, **dict(zip(model.states, states[:, -len(times) :], strict=True))}
    values[model.time or Symbol("t")] = times
    local = {x for x, given in spec.parameters.items() if given.description.startswith("in the reaction")}
    symbols = [x for x in (*model.states, *model.definitions, *study.values) if x not in local]
    found = rows(Program(map(model.write_out, symbols)), values, len(times))
    renaming = " ".join(note for note in spec.notes if note.startswith("Names were changed"))
    original = {new: old for old, new in re.findall(r"(\w+) is (\w+)", renaming)}
    return {original.get(x.name, x.name): row for x, row in zip(symbols, found, strict=True)}


def main(folder: Path, chosen: list[str]) -> int:
    counts: Counter[str] = Counter()
    for name in chosen or sorted(path.name for path in folder.glob("[0-9]*")):
        outcome, detail = Case(folder / name).outcome()
        counts[outcome] += 1
        if outcome in (DIFFERS, UNSOLVED):
            print(f"{outcome}: {detail}", flush=True)
    for outcome in OUTCOMES:
        print(f"{counts[outcome]:5}  {outcome}")
    return int(counts[DIFFERS] > 0)


if __name__ == "__main__":
    if len(sys.argv) < 2 or not any(Path(sys.argv[1]).glob("[0-9]*/*-settings.txt")):
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
