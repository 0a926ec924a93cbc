"""R0 in the form that its structure gives it, with the meaning of its parts."""

import math
from functools import cache
from typing import Any

from sympy import Add, Dummy, Expr, ImmutableMatrix, Max, Pow, Symbol

from flumath.algebra.functions import SpectralRadius
from flumath.algebra.graph import components
from flumath.algebra.printing import is_root
from flumath.algebra.tidy import tidy
from flumath.analysis.next_generation import reproduction as derived
from flumath.analysis.next_generation.matrices import next_generation, next_generation_matrix
from flumath.interpretation.flows import flows
from flumath.model.prose import listed
from flumath.model.system import R0
from flumath.report.document import Block, Section, Text
from flumath.report.notation import bracket
from flumath.report.sections.common import ends, is_readable, is_short, named, value_at
from flumath.report.sections.shorthand import in_free_state, letters
from flumath.report.writer import Writer
from flumath.study.steps import Study, optional

_MOST_GROUPS, _MOST_ROUTES = 6, 16


def reproduction_section(study: Study) -> Section:
    w, result = Writer(study), derived.reproduction_number(study)
    value = optional(derived.reproduction_value, study, study.values)
    opening = w.phrase("The basic reproduction number $R0$ is the spectral radius of $FV^{-1}$. ")
    if not result.blocks:
        blocks: list[Block] = [
            w.say("At the disease-free state no infected state causes new infections, so $R0 = 0$.")
        ]
        if outbreak := optional(derived.outbreak_number, study):
            blocks += [
                w.say("Away from that state, with the uninfected states free, the radius of $FV^{-1}$ is"),
                w.display(w.defined(outbreak)),
            ]
    elif len(result.blocks) == 1:
        blocks = _group(study, w, result.blocks[0], R0, opening, value is not None)
    else:
        blocks = _groups(study, w, result.blocks, opening, value is not None)
    if value is not None and (result.blocks or value != 0):
        blocks.append(w.paragraph(at_values(study, w, float(value)), "."))
    values = () if value is None else (("R0", w.number(value)),)
    return Section("The basic reproduction number", tuple(blocks), values)


def at_values(study: Study, w: Writer, value: float) -> Text:
    """The value of R0, with a warning if the formula does not give it."""
    general = value_at(study, derived.reproduction_number(study).formula)
    zeros = [w.math(x, "= 0") for x in study.model.parameters if study.values.get(x) == 0]
    number = w.math(R0, "=" if float(f"{value:.6g}") == value else r"\approx", value)
    if zeros and (general == "" or not math.isclose(general, value, rel_tol=1e-9)):
        return w.phrase("The formula does not cover {}. At the given values {}", listed(zeros), number)
    return w.phrase("At the given values {}", number)


@cache
def group_name(position: int) -> Dummy:
    return Dummy(f"R_0_{position + 1}")


def _groups(
    study: Study, w: Writer, groups: tuple[derived.Block, ...], opening: Any, valued: bool
) -> list[Block]:
    names = list(map(group_name, range(len(groups))))
    greatest = Max(*names, evaluate=False) if len(names) <= _MOST_GROUPS else r"\max_{i} \mathcal{R}_{0,i}"
    apart = (
        f"Infection spreads in {len(names)} groups of states, no two of which infect each other both ways, so"
    )
    blocks: list[Block] = [w.paragraph(opening, apart), w.display((R0, "=", greatest), label="R0")]
    for name, group in list(zip(names, groups, strict=True))[: 1 if len(names) > _MOST_GROUPS else None]:
        blocks += _group(study, w, group, name, ("Take the group of ", named(w, group.states), ". "), valued)
    if len(names) > _MOST_GROUPS:
        rows = [
            (name, named(w, group.states), value_at(study, group.formula) if valued else "")
            for name, group in zip(names, groups, strict=True)
        ]
        blocks.append(w.table(("Number", "States", "Value" * valued), ends(rows, ("⋮", "", "")), (), "llr"))
    return blocks


