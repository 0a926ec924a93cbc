"""A stated formula, vector or matrix as an identity, entry by entry."""

from dataclasses import replace
from itertools import combinations, islice

from sympy import Expr, ImmutableMatrix, Integer

from flumath.algebra.point import Point
from flumath.catalogue.matrices import row_names
from flumath.claims.comparing.equality import Outcome, equal
from flumath.claims.comparing.nearest_equilibrium import at_nearest
from flumath.claims.comparing.sampling import fingerprints, situations
from flumath.claims.comparing.state_order import best_order, cell, close
from flumath.claims.diagnosis.slips import NOTHING, shown, slip
from flumath.claims.finding import Finding, joined, repair_of, sentence
from flumath.claims.setting import Setting
from flumath.model.prose import Prose, listed
from flumath.study.evidence import Convention, Counterexample, Open, Proof
from flumath.syntax.tree import Node, Product, Sum, Vector

_MOST_DIAGNOSED = 12  # entries of one claim


def as_array(value: Expr | ImmutableMatrix) -> ImmutableMatrix:
    """A scalar as a 1 x 1 matrix, and a row as a column."""
    if not value.is_Matrix:
        return ImmutableMatrix([value])
    return value.T if value.rows == 1 else value


def entry_nodes(node: Node) -> list[Node]:
    """The typed entries, row by row, with a factor in front of the brackets taken into each."""
    match node:
        case Vector(items):
            return [entry for item in items for entry in entry_nodes(item)]
        case Sum(((sign, Vector() | Product() as inner),)) if len(entries := entry_nodes(inner)) > 1:
            return [Sum(((sign, entry),)) for entry in entries]
        case Product(factors) if (
            len(at := [i for i, (_, x) in enumerate(factors) if isinstance(x, Vector)]) == 1
        ):
            before, after = factors[: at[0]], factors[at[0] + 1 :]
            return [Product((*before, (1, entry), *after)) for entry in entry_nodes(factors[at[0]][1])]
    return [node]


def labels(setting: Setting, true: ImmutableMatrix, order: tuple[int, ...]) -> list[Prose]:
    if len(true) == 1:
        return [()]
    if true.cols > 1:
        return [(f"entry ({i + 1}, {j + 1})",) for i in range(true.rows) for j in range(true.cols)]
    assert setting.claim.of is not None
    names = row_names(setting.scope, setting.claim.of, true.rows)
    return [("component ", names[i] if names else str(i + 1)) for i in order]


def in_another_order(setting: Setting, order: tuple[int, ...]) -> Prose:
    if order == tuple(sorted(order)):
        return ()
    assert setting.claim.of is not None
    if names := row_names(setting.scope, setting.claim.of, len(order)):
        return ("It is read with the states in the order ", *listed([names[i] for i in order], ", "), ".")
    return (f"It is read with the rows in the order {', '.join(str(i + 1) for i in order)}.",)


def count_of(wrong: int, total: int, nouns: str, which: Prose = ()) -> Prose:
    if total == 1:
        return ()
    count = f"{wrong} of its {total} {nouns} {'is' if wrong == 1 else 'are'} not as derived"
    return (f"{count}: ", *which, ".") if which else (f"{count}.",)


