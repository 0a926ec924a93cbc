"""What a judge found about a claim: the evidence, and what to tell the reader."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from sympy import Basic, Expr, Float, Integer, Symbol

from flumath.algebra.point import Point
from flumath.algebra.region import Inequality
from flumath.catalogue.values import Coefficients
from flumath.claims.diagnosis.formulas import Diagnosis
from flumath.model.claims import Claim
from flumath.model.prose import Prose
from flumath.study.evidence import Convention, Counterexample, Estimate, Evidence, Open, Proof, rank
from flumath.study.verdicts import NOT_JUDGED, Ruling, Verdict
from flumath.syntax.tree import Node


@dataclass(frozen=True)
class Slip:
    """One stated formula or number that is not right: the whole claim, or an entry or coefficient of it."""

    label: Prose  # "entry (4, 4)"; empty for the whole
    stated: Node
    truth: Expr | None  # None where it has no closed form
    diagnosis: Diagnosis
    near: bool = False  # a number that misses by no more than its last digit
    sizes: tuple[float, float] | None = None  # stated and true, at the paper's values


@dataclass(frozen=True)
class Written:
    """A polynomial in the paper's own variable."""

    variable: Symbol
    factors: tuple[tuple[Coefficients, int], ...]  # each with its multiplicity


@dataclass(frozen=True, eq=False)
class Finding:
    claim: Claim
    evidence: Evidence
    explanation: Prose = ()
    correct: Basic | Written | None = None
    repair: Prose = ()
    follows_from: str | None = None
    effect: Prose = ()  # what the error changes
    slips: tuple[Slip, ...] = ()
    rows: tuple[Symbol, ...] = ()  # the order of the states that it was read in, if not the spec's
    holds_if: tuple[Inequality, ...] = ()  # it is not proved as stated, but is with these conditions
    cells: tuple["Finding", ...] = ()
    ruling: Ruling = NOT_JUDGED  # the door's, which only `checking` asks for

    @property
    def verdict(self) -> Verdict:
        return self.ruling.verdict

    @property
    def witness(self) -> Point | None:
        return self.evidence.point if isinstance(self.evidence, Counterexample) else None

    @property
    def proved(self) -> bool:
        return isinstance(self.evidence, Proof | Estimate)

    @property
    def refuted(self) -> bool:
        return isinstance(self.evidence, Counterexample)

    @property
    def open(self) -> bool:
        return isinstance(self.evidence, Open)

    @property
    def right(self) -> bool:
        """As it stands, under a convention, or but for its last digit."""
        return not (self.refuted or self.open)

    def by_convention(self) -> Evidence:
        """Its evidence, where the claim had to be read in another way to reach it."""
        return Convention() if self.proved else self.evidence


def best(findings: Iterable[Finding]) -> Finding:
    """The most favourable; of several that are wrong, that with the fewest slips."""
    return min(findings, key=lambda one: (rank(one.evidence), len(one.slips) or math.inf))


def joined(*sentences: Prose, separator: str = " ") -> Prose:
    parts: list[str | Basic] = []
    for sentence in filter(None, sentences):
        parts += [separator, *sentence] if parts else sentence
    return tuple(parts)


def sentence(clause: object) -> Prose:
    text = str(clause)
    is_word = text.partition(" ")[0].isalpha() and not text.startswith("flumath")
    return ((text[:1].upper() + text[1:] if is_word else text).rstrip(".") + ".",)


def figure(value: float) -> Expr:
    """The number to six digits, for use in a sentence."""
    rounded = float(f"{value:.6g}")
    return Integer(int(rounded)) if rounded.is_integer() and abs(rounded) < 1e6 else Float(rounded)


def by_repair(slips: Iterable[Slip]) -> list[list[Slip]]:
    """The slips, grouped so that those with the same repair are together."""
    groups: dict[Prose | int, list[Slip]] = {}
    for position, slip in enumerate(slips):
        groups.setdefault(slip.diagnosis.sentence or position, []).append(slip)
    return list(groups.values())


def edits_of(slips: Iterable[Slip]) -> int:
    """The number of edits that repair them all, counting 3 for a slip with no repair."""
    return sum(one.diagnosis.edits or 3 for one in slips)


def repair_of(slips: Iterable[Slip]) -> Prose:
    """All the repairs as one text: each is given once, after the entries that it is for."""
    groups = by_repair(slips)
    named = [group for group in groups if group[0].diagnosis.sentence]
    clauses = [(group, group[0].diagnosis.sentence) for group in named]
    if named and (rest := [one for group in groups if group not in named for one in group if one.label]):
        clauses.append((rest, ("differs by more than a slip",)))
    parts = (
        joined(joined(*(x.label for x in group), separator=", "), said, separator=": ")
        for group, said in clauses
    )
    return joined(*parts, separator="; ")
