"""The smallest edit that makes a stated formula right or, failing that, what it is off by."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np
from sympy import Expr, S

from flumath.algebra.budget import OverBudget, TooLarge, budget
from flumath.algebra.calculus import symbols_of
from flumath.algebra.identity import compare
from flumath.algebra.program import Undefined
from flumath.algebra.tidy import size, tidy
from flumath.claims.diagnosis.edits import WIDTH, Edit
from flumath.claims.diagnosis.fingerprints import Fingerprints, Target, close
from flumath.claims.diagnosis.pieces import Pieces
from flumath.claims.diagnosis.search import CONFUSED, Candidate, Search
from flumath.claims.diagnosis.trees import (
    ZERO,
    Change,
    Path,
    at,
    cancellations,
    edited,
    leaves,
    parts,
    shown,
    sites,
)
from flumath.model.prose import Prose
from flumath.study.steps import Unavailable
from flumath.syntax.meaning import BadFormula
from flumath.syntax.tree import Name, Node, Number, Product, Sum

__all__ = ["Diagnosis", "Target", "diagnose"]

_WORK = 5e6
_LARGEST_SEARCHED = 500  # leaves
_MOST_NAMES = 80
_MOST_VERIFIED = 4
_MOST_OPENINGS = 4
_CHEAPEST_PAIR = 2.0
_DEAREST_PAIR = 4.0
_LONGEST_QUOTED = 10  # leaves
_OBSTACLES = (OverBudget, Unavailable, Undefined, BadFormula)


@dataclass(frozen=True)
class Diagnosis:
    sentence: Prose = ()
    repaired: Node | None = None  # verified exactly; None where the sentence only says what it is off by
    edits: int = 0


def diagnose(stated: Node, target: Target) -> Diagnosis:
    """The repair of a scalar formula that is known to be wrong, or else what it is off by."""
    if target.truth == 0:
        return Diagnosis(("should be 0",), ZERO, 1)
    with suppress(*_OBSTACLES), budget(_WORK), np.errstate(all="ignore"):
        if leaves(stated) <= _LARGEST_SEARCHED and (found := _repair(stated, target)):
            return found
    with suppress(*_OBSTACLES), budget(_WORK):
        return Diagnosis(_off_by(target.meaning(stated), target.truth, 2 * leaves(stated) + 12))
    return Diagnosis()


def _repair(stated: Node, target: Target, most: int = 2) -> Diagnosis | None:
    """Search narrowly first, and widen the search only while a cheaper repair is still possible."""
    meanings = _meanings(stated, target)
    prints = Fingerprints(stated, target, meanings)
    if len(prints.truth) < WIDTH:
        return None
    search = Search(stated, Pieces(stated, target.truth, meanings, prints))
    most = most if leaves(stated) > 2 else 1  # two edits turn any shorter formula into any other
    stages = [(search.singles, CONFUSED), (search.confusions, _CHEAPEST_PAIR), (search.pairs, _DEAREST_PAIR)]
    waiting: list[Candidate] = []
    for widen, limit in stages:
        if most > 1 or widen != search.pairs:
            with suppress(TooLarge):
                waiting = sorted([*waiting, *widen()], key=lambda candidate: candidate[0])
        if found := _verified(stated, (c for c in waiting if c[0] <= limit), target, prints):
            return found
        waiting = [c for c in waiting if c[0] > limit]
    for first in islice(search.openings(), _MOST_OPENINGS * (most - 1)):
        second = _repair(_after(stated, [first]), target, 1)
        if second:
            return Diagnosis(_joined([_sentence(stated, first), second.sentence]), second.repaired, 2)
    return None


def _after(stated: Node, edits: Sequence[Edit]) -> Node:
    changes: dict[Path, list[Change]] = {}
    for edit in edits:
        for path in edit.paths:
            changes.setdefault(path, []).append(edit.change)
    return edited(stated, changes)


def _meanings(stated: Node, target: Target) -> dict[Node, Expr]:
    """Of the formula's own names first, so that a repair keeps to its author's notation."""
    own = (node for _, node in sites(stated) if not parts(node) and not isinstance(node, Number))
    meanings: dict[Node, Expr] = {leaf: target.meaning(leaf) for leaf in dict.fromkeys(own)}
    names = list(target.names)
    if len(names) > _MOST_NAMES:
        present = {x.name for x in symbols_of(target.truth)}
        names = [name for name in names if name in present or name == "R0"][: 4 * _MOST_NAMES]
    for name in map(Name, names):
        with suppress(Unavailable, Undefined, BadFormula):
            meanings.setdefault(name, target.meaning(name))
    return meanings


def _verified(
    stated: Node, candidates: Iterable[Candidate], target: Target, prints: Fingerprints
) -> Diagnosis | None:
    tried: list[Node] = []
    for _, edits in candidates:
        repaired = _after(stated, edits)
        if repaired in tried or close(prints.of(repaired), prints.truth).mean() < 0.9:
            continue
        if cancellations(repaired) > cancellations(stated):
            continue  # right, but nobody would write it
        with suppress(Undefined, BadFormula):
            if _is_right(repaired, target):
                return Diagnosis(_joined([_sentence(stated, edit) for edit in edits]), repaired, len(edits))
        tried.append(repaired)
        if len(tried) == _MOST_VERIFIED:
            break
    return None


def _is_right(repaired: Node, target: Target) -> bool:
    if target.is_right:
        return target.is_right(repaired)
    return bool(compare(target.meaning(repaired), target.truth, target.region).equal)


def _sentence(stated: Node, edit: Edit) -> Prose:
    return tuple(
        word if isinstance(word, str) else shown(word)
        for word in (*edit.words, *_place(stated, edit))
        if word != ""
    )


def _joined(clauses: Sequence[Prose]) -> Prose:
    """With "and" where all of them say what the formula has or lacks, and none says what to do."""
    stating = all(str(clause[0]).split()[0].endswith("s") for clause in clauses)
    return tuple(word for clause in clauses for word in (", and " if stating else "; ", *clause))[1:]


def _place(stated: Node, edit: Edit) -> list[Node | str]:
    """Where the edit is, unless the formula leaves no doubt."""
    path, count = edit.place, len(edit.paths)
    spot = at(stated, edit.paths[0])
    alike = sum(node == spot for _, node in sites(stated))
    times: list[Node | str] = []
    if count > 1 and all(at(stated, other) == spot for other in edit.paths):
        every = "both" if count == 2 else f"all {count}"
        times = [f", in {every} places" if path or alike == count else f", in {count} of its {alike} places"]
    if not path or (path != edit.paths[0] and alike == count):
        return times
    part, parent = at(stated, path), at(stated, path[:-1])
    if leaves(part) == leaves(stated):
        return times
    if leaves(part) <= _LONGEST_QUOTED:
        return [" in ", part, *times]
    if isinstance(parent, Product) and parent.factors[path[-1]][0] < 0:
        return [" in the denominator" if len(path) == 1 else " in a denominator", *times]
    if isinstance(parent, Sum) and len(path) == 1:
        return [f" in term {path[0] + 1} of {len(parent.terms)}", *times]
    return [" in one term" if isinstance(parent, Sum) else " inside a bracket", *times]


def _off_by(stated: Expr, truth: Expr, longest: int) -> Prose:
    """The factor or term that it is off by, whichever is shorter; none if the correct form is simpler."""
    if stated == 0:
        return ()
    factor, term = tidy(stated / truth), tidy(stated - truth)
    if min(size(factor), size(term)) > min(
        longest, 0.8 * (size(stated) + size(truth))
    ):  # little has cancelled
        return ()
    if size(factor) <= size(term):
        above, below = factor.as_numer_denom()
        if above is S.One:
            return "is the true value divided by ", below
        return "is the true value multiplied by ", factor
    if term.could_extract_minus_sign() and size(-term) <= size(term):
        return "is the true value minus ", -term
    return "is the true value plus ", term