def judge_array(setting: Setting, node: Node, stated: ImmutableMatrix, true: ImmutableMatrix) -> Finding:
    """Compare two arrays of the same size, in another order of the states if that fits better."""
    claim, size = setting.claim, len(true)
    order = tuple(range(true.rows))
    outcomes = [equal(setting, a, b) for a, b in zip(stated, true, strict=True)]
    if sum(outcome.equal is False for outcome in outcomes) > 1:
        prints = fingerprints(setting, [setting.special(x) for x in (*stated, *true)]) or []
        if prints and not claim.states:
            order = best_order(true.rows, true.cols, lambda k, m: close(prints[k], prints[size + m]))
        if order != tuple(sorted(order)):
            true = ImmutableMatrix(*true.shape, [true[cell(order, true.cols, k)] for k in range(size)])
            outcomes = [equal(setting, a, b) for a, b in zip(stated, true, strict=True)]
    reordered = in_another_order(setting, order)
    assert claim.of is not None
    own = row_names(setting.scope, claim.of, true.rows) if reordered else ()
    rows = tuple(own[i] for i in order if own)
    wrong = [k for k, outcome in enumerate(outcomes) if outcome.equal is False]
    if not wrong:
        if reason := undecided(outcomes):
            return Finding(claim, Open(), reason)
        return Finding(claim, Convention() if reordered else Proof(), reordered, rows=rows)
    setting = at_nearest(setting, stated, true)
    nodes, names = entry_nodes(node), labels(setting, true, order)
    slips = tuple(
        slip(setting, names[k], nodes[k], true[k], search=n < _MOST_DIAGNOSED)
        for n, k in enumerate(wrong)
        if len(nodes) == size
    )
    repair = repair_of(slips)
    if true.cols == true.rows > 1 and all(
        equal(setting, a, b).equal for a, b in zip(stated.T, true, strict=True)
    ):
        repair, slips = ("transpose it",), tuple(replace(one, diagnosis=NOTHING) for one in slips)
    which = joined(*(names[k] for k in wrong[:_MOST_DIAGNOSED]), separator=", ") if not repair else ()
    return Finding(
        claim,
        outcomes[wrong[0]].evidence,
        joined(reordered, count_of(len(wrong), size, "entries" if true.cols > 1 else "components", which)),
        shown(setting, true if isinstance(setting.truth, ImmutableMatrix) else true[0])
        if setting.diagnosing
        else None,
        repair,
        slips=slips,
        rows=rows,
    )


def undecided(outcomes: list[Outcome]) -> Prose:
    """Given that no outcome is a counterexample: why they make no proof, or nothing if they do."""
    for outcome in outcomes:
        if outcome.equal is None:
            return sentence(outcome.reason)
    partial = [outcome.only_at for outcome in outcomes if outcome.only_at is not None]
    if partial and not frozenset.intersection(*partial):
        return ("Each part is that of some equilibrium, but none was found that they all belong to.",)
    return ()


def judge_size(setting: Setting, stated: ImmutableMatrix, true: ImmutableMatrix) -> Finding:
    """A vector or matrix of the wrong size, and whether what it does give is right."""
    claim = setting.claim
    assert claim.of is not None
    names = row_names(setting.scope, claim.of, true.rows)
    explanation: Prose = (f"It is {_shape(stated)}, where the derived one is {_shape(true)}",)
    explanation += (": one row for each of ", *listed(names), ".") if names and len(true) > 1 else (".",)
    repair: Prose = ()
    if 1 < stated.rows < true.rows and stated.cols == (stated.rows if true.cols > 1 else 1):
        for kept in islice(combinations(range(true.rows), stated.rows), 60):
            part = true.extract(kept, kept if true.cols > 1 else [0])
            if all(equal(setting, a, b).equal for a, b in zip(stated, part, strict=True)):
                missing = [names[i] if names else Integer(i + 1) for i in range(true.rows) if i not in kept]
                repair = (
                    "add the row and column for " if true.cols > 1 else "add the component for ",
                    *listed(missing),
                )
                explanation += (
                    " What it gives is right, so it may be meant for a reduced system (`states`).",
                )
                break
    found = situations(setting, [setting.special(x) for x in true if not setting.scope.starred(x)], 1)
    correct = shown(setting, setting.truth) if setting.diagnosing else None
    return Finding(
        claim, Counterexample(found[0].point if found else Point(), ()), explanation, correct, repair
    )


def _shape(array: ImmutableMatrix) -> str:
    if len(array) == 1:
        return "a single quantity"
    return (
        f"a {array.rows} by {array.cols} matrix" if array.cols > 1 else f"a vector of {array.rows} components"
    )