def _group(
    study: Study, w: Writer, group: derived.Block, name: Expr, opening: Any, valued: bool
) -> list[Block]:
    value = value_at(study, group.formula) if valued else ""

    def stated(formula: Any) -> Block:
        if name == R0:
            return w.display((name, "=", formula), label="R0")
        return w.display((name, "=", formula, *((r"\approx", value) if value != "" else ())))

    small = group.matrix
    if group.form == "sum":
        lead = "The matrix has rank one, so" if group.states[1:] else "With one infected state,"
        if name != R0 and not group.states[1:]:
            return [w.paragraph("For ", group.states[0], " alone,"), stated(group.formula)]
        formula: Any = group.formula
        if is_readable(formula) and any(map(is_root, formula.atoms(Pow))):
            formula = in_free_state(study, formula)
        if not is_short(w, formula, 120):
            formula = r"\sum_{x} \text{rate}_{x} \times \text{entries}_{x} \times \text{stay}_{x}"
        return [w.paragraph(opening, lead), stated(formula), *_routes(study, w, group, value)]
    if small is None or not is_readable(*w.shorten([x for x in small if x != 0][:40]), limit=900):
        where = () if name == R0 else (name, " is that of the group's rows and columns. ")
        return [w.paragraph(opening, where, "It has no formula short enough to print.")]
    if name == R0 and small.rows <= 10 and small == optional(next_generation_matrix, study):
        letter, matrix, blocks = "K", "FV^{-1}", []
    else:
        letter = matrix = w.tex(Symbol(letters(study, "MGHQ")[0]))
        small = small.applyfunc(lambda entry: in_free_state(study, entry)) if small.cols <= 10 else small
        whose = "that matrix" if name == R0 else "its block"
        same = f"The eigenvalues of {whose}, other than zero, are those of "
        lead = "the smaller matrix " * (small.rows < len(group.states))
        shown = w.matrix(letter, small, letter)
        blocks = [w.paragraph(opening, same, lead, (w.math(letter), ".") * (small.cols > 10)), *shown]
    formula = rf"\rho({matrix})"
    how = "No entry of {} is negative, so its spectral radius is its largest real eigenvalue:"
    if small.rows == 2:
        how, formula = "The larger eigenvalue of {} is", _larger_eigenvalue(letter, small)
    if group.form == "root":
        how = "Infection passes round a cycle, and the number is the geometric mean of its steps:"
    closed = w.shorten(in_free_state(study, group.formula))
    formula = (
        closed
        if is_readable(closed, limit=30 if group.form == "radical" else 60) and not closed.has(SpectralRadius)
        else formula
    )
    blocks += [w.paragraph(() if blocks else opening, w.phrase(how, w.math(matrix))), stated(formula)]
    if group.form == "radical" and group.threshold is not None and is_readable(group.threshold, limit=60):
        blocks += [w.paragraph("It exceeds 1 exactly when"), w.display((group.threshold + 1, ">", 1))]
    return blocks


def _larger_eigenvalue(letter: str, matrix: ImmutableMatrix) -> str:
    """Of a matrix of order two, in the names of its entries."""
    cycle = f"{letter}_{{12}} {letter}_{{21}}"
    diagonal = [f"{letter}_{{{i}{i}}}" for i in (1, 2) if matrix[i - 1, i - 1] != 0]
    if not diagonal:
        return rf"\sqrt{{{cycle}}}"
    gap = bracket(" - ".join(diagonal)) if diagonal[1:] else diagonal[0]
    return rf"\frac{{{' + '.join(diagonal)} + \sqrt{{{gap}^{{2}} + 4 {cycle}}}}}{{2}}"


def _routes(study: Study, w: Writer, group: derived.Block, total: Any) -> list[Block]:
    """Each route's term: a rate of infecting, times the entries into a state, times the mean stay."""
    found, rows = next_generation(study), []
    if any(route.path[-1] not in found.sparse_V[route.path[-1]] for route in group.routes):
        return []
    for route in ends(group.routes, None, _MOST_ROUTES):
        if route is None:
            rows.append(["⋮", *[""] * 5])
            continue
        x = route.path[-1]
        causes = [found.sparse_F[y][x] for y in group.states if x in found.sparse_F[y]]
        rate, leaving = causes[0] if len(causes) == 1 else tidy(Add(*causes)), found.sparse_V[x][x]
        entries = route.time * leaving * (1 if rate == route.rate else tidy(route.rate / rate))
        factors = [
            f if is_short(w, f, 30) else value_at(study, f) or "too long to print"
            for f in (in_free_state(study, rate), entries, 1 / leaving)
        ]
        value = value_at(study, route.formula) if total else ""
        path: Any = w.math(r" \to ".join(map(w.tex, route.path)))
        rows.append([path, *factors, value, "" if value == "" else f"{100 * value / total:.1f}%"])
    if len(group.states) == len(rows) == 1:
        _, rate, _, stay, *_ = rows[0]
        return [
            w.say("This is the rate at which one member infects, {}, times the mean stay, {}.", rate, stay)
        ]
    once, several = _is_entered_once(study, group), len(rows) > 1
    entry = "Chance of entry" if once else "Entries"
    header = ["Route", "Rate of infecting", entry, "Mean stay", "Value", "Share"]
    count = 6 if total and several else 4
    meaning = (
        "Each infectious state adds a term, the" if several else "This is the",
        " product of three factors: the rate at which one member of the ",
        "state" if several else "infectious state",
        " infects, ",
        "the chance that a new infection enters it"
        if once
        else "the entries into it that a new infection leads to",
        ", and the mean length of a stay there.",
    )
    return [w.paragraph(meaning), w.table(header[:count], [row[:count] for row in rows], (), "lcccrr")]


def _is_entered_once(study: Study, group: derived.Block) -> bool:
    """Whether the infected only move on: with relapse or shedding, entries are a count and not a chance."""
    inside, V = set(group.states), next_generation(study).sparse_V
    moves = {(flow.source, flow.target) for flow in optional(flows, study) or ()}
    feeders = {x: [y for y in V[x] if y in inside and y != x] for x in group.states}
    return len(components(feeders)) == len(inside) and all(
        (y, x) in moves for x in feeders for y in feeders[x]
    )
