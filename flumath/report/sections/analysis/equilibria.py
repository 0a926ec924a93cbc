"""The equilibria: in closed form, or by the polynomial that they solve, and then at the given values."""

from collections.abc import Mapping, Sequence
from typing import Any

from sympy import Add, Expr, S, Symbol

from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.evaluate import Undefined, to_float
from flumath.algebra.tidy import awkwardness, gathered, size, tidy
from flumath.analysis.equilibria.at_values import SteadyState, steady_states
from flumath.analysis.equilibria.equations import growing
from flumath.analysis.equilibria.general import Branch, equilibria
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.populations import tallies
from flumath.interpretation.terms import terms
from flumath.report.document import Block, Ref, Section
from flumath.report.sections.common import (
    MOST_ROWS,
    ends,
    equations,
    is_readable,
    named,
    rounded,
    spreadsheet,
)
from flumath.report.sections.shorthand import in_r0, letters, with_parts_named
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, optional
from flumath.systems.terms import leaning, negated

MOST_BRANCHES = 6
_STABILITY = {True: "stable", False: "unstable", None: "undecided"}


def disease_free_section(study: Study) -> Section:
    w, found = Writer(study, star="0"), disease_free(study)
    opening = "With no infection the model is at rest at"
    if found.family or found.others:
        many = "form a family" if found.family else "are several"
        opening = f"The disease-free equilibria {many}. The one used is"
    known = {x: value for x, value in found.state.items() if value not in found.implicit}
    blocks: list[Block] = []
    if found.implicit:
        states = named(w, list(found.implicit.values()))
        lacking = ", for which no closed form is given."
        blocks.append(w.paragraph("With no infection, the equations determine ", states, lacking))
        opening = "The other components are"
    if any(known.values()) or not found.implicit:
        blocks += [w.paragraph(opening), *_components(w, known, "disease-free")]
    else:
        blocks.append(w.paragraph("Every other state is zero."))
    if found.assumptions:
        blocks.append(Writer(study).paragraph(*((sentence, " ") for sentence in found.assumptions)))
    for other in found.others[:MOST_BRANCHES]:
        blocks += [w.paragraph("Another is"), *_components(w, other)]
    return Section("The disease-free equilibrium", tuple(blocks))


