"""The results that a reader looks for first, with no abbreviation that is not yet defined."""

from collections import Counter
from typing import Any

from sympy import Eq

from flumath.analysis.equilibria.at_values import steady_states
from flumath.analysis.next_generation.reproduction import reproduction_number, reproduction_value
from flumath.interpretation.disease_free import disease_free
from flumath.model.prose import listed
from flumath.model.system import R0
from flumath.report.document import Block, Section
from flumath.report.sections.analysis.reproduction import at_values
from flumath.report.sections.common import is_readable
from flumath.report.writer import Writer
from flumath.study.steps import Study, optional


def summary_section(study: Study) -> Section:
    w, result = Writer(study, abbreviate=False), optional(reproduction_number, study)
    value = optional(reproduction_value, study, study.values) if result else None
    blocks: list[Block] = []
    if fixed := [Eq(x, to, evaluate=False) for x, to in study.spec.fixed.items()]:
        why = ", as in the given values, since that changes the model's structure."
        blocks.append(w.paragraph("Everything below takes ", *listed(fixed), why))
    if (
        result
        and is_readable(result.formula, limit=30 if result.form == "radical" else 70)
        and result.form != "perron"
    ):
        blocks += [w.paragraph("The basic reproduction number is"), w.display((R0, "=", result.formula))]
    sentence: list[Any] = [] if value is None else [at_values(study, w, float(value))]
    steady = optional(steady_states, study, study.values)
    kinds = [(state.stable, state.kind) for state in steady.states] if steady else []
    found = [_counted(count, *kind) for kind, count in Counter(kinds).items()]
    if steady and found:
        lead = "the model has " if steady.complete else "a search found "
        free = optional(disease_free, study)
        if free and free.family and kinds[0][1] == "disease-free":
            found[0] += " (one of a family)"
        sentence += [", and " if sentence else "At the given values ", lead, *listed(found)]
    if sentence:
        blocks.append(w.paragraph(*sentence, "."))
    return Section("In brief", tuple(blocks))  # the gist of the other sections is added to it


def _counted(count: int, stable: bool | None, kind: str) -> str:
    words = {
        True: f"stable {kind} %s",
        False: f"unstable {kind} %s",
        None: f"{kind} %s of undecided stability",
    }
    if count > 1:
        return f"{count} {words[stable] % 'equilibria'}"
    return f"{'an' if words[stable][0] in 'eu' else 'a'} {words[stable] % 'equilibrium'}"
