"""Stated eigenvalues: in any order, all of them or some, each no more often than it occurs."""

from dataclasses import replace
from fractions import Fraction

from sympy import Add, Dummy, Expr, ImmutableMatrix, S, Symbol

from flumath.algebra.calculus import derivative, substitute
from flumath.algebra.evaluate import Real
from flumath.algebra.identity import vanishes
from flumath.catalogue.matrices import as_formula, characteristic
from flumath.catalogue.spectra import eigenvalues
from flumath.claims.comparing.arrays import count_of, entry_nodes, undecided
from flumath.claims.comparing.digits import judge_values, literals
from flumath.claims.comparing.equality import Outcome, equal
from flumath.claims.comparing.sampling import anywhere
from flumath.claims.comparing.typed_polynomials import coefficients_in
from flumath.claims.diagnosis.slips import NOTHING, shown, slip
from flumath.claims.finding import Finding, Slip, joined, repair_of
from flumath.claims.setting import Setting
from flumath.model.prose import Prose
from flumath.study.evidence import Counterexample, Open, Proof, rank
from flumath.syntax.tree import Name, Node, Number, Product, Sum, names_in

_UNIT = Symbol("i")  # as it is typed
_I = Dummy("i")
_ZERO, _ONE = Number(Fraction(0), "0"), Number(Fraction(1), "1")


def imaginary_units(setting: Setting) -> set[str]:
    return {"i", "j"} - setting.scope.declared


def judge_eigenvalues(setting: Setting, node: Node, matrix: ImmutableMatrix) -> Finding:
    claim, nodes = setting.claim, entry_nodes(node)
    if len(nodes) > matrix.rows:
        reason = (f"It lists {len(nodes)} eigenvalues of a matrix of order {matrix.rows}.",)
        return Finding(claim, Counterexample(anywhere(setting), ()), reason)
    some = (f"It lists {len(nodes)} of the {matrix.rows} eigenvalues.",) if len(nodes) < matrix.rows else ()
    numeric = set(names_in(node)) <= imaginary_units(setting) and not setting.varies(matrix)
    found = (_judge_numbers if numeric else _judge_formulas)(setting, nodes, matrix)
    return replace(found, explanation=joined(some, found.explanation))


def _judge_formulas(setting: Setting, nodes: list[Node], matrix: ImmutableMatrix) -> Finding:
    """A value listed k + 1 times must be a root of the polynomial's first k derivatives too."""
    claim, x = setting.claim, Dummy()
    polynomial = characteristic(matrix)
    stated = [setting.read_scalar(node, dict.fromkeys(imaginary_units(setting), _I)) for node in nodes]
    roots = [-factor[1] for factor in polynomial.factors if len(factor) == 2]
    unlisted, outcomes = list(roots), []
    for k, value in enumerate(stated):
        if (root := next((root for root in unlisted if vanishes(root - value)), None)) is not None:
            unlisted.remove(root)
            outcomes.append(Outcome(Proof()))
            continue
        formula = as_formula(polynomial, x)
        for _ in range(sum(vanishes(value - earlier) for earlier in stated[:k])):
            formula = derivative(formula, x)
        outcomes.append(_is_zero(setting, substitute(formula, {x: value})))
    wrong = [k for k, outcome in enumerate(outcomes) if outcome.equal is False]
    if not wrong:
        return Finding(claim, Open() if undecided(outcomes) else Proof(), undecided(outcomes))
    slips = []
    for k in wrong:
        tried = (
            slip(setting, (f"eigenvalue {k + 1}",), nodes[k], root)
            for root in dict.fromkeys(unlisted)
            if not stated[k].has(_I)
        )
        repaired = [one for one in tried if one.diagnosis.repaired is not None]
        unmatched = Slip((f"eigenvalue {k + 1}",), nodes[k], None, NOTHING)
        slips.append(min(repaired, key=lambda one: one.diagnosis.edits, default=unmatched))
    explanation = count_of(len(wrong), len(nodes), "values")
    correct = None
    if setting.diagnosing and len(roots) == matrix.rows:
        correct = shown(setting, ImmutableMatrix(roots))
    elif setting.diagnosing:
        degrees = " and ".join(str(len(factor) - 1) for factor in polynomial.factors if len(factor) > 2)
        others = f"{matrix.rows - len(roots)} of the eigenvalues are roots of a factor of degree {degrees}."
        explanation = joined(explanation, (others,))
    return Finding(
        claim, outcomes[wrong[0]].evidence, explanation, correct, repair_of(slips), slips=tuple(slips)
    )


def _is_zero(setting: Setting, formula: Expr) -> Outcome:
    """Whether both its real part and its imaginary part are zero."""
    powers = coefficients_in(formula, _I)[::-1]
    parts = (Add(*powers[k::4]) - Add(*powers[k + 2 :: 4]) for k in (0, 1))
    outcomes = [equal(setting, part, S.Zero) for part in parts]
    return max(outcomes, key=lambda outcome: rank(outcome.evidence))


def _parts(node: Node) -> list[Node]:
    """The real part, and the imaginary part if one is typed."""
    terms = node.terms if isinstance(node, Sum) else ((1, node),)
    real = [(side, term) for side, term in terms if not names_in(term)]
    imaginary = []
    for side, term in terms:
        if names_in(term):
            rest = (
                [f for f in term.factors if not isinstance(f[1], Name)] if isinstance(term, Product) else []
            )
            imaginary.append(
                (side, _ONE if not rest else rest[0][1] if len(rest) == 1 else Product(tuple(rest)))
            )
    if not imaginary:
        return [node]
    return [
        part[0][1] if len(part) == 1 and part[0][0] > 0 else Sum(tuple(part)) if part else _ZERO
        for part in (real, imaginary)
    ]


def _judge_numbers(setting: Setting, nodes: list[Node], matrix: ImmutableMatrix) -> Finding:
    parts = [[*_parts(node), _ZERO][:2] for node in nodes]
    flat = [part for pair in parts for part in pair]
    numbers = literals(flat, False)
    stated = [complex(a.value, b.value) for a, b in zip(numbers[::2], numbers[1::2], strict=True)]

    def arranged(entries: list[Real]) -> tuple[list[Real], list[Prose], Prose]:
        true = eigenvalues(entries, matrix.rows)
        pairs = sorted((abs(z - complex(w)), k, m) for k, z in enumerate(stated) for m, w in enumerate(true))
        chosen: dict[int, int] = {}
        for _, k, m in pairs:
            if k not in chosen and m not in chosen.values():
                chosen[k] = m
        values = [part for k in range(len(stated)) for part in (true[chosen[k]].real, true[chosen[k]].imag)]
        names: list[Prose] = [
            (f"{part}eigenvalue {k + 1}",)
            for k in range(len(stated))
            for part in ("", "the imaginary part of ")
        ]
        return values, names, ()

    found = judge_values(setting, flat, numbers, list(matrix), arranged, "real and imaginary parts")
    if not isinstance(found.correct, ImmutableMatrix):
        return found
    values = list(found.correct)
    return replace(
        found,
        correct=ImmutableMatrix([a + _UNIT * b for a, b in zip(values[::2], values[1::2], strict=True)]),
    )