def _components(w: Writer, state: Mapping[Symbol, Expr], label: str = "") -> list[Block]:
    zero = [x for x, value in state.items() if value == 0]
    long = r"\text{(too long to print; see the JSON result)}"
    lines: list[tuple[Any, ...]] = [
        (x, "=", value if is_readable(w.shorten(value)) else long) for x, value in state.items() if value != 0
    ]
    if len(lines) > MOST_ROWS // 2 or len(zero) > 10:
        return [
            equations(w, lines, tuple, label, MOST_ROWS // 2),
            w.paragraph("with every other state zero." * bool(zero)),
        ]
    if zero:
        lines.append((zero[0], *(piece for x in zero[1:] for piece in ("=", x)), "=", 0))
    return [w.packed(*lines, label=label)]


def branch_title(w: Writer, study: Study, branch: Branch) -> tuple[Any, ...]:
    absent = [x for x in study.model.states if x in branch.zero and x not in tallies(study)]
    without = (" without ", named(w, absent)) if absent and branch.kind != "disease-free" else ()
    return f"{branch.kind} equilibrium", *without


def equilibria_section(study: Study) -> Section:
    if study.model.time:
        raise NotApplicable("the model depends on time")
    w = Writer(study)
    found = optional(equilibria, study)
    blocks: list[Block] = []
    branches = [b for b in found.branches if b.kind != "disease-free"] if found else []
    for branch in sorted(branches, key=lambda b: len(b.zero))[:MOST_BRANCHES]:
        if branches[1:]:
            blocks.append(w.heading("The ", branch_title(w, study, branch)))
        blocks += _branch(study, Writer(study, star="*", zero=branch.zero), branch)
    closing: list[Any] = [
        "An equilibrium has a meaning only where no component is negative. " * bool(branches),
        f"The JSON result has {len(branches) - MOST_BRANCHES} more. " * (len(branches) > MOST_BRANCHES),
    ]
    if found and found.complete:
        nothing = "There is no other with infection" if branches else "There is no equilibrium with infection"
        closing.append(f"{nothing}, except perhaps where the parameters satisfy a special equation.")
    elif branches:
        closing.append("Others may exist, for which no formula was found.")
    else:
        closing.append("No formula was found for an equilibrium with infection.")
    blocks.append(w.paragraph(*closing))
    values: list[tuple[str, Any]] = []
    if steady := optional(steady_states, study, study.values):
        blocks += _values(study, w, steady.states, steady.complete)
        for name, state in by_name(steady.states).items():
            key = name.replace("-", "_").replace(" ", "_")
            values += [(f"{key}.{x.name}", w.number(value)) for x, value in _at_rest(study, state).items()]
    if not (found or steady):
        raise NotApplicable("no equilibrium was found")
    return Section("Equilibria with infection", tuple(blocks), tuple(values))


def _branch(study: Study, w: Writer, branch: Branch) -> list[Block]:
    kind, label = f"{branch.kind} equilibrium", "endemic" if branch.kind == "endemic" else ""
    formulas = _shortest(study, w, branch)
    if not branch.polynomial:
        return [
            w.paragraph(f"The components of the {kind} are"),
            *_with_parts(study, w, formulas, "DGH", label),
        ]
    unknown, degree = branch.unknown, len(branch.polynomial) - 1
    meaning = () if branch.meaning in (None, unknown) else ("=", w.defined(branch.meaning))
    subject = f"At any {'such equilibrium' if branch.zero else kind}, ", w.math(unknown, *meaning)
    coefficients = w.shorten([in_r0(study, c) for c in branch.polynomial])
    if not is_readable(*coefficients, limit=700):
        return [w.paragraph(subject, f" solves a polynomial of degree {degree}, which is too long to print.")]
    coefficients, parts = with_parts_named(study, coefficients, "DGH")
    letter = letters(study, "ABC")[0]
    names = [Symbol(f"{letter}_{degree - i}") if c != 0 else 0 for i, c in enumerate(coefficients)]
    return [
        w.paragraph(subject, " solves"),
        w.display((w.polynomial(names, unknown), "=", 0), label=label),
        w.paragraph("where"),
        w.display(*((name, "=", c) for name, c in zip(names, coefficients, strict=True) if name), *parts),
        w.paragraph("Each real root gives"),
        *_with_parts(study, w, {x: value for x, value in formulas.items() if x != unknown}, "QPW"),
    ]


def _with_parts(
    study: Study, w: Writer, state: Mapping[Symbol, Expr], stems: str, label: str = ""
) -> list[Block]:
    values, parts = with_parts_named(study, w.shorten(list(state.values())), stems)
    components = _components(w, dict(zip(state, values, strict=True)), label)
    return [*components, *w.where(parts)]


def _shortest(study: Study, w: Writer, branch: Branch) -> dict[Symbol, Expr]:
    """A long component is given from an equation, in those before it: R* = gamma I*/mu."""
    states = [x for x in study.model.states if x not in growing(study, branch.zero)]
    formulas = {x: in_r0(study, branch.formulas[x]) for x in states}
    balances = [found for x in states if (found := _balance(study, branch, x)) is not None]
    later = {*states} - branch.zero - {branch.unknown}
    for x in (x for x in states if x in later):
        solved = (_solved(balance, x) for balance in balances if symbols_of(balance) & later == {x})
        forms = [w.shorten(w.defined(value)) for value in solved if value]
        if forms and size(best := min(forms, key=awkwardness)) + 2 < size(w.shorten(formulas[x])):
            formulas[x] = best
        later.remove(x)
    return formulas


def _solved(balance: Expr, x: Symbol) -> Expr | None:
    """Where it is linear in x, with a coefficient of one sign."""
    slope = derivative(balance, x)
    if x in symbols_of(slope) or not leaning(slope):
        return None
    rest = substitute(balance, {x: S.Zero})
    rest, slope = (rest, negated(slope)) if leaning(slope) == -1 else (negated(rest), slope)
    return min(rest / slope, gathered(Add.make_args(rest)) / slope, key=size)


def _balance(study: Study, branch: Branch, x: Symbol) -> Expr | None:
    """The rate of x there, with the force of infection by its name."""
    zeros, own = dict.fromkeys(branch.zero, S.Zero), terms(study)[x]
    try:
        linear = substitute(Add(*(c * part for part, c in own.items() if not part.args)), zeros)
        rest = substitute(Add(*(c * part for part, c in own.items() if part.args)), zeros)
    except Undefined:
        return None
    if branch.unknown and branch.meaning not in (None, branch.unknown) and rest != 0:
        share = tidy(rest / branch.meaning, 5e4)
        rest = branch.unknown * share if size(share) < size(rest) else rest
    return linear + rest


def _at_rest(study: Study, state: SteadyState) -> dict[Symbol, float]:
    counting = growing(study, [x for x, value in state.values.items() if value == 0])
    return {x: to_float(value) for x, value in state.values.items() if x not in counting}


def by_name(states: Sequence[SteadyState]) -> dict[str, SteadyState]:
    """A state's name is its kind, numbered where there are several of that kind."""
    kinds = [state.kind for state in states]
    return {
        kind + f" {kinds[: i + 1].count(kind)}" * (kinds.count(kind) > 1): states[i]
        for i, kind in enumerate(kinds)
    }


def _values(study: Study, w: Writer, states: Sequence[SteadyState], complete: bool) -> list[Block]:
    if not states:
        return []
    names, shown = list(by_name(states)), states[: 2 * MOST_BRANCHES]
    values = [_at_rest(study, state) for state in states]
    every: list[list[Any]] = [[x, *(at.get(x, "grows") for at in values)] for x in study.model.states]
    rows: list[list[Any]] = [row[: 1 + len(shown)] for row in ends(every, ["⋮"] + [""] * len(shown))]
    growth = [max((z.real for z in state.eigenvalues), default=None) for state in shown]
    rates = ["" if x is None else w.number(rounded(x), 4) for x in growth]
    verdicts = [_STABILITY[s.stable] + "*" * (s.stable is not None and not s.certified) for s in shown]
    rows += [["Largest real part of an eigenvalue", *rates], ["Locally", *verdicts]]
    free = optional(disease_free, study)
    family = bool(free and free.family)
    number = sum(state.kind != "disease-free" or not family for state in states)
    count = f"{number or 'no'} non-negative equilibri{'a' if number > 1 else 'um'}"
    count += " besides the disease-free family" * family
    sentence = (
        f"At the given values the model has {'exactly ' * bool(number)}{count}"
        if complete
        else f"At the given values a search found {count}; it may have missed others"
    )
    caption = "The equilibria at the given values."
    if any(verdict.endswith("*") for verdict in verdicts):
        caption += " A starred verdict rests on floating-point eigenvalues."
    header = ["", *(name.capitalize() for name in names[: len(shown)])]
    blocks: list[Block] = [
        w.paragraph(sentence, " (", Ref("Table", "equilibria"), ")."),
        w.table(header, rows, caption, "l" + "r" * len(shown), "equilibria"),
    ]
    if len(every) > MOST_ROWS or len(shown) < len(states):
        listing = [["state", *names], *([x.name, *row] for x, *row in every)]
        blocks.append(spreadsheet("equilibria.csv", "Every component of each equilibrium is in", listing))
    return blocks
