"""What a proof of a sign consists of, and the whole of it as plain data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sympy import Expr

from flumath.algebra.printing import text
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs.moves import Combination, Move, SignCases, Substitution
from flumath.algebra.signs.search import Proof
from flumath.algebra.signs.system import Constraint, System
from flumath.algebra.signs.translation import Claim


@dataclass(frozen=True, eq=False)
class Lemma:
    """A sign that needed expanding: each system that a counterexample could solve, and why none does."""

    claim: Claim
    generators: tuple[Expr, ...]
    cases: tuple[tuple[System, Proof], ...]

    def steps(self) -> Iterator[Proof]:
        for _, proof in self.cases:
            yield from proof.walk()


@dataclass(frozen=True, eq=False)
class Certificate:
    """Given the lemmas, if any, the claim follows from the signs of its sums and products."""

    claim: Claim
    region: Region
    lemmas: tuple[Lemma, ...] = ()

    def _last_polynomials(self) -> list[Constraint]:
        ends = (step for lemma in self.lemmas for step in lemma.steps() if step.move is None)
        return [found for end in ends if (found := end.system.impossible)]

    @property
    def terms(self) -> int:
        """How many coefficients were read."""
        return sum(len(last.polynomial) for last in self._last_polynomials())

    @property
    def cases(self) -> int:
        return len(self._last_polynomials())

    def data(self) -> dict[str, Any]:
        """The format is described in docs/prover.md."""
        whole: dict[str, Any] = {"claim": _claim(self.claim)}
        return whole | {
            "fractions": sorted(x.name for x in self.region.fractions),
            "signed": sorted(x.name for x in self.region.signed),
            "hypotheses": [_claim(constraint) for constraint in self.region.constraints],
            "lemmas": [_new(_lemma(lemma), whole) for lemma in self.lemmas],
        }


def _new(inner: dict[str, Any], outer: dict[str, Any]) -> dict[str, Any]:
    """The inner record without the entries that repeat the outer one, which may be very long."""
    return {key: value for key, value in inner.items() if outer.get(key) != value}


def _lemma(lemma: Lemma) -> dict[str, Any]:
    starts = ((_system(system), _proof(proof)) for system, proof in lemma.cases)
    return {
        "claim": _claim(lemma.claim),
        "variables": [text(generator) for generator in lemma.generators],
        "cases": [start | {"proof": _new(proof, start)} for start, proof in starts],
    }


def _claim(claim: Claim) -> str:
    if isinstance(claim, Inequality):
        formula = text(claim.expression)
    else:
        names = [text(g) if g.is_Symbol else f"({text(g)})" for g in claim.field.generators]
        formula = re.sub(r"x(\d+)", lambda m: names[int(m[1])], f"({claim.ratio.num})/({claim.ratio.den})")
    return f"{formula} {'>' if claim.strict else '>='} 0"


def _inequality(constraint: Constraint) -> str:
    return f"{constraint.polynomial} {'>' if constraint.strict else '>='} 0"


def _system(system: System) -> dict[str, Any]:
    return {"kinds": list(system.kinds), "system": [_inequality(c) for c in system.constraints]}


def _proof(proof: Proof) -> dict[str, Any]:
    if proof.move is None:
        return _system(proof.system) | {"rule": "coefficients"}
    return _system(proof.system) | _rule(proof.move) | {"cases": [_proof(case) for case in proof.cases]}


def _rule(move: Move) -> dict[str, Any]:
    place = move.system.constraints.index
    if isinstance(move, Substitution):
        return {"rule": move.form, "variable": move.variable, "constraint": place(move.constraint)}
    if isinstance(move, Combination):
        return {
            "rule": "combination",
            "multiples": [[str(multiplier), place(constraint)] for multiplier, constraint in move.multiples],
            "squares": [[str(multiplier), str(root)] for multiplier, root in move.squares],
            "means": [str(mean) for mean in move.means],
        }
    if isinstance(move, SignCases):
        return {"rule": "sign", "polynomial": str(move.polynomial)}
    return {"rule": "variable", "variable": move.variable}
