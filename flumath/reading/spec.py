"""A spec file, or the same data in Python, to a `Spec`.

The parts that a small spec may not need are imported on use: loading them takes longer than its R0.
"""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from sympy import Expr, Symbol

from flumath.errors import Problem, SpecError
from flumath.model.spec import Spec
from flumath.reading.formulas.names import suggestion
from flumath.reading.sections.assumptions import with_region
from flumath.reading.sections.families import read_indices
from flumath.reading.sections.parameters import with_idle_controls, with_values
from flumath.reading.sections.reader import Reader
from flumath.reading.sections.states import read_lyapunov, read_new_infections, read_state
from flumath.reading.sections.system import System
from flumath.reading.sections.values import BASE, changes, evaluated
from flumath.reading.text.decoding import read_file
from flumath.reading.text.entries import Entry, Table, from_python, is_empty

FORMAT = 1
_EXPERIMENTS = ("simulation", "control", "uncertainty", "figures")
KEYS = (
    *("format", "title", "source", "notes", "indices", "equations", "flows", "infected", "definitions"),
    *("parameters", "fractions", "assume", "scenarios", "disease_free", "new_infections", "initial"),
    *("lyapunov", "claims", *_EXPERIMENTS),
)
_START = "a spec starts with `equations:`, then a line `S: its derivative` for each state"


def read_spec(source: str | os.PathLike[str] | Mapping[str, Any] | Spec) -> Spec:
    """Raises `SpecError` with all that is wrong."""
    if isinstance(source, Spec):
        return source
    if isinstance(source, Mapping):
        return _read(from_python(source), "model")
    text, notes = read_file(source)
    return read_text(text, os.fspath(source), notes)


def read_text(text: str, name: str = "model.yaml", notes: Iterable[str] = ()) -> Spec:
    from flumath.reading.text.yaml_text import from_yaml

    return _read(from_yaml(text, name), Path(name).stem, notes)


def _read(top: Entry, name: str, notes: Iterable[str] = ()) -> Spec:
    reader = Reader()
    for note in notes:
        reader.note(note)
    with reader.attempt():
        sections = _sections(reader, top)
        spec = replace(_model(reader, sections), name=name)
        spec = _scenarios(reader, sections, spec)
        spec = _questions(reader, sections, spec)
    reader.finish()
    return replace(spec, notes=tuple(reader.vocabulary.notes))


def _sections(reader: Reader, top: Entry) -> dict[str, Entry]:
    if not isinstance(top, Table):
        paper = re.search(r"\\(begin|frac|documentclass)|<sbml", top.source.text)
        hint = "`flumath import` makes a spec from a paper or from SBML" if paper else _START
        raise reader.error(top, "the spec is empty" if is_empty(top) else "this is not a spec", hint)
    for key, value in top.pairs:
        if key.text.lower() == "format" and (number := reader.integer(value, 1, 10**6)) > FORMAT:
            cause = f"this spec is in format {number}, and this flumath reads format {FORMAT}"
            raise reader.error(value, cause, "upgrade flumath")
    known = {key for key, _ in top.pairs[:100] if key.text in KEYS or suggestion(key.text[:10], KEYS)}
    if not known:
        raise reader.error(top, "the spec has no equations", _START)
    for (key, value), (after, _) in pairwise(top.pairs):
        if key.text.lower() in KEYS and is_empty(value) and after not in known:
            raise reader.error(after, f"this line is not under `{key.text}`", "indent it, and those like it")
    sections = reader.fields(top, KEYS, "a spec")
    if not any(reader.items(sections[key]) for key in ("equations", "flows") if key in sections):
        if any(re.search("`(equations|flows)`", problem.hint) for problem in reader.problems):
            reader.finish()
        raise SpecError(Problem("the spec has no equations", top.location, _START))
    return sections


def _model(reader: Reader, sections: Mapping[str, Entry]) -> Spec:
    """The equations, the definitions and what is said of each parameter."""
    listed = []
    with reader.attempt():
        listed = (
            reader.pairs(sections["parameters"], "`parameters`", True) if "parameters" in sections else []
        )
    if "indices" in sections:
        read_indices(reader, sections["indices"], listed)
    system = System(reader, sections)
    declared = system.declare_parameters(listed)
    model = system.model()
    if "infected" in sections:
        with reader.attempt():
            infected = reader.symbols(sections["infected"], model.states, "a state")
            model = replace(model, infected=tuple(infected) or None)
    given: dict[str, dict[Symbol, Expr]] = {"disease_free": {}, "initial": {}}
    for section in filter(sections.__contains__, given):
        with reader.attempt():
            given[section] = read_state(reader, sections[section], section, model)
    reader.vocabulary.closed = True
    spec = Spec(
        replace(model, disease_free=given["disease_free"]),
        initial=given["initial"],
        typed={Symbol(name): node for name, node in system.typed.items()},
        sizes=frozenset(reader.vocabulary.indices.fixed),
    )
    return with_values(reader, declared, sections["parameters"], spec) if declared else spec


def _scenarios(reader: Reader, sections: Mapping[str, Entry], spec: Spec) -> Spec:
    """The scenarios, and the admissible region, which depends on all values."""
    scenarios, typed_values = {}, dict(spec.typed_values)
    with reader.attempt():
        for key, entry in (
            reader.pairs(sections["scenarios"], "`scenarios`") if "scenarios" in sections else ()
        ):
            with reader.attempt():
                if (name := reader.text(key)) == BASE:
                    raise reader.error(key, "`base` means the spec's own values", "choose another name")
                scenarios[name] = spec.values
                changed = changes(reader, entry, spec)
                typed_values[name] = {Symbol(x): node for x, (node, _) in changed.items()}
                scenarios[name] = evaluated(reader, spec, changed, entry)
    return with_region(reader, sections, replace(spec, scenarios=scenarios, typed_values=typed_values))


def _questions(reader: Reader, sections: Mapping[str, Entry], spec: Spec) -> Spec:
    """What is said, claimed and asked of the model."""
    with reader.attempt():
        notes = map(reader.text, reader.items(sections["notes"])) if "notes" in sections else ()
        reader.vocabulary.notes[:0] = notes
        texts: dict[str, Any] = {
            key: reader.text(sections[key]) for key in ("title", "source") if key in sections
        }
        spec = replace(spec, **texts)
    if "new_infections" in sections:
        with reader.attempt():
            new_infections = read_new_infections(reader, sections["new_infections"], spec.model)
            spec = replace(spec, model=replace(spec.model, new_infections=new_infections))
    if "lyapunov" in sections:
        spec = replace(spec, lyapunov=read_lyapunov(reader, sections["lyapunov"]))
    if asked := {key: sections[key] for key in _EXPERIMENTS if key in sections}:
        from flumath.reading.sections.experiments import read_experiments

        with reader.attempt():
            spec = replace(spec, experiments=read_experiments(reader, asked, spec))
            spec = with_idle_controls(reader, spec)
    if "claims" in sections:
        from flumath.reading.sections.claims import read_claims

        with reader.attempt():
            spec = replace(spec, claims=read_claims(reader, sections["claims"], spec))
    return spec
