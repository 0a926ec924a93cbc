"""The next-generation matrices, and the assumptions under which they give R0."""

from functools import partial
from typing import Any

from sympy import Expr, ImmutableMatrix, Symbol

from flumath.algebra.tidy import size
from flumath.analysis.next_generation.assumptions import Assumption, assumptions
from flumath.analysis.next_generation.matrices import (
    next_generation,
    next_generation_matrix,
    transition_inverse,
)
from flumath.interpretation.names import spec_names
from flumath.model.prose import listed
from flumath.report.document import Block, Cite, Section
from flumath.report.maths.breaking import LINE, width
from flumath.report.sections.common import ends, equations, is_readable, named
from flumath.report.sections.shorthand import in_free_state, letters
from flumath.report.writer import Writer
from flumath.study.steps import Study, optional
from flumath.systems.terms import joined, split_equations

_LARGEST_SHOWN = 10  # infected states
_NEW, _REST = r"\mathcal{F}", r"\mathcal{V}"


def next_generation_section(study: Study) -> Section:
    w, found = Writer(study), next_generation(study)
    new = found.new_infections
    given = ", as specified," * bool(study.model.new_infections)
    blocks: list[Block] = [
        w.say(
            r"Following {}, write the equation{} of {} as $x' = \mathcal{F} - \mathcal{V}$, where "
            r"$\mathcal{F}$ holds the new infections{} and $\mathcal{V}$ every other change:",
            Cite("vandendriessche2002"),
            "s" * (len(new) > 1),
            named(w, found.infected),
            given,
        )
    ]
    shared = [Symbol(name) for name in "FV" if name in spec_names(study)]
    clash = w.phrase(" (not to be confused with the model's {})", listed(shared)) * bool(shared)
    if len(new) > _LARGEST_SHOWN:
        places = [i for i, x in enumerate(new) if x != 0]
        blocks += [
            equations(w, places, lambda i: (f"{_NEW}_{{{i + 1}}}", "=", _sides(study, w, i)[0]), most=8),
            equations(
                w, range(len(new)), lambda i: (f"{_REST}_{{{i + 1}}}", "=", _sides(study, w, i)[1]), most=8
            ),
        ]
        others = w.phrase(r"The other components of $\mathcal{F}$ are zero. ") * (0 in new)
        blocks.append(
            w.say("{}The Jacobians of the two at the disease-free equilibrium are $F$ and $V$.", others)
        )
        place = {x: i for i, x in enumerate(found.infected)}
        for name, sparse in (("F", found.sparse_F), ("V", found.sparse_V)):
            entries = {(place[x], place[y]): entry for x, row in sparse.items() for y, entry in row.items()}
            blocks += w.entries(name, entries, name)
    else:
        sides = ImmutableMatrix([_sides(study, w, i) for i in range(len(new))])
        blocks += _together(w, (_NEW, sides[:, 0], _NEW), (_REST, sides[:, 1], _REST))
        blocks.append(w.paragraph("Their Jacobians at the disease-free equilibrium", clash, " are"))
        blocks += [
            *_together(
                w,
                ("F", found.F.applyfunc(lambda x: w.defined(in_free_state(study, x))), "F"),
                ("V", found.V.applyfunc(partial(in_free_state, study)), "V"),
            ),
            *_product(study, w),
        ]
    checked = optional(assumptions, study) or ()
    if doubts := [(f"({a.label}) ", a.statement, " ", _outcome(a)) for a in checked if not a.holds]:
        lead = "The method's assumptions are proved for all admissible parameters, but for the following."
        blocks += [w.paragraph(lead), w.items(doubts)]
    elif checked:
        labels = f"({checked[0].label})–({checked[-1].label})"
        blocks.append(w.paragraph(f"The method's assumptions {labels} hold for all admissible parameters."))
    return Section("The next-generation matrix", tuple(blocks))


def _sides(study: Study, w: Writer, i: int) -> tuple[Expr, Expr]:
    """The new infections of one state and the rest: from its equation as written, if that keeps names."""
    found, model = next_generation(study), study.model
    x, new, forms = found.infected[i], w.factored(found.new_infections[i]), [w.defined(found.transitions[i])]
    if w.definitions and size(forms[0]) < 200:
        forms.append(joined(split_equations({x: new - model.equations[x]}, frozenset(model.states))[x]))
    return new, min(forms, key=size)


def _product(study: Study, w: Writer) -> list[Block]:
    if study.model.time:  # then F V^-1 means nothing
        return []
    inverse, product = optional(transition_inverse, study), optional(next_generation_matrix, study)
    name = "FV^{-1}" if "K" in spec_names(study) else "K = FV^{-1}"
    shown = [
        (name, matrix.applyfunc(partial(in_free_state, study)), letter)
        for name, matrix, letter in (
            ("V^{-1}", inverse, w.tex(Symbol(letters(study, "WUG")[0]))),
            (name, product, "K"),
        )
        if matrix is not None and is_readable(*w.shorten([x for x in matrix if x != 0]), limit=330)
    ]
    return [w.paragraph("Hence"), *_together(w, *shown)] if shown else []


def _together(w: Writer, *matrices: tuple[str, ImmutableMatrix, str]) -> list[Block]:
    """Side by side, if they fit."""
    line = r", \qquad ".join(w.tex(name, "=", m[0] if m.shape == (1, 1) else m) for name, m, _ in matrices)
    if width(line) <= LINE - 6 or matrices[0][1].shape == (1, 1):
        return [w.display(line)]
    return [block for name, matrix, letter in matrices for block in w.matrix(name, matrix, letter)]


def _outcome(assumption: Assumption) -> tuple[Any, ...]:
    if assumption.needs:
        return "This holds if ", *listed(ends(assumption.needs, "others", 8)), "."
    return ("This was not established.",)
