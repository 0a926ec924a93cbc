"""Invasion numbers at the boundary equilibria."""

from typing import Any

from sympy import Symbol

from flumath.algebra.evaluate import sign, to_float
from flumath.analysis.equilibria.general import equilibria
from flumath.analysis.next_generation.invasion import Invasion, invasions
from flumath.interpretation.infected import infected
from flumath.report.document import Block, Cite, Section
from flumath.report.sections.common import is_readable, named
from flumath.report.sections.shorthand import with_parts_named
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, optional


def invasion_section(study: Study) -> Section:
    found = invasions(study, study.values)
    if not found:
        raise NotApplicable("there is no boundary equilibrium")
    w = Writer(study)
    blocks: list[Block] = [
        w.say(
            "At a boundary equilibrium some infection is present and some is absent. The invasion number of "
            "an absent one is its reproduction number there, formed as in {}. It grows from a few cases, and "
            "the equilibrium is unstable, if that number exceeds 1.",
            Cite("vandendriessche2002"),
        )
    ]
    for position, invasion in enumerate(found, 1):
        name = rf"\mathcal{{R}}_{{\mathrm{{inv}}{f',{position}' * (len(found) > 1)}}}"
        pieces: list[Any] = [name]
        there = Writer(study, star="*", zero=_absent(study, invasion))
        (in_states,), parts = with_parts_named(
            study, [there.shorten(there.defined(invasion.in_states))], "DGH"
        )
        if is_readable(in_states):
            pieces += ["=", there.tex(in_states)]
        if invasion.formula not in (None, invasion.in_states) and is_readable(invasion.formula, limit=55):
            pieces += ["=", invasion.formula]
        opening = w.phrase(
            "For {} at an equilibrium with {} present,",
            named(w, invasion.invader),
            named(w, invasion.resident),
        )
        if len(pieces) > 1:
            blocks += [w.paragraph(opening), w.display(tuple(pieces), label=f"invasion-{position}")]
            blocks += there.where(parts) if is_readable(in_states) else []
        else:
            blocks.append(w.say("{} the formula for {} is too long to print.", opening, w.math(name)))
        blocks += _values(w, invasion, name)
    return Section("Invasion numbers", tuple(blocks))


def _absent(study: Study, invasion: Invasion) -> frozenset[Symbol]:
    """The states that are zero wherever just the resident infection is present."""
    sick, found = frozenset(infected(study)), optional(equilibria, study)
    faces = [b.zero for b in (found.branches if found else ()) if sick - b.zero == {*invasion.resident}]
    return frozenset.intersection(*faces) if faces else sick - {*invasion.resident}


def _values(w: Writer, invasion: Invasion, name: str) -> list[Block]:
    blocks: list[Block] = []
    for state, value in invasion.values:
        first = invasion.resident[0]
        which = (
            (", where ", w.math(first, "=", to_float(state.values[first])))
            if len(invasion.values) > 1
            else ()
        )
        outcome: Any = "it is not defined: its matrices lack the signs it needs"
        if value is not None:
            ending = {1: ", so the invasion succeeds", -1: ", so the invasion fails"}.get(
                sign(value - 1) or 0
            )
            outcome = (w.math(name, r"\approx", to_float(value)), ending or "")
        blocks.append(w.say("At the given values{}, {}.", which, outcome))
    return blocks
